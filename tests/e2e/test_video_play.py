"""displayctl play, fed by ffmpeg and Pillow, and judged against the card that they encoded."""
import contextlib
import signal
import subprocess

import pytest
from PIL import Image

from footage import (CARD, card, jpeg, lit_box, patches, running_ctl, shows, stream_layer,
                     until, until_frames)
from harness import PATIENCE
from wire import Client

# Odd, so that chroma rounds up and rows need padding.
SIZE = (99, 65)
FITTED = (0, 81, 240, 158)
GREY_CARD = [[(grey,) * 3 for grey in row]
             for row in ([0.299 * r + 0.587 * g + 0.114 * b for r, g, b in row] for row in CARD)]
Y4M_FORMATS = ["yuv420p", "yuvj420p", "yuv422p", "yuvj422p", "yuv444p", "yuvj444p", "yuv411p",
               "yuva444p", "gray"]
# ffmpeg 5 writes a short chroma row for these when the width is odd.
DEEP_Y4M_FORMATS = ["yuv420p10le", "yuv422p12le", "yuv444p16le", "gray16le"]
RAW_FORMATS = {"rgb565le": "rgb565", "bgr0": "xrgb8888", "rgb24": "rgb24", "bgr24": "rgb888",
               "rgba": "rgba", "yuyv422": "yuyv", "uyvy422": "UYVY", "nv12": "nv12",
               "nv21": "nv21", "yuv420p": "i420", "gray": "grey"}


def encode(folder, outputs, size=SIZE):
    """One run of ffmpeg makes all the files: {name: its options}."""
    card(*size).save(folder / "card.png")
    arguments = [word for name, options in outputs.items()
                 for word in ["-strict", "-1", *options.split(), folder / name]]
    subprocess.run(["ffmpeg", "-v", "error", "-i", folder / "card.png", *arguments], check=True)


def y4m(*lumas, tags="F1000:1"):
    frames = [b"FRAME\n" + bytes([luma]) * 16 * 16 for luma in lumas]
    return f"YUV4MPEG2 W16 H16 Cmono {tags}\n".encode() + b"".join(frames)


@contextlib.contextmanager
def playing(daemon, client, data, *options):
    """Keeps the pipe open, so that the last frame stays."""
    with running_ctl(daemon, "play", "-", *options, stdin=subprocess.PIPE, bufsize=0) as player:
        player.stdin.write(data)
        until_frames(client, 1, player)
        yield player
        player.stdin.close()
        assert player.wait(PATIENCE) == 0


def still(daemon, client, data, *options):
    with playing(daemon, client, data, "--fps", 0, *options):
        return client.capture()


@pytest.fixture
def daemon(start):
    return start("--set", "refresh=0")


@pytest.fixture
def client(daemon):
    return Client(daemon)


def test_every_kind_of_y4m_that_ffmpeg_writes(daemon, client, folder):
    for names, size in (Y4M_FORMATS, SIZE), (DEEP_Y4M_FORMATS, (100, 66)):
        encode(folder, {f"{name}.y4m": f"-pix_fmt {name}" for name in names}, size)
        for name in names:
            picture = still(daemon, client, (folder / f"{name}.y4m").read_bytes())
            assert lit_box(picture) == FITTED, name
            assert shows(picture, FITTED, GREY_CARD if "gray" in name else CARD), \
                (name, patches(picture, FITTED))
    assert client.capture().getbbox() is None


def test_raw_formats_and_what_yuv_means(daemon, client, folder):
    encode(folder, {"709": "-vf scale=out_color_matrix=bt709 -pix_fmt nv12 -f rawvideo",
                    "full": "-pix_fmt yuvj420p -f rawvideo",
                    **{name: f"-pix_fmt {name} -f rawvideo" for name in RAW_FORMATS}})

    def is_right(file, name, *options):
        picture = still(daemon, client, (folder / file).read_bytes(), "--raw", name, "--size",
                        "%dx%d" % SIZE, *options)
        return shows(picture, FITTED, GREY_CARD if name == "grey" else CARD,
                     8 if name == "rgb565" else 4)

    assert [name for file, name in RAW_FORMATS.items() if not is_right(file, name)] == []
    assert is_right("709", "nv12", "--matrix", "bt709") and not is_right("709", "nv12")
    assert is_right("full", "i420", "--range", "full") and not is_right("full", "i420")


