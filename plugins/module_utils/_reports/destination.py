"""The file that an export, a review or a report is written to."""

from __future__ import annotations

from pathlib import Path

from .._base.errors import InputError, Problem, SymphonyError
from .._base.files import holds, write_private


class Destination:
    """Checks its path when it is made, so that a wrong path is refused before a long read of the pod."""

    def __init__(self, path: str, playbook: str, force: bool) -> None:
        self.path = Path(path)
        self._playbook = playbook
        self._force = force
        # Writing replaces what is there, which must not happen to a device such as /dev/stdout.
        if not self.path.parent.is_dir() or (self.path.exists() and not self.path.is_file()):
            raise InputError([Problem("dest", f"{self.path} must be a file in a folder that exists.")])

    def write(self, content: bytes, check_mode: bool) -> bool:
        """Returns whether that changes the file."""
        try:
            if holds(self.path, content):
                return False
            if self.path.exists() and not self._force:
                raise InputError([self._exists_already()])
            if not check_mode:
                write_private(self.path, content)
        except OSError as error:
            raise SymphonyError(f"Could not write {self.path}: {error.strerror}. Choose another dest.") from None
        return True

    def _exists_already(self) -> Problem:
        return Problem(
            "dest",
            f"{self.path} exists, and its content would change. Choose another file, or set force to replace it. "
            f"For the playbook, add -e symphony_{self._playbook}_force=true.",
        )
