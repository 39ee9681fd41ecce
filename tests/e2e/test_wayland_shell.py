"""displayd-wayland: where windows, dialogs, popups and bars go."""
import pytest

from wayland_apps import (ARGB, BLACK, BLUE, BOTTOM, GREEN, LEFT, RED, RIGHT, SCREEN, TOP, WHITE,
                          Popup, Toplevel, Window, box_of, needs_wayland, positioner, running,
                          solid)
from wayland_wire import memfd

pytestmark = needs_wayland

MAXIMIZED, FULLSCREEN, ACTIVATED = 1, 2, 4
SLIDE_X, FLIP_Y, RESIZE_X = 1, 8, 16


@pytest.fixture
def wayland(daemon):
    with running(daemon) as frontend:
        yield frontend


def test_a_toplevel_fills_what_bars_and_keyboards_leave(daemon, wayland):
    app, shell = wayland.app(), wayland.app()
    window = app.window(RED)
    assert (window.size, window.states) == (SCREEN, [MAXIMIZED, ACTIVATED])
    shell.bar(GREEN, (0, 20), TOP | LEFT | RIGHT, 20)
    _, keyboard = shell.bar(BLUE, (0, 100), BOTTOM | LEFT | RIGHT, 100, level=3)
    assert window.configure()[:2] == (240, 200)
    window.show(solid(RED, (240, 200)))
    picture = daemon.capture()
    assert [box_of(picture, color) for color in (GREEN, RED, BLUE)] == [
        (0, 0, 240, 20), (0, 20, 240, 220), (0, 220, 240, 320)]
    keyboard.destroy()
    shell.roundtrip()
    assert window.configure()[:2] == (240, 300)
    window.role.set_fullscreen(None)
    assert window.configure() == (240, 300, [FULLSCREEN, ACTIVATED])


def test_a_window_that_will_not_shrink_is_scaled_and_hides_older_ones(daemon, wayland):
    first = wayland.app().window(BLUE)
    app = wayland.app()
    app.window(RED, (960, 480))
    picture = daemon.capture()
    assert box_of(picture, RED) == picture.getbbox() == (0, 100, 240, 220)
    assert first.configure()[2] == [MAXIMIZED]
    assert Toplevel(app, min_size=(480, 100)).size == (480, 640)


@pytest.mark.parametrize("request_name, limit, size", [("set_min_size", (480, 0), (480, 640)),
                                                       ("set_max_size", (100, 50), (100, 50))])
def test_a_size_limit_waits_for_its_commit(wayland, request_name, limit, size):
    window = wayland.app().window(RED)
    getattr(window.role, request_name)(*limit)
    window.role.set_maximized()
    assert window.configure()[:2] == SCREEN
    window.surface.commit()
    assert window.configure()[:2] == size


def test_an_unmapped_toplevel_forgets_its_limits_state_and_parent(wayland):
    app = wayland.app()
    dialog = app.window(RED, (480, 100), parent=app.window(BLUE), min_size=(480, 100))
    dialog.role.set_fullscreen(None)
    dialog.surface.attach(None, 0, 0)
    dialog.surface.commit()
    dialog.surface.commit()
    assert dialog.configure() == (*SCREEN, [MAXIMIZED, ACTIVATED])


def test_a_window_may_come_back_without_a_new_configure_event(daemon, wayland):
    """xdg-shell asks for one, but Weston and the wlroots of Raspberry Pi OS do not."""
    window = wayland.app().window(BLUE)
    window.surface.attach(None, 0, 0)
    window.surface.commit()
    window.show(solid(RED, SCREEN))
    assert daemon.capture().getcolors() == [(240 * 320, RED)]


@pytest.mark.parametrize("width", [0, 200])
def test_a_bar_that_draws_too_little_is_centred_between_its_anchors(daemon, wayland, width):
    app = wayland.app()
    surface, _ = app.bar(GREEN, (width, 20), TOP | LEFT | RIGHT, 0)
    app.draw(surface, solid(RED, (100, 20)))
    app.present(surface)
    assert box_of(daemon.capture(), RED) == (70, 0, 170, 20)


def test_an_older_window_shows_through_a_translucent_one(daemon, wayland):
    wayland.app().window(BLUE)
    Toplevel(wayland.app()).show(solid((128, 0, 0, 128), SCREEN), code=ARGB)
    assert daemon.capture().getpixel((5, 5)) == (128, 0, 127)


def test_dialogs_are_centred_over_their_parent(daemon, wayland):
    app = wayland.app()
    window = app.window(BLUE)
    dialog = app.window(RED, (100, 60), parent=window)
    assert dialog.size == (0, 0)
    picture = daemon.capture()
    assert (box_of(picture, RED), picture.getpixel((0, 0))) == ((70, 130, 170, 190), BLUE)
    dialog.show(solid(RED, (480, 100)))
    assert box_of(daemon.capture(), RED) == (0, 135, 240, 185)
    assert dialog.configure()[:2] == (240, 100)


def test_popups_stay_on_the_screen(daemon, wayland):
    app = wayland.app()
    window = app.window(BLUE)
    for adjustment, rect in [(SLIDE_X | FLIP_Y, (140, 220, 100, 80)),
                             (RESIZE_X, (200, 300, 40, 80)), (0, (200, 300, 100, 80))]:
        popup = Popup(window, (200, 300), (100, 80), adjustment)
        assert popup.rect == rect
        popup.show(solid(RED, rect[2:]))
        top = min(rect[1], 240)
        assert box_of(daemon.capture(), RED) == (240 - rect[2], top, 240, top + 80)
        popup.destroy()
    popup = Popup(window, (10, 10), (100, 640))
    popup.show(solid(RED, (100, 640)))
    assert box_of(daemon.capture(), RED) == (10, 0, 60, 320)
    popup.role.reposition(positioner(app, (30, 40), (20, 20)), 7)
    assert popup.configure() == (30, 40, 20, 20)
    assert app.take(popup.role, "repositioned") == [(7,)]
    popup.show(solid(RED, (20, 20)))
    assert box_of(daemon.capture(), RED) == (30, 40, 50, 60)


