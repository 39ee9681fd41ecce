"""displayctl show with every format and fit, against Pillow; and clear, and covered layers."""
import io
import os
import random
import struct
import subprocess

import pytest
from PIL import Image, ImageChops, ImageOps

from features import needs_pixbuf
from footage import card, jpeg, lit_box, near, running_ctl, shows, until_frames
from harness import BUILD, PATIENCE
from test_client_show import chunk, difference, encode_png, noise
from wire import Client

SCREEN = (60, 40)
WHOLE = (0, 0, *SCREEN)


@pytest.fixture
def daemon(start):
    return start("--set", "size=60x40", "--set", "refresh=0")


def encoded(picture, kind, **options):
    file = io.BytesIO()
    picture.save(file, kind, **options)
    return file.getvalue()


def shown(daemon, data, *options):
    assert daemon.ctl("show", "-", *options, input=data).stderr == b""
    return daemon.capture()


def boxes(daemon):
    return [(each["x"], each["y"], each["width"], each["height"])
            for each in daemon.status()["layers"]]


@pytest.mark.parametrize("kind, mode, options", [
    ("JPEG", "RGB", dict(quality=95)), ("JPEG", "RGB", dict(quality=95, progressive=True)),
    ("JPEG", "CMYK", dict(quality=95)),
    *(pytest.param(*case, marks=needs_pixbuf) for case in [
        ("GIF", "RGB", {}), ("BMP", "RGB", {}), ("WEBP", "RGB", dict(quality=95)),
        ("WEBP", "RGBA", dict(lossless=True))])])
def test_new_formats_shrink_to_fit_and_do_not_grow(daemon, kind, mode, options):
    assert shows(shown(daemon, encoded(card(1203, 401).convert(mode), kind, **options)),
                 (0, 10, 60, 20))
    assert boxes(daemon) == [(0, 10, 60, 20)]
    small = encoded(card(48, 32).convert(mode), kind, **options)
    assert shows(shown(daemon, small, "--at", "5,3"), (5, 3, 48, 32))
    assert boxes(daemon) == [(5, 3, 48, 32)]


def test_grey_jpeg_and_the_black_ink_of_cmyk(daemon):
    for mode, color, expected in [("L", 90, (90, 90, 90)),
                                  ("CMYK", (0, 255, 0, 128), (127, 0, 127))]:
        assert near(shown(daemon, jpeg(Image.new(mode, (8, 8), color))).getpixel((4, 4)), expected)


@pytest.mark.parametrize("kind", ["JPEG", pytest.param("WEBP", marks=needs_pixbuf)])
def test_photos_stand_upright(daemon, kind):
    for orientation in range(1, 9):
        exif = Image.Exif()
        exif.endian = "<>"[orientation % 2]
        exif[0x0112] = orientation
        data = encoded(card(240, 240), kind, quality=95, exif=exif.tobytes())
        upright = ImageOps.exif_transpose(Image.open(io.BytesIO(data))).convert("RGB")
        expected = ImageOps.fit(upright.rotate(-90), SCREEN, Image.BOX)
        assert difference(shown(daemon, data, "--fit", "fill", "--rotate", 90), expected) < 30


@pytest.mark.parametrize("options, box", [
    ("--fit fit", (0, 10, 60, 20)), ("--fit stretch", WHOLE), ("--fit fill", WHOLE),
    ("--fit none", WHOLE), ("--fit fit --at 30,0", (30, 15, 30, 10)),
    ("--box 30x30 --at 2,3", (2, 13, 30, 10)), ("--fit fit --rotate 90", (23, 0, 13, 40))])
def test_each_fit_keeps_only_what_is_on_the_screen(daemon, folder, options, box):
    picture = noise(folder, size=(180, 60))
    daemon.ctl("show", folder / "noise.png", *options.split())
    assert boxes(daemon) == [box]
    if "--rotate" not in options:
        crop = {"--fit fill": (45, 0, 135, 60), "--fit none": WHOLE}.get(options, (0, 0, 180, 60))
        # Doubled first, so that Pillow's box filter covers whole pixels.
        part = picture.crop(crop)
        expected = part.resize((2 * part.width, 2 * part.height), Image.NEAREST)
        x, y, width, height = box
        assert difference(daemon.capture().crop((x, y, x + width, y + height)),
                          expected.resize((width, height), Image.BOX)) <= 1


