"""What a test can do to the machine. Whatever it sets up is undone when it ends, last first."""
import contextlib
import pathlib
import subprocess
import tempfile
import time

from PIL import Image

import link
from harness import PATIENCE, Daemon


def only_on(series):
    """Keeps a test to one kernel. The host reads the mark from the source."""
    return lambda test: test


def wait_until(condition, what="the condition"):
    """Polls until the result is true, and returns it. `what` is text, or a function giving it."""
    deadline = time.monotonic() + PATIENCE
    pause = 0.02
    while not (result := condition()):
        assert time.monotonic() < deadline, f"waited in vain: {what() if callable(what) else what}"
        time.sleep(pause)
        pause = min(pause * 2, 0.5)
    return result


class Vm(contextlib.ExitStack):
    def __init__(self, setup, test_name):
        super().__init__()
        self.name = test_name
        self.known_warning = None
        self.project_modules = {pathlib.Path(path).stem: path for path in setup["modules"]}
        self.host_out = setup["out"]
        # Files written here outlast the boot.
        self.out = pathlib.Path("/run/vm/out")
        self.folder = pathlib.Path(self.enter_context(tempfile.TemporaryDirectory()))

    def run(self, *command, expect=0, **options):
        """Runs a program to its end, and returns its standard output."""
        done = subprocess.run(list(map(str, command)), capture_output=True, text=True,
                              timeout=PATIENCE, **options)
        assert done.returncode == expect, f"{command}:\n{done.stdout}{done.stderr}"
        return done.stdout

    def spawn(self, *command, **options):
        process = self.enter_context(subprocess.Popen(list(map(str, command)), **options))
        self.callback(process.kill)
        return process

    def log_file(self, name):
        """A file for a program's messages, whose end is shown if the test fails."""
        path = self.folder / f"{name}.log"
        self.show_on_failure(path)
        return self.enter_context(open(path, "a"))

    def show_on_failure(self, path):
        self.push(lambda kind, error, trace: error and error.add_note(path.read_text()[-4000:]))

    def start(self, *arguments, **options):
        """Starts displayd with the given flags."""
        daemon = Daemon(tempfile.mkdtemp(dir=self.folder), *arguments, **options)
        self.callback(daemon.stop)
        self.show_on_failure(daemon.log_path)
        return daemon

    def load(self, module, *parameters):
        """Loads a stock module, vkms, or one that the host has built."""
        if module in self.project_modules:
            self.run("insmod", self.project_modules[module], *parameters)
        else:
            self.run("modprobe", "-C", "/dev/null", module, *parameters)
        self.callback(self.unload, module)

    def unload(self, module):
        state = pathlib.Path("/sys/module", module.replace("-", "_"), "initstate")
        if state.exists():
            self.release_console()
            wait_until(lambda: subprocess.call(["rmmod", module], stderr=subprocess.DEVNULL) == 0,
                       f"{module} to fall out of use")

    def release_console(self):
        """Takes fbcon off the frame buffers, where it draws and keeps their drivers in use."""
        for console in pathlib.Path("/sys/class/vtconsole").iterdir():
            if "frame buffer" in (console / "name").read_text():
                (console / "bind").write_text("0")

    def qmp(self, command, **arguments):
        """Any command of QEMU's monitor, such as device_add and device_del."""
        reply = link.ask({"qmp": command, "arguments": arguments})
        assert "return" in reply, reply
        return reply["return"]

    def screendump(self, **arguments):
        """What the first display shows, or the one given by device=ID and head=N."""
        self.qmp("screendump", filename=f"{self.host_out}/{self.name}.ppm", **arguments)
        return Image.open(self.out / f"{self.name}.ppm").convert("RGB")

    def unplug_pci(self, address):
        """Takes away a device, such as 0000:00:10.0, even one that QEMU cannot hot-plug."""
        self.callback(self.replug_pci)
        pathlib.Path("/sys/bus/pci/devices", address, "remove").write_text("1")

    def replug_pci(self):
        # Once unplugged, virtio_gpu_queue_ctrl_sgs() drops a frame's transfer but not its hold
        # on the buffer, and the DRM core warns of that leak.
        self.known_warning = "drm_mm_takedown"
        pathlib.Path("/sys/bus/pci/rescan").write_text("1")
