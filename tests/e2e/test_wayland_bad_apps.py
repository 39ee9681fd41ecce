"""displayd-wayland: an app that breaks the protocol, floods or hangs harms no other app."""
import os
import random
import struct

import pytest

import probe
from wayland_apps import (BLUE, GREEN, I420, RED, SCREEN, XRGB, Popup, Toplevel, Window,
                          needs_wayland, positioner, running, solid)
from wayland_wire import ProtocolError, interfaces, memfd

pytestmark = needs_wayland


@pytest.fixture
def wayland(daemon):
    with running(daemon) as frontend:
        yield frontend


def pool(app, size=4096):
    fd = memfd(b"")
    os.ftruncate(fd, size)
    try:
        return app.shm.create_pool(fd, size)
    finally:
        os.close(fd)


def surface(app):
    return app.compositor.create_surface()


def commit_buffer(app, target, size=(3, 3)):
    app.draw(target, solid(RED, size))
    target.commit()


def shrink_the_pool(app):
    fd = memfd(bytes(40000))
    buffer = app.shm.create_pool(fd, 40000).create_buffer(0, 100, 100, 400, XRGB)
    window = Toplevel(app)
    os.ftruncate(fd, 10)
    window.surface.attach(buffer, 0, 0)
    window.surface.commit()


def odd_size_for_scale(app):
    target = surface(app)
    target.set_buffer_scale(2)
    commit_buffer(app, target)


def viewport_source(*rect):
    def request(app):
        target = surface(app)
        app.viewporter.get_viewport(target).set_source(*rect)
        commit_buffer(app, target)
    return request


def subsurface_loop(app):
    top = surface(app)
    app.subcompositor.get_subsurface(top, app.subsurface(top, 0, 0)[0])


def parent_loop(app):
    window = Toplevel(app)
    window.role.set_parent(Toplevel(app, parent=window).role)


def buffer_before_configure(app):
    window = Window(app)
    window.xdg.get_toplevel()
    commit_buffer(app, window.surface)


def buffer_before_ack(app, window=None):
    window = window or Window(app)
    window.xdg.get_toplevel()
    window.surface.commit()
    app.wait(window.xdg, "configure")
    commit_buffer(app, window.surface)


def popup_buffer_before_ack(app):
    menu = Window(app)
    menu.xdg.get_popup(app.window(BLUE).xdg, positioner(app, (0, 0), (3, 3)))
    menu.surface.commit()
    app.wait(menu.xdg, "configure")
    commit_buffer(app, menu.surface)


def second_toplevel_without_ack(app):
    window = Toplevel(app)
    window.role.destroy()
    buffer_before_ack(app, window)


def toplevel_becomes_popup(app):
    window = Toplevel(app)
    window.role.destroy()
    window.xdg.destroy()
    app.wm_base.get_xdg_surface(window.surface).get_popup(None, positioner(app, (0, 0), (3, 3)))


def min_above_max(app):
    window = Toplevel(app, min_size=(50, 50))
    window.role.set_max_size(10, 10)
    window.surface.commit()


def close_the_lower_menu(app):
    lower = Popup(app.window(BLUE), (0, 0), (9, 9), grab=True)
    lower.show(solid(RED, (9, 9)))
    Popup(lower, (0, 0), (9, 9), grab=True).show(solid(RED, (9, 9)))
    lower.role.destroy()


def layer_surface(app, target=None, level=2):
    return app.layer_shell.get_layer_surface(target or surface(app), None, level, "test")


def layer_without_size(app):
    target = surface(app)
    layer_surface(app, target)
    target.commit()


def layer_buffer_before_ack(app):
    target = surface(app)
    role = layer_surface(app, target)
    role.set_size(3, 3)
    target.commit()
    app.wait(role, "configure")
    commit_buffer(app, target)


def virtual_keyboard(app):
    return app.bind("zwp_virtual_keyboard_manager_v1").create_virtual_keyboard(app.seat)


def too_many_pixels(app):
    target = surface(app)
    target.attach(pool(app, 64 << 20).create_buffer(0, 4096, 4096, 16384, XRGB), 0, 0)
    target.commit()


def too_many_keymaps(app):
    code, fd, size = app.wait(app.seat.get_keyboard(), "keymap")
    header = struct.pack("IHH", virtual_keyboard(app).id, 0, 16)
    app.queue((header + struct.pack("II", code, size)) * 9, [fd] * 9)