def test_strong_blue_keeps_its_level_in_limited_bt709_with_full_chroma(daemon, client):
    # By the standard's formulas, Y 29, Cb 216 and Cr 120 are R 1, G 1 and B 201.
    planes = b"".join(bytes([value]) * 16 * 16 for value in (29, 216, 120))
    picture = still(daemon, client, b"YUV4MPEG2 W16 H16 F30:1 C444\nFRAME\n" + planes,
                    "--matrix", "bt709")
    assert picture.getpixel((120, 160)) == pytest.approx((1, 1, 201), abs=2)


def test_unscaled_rgb_is_exact(daemon, client):
    noise = Image.merge("RGB", [Image.effect_noise(SIZE, 80) for _ in range(3)])
    expected = Image.new("RGB", (240, 320))
    expected.paste(noise, (70, 127))
    assert still(daemon, client, noise.tobytes(), "--raw", "bgr888", "--size", "99x65", "--fit",
                 "none").tobytes() == expected.tobytes()


@pytest.mark.parametrize("options, box, rows", [
    ("--fit stretch", (0, 0, 240, 320), CARD),
    ("--fit none", (60, 130, 120, 60), CARD),
    ("--fit fill", (0, 0, 240, 320), [[CARD[0][1]], [CARD[1][1]]]),
    ("--box 100x100 --at 10,20", (10, 45, 100, 50), CARD),
    ("--mirror", (0, 100, 240, 120), [row[::-1] for row in CARD]),
    ("--rotate 90", (40, 0, 160, 320), [list(column[::-1]) for column in zip(*CARD)]),
    ("--opacity 128", (0, 100, 240, 120), [[[v / 2 for v in each] for each in row]
                                           for row in CARD])])
def test_placement(daemon, client, options, box, rows):
    picture = still(daemon, client, jpeg(card(120, 60)), *options.split())
    assert lit_box(picture) == box and shows(picture, box, rows)


def test_pixels_that_are_not_square_and_a_screen_that_turns(daemon, client):
    assert lit_box(still(daemon, client, y4m(200, tags="A2:1"), "--rotate", 90)) == \
        (40, 0, 160, 320)
    assert lit_box(still(daemon, client, y4m(200, tags="A2:1"), "--fit", "fill")) == \
        (0, 0, 240, 320)
    with playing(daemon, client, y4m(200, tags="F1000:1 A2:1")) as player:
        assert lit_box(client.capture()) == (0, 100, 240, 120)
        daemon.ctl("rotate", 90)
        until(lambda: stream_layer(client)["width"] == 320, player)
        assert stream_layer(client)["height"] == 160


@pytest.mark.threads
def test_every_frame_is_shown_in_order(start):
    daemon = start("--set", "size=16x16", "--set", "refresh=120")
    client, lumas = Client(daemon), list(range(10, 250, 10))
    buffers = [client.buffer(16, 16, writable=True) for _ in range(32)]
    client.call(start_recording=dict(id=client.new_id(), buffers=buffers))
    daemon.ctl("play", "-", "--every-frame", input=y4m(*lumas))
    seen = [client.image(each.buffer, (16, 16)).getpixel((8, 8))[0]
            for each in client.take_all("recorded")]
    assert [luma for luma in seen if luma] == lumas and seen[-1] == 0


@pytest.mark.threads
def test_stale_frames_are_dropped_and_counted(start):
    daemon = start("--set", "refresh=10")
    client = Client(daemon)
    with playing(daemon, client, y4m(*range(1, 201)), "--fps", 0, "--fit", "none") as player:
        until(lambda: client.capture().getpixel((120, 160)) == (200, 200, 200), player)
        layer = stream_layer(client)
        assert layer["dropped"] > 0 and layer["stream_frames"] + layer["dropped"] == 200


def test_loop_runs_until_interrupted(daemon, client, folder):
    (folder / "clip.y4m").write_bytes(y4m(50, 100))
    with running_ctl(daemon, "play", folder / "clip.y4m", "--loop") as player:
        until_frames(client, 7, player)
        player.send_signal(signal.SIGINT)
        assert player.wait(PATIENCE) == 0
    assert client.capture().getbbox() is None


def without_huffman_tables(data):
    while (start := data.find(b"\xff\xc4")) >= 0:
        data = data[:start] + data[start + 2 + int.from_bytes(data[start + 2:start + 4], "big"):]
    return data


@pytest.mark.threads
def test_mjpeg_as_cameras_send_it(daemon, client):
    picture, box = card(120, 60), (0, 100, 240, 120)
    thumbnail = b"Exif\0\0" + jpeg(Image.new("RGB", (8, 8)))
    for data in (without_huffman_tables(jpeg(picture, subsampling=1)),
                 jpeg(picture, exif=thumbnail), jpeg(picture, progressive=True),
                 b"--frame\r\nContent-Type: image/jpeg\r\n\r\n" + jpeg(picture) + b"\r\n"):
        assert shows(still(daemon, client, data), box)
    with playing(daemon, client, jpeg(picture)) as player:
        assert client.output()["state"] == "jpeg-video-update"
        player.stdin.write(jpeg(card(60, 120)))
        until(lambda: shows(client.capture(), (40, 0, 160, 320)), player)


