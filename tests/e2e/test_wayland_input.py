"""displayd-wayland: touches, keys, the clipboard and drag-and-drop, through the daemon."""
import os

import pytest

import wire_input
from wayland_apps import (ARGB, BLUE, BOTTOM, GREEN, LEFT, RED, RIGHT, SCREEN, TOP, Popup, Toplevel,
                          box_of, needs_wayland, running, solid)
from wayland_wire import ProtocolError, memfd

pytestmark = needs_wayland

DOWN, MOTION, UP, CANCEL = "down", "motion", "up", "cancel"
KEY_A, KEY_LEFTSHIFT, BTN_LEFT = 30, 42, 0x110
COPY, MOVE, ASK = 1, 2, 4


@pytest.fixture
def wayland(daemon):
    with running(daemon) as frontend:
        yield frontend


class Hand(wire_input.InputClient):
    """Injects events that last until it ends them."""

    def touch(self, phase, x=0, y=0, finger=0):
        self.inject(wire_input.touch(phase, x, y, finger))

    def tap(self, x, y):
        self.inject(*wire_input.tap(x, y))

    def key(self, code, pressed):
        self.inject(wire_input.key(code, pressed))


@pytest.fixture
def hand(daemon):
    hand = Hand(daemon)
    yield hand
    hand.close()


def read_keymap(app, keyboard):
    _, fd, size = app.wait(keyboard, "keymap")
    with open(fd, "rb") as file:
        return os.pread(file.fileno(), size, 0)


def test_touches_follow_a_scaled_window_and_stay_with_their_surface(wayland, hand):
    app = wayland.app()
    touch, window = app.seat.get_touch(), app.window(RED, (960, 640))
    child, _ = app.subsurface(window.surface, 400, 0)
    app.draw(child, solid(BLUE, (200, 200)))
    child.commit()
    app.present(window.surface)
    hand.touch(DOWN, 10, 100)
    assert app.wait(touch, "down")[2:] == (window.surface, 0, 40, 80)
    hand.touch(DOWN, 110, 90, finger=1)
    assert app.wait(touch, "down")[2:] == (child, 1, 40, 40)
    hand.touch(MOTION, 50, 10, finger=1)
    assert app.wait(touch, "motion")[1:] == (1, -200, -280)
    hand.touch(UP, finger=1)
    assert app.wait(touch, "up")[2] == 1
    hand.touch(CANCEL)
    app.wait(touch, "cancel")


def test_an_app_without_touch_gets_a_pointer(daemon, wayland, hand):
    app = wayland.app()
    pointer, window = app.seat.get_pointer(), app.window(RED)
    hand.tap(30, 40)
    assert app.wait(pointer, "enter")[1:] == (window.surface, 30, 40)
    assert [app.wait(pointer, "button")[2:] for _ in range(2)] == [(BTN_LEFT, 1), (BTN_LEFT, 0)]
    hand.touch(DOWN, 50, 60)
    hand.touch(CANCEL)
    app.wait(pointer, "leave")
    assert app.take(pointer, "motion")[-1][1:] == (-1, -1), "a cancelled touch would click"
    daemon.ctl("input", "step", 2)
    assert app.wait(pointer, "axis_value120") == (0, 240)

    touch = app.seat.get_touch()
    app.roundtrip()
    app.take(pointer, "button")
    hand.tap(1, 1)
    app.wait(touch, "up")
    assert not app.take(pointer, "button")


def test_input_regions_let_touches_through(daemon, hand):
    layer = hand.box(0, 0, *SCREEN, BLUE, input_region=dict(whole=True))
    with running(daemon, "--z", 1) as wayland:
        app = wayland.app()
        touch, window = app.seat.get_touch(), Toplevel(app)
        window.surface.set_input_region(app.region((0, 0, 240, 100)))
        window.show(solid((0, 0, 0, 0), SCREEN), code=ARGB)
        video, _ = app.subsurface(window.surface, 0, 0)
        video.set_input_region(app.region())
        app.draw(video, solid(RED, (50, 50)))
        video.commit()
        app.present(window.surface)
        hand.tap(20, 20)
        assert app.wait(touch, "down")[2] is window.surface
        hand.tap(20, 200)
        assert hand.wait("touch").layer == layer


