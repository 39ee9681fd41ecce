"""Programs from Debian, unchanged. Each test leaves its last picture in build/wayland/."""
import contextlib
import subprocess

import pytest
from PIL import Image

from harness import BUILD
from session import QT_EXAMPLES, Session
from wayland_apps import BLUE, RED, box_of

# It fills the terminal with blue, and writes one typed line to a file.
READ_A_LINE = ["sh", "-c", r"printf '\033[48;2;0;0;255m\033[2J\033[HType: '; read -r line; "
               'echo "$line" >typing; mv typing typed; sleep 600']


@pytest.fixture
def start(tmp_path_factory, request):
    with contextlib.ExitStack() as cleanup:
        sessions = []

        def start_session(**options):
            sessions.append(Session(cleanup, tmp_path_factory.mktemp("s"), **options))
            return sessions[0]
        yield start_session
        (BUILD / "wayland").mkdir(exist_ok=True)
        sessions[0].glass().save(BUILD / "wayland" / f"{request.node.name}.png")


def typed(session):
    session.until((session.folder / "typed").exists)
    return (session.folder / "typed").read_text()


def test_foot_takes_typed_keys_in_its_layout(start):
    session = start(rotate=90, options=["--layout", "de"])
    session.run("foot", *READ_A_LINE)
    session.until(lambda: box_of(session.glass(), BLUE))
    before = session.glass().tobytes()
    session.type("H", "I", "Y", "SEMICOLON", "ENTER")
    assert typed(session) == "hizö\n"
    session.until(lambda: session.glass().tobytes() != before)


def test_foot_repeats_a_held_key(start):
    session = start()
    session.run("foot", "sh", "-c", r"stty raw; printf '\033[48;2;0;0;255m\033[2J'; "
                "head -c 3 >typing; mv typing typed; sleep 600")
    session.until(lambda: box_of(session.glass(), BLUE))
    hold = subprocess.Popen([BUILD / "displayctl", "input", "key", "KEY_A", "--duration", "60000"],
                            env=session.daemon.env, start_new_session=True)
    session.cleanup.callback(session.end, hold)
    assert typed(session) == "aaa"


@pytest.mark.parametrize("options, is_scaled", [
    pytest.param({}, False, id="plain"), pytest.param(dict(rotate=270), False, id="rotated"),
    pytest.param(dict(options=["--at", "50,60", "--size", "180x240"]), True, id="scaled")])
def test_a_tap_presses_a_gtk_button(start, options, is_scaled):
    session = start(**options)
    session.run("gtk3-demo", "--run=spinner")

    def find_dialog():
        """Unlike the main window, it is nearly square."""
        return next((layer for layer in session.frontend.layers()
                     if 0.9 < layer["height"] / layer["width"] < 1.1), None)
    dialog = session.until(find_dialog)
    assert (dialog["width"] == 180) == is_scaled
    # Close is the only button that makes the dialog go, and it is in the bottom right corner.
    session.tap(dialog, 0.78, 0.9)
    session.until(lambda: not find_dialog() and session.layers(1))


CALCULATOR_KEYS = {"7": (0.28, 0.41), "4": (0.28, 0.57), "3": (0.57, 0.73), "+": (0.73, 0.89),
                   "=": (0.87, 0.89), "C": (0.8, 0.25)}


@pytest.mark.parametrize("options, is_scaled", [
    pytest.param(dict(panel="ili9488"), False, id="plain"), pytest.param({}, True, id="scaled"),
    pytest.param(dict(rotate=90), True, id="scaled-and-rotated")])
def test_taps_add_on_the_qt_calculator(start, options, is_scaled):
    session = start(**options)
    session.run(f"{QT_EXAMPLES}/widgets/calculator/calculator")
    window, = session.layers(1)
    assert (window["width"] < 280) == is_scaled
    left, top, width, height = (window[name] for name in ("x", "y", "width", "height"))

    def result():
        box = left + width * 0.7, top + height * 0.06, left + width * 0.93, top + height * 0.14
        return session.daemon.capture().crop(box).tobytes()

    def press(keys):
        for key in keys:
            session.tap(window, *CALCULATOR_KEYS[key])
    zero = result()
    press("7")
    session.until(lambda: result() != zero)
    seven = result()
    press("C")
    session.until(lambda: result() == zero)
    press("3+4=")
    session.until(lambda: result() == seven)


def test_a_tap_opens_a_qt_menu_and_another_closes_it(start):
    session = start(rotate=90)
    session.run(f"{QT_EXAMPLES}/mainwindows/menus/menus")
    window, = session.layers(1)
    session.tap(window, 0.05, 0.04)
    _, menu = session.layers(2)
    assert menu["x"] >= 0 and menu["y"] + menu["height"] <= 240
    session.tap(window, 0.95, 0.8)
    session.layers(1)


def test_mpv_plays_a_video_that_is_larger_than_the_screen(start):
    session = start(rotate=90)
    frames = [Image.new("RGB", (640, 360), color) for color in (RED, BLUE, RED)]
    frames[0].save(session.folder / "video.gif", append_images=frames[1:], save_all=True,
                   duration=300)
    session.run("mpv", "--no-config", "--vo=wlshm", "--ao=null", "--loop", "--quiet", "video.gif")

    def shows(color):
        return box_of(session.glass().point(lambda value: 255 * (value > 127)), color)
    for color in RED, BLUE, RED:
        session.until(lambda: shows(color) == pytest.approx((0, 30, 320, 210), abs=3))


def test_wvkbd_types_into_foot(start):
    session = start()
    session.run("wvkbd-mobintl", "-H", "120", "--fn", "DejaVu Sans 9")
    keyboard, = session.layers(1)
    session.run("foot", *READ_A_LINE)
    terminal, _ = session.layers(2)
    assert (terminal["height"], keyboard["y"]) == (200, 200)
    session.until(lambda: box_of(session.glass(), BLUE))
    for across, down in (0.6, 0.58), (0.78, 0.42), (0.92, 0.92):
        session.tap(keyboard, across, down)
    assert typed(session) == "hi\n"


def test_xterm_runs_under_xwayland(start):
    session = start(rotate=90)
    server = session.run("Xwayland", "-shm", "-nolisten", "tcp", "-displayfd", "1",
                         stdout=subprocess.PIPE, text=True)
    display = ":" + server.stdout.readline().strip()
    session.run("xterm", "-geometry", "52x18+0+0", *["-e", *READ_A_LINE], env=dict(DISPLAY=display))
    session.until(lambda: session.glass().getpixel((160, 120))[2] > 200 > session.glass().getpixel(
        (160, 120))[0])
    session.tap(session.layers(1)[0], 0.5, 0.5)
    session.type("X", "1", "1", "ENTER")
    assert typed(session) == "x11\n"
