"""A module's files, imported from a zip file as Ansible ships them."""

from __future__ import annotations

import json
import subprocess
import sys
import zipfile

import pytest

from tests.support.playbooks import ROOT

SCRIPT = """
import atexit, json, os, sys
sys.path.insert(0, sys.argv[1])
from utils._base import imports

def refuse(*arguments):
    raise BlockingIOError

{trouble}
atexit.register(print, "The end")
imports.speed_up_imports()
compiled = []
sys.addaudithook(lambda event, arguments: event == "compile" and compiled.append(str(arguments[1])))
from utils import top, _topic
from utils._base import sibling
from utils._topic import leaf
modules = (top, sibling, _topic, leaf)
print(json.dumps([[each.__file__, each.where.__code__.co_filename, compiled.count(each.__file__)] for each in modules]))
"""
FILES = ("top.py", "_base/sibling.py", "_topic/__init__.py", "_topic/leaf.py")


@pytest.mark.parametrize(
    ("trouble", "compilations"),
    [
        pytest.param("", 0, id="the child compiles"),
        pytest.param("sys.modules['requests'] = None", 0, id="a library is missing"),
        pytest.param("os.fork = refuse", 1, id="no child can start"),
        pytest.param("imports.ZipFile = refuse", 1, id="the child fails"),
        pytest.param("imports.ZipFile = lambda path: os.kill(os.getpid(), 9)", 1, id="the child is killed"),
    ],
)
def test_each_file_is_compiled_once_and_keeps_its_name(tmp_path, trouble, compilations):
    payload = tmp_path / "payload.zip"
    with zipfile.ZipFile(payload, "w") as archive:
        for name in ("imports.py", "garbage.py"):
            archive.write(ROOT / "plugins/module_utils/_base" / name, f"utils/_base/{name}")
        for name in ("__init__.py", "_base/__init__.py", *FILES):
            archive.writestr(f"utils/{name}", "def where(): pass")
    command = [sys.executable, "-c", SCRIPT.format(trouble=trouble), payload]
    found, *rest = subprocess.check_output(command, text=True, stderr=subprocess.STDOUT).splitlines()
    paths = [f"{payload}/utils/{name}" for name in FILES]
    assert json.loads(found) == [[path, path, compilations] for path in paths]
    assert rest == ["The end"]