def test_a_small_picture_grows_with_fit(daemon):
    assert shows(shown(daemon, encoded(card(12, 8), "PNG"), "--fit", "fit"), WHOLE)


def test_an_interlaced_png_scales_like_a_plain_one(daemon):
    rng = random.Random(1)
    rows = [[tuple(rng.randbytes(4)) for _ in range(131)] for _ in range(47)]
    for fit in ("fill", "none"):
        plain, interlaced = (shown(daemon, encode_png(rows, 6, 8, each), "--fit", fit)
                             for each in (False, True))
        assert difference(plain, interlaced) <= 1 and lit_box(plain) == WHOLE


def test_transparent_and_keyed_colours_do_not_bleed(daemon):
    for hidden, options in [((0, 255, 0, 0), []), ((0, 255, 0, 255), ["--key", "00ff00"])]:
        stripes = Image.new("RGBA", (120, 80))
        stripes.putdata([(255, 0, 0, 255), hidden] * (60 * 80))
        screen = shown(daemon, encoded(stripes, "PNG"), "--fit", "fit", *options)
        assert near(screen.getpixel((30, 20)), (128, 0, 0), 1)


def test_a_large_png_stays_unscaled_with_a_hint(daemon, folder):
    picture = noise(folder, size=(70, 30))
    assert "--fit fit" in daemon.ctl("show", folder / "noise.png").stderr
    daemon.ctl("pan", "10,0")
    assert difference(daemon.capture().crop((0, 0, 60, 30)), picture.crop((10, 0, 70, 30))) == 0


def test_a_tall_png_reaches_the_daemon_intact(daemon, folder):
    picture = noise(folder, size=(13, 700))
    daemon.ctl("show", folder / "noise.png")
    assert difference(daemon.capture("--size", "13x700"), picture) == 0


@pytest.mark.plain_build
@pytest.mark.native
@pytest.mark.parametrize("kind, mode", [("JPEG", "L"), ("PNG", "1")])
def test_48_megapixels_need_little_memory(daemon, folder, kind, mode):
    Image.new(mode, (8000, 6000), 255).save(folder / "large", kind)
    subprocess.run(["prlimit", f"--as={64 << 20}", BUILD / "displayctl", "show", folder / "large",
                    "--fit", "fit"], env=daemon.env, check=True, timeout=PATIENCE)
    assert boxes(daemon) == [(3, 0, 53, 40)] and daemon.capture().getpixel((30, 20)) == (255,) * 3


@pytest.mark.parametrize("kind", ["JPEG", *(pytest.param(each, marks=needs_pixbuf)
                                            for each in ("GIF", "BMP", "WEBP"))])
