"""Measures real clients on a simulated panel, on the real clock. Prints one JSON object."""
import json
import pathlib
import statistics
import subprocess
import sys
import time

TESTS = pathlib.Path(__file__).resolve().parents[2]
sys.path[:0] = [str(TESTS / "e2e"), str(TESTS / "bench")]
import probe  # noqa: E402
import servers  # noqa: E402
from harness import BUILD  # noqa: E402
from wayland_apps import running  # noqa: E402

BLIND = ["sim-te=no", "sim-miso=no"]
# A line every 20 ms, like a build log. Without a pause, no two frames would share a line.
PRINT_FILE = 'while IFS= read -r line; do printf "%s\\n" "$line"; sleep 0.02; done <"$0"'


def simulated(panel, *keys):
    return servers.displayd("--backend", "sim", "--panel", panel,
                            *(word for key in keys for word in ("--set", key)))


def animation(panel, keys, width, height, frames):
    """Judges the second half of the frames, when any queue has built up."""
    with simulated(panel, *keys) as daemon:
        cpu_ns = probe.cpu_ns(daemon.process.pid)
        lines = subprocess.run([BUILD / "tests/bench/bus/swapchain", str(width), str(height),
                                str(frames)], env=daemon.env, check=True, capture_output=True,
                               text=True).stdout.splitlines()
        cpu_ns = probe.cpu_ns(daemon.process.pid) - cpu_ns
        output = daemon.output()
    commits = [tuple(map(int, line.split())) for line in lines[frames // 2:]]
    shown = [(made, at) for made, at in commits if at]
    return dict(median_ms=statistics.median(at - made for made, at in shown) / 1e6,
                fps=(len(shown) - 1) * 1e9 / (shown[-1][1] - shown[0][1]),
                not_presented=len(commits) - len(shown), cpu_us=cpu_ns / frames / 1000,
                full_frame_ms=output["full_frame_us"] / 1000)


def foot(panel, hz, scroll):
    text = TESTS.parent / "backends/dbi/plan/schedule.c"
    with simulated(panel, f"spi-hz={hz}", f"scroll={scroll}") as daemon, \
            running(daemon) as frontend, subprocess.Popen(
                ["foot", "--config=/dev/null", "sh", "-c", PRINT_FILE, text], env=frontend.env,
                stderr=subprocess.DEVNULL) as terminal:
        try:
            time.sleep(2.5)
            before, began = daemon.output(), time.monotonic()
            time.sleep(4)
            after, seconds = daemon.output(), time.monotonic() - began
            assert terminal.poll() is None, "foot has ended early"
        finally:
            terminal.terminate()
    frames, sent, busy_us, torn = (after[key] - before[key] for key in
                                   ("frames", "bus_bytes", "bus_busy_us", "torn_frames"))
    return dict(panel=panel, scroll=scroll, fps=frames / seconds, bytes=sent // frames,
                bus_us=busy_us / frames, torn_share=torn / frames)


print(json.dumps({
    "blind_animation": animation("st7789", ["spi-hz=62500000", *BLIND], 48, 24, 300),
    "slow_animation": animation("ili9488", ["spi-hz=32000000"], 320, 480, 40),
    "scroll_foot": dict(cases=[foot(panel, hz, scroll)
                               for panel, hz in [("st7789", 40_000_000), ("ili9488", 32_000_000)]
                               for scroll in ("auto", "no")]),
}))
