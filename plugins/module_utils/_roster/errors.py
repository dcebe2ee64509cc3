"""How a roster is refused, and how what is said of its rows is kept short."""

from __future__ import annotations

from .._base.errors import Problem, bullets

_PROBLEMS_SHOWN = 20
_LINES_SHOWN = 5


class RosterError(Exception):
    def __init__(self, *problems: str) -> None:
        super().__init__(
            problems[0] if len(problems) == 1 else f"{len(problems)} problems:\n{bullets(problems, _PROBLEMS_SHOWN)}"
        )


class Remarks:
    """Problems or warnings of rows. The same words about many rows are said once."""

    def __init__(self, unit: str = "line") -> None:
        self._unit = unit
        self._lines: dict[Problem, list[int]] = {}

    def add(self, line: int, problem: Problem) -> None:
        self._lines.setdefault(problem, []).append(line)

    def texts(self) -> list[str]:
        return [_text(problem, self._unit, lines) for problem, lines in self._lines.items()]

    def first_texts(self) -> list[str]:
        texts = self.texts()
        rest = len(texts) - _PROBLEMS_SHOWN
        return texts if rest <= 0 else [*texts[:_PROBLEMS_SHOWN], f"... and {rest:,} more warnings."]


def _text(problem: Problem, unit: str, lines: list[int]) -> str:
    first, *others = lines
    text = f"{unit} {first}, {problem}" if problem.option else f"{unit} {first}: {problem.text}"
    if not others:
        return text
    shown = ", ".join(map(str, others[:_LINES_SHOWN]))
    more = f" and {len(others) - _LINES_SHOWN:,} more" if len(others) > _LINES_SHOWN else ""
    return f"{text} The same on {unit}{'s' * (len(others) > 1)} {shown}{more}."
