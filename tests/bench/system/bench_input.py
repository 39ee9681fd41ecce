"""Measures touch latency, and the wait in a storm of connections. Prints one JSON object."""
import contextlib
import json
import os
import pathlib
import statistics
import subprocess
import sys
import tempfile
import time

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[2] / "e2e"))
import probe  # noqa: E402
from harness import Daemon  # noqa: E402
from wire import Client  # noqa: E402

CONFIG = """
[output main]
backend = sim
panel = st7789
spi-hz = 40000000
health-check-ms = 0

[input touch]
device = {folder}/none
"""
STRANGER = 65534


@contextlib.contextmanager
def displayd():
    with tempfile.TemporaryDirectory() as folder:
        path = pathlib.Path(folder, "conf")
        path.write_text(CONFIG.format(folder=folder))
        daemon = Daemon(folder, "--config", path)
        try:
            yield daemon
        finally:
            daemon.stop()


def touch_latency():
    with displayd() as daemon:
        lines = subprocess.check_output([probe.TOOLS / "touch"], env=daemon.env).splitlines()
        received, shown = zip(*[[int(ns) / 1e6 for ns in line.split()] for line in lines])
        output = daemon.output()
        time.sleep(1)
        before = probe.wakeups(daemon.process.pid)
        time.sleep(2)
        wakeups = probe.wakeups(daemon.process.pid) - before
    return dict(client_ms=statistics.median(received), client_target_ms=0.3,
                gram_ms=statistics.median(shown), gram_target_ms=2.5, sync=output["sync"],
                torn=output["torn_frames"], idle_wakeups_per_s=wakeups / 2)


def longest_wait_ms(kind, uid):
    """From connecting to the answer to Hello, while four processes do nothing but misbehave."""
    with displayd() as daemon, contextlib.ExitStack() as cleanup:
        daemon.folder.chmod(0o711)
        os.chmod(daemon.socket, 0o666)
        for _ in range(4):
            storm = subprocess.Popen([probe.TOOLS / "storm", daemon.socket, kind, str(uid)])
            cleanup.enter_context(storm)
            cleanup.callback(storm.kill)
        time.sleep(0.2)
        times = [time.monotonic()]
        while times[-1] < times[0] + 1:
            Client(daemon).close()
            times.append(time.monotonic())
    return max(after - before for before, after in zip(times, times[1:])) * 1000


def connection_storm():
    users = dict(same_user=(os.geteuid(), 1000))
    if os.geteuid() == 0:
        users["other_user"] = STRANGER, 100
    return {name: {**{f"{kind}_ms": longest_wait_ms(kind, uid)
                      for kind in ("empty", "garbage", "refused", "chatty", "descriptors")},
                   "target_ms": target}
            for name, (uid, target) in users.items()}


print(json.dumps({"touch_latency": touch_latency(), "connection_storm": connection_storm()}))