def test_a_damaged_file_is_refused_and_the_picture_stays(daemon, folder, kind):
    good = encoded(noise(folder, size=SCREEN), kind)
    before = shown(daemon, good)
    for size in (20, len(good) // 2):
        message = daemon.ctl("show", "-", input=good[:size], expect=1).stderr.decode()
        assert kind in message.upper() and "damaged" in message and message.count("\n") == 1
    assert ImageChops.difference(daemon.capture(), before).getbbox() is None


@pytest.mark.parametrize("progressive", [False, True])
def test_a_jpeg_may_lack_its_end_marker_but_no_pixels(daemon, folder, progressive):
    good = encoded(noise(folder, size=SCREEN), "JPEG", progressive=progressive)
    expected = shown(daemon, good).tobytes()
    for data in (good[:-1], good[:-2], good[:-2] + bytes(100)):
        daemon.ctl("clear")
        assert shown(daemon, data).tobytes() == expected
    last_scan = good.rindex(b"\xff\xda")
    for size in (len(good) - 4, last_scan, last_scan + 8, good.rindex(b"\xff\xc4")):
        assert b"ends too soon" in daemon.ctl("show", "-", input=good[:size], expect=1).stderr


def huge_jpeg(side):
    data = jpeg(card(8, 8), progressive=True, subsampling=0)
    at = data.index(b"\xff\xc2") + 5
    return data[:at] + struct.pack(">HH", side, side) + data[at + 4:]


@pytest.mark.parametrize("data, cause", [
    (huge_jpeg(60000), "60000x60000"), (huge_jpeg(15000), "MiB of memory"),
    (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", struct.pack(">IIBBBBB", 99999, 9, 8, 2, 0, 0, 0))
     + chunk(b"IDAT", b""), "99999x9"),
    pytest.param(b"GIF89a\xff\xff\xff\xff\0\0\0"
                 b",\0\0\0\0\1\0\1\0\x80" + bytes(6) + b"\2\2D\1\0;",
                 "65535x65535", marks=needs_pixbuf)], ids=["size", "memory", "png", "gif"])
def test_a_picture_beyond_the_limits_is_refused_by_its_header(daemon, data, cause):
    assert cause in daemon.ctl("show", "-", "--fit", "fit", input=data, expect=1).stderr.decode()


@pytest.mark.plain_build
@pytest.mark.native
def test_other_commands_do_not_load_the_large_libraries():
    libraries = subprocess.check_output(["ldd", BUILD / "displayctl"], text=True)
    assert "libc.so" in libraries
    assert not any(name in libraries for name in ("glib", "pixbuf", "fcft", "fontconfig"))


def test_show_and_play_say_what_covers_them(daemon, folder):
    def note(name, *options):
        return daemon.ctl("show", folder / "a.jpg", "--name", name, *options).stderr

    card(30, 40).save(folder / "a.jpg")
    assert "displayctl hide pattern" in daemon.ctl("pattern").stderr
    assert "covered by the layer 'pattern'" in note("a")
    assert "covered by the layer 'pattern'" in daemon.ctl("play", folder / "a.jpg").stderr
    daemon.ctl("clear")
    assert note("left", "--z", 1) == note("a", "--at", "1,0") == ""
    for see_through in (["--opacity", 254], ["--key", "000000"]):
        assert note("right", "--z", 2, "--at", "30,0", *see_through) == ""
        assert note("a", "--at", "1,0") == ""
    assert note("right", "--z", 2, "--at", "30,0") == ""
    assert "covered by the layer 'right', which has z 2" in note("a", "--at", "1,0")
    assert "outside the 60x40 screen" in note("a", "--at", "60,0")
    daemon.ctl("clear")
    with running_ctl(daemon, "play", folder / "a.jpg", "--loop", "--exclusive") as player:
        until_frames(Client(daemon), 1, player)
        assert f"covered by the layer 'play-{player.pid}'" in note("a", "--z", 9)


def test_clear_removes_only_kept_layers_of_this_output(start, folder):
    (folder / "conf").write_text("[output a]\nbackend=memory\n[output b]\nbackend=memory\n")
    daemon = start("--config", folder / "conf")
    card(3, 2).save(folder / "photo.jpg")
    client = Client(daemon)
    client.box(0, 0, 1, 1, (255, 0, 0))
    for index in range(70):
        client.box(0, 0, 1, 1, (255, 0, 0), client.layer(keep=True, name=f"kept {index}"))
    daemon.ctl("show", folder / "photo.jpg", "--output", "b")
    for _ in range(2):
        daemon.ctl("clear")
        assert [(each["output"], each["kept"]) for each in daemon.status()["layers"]] == \
            [("a", False), ("b", True)]
    daemon.ctl("hide", "photo", "--output", "b")


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can act as other users")
def test_other_users_layers_are_neither_cleared_nor_named(start, folder):
    folder.chmod(0o755)
    (folder / "conf").write_text("[displayd]\nsocket-group = 61001\n")
    daemon = start("--config", folder / "conf")
    user = Client(daemon, uid=62000, groups=[61001])
    user.box(0, 0, 4, 4, (255, 0, 0), user.layer(keep=True, name="mine"))
    daemon.ctl("pattern")
    assert [(each["covered"], each["covered_by"]) for each in user.records("LAYER")] == [(True, 0)]
    daemon.ctl("clear")
    assert [(each["name"], each["covered"]) for each in daemon.status()["layers"]] == \
        [("mine", False)]