def test_a_popup_has_the_scale_of_its_parent_and_closes_with_it(daemon, wayland):
    app = wayland.app()
    window = app.window(BLUE, (480, 640))
    popup = Popup(window, (440, 100), (80, 40), SLIDE_X)
    assert popup.rect == (400, 100, 80, 40)
    popup.show(solid(RED, (80, 40)))
    assert box_of(daemon.capture(), RED) == (200, 50, 240, 70)
    window.surface.attach(None, 0, 0)
    window.surface.commit()
    app.wait(popup.role, "popup_done")


def test_a_submenu_of_a_closed_menu_is_closed_at_once(wayland):
    app = wayland.app()
    menu = Popup(app.window(BLUE), (0, 0), (9, 9), grab=True)
    menu.show(solid(RED, (9, 9)))
    wayland.app().window(GREEN)
    app.wait(menu.role, "popup_done")
    submenu = Window(app).xdg.get_popup(menu.xdg, positioner(app, (0, 0), (9, 9)))
    submenu.grab(app.seat, 0)
    app.roundtrip()
    assert app.take(submenu, "popup_done") == [()]


def test_both_decoration_protocols_say_not_to_decorate(wayland):
    app = wayland.app()
    window = Window(app)
    decoration = app.bind("zxdg_decoration_manager_v1").get_toplevel_decoration(
        window.xdg.get_toplevel())
    decoration.set_mode(1)
    kde = app.bind("org_kde_kwin_server_decoration_manager").create(window.surface)
    app.roundtrip()
    assert set(app.take(decoration, "configure") + app.take(kde, "mode")) == {(2,)}


@pytest.mark.parametrize("wanted", [SCREEN, (100, 100)])
def test_an_app_that_behaves_like_lvgl_9_5(daemon, wayland, wanted):
    """It ignores a configure event that has its own size, yet needs one that it does not ignore.

    It answers ignored events at once, and the other kind only when it draws.
    """
    app = wayland.app(wl_compositor=1, wl_seat=1, xdg_wm_base=2)
    window = Window(app)
    role = window.xdg.get_toplevel()
    window.surface.commit()
    app.roundtrip()
    pending = None
    for (width, height, _), (serial,) in zip(app.take(role, "configure"),
                                             app.take(window.xdg, "configure")):
        if (width, height) == wanted:
            window.xdg.ack_configure(serial)
        else:
            pending = serial, (width or wanted[0], height or wanted[1])
    assert pending, "LVGL would hang here"
    window.xdg.ack_configure(pending[0])
    assert pending[1] == SCREEN
    pool = app.shm.create_pool(memfd(b"\x00\xf8" * 240 * 320), 480 * 320)
    window.surface.attach(pool.create_buffer(0, *SCREEN, 480, 0x36314752), 0, 0)
    window.surface.damage(0, 0, *SCREEN)
    app.present(window.surface)
    assert daemon.capture().getcolors() == [(240 * 320, RED)]


def test_old_apps_get_no_events_of_newer_versions(wayland):
    for version, count in (5, 1), (1, 0):
        app = wayland.app(wl_compositor=version)
        role = Toplevel(app).role
        assert len(app.take(role, "wm_capabilities")) == count
        assert set(app.take(role, "configure_bounds")) == set([SCREEN] * count)


def test_a_rectangle_and_z_leave_room_for_native_layers(daemon, folder):
    for name, color, size, z in [("below", GREEN, SCREEN, 4), ("above", WHITE, (50, 50), 6)]:
        solid(color, size).save(folder / "native.png")
        daemon.ctl("show", folder / "native.png", "--name", name, "--z", z, "--at", "0,0")
    with running(daemon, "--at", "20,30", "--size", "200x100", "--z", 5) as wayland:
        app = wayland.app()
        output = app.bind("wl_output")
        window = app.window(RED)
        assert window.size == app.take(output, "mode")[0][1:3] == (200, 100)
        window.xdg.set_window_geometry(0, 0, 200, 100)
        for _ in range(3):
            child, _ = app.subsurface(window.surface, -40, 10)
            app.draw(child, solid(BLUE, (400, 10)))
            child.commit()
        app.present(window.surface)
        picture = daemon.capture()
        assert box_of(picture, RED) == (20, 30, 220, 130)
        assert box_of(picture, BLUE) == (50, 40, 220, 50)
        assert box_of(picture, BLACK) is None


def test_apps_follow_a_rotation_and_a_pan(daemon, wayland):
    app = wayland.app()
    output = app.bind("wl_output")
    window = app.window(RED)
    assert app.take(window.surface, "enter") == [(output,)]
    daemon.ctl("rotate", 90)
    app.wait(output, "mode", lambda flags, *mode: mode == (320, 240, 60000))
    assert window.configure()[:2] == (320, 240)
    app.take(output, "done")
    daemon.ctl("pan", "50,70")
    app.wait(output, "done")
    window.show(solid(GREEN, (320, 240)))
    assert daemon.capture().getcolors() == [(320 * 240, GREEN)]