@pytest.mark.threads
def test_a_corrupt_jpeg_skips_one_frame(daemon, client):
    first, last = jpeg(card(120, 60)), jpeg(card(120, 60, CARD[::-1]))
    hollow = last[:last.index(b"\xff\xda") + 40] + b"\xff\xd9"
    with playing(daemon, client, first, "--every-frame") as player:
        player.stdin.write(hollow)
        until(lambda: stream_layer(client)["corrupt"] == 1, player)
        assert shows(client.capture(), (0, 100, 240, 120))
        player.stdin.write(first[:-300] + first[:100] + last)
        until_frames(client, 2, player)
        assert shows(client.capture(), (0, 100, 240, 120), CARD[::-1])
    done = daemon.ctl("play", "-", "--every-frame", input=first + hollow + first[:-300] + last)
    assert b"skipped 2 corrupt frames" in done.stderr
    assert b"every JPEG" in daemon.ctl("play", "-", input=hollow, expect=1).stderr


@pytest.mark.parametrize("data, options, code, cause", [
    (b"", "", 1, "is empty"),
    (b"\0\0\0\x20ftypisom", "", 1, "MP4"),
    (b"plain words", "", 1, "--raw FORMAT"),
    (y4m(), "", 1, "no whole frame"),
    (y4m(1, 2)[:-1], "", 1, "middle of frame 2"),
    (y4m(1) + b"junk\n", "", 1, "frame 2 does not begin with a FRAME line"),
    (b"YUV4MPEG2 W99999 H2\n", "", 1, "W99999"),
    (b"YUV4MPEG2 W2 H2 C440\n", "", 1, "C440"),
    (bytes(9), "--raw rgb565 --size 2x2", 1, "rgb565 of 2x2"),
    (b"", "--raw rgb565", 2, "--size"),
    (b"", "--raw h264 --size 2x2", 2, "nv12"),
    (b"", "--size 2x2", 2, "--raw"),
    (b"", "--fit zoom", 2, "stretch"),
    (b"", "--loop", 2, "pipe")], ids=lambda value: value if isinstance(value, str) else "")
def test_bad_input_names_its_cause(daemon, data, options, code, cause):
    assert cause in daemon.ctl("play", "-", *options.split(), input=data,
                               expect=code).stderr.decode()


def test_wrong_files_and_devices(daemon, folder):
    for command, path, cause in [("play", folder / "absent", "No such file"),
                                 ("play", folder, "Is a directory"),
                                 ("camera", "/dev/null", "not a V4L2 camera"),
                                 ("camera", folder / "absent", "No such file"),
                                 ("mirror", "/dev/null", "not a framebuffer")]:
        assert cause in daemon.ctl(command, path, expect=1).stderr


def test_a_silent_pipe_does_not_hide_that_the_daemon_left(daemon, client):
    with running_ctl(daemon, "play", "-", stdin=subprocess.PIPE, stderr=subprocess.PIPE,
                     bufsize=0) as player:
        player.stdin.write(y4m(100))
        until_frames(client, 1, player)
        daemon.stop()
        assert player.wait(PATIENCE) == 1 and player.stderr.read()


@pytest.mark.parametrize("options", [[], ["--every-frame"]])
def test_with_reconnect_play_outlives_the_daemon(daemon, client, start, options):
    with running_ctl(daemon, "play", "-", "--reconnect", *options, stdin=subprocess.PIPE,
                     bufsize=0) as player:
        player.stdin.write(jpeg(card(120, 60)))
        until_frames(client, 1, player)
        daemon.kill()
        again = Client(start())
        until(lambda: shows(again.capture(), (0, 100, 240, 120)), player)
        player.stdin.write(jpeg(card(120, 60, CARD[::-1])))
        until(lambda: shows(again.capture(), (0, 100, 240, 120), CARD[::-1]), player)
        player.stdin.close()
        assert player.wait(PATIENCE) == 0


def test_a_video_may_end_while_the_daemon_is_away(daemon, client):
    with running_ctl(daemon, "play", "-", "--reconnect", stdin=subprocess.PIPE,
                     bufsize=0) as player:
        player.stdin.write(y4m(100))
        until_frames(client, 1, player)
        daemon.kill()
        player.stdin.close()
        assert player.wait(PATIENCE) == 0