def repeat(count, make, request):
    def run(app):
        target = make(app)
        for index in range(count):
            request(target, index)
    return run


MISTAKES = [
    ("wl_shm.invalid_fd", shrink_the_pool),
    ("wl_shm.invalid_fd", lambda app: app.shm.create_pool(os.pipe()[0], 4096)),
    ("wl_shm.invalid_fd", lambda app: pool(app).resize(100)),
    ("wl_shm.invalid_format", lambda app: pool(app).create_buffer(0, 1, 1, 4, 99)),
    ("wl_shm.invalid_stride", lambda app: pool(app).create_buffer(0, 10, 10, 39, XRGB)),
    ("wl_shm.invalid_stride", lambda app: pool(app).create_buffer(-4, 1, 1, 4, XRGB)),
    ("wl_shm.invalid_stride", lambda app: pool(app).create_buffer(0, 1, 8, 2**30, XRGB)),
    ("wl_shm.invalid_stride", lambda app: pool(app).create_buffer(0, 64, 64, 64, I420)),
    ("wl_surface.invalid_scale", lambda app: surface(app).set_buffer_scale(0)),
    ("wl_surface.invalid_transform", lambda app: surface(app).set_buffer_transform(8)),
    ("wl_surface.invalid_offset", lambda app: surface(app).attach(None, 1, 0)),
    ("wl_surface.invalid_size", odd_size_for_scale),
    ("wp_viewport.bad_value", viewport_source(0, 0, 0, 1)),
    ("wp_viewport.bad_size", viewport_source(0, 0, 1.5, 1)),
    ("wp_viewport.out_of_buffer", viewport_source(2, 0, 2, 1)),
    ("wl_subcompositor.bad_surface", subsurface_loop),
    ("wl_subsurface.bad_surface",
     lambda app: app.subsurface(surface(app), 0, 0)[1].place_above(surface(app))),
    ("xdg_wm_base.role",
     lambda app: app.wm_base.get_xdg_surface(app.subsurface(surface(app), 0, 0)[0])),
    ("xdg_wm_base.role", toplevel_becomes_popup),
    ("xdg_wm_base.defunct_surfaces", lambda app: (Window(app), app.wm_base.destroy())),
    ("xdg_wm_base.not_the_topmost_popup", close_the_lower_menu),
    ("xdg_wm_base.invalid_positioner",
     lambda app: Window(app).xdg.get_popup(None, app.wm_base.create_positioner())),
    ("xdg_wm_base.invalid_popup_parent",
     lambda app: Window(app).xdg.get_popup(Window(app).xdg, positioner(app, (0, 0), (1, 1)))),
    ("xdg_positioner.invalid_input", lambda app: positioner(app, (0, 0), (0, 1))),
    ("xdg_surface.not_constructed", lambda app: Window(app).surface.commit()),
    ("xdg_surface.already_constructed", lambda app: Toplevel(app).xdg.get_toplevel()),
    ("xdg_surface.unconfigured_buffer", buffer_before_configure),
    ("xdg_surface.unconfigured_buffer", buffer_before_ack),
    ("xdg_surface.unconfigured_buffer", popup_buffer_before_ack),
    ("xdg_surface.unconfigured_buffer", second_toplevel_without_ack),
    ("xdg_surface.invalid_serial", lambda app: Toplevel(app).xdg.ack_configure(999)),
    ("xdg_surface.invalid_size", lambda app: Toplevel(app).xdg.set_window_geometry(0, 0, 0, 5)),
    ("xdg_surface.defunct_role_object", lambda app: Toplevel(app).xdg.destroy()),
    ("xdg_toplevel.invalid_parent", parent_loop),
    ("xdg_toplevel.invalid_size", min_above_max),
    ("xdg_toplevel.invalid_resize_edge", lambda app: Toplevel(app).role.resize(app.seat, 0, 3)),
    ("zwlr_layer_shell_v1.invalid_layer", lambda app: layer_surface(app, level=4)),
    ("zwlr_layer_surface_v1.invalid_anchor", lambda app: layer_surface(app).set_anchor(16)),
    ("zwlr_layer_surface_v1.invalid_size", layer_without_size),
    ("zwlr_layer_surface_v1.invalid_surface_state", layer_buffer_before_ack),
    ("zwp_virtual_keyboard_v1.no_keymap", lambda app: virtual_keyboard(app).key(0, 30, 1)),
    ("zwp_virtual_keyboard_v1.no_keymap",
     lambda app: virtual_keyboard(app).keymap(1, memfd(b"nonsense"), 8)),
    ("zwp_virtual_keyboard_v1.no_keymap",
     lambda app: virtual_keyboard(app).keymap(1, os.pipe()[0], 8)),
    ("128 surfaces", lambda app: [surface(app) for _ in range(129)]),
    ("128 shared memory pools", lambda app: [pool(app) for _ in range(129)]),
    ("512 buffers", repeat(513, pool, lambda each, _: each.create_buffer(0, 1, 1, 4, XRGB))),
    ("256 MiB", repeat(5, lambda app: pool(app, 64 << 20),
                       lambda each, _: each.create_buffer(0, 4096, 4096, 16384, XRGB))),
    ("10 megapixels", too_many_pixels),
    ("8192 protocol objects", repeat(8192, surface, lambda each, _: each.frame())),
    ("8192 rectangles",
     repeat(100, lambda app: app.region(*((0, 2 * y, 999, 1) for y in range(99))),
            lambda each, index: each.subtract(2 * index + 1, 0, 1, 999))),
    ("256 MIME types",
     repeat(257, lambda app: app.bind("wl_data_device_manager").create_data_source(),
            lambda each, _: each.offer("text/plain"))),
    ("8 keymaps", too_many_keymaps),
    ("4 virtual keyboards", lambda app: [virtual_keyboard(app) for _ in range(5)]),
]


