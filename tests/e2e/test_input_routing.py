"""Who gets which input, seen by a stock protobuf client."""
import os
import time

import pytest

from wire import Refused, Ring, rect
from wire_input import WHOLE, InputClient, key, tap, touch

ENTER, UP = 28, 103
needs_root = pytest.mark.skipif(os.geteuid() != 0, reason="it connects as other users")


@pytest.fixture
def app(daemon):
    return InputClient(daemon)


@pytest.fixture
def user(daemon):
    """The one who injects."""
    return InputClient(daemon)


def test_a_touch_arrives_in_buffer_pixels_with_fractions_and_a_time(app, user):
    layer = app.button(100, 50, 40, 20, crop=rect(10, 5, 20, 10), size=dict(width=20, height=40),
                       transform="TRANSFORM_90")
    user.call(configure_output=dict(pan=dict(x=30, y=-10)))
    before = time.monotonic_ns()
    user.inject(touch("down", 75.5, 61), touch("motion", 0, 500), touch("up"))
    down = app.take_input()
    assert [(event.touch.layer, event.touch.id) for event in down] == [(layer, 0)] * 3
    assert (down[0].touch.x, down[0].touch.y) == (10.5, 12.25)
    assert (down[0].touch.canvas_x, down[0].touch.canvas_y) == (105.5, 51)
    assert before <= down[0].touch.time <= time.monotonic_ns()
    assert (down[1].touch.x, down[1].touch.y) == pytest.approx((140, 50), abs=0.01)
    assert (down[2].touch.x, down[2].touch.y) == (down[1].touch.x, down[1].touch.y)


def test_only_a_region_takes_touches_and_an_opaque_layer_stops_them(daemon, app, user):
    other = InputClient(daemon)
    app.button()
    other.box(0, 0, 50, 50, (1, 1, 1))
    other.box(50, 0, 50, 50, (1, 1, 1), opacity=200)
    other.button(100, 0, 50, 50, input_region=dict(rects=[rect(10, 10, 5, 5)]))
    other.button(150, 0, 50, 50, visible=False)
    for x in 10, 60, 109, 110, 115, 160:
        user.inject(*tap(x, 10))
    assert app.heard()[::2] == [("down", 60, 10), ("down", 160, 10)]
    assert other.heard() == [("down", 10, 10), ("up", 10, 10)]
    assert user.heard() == []


def test_each_finger_stays_with_its_layer_and_ids_count_per_client(daemon, app, user):
    other = InputClient(daemon)
    left = app.button(0, 0, 100, 100)
    other.button(100, 0, 100, 100)
    user.inject(touch("down", 10, 10, id=7), touch("down", 110, 10, id=8),
                touch("down", 20, 20, id=9), touch("motion", 150, 10, id=7))
    other.button(z=5)
    app.commit(dict(layer=left, position=dict(x=40, y=0), input_region={}))
    user.inject(touch("motion", 150, 20, id=7), touch("up", id=7), touch("cancel", id=9))
    assert [(event.touch.id, event.touch.phase, event.touch.x) for event in app.take_input()] == [
        (0, 0, 10), (1, 0, 20), (0, 1, 150), (0, 1, 110), (0, 2, 110), (1, 3, 20)]
    assert [event.touch.id for event in other.take_input()] == [0]


INTERRUPTIONS = {
    "hidden": lambda app, user, layer: app.commit(dict(layer=layer, visible=False)),
    "faded": lambda app, user, layer: app.commit(dict(layer=layer, opacity=0)),
    "emptied": lambda app, user, layer: app.commit(dict(layer=layer, buffer=0)),
    "destroyed": lambda app, user, layer: app.commit(dict(layer=layer, destroy=True)),
    "turned": lambda app, user, layer: app.commit(dict(layer=layer, transform="TRANSFORM_180")),
    "rotated": lambda app, user, layer: user.call(configure_output=dict(rotation=90)),
    "asleep": lambda app, user, layer: user.call(set_power=dict(power="POWER_SLEEP")),
    "exclusive": lambda app, user, layer: user.commit(
        dict(layer=user.layer(), stream=Ring(user, 8, 8, exclusive=True).id)),
}


