"""From an installed package to a picture and a touch, through displayctl setup, under systemd."""
import json
import pathlib
import shutil
import subprocess

from harness import BUILD, SOURCE
from installed import install
from rig import Rig, noise
from uinput import resistive_panel
from vm import wait_until

SYSTEMD = True
KERNELS = ["6.1"]

BOARD = "waveshare-3.5a"
BOOT = pathlib.Path("/boot/firmware")
UNITS = ["displayd.socket", "displayd.service"]


def installed_displayctl():
    return shutil.which("displayctl", path="/usr/local/bin:/usr/bin")


def as_maker(vm, *arguments, **options):
    """Runs displayctl as a new login of the user would."""
    return vm.run("setpriv", "--reuid=maker", "--regid=nogroup", "--init-groups",
                  installed_displayctl(), *arguments, **options)


def status(vm):
    return json.loads(as_maker(vm, "status", "--json"))


def prepare_system(vm):
    """A fresh installation, on a card where the vendor's script has run."""
    folder = install(vm)
    folder.mkdir(parents=True, exist_ok=True)
    shutil.copy(SOURCE / "systemd/displayd.conf", folder)
    BOOT.mkdir(parents=True)
    vm.callback(shutil.rmtree, BOOT)
    (BOOT / "config.txt").write_text("dtparam=audio=on\ndtoverlay=tft35a:rotate=90\n")
    (BOOT / "cmdline.txt").write_text("console=tty1 rootwait\n")
    vm.run("systemd-sysusers", "--inline", "u maker 1234")
    vm.folder.chmod(0o755)
    vm.callback(subprocess.call, ["systemctl", "disable", "--now", *UNITS])
    vm.run("systemctl", "start", *UNITS)
    return folder / "displayd.conf"


def reboot(vm):
    """Checks the boot files, and makes the devices that a Pi would make of them."""
    lines = (BOOT / "config.txt").read_text().splitlines()
    assert "dtparam=spi=on" in lines and "dtoverlay=tft35a:rotate=90" not in lines
    assert any(line.startswith("dtoverlay=ads7846,") for line in lines)
    # spidev is built into this kernel, so its bufsiz stays as it is.
    assert (BOOT / "cmdline.txt").read_text() == "console=tty1 rootwait spidev.bufsiz=65536\n"
    vm.run("systemctl", "stop", *UNITS)
    vm.load("evdev")
    vm.load("uinput")
    # The rig's D/C and reset are lines 24 and 25, as on this board, but are not named GPIOn.
    rig = Rig(vm, "ili9486-waveshare", "16-bit", gpio_label="pinctrl-bcm2711")
    vm.callback(subprocess.call, ["systemctl", "stop", *UNITS])
    return rig


def check_touch(vm, pen):
    """The vendor's X11 calibration puts raw 268,3936 at the top left, and 3880,227 opposite."""
    wait_until(lambda: status(vm)["inputs"][0]["devices"] == 1, lambda: str(status(vm)))
    watch = vm.spawn(BUILD / "displayctl", "input", "watch", "--count", 1, text=True,
                     stdout=subprocess.PIPE)
    assert json.loads(watch.stdout.readline()) == {"type": "ready"}
    quarter = dict(ABS_X=268 + 3612 // 4, ABS_Y=3936 - 3709 // 4)
    pen.send(dict(BTN_TOUCH=1, ABS_PRESSURE=200, **quarter), dict(ABS_PRESSURE=201),
             dict(ABS_PRESSURE=200), dict(BTN_TOUCH=0, ABS_PRESSURE=0))
    down = json.loads(watch.stdout.readline())
    assert abs(down["x"] - 480 // 4) <= 1 and abs(down["y"] - 320 // 4) <= 1, down


def test_from_the_package_to_a_picture(vm):
    config = prepare_system(vm)
    setup = ("env", "SUDO_USER=maker", installed_displayctl(), "setup", BOARD)
    as_maker(vm, "status", expect=1)
    assert f"+ board = {BOARD}" in as_maker(vm, "setup", BOARD)
    as_maker(vm, "setup", BOARD, "--apply", expect=1)
    assert "Reboot" in vm.run(*setup, "--apply")
    assert "Nothing to change" in vm.run(*setup, "--apply")
    assert vm.run("systemctl", "is-enabled", "displayd") == "enabled\n"
    assert status(vm)["outputs"][0]["backend"] == "memory"

    # With the boot files in place, setup needs no reboot and reloads the service itself.
    config.write_text("[output main]\nbackend = memory\n")
    assert "Reboot" not in vm.run(*setup, "--apply")
    wait_until(lambda: status(vm)["outputs"][0]["backend"] == "spidev", lambda: str(status(vm)))

    rig = reboot(vm)
    pen = resistive_panel(vm)
    vm.run("udevadm", "settle")
    vm.run("systemctl", "start", *UNITS)
    picture = noise((480, 320), 1)
    picture.save(vm.folder / "picture.png", compress_level=0)
    as_maker(vm, "show", vm.folder / "picture.png")
    rig.wait_for_glass(picture.rotate(-90, expand=True))
    rig.assert_no_violation()
    check_touch(vm, pen)