def check_unharmed(daemon, window):
    window.app.settle()
    window.show(solid(GREEN, SCREEN))
    assert daemon.capture().getcolors() == [(240 * 320, GREEN)]


def test_each_mistake_gets_its_error_and_leaves_nothing_behind(daemon, wayland):
    window = wayland.app().window(BLUE)
    check_unharmed(daemon, window)
    before = probe.count_descriptors(wayland.process.pid)
    for expected, mistake in MISTAKES:
        app = wayland.app()
        with pytest.raises(ProtocolError, match=expected):
            mistake(app)
            app.roundtrip()
            pytest.fail(f"no {expected}")
        app.close()
    check_unharmed(daemon, window)
    # The window may have gained a third copy of its pixels, with two descriptors.
    assert probe.count_descriptors(wayland.process.pid) <= before + 2


def test_one_process_cannot_take_all_connections(wayland):
    first = [wayland.app() for _ in range(16)][0]
    with pytest.raises((ProtocolError, ConnectionResetError)):
        wayland.app()
    first.roundtrip()
    assert "one process may have 16 connections" in wayland.log


def test_an_app_that_hangs_is_not_flooded_out_by_another(daemon, wayland):
    app, typist = wayland.app(), wayland.app()
    keyboard, window = app.seat.get_keyboard(), app.window(BLUE)
    virtual = virtual_keyboard(typist)
    virtual.keymap(*app.wait(keyboard, "keymap"))
    for step in range(20000):
        virtual.key(0, 30, step % 2)
    typist.roundtrip()
    bar = typist.bar(RED, (10, 10), 0, 0)[0]
    assert daemon.capture().getpixel((120, 160)) == RED
    bar.destroy()
    typist.roundtrip()
    check_unharmed(daemon, window)


