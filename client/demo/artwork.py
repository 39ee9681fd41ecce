"""Draws the demo's video, interface and result picture with Pillow."""
import dataclasses
import math
import pathlib
from typing import Any

from PIL import Image, ImageDraw, ImageFont, ImageOps

WIDTH, HEIGHT = 320, 480
VIDEO_HEIGHT, VIDEO_FPS, VIDEO_FRAMES = 72, 25, 75
# x, y, width and height, over the video.
BUTTON = (188, 12, 120, 48)
ROW_HEIGHT = 48
TRACKS = ["Low tide", "Paper boats", "Night train", "Open window", "First snow", "Harbour lights",
          "Slow river", "Kite season", "Old radio", "Morning market", "Long way home", "Lanterns",
          "Rain on glass", "North road", "Small hours", "Blue bicycle", "Salt air", "Last ferry"]
PAGE, TEXT, DIM, ACCENT = "#14171f", "#f0f2f8", "#98a0b4", "#2fd0a0"


@dataclasses.dataclass
class Figures:
    frames_per_second: float
    kilobytes_per_frame: float
    torn_percent: float


def font(size: int, bold: bool = False) -> Any:
    return ImageFont.truetype("DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf", size)


def write_video(path: pathlib.Path) -> None:
    """A zoom into the Mandelbrot set, as Y4M."""
    size = (WIDTH, VIDEO_HEIGHT)
    with path.open("wb") as video:
        video.write(b"YUV4MPEG2 W%d H%d F%d:1 C420jpeg XCOLORRANGE=FULL\n" % (*size, VIDEO_FPS))
        for frame in range(VIDEO_FRAMES):
            span = 0.03 * math.exp(-frame / 40)
            area = (-0.745 - span, 0.113 - span * 0.3, -0.745 + span, 0.113 + span * 0.3)
            depth = ImageOps.equalize(Image.effect_mandelbrot(size, area, 200))
            colored = ImageOps.colorize(depth, "#100830", "#ffd080", "#b03878")
            luma, blue, red = colored.convert("YCbCr").split()
            video.write(b"FRAME\n" + luma.tobytes() + blue.reduce(2).tobytes()
                        + red.reduce(2).tobytes())


def button(touch: tuple[float, float] | None) -> Image.Image:
    """With a `touch`, it is pressed, and a ring marks where."""
    width, height = BUTTON[2:]
    image = Image.new("RGBA", (width, height))
    draw = ImageDraw.Draw(image)
    draw.rounded_rectangle((0, 0, width - 1, height - 1), 14, outline=TEXT,
                           fill=(16, 150, 110, 215) if touch else (0, 0, 0, 150))
    draw.text((14, height // 2), "Scroll", TEXT, font(18, bold=True), anchor="lm")
    if touch:
        x, y = touch
        draw.ellipse((x - 15, y - 15, x + 15, y + 15), outline=TEXT, width=2)
        draw.ellipse((x - 6, y - 6, x + 6, y + 6), fill=TEXT)
    return image


def track_list() -> Image.Image:
    image = Image.new("RGB", (WIDTH, ROW_HEIGHT * len(TRACKS)), "#1c2230")
    draw = ImageDraw.Draw(image)
    for index, title in enumerate(TRACKS):
        top = index * ROW_HEIGHT
        draw.rounded_rectangle((12, top + 7, 46, top + 41), 8, f"hsl({index * 47 % 360},55%,52%)")
        draw.text((29, top + 24), str(index + 1), TEXT, font(14, bold=True), anchor="mm")
        draw.text((60, top + 24), title, TEXT, font(17), anchor="lm")
        draw.text((306, top + 24), f"{2 + index % 3}:{index * 17 % 60:02}", DIM, font(14),
                  anchor="rm")
        draw.line((60, top + ROW_HEIGHT - 1, WIDTH, top + ROW_HEIGHT - 1), "#2c3448")
    return image


def result(glass: Image.Image, ours: Figures, theirs: Figures) -> Image.Image:
    """The glass, and beside it a pair of bars for each figure."""
    image = Image.new("RGB", (840, HEIGHT + 56), PAGE)
    draw = ImageDraw.Draw(image)
    draw.rounded_rectangle((18, 18, WIDTH + 37, HEIGHT + 37), 12, "black", "#3a4258", 2)
    image.paste(glass, (28, 28))
    left = WIDTH + 72
    draw.text((left, 26), "Video, touch and a scrolling list", TEXT, font(21, bold=True))
    draw.text((left, 58), "A simulated 3.5\" ILI9488 with a TE wire, on 32 MHz SPI", DIM, font(14))
    rows = [("Frames a second", ours.frames_per_second, theirs.frames_per_second),
            ("kB on the bus for each frame", ours.kilobytes_per_frame, theirs.kilobytes_per_frame),
            ("Torn frames, %", ours.torn_percent, theirs.torn_percent)]
    for index, (title, *values) in enumerate(rows):
        top = 108 + 124 * index
        draw.text((left, top), title, TEXT, font(16, bold=True))
        for y, name, color, value in zip((top + 44, top + 78), ("displayd", "Whole frames"),
                                         (ACCENT, "#6a7490"), values):
            end = left + 116 + round(250 * value / max(*values, 1))
            draw.text((left, y), name, DIM, font(14), anchor="lm")
            draw.rectangle((left + 116, y - 11, end, y + 11), color)
            draw.text((end + 8, y), f"{value:.0f}", TEXT, font(16, bold=True), anchor="lm")
    draw.text((left, HEIGHT), "Whole frames: every pixel is sent, with no timing,\n"
              "as a simple driver does. Both are measured in this run.", DIM, font(13))
    return image
