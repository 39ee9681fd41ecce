"""Real programs under displayd-wayland, on a simulated panel."""
import contextlib
import os
import signal
import subprocess
import time

from harness import PATIENCE, Daemon
from wayland_apps import running

QT_EXAMPLES = subprocess.check_output(
    ["sh", "-c", "echo /usr/lib/*/qt5/examples/widgets"], text=True).strip()
# Without these, toolkits look for a session bus and an accessibility service.
NO_DESKTOP = dict(NO_AT_BRIDGE="1", DBUS_SESSION_BUS_ADDRESS="disabled:",
                  GSETTINGS_BACKEND="memory", XDG_SESSION_TYPE="wayland")


class Session:
    def __init__(self, cleanup, folder, panel="ili9341", rotate=0, options=()):
        self.cleanup, self.folder, self.rotate, self.programs = cleanup, folder, rotate, []
        self.daemon = Daemon(folder, "--backend", "sim", "--panel", panel, "--set",
                             f"rotate={rotate}")
        cleanup.callback(self.daemon.stop)
        self.frontend = cleanup.enter_context(running(self.daemon, *options))
        self.log = cleanup.enter_context(open(folder / "programs.log", "a+"))

    def run(self, *command, env=(), **options):
        options.setdefault("stdout", self.log)
        program = subprocess.Popen(command, env={**self.frontend.env, **NO_DESKTOP, **dict(env)},
                                   cwd=self.folder, stdin=subprocess.DEVNULL, stderr=self.log,
                                   start_new_session=True, **options)
        self.cleanup.callback(self.end, program)
        self.programs.append(program)
        return program

    @staticmethod
    def end(program):
        with contextlib.suppress(ProcessLookupError):
            os.killpg(program.pid, signal.SIGTERM)
        program.wait(PATIENCE)

    def until(self, condition):
        """These programs report nothing, so this looks again and again."""
        deadline = time.monotonic() + PATIENCE
        while not (result := condition()):
            failed = any(program.poll() for program in self.programs)
            if failed or time.monotonic() > deadline:
                self.log.seek(0)
                raise AssertionError(f"waited in vain:\n{self.log.read()}\n{self.frontend.log}")
            time.sleep(0.05)
        return result

    def glass(self):
        """What the simulated panel shows, upright."""
        return self.daemon.capture("--glass").rotate(self.rotate, expand=True)

    def layers(self, count):
        """Waits for so many surfaces, and returns them from the largest to the smallest."""
        return self.until(lambda: len(found := self.frontend.layers()) == count and sorted(
            found, key=lambda layer: -layer["width"] * layer["height"]))

    def tap(self, layer, across, down):
        """The point is given in fractions of the layer's width and height."""
        self.daemon.ctl("input", "tap", "{},{}".format(round(layer["x"] + across * layer["width"]),
                                                       round(layer["y"] + down * layer["height"])))

    def type(self, *keys):
        for key in keys:
            self.daemon.ctl("input", "key", f"KEY_{key}")
