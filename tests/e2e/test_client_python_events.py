"""The Python package's event queue with slow readers, and its calls with signals and threads."""
import errno
import os
import select
import signal
import subprocess
import sys
import threading
import types

import pytest

from harness import BUILD, PATIENCE, SOURCE
from test_client_python import daemon, display, displayd  # noqa: F401
from wire_input import InputClient, key, tap, touch

pytestmark = pytest.mark.plain_build


@pytest.fixture
def clock(monkeypatch):
    clock = types.SimpleNamespace(now=0)
    clock.monotonic = lambda: clock.now
    monkeypatch.setattr(displayd._input, "time", clock, raising=False)
    return clock


@pytest.fixture
def app(display, clock):  # noqa: F811
    layer = display.create_layer()
    layer.set_pixels(bytes(48), displayd.Format.GREY, (8, 6))
    layer.set_wants_touches(True)
    layer.set_wants_keys(True)
    display.commit()
    assert [event.focused for event in display.events(0)] == [True]
    return display


@pytest.fixture
def send(daemon, app):  # noqa: F811
    """Injects events, and returns once the app's library has them."""
    user = InputClient(daemon)

    def send(*events):
        user.inject(*events)
        app.sync()
    return send


def brief(event):
    if isinstance(event, displayd.Touch):
        return event.phase.name, event.touch, event.x
    return event.steps if isinstance(event, displayd.Step) else (event.code, event.pressed)


def test_unread_motion_is_merged_but_never_across_a_press(app, send):
    send(touch("down"), touch("down", id=1))
    for index in range(200):
        send(touch("motion", index / 32), touch("motion", index / 64, id=1), dict(steps=2))
        if index == 99:
            send(key(28, True), key(28, False))
        app.dispatch()
    send(touch("up"))
    events = [brief(event) for event in app.events(0)]
    assert len(events) < 80 and sum(event for event in events if type(event) is int) == 400
    assert events[:3] == [("DOWN", 0, 0), ("DOWN", 1, 0), ("MOTION", 0, 0)]
    assert {("MOTION", 0, 99 / 32), ("MOTION", 1, 99 / 64)} <= set(events[:-6])
    assert events[-6:] == [(28, True), (28, False), ("MOTION", 0, 199 / 32),
                           ("MOTION", 1, 199 / 64), 200, ("UP", 0, 199 / 32)]


@pytest.mark.parametrize("seconds, expected", [(0.001, [0, 1, 2, 3, 4, 4]), (0.1, [0, 4, 4])])
def test_only_a_slow_handler_skips_to_the_newest_motion(app, send, clock, seconds, expected):
    send(touch("down"), *(touch("motion", x) for x in (1, 2, 3)))
    seen = []
    for event in app.events(PATIENCE):
        if not seen:
            send(touch("motion", 4), touch("up"))
        seen.append(event.x)
        clock.now += seconds
        if event.phase == displayd.TouchPhase.UP:
            break
    assert seen == expected


def test_events_with_a_timeout_ends_while_a_finger_keeps_moving(app, send):
    send(touch("down"))
    for count, _ in enumerate(app.events(0), start=1):
        assert count == 1
        send(touch("motion", 1))
    assert select.select([app], [], [], 0)[0]
    assert [brief(event) for event in app.events(0)] == [("MOTION", 0, 1)]


def test_a_full_queue_keeps_its_presses_and_takes_their_releases(app, send, monkeypatch):
    monkeypatch.setattr(displayd._input, "MAX_QUEUED", 2)
    send(key(1, True), touch("down", id=5), key(2, True), *tap(3, 3), touch("down", 4),
         key(1, False))
    app.dispatch()
    with pytest.raises(displayd.DisplayError) as error:
        list(app.events(0))
    assert error.value.errno == errno.ENOBUFS
    assert [brief(event) for event in app.events(0)] == [(1, True), ("DOWN", 0, 0), (1, False)]
    send(key(2, False), touch("motion", 5), touch("up"), touch("up", id=5))
    assert [brief(event) for event in app.events(0)] == [("UP", 0, 0)]


def test_ctrl_c_while_events_arrive_is_raised_and_loses_none(app, send, monkeypatch):
    read_event = displayd._input._read_event

    def interrupted(*arguments):
        signal.raise_signal(signal.SIGINT)
        return read_event(*arguments)

    monkeypatch.setattr(displayd._input, "_read_event", interrupted)
    send(key(1, True), key(1, False))
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            list(app.events(0))
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert [brief(event) for event in app.events(0)] == [(1, True), (1, False)]


def test_close_ends_the_event_loop(app, send):
    send(key(1, True), key(1, False))
    assert [app.close() for _ in app.events()] == [None]
    with pytest.raises(ValueError, match="closed"):
        list(app.events(0))


def test_close_wakes_a_thread_that_waits_for_events(app, monkeypatch):
    seen, poller, has_left_the_library = [], select.poll(), threading.Event()

    def poll(timeout):
        has_left_the_library.set()
        poller.poll(timeout)

    monkeypatch.setattr(select, "poll",
                        lambda: types.SimpleNamespace(register=poller.register, poll=poll))
    thread = threading.Thread(target=lambda: seen.append(list(app.events())), daemon=True)
    thread.start()
    assert has_left_the_library.wait(PATIENCE)
    while not is_asleep(thread):
        os.sched_yield()
    app.close()
    thread.join(PATIENCE)
    assert seen == [[]]


def is_asleep(thread):
    with open(f"/proc/self/task/{thread.native_id}/stat") as stat:
        return stat.read().rpartition(")")[2].split()[0] == "S"


def test_a_call_waits_for_a_restart_and_a_signal_ends_the_wait(app, daemon, start):  # noqa: F811
    def call_with_alarm(handler):
        before = signal.signal(signal.SIGALRM, handler)
        try:
            signal.setitimer(signal.ITIMER_REAL, 0.01)
            return app.status("daemon")
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, before)

    daemon.kill()
    # The daemon comes back only if Python runs the handler during the wait.
    assert call_with_alarm(lambda *_: start())


CLOSE_WHILE_DECODING = """
import displayd
from PIL import Image
display = displayd.Display()
layer, image = display.create_layer(), Image.new("RGB", (500, 500))
# This is what a signal handler does if it runs while Pillow decodes.
image.tobytes = lambda: {}.close() or bytes(750000)
layer.set_image(image)
"""


@pytest.mark.parametrize("name", ["display", "layer"])
def test_a_close_during_set_image_is_an_exception_and_no_crash(daemon, name):  # noqa: F811
    done = subprocess.run([sys.executable, "-Bc", CLOSE_WHILE_DECODING.format(name)], text=True,
                          cwd=SOURCE / "client/python", capture_output=True, timeout=PATIENCE,
                          env=dict(daemon.env, LD_LIBRARY_PATH=BUILD / "client/lib"))
    assert done.returncode == 1 and f"the {name} is closed" in done.stderr
