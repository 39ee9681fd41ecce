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
import pictures  # noqa: E402
import probe  # noqa: E402
import servers  # noqa: E402
from wayland_apps import running  # noqa: E402

ROUNDS = 3


@contextlib.contextmanager
def ours():
    with servers.displayd("--set", "size=320x240") as daemon, running(daemon) as frontend:
        yield [daemon.process.pid, frontend.process.pid], frontend.env, daemon.capture


@contextlib.contextmanager
def weston(shell):
    with servers.weston(shell, 320, 240) as (process, env):
        # Weston gives out its picture only in its debug mode.
        yield [process.pid], env, None


@contextlib.contextmanager
def app(*command, **options):
    with subprocess.Popen(command, **options) as client:
        try:
            yield client
        finally:
            client.kill()


@contextlib.contextmanager
def logged_animation(env):
    with tempfile.NamedTemporaryFile() as log, app(
            "weston-simple-damage", env=dict(env, WAYLAND_DEBUG="client"), stderr=log) as client:
        yield client, pathlib.Path(log.name)


def freeze(client):
    client.send_signal(signal.SIGSTOP)
    time.sleep(0.5)


def footprint(server):
    with server as (pids, env, capture), logged_animation(env) as (client, log):
        time.sleep(1)
        pss_kb = sum(probe.status_field(f"/proc/{pid}/smaps_rollup", "Pss") for pid in pids)
        assert client.poll() is None
        if capture:
            freeze(client)
            pictures.check_ball(capture(), log.read_text())
    return dict(mb=pss_kb / 1024)


def animation(server):
    """Runs weston-simple-damage, and then freezes it. Its own log tells how many frames it drew."""
    with server as (pids, env, capture), logged_animation(env) as (client, log):
        def total(measure):
            return sum(measure(pid) for pid in pids)

        def count_frames():
            return log.read_text().count(".commit(")

        time.sleep(2)
        before = total(probe.cpu_ns), count_frames()
        time.sleep(3)
        after = total(probe.cpu_ns), count_frames()
        freeze(client)
        wakeups = total(probe.wakeups)
        time.sleep(1)
        wakeups = total(probe.wakeups) - wakeups
        if capture:
            pictures.check_ball(capture(), log.read_text())
    return dict(us=(after[0] - before[0]) / (after[1] - before[1]) / 1000, wakeups=wakeups)


def latency(server):
    with server as (_, env, capture):
        latencies, gaps = zip(*servers.presentation_times(env)[10:])
        # In a second run of the app, since a capture would delay a frame.
        if capture:
            with app("weston-presentation-shm", "-p", env=env, stdout=subprocess.DEVNULL) as client:
                time.sleep(1)
                pictures.check_wheel(capture(), pictures.prepared_frames(client.pid))
    return dict(ms=statistics.median(latencies), fps=1e6 / statistics.mean(gaps))


def medians(measure, shell):
    rounds = [(measure(ours()), measure(weston(shell))) for _ in range(ROUNDS)]
    return [{name: statistics.median(each[side][name] for each in rounds) for name in rounds[0][0]}
            for side in (0, 1)]


def main():
    own, peer = medians(footprint, "kiosk")
    # Headless, the kiosk shell sends these apps no frame callback. The desktop shell does.
    own_latency, peer_latency = medians(latency, "desktop")
    for figures, more in zip((own, peer), medians(animation, "desktop")):
        figures.update(more)
    print(json.dumps({
        "wayland_footprint": dict(mb=own["mb"], weston_mb=peer["mb"], ratio=own["mb"] / peer["mb"]),
        "wayland_latency": dict(median_ms=own_latency["ms"], fps=own_latency["fps"],
                                weston_ms=peer_latency["ms"], weston_fps=peer_latency["fps"]),
        "wayland_cpu": dict(cpu_us=own["us"], weston_us=peer["us"], ratio=own["us"] / peer["us"],
                            wakeups_per_s=own["wakeups"], weston_wakeups_per_s=peer["wakeups"]),
    }))


if __name__ == "__main__":
    main()
