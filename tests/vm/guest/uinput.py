"""Input devices made through the kernel's uinput, with the codes of its own header."""
import fcntl
import os
import pathlib
import re
import struct

HEADER = pathlib.Path("/usr/include/linux/input-event-codes.h").read_text()
CODES = {name: int(value, 0) for name, value in
         re.findall(r"#define (\w+)\s+(0x[0-9a-fA-F]+|\d+)\b", HEADER)}
TYPES = {"SYN": 0, "KEY": 1, "BTN": 1, "REL": 2, "ABS": 3}

UI_DEV_CREATE, UI_DEV_SETUP = 0x5501, 0x405c5503
UI_ABS_SETUP, UI_GET_SYSNAME = 0x401c5504, 0x8040552c
# UI_SET_KEYBIT, UI_SET_RELBIT and UI_SET_ABSBIT follow the first in the order of their types.
UI_SET_EVBIT, UI_SET_PROPBIT = 0x40045564, 0x4004556e


class Device:
    """`codes` name its keys, relative axes and properties; keywords are absolute axes' maximums."""

    def __init__(self, vm, name, *codes, **axes):
        self.fd = os.open("/dev/uinput", os.O_WRONLY)
        vm.callback(self.unplug)
        for code in (*codes, *axes):
            if code.startswith("INPUT_PROP"):
                fcntl.ioctl(self.fd, UI_SET_PROPBIT, CODES[code])
                continue
            fcntl.ioctl(self.fd, UI_SET_EVBIT, TYPES[code[:3]])
            fcntl.ioctl(self.fd, UI_SET_EVBIT + TYPES[code[:3]], CODES[code])
        for code, maximum in axes.items():
            axis = struct.pack("H6i", CODES[code], 0, 0, maximum, 0, 0, 0)
            fcntl.ioctl(self.fd, UI_ABS_SETUP, axis)
        fcntl.ioctl(self.fd, UI_DEV_SETUP, struct.pack("4H80sI", 0, 0, 0, 0, name.encode(), 0))
        fcntl.ioctl(self.fd, UI_DEV_CREATE)

    def node(self):
        name = fcntl.ioctl(self.fd, UI_GET_SYSNAME, bytes(64)).rstrip(b"\0").decode()
        return "/dev/input/" + next(pathlib.Path("/sys/class/input", name).glob("event*")).name

    def send(self, *frames):
        """
        A frame is a dict, or a list of them where a code comes twice. All go in one write, so
        that they are close in time however slow the machine is.
        """
        parts = [part for frame in frames
                 for part in (frame if isinstance(frame, list) else [frame]) + [{"SYN_REPORT": 0}]]
        os.write(self.fd, b"".join(struct.pack("llHHi", 0, 0, TYPES[code[:3]], CODES[code], value)
                                   for part in parts for code, value in part.items()))

    def unplug(self):
        if self.fd is not None:
            os.close(self.fd)
        self.fd = None


def resistive_panel(vm, name="ADS7846 Touchscreen"):
    return Device(vm, name, "BTN_TOUCH", ABS_X=4095, ABS_Y=4095, ABS_PRESSURE=255)


def capacitive_panel(vm, name="generic ft5x06 (79)"):
    return Device(vm, name, "BTN_TOUCH", "INPUT_PROP_DIRECT", ABS_X=240, ABS_Y=320, ABS_MT_SLOT=4,
                  ABS_MT_POSITION_X=240, ABS_MT_POSITION_Y=320, ABS_MT_TRACKING_ID=65535)
