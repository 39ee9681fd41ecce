"""Input devices through the kernel's evdev and GPIO drivers."""
import os
import pathlib
import select
import signal

from panel_checks import check_glass, small_panel, start
from rig import Rig, unbind
from uinput import CODES, Device, capacitive_panel, resistive_panel
from vm import only_on, wait_until
from wire_input import InputClient

ENTER, UP = CODES["KEY_ENTER"], CODES["KEY_UP"]


def load_drivers(vm):
    vm.load("evdev")
    vm.load("uinput")


def run(vm, config):
    """Starts a 240x320 output, and a client that takes all of its input."""
    (vm.folder / "conf").write_text("[output main]\n" + config)
    daemon = vm.start("--config", vm.folder / "conf")
    app = InputClient(daemon)
    app.button(wants_keys=True)
    app.heard()
    return daemon, app


def wait_for_devices(app, *counts):
    wait_until(lambda: [record["devices"] for record in app.records("INPUT")] == list(counts),
               lambda: str(app.records("INPUT")))


def finger(slot, number, x=None, y=None):
    position = {} if x is None else dict(ABS_MT_POSITION_X=x, ABS_MT_POSITION_Y=y)
    return dict(ABS_MT_SLOT=slot, ABS_MT_TRACKING_ID=number, **position)


@only_on("6.1")
def test_every_kind_of_device(vm):
    load_drivers(vm)
    pen, glass = resistive_panel(vm), capacitive_panel(vm)
    tablet = Device(vm, "QEMU Tablet", "BTN_LEFT", "REL_WHEEL", ABS_X=2400, ABS_Y=3200)
    keys = Device(vm, "gpio-keys", "KEY_ENTER")
    knobs = [Device(vm, "rotary@1", "REL_X"), Device(vm, "rotary@2", "REL_DIAL"),
             Device(vm, "rotary@3", ABS_X=24)]
    stranger = Device(vm, "Another Keyboard", "KEY_UP")
    _, app = run(vm, "[input pen]\ndevice-name = stmpe-ts | ads7846*\nmin-pressure = 40\n"
                     "calibration = 240 0 0 0 320 0 4000 240 320\n"
                     "[input rest]\ndevice-name = generic ft5x06 (79)|*tablet|gpio-keys|rotary@*\n")
    assert [record["kind"] for record in app.records("INPUT")] == [
        "touch", "multitouch,pointer,keys,encoder"]

    stranger.send(dict(KEY_UP=1), dict(KEY_UP=0))
    pen.send(dict(BTN_TOUCH=1, ABS_X=99, ABS_Y=99, ABS_PRESSURE=20),
             dict(ABS_X=1000, ABS_Y=2000, ABS_PRESSURE=250), dict(ABS_PRESSURE=251),
             dict(ABS_X=1400, ABS_PRESSURE=120), dict(ABS_X=1000, ABS_PRESSURE=250),
             dict(BTN_TOUCH=0, ABS_X=4095, ABS_PRESSURE=0))
    assert app.heard(2) == [("down", 60, 160), ("up", 60, 160)]
    pen.send(dict(BTN_TOUCH=1, ABS_X=3000, ABS_PRESSURE=200))
    assert app.heard(1) == [("down", 180, 160)]
    pen.send(dict(BTN_TOUCH=0, ABS_PRESSURE=0))
    assert app.heard(1) == [("up", 180, 160)]

    app.call(configure_output=dict(rotation=90))
    glass.send([finger(0, 1, 10, 20), finger(1, 2, 30, 40), dict(BTN_TOUCH=1)],
               dict(ABS_MT_POSITION_Y=50), [finger(0, -1), finger(1, -1), dict(BTN_TOUCH=0)])
    assert app.heard(5) == [("down", 20, 230), ("down", 40, 210), ("motion", 50, 210),
                            ("up", 20, 230), ("up", 50, 210)]
    app.call(configure_output=dict(rotation=0))

    tablet.send(dict(ABS_X=50, ABS_Y=50), dict(ABS_X=105, BTN_LEFT=1), dict(BTN_LEFT=0),
                dict(REL_WHEEL=-1))
    assert app.heard(3) == [("down", 10.5, 5), ("up", 10.5, 5), ("step", -1)]
    keys.send(dict(KEY_ENTER=1), dict(KEY_ENTER=2), dict(KEY_ENTER=0))
    assert app.heard(2) == [("press", ENTER), ("release", ENTER)]
    for knob, frame, steps in zip(knobs, [dict(REL_X=1), dict(REL_DIAL=3), dict(ABS_X=23)],
                                  [1, 3, -1]):
        knob.send(frame)
        assert app.heard(1) == [("step", steps)]


