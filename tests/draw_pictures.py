"""Draws docs/pattern.png and docs/scan.svg with the programs of build/."""
import pathlib
import sys
import tempfile

from PIL import Image, ImageDraw, ImageFont

sys.path.insert(0, str(pathlib.Path(__file__).parent / "e2e"))
from harness import SOURCE, Daemon  # noqa: E402
from wire import Client  # noqa: E402

PANEL = "st7789-240x240"
MISTAKES = {"Right": "", "Wrong offset": "offset = 0,20", "Wrong mirror-x": "mirror-x = yes",
            "Wrong color-order": "color-order = bgr", "Wrong invert": "invert = no"}


def draw_patterns(folder):
    sheet = Image.new("RGB", (252 * len(MISTAKES) + 12, 290), "#dddddd")
    font = ImageFont.truetype("DejaVuSans.ttf", 20)
    for index, (title, line) in enumerate(MISTAKES.items()):
        (folder / "my.panel").write_text(f"[panel]\nversion = 1\nextends = {PANEL}\n{line}\n")
        daemon = Daemon(folder, "--backend", "sim", "--panel", folder / "my.panel",
                        "--set", f"sim-module={PANEL}")
        daemon.ctl("pattern")
        sheet.paste(daemon.capture("--glass"), (12 + 252 * index, 12))
        daemon.stop()
        ImageDraw.Draw(sheet).text((132 + 252 * index, 272), title, "black", font, "mm")
    sheet.save(SOURCE / "docs/pattern.png", optimize=True)


def draw_scan(folder):
    daemon = Daemon(folder, "--backend", "sim", "--panel", "ili9341", "--set", "spi-hz=40000000",
                    "--trace", folder / "trace")
    client = Client(daemon)
    layer = client.layer()
    buffers = [client.buffer(240, 320, bytes([level]) * 240 * 320 * 4) for level in (255, 0)]
    for frame in range(8):
        client.send(commit=dict(changes=[dict(layer=layer, buffer=buffers[frame % 2])],
                                want_frame=[0]))
        client.wait("frame")
    client.glass()
    daemon.stop()
    plot = daemon.ctl("trace", "plot", folder / "trace", "--frame", 4, "--strips", 1).stdout
    (SOURCE / "docs/scan.svg").write_text(plot)


with tempfile.TemporaryDirectory(prefix="displayd-") as name:
    draw_patterns(pathlib.Path(name))
    draw_scan(pathlib.Path(name))