def test_keys_go_to_the_newest_window_and_a_held_key_outlasts_the_change(daemon, hand):
    with running(daemon, "--layout", "de") as wayland:
        old, new = wayland.app(), wayland.app()
        old_keyboard, keyboard = old.seat.get_keyboard(), new.seat.get_keyboard()
        assert b"German" in read_keymap(new, keyboard)
        assert new.wait(keyboard, "repeat_info") == (25, 500)
        old.window(RED)
        hand.key(KEY_LEFTSHIFT, True)
        old.wait(old_keyboard, "modifiers", lambda serial, depressed, *_: depressed == 1)
        window = new.window(GREEN)
        assert new.wait(keyboard, "enter")[1:] == (window.surface, [KEY_LEFTSHIFT])
        assert new.wait(keyboard, "modifiers")[1] == 1
        hand.key(KEY_A, True)
        assert new.wait(keyboard, "key")[2:] == (KEY_A, 1)
        old.wait(old_keyboard, "leave")
        daemon.kill()
        assert {new.wait(keyboard, "key")[2:] for _ in range(2)} == {(KEY_A, 0), (KEY_LEFTSHIFT, 0)}


def test_a_menu_takes_the_keys_and_closes_when_another_app_is_touched(wayland, hand):
    app, shell = wayland.app(), wayland.app()
    keyboard, touch = app.seat.get_keyboard(), shell.seat.get_touch()
    shell.bar(GREEN, (0, 20), TOP | LEFT | RIGHT, 20, interactivity=2)
    shell.bar(BLUE, (0, 20), BOTTOM | LEFT | RIGHT, 20)
    menu = Popup(app.window(RED), (10, 10), (50, 50), grab=True)
    menu.show(solid(BLUE, (50, 50)))
    app.wait(keyboard, "enter", lambda serial, surface, keys: surface is menu.surface)
    hand.tap(100, 310)
    shell.wait(touch, "up")
    app.settle()
    assert not app.take(menu.role, "popup_done"), "an on-screen keyboard closed the menu"
    hand.tap(100, 10)
    app.wait(menu.role, "popup_done")


def test_a_virtual_keyboard_types_with_its_own_keymap(wayland, hand):
    app, typist = wayland.app(), wayland.app()
    keyboard = app.seat.get_keyboard()
    own = read_keymap(app, keyboard).replace(b"English (US)", b"Of the typist")
    app.window(RED)
    virtual = typist.bind("zwp_virtual_keyboard_manager_v1").create_virtual_keyboard(typist.seat)
    virtual.keymap(1, memfd(own), len(own))
    virtual.key(0, KEY_A, 1)
    typist.roundtrip()
    assert b"Of the typist" in read_keymap(app, keyboard)
    assert app.wait(keyboard, "key")[2:] == (KEY_A, 1)
    typist.close()
    assert app.wait(keyboard, "key")[2:] == (KEY_A, 0)
    hand.key(KEY_A, True)
    assert b"English (US)" in read_keymap(app, keyboard)


def data_device(app):
    manager = app.bind("wl_data_device_manager")
    source = manager.create_data_source()
    source.offer("text/plain")
    return manager.get_data_device(app.seat), source


def transfer(giver, source, offer):
    reading, writing = os.pipe()
    offer.receive("text/plain", writing)
    os.close(writing)
    with open(giver.wait(source, "send")[1], "w") as pipe:
        pipe.write("hello")
    with open(reading) as pipe:
        return pipe.read()


def test_the_clipboard(wayland):
    giver, taker = wayland.app(), wayland.app()
    (device, source), (taker_device, taker_source) = data_device(giver), data_device(taker)
    giver.window(RED)
    device.set_selection(source, 0)
    giver.roundtrip()
    taker.window(GREEN)
    offer, = taker.wait(taker_device, "selection")
    assert taker.take(offer, "offer") == [("text/plain",)]
    assert transfer(giver, source, offer) == "hello"
    taker_device.set_selection(taker_source, 0)
    taker.roundtrip()
    giver.wait(source, "cancelled")


