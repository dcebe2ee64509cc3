"""What the source system says of a person. None of it is sent to the pod."""

from __future__ import annotations

from ..._base.options import as_public_text
from ..aspect import Aspect


def _groups(given: object) -> list[str]:
    # A distinguished name holds commas, so one text is always one group.
    groups = given if isinstance(given, list) else [given]
    return list(filter(None, map(as_public_text, groups)))


class Source(Aspect):
    name = "source"
    options = {"source_id": {"type": "str"}, "member_of": {"type": "raw"}}
    normalisers = {"source_id": lambda text: text or None, "member_of": _groups}
