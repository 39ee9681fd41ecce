"""Starts displayd and headless Weston for the benchmarks that compare them."""
import contextlib
import os
import re
import subprocess
import tempfile
import time

from harness import Daemon


@contextlib.contextmanager
def displayd(*arguments):
    with tempfile.TemporaryDirectory() as folder:
        daemon = Daemon(folder, *arguments)
        try:
            yield daemon
        finally:
            daemon.stop()


@contextlib.contextmanager
def weston(shell, width=480, height=960):
    with tempfile.TemporaryDirectory() as folder:
        env = dict(os.environ, XDG_RUNTIME_DIR=folder, WAYLAND_DISPLAY="bench")
        with subprocess.Popen(
                ["weston", "--no-config", "--backend=headless-backend.so", "--use-pixman",
                 f"--shell={shell}-shell.so", f"--width={width}", f"--height={height}",
                 "--socket=bench", "--idle-time=0"], env=env, stderr=subprocess.DEVNULL) as process:
            try:
                time.sleep(1)
                assert process.poll() is None, "Weston did not start"
                yield process, env
            finally:
                process.terminate()


def presentation_times(env):
    """For each frame of three seconds: commit to present in ms, and present to present in µs."""
    report = subprocess.run(["timeout", "-s", "KILL", "3", "stdbuf", "-oL",
                             "weston-presentation-shm", "-p"],
                            env=env, capture_output=True, text=True).stdout
    return [(int(latency), int(gap))
            for latency, gap in re.findall(r"c2p +(\d+) ms, p2p +(\d+) us", report)]
