"""displayd-wayland: pixels, damage, subsurfaces and pacing."""
import os
import random
import signal
import struct

import pytest
from PIL import Image

from wayland_apps import (ARGB, BLACK, BLUE, GREEN, I420, RED, RGB565, SCREEN, WHITE, Toplevel,
                          box_of, needs_wayland, running, solid)
from wayland_wire import memfd

pytestmark = needs_wayland


@pytest.fixture
def wayland(daemon):
    with running(daemon) as frontend:
        yield frontend


def noise(size, seed=1):
    return Image.frombytes("RGB", size, random.Random(seed).randbytes(3 * size[0] * size[1]))


def own_status(daemon):
    return next(each for each in daemon.status()["clients"] if each["name"] == "displayd-wayland")


def test_rgb565_and_i420(daemon, wayland):
    app = wayland.app()
    window = Toplevel(app)
    i420_red = bytes([81] * 16 * 8 + [90] * 8 * 4 + [240] * 8 * 4)
    for data, stride, code, color in [(struct.pack("H", 0x07e0) * 128, 32, RGB565, GREEN),
                                      (i420_red, 16, I420, RED)]:
        window.surface.attach(app.raw_buffer(data, (16, 8), stride, code), 0, 0)
        app.present(window.surface)
        picture = daemon.capture()
        assert picture.getbbox() == (112, 156, 128, 164)
        assert picture.getpixel((120, 160)) == pytest.approx(color, abs=2)


def test_a_buffer_deep_in_a_huge_pool_costs_only_its_own_size(daemon, wayland):
    app, picture, offset = wayland.app(), noise(SCREEN), (128 << 20) + 12
    window = Toplevel(app)
    fd = memfd(b"")
    os.pwrite(fd, picture.convert("RGBA").tobytes("raw", "BGRA"), offset)
    os.ftruncate(fd, 512 << 20)
    pool = app.shm.create_pool(fd, 512 << 20)
    os.close(fd)
    window.surface.attach(pool.create_buffer(offset, *SCREEN, 960, 1), 0, 0)
    app.present(window.surface)
    assert daemon.capture().tobytes() == picture.tobytes()
    assert own_status(daemon)["mapped_bytes"] < 1 << 20


def test_only_damage_is_copied_and_composed(daemon, wayland):
    app, generator = wayland.app(), random.Random(2)
    window, expected = app.window(BLUE), solid(BLUE, SCREEN)
    before = daemon.output()["composed_pixels"]
    for step in range(24):
        x, y, picture = generator.randrange(220), generator.randrange(300), noise(SCREEN, step)
        buffer = app.draw(window.surface, picture, (x, y, 20, 20))
        expected.paste(picture.crop((x, y, x + 20, y + 20)), (x, y))
        window.surface.commit()
        app.roundtrip()
        assert app.take(buffer, "release"), "the buffer was not released at once"
        if step % 5 == 0:
            app.present(window.surface)
    app.present(window.surface)
    assert daemon.output()["composed_pixels"] - before <= 24 * 20 * 20
    assert daemon.capture().tobytes() == expected.tobytes()


def test_transforms_match_the_specification(daemon, wayland):
    """The app flips its picture about the vertical axis first, then turns it counter-clockwise."""
    app = wayland.app()
    window = Toplevel(app)
    for transform in range(8):
        def encode(image):
            flipped = image.transpose(Image.FLIP_LEFT_RIGHT) if transform & 4 else image
            return flipped.rotate(90 * (transform & 3), expand=True)
        upright = noise(SCREEN, transform)
        window.surface.set_buffer_transform(transform)
        window.show(encode(upright))
        upright.paste(WHITE, (10, 20, 40, 30))
        window.show(encode(solid(WHITE, SCREEN)), damage=(10, 20, 30, 10))
        assert daemon.capture().tobytes() == upright.tobytes(), transform


def test_viewport_and_buffer_scale(daemon, wayland):
    app, picture = wayland.app(), solid(RED, (80, 80))
    picture.paste(GREEN, (20, 40, 60, 80))
    window = Toplevel(app)
    window.surface.set_buffer_scale(2)
    window.show(picture)
    assert daemon.capture().getbbox() == (100, 140, 140, 180)
    viewport = app.viewporter.get_viewport(window.surface)
    viewport.set_source(10, 20, 20, 20)
    viewport.set_destination(200, 100)
    app.present(window.surface)
    assert box_of(daemon.capture(), GREEN) == (20, 110, 220, 210)
    assert box_of(daemon.capture(), RED) is None


