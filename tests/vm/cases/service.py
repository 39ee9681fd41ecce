"""The shipped units, user and udev rules under real systemd, driving DRM and spidev."""
import json
import os
import pathlib
import pwd
import shutil
import signal
import subprocess
import types

from harness import BUILD
from installed import install, unit
from panel_checks import small_panel
from rig import Rig, noise
from uinput import resistive_panel
from vm import wait_until
from wire_input import InputClient

SYSTEMD = True
KERNELS = ["6.1"]
DEVICES = ["virtio-gpu-pci,id=gpu,addr=0x10,xres=320,yres=240,max_outputs=2"]

CONFIG = """
[input touch]
device-name = ADS7846*
grab = yes

[input hat]
KEY_ENTER = sw0

[output lcd]
backend = spidev
panel = small-st7789
dc-gpio = dc
reset-gpio = reset
te-gpio = te
backlight = rig-backlight

[output screen]
backend = drm
backlight = none
"""


def journal(vm):
    return vm.run("journalctl", "-o", "cat", "-u", "displayd.service")


def ctl(vm, *arguments, **options):
    return vm.run(BUILD / "displayctl", *arguments, **options)


def states(vm):
    return [output["state"] for output in json.loads(ctl(vm, "status", "--json"))["outputs"]]


def check_pictures(vm, rig, seed):
    wait_until(lambda: states(vm) == ["standby"] * 2, lambda: journal(vm))
    small, large = noise(rig.size, seed), noise((320, 240), seed)
    for name, picture in ("lcd", small), ("screen", large):
        picture.save(vm.folder / "picture.png", compress_level=0)
        ctl(vm, "show", vm.folder / "picture.png", "--output", name)
    rig.wait_for_glass(small)
    wait_until(lambda: vm.screendump().tobytes() == large.tobytes(), "the picture on DRM")


def check_privileges(vm):
    process = pathlib.Path("/proc", unit(vm, "MainPID"))
    assert process.stat().st_uid == pwd.getpwnam("displayd").pw_uid
    assert "CapEff:\t0000000000000000" in (process / "status").read_text()
    policies = [os.sched_getscheduler(int(task.name)) for task in (process / "task").iterdir()]
    assert os.SCHED_FIFO in policies, "no bus worker has real-time priority"
    assert pathlib.Path("/sys/class/backlight/rig-backlight/brightness").read_text() == "1000\n"
    member = dict(user="nobody", group="nogroup", extra_groups=["display"])
    assert "display" in vm.run("stat", "-c", "%G", "/run/displayd/displayd.sock")
    vm.run("test", "-w", "/run/displayd/displayd.sock", **member)
    vm.run("test", "-w", "/dev/spidev0.0", expect=1, **member)


def check_input(vm):
    """The panel comes while the service runs, so the daemon has to wait for the udev rule."""
    app = InputClient(types.SimpleNamespace(socket="/run/displayd/displayd.sock"))
    vm.callback(app.close)
    layer = app.button(z=9, wants_keys=True)
    pen = resistive_panel(vm)
    wait_until(lambda: [record["devices"] for record in app.records("INPUT")] == [1, 1],
               lambda: journal(vm))
    pen.send(dict(BTN_TOUCH=1, ABS_PRESSURE=200), dict(BTN_TOUCH=0, ABS_PRESSURE=0))
    assert app.heard(3) == [("focus", layer), ("down", 0, 0), ("up", 0, 0)]
    pathlib.Path("/sys/module/dbi_rig/parameters/closed").write_text("1")
    assert app.heard(1) == [("press", 28)]
    vm.run("test", "-w", pen.node(), expect=1, user="displayd")
    app.commit(dict(layer=layer, destroy=True))


def check_new_levels_start_no_program(vm):
    """The rule would hand this file back to the daemon's user."""
    switch = pathlib.Path("/sys/class/backlight/rig-backlight/bl_power")
    vm.run("udevadm", "settle")
    owner = switch.stat().st_uid
    os.chown(switch, 0, -1)
    switch.with_name("brightness").write_text("1000")
    vm.run("udevadm", "settle")
    assert switch.stat().st_uid == 0, "udev ran chown for a new level"
    os.chown(switch, owner, -1)


def check_reload(vm, config):
    pid = unit(vm, "MainPID")
    config.write_text(CONFIG + "rotat = 90\n")
    vm.run("systemctl", "reload", "displayd", expect=1)
    wait_until(lambda: "'rotate'" in vm.run("journalctl", "-o", "cat", "-p", "err"),
               lambda: journal(vm))
    config.write_text(CONFIG + "[output extra]\n")
    vm.run("systemctl", "reload", "displayd")
    wait_until(lambda: states(vm) == ["standby"] * 3, "the added output")
    config.write_text(CONFIG)
    assert unit(vm, "MainPID") == pid


def check_suspend(vm, rig):
    vm.run("systemctl", "enable", "displayd")
    # Stands in for systemd-suspend.service, which would stop the machine.
    vm.run("systemd-run", "--unit=suspending", "-p", "Requires=sleep.target", "-p",
           "After=sleep.target", "sleep", "infinity")
    assert states(vm) == ["sleep"] * 3, vm.run("journalctl", "-n", "20")
    assert not rig.report()["awake"]
    vm.run("systemctl", "stop", "suspending")
    wait_until(lambda: states(vm) == ["standby"] * 3, "the outputs to wake")


def check_watchdog(vm, rig):
    """Without its bridge, the test module holds each transfer up. The event loop runs on."""
    pid = unit(vm, "MainPID")
    rig.bridge.send_signal(signal.SIGSTOP)
    try:
        wait_until(lambda: "Watchdog timeout" in journal(vm), lambda: journal(vm))
    finally:
        rig.bridge.send_signal(signal.SIGCONT)
    assert "bus worker is stuck" in journal(vm), journal(vm)
    wait_until(lambda: unit(vm, "MainPID") not in (pid, "0"), "a restart")


def test_life_of_the_service(vm):
    folder = install(vm)
    (folder / "panels").mkdir(parents=True)
    panel = pathlib.Path(shutil.copy(small_panel(vm, "st7789"), folder / "panels"))
    (folder / "displayd.conf").write_text(CONFIG)
    vm.load("virtio_gpu")
    vm.load("evdev")
    vm.load("uinput")
    rig = Rig(vm, panel, buttons=1)
    vm.callback(subprocess.call, ["systemctl", "stop", "displayd.socket", "displayd"])
    vm.run("udevadm", "settle")

    vm.run("systemctl", "start", "displayd.socket")
    assert unit(vm, "ActiveState") == "inactive"
    check_pictures(vm, rig, 1)
    wait_until(lambda: unit(vm, "StatusText") == "lcd: on; screen: on", "the status text")
    assert unit(vm, "ActiveState") == "active"
    check_privileges(vm)
    check_input(vm)
    check_new_levels_start_no_program(vm)
    check_reload(vm, folder / "displayd.conf")
    check_suspend(vm, rig)
    check_watchdog(vm, rig)
    check_pictures(vm, rig, 2)

    vm.run("systemctl", "stop", "displayd")
    assert (unit(vm, "Result"), unit(vm, "ExecMainStatus")) == ("success", "0"), journal(vm)
    panel.write_text(panel.read_text() + "description = edited\n")
    vm.run("systemctl", "start", "displayd")
    assert "initial" not in states(vm), "ready came before the first frame"
    wait_until(lambda: "the panel file has changed" in journal(vm), lambda: journal(vm))
