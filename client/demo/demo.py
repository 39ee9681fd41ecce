"""Runs an interface over video on a simulated panel, and draws it beside its figures.

Usage: PYTHONPATH=client/python demo.py BUILD_FOLDER PICTURE
"""
import contextlib
import ctypes
import os
import pathlib
import socket
import subprocess
import sys
import tempfile
import time
from typing import Callable, Iterator

from PIL import Image

import artwork
import displayd

SCROLL_STEP, SCROLL_FRAMES, WHOLE_FRAMES = 4, 60, 10


@contextlib.contextmanager
def running(*command: object, **environment: str) -> Iterator["subprocess.Popen[bytes]"]:
    """Its messages are shown only if the demo fails."""
    with subprocess.Popen(list(map(str, command)), env=os.environ | environment,
                          stderr=subprocess.PIPE) as process:
        try:
            yield process
        except BaseException:
            process.terminate()
            sys.stderr.buffer.write(process.communicate()[1])
            raise
        process.terminate()
        process.communicate()


@contextlib.contextmanager
def daemon(build: pathlib.Path, *settings: str) -> Iterator[displayd.Display]:
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as notices:
        notices.bind("")
        notices.settimeout(30)
        with running(build / "displayd", "--backend", "sim", "--panel", "ili9488",
                     *(f"--set={setting}" for setting in ("spi-hz=32000000", *settings)),
                     NOTIFY_SOCKET="@" + notices.getsockname()[1:].decode()):
            while b"READY=1" not in notices.recv(4096):
                pass
            with displayd.Display() as display:
                yield display


def measure(display: displayd.Display, count: int, draw: Callable[[int], None]) -> artwork.Figures:
    before, began = display.status()[0], time.monotonic()
    for frame in range(count):
        draw(frame)
        display.commit()
    after, seconds = display.status()[0], time.monotonic() - began
    frames, sent, torn = (int(after[key]) - int(before[key])
                          for key in ("frames", "bus_bytes", "torn_frames"))
    return artwork.Figures(count / seconds, sent / count / 1000, 100 * torn / frames)


def run_interface(build: pathlib.Path, folder: pathlib.Path) -> tuple[Image.Image, artwork.Figures]:
    displayctl = build / "displayctl"
    x, y, width, height = artwork.BUTTON
    with daemon(build) as display, running(
            displayctl, "play", folder / "video.y4m", "--loop", "--z", -1, "--box",
            f"{artwork.WIDTH}x{artwork.VIDEO_HEIGHT}") as video:
        tracks, button = display.create_layer(), display.create_layer()

        def scroll(frame: int) -> None:
            tracks.set_crop((0, SCROLL_STEP * (frame + 1), artwork.WIDTH,
                             artwork.HEIGHT - artwork.VIDEO_HEIGHT))

        tracks.set_image(artwork.track_list())
        tracks.set_position(0, artwork.VIDEO_HEIGHT)
        scroll(-1)
        button.set_image(artwork.button(None))
        button.set_position(x, y)
        button.set_wants_touches(True)
        display.commit()

        subprocess.run([displayctl, "input", "tap", f"{x + width - 24},{y + height // 2}"],
                       check=True)
        touch = next(event for event in display.events(30) if isinstance(event, displayd.Touch))
        button.set_image(artwork.button((touch.x, touch.y)))
        display.commit()

        figures = measure(display, SCROLL_FRAMES, scroll)
        subprocess.run([displayctl, "capture", folder / "glass.ppm", "--glass"], check=True)
        if video.poll() is not None:
            sys.exit("The video ended early.")
    return Image.open(folder / "glass.ppm"), figures


def run_whole_frames(build: pathlib.Path) -> artwork.Figures:
    """Changing every pixel makes displayd send whole frames, as a simple driver always does."""
    with daemon(build, "sync=none") as display:
        layer = display.create_layer()
        pictures = [Image.new("RGB", (artwork.WIDTH, artwork.HEIGHT), color)
                    for color in ("white", "black")]
        return measure(display, WHOLE_FRAMES, lambda frame: layer.set_image(pictures[frame % 2]))


def main() -> None:
    build = pathlib.Path(sys.argv[1]).resolve()
    # The Python package then finds this copy of the library.
    ctypes.CDLL(str(build / "client/lib/libdisplay-client.so.1"))
    with tempfile.TemporaryDirectory(prefix="displayd-") as name:
        folder = pathlib.Path(name)
        os.environ.update(DISPLAYD_SOCKET=str(folder / "socket"), XDG_RUNTIME_DIR=name)
        artwork.write_video(folder / "video.y4m")
        glass, ours = run_interface(build, folder)
        theirs = run_whole_frames(build)
        artwork.result(glass, ours, theirs).save(sys.argv[2])
    print("Video, a touch and a scrolling list on a simulated ILI9488, on 32 MHz SPI:")
    for label, figures in ("displayd", ours), ("whole frames", theirs):
        print(f"  {label + ':':<14}{figures.frames_per_second:3.0f} frames a second, "
              f"{figures.kilobytes_per_frame:3.0f} kB each, {figures.torn_percent:3.0f} % torn")
    print(f"The picture is in {sys.argv[2]}")


if __name__ == "__main__":
    main()