def test_a_source_that_was_dragged_cannot_become_the_selection(wayland, hand):
    """The end of the drop would cancel it, and the clipboard would then keep a freed source."""
    app = wayland.app()
    device, source = data_device(app)
    touch, window = app.seat.get_touch(), app.window(RED)
    hand.touch(DOWN, 50, 50)
    device.start_drag(source, window.surface, None, app.wait(touch, "down")[0])
    app.wait(device, "enter")
    hand.touch(UP)
    app.wait(source, "cancelled")
    device.set_selection(source, 0)
    with pytest.raises(ProtocolError, match="invalid_source"):
        app.roundtrip()


def test_a_drag_ends_the_apps_other_touches(wayland, hand):
    app = wayland.app()
    device, source = data_device(app)
    touch, window = app.seat.get_touch(), app.window(RED)
    hand.touch(DOWN, 50, 50)
    hand.touch(DOWN, 90, 90, finger=1)
    serial, _ = (app.wait(touch, "down")[0] for _ in range(2))
    device.start_drag(source, window.surface, None, serial)
    app.wait(touch, "cancel")
    hand.touch(MOTION, 95, 95, finger=1)
    hand.touch(UP, finger=1)
    hand.touch(UP)
    app.wait(source, "cancelled")
    assert app.take(touch, "motion") == app.take(touch, "up") == []


@pytest.mark.parametrize("answer", [COPY, MOVE])
def test_the_answer_to_a_drop_that_asks_is_an_action_of_the_source(wayland, hand, answer):
    app = wayland.app()
    device, source = data_device(app)
    touch, window = app.seat.get_touch(), app.window(RED)
    hand.touch(DOWN, 50, 50)
    source.set_actions(COPY | ASK)
    device.start_drag(source, window.surface, None, app.wait(touch, "down")[0])
    serial, *_, offer = app.wait(device, "enter")
    offer.accept(serial, "text/plain")
    offer.set_actions(COPY | MOVE | ASK, ASK)
    assert app.wait(offer, "action") == (ASK,)
    hand.touch(UP)
    app.wait(device, "drop")
    offer.set_actions(COPY | MOVE, answer)
    offer.finish()
    if answer == COPY:
        app.wait(source, "dnd_finished")
    else:
        with pytest.raises(ProtocolError, match="invalid_action"):
            app.roundtrip()


def test_drag_and_drop_between_apps(daemon, wayland, hand):
    giver, taker = wayland.app(), wayland.app()
    (device, source), (taker_device, _) = data_device(giver), data_device(taker)
    bar, _ = taker.bar(GREEN, (0, 100), BOTTOM | LEFT | RIGHT, 100)
    touch, window = giver.seat.get_touch(), giver.window(RED)
    hand.touch(DOWN, 50, 50)
    icon = giver.compositor.create_surface()
    source.set_actions(COPY)
    device.start_drag(source, window.surface, icon, giver.wait(touch, "down")[0])
    giver.draw(icon, solid(BLUE, (10, 10)))
    giver.present(icon)
    assert box_of(daemon.capture(), BLUE) == (45, 45, 55, 55)
    hand.touch(MOTION, 60, 250)
    serial, surface, x, y, offer = taker.wait(taker_device, "enter")
    assert (surface, x, y) == (bar, 60, 30)
    offer.accept(serial, "text/plain")
    offer.set_actions(COPY, COPY)
    taker.wait(offer, "action")
    hand.touch(UP)
    taker.wait(taker_device, "drop")
    assert transfer(giver, source, offer) == "hello"
    offer.finish()
    taker.roundtrip()
    giver.wait(source, "dnd_finished")
    giver.present(window.surface)
    assert box_of(daemon.capture(), BLUE) is None
