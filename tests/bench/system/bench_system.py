"""Measures the daemon as a process, beside headless Weston. Prints one JSON object of scenes."""
import concurrent.futures
import json
import pathlib
import re
import statistics
import subprocess
import sys
import tempfile
import time

TESTS = pathlib.Path(__file__).resolve().parents[2]
sys.path[:0] = [str(TESTS / "e2e"), str(TESTS / "bench")]
import probe  # noqa: E402
from servers import displayd, presentation_times, weston  # noqa: E402
from wire import Client, rect  # noqa: E402

SIMULATED = ["--backend", "sim", "--panel", "st7789"]
UNPACED = ["--set", "refresh=0"]


def weston_latency_ms():
    # The kiosk shell never shows this client.
    with weston("desktop") as (_, env):
        return statistics.median(latency for latency, _ in presentation_times(env))


def time_commits(daemon, mode):
    lines = subprocess.run([probe.TOOLS / "load", mode, "181"], env=daemon.env, check=True,
                           capture_output=True, text=True).stdout.splitlines()
    return [tuple(map(int, line.split())) for line in lines]


def median_latency_ms(commits):
    return statistics.median(shown - made for made, shown in commits) / 1e6


def latency_vblank():
    with displayd() as daemon:
        scattered, steady = time_commits(daemon, "random-phase"), time_commits(daemon, "on-frames")
    return dict(median_ms=median_latency_ms(scattered), target_ms=1000 / 120 + 2,
                fps=(len(steady) - 1) * 1e9 / (steady[-1][1] - steady[0][1]),
                steady_median_ms=median_latency_ms(steady), weston_ms=weston_latency_ms())


def flood():
    """What an animation loses while eight other clients send the largest requests allowed."""
    def beside(rows, **request):
        with displayd() as daemon, concurrent.futures.ThreadPoolExecutor(1) as pool:
            flooders = [Client(daemon) for _ in range(8)]
            for flooder in flooders:
                flooder.buffer(4096, rows, writable=True), flooder.layer()
                flooder.call(**request)
            animation = pool.submit(time_commits, daemon, "on-frames")
            while not animation.done():
                for flooder, serial in [(each, each.send(**request)) for each in flooders]:
                    flooder.reply(serial)
                    flooder.events.clear()
        times = [shown for _, shown in animation.result()]
        gaps = [round((b - a) * 60 / 1e9) for a, b in zip(times, times[1:])]
        return dict(fps=60 * len(gaps) / sum(gaps), most_frames_lost=max(gaps) - 1)
    return dict(
        captures=beside(2048, capture=dict(buffer=1, selection=dict(roi=rect(0, 0, 4096, 2048)))),
        commits=beside(1024, commit=dict(changes=[dict(layer=2, buffer=1, copy=True)])))


def footprint():
    def resident_mb(size):
        with displayd("--set", f"size={size}") as daemon:
            return probe.resident_kb(daemon.process.pid) / 1024
    with weston("kiosk") as (process, _):
        weston_mb = probe.resident_kb(process.pid) / 1024
    return dict(mb=resident_mb("480x960"), mb_240x320=resident_mb("240x320"), weston_mb=weston_mb)


def idle():
    def rate(*arguments):
        with displayd(*arguments) as daemon:
            for _ in probe.checkpoints(daemon, "steady", 1, 1, 1):
                time.sleep(1)
                before = probe.wakeups(daemon.process.pid)
                time.sleep(2)
                count = probe.wakeups(daemon.process.pid) - before
        return count / 2
    return dict(wakeups_per_s=rate(),
                dbi_wakeups_per_s=rate(*SIMULATED, "--set", "health-check-ms=0"))


def startup():
    def once():
        began = time.monotonic()
        with displayd():
            return (time.monotonic() - began) * 1000
    return dict(ms=statistics.median(once() for _ in range(21)))


def scale():
    def cost(clients, layers, commits=10000):
        with displayd(*UNPACED) as daemon:
            pid = daemon.process.pid
            empty = probe.resident_kb(pid)
            before, after = [(probe.cpu_ns(pid), probe.resident_kb(pid))
                             for _ in probe.checkpoints(daemon, "steady", clients, layers, commits)]
        return (after[0] - before[0]) / commits / 1000, after[1] - empty
    cases = {"20_clients": (20, 20), "200_clients": (200, 200), "25_layers": (1, 25),
             "250_layers": (1, 250)}
    rounds = [{name: cost(*case) for name, case in cases.items()} for _ in range(5)]
    return {f"{unit}_{name}": statistics.median(costs[name][index] for costs in rounds)
            for index, unit in enumerate(["us", "kb"]) for name in cases}


def count_system_calls(daemon, load):
    steps = probe.checkpoints(daemon, *load)
    next(steps)
    with subprocess.Popen(["strace", "-f", "-c", "-U", "calls", "-p", str(daemon.process.pid)],
                          stderr=subprocess.PIPE, text=True) as strace:
        strace.stderr.readline()
        next(steps)
        strace.terminate()
        total = re.search(r"(\d+) +total", strace.stderr.read())
    list(steps)
    # Without the right to trace, there is no count.
    return int(total[1]) if total else None


def per_frame(arguments, width, height, frames):
    load = ["steady", 1, 1, frames, width, height]
    with tempfile.TemporaryDirectory() as folder, \
            probe.counting_allocations(folder, *arguments) as (daemon, allocations):
        before, after = [(probe.cpu_ns(daemon.process.pid), allocations())
                         for _ in probe.checkpoints(daemon, *load)]
        calls = count_system_calls(daemon, load)
    return dict(cpu_us=(after[0] - before[0]) / frames / 1000,
                allocations=(after[1] - before[1]) / frames, system_calls=calls and calls / frames)


print(json.dumps({
    "latency_vblank": latency_vblank(),
    "flood": flood(),
    "footprint": footprint(),
    "idle": idle(),
    "startup": startup(),
    "scale": scale(),
    "frame_memory": per_frame(UNPACED, 240, 320, 2000),
    "frame_dbi_icon": per_frame(SIMULATED, 32, 32, 300),
    "frame_dbi_full": per_frame(SIMULATED, 240, 320, 40),
}))
