"""Runs several clients on a simulated ILI9341, and leaves a picture of its glass.

Usage: demo.py BUILD_FOLDER
"""
import contextlib
import json
import math
import os
import pathlib
import socket
import subprocess
import sys
import tempfile
import time
from typing import Any, Iterator

from PIL import Image, ImageDraw, ImageFont, ImageOps

SECONDS = 3
VIDEO_SIZE = (160, 96)
VIDEO_FPS = 30


def font(size: int) -> Any:
    try:
        return ImageFont.truetype("DejaVuSans-Bold.ttf", size)
    except OSError:
        return ImageFont.load_default()


def card(size: tuple[int, int], color: tuple[int, ...], *lines: tuple[str, int]) -> Image.Image:
    image = Image.new("RGBA", size)
    draw = ImageDraw.Draw(image)
    draw.rounded_rectangle((0, 0, size[0] - 1, size[1] - 1), 10, fill=color)
    top = 6
    for text, height in lines:
        draw.text((12, top), text, font=font(height), fill="white")
        top += height + 6
    return image


def write_pictures(folder: pathlib.Path) -> None:
    gradient = Image.linear_gradient("L").resize((240, 320))
    ImageOps.colorize(gradient, "#10204a", "#e06a50", "#6a2a78").save(folder / "wallpaper.png")
    card((216, 64), (0, 0, 0, 130), ("displayd", 28),
         ("five clients, one panel", 13)).save(folder / "title.png")
    card((132, 28), (0, 120, 110, 190), ("over the video", 13)).save(folder / "caption.png")


def write_video(path: pathlib.Path) -> None:
    """A zoom into the Mandelbrot set, as Y4M."""
    with path.open("wb") as video:
        video.write(b"YUV4MPEG2 W%d H%d F%d:1 C420jpeg XCOLORRANGE=FULL\n"
                    % (*VIDEO_SIZE, VIDEO_FPS))
        for frame in range(SECONDS * VIDEO_FPS):
            span = 0.6 * math.exp(-frame / 25)
            area = (-0.745 - span, 0.113 - span * 0.6, -0.745 + span, 0.113 + span * 0.6)
            depth = ImageOps.equalize(Image.effect_mandelbrot(VIDEO_SIZE, area, 200))
            colored = ImageOps.colorize(depth, "#001030", "#fff0a0", "#1090c0")
            luma, blue, red = colored.convert("YCbCr").split()
            video.write(b"FRAME\n" + luma.tobytes() + blue.reduce(2).tobytes()
                        + red.reduce(2).tobytes())


@contextlib.contextmanager
def running(*command: object, **environment: str) -> Iterator["subprocess.Popen[bytes]"]:
    with subprocess.Popen(list(map(str, command)), env=os.environ | environment) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextlib.contextmanager
def daemon(build: pathlib.Path, folder: pathlib.Path) -> Iterator[None]:
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as notices:
        notices.bind(str(folder / "notices"))
        notices.settimeout(30)
        with running(build / "displayd", "--backend", "sim", "--panel", "ili9341",
                     "--set", "spi-hz=62500000", NOTIFY_SOCKET=notices.getsockname()):
            while b"READY=1" not in notices.recv(4096):
                pass
            yield


def displayctl(build: pathlib.Path, *arguments: object) -> bytes:
    return subprocess.check_output([str(build / "displayctl"), *map(str, arguments)])


def report(before: dict[str, Any], after: dict[str, Any], seconds: float) -> None:
    frames, sent, torn, composing = (after[key] - before[key] for key in
                                     ("frames", "bus_bytes", "torn_frames", "compose_us"))
    print(f"A simulated ILI9341 on 62.5 MHz SPI, at {after['refresh_hz']:.0f} Hz:")
    print(f"  {frames} updates in {seconds:.1f} s, {torn} of them torn")
    print(f"  {sent / frames / 1000:.0f} kB on the bus per update; a full frame is 154 kB")
    print(f"  {composing / frames:.0f} us to compose each")


def play(build: pathlib.Path, folder: pathlib.Path, picture: pathlib.Path) -> None:
    def output() -> Any:
        return json.loads(displayctl(build, "status", "--json"))["outputs"][0]

    displayctl(build, "show", folder / "wallpaper.png", "--z", -2)
    displayctl(build, "show", folder / "title.png", "--at", "12,12", "--z", 2)
    displayctl(build, "show", folder / "caption.png", "--at", "96,196", "--z", 2)
    before, began = output(), time.monotonic()
    with running(build / "displayctl", "play", folder / "video.y4m", "--loop", "--z", -1,
                 "--fit", "none") as video, running(build / "client/examples/animate") as animation:
        time.sleep(SECONDS * 0.9)
        after, seconds = output(), time.monotonic() - began
        displayctl(build, "capture", picture, "--glass")
        if video.poll() is not None or animation.poll() is not None:
            sys.exit("A client ended early.")
    report(before, after, seconds)


def main() -> None:
    build = pathlib.Path(sys.argv[1])
    with tempfile.TemporaryDirectory(prefix="displayd-") as name:
        folder = pathlib.Path(name)
        os.environ["DISPLAYD_SOCKET"] = str(folder / "socket")
        write_pictures(folder)
        write_video(folder / "video.y4m")
        with daemon(build, folder):
            play(build, folder, build / "demo.png")
    print(f"The glass is in {build / 'demo.png'}")


if __name__ == "__main__":
    main()
