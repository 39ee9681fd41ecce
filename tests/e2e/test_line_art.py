"""dither = photos on a monochrome output: text and lines are crisp, and photos keep their tones."""
import random

import pytest
from PIL import Image, ImageChops, ImageDraw, ImageFilter, ImageFont, ImageStat

from wire import Client

SIZE = (128, 64)


@pytest.fixture
def show(start):
    """Shows each picture as a layer, in a frame of its own, and returns the glass."""
    def show_pictures(*pictures, rotate=0, dither="photos"):
        daemon = start("--backend", "sim", "--panel", "ssd1306", "--set", f"dither={dither}",
                       "--set", f"rotate={rotate}")
        client = Client(daemon)
        for picture, x, y in pictures:
            client.commit(dict(layer=client.layer(), position=dict(x=x, y=y), buffer=client.buffer(
                *picture.size, picture.convert("RGB").tobytes("raw", "BGRX"))))
        glass = client.glass(SIZE).convert("L")
        daemon.stop()
        return glass
    return show_pictures


def text(ink, background):
    picture = Image.new("L", SIZE, background)
    for y, size in (0, 10), (12, 14), (30, 28):
        ImageDraw.Draw(picture).text((1, y), "Mix 21.5 km/h wavy", ink,
                                     ImageFont.truetype("DejaVuSans.ttf", size))
    return picture


@pytest.mark.parametrize("ink, background", [(255, 0), (0, 255)])
def test_text_has_neither_holes_nor_stray_pixels(show, ink, background):
    picture = text(ink, background)
    coverage = [abs(level - background) for level in picture.getdata()]
    lit = [level == ink for level in show((picture, 0, 0)).getdata()]
    assert sum(share >= 160 and not on for share, on in zip(coverage, lit)) == 0
    assert sum(share <= 32 and on for share, on in zip(coverage, lit)) == 0


@pytest.mark.parametrize("background", ["black", "white"])
@pytest.mark.parametrize("color", ["red", "blue", "yellow", "green"])
def test_thin_coloured_lines_are_solid(show, color, background):
    def drawing(mode, ink, paper):
        picture = Image.new(mode, SIZE, paper)
        draw = ImageDraw.Draw(picture)
        draw.rectangle((0, 0, 127, 63), outline=ink)
        draw.line((10, 30, 60, 30), ink)
        draw.line((30, 8, 30, 55), ink, 2)
        draw.line((70, 8, 120, 55), ink)
        draw.ellipse((40, 38, 58, 56), outline=ink)
        return picture

    wanted = drawing("L", "white" if background == "black" else "black", background)
    glass = show((drawing("RGB", color, background), 0, 0))
    assert ImageChops.difference(glass, wanted).getbbox() is None


def photo(seed, size=SIZE):
    grain = Image.frombytes("L", (8, 4), random.Random(seed).randbytes(32))
    return grain.resize(size, Image.BICUBIC)


@pytest.mark.parametrize("picture", [photo(1), Image.linear_gradient("L").resize(SIZE)],
                         ids=["photo", "gradient"])
def test_a_photo_keeps_its_tones(show, picture):
    def error(dither):
        glass = show((picture, 0, 0), dither=dither)
        blurred = [one.filter(ImageFilter.BoxBlur(4)) for one in (picture, glass)]
        return ImageStat.Stat(ImageChops.difference(*blurred)).mean[0]

    assert error("photos") < 1.1 * error("yes") < error("no") / 3


@pytest.mark.parametrize("rotate", [0, 90])
def test_updates_in_pieces_equal_one_update(show, rotate):
    chance = random.Random(rotate)
    whole = Image.new("RGB", (128, 128))
    pieces = []
    for _ in range(40):
        size = chance.randint(1, 14), chance.randint(1, 14)
        color = chance.choice(["black", "white", "blue", "gray", "yellow"])
        pieces.append((Image.new("RGB", size, color), chance.randint(0, 50), chance.randint(0, 50)))
        whole.paste(pieces[-1][0], pieces[-1][1:])
    assert show(*pieces, rotate=rotate).tobytes() == show((whole, 0, 0), rotate=rotate).tobytes()