def test_an_app_that_hangs_outlasts_windows_that_take_the_focus_from_it(daemon, wayland):
    app, other = wayland.app(), wayland.app()
    keyboard, window = app.seat.get_keyboard(), app.window(BLUE)
    app.settle()
    app.events.clear()
    pixel = other.buffer(solid(RED, (1, 1)))
    popup, role = other.bar(RED, (1, 1), 0, 0, interactivity=1)
    for _ in range(500):
        for buffer in None, pixel:
            popup.attach(buffer, 0, 0)
            popup.commit()
            other.roundtrip()
        other.events.clear()
    role.destroy()
    other.settle()
    check_unharmed(daemon, window)
    daemon.ctl("input", "key", "KEY_A")
    app.wait(keyboard, "key")
    names = [event.name for event in app.events
             if event.proxy is keyboard and event.name in ("enter", "leave")]
    assert names == ["leave", "enter"] * (len(names) // 2)


def test_an_app_that_never_reads_is_disconnected(daemon, wayland):
    window, deaf = wayland.app().window(BLUE), wayland.app()
    flood = Toplevel(deaf)
    for _ in range(50000):
        flood.role.set_maximized()
    deaf.flush()
    check_unharmed(daemon, window)
    with pytest.raises(ConnectionResetError):
        deaf.roundtrip()


def test_a_scene_beyond_the_daemons_limits_does_not_freeze_the_others(daemon, wayland):
    """Together these would be 18 megapixels to scale, and the daemon takes 8 in one commit."""
    for _ in range(2):
        app = wayland.app()
        window, pixel = app.window(BLUE, (1, 1)), app.buffer(solid((0, 0, 0, 0), (1, 1)), 0)
        for _ in range(120):
            child, _ = app.subsurface(window.surface, 0, 0)
            app.viewporter.get_viewport(child).set_destination(*SCREEN)
            child.attach(pixel, 0, 0)
            child.commit()
        app.present(window.surface)
    wayland.app().bar(RED, (10, 10), 0, 0)
    assert daemon.capture().getpixel((120, 160)) == RED
    assert "cannot be shown" not in wayland.log


def test_more_rectangles_than_one_message_holds(daemon, wayland):
    apps = [wayland.app(), wayland.app()]
    cover = apps[0].bar(RED, SCREEN, 0, 0)[0]
    for app in apps:
        window, clear = Toplevel(app), app.buffer(solid((0, 0, 0, 0), SCREEN), 0)
        dots = app.region(*((128 + 2 * (n % 16), 128 + 2 * (n // 16), 1, 1) for n in range(256)))
        for _ in range(30):
            child, _ = app.subsurface(window.surface, 0, 0)
            child.set_input_region(dots)
            child.attach(clear, 0, 0)
            child.commit()
        window.surface.attach(clear, 0, 0)
        window.surface.commit()
        app.settle()
    cover.destroy()
    apps[0].present(apps[0].bar(GREEN, (10, 10), 0, 0)[0])
    assert "cannot be shown" not in wayland.log


def random_request(app, generator, live):
    """Sends a well-formed request to a random object, mostly with plausible arguments."""
    target = generator.choice(live)
    name, arguments = generator.choice(interfaces()[target.interface].requests)
    values = []
    for argument in arguments:
        kind = argument["type"]
        if kind == "object":
            choices = [each for each in live if each.interface == argument["interface"]]
            choices += [None] * (argument.get("allow-null") == "true")
            if not choices:
                return
            values.append(generator.choice(choices))
        elif kind == "fd":
            return
        elif kind != "new_id":
            number = generator.choice([0, 0, 1, 1, 2, 3, 40, 300, -1, 2**31 - 1, -2**31])
            values.append("text/plain" if kind == "string" else number)
    made = getattr(target, name)(*values)
    if name in ("destroy", "release"):
        live.remove(target)
    elif made and interfaces()[made.interface].requests:
        live.append(made)


def test_random_requests(daemon, wayland):
    good = wayland.app().window(BLUE)
    for seed in range(int(os.environ.get("WAYLAND_TEST_SEEDS", 60))):
        generator, app = random.Random(seed), wayland.app()
        window = Toplevel(app)
        commit_buffer(app, window.surface, (60, 60))
        menu = Popup(window, (5, 5), (20, 20), grab=True)
        dialog = Toplevel(app, parent=window)
        for each in menu.surface, dialog.surface, app.subsurface(window.surface, 1, 1)[0]:
            commit_buffer(app, each, (6, 6))
        app.viewporter.get_viewport(dialog.surface)
        app.bind("wl_data_device_manager").get_data_device(app.seat)
        live = [each for each in list(app.objects.values())[2:]
                if interfaces()[each.interface].requests and each.interface != "wl_shm_pool"]
        try:
            for _ in range(60):
                random_request(app, generator, live)
                surfaces = [each for each in live if each.interface == "wl_surface"]
                if surfaces:
                    generator.choice(surfaces).commit()
                app.roundtrip()
        except ProtocolError:
            pass
        app.close()
    check_unharmed(daemon, good)
    assert "cannot be shown" not in wayland.log
