"""Opens the links file and the password folder, which a task keeps from run to run."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from pathlib import Path

from .._accounts.matching.link_file import LinkFile
from .._base.errors import refusal
from .._base.files import make_private_folder
from .._base.options import Options, Spec
from .._pod.api import Api
from .password_folder import INDEX, PasswordFolder
from .run import Run
from .task import Task

PASSWORD_DIR_SPEC: Spec = {"password_dir": {"type": "path", "no_log": False}}


def open_files(task: Task, run: Run, api: Api, settings: Options) -> None:
    if "links" in settings:
        with _path_in(settings, "links") as path:
            if not path.parent.is_dir():
                raise refusal(
                    "links",
                    f"the folder {path.parent} does not exist. Create it, or correct the path.",
                )
            run.links = LinkFile(task.own_file("links", path))
    if "password_dir" in settings:
        with _path_in(settings, "password_dir") as path:
            if path.is_file():
                raise refusal("password_dir", f"{path} is a file. Name a folder.")
            if not task.check_mode:
                make_private_folder(path)
            run.passwords = PasswordFolder(task.own_file("password_dir", path / INDEX), api)


@contextlib.contextmanager
def _path_in(settings: Options, option: str) -> Iterator[Path]:
    if not settings[option]:
        # Most likely a variable that was never set, which must not turn the option off.
        raise refusal(option, "the path is empty. Give one, or leave the option out.")
    try:
        yield Path(settings[option]).resolve()
    except OSError as error:
        advice = "The user who runs the module must be able to read and write in that folder."
        raise refusal(option, f"cannot use {error.filename}: {error.strerror}. {advice}") from None
