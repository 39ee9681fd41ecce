"""What lies beside a video-mode panel's pixel wires: its backlight, pins and registers."""
import pathlib
import re

from panel_checks import check_problem, wait_for
from rig import Rig
from scanout_checks import kms_state, start, video_panel
from vm import only_on, wait_until

CLASS = pathlib.Path("/sys/class/backlight/rig-backlight")
# An ST7789's commands, so that the simulated one can judge their order and waits.
SEQUENCES = """
[init]
command = 11
delay = 120
command = 3A 55
command = B7 35
[on]
command = 29
[off]
command = 28
[sleep]
command = 10
delay = 120
[wake]
command = 11
delay = 120
[backlight]
command = 51
[control vcom]
command = BB
max = 63
"""


def load_vkms(vm):
    vm.load("vkms")
    vm.release_console()


def line_is_high(name):
    lines = pathlib.Path("/sys/kernel/debug/gpio").read_text()
    return re.search(rf"\({name} *\|.*\) out (hi|lo)", lines)[1] == "hi"


def brightness():
    return int((CLASS / "actual_brightness").read_text())


@only_on("6.1")
def test_class_backlight_that_comes_late(vm):
    load_vkms(vm)
    daemon = start(vm, panel=video_panel(vm), backlight="rig-backlight", backlight_min=51,
                   backlight_max=204, backlight_fade_ms=100)
    wait_for(daemon, state="standby", backlight=255)
    assert "/sys/class/backlight/rig-backlight" in daemon.log
    Rig(vm, "st7789")
    vm.callback(daemon.stop)
    wait_until(lambda: brightness() == 800, brightness)
    daemon.ctl("backlight", 1)
    wait_until(lambda: brightness() == 200, brightness)
    daemon.ctl("sleep")
    assert brightness() == 0 and (CLASS / "bl_power").read_text() == "4\n"
    daemon.ctl("backlight", 128)
    assert brightness() == 0, "a sleeping panel was lit"
    daemon.ctl("wake")
    assert brightness() == 500, brightness()


def test_pwm_with_an_enable_line_and_pins(vm):
    def pwm():
        return [(channel / name).read_text().strip()
                for name in ("period", "duty_cycle", "polarity", "enable")]

    Rig(vm, "st7789")
    load_vkms(vm)
    chip = next(pathlib.Path("/sys/class/pwm").iterdir())
    channel = chip / "pwm1"
    vm.callback((chip / "unexport").write_text, "1")
    daemon = start(vm, panel=video_panel(vm), backlight_pwm=f"{chip.name}:1 active-low",
                   backlight_pwm_hz=20000, backlight_default=51, backlight_gpio="backlight",
                   supply_gpio="supply", enable_gpio="enable")
    wait_for(daemon, state="standby")
    assert pwm() == ["50000", "10000", "inversed", "1"] and line_is_high("backlight"), pwm()
    daemon.ctl("sleep")
    assert pwm()[1] == "0" and not line_is_high("backlight") and line_is_high("supply"), pwm()
    daemon.ctl("power", "off")
    assert not line_is_high("supply") and not line_is_high("enable")
    daemon.ctl("power", "on")
    assert pwm()[1] == "10000" and line_is_high("supply") and line_is_high("enable"), pwm()


def start_with_registers(vm, **keys):
    load_vkms(vm)
    return start(vm, panel=video_panel(vm, SEQUENCES), reset_gpio="reset", supply_gpio="supply",
                 backlight_gpio="backlight", **keys)


def check_sleep_and_wake(rig, daemon):
    wait_for(daemon, state="standby")
    assert rig.report()["lit"], rig.report()
    daemon.ctl("sleep")
    assert not rig.report()["awake"] and "active=1" not in kms_state(), rig.report()
    daemon.ctl("wake")
    assert rig.report()["lit"], rig.report()


def sent(rig):
    return "".join(("" if transfer.dc else " ") + transfer.head
                   for transfer in rig.take_log()).split()


@only_on("6.12")
def test_registers_over_spidev(vm):
    rig = Rig(vm, "st7789", backlight=True)
    daemon = start_with_registers(vm, control_bus="spidev", control_device="/dev/spidev0.0",
                                  dc_gpio="dc")
    check_sleep_and_wake(rig, daemon)
    assert (log := sent(rig)) == ["11", "3a55", "b735", "29", "28", "10", "11", "29"], log
    daemon.ctl("control", "vcom", 33)
    daemon.ctl("reg", "write", "b7", "14")
    daemon.ctl("reinit")
    log = sent(rig)
    assert log == ["bb21", "b714", "28", "10", "11", "3a55", "b735", "bb21", "b714", "29"], log
    assert (answer := daemon.ctl("reg", "read", "0a").stdout) == "9c\n", answer
    assert (answer := daemon.ctl("reg", "read", "04", 3).stdout) == "85 85 52\n", answer

    rig.tell("fail-after 0")
    daemon.ctl("sleep")
    daemon.ctl("wake")
    check_problem(daemon, "cannot reach the panel's registers")
    rig.tell("heal")
    wait_until(lambda: rig.report()["lit"], "the panel to be started again")


@only_on("6.12")
def test_take_over_and_the_panels_own_backlight(vm):
    def start_on_the_lit_display():
        daemon = start(vm, panel=video_panel(vm, SEQUENCES), control_bus="spidev",
                       control_device="/dev/spidev0.0", dc_gpio="dc", reset_gpio="reset",
                       supply_gpio="supply", backlight="panel", take_over="yes")
        wait_for(daemon, state="standby")
        assert rig.report()["lit"], rig.report()
        return daemon

    rig = Rig(vm, "st7789")
    vm.load("vkms")
    wait_until(lambda: "active=1" in kms_state(), "the console to light the display")
    # The CRTC is on, but the panel has no supply yet.
    start_on_the_lit_display().stop()
    assert (log := sent(rig)) == ["11", "3a55", "b735", "5100", "29", "51ff"], log
    resets = rig.report()["resets"]
    daemon = start_on_the_lit_display()
    assert (log := sent(rig)) == ["51ff"] and rig.report()["resets"] == resets, log
    daemon.ctl("backlight", 0)
    daemon.ctl("reinit")
    assert (log := sent(rig))[-3:] == ["b735", "5100", "29"], log
    rig.tell("fail-after 0")
    daemon.ctl("backlight", 200)
    wait_until(lambda: "backlight: cannot reach the panel's registers" in daemon.log, "a warning")
    rig.tell("heal")


@only_on("6.1")
def test_registers_over_bit_banged_spi(vm):
    rig = Rig(vm, "st7789", "3-wire", backlight=True)
    check_sleep_and_wake(rig, start_with_registers(
        vm, control_bus="gpio", interface="3-wire", sck_gpio="sck", mosi_gpio="mosi", cs_gpio="cs"))


@only_on("6.12")
def test_registers_over_i2c(vm):
    rig = Rig(vm, "st7789", "i2c", backlight=True)
    vm.load("i2c_dev")
    check_sleep_and_wake(rig, start_with_registers(vm, control_bus="i2c",
                                                   control_device="/dev/i2c-9"))
