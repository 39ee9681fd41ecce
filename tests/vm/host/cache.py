"""Downloads and build products, kept outside the checkout and shared between runs."""
import fcntl
import os
import pathlib
import shutil
import subprocess
from typing import Callable

SOURCE = pathlib.Path(__file__).resolve().parents[3]
BUILD = pathlib.Path(os.environ.get("DISPLAYD_BUILD", SOURCE / "build")).resolve()
CACHE = pathlib.Path(os.environ.get("XDG_CACHE_HOME") or pathlib.Path.home() / ".cache",
                     "displayd", "vm").resolve()


class SetupError(Exception):
    """The machine could not be made ready; the text says why."""


def call(*command: object, cwd: pathlib.Path | None = None) -> str:
    words = [str(word) for word in command]
    done = subprocess.run(words, cwd=cwd, text=True, capture_output=True, stdin=subprocess.DEVNULL,
                          env=dict(os.environ, LC_ALL="C"))
    if done.returncode != 0:
        raise SetupError(f"{' '.join(words)} failed:\n{done.stdout[-4000:]}{done.stderr[-4000:]}")
    return done.stdout


def cached(name: str, fill: Callable[[pathlib.Path], None]) -> pathlib.Path:
    """The folder of that name, filled once however many runs ask for it at the same time."""
    folder = CACHE / name
    CACHE.mkdir(parents=True, exist_ok=True)
    with open(CACHE / f"{name}.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / "complete").exists():
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            fill(folder)
            (folder / "complete").touch()
    return folder
