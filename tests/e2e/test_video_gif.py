"""displayctl play with animated GIFs that Pillow wrote."""
import itertools
import time

import pytest
from PIL import Image

from features import needs_pixbuf
from footage import running_ctl, stream_layer, until, until_frames
from wire import Client

pytestmark = needs_pixbuf
RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)
# Longer than any test runs.
MINUTES = 600000


@pytest.fixture
def daemon(start):
    return start("--set", "size=12x4", "--set", "refresh=0", "--set", "background=808080")


def write_gif(folder, durations, **options):
    """Frame n has one square, at place n, on a transparent background."""
    frames = []
    for index in range(len(durations)):
        frames.append(Image.new("P", (12, 4)))
        frames[-1].putpalette([0, 0, 0, *RED, *GREEN, *BLUE])
        frames[-1].paste(index + 1, (4 * index, 0, 4 * index + 4, 4))
    frames[0].save(folder / "a.gif", save_all=True, append_images=frames[1:], duration=durations,
                   transparency=0, optimize=False, **options)
    return folder / "a.gif"


def squares(client):
    screen = client.capture()
    return [screen.getpixel((x, 2)) for x in (2, 6, 10)]


@pytest.mark.parametrize("disposal, first", [(1, RED), (2, (128, 128, 128))])
def test_each_frame_has_its_own_time_and_disposal(daemon, folder, disposal, first):
    client = Client(daemon)
    path = write_gif(folder, [20, MINUTES, 20], disposal=disposal)
    with running_ctl(daemon, "play", path, "--every-frame") as player:
        until(lambda: squares(client) == [first, GREEN, (128, 128, 128)], player)
        assert stream_layer(client)["stream_frames"] == 2


@pytest.mark.parametrize("durations, options", [([300], {}), ([20, 250, 30], dict(loop=0)),
                                                ([0, 0, 0], dict(loop=2))])
def test_it_plays_once_and_never_too_fast(daemon, folder, durations, options):
    path = write_gif(folder, durations, **options)
    began = time.monotonic()
    assert daemon.ctl("play", path).stderr == ""
    assert time.monotonic() - began >= 0.3


def test_loop_repeats_every_frame_and_fps_overrides_the_times(daemon, folder):
    client, seen = Client(daemon), set()
    path = write_gif(folder, [MINUTES] * 3, disposal=2)
    with running_ctl(daemon, "play", path, "--loop", "--fps", 70) as player:
        until_frames(client, 7, player)
        until(lambda: seen.add(tuple(squares(client))) or len(seen) == 3, player)
    assert set(itertools.chain(*seen)) == {RED, GREEN, BLUE, (128, 128, 128)}
    assert all(each.count((128, 128, 128)) == 2 for each in seen)


def test_a_damaged_gif_is_refused(daemon, folder):
    data = write_gif(folder, [20, 20]).read_bytes()
    assert b"GIF file is damaged" in daemon.ctl("play", "-", input=data[:20], expect=1).stderr