@pytest.mark.parametrize("name", INTERRUPTIONS)
def test_an_interrupted_touch_is_cancelled_at_once_and_goes_to_nobody_else(app, user, name):
    app.button(z=-1)
    layer = app.button()
    user.inject(touch("down", 5, 6))
    INTERRUPTIONS[name](app, user, layer)
    assert app.heard() == [("down", 5, 6), ("cancel", 5, 6)]
    user.inject(touch("motion", 7, 7), touch("up"))
    assert app.heard() == []


def test_a_client_that_dies_leaves_nothing_stuck(daemon, app, user):
    below = app.button(wants_keys=True)
    dying = InputClient(daemon)
    dying.button(layer=dying.layer(name="kept", keep=True), opacity=99, wants_keys=True)
    user.inject(touch("down", 1, 1), key(ENTER, True))
    dying.close()
    user.until_alone(1)
    user.inject(touch("up"), key(ENTER, False), touch("down", 2, 2), key(ENTER, True))
    user.close()
    assert app.heard(7) == [("focus", below), ("blur", below), ("focus", below), ("down", 2, 2),
                            ("press", ENTER), ("cancel", 2, 2), ("abort", ENTER)]


def test_keys_and_steps_go_to_the_topmost_visible_layer_that_asked(daemon, app, user):
    menu = InputClient(daemon)
    main = app.button(wants_keys=True)
    popup = menu.button(z=2, visible=False, wants_keys=True)
    menu.button(z=3)
    user.inject(key(ENTER, True), key(ENTER, True), dict(steps=-2))
    menu.commit(dict(layer=popup, visible=True))
    user.inject(key(ENTER, False), key(UP, True), key(UP, False))
    assert [record["focused"] for record in user.records("LAYER")] == [False, True, False]
    menu.commit(dict(layer=popup, wants_keys=False))
    assert app.heard() == [("focus", main), ("press", ENTER), ("step", -2), ("abort", ENTER),
                           ("blur", main), ("focus", main)]
    assert menu.heard() == [("focus", popup), ("press", UP), ("release", UP), ("blur", popup)]


def test_a_layer_that_is_wholly_off_the_screen_does_not_have_the_focus(app, user):
    main = app.button(wants_keys=True)
    menu = app.button(240, 0, 50, 50, z=1, wants_keys=True)
    assert app.heard() == [("focus", main)]
    app.commit(dict(layer=menu, position=dict(x=239, y=0)))
    user.inject(key(ENTER, True))
    assert app.heard() == [("blur", main), ("focus", menu), ("press", ENTER)]
    app.commit(dict(layer=menu, position=dict(x=240, y=0)))
    assert app.heard() == [("abort", ENTER), ("blur", menu), ("focus", main)]
    for change, old, new in [(dict(pan=dict(x=1, y=0)), main, menu),
                             (dict(pan=dict(x=0, y=0)), menu, main),
                             (dict(rotation=90), main, menu)]:
        user.call(configure_output=change)
        assert app.heard() == [("blur", old), ("focus", new)]


def test_a_key_that_two_sources_hold_is_released_by_the_last(daemon, app, user):
    second = InputClient(daemon)
    app.button(wants_keys=True)
    user.inject(key(UP, True))
    second.inject(key(UP, True))
    user.inject(key(UP, False))
    assert app.heard()[1:] == [("press", UP)]
    second.inject(key(UP, False))
    assert app.heard() == [("release", UP)]


def test_input_stays_on_its_output_and_ends_with_it(start, folder):
    (folder / "conf").write_text("[output a]\n[output b]\n")
    daemon = start("--config", folder / "conf")
    first, second = InputClient(daemon), InputClient(daemon)
    first.button(wants_keys=True)
    layer = second.button(layer=second.layer(output=2), wants_keys=True)
    first.inject(touch("down", 1, 2), key(UP, True), output=2)
    (folder / "conf").write_text("[output a]\n")
    daemon.process.send_signal(1)
    assert second.heard(6) == [("focus", layer), ("down", 1, 2), ("press", UP), ("cancel", 1, 2),
                               ("abort", UP), ("blur", layer)]
    assert first.heard()[1:] == []


