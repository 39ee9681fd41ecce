"""displayctl text, judged by where the ink is and against Pillow's rendering of the same font."""
import subprocess

import pytest
from PIL import Image, ImageChops, ImageDraw, ImageFont

from features import needs_text
from footage import lit_box

pytestmark = needs_text
MONO = ("--font", "DejaVu Sans Mono", "--font-size", 20)
# In that font.
ADVANCE = 12


@pytest.fixture
def daemon(start):
    return start("--set", "size=128x128", "--set", "refresh=0")


def drawn(daemon, text, *options):
    done = daemon.ctl("text", "-", *options, input=text if type(text) is bytes else text.encode())
    assert done.stderr == b""
    return daemon.capture()


def same(a, b):
    return a.getbbox() and ImageChops.difference(a, b).getbbox() is None


def colors(picture):
    return {color for _, color in picture.getcolors(1 << 16)}


def test_the_default_is_a_kept_layer_of_white_on_transparent(daemon):
    daemon.ctl("background", "000080")
    daemon.ctl("text", "first")
    daemon.ctl("text", "Hello", "--font-size", 40)
    [layer] = daemon.status()["layers"]
    assert (layer["name"], layer["kept"], layer["x"], layer["y"]) == ("text", True, 0, 0)
    screen = daemon.capture()
    assert screen.getpixel((0, 0)) == (0, 0, 128) and (255, 255, 255) in colors(screen)
    assert len(colors(screen)) > 8
    daemon.ctl("text", "")
    assert colors(daemon.capture()) == {(0, 0, 128)}


def test_glyphs_match_pillows(daemon):
    path = subprocess.check_output(["fc-match", "-f", "%{file}", "DejaVu Sans Mono"], text=True)
    expected = Image.new("L", (128, 128))
    ImageDraw.Draw(expected).text((0, 0), "\u00e9\u0416\u03a9g", 255, ImageFont.truetype(path, 50))
    ours = drawn(daemon, "\u00e9\u0416\u03a9g", "--font", "DejaVu Sans Mono", "--font-size", 50)
    ours, expected = (each.crop(each.getbbox()) for each in (ours.convert("L"), expected))
    assert abs(ours.width - expected.width) <= 2 and abs(ours.height - expected.height) <= 2
    assert sum(ImageChops.difference(ours, expected).getdata()) < sum(expected.getdata()) / 2


@pytest.mark.parametrize("text, lines", [
    ("one two three four", "one two\nthree four"), ("abcdefghijklm", "abcdefghij\nklm"),
    ("a well-known fact", "a well-\nknown fact"), ("abcdefghij   k", "abcdefghij\nk"),
    ("a\tb", "a       b"), ("\033[1;31mred\033(B\033[m", "red"),
    ("abcdefghie\u0301x", "abcdefghi\u00e9\nx")])
def test_wrapping_tabs_and_colour_codes(daemon, text, lines):
    assert same(drawn(daemon, text, *MONO), drawn(daemon, lines, *MONO))


def test_alignment_place_and_colours(daemon):
    x, y, width, height = lit_box(drawn(daemon, "HH", *MONO, "--background", "0000ff"))
    assert (x, y, width) == (0, 0, 2 * ADVANCE)
    for options, corner in [("--align right --valign bottom", (128 - width, 128 - height)),
                            ("--align center --valign center", (52, (128 - height) // 2)),
                            ("--at 28,9 --align center", (66, 9))]:
        screen = drawn(daemon, "HH", *MONO, "--background", "0000ff", *options.split())
        assert lit_box(screen) == (*corner, width, height)
    screen = drawn(daemon, "HHH\nH", *MONO, "--box", "60x50", "--at", "4,6", "--align", "right",
                   "--color", "ff0000", "--background", "0000ff")
    assert lit_box(screen) == (4, 6, 60, 50) and (255, 0, 0) in colors(screen)
    red = screen.getchannel("R")
    assert [red.crop((0, top, 128, top + height)).getbbox()[0] // ADVANCE
            for top in (6, 6 + height)] == [2, 4]


def test_input_reads_the_same_however_it_was_saved(daemon):
    text = "Gr\u00fc\u00dfe\n\n21 \u00b0C"
    clean = drawn(daemon, text)
    windows = text.replace("\n", "\r\n") + "\r\n"
    for data in (windows.encode("utf-8-sig"), windows.encode("utf-16"), text.encode("utf-16-be"),
                 text.replace("\n", "\r").encode()):
        assert same(drawn(daemon, data), clean)
    for data, cause in [(b"ok\n21 \xb0C", b"line 2 is not UTF-8"), (b"a\x01\x02", b"binary"),
                        (b"a" * (2 << 20), b"limit")]:
        assert cause in daemon.ctl("text", "-", input=data, expect=1).stderr
    assert same(daemon.capture(), clean)


def test_notes_for_long_text_an_unknown_font_and_a_cover(daemon):
    assert b"cut off" in daemon.ctl("text", "-", input=b"word " * 200000).stderr
    assert "no font 'Nonesuch'" in daemon.ctl("text", "a", "--font", "Nonesuch").stderr
    assert daemon.ctl("text", "a", "--font", "dejavusans:bold").stderr == ""
    daemon.ctl("pattern")
    assert "covered by the layer 'pattern'" in daemon.ctl("text", "a").stderr


@pytest.mark.parametrize("options", ["", "--color 808080", "--color ff0000",
                                     "--color 000080 --background c0c0c0"])
def test_monochrome_text_is_the_same_with_and_without_dither(start, options):
    daemon = start("--backend", "sim", "--panel", "ssd1306")
    pictures = []
    for dither in ("on", "off"):
        daemon.ctl("dither", dither)
        composed = drawn(daemon, "Crisp text 0123", *options.split())
        assert colors(composed) == {(0, 0, 0), (255, 255, 255)}
        pictures.append(daemon.capture("--glass"))
    assert same(*pictures) and same(pictures[0], composed)


def test_monochrome_letters_do_not_touch(start):
    screen = drawn(start("--backend", "sim", "--panel", "ssd1306"), "oxo01")
    inked = "".join("#" if screen.crop((x, 0, x + 1, 64)).getbbox() else " " for x in range(128))
    assert len(inked.split()) == 5


def test_right_to_left_words_start_at_the_right(daemon):
    first, second = "\u05e9\u05dc\u05d5", "\u05d0\u05d1"
    both = drawn(daemon, f"{first} {second}", *MONO)
    assert same(both.crop((0, 0, 2 * ADVANCE, 30)),
                drawn(daemon, second, *MONO).crop((0, 0, 2 * ADVANCE, 30)))