def test_an_opaque_region_spares_blending_and_shadows_are_cut_off(daemon, wayland):
    app, picture = wayland.app(), solid((0, 0, 0, 60), (280, 360))
    picture.paste((*GREEN, 255), (20, 20, 260, 340))
    window = Toplevel(app)
    window.xdg.set_window_geometry(20, 20, *SCREEN)
    window.show(picture, code=ARGB)
    assert [layer["format"] for layer in wayland.layers()] == ["argb8888"]
    window.surface.set_opaque_region(app.region((20, 20, 240, 100), (20, 100, 240, 240)))
    app.present(window.surface)
    assert [layer["format"] for layer in wayland.layers()] == ["xrgb8888"]
    assert daemon.capture().getcolors() == [(240 * 320, GREEN)]


def test_subsurfaces_wait_for_their_parent_and_can_be_restacked(daemon, wayland):
    app = wayland.app()
    window = app.window(BLUE)
    (red, red_role), (green, green_role) = (app.subsurface(window.surface, x, 0) for x in (0, 10))
    for surface, color in (red, RED), (green, GREEN):
        app.draw(surface, solid(color, (20, 20)))
        surface.commit()
    app.settle()
    assert daemon.capture().getcolors() == [(240 * 320, BLUE)]
    app.present(window.surface)
    assert box_of(daemon.capture(), RED) == (0, 0, 10, 20)
    red_role.place_above(green)
    app.present(window.surface)
    assert box_of(daemon.capture(), GREEN) == (20, 0, 30, 20)
    green_role.set_desync()
    app.draw(green, solid(WHITE, (20, 20)))
    app.present(green)
    assert box_of(daemon.capture(), WHITE) == (20, 0, 30, 20)
    red_role.destroy()
    app.present(green)
    assert box_of(daemon.capture(), WHITE) == (10, 0, 30, 20)


def test_a_covered_window_gets_no_frame_callbacks_and_has_no_layer(daemon, wayland):
    below, above = wayland.app(), wayland.app()
    old, new = below.window(RED), above.window(GREEN)
    callback = old.surface.frame()
    below.draw(old.surface, solid(BLUE, SCREEN))
    old.surface.commit()
    below.roundtrip()
    for _ in range(3):
        above.finish_frame(new.surface)
    below.roundtrip()
    assert not below.take(callback, "done")
    assert len(wayland.layers()) == 1
    above.close()
    below.wait(callback, "done")
    assert daemon.capture().getpixel((0, 0)) == BLUE


def test_frame_callbacks_stop_while_the_panel_sleeps(daemon, wayland):
    app = wayland.app()
    window = app.window(RED)
    app.finish_frame(window.surface)
    daemon.ctl("sleep")
    callback, feedback = window.surface.frame(), app.presentation.feedback(window.surface)
    app.draw(window.surface, solid(GREEN, SCREEN))
    window.surface.commit()
    app.wait(feedback, "discarded")
    daemon.status()
    app.settle()
    assert not app.take(callback, "done")
    daemon.ctl("wake")
    app.wait(callback, "done")
    assert daemon.capture("--glass").getpixel((0, 0)) == GREEN


def test_an_app_that_never_waits_costs_the_daemon_one_commit_a_frame(daemon, wayland):
    app = wayland.app()
    window = app.window(RED)
    buffers = [app.buffer(solid(color, SCREEN)) for color in (BLACK, WHITE)]
    # This makes the second copy of the pixels known to the daemon, which takes a round trip.
    window.show(solid(GREEN, SCREEN))
    window.show(solid(BLUE, SCREEN))
    app.finish_frame(window.surface)
    before = own_status(daemon)["commits"]
    # With the daemon stopped, no frame ends, however slow this machine is.
    daemon.process.send_signal(signal.SIGSTOP)
    try:
        for step in range(500):
            window.surface.attach(buffers[step % 2], 0, 0)
            window.surface.damage(0, 0, *SCREEN)
            window.surface.commit()
            app.wait(buffers[step % 2], "release")
    finally:
        daemon.process.send_signal(signal.SIGCONT)
    app.present(window.surface)
    assert own_status(daemon)["commits"] - before <= 3
    assert daemon.capture().getpixel((0, 0)) == WHITE


def test_an_app_that_never_waits_for_its_callbacks_outlasts_a_sleep(daemon, wayland):
    app = wayland.app()
    window = app.window(RED)
    app.finish_frame(window.surface)
    daemon.ctl("sleep")
    before = own_status(daemon)["commits"]
    for step in range(600):
        newest = window.surface.frame()
        window.surface.commit()
        app.roundtrip()
    assert own_status(daemon)["commits"] - before <= 2
    # They would otherwise pile up until the app had too many objects.
    assert len([event for event in app.events if event.name == "done"]) >= 600 - 258
    assert not app.take(newest, "done")
