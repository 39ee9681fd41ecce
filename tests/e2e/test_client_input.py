"""Input as apps get it: displayctl input and calibrate, the Python package, and the examples."""
import contextlib
import ctypes
import json
import re
import select
import signal
import subprocess
import sys

import pytest

from harness import BUILD, PATIENCE, SOURCE
from wire import Client

sys.path.insert(0, str(SOURCE / "client/python"))
import displayd  # noqa: E402
from displayd import TouchPhase  # noqa: E402


@pytest.fixture
def daemon(start):
    return start("--set", "refresh=0")


@contextlib.contextmanager
def running(daemon, *command, **environment):
    with subprocess.Popen(list(map(str, command)), env=dict(daemon.env, **environment), text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextlib.contextmanager
def watching(daemon, *options):
    with running(daemon, BUILD / "displayctl", "input", "watch", *options) as watch:
        assert watch.stdout.readline() == '{"type":"ready"}\n'
        yield watch


def events_until_exit(watch):
    events = [json.loads(line) for line in watch.stdout]
    assert watch.wait(PATIENCE) == 0
    assert all(event.pop("time_ns") > 0 for event in events)
    return events


def test_watch_prints_taps_keys_and_steps_in_its_own_pixels(daemon):
    with watching(daemon, "--at", "10,20", "--size", "30x40", "--count", 5) as watch:
        assert not daemon.capture().getbbox()
        for command in ("tap 9,25", "tap 40,25", "tap 15,59", "key KEY_ENTER", "step -2"):
            daemon.ctl("input", *command.split())
        assert events_until_exit(watch) == [
            dict(type="down", x=5, y=39, touch=0), dict(type="up", x=5, y=39, touch=0),
            dict(type="key", key="KEY_ENTER", pressed=True),
            dict(type="key", key="KEY_ENTER", pressed=False), dict(type="step", steps=-2)]


def test_a_swipe_stays_with_the_layer_on_top(daemon):
    with watching(daemon, "--size", "20x20", "--z", 1, "--count", 12) as top, \
            watching(daemon, "--count", 1) as below:
        daemon.ctl("input", "swipe", "10,10", "110,5", "--duration", 0)
        daemon.ctl("input", "tap", "200,300")
        events = events_until_exit(top)
        assert [event["type"] for event in events] == ["down", *["motion"] * 10, "up"]
        assert [(event["x"], event["y"]) for event in events[:2] + events[-1:]] == [
            (10, 10), (20, 9.5), (110, 5)]
        assert events_until_exit(below) == [dict(type="down", x=200, y=300, touch=0)]


def test_watch_covers_the_screen_after_a_rotation(daemon):
    client = Client(daemon)
    with watching(daemon, "--count", 1) as watch:
        daemon.ctl("rotate", 90)
        while client.records("LAYER")[0]["width"] != 320:
            assert watch.poll() is None
        daemon.ctl("input", "tap", "319,239")
        assert events_until_exit(watch) == [dict(type="down", x=319, y=239, touch=0)]


def test_watch_ends_when_its_output_is_removed(start, folder):
    (folder / "config").write_text("[output a]\n[output b]\n")
    daemon = start("--config", folder / "config")
    with watching(daemon, "--output", "b") as watch:
        (folder / "config").write_text("[output a]\n")
        daemon.process.send_signal(signal.SIGHUP)
        assert watch.wait(PATIENCE) == 1
        assert "output 'b' was removed" in watch.stderr.read()


def test_mistakes_name_their_cause(daemon):
    for command, code, cause in [
            ("input poke", 2, "watch|tap"), ("input tap", 2, "takes X,Y"),
            ("input tap 1", 2, "10,20"), ("input key KEY_ENTRE", 2, "KEY_ENTER"),
            ("input tap 1,1 --z 1", 2, "not take --z"), ("input watch --count 0", 2, "count"),
            ("input tap 240,0", 1, "240x320"), ("calibrate", 1, "[input NAME]")]:
        assert cause in daemon.ctl(*command.split(), expect=code).stderr, command


def start_with_touch(start, folder, rotate=0):
    (folder / "config").write_text(
        f"[output main]\nrefresh = 0\nrotate = {rotate}\n[input touch]\n"
        f"device = {folder}/absent\ncalibration-file = {folder}/touch.calibration\n")
    return start("--config", folder / "config")


def raw_tap(client, x, y, size):
    """A panel whose axes are swapped, with one reversed, and which uses part of its range."""
    raw = dict(x=0.9 - 0.8 * y / size[1], y=0.05 + 0.85 * x / size[0])
    client.call(inject_input=dict(input="touch", events=[
        dict(touch=dict(phase="TOUCH_PHASE_" + phase, **raw)) for phase in ("DOWN", "UP")]))


def calibrate(daemon, size, *options, slip=0):
    """Touches where the screen shows each target. The finger misses the third by `slip`."""
    client = Client(daemon)
    with running(daemon, BUILD / "displayctl", "calibrate", "touch", *options) as process:
        for index in range(5):
            assert f"target {index + 1} of 5" in process.stderr.readline()
            left, top, right, bottom = client.capture(size).getbbox()
            raw_tap(client, (left + right) / 2 + slip * (index == 2), (top + bottom) / 2, size)
        output, messages = process.communicate(timeout=PATIENCE)
        return process.returncode, output, messages


def assert_touches_land(daemon, size):
    with watching(daemon, "--count", 1) as watch:
        raw_tap(Client(daemon), 7, 200, size)
        [event] = events_until_exit(watch)
    assert (event["x"], event["y"]) == pytest.approx((7, 200), abs=0.01)


@pytest.mark.parametrize("rotate, size", [(0, (240, 320)), (90, (320, 240))])
def test_a_calibration_is_used_at_once_and_after_a_restart(start, folder, rotate, size):
    daemon = start_with_touch(start, folder, rotate)
    code, output, _ = calibrate(daemon, size, "--save")
    assert code == 0 and re.fullmatch(r"calibration =( \S+){6}\n", output)
    assert_touches_land(daemon, size)
    daemon.stop()
    daemon = start_with_touch(start, folder, rotate)
    assert output == f"calibration = {daemon.status()['inputs'][0]['calibration']}\n"
    assert_touches_land(daemon, size)


def test_a_bad_fit_changes_nothing_and_only_save_writes(start, folder):
    daemon = start_with_touch(start, folder)
    before = daemon.status()["inputs"][0]["calibration"]
    code, output, messages = calibrate(daemon, (240, 320), "--save", slip=50)
    assert (code, output) == (1, "") and "do not agree" in messages
    assert daemon.status()["inputs"][0]["calibration"] == before
    assert calibrate(daemon, (240, 320), slip=3)[0] == 0
    assert not list(folder.glob("touch.*")) and not daemon.status()["layers"]


def test_save_does_not_replace_another_kind_of_file(start, folder):
    daemon = start_with_touch(start, folder)
    (folder / "touch.calibration").write_text("notes")
    assert "not replaced" in daemon.ctl("calibrate", "touch", "--save", expect=1).stderr
    assert (folder / "touch.calibration").read_text() == "notes"


def test_status_doctor_and_calibrate_report_a_missing_device(start, folder):
    daemon = start_with_touch(start, folder)
    assert "Input touch\n" in daemon.ctl("status", "--output", "main").stdout
    assert re.search(r"Input touch\n  FAULT .*no input device.*\n +fix: ",
                     daemon.ctl("doctor", expect=1).stdout)
    assert "no touch device is open in 'touch'" in daemon.ctl("calibrate", expect=1).stderr
    assert "displayd has 'touch'" in daemon.ctl("calibrate", "pen", expect=1).stderr


@pytest.fixture
def display(daemon):
    ctypes.CDLL(BUILD / "client/lib/libdisplay-client.so.1")
    with displayd.Display(daemon.socket, reconnect=True) as display:
        yield display


def make_layer(display):
    layer = display.create_layer()
    layer.set_pixels(bytes(400), displayd.Format.ARGB8888, (10, 10))
    layer.set_position(100, 0)
    layer.set_size(20, 20)
    layer.set_input_region([(0, 0, 2, 2), (5, 5, 5, 5)])
    layer.set_wants_keys(True)
    display.commit()
    return layer


def describe(events):
    return [" ".join(str(getattr(value, "name", value)) for key, value in vars(event).items()
                     if key not in ("layer", "time_ns", "input")) for event in events]


@pytest.mark.plain_build
def test_python_gets_each_kind_of_event(display):
    layer = make_layer(display)
    display.inject_touch(TouchPhase.DOWN, 106, 6, touch=3)
    display.inject_touch(TouchPhase.DOWN, 111, 13)
    display.inject_touch(TouchPhase.UP)
    display.inject_key("enter", True)
    display.inject_steps(4)
    events = list(display.events(0))
    assert all(event.layer is layer for event in events)
    assert describe(events) == ["True", "DOWN 0 5.5 6.5 111.0 13.0", "UP 0 5.5 6.5 111.0 13.0",
                                "28 KEY_ENTER True False", "4"]


@pytest.mark.plain_build
def test_the_descriptor_is_readable_for_events_that_another_call_has_read(display):
    make_layer(display)
    display.fileno()
    display.inject_steps(1)
    display.capture()
    assert select.select([display], [], [], 0)[0]
    assert len(list(display.events(0))) == 2
    assert not select.select([display], [], [], 0)[0]


@pytest.mark.plain_build
def test_a_restart_cancels_what_is_down_and_input_goes_on(display, daemon, start):
    make_layer(display)
    display.inject_key("KEY_A", True)
    display.inject_touch(TouchPhase.DOWN, 100, 0)
    assert len(list(display.events(0))) == 3
    daemon.kill()
    events = display.events(PATIENCE)
    assert describe(next(events) for _ in range(3)) == [
        "CANCEL 0 0.0 0.0 100.0 0.0", "30 KEY_A False True", "False"]
    daemon = start()
    assert next(events).focused
    daemon.ctl("input", "tap", "106,6")
    daemon.ctl("input", "tap", "112,12")
    assert describe([next(events)]) == ["DOWN 0 6.0 6.0 112.0 12.0"]


@pytest.mark.plain_build
@pytest.mark.parametrize("command", [[BUILD / "client/examples/button"],
                                     [sys.executable, "-B", SOURCE / "client/examples/button.py"]],
                         ids=["c", "python"])
def test_the_button_examples(daemon, command):
    client = Client(daemon)

    def await_color(matches):
        while not matches(client.capture().getpixel((6, 10))):
            assert button.poll() is None, button.stderr.read()

    def touch(phase, x=50):
        client.call(inject_input=dict(events=[dict(touch=dict(phase="TOUCH_PHASE_" + phase, x=x,
                                                              y=30))]))

    with running(daemon, *command, PYTHONPATH=SOURCE / "client/python",
                 LD_LIBRARY_PATH=BUILD / "client/lib") as button:
        for ending in (["UP"], ["CANCEL"], ["MOTION", "UP"], ["UP"]):
            await_color(lambda color: color == (0x20, 0x80, 0xff))
            touch("DOWN")
            await_color(lambda color: color[2] < 0xff)
            for phase in ending:
                touch(phase, 200)
        await_color(lambda color: color[2] == 0xff)
        daemon.ctl("input", "key", "KEY_ENTER")
        touch("DOWN")
        assert [button.stdout.readline() for _ in range(3)] == ["clicked\n"] * 3
        await_color(lambda color: color[2] < 0xff)
        button.terminate()
        assert button.stdout.read() == ""
