"""The test module with a simulated panel on its wires."""
import collections
import json
import pathlib
import random
import subprocess

from PIL import Image

from harness import BUILD
from vm import wait_until

Transfer = collections.namedtuple("Transfer", "dc reads bits hz size head")
Strobe = collections.namedtuple("Strobe", "reads dc word setup wait hold")


def settings(**values):
    """displayd's flags for these keys, written with underscores."""
    return [word for key, value in values.items()
            for word in ("--set", f"{key.replace('_', '-')}={value}")]


class Rig:
    """
    `interface` is how the panel is strapped: 4-wire, 3-wire, 16-bit, start-byte, i2c, or a number
    of lines, with `protocol` 8080 or 6800. With `protocol` sda, an SPI panel answers on its data
    input. Other keywords are parameters of the module; if `wiring` is spi or parallel,
    displayd_dbi is loaded too.
    """

    def __init__(self, vm, panel, interface="4-wire", protocol="spi", spi_mode=0, backlight=False,
                 **parameters):
        self.vm = vm
        self.log = vm.folder / "wires.log"
        self.log.write_text("")
        vm.load("dbi_rig", *(f"{name}={value}" for name, value in parameters.items()))
        self.bridge = vm.spawn(BUILD / "tests/vm/rig-bridge", panel, interface, protocol, spi_mode,
                               int(backlight), self.log, text=True, stdin=subprocess.PIPE,
                               stdout=subprocess.PIPE, stderr=vm.log_file("bridge"))
        facts = json.loads(self.bridge.stdout.readline())
        self.size = facts["width"], facts["height"]
        if parameters.get("wiring") in ("spi", "parallel"):
            vm.load("displayd_dbi")

    def tell(self, command):
        """One of the commands in bridge/main.c. Returns the panel's report."""
        print(command, file=self.bridge.stdin, flush=True)
        return json.loads(self.bridge.stdout.readline())

    def report(self):
        return self.tell("report")

    def glass(self):
        path = self.vm.folder / "glass.raw"
        self.tell(f"glass {path}")
        return Image.frombytes("RGB", self.size, path.read_bytes(), "raw", "BGRX")

    def take_log(self):
        """The SPI transfers and parallel strobes since the last call."""
        self.report()
        lines = [line.split(" ") for line in self.log.read_text().splitlines()]
        self.log.write_text("")
        return [Transfer(*map(int, words[:-1]), words[-1]) if kind == "spi" else
                Strobe(kind == "read", *map(int, words)) for kind, *words in lines]

    def wait_for_glass(self, picture):
        def failure():
            self.glass().save(self.vm.out / f"{self.vm.name}.png")
            return f"the glass to show the picture, and not {self.vm.name}.png; {self.report()}"

        wait_until(lambda: self.glass().tobytes() == picture.tobytes(), failure)

    def assert_no_violation(self):
        report = self.report()
        assert report["violations"] == report["collisions"] == 0, report


def noise(size, seed, bits=(5, 6, 5)):
    """Random pixels that so many bits of red, green and blue, or of grey, hold exactly."""
    source = random.Random(seed)
    channels = [Image.frombytes("L", size, source.randbytes(size[0] * size[1])).point(
        [int((f"{value:08b}"[:depth] * 8)[:8], 2) for value in range(256)]) for depth in bits]
    return Image.merge("RGB", (channels * 3)[:3])


def bind(bus, driver, device, action="bind"):
    pathlib.Path("/sys/bus", bus, "drivers", driver, action).write_text(device)


def unbind(bus, driver, device):
    bind(bus, driver, device, "unbind")
