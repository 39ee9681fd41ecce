"""displayctl show, hide and capture, against Pillow."""
import io
import os
import random
import struct
import zlib

import pytest
from PIL import Image, ImageChops

SIZE = (13, 11)
BACKGROUND = (40, 90, 200)
CHANNELS = {0: 1, 2: 3, 3: 1, 4: 2, 6: 4}
DEPTHS = {0: (1, 2, 4, 8, 16), 2: (8, 16), 3: (1, 2, 4, 8), 4: (8, 16), 6: (8, 16)}
ADAM7 = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2),
         (0, 1, 1, 2)]


@pytest.fixture
def daemon(start):
    return start("--set", "size=32x24", "--set", "refresh=0", "--set", "background=285ac8")


def chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def pack_row(pixels, depth):
    bits = "".join(f"{sample:0{depth}b}" for pixel in pixels for sample in pixel)
    bits += "0" * (-len(bits) % 8)
    return b"\0" + int(bits, 2).to_bytes(len(bits) // 8, "big")


def encode_png(rows, color_type, depth, interlaced=False, extra=b""):
    """Pillow writes neither interlaced nor 16-bit colour files."""
    passes = ADAM7 if interlaced else [(0, 0, 1, 1)]
    data = b"".join(pack_row(row[x::dx], depth)
                    for x, y, dx, dy in passes for row in rows[y::dy] if row[x::dx])
    header = struct.pack(">IIBBBBB", len(rows[0]), len(rows), depth, color_type, 0, 0, interlaced)
    return (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + extra
            + chunk(b"IDAT", zlib.compress(data)) + chunk(b"IEND", b""))


def make_png(color_type, depth, interlaced, transparent):
    """A file, and the RGBA picture that the PNG specification says it holds."""
    rng = random.Random(color_type * 100 + depth)
    rows = [[tuple(rng.getrandbits(depth) for _ in range(CHANNELS[color_type]))
             for _ in range(SIZE[0])] for _ in range(SIZE[1])]
    palette = [tuple(rng.randbytes(4 if transparent else 3)) for _ in range(256)]
    extra = chunk(b"gAMA", struct.pack(">I", 100000))
    if color_type == 3:
        extra += chunk(b"PLTE", bytes(v for entry in palette[:1 << depth] for v in entry[:3]))
    if transparent:
        extra += chunk(b"tRNS", bytes(entry[3] for entry in palette[:1 << depth]) if color_type == 3
                       else struct.pack(f">{CHANNELS[color_type]}H", *rows[0][0]))

    def rgba(pixel):
        if color_type == 3:
            return (palette[pixel[0]] + (255,))[:4]
        wide = [v >> 8 if depth == 16 else v * 255 // ((1 << depth) - 1) for v in pixel]
        alpha = wide.pop() if color_type & 4 else 0 if transparent and pixel == rows[0][0] else 255
        return (*(wide if color_type & 2 else wide * 3), alpha)

    picture = Image.new("RGBA", SIZE)
    picture.putdata([rgba(pixel) for row in rows for pixel in row])
    return encode_png(rows, color_type, depth, interlaced, extra), picture


def on_background(picture, at=(0, 0)):
    screen = Image.new("RGB", (32, 24), BACKGROUND)
    screen.paste(picture, at, picture.convert("RGBA"))
    return screen


def difference(a, b):
    assert a.size == b.size
    return max(high for _, high in ImageChops.difference(a, b).getextrema())


def noise(folder, name="noise.png", size=SIZE):
    picture = Image.frombytes("RGB", size, random.Random(name).randbytes(3 * size[0] * size[1]))
    picture.save(folder / name)
    return picture


@pytest.mark.parametrize("color_type", DEPTHS)
def test_every_kind_of_png(daemon, color_type):
    for depth in DEPTHS[color_type]:
        for interlaced, transparent in ((False, not color_type & 4), (True, False)):
            data, picture = make_png(color_type, depth, interlaced, transparent)
            daemon.ctl("show", "-", input=data)
            assert difference(daemon.capture(), on_background(picture)) <= 1, (depth, interlaced)
            if depth == 8:
                assert Image.open(io.BytesIO(data)).convert("RGBA").tobytes() == picture.tobytes()


def test_mirror_comes_before_the_turn_and_at_is_as_it_appears(daemon, folder):
    picture = noise(folder)
    for degrees in (0, 90, 180, 270):
        for mirror in ([], ["--mirror"]):
            daemon.ctl("show", folder / "noise.png", "--at", "-3,5", "--rotate", degrees, *mirror)
            turned = (picture.transpose(Image.FLIP_LEFT_RIGHT) if mirror else picture)
            expected = on_background(turned.rotate(-degrees, expand=True), (-3, 5))
            assert difference(daemon.capture(), expected) == 0


def test_z_key_and_opacity(daemon, folder):
    top = Image.new("RGB", (2, 1), "red")
    top.putpixel((1, 0), (1, 2, 3))
    top.save(folder / "top.png")
    Image.new("RGB", (2, 1), "lime").save(folder / "under.png")
    daemon.ctl("show", folder / "top.png", "--key", "010203", "--opacity", 51)
    daemon.ctl("show", folder / "under.png", "--z", -1)
    assert list(daemon.capture().crop((0, 0, 2, 1)).getdata()) == [(51, 204, 0), (0, 255, 0)]


def test_a_name_replaces_and_hides(daemon, folder):
    noise(folder, "a.png")
    second = noise(folder, "b.png", (3, 3))
    daemon.ctl("show", folder / "a.png")
    daemon.ctl("show", folder / "b.png", "--name", "a.png")
    assert difference(daemon.capture(), on_background(second)) == 0
    daemon.ctl("hide", "a.png")
    assert "no kept layer 'a.png'" in daemon.ctl("hide", "a.png", expect=1).stderr
    daemon.ctl("show", folder / "b.png")
    daemon.ctl("hide", "b", "--user", os.getuid())
    daemon.ctl("show", folder / "b.png")
    daemon.ctl("hide", folder / "b.png")
    assert daemon.status()["layers"] == []


def test_any_file_name_makes_a_layer_that_can_be_hidden(daemon, folder):
    for name in (os.fsdecode(b"caf\xe9\n.png"), "\u00e9" * 100 + ".png"):
        Image.new("RGB", (1, 1)).save(folder / name)
        daemon.ctl("show", folder / name)
        assert len(daemon.status()["layers"]) == 1
        daemon.ctl("hide", name)


def test_a_bad_file_names_its_fault_and_leaves_the_picture(daemon, folder):
    picture = noise(folder)
    good = (folder / "noise.png").read_bytes()
    daemon.ctl("show", folder / "noise.png")
    for data, cause in [(b"", "empty"), (b"GIF89a" * 9, "not a PNG"), (b"\xff\xd8\xff" * 9, "JPEG"),
                        (good[:100], "ends too soon"), (good[:20] + b"!" + good[21:], "CRC"),
                        (encode_png([[(0,)] * 8193], 0, 1), "8192 at most")]:
        (folder / "noise.png").write_bytes(data)
        assert cause in daemon.ctl("show", folder / "noise.png", expect=1).stderr
    assert "No such file" in daemon.ctl("show", folder / "absent.png", expect=1).stderr
    assert "Is a directory" in daemon.ctl("show", folder, expect=1).stderr
    assert difference(daemon.capture(), on_background(picture)) == 0


def test_capture_writes_png_ppm_parts_and_single_layers(daemon, folder):
    picture = noise(folder)
    daemon.ctl("show", folder / "noise.png")
    daemon.ctl("capture", folder / "out.PNG")
    assert difference(Image.open(folder / "out.PNG"), on_background(picture)) == 0
    piped = daemon.ctl("capture", "-", "--at", "2,3", "--size", "5x7", text=False).stdout
    assert difference(Image.open(io.BytesIO(piped)), picture.crop((2, 3, 7, 10))) == 0
    daemon.ctl("show", folder / "noise.png", "--name", "cover", "--at", "1,1")
    alone = daemon.capture("--layer", "noise.png", "--background", "ffffff")
    assert difference(alone.crop((0, 0, *SIZE)), picture) == 0
    assert alone.getpixel(SIZE) == (255, 255, 255)


def test_a_capture_that_fails_says_why(daemon, folder):
    (folder / "full.png").symlink_to("/dev/full")
    assert "No space left" in daemon.ctl("capture", folder / "full.png", expect=1).stderr
    assert "no layer 'x'" in daemon.ctl("capture", "-", "--layer", "x", expect=1).stderr
    (folder / "old.ppm").write_text("precious")
    daemon.ctl("capture", folder / "old.ppm", "--layer", "x", expect=1)
    assert (folder / "old.ppm").read_text() == "precious"