def test_hotplug_grab_and_lost_events(vm):
    vm.load("uinput")
    daemon, app = run(vm, "[input touch]\ndevice-name = *ft5x06*\ngrab = yes\n"
                          f"[input keys]\ndevice = {vm.folder}/link\n")
    wait_for_devices(app, 0, 0)
    vm.load("evdev")
    vm.callback(daemon.stop)
    glass, keys = capacitive_panel(vm), Device(vm, "buttons", "KEY_UP")
    (vm.folder / "link").symlink_to(keys.node())
    wait_for_devices(app, 1, 1)

    with open(glass.node(), "rb") as touch_reader, open(keys.node(), "rb") as key_reader:
        glass.send(finger(0, 1, 10, 20))
        assert app.heard(1) == [("down", 10, 20)]
        keys.send(dict(KEY_UP=1))
        assert app.heard(1) == [("press", UP)]
        assert select.select([touch_reader, key_reader], [], [], 0)[0] == [key_reader]

    daemon.process.send_signal(signal.SIGHUP)
    daemon.wait_for_notification("READY=1")
    daemon.process.send_signal(signal.SIGSTOP)
    os.waitid(os.P_PID, daemon.process.pid, os.WSTOPPED)
    glass.send(finger(0, -1), *[finger(1, 2, 100 + step % 2, 100) for step in range(3000)])
    daemon.process.send_signal(signal.SIGCONT)
    assert app.heard(2) == [("cancel", 10, 20), ("down", 101, 100)]

    glass.unplug()
    assert app.heard(1) == [("cancel", 101, 100)]
    keys.unplug()
    assert app.heard(1) == [("abort", UP)]
    wait_for_devices(app, 0, 0)
    glass = capacitive_panel(vm)
    wait_until(lambda: app.records("INPUT")[0]["devices"] == 1, "the panel to come back")
    glass.send(finger(0, 1, 5, 6))
    assert app.heard(1) == [("down", 5, 6)]


def test_buttons_and_an_encoder_on_gpio_lines(vm):
    closed = pathlib.Path("/sys/module/dbi_rig/parameters/closed")
    daemon, app = run(vm, "[input hat]\nKEY_ENTER = sw0\nkey-up = dbi-rig-buttons:1\n"
                          "encoder-a-gpio = sw2\nencoder-b-gpio = sw3\ndebounce-ms = 400\n")
    assert "gpiochip" in app.records("INPUT")[0]["problem"]
    vm.load("dbi_rig", "buttons=1")
    vm.callback(daemon.stop)
    wait_for_devices(app, 1)
    with open(closed, "wb", buffering=0) as switches:
        def close(*states):
            for state in states:
                os.pwrite(switches.fileno(), b"%d" % state, 0)

        close(1, 0, 1, 3, 1, 0, 1)
        assert app.heard(1) == [("press", ENTER)]
        close(0, 1, 0)
        assert app.heard(1) == [("release", ENTER)]
        close(2)
        assert app.heard(1) == [("press", UP)]
        close(*[2 | state << 2 for state in (1, 0, 1, 3, 2, 0, 1, 3, 2, 0, 2, 3, 2, 3, 1, 0)])
        assert app.heard(3) == [("step", 1), ("step", 1), ("step", -1)]


def check_shared_bus(vm, backend, wiring, driver, **keys):
    """As in juj/fbcp-ili9341#33. The test module also warns if the bus is ever locked."""
    def longest_message_ms():
        daemon = start(vm, backend, panel, spi_hz=4_000_000, **keys)
        check_glass(rig, daemon)
        daemon.stop()
        return max(8000 * transfer.size / transfer.hz for transfer in rig.take_log())

    panel = small_panel(vm, "st7789")
    rig = Rig(vm, panel, wiring=wiring)
    assert longest_message_ms() > 2
    unbind("spi", driver, "spi0.1")
    assert longest_message_ms() <= 2 * 0.625


@only_on("6.12")
def test_a_touch_chip_waits_2_ms_at_most_for_spidev(vm):
    check_shared_bus(vm, "spidev", "spidev", "spidev", dc_gpio="dc", reset_gpio="reset")


@only_on("6.12")
def test_a_touch_chip_waits_2_ms_at_most_for_our_driver(vm):
    check_shared_bus(vm, "ioctl", "spi", "displayd-dbi-spi")