def test_a_client_that_does_not_read_loses_only_stale_motion(daemon, app, user):
    app.button(wants_keys=True)
    app.heard()
    for _ in range(40):
        user.inject(touch("down", 0, 0), *[touch("motion", 1, y) for y in range(1, 251)],
                    touch("up"))
    for _ in range(20):
        user.inject(*[key(UP, True), key(UP, False)] * 64, *[dict(steps=1)] * 128)
    rival = user.button(z=1)
    for number in range(300):
        user.send(commit=dict(changes=[dict(layer=rival, wants_keys=number % 2 == 0)]))
        user.call(ping={})
    heard = app.heard()
    assert [event for event in heard if event[0] in ("down", "up")] == [
        ("down", 0, 0), ("up", 1, 250)] * 40
    assert all(heard[at - 1] == ("motion", 1, 250) for at, event in enumerate(heard)
               if event[0] == "up")
    assert sum(event[0] == "motion" for event in heard) < 2000
    assert [event[0] for event in heard if event[1:] == (UP,)] == ["press", "release"] * 1280
    assert [event for event in heard if event[0] == "step"] == [("step", 128)] * 20
    assert [event for event in heard if event[0] in ("focus", "blur")] == []


def test_a_client_that_never_reads_is_dropped_at_the_limit(app, user):
    app.button(wants_keys=True)
    for _ in range(270):
        user.inject(*[key(UP, True), key(UP, False)] * 128)
    user.until_alone()
    with pytest.raises(Refused, match="input events went unread"):
        app.reply(0)


@needs_root
def test_an_ordinary_user_hears_only_its_own_input_and_cannot_make_any(daemon, folder, user):
    folder.chmod(0o755)
    os.chmod(daemon.socket, 0o666)
    guest = InputClient(daemon, uid=1234)
    layer = guest.button(wants_keys=True, z=999_999)
    for request in (dict(inject_input=dict(events=tap(1, 1))), dict(grab_raw_touch=dict(grab=True)),
                    dict(configure_input={})):
        with pytest.raises(Refused, match="administrator") as refusal:
            guest.call(**request)
        assert refusal.value.code == "DENIED"
    user.button(0, 0, 50, 50, z=1_000_000, wants_keys=True)
    user.inject(*tap(1, 1), key(ENTER, True), key(ENTER, False), dict(steps=1))
    assert guest.heard() == [("focus", layer), ("blur", layer)]


@pytest.mark.parametrize("event, words", [
    (touch("down", 240, 0), "outside the screen"), (touch("down", 0, -0.5), "outside the screen"),
    (touch("motion", float("nan"), 0), "finite"), (touch("down", 0, float("inf")), "finite"),
    (key(0, True), "key code"), (key(768, True), "key code"), ({}, "touch, a key or steps"),
    (dict(steps=-2 ** 31), "steps")])
def test_a_wrong_event_is_refused_with_its_whole_request(app, user, event, words):
    app.button()
    with pytest.raises(Refused, match=words):
        user.inject(*tap(1, 1), event)
    assert app.heard() == []


@pytest.mark.parametrize("region, words", [
    (dict(rects=[rect(0, 0, 1, 1)] * 257), "256"), (dict(rects=[rect(0, 0, 1 << 31, 1)]), "region"),
    (dict(WHOLE, rects=[rect(0, 0, 1, 1)]), "not both")])
def test_a_refused_commit_leaves_the_region_as_it_was(app, user, region, words):
    first, second = app.button(input_region=dict(rects=[rect(0, 0, 9, 9)])), app.layer()
    with pytest.raises(Refused, match=words):
        app.commit(dict(layer=first, input_region=dict(rects=[rect(20, 20, 9, 9)])),
                   dict(layer=second, input_region=region))
    user.inject(*tap(21, 21), *tap(1, 1))
    assert app.heard() == [("down", 1, 1), ("up", 1, 1)]
