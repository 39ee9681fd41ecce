"""The released names in tests/compat/names.txt still exist. That file is only ever added to."""
import json
import os
import re
import subprocess
import sys

import pytest

from footage import running_ctl
from harness import BUILD, PATIENCE, SOURCE
from wire import Client

pytestmark = [pytest.mark.plain_build, pytest.mark.native]
LIST_PYTHON = """import displayd
for name in displayd.__all__:
    value = getattr(displayd, name)
    own = vars(value) if isinstance(value, type) else {}
    members = [*own, *own.get("__annotations__", ()), *getattr(value, "__members__", ())]
    print(name, *(f"{name}.{member}" for member in members if not member.startswith("_")))
"""


def built(path):
    if not (BUILD / path).exists():
        pytest.skip(f"{path} was not built")
    return BUILD / path


def output(*command, **environment):
    return subprocess.check_output(command, env=dict(os.environ, **environment), text=True,
                                   timeout=PATIENCE)


def flags(path):
    return re.findall(r"--[a-z-]+", output(built(path), "--help"))


def watched_fields(daemon):
    with running_ctl(daemon, "input", "watch", "--count", 5, stdout=subprocess.PIPE) as watch:
        lines = [watch.stdout.readline()]
        for action in ("tap", "5,5"), ("key", "KEY_A"), ("step", "1"):
            daemon.ctl("input", *action)
        lines += watch.stdout
    return [f"{event['type']}.{field}" for event in map(json.loads, lines) for field in event]


FINDERS = {
    "displayd": lambda daemon: flags("displayd"),
    "displayd-viewer": lambda daemon: flags("client/viewer/displayd-viewer"),
    "displaydsink": lambda daemon: re.findall(r"^  ([a-z-]+) +: ", output(
        "gst-inspect-1.0", f"--gst-plugin-load={built('client/gstreamer/libgstdisplayd.so')}",
        "displaydsink"), re.M),
    "capability": lambda daemon: Client(daemon).welcome.capabilities,
    "input-watch": watched_fields,
    "python": lambda daemon: output(sys.executable, "-B", "-c", LIST_PYTHON,
                                    PYTHONPATH=str(SOURCE / "client/python")).split(),
}


@pytest.mark.parametrize("kind", FINDERS)
def test_every_released_name_stands(daemon, kind):
    lines = (SOURCE / "tests/compat/names.txt").read_text().splitlines()
    released = {name for its_kind, name in map(str.split, lines) if its_kind == kind}
    assert released and released - set(FINDERS[kind](daemon)) == set()
