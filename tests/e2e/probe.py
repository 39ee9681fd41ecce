"""Puts a daemon under load, and looks at its process from outside."""
import contextlib
import os
import pathlib
import subprocess
import time

from harness import BUILD, PATIENCE, Daemon

TOOLS = BUILD / "tests/bench/system"


def cpu_ns(pid):
    # This is the clock that clock_getcpuclockid() gives.
    return time.clock_gettime_ns(~pid << 3 | 2)


def status_field(path, name):
    lines = pathlib.Path(path).read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(name + ":"))


def resident_kb(pid):
    return status_field(f"/proc/{pid}/status", "VmRSS")


def wakeups(pid):
    return sum(status_field(task / "status", "voluntary_ctxt_switches")
               for task in pathlib.Path(f"/proc/{pid}/task").iterdir())


def count_descriptors(pid):
    return len(os.listdir(f"/proc/{pid}/fd"))


def checkpoints(daemon, *arguments):
    """Runs the load program, and yields while it stands at each of its checkpoints."""
    with subprocess.Popen([TOOLS / "load", *map(str, arguments)], env=daemon.env,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as load:
        while load.stdout.readline():
            yield
            load.stdin.write(b"\n")
        assert load.wait(PATIENCE) == 0, daemon.log


@contextlib.contextmanager
def counting_allocations(folder, *arguments):
    """Yields a daemon, and a function that tells how often it has allocated so far."""
    path = pathlib.Path(folder, "allocations")
    path.write_bytes(bytes(8))
    daemon = Daemon(folder, *arguments, more_env=dict(
        ALLOCATION_COUNT=str(path), LD_PRELOAD=str(TOOLS / "libcount-allocations.so")))
    try:
        yield daemon, lambda: int.from_bytes(path.read_bytes(), "little")
    finally:
        daemon.stop()
