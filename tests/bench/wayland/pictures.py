"""Checks that the daemon shows what the benchmarks' apps drew."""
import pathlib
import re

from PIL import Image, ImageChops, ImageDraw, ImageStat

from wayland_apps import GREEN, WHITE, box_of

SCREEN = (320, 240)


def check_ball(picture, log):
    """weston-simple-damage draws a ball in a white frame. Its log says where, as damage."""
    rest = Image.new("RGB", SCREEN)
    ImageDraw.Draw(rest).rectangle((10, 20, 309, 219), outline=WHITE, width=10)
    ball = ImageChops.difference(picture, rest).getbbox()
    assert ball and ball == box_of(picture, GREEN), "the frame is wrong, or there is no ball"
    area = dict((color, count) for count, color in picture.getcolors())[GREEN]
    assert 290 < area < 340, f"a ball of radius 10 cannot have {area} pixels"
    left, top, right, bottom = ball
    # The app may have been stopped between logging its last commit and sending it.
    places = [re.findall(r"\.damage\((\d+), (\d+), 21, 21\)", commit)[-1]
              for commit in log.split(".commit(")[-3:-1]]
    assert any(0 <= left - 10 - int(x) and right - 10 - int(x) <= 21 and
               0 <= top - 20 - int(y) and bottom - 20 - int(y) <= 21
               for x, y in places), f"the ball at {ball} is not where the app drew it"


def prepared_frames(pid):
    """weston-presentation-shm draws all its frames into one pool before it shows the first."""
    maps = pathlib.Path(f"/proc/{pid}/maps").read_text()
    start, end = (int(address, 16) for address in
                  re.search(r"^(\w+)-(\w+) rw-s .*weston-shared", maps, re.M).groups())
    size = 250 * 250 * 4
    with open(f"/proc/{pid}/mem", "rb") as memory:
        memory.seek(start)
        return [Image.frombytes("RGB", (250, 250), memory.read(size), "raw", "BGRX")
                for _ in range((end - start) // size)]


def check_wheel(picture, frames):
    """The picture is one of the frames, scaled to fit. Scalers differ a little at the edges."""
    def distance(frame):
        expected = Image.new("RGB", SCREEN)
        expected.paste(frame.resize((240, 240), Image.BILINEAR), (40, 0))
        return max(ImageStat.Stat(ImageChops.difference(picture, expected)).mean)

    nearest = min(map(distance, frames))
    assert nearest < 0.5, f"the picture is {nearest:.1f} levels from the nearest frame"
