"""Exported firmware keeps the controller's waits after the kernel driver's soft reset."""
import subprocess

import pytest

from harness import BUILD, SOURCE

HEADER = b"MIPI DBI" + bytes(7) + b"\x01"
SLEEP_OUT = 0x11


def panel(*arguments, given=None):
    return subprocess.run([BUILD / "displayctl", "panel", *arguments], input=given,
                          capture_output=True)


def timeline(firmware):
    """Each command with its time in ms, as panel-mipi-dbi.c would send them."""
    assert firmware.startswith(HEADER)
    rest, now, commands = firmware[len(HEADER):], 0, []
    while rest:
        command, size = rest[:2]
        if (command, size) == (0, 1):
            now += rest[2]
        else:
            commands.append((command, now))
        rest = rest[2 + size:]
    return commands


def test_every_shipped_panel_waits_120_ms_before_sleep_out():
    exports = {path.stem: panel("export", path, "--to", "mipi-dbi").stdout
               for path in (SOURCE / "panels/library").glob("*.panel")}
    waits = {name: dict(reversed(timeline(firmware)))[SLEEP_OUT]
             for name, firmware in exports.items() if firmware}
    assert {"st7789", "ili9341", "gc9a01"} <= waits.keys()
    assert {name: wait for name, wait in waits.items() if wait < 120} == {}


@pytest.mark.parametrize("init, expected", [
    ("delay = 100|command = 11|delay = 130", [(0x11, 120), (0x3a, 250)]),
    ("command = 01|command = B7 35|command = 11|command = 13",
     [(0x01, 0), (0xb7, 5), (0x11, 120), (0x13, 125), (0x3a, 240)]),
    ("command = 11|command = 10|command = 11", [(0x11, 120), (0x10, 240), (0x11, 360)]),
    ("command = 11|command = 29", [(0x11, 120), (0x29, 125)]),
    ("command = 11|[waits]|after-reset = 200", [(0x11, 200)]),
])
def test_short_delays_are_lengthened(init, expected):
    text = "[panel]|version = 1|size = 240x320|[init]|" + init
    firmware = panel("export", "-", given=text.replace("|", "\n").encode()).stdout
    assert timeline(firmware)[:len(expected)] == expected


def test_firmware_that_was_written_for_the_driver_gets_no_delay():
    firmware = HEADER + bytes.fromhex("1100 000178 3a0155 2900")
    text = panel("import", "-", "--size", "240x320", given=firmware).stdout
    assert panel("export", "-", given=text).stdout == firmware
