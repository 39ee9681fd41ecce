"""Linux's own SPI panel drivers on the rig, and a plain KMS client to measure them with."""
import ctypes
import fcntl
import mmap
import os
import pathlib
import re
import struct

from harness import BUILD
from rig import Rig
from scanout_checks import CREATE_DUMB
from vm import wait_until

GET_RESOURCES, SET_CRTC, GET_CONNECTOR = 0xc04064a0, 0xc06864a2, 0xc05064a7
ADD_FB, DIRTY_FB, MAP_DUMB = 0xc01c64ae, 0xc01864b1, 0xc01064b3
SPI_NAMES = {"ili9341": "yx240qv29", "panel-mipi-dbi": "panel-mipi-dbi-spi",
             "fb_st7789v": "fb_st7789v"}


def bind_driver(vm, driver, panel, properties, has_fbdev=False):
    """Puts a simulated `panel` on the rig, and loads `driver` for it."""
    is_fbtft = driver.startswith("fb_")
    rig = Rig(vm, panel, backlight=not is_fbtft, wiring="kernel", driver=SPI_NAMES[driver],
              properties=",".join(f"{name}={value}" for name, value in properties.items()))
    vm.run("modprobe", "-C", "/dev/null", "drm_kms_helper")
    emulation = pathlib.Path("/sys/module/drm_kms_helper/parameters/fbdev_emulation")
    vm.callback(emulation.write_text, "1")
    emulation.write_text(str(int(has_fbdev)))
    for module in ["fbtft"] if is_fbtft else ["drm_dma_helper", "drm_mipi_dbi"]:
        vm.load(module)
    vm.load(driver)
    wait_until(pathlib.Path("/dev/fb0" if has_fbdev else "/dev/dri/card0").exists)
    # The console's cursor would keep the bus busy.
    vm.release_console()
    return rig


def bind_export(vm, panel, **options):
    """panel-mipi-dbi with the firmware that displayctl exports, and the values of its node."""
    export = [BUILD / "displayctl", "panel", "export", panel]
    node = vm.run(*export, "--to", "device-tree")
    properties = dict(re.findall(
        r'^\s*(compatible|format|[hv]active|[hv]back-porch|\w+-mm) = [<"]([\w-]+)', node, re.M))
    firmware = pathlib.Path("/lib/firmware", properties["compatible"] + ".bin")
    firmware.parent.mkdir(exist_ok=True)
    vm.run("sh", "-c", '"$@" >"$0"', firmware, *export)
    return bind_driver(vm, "panel-mipi-dbi", panel, properties, **options)


def violations(vm):
    """What the simulated panel has logged."""
    return (vm.folder / "bridge.log").read_text().splitlines()


class KmsClient:
    """Shows one black RGB565 dumb buffer on card0, and flushes rectangles of it."""

    def __init__(self, size):
        self.card = os.open("/dev/dri/card0", os.O_RDWR)
        crtc, connector, mode = ctypes.c_uint32(), ctypes.c_uint32(), (ctypes.c_char * 68)()
        self.call(GET_RESOURCES, "4Q8I", 0, crtc, connector, 0, 0, 1, 1, *[0] * 5)
        for n_modes in 0, 1:
            self.call(GET_CONNECTOR, "4Q12I", 0, mode, 0, 0, n_modes, 0, 0, 0, connector.value,
                      *[0] * 7)
        handle, pitch, length = self.call(CREATE_DUMB, "6IQ", size[1], size[0], 16, 0, 0, 0, 0)[4:]
        self.fb = self.call(ADD_FB, "7I", 0, *size, pitch, 16, 16, handle)[0]
        self.pixels = mmap.mmap(self.card, length,
                                offset=self.call(MAP_DUMB, "2IQ", handle, 0, 0)[2])
        self.call(SET_CRTC, "Q7I68s", connector, 1, crtc.value, self.fb, 0, 0, 0, 1, mode.raw)

    def call(self, request, layout, *fields):
        """Fields that are ctypes objects are passed by address."""
        values = [field if isinstance(field, (int, bytes)) else ctypes.addressof(field)
                  for field in fields]
        return struct.unpack(layout, fcntl.ioctl(self.card, request, struct.pack(layout, *values)))

    def flush(self, *boxes):
        """One commit. Each box is left, top, right and bottom."""
        clips = (ctypes.c_uint16 * (4 * len(boxes)))(*sum(boxes, ()))
        self.call(DIRTY_FB, "4IQ", self.fb, 0, 0, len(boxes), clips)

    def close(self):
        self.pixels.close()
        os.close(self.card)
