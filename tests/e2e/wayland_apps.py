"""Starts displayd-wayland, and small apps for it."""
import contextlib
import os
import select
import signal
import subprocess

import pytest
from PIL import Image

from harness import BUILD, PATIENCE
from wayland_wire import Connection, memfd

PROGRAM = BUILD / "client/wayland/displayd-wayland"
needs_wayland = pytest.mark.skipif(not PROGRAM.exists(), reason="built without Wayland")

ARGB, XRGB, RGB565, I420 = 0, 1, 0x36314752, 0x32315559
RED, GREEN, BLUE, WHITE, BLACK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255,) * 3, (0, 0, 0)
TOP, BOTTOM, LEFT, RIGHT = 1, 2, 4, 8
SCREEN = (240, 320)


def environment(daemon):
    """Nothing of the user's own session reaches the programs under test."""
    kept = {name: value for name, value in daemon.env.items()
            if name in ("PATH", "DISPLAYD_SOCKET") or name.endswith("SAN_OPTIONS")}
    return dict(kept, XDG_RUNTIME_DIR=str(daemon.folder), HOME=str(daemon.folder), LANG="C.UTF-8")


class Frontend:
    """A displayd-wayland with no command, ready once the constructor returns."""

    def __init__(self, daemon, *options):
        self.daemon, self.apps = daemon, []
        self.log_path = daemon.folder / "wayland.log"
        with open(self.log_path, "a") as log:
            self.process = subprocess.Popen([PROGRAM, *map(str, options)], env=environment(daemon),
                                            stdout=subprocess.PIPE, stderr=log, text=True)
        assert select.select([self.process.stdout], [], [], PATIENCE)[0]
        line = self.process.stdout.readline()
        assert line.startswith("WAYLAND_DISPLAY="), self.log
        self.name = line.strip().partition("=")[2]
        self.env = dict(environment(daemon), WAYLAND_DISPLAY=self.name)

    @property
    def log(self):
        return self.log_path.read_text()

    def app(self, **versions):
        self.apps.append(App(self.daemon.folder / self.name, **versions))
        return self.apps[-1]

    def layers(self):
        return [layer for layer in self.daemon.status()["layers"]
                if layer["name"] == "wayland-surface" and layer["width"]]

    def stop(self):
        self.process.send_signal(signal.SIGTERM)
        assert self.process.wait(PATIENCE) == 0, self.log
        self.process.stdout.close()
        for app in self.apps:
            app.close()


@contextlib.contextmanager
def running(daemon, *options):
    frontend = Frontend(daemon, *options)
    try:
        yield frontend
    finally:
        frontend.stop()


class App(Connection):
    def __init__(self, path, **versions):
        super().__init__(path)
        self.compositor, self.shm, self.subcompositor, self.wm_base, self.seat, self.viewporter, \
            self.presentation, self.layer_shell = (self.bind(name, versions.get(name)) for name in [
                "wl_compositor", "wl_shm", "wl_subcompositor", "xdg_wm_base", "wl_seat",
                "wp_viewporter", "wp_presentation", "zwlr_layer_shell_v1"])

    def raw_buffer(self, data, size, stride, code):
        fd = memfd(data)
        pool = self.shm.create_pool(fd, len(data))
        os.close(fd)
        buffer = pool.create_buffer(0, *size, stride, code)
        pool.destroy()
        return buffer

    def buffer(self, image, code=XRGB):
        return self.raw_buffer(image.convert("RGBA").tobytes("raw", "BGRA"), image.size,
                               4 * image.width, code)

    def region(self, *rects):
        region = self.compositor.create_region()
        for rect in rects:
            region.add(*rect)
        return region

    def draw(self, surface, image, damage=(0, 0, 2**31 - 1, 2**31 - 1), code=XRGB):
        """Stages a picture, and returns its buffer."""
        buffer = self.buffer(image, code)
        surface.attach(buffer, 0, 0)
        surface.damage(*damage)
        return buffer

    def present(self, surface):
        """Commits, and waits until the daemon has shown it."""
        feedback = self.presentation.feedback(surface)
        surface.commit()
        return self.wait(feedback, "presented")

    def finish_frame(self, surface):
        """After this, the daemon owes the front end nothing, and a new commit is sent at once."""
        callback = surface.frame()
        surface.commit()
        self.wait(callback, "done")

    def subsurface(self, parent, x, y):
        surface = self.compositor.create_surface()
        role = self.subcompositor.get_subsurface(surface, parent)
        role.set_position(x, y)
        return surface, role

    def window(self, color, size=None, **options):
        """Shows a toplevel of one colour, by default at the size that it is given."""
        window = Toplevel(self, **options)
        window.show(solid(color, size or window.size))
        return window

    def bar(self, color, size, anchor, zone, level=2, interactivity=0):
        surface = self.compositor.create_surface()
        role = self.layer_shell.get_layer_surface(surface, None, level, "test")
        role.set_size(*size)
        role.set_anchor(anchor)
        role.set_exclusive_zone(zone)
        role.set_keyboard_interactivity(interactivity)
        surface.commit()
        serial, *size = self.wait(role, "configure")
        role.ack_configure(serial)
        self.draw(surface, solid(color, size))
        self.present(surface)
        return surface, role


class Window:
    def __init__(self, app):
        self.app = app
        self.surface = app.compositor.create_surface()
        self.xdg = app.wm_base.get_xdg_surface(self.surface)

    def configure(self):
        """Acknowledges the latest configure event, and returns its arguments."""
        self.app.settle()
        self.xdg.ack_configure(self.app.take(self.xdg, "configure")[-1][0])
        return self.app.take(self.role, "configure")[-1]

    def show(self, image, **options):
        self.app.draw(self.surface, image, **options)
        return self.app.present(self.surface)

    def destroy(self):
        self.role.destroy()
        self.xdg.destroy()
        self.surface.destroy()


class Toplevel(Window):
    def __init__(self, app, parent=None, min_size=None):
        super().__init__(app)
        self.role = self.xdg.get_toplevel()
        if parent:
            self.role.set_parent(parent.role)
        if min_size:
            self.role.set_min_size(*min_size)
        self.surface.commit()
        width, height, self.states = self.configure()
        self.size = width, height


class Popup(Window):
    """It hangs down and to the right from a point of its parent."""

    def __init__(self, parent, point, size, adjustment=0, grab=False):
        super().__init__(parent.app)
        self.role = self.xdg.get_popup(parent.xdg, positioner(self.app, point, size, adjustment))
        if grab:
            self.role.grab(self.app.seat, 0)
        self.surface.commit()
        self.rect = self.configure()


def positioner(app, point, size, adjustment=0):
    rules = app.wm_base.create_positioner()
    rules.set_size(*size)
    rules.set_anchor_rect(*point, 0, 0)
    rules.set_gravity(8)
    rules.set_constraint_adjustment(adjustment)
    return rules


def solid(color, size):
    return Image.new("RGBA" if len(color) == 4 else "RGB", tuple(size), color)


def box_of(image, color):
    """The left, top, right and bottom of the pixels that have exactly this colour."""
    red, green, blue = (band.point([255 * (value == wanted) for value in range(256)])
                        for band, wanted in zip(image.split(), color))
    nothing = Image.new("L", image.size)
    return Image.composite(Image.composite(red, nothing, green), nothing, blue).getbbox()
