import contextlib
import pathlib
import tempfile

import pytest

from harness import Daemon


@pytest.fixture
def folder():
    """A scratch folder with a path short enough for a Unix socket."""
    with tempfile.TemporaryDirectory(prefix="displayd-") as path:
        yield pathlib.Path(path)


@pytest.fixture
def start(folder):
    """Starts displayd with the given flags."""
    with contextlib.ExitStack() as cleanup:
        def start_daemon(*arguments, **options):
            daemon = Daemon(folder, *arguments, **options)
            cleanup.callback(daemon.stop)
            return daemon
        yield start_daemon


@pytest.fixture
def daemon(start):
    """The default daemon: one 240x320 memory output."""
    return start()
