"""Measures the daemon plus displayd-wayland, beside headless Weston. Prints one JSON object."""
import contextlib
import json
import pathlib
import signal
import statistics
import subprocess
import sys
import tempfile
import time

TESTS = pathlib.Path(__file__).resolve().parents[2]
sys.path[:0] = [str(TESTS / "e2e"), str(TESTS / "bench")]
import probe  # noqa: E402
import servers  # noqa: E402
from wayland_apps import running  # noqa: E402

ROUNDS = 3


@contextlib.contextmanager
def ours():
    with servers.displayd("--set", "size=320x240") as daemon, running(daemon) as frontend:
        yield [daemon.process.pid, frontend.process.pid], frontend.env


@contextlib.contextmanager
def weston(shell="kiosk"):
    with servers.weston(shell, 320, 240) as (process, env):
        yield [process.pid], env


def animation(server):
    """Runs weston-simple-damage, and then freezes it. Its own log tells how many frames it drew."""
    with server as (pids, env), tempfile.NamedTemporaryFile() as log, subprocess.Popen(
            ["weston-simple-damage"], env=dict(env, WAYLAND_DEBUG="client"), stderr=log) as client:
        def total(measure):
            return sum(measure(pid) for pid in pids)

        def count_frames():
            return pathlib.Path(log.name).read_text().count(".commit(")

        try:
            time.sleep(1)
            before = total(probe.cpu_ns), count_frames()
            time.sleep(3)
            after = total(probe.cpu_ns), count_frames()
            pss_kb = total(lambda pid: probe.status_field(f"/proc/{pid}/smaps_rollup", "Pss"))
            client.send_signal(signal.SIGSTOP)
            time.sleep(0.5)
            wakeups = total(probe.wakeups)
            time.sleep(1)
            return dict(mb=pss_kb / 1024, us=(after[0] - before[0]) / (after[1] - before[1]) / 1000,
                        wakeups=total(probe.wakeups) - wakeups)
        finally:
            client.kill()


def latency(server):
    with server as (_, env):
        latencies, gaps = zip(*servers.presentation_times(env)[10:])
    return dict(ms=statistics.median(latencies), fps=1e6 / statistics.mean(gaps))


def medians(measure, make_peer):
    rounds = [(measure(ours()), measure(make_peer())) for _ in range(ROUNDS)]
    return [{name: statistics.median(each[side][name] for each in rounds) for name in rounds[0][0]}
            for side in (0, 1)]


def main():
    own, peer = medians(animation, weston)
    # The kiosk shell never shows weston-presentation-shm.
    own_latency, peer_latency = medians(latency, lambda: weston("desktop"))
    print(json.dumps({
        "wayland_footprint": dict(mb=own["mb"], weston_mb=peer["mb"], ratio=own["mb"] / peer["mb"]),
        "wayland_latency": dict(median_ms=own_latency["ms"], fps=own_latency["fps"],
                                weston_ms=peer_latency["ms"], weston_fps=peer_latency["fps"]),
        "wayland_cpu": dict(cpu_us=own["us"], weston_us=peer["us"], ratio=own["us"] / peer["us"],
                            wakeups_per_s=own["wakeups"], weston_wakeups_per_s=peer["wakeups"]),
    }))


if __name__ == "__main__":
    main()
