"""Using a checkout from another project: pip in a venv, with no network, and CMake."""
import os
import re
import shutil
import subprocess
import sys

import pytest

from harness import BUILD, PATIENCE, SOURCE
from test_client_docs import blocks, run

pytestmark = pytest.mark.plain_build

USE = """
import displayd, importlib.metadata, pathlib
with displayd.Display() as display:
    print(display.outputs[0].name, importlib.metadata.version("displayd"), displayd.__file__)
"""


def call(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True,
                          timeout=PATIENCE, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def make_repository(path):
    shutil.copytree(SOURCE / "client/python", path / "client/python")
    shutil.copy(SOURCE / "pyproject.toml", path)
    for step in (["init"], ["add", "."], ["commit", "-m", "copy"]):
        call("git", "-C", path, "-c", "user.name=test", "-c", "user.email=test@localhost", *step)
    return f"git+file://{path}"


def make_sdist(folder):
    name = call(sys.executable, "-Bc", "import build_backend, sys; "
                "print(build_backend.build_sdist(sys.argv[1]))", folder,
                cwd=SOURCE / "client/python")
    return folder / name.strip()


@pytest.mark.parametrize("way", ["folder", "git", "sdist", "editable"])
def test_pip_installs_into_a_venv(daemon, folder, way):
    python = folder / "venv/bin/python"
    call(sys.executable, "-m", "venv", "--without-pip", folder / "venv")
    source = {"folder": lambda: [SOURCE / "client/python"], "editable": lambda: ["-e", SOURCE],
              "git": lambda: [make_repository(folder / "repository")],
              "sdist": lambda: [make_sdist(folder)]}[way]()
    call(sys.executable, "-m", "pip", "--isolated", "--python", python, "install", "--no-index",
         "--no-cache-dir", "--no-compile", *source,
         env=dict(os.environ, PYTHONDONTWRITEBYTECODE="1"))
    output, version, path = call(python, "-IBc", USE, env=dict(
        daemon.env, LD_LIBRARY_PATH=BUILD / "client/lib")).split()
    assert output == "main"
    assert version == re.search(r"version: '(.*?)'", (SOURCE / "meson.build").read_text())[1]
    assert path.startswith(str(SOURCE if way == "editable" else folder / "venv"))
    assert {*os.listdir(os.path.dirname(path))} >= {"py.typed", "luma.py"}


def test_a_missing_library_is_named_with_its_fix():
    script = """if 1:
        import ctypes, displayd
        load = ctypes.CDLL
        ctypes.CDLL = lambda name, **options: load("/absent/" + name)
        displayd.Display()"""
    done = subprocess.run([sys.executable, "-Bc", script], capture_output=True, text=True,
                          cwd=SOURCE / "client/python")
    assert "Install the package libdisplay-client1" in done.stderr


def test_the_guides_cmake_project(daemon, folder):
    (folder / "square.c").write_text(blocks("client-guide.md", "c")[0])
    (folder / "CMakeLists.txt").write_text(blocks("client-guide.md", "cmake")[0])
    run(daemon, "bash", "-ec", "cmake -G Ninja -B out && ninja -C out && out/square")
    assert daemon.capture().getpixel((20, 30)) == (255, 128, 0)
