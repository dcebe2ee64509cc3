"""One account on its way through a run."""

from __future__ import annotations

from .._accounts.account import Account
from .._accounts.aspect import Aspect, Facts
from .._accounts.declaring.declared import Declared
from .._accounts.registry import managed_by, was_read
from .._base.errors import SymphonyError
from .._base.options import Options
from .._pod.records import Record
from .ledger import Ledger
from .plan import Plan


class Job:
    def __init__(self, declared: Declared, record: Record | None) -> None:
        self.declared = declared
        self.record = record
        # The account as it was found, and as it is now to the best of our knowledge.
        self.before: Account | None = None
        self.account: Account | None = None
        # The plan that the guards see, before the first write.
        self.plan = Plan(None)
        self.ledger = Ledger()
        self.errors: tuple[SymphonyError, ...] = ()

    @property
    def wanted(self) -> Options:
        return self.declared.wanted

    @property
    def username(self) -> str:
        return self.declared.username

    @property
    def aspects(self) -> tuple[Aspect, ...]:
        return managed_by(self.wanted) if self.declared.can_be_planned else ()

    def is_ready_for(self, aspect: Aspect, facts: Facts) -> bool:
        """After a failure, only urgent work goes on, and only if what it needs could be read."""
        if not self.errors:
            return True
        is_urgent = aspect.phase(self.wanted, self.before).is_urgent
        is_known = self.account is not None and was_read(aspect, self.account) and aspect.name in facts.surveys
        return is_urgent and is_known

    def found(self, account: Account) -> None:
        self.before = self.account = account

    def fail(self, error: SymphonyError) -> None:
        self.errors += (error,)

    def skip(self, reasons: list[str]) -> None:
        """Leave the account alone, and report it as failed."""
        self.plan = Plan(self.before)
        self.fail(SymphonyError(f"Skipped. {' '.join(reasons)}"))
