"""displayctl doctor, on real spidev and GPIO devices."""
import os
import pathlib

import panel_checks as checks
from harness import BUILD
from rig import Rig

KERNELS = ["6.12"]


def bufsiz():
    return f"bufsiz is {int(pathlib.Path('/sys/module/spidev/parameters/bufsiz').read_text())}:"


def test_lines_and_permissions_without_a_daemon(vm):
    panel = checks.small_panel(vm, "st7789")
    Rig(vm, panel)
    config = vm.folder / "displayd.conf"
    config.write_text("[output main]\nbackend = spidev\ndc-gpio = dc\nreset-gpio = dbi-rig:25\n"
                      "te-gpio = nowhere\n")
    doctor = [BUILD / "displayctl", "doctor", "--config", config, "--socket", vm.folder / "none"]
    report = vm.run(*doctor, expect=1)
    for words in ["lines dbi-rig:0 to", "ok     reset-gpio = dbi-rig:25: line gpiochip0:25",
                  "FAULT  te-gpio = nowhere", "/dev/spidev0.0 can be opened", bufsiz()]:
        assert words in report, report

    users = pathlib.Path("/etc/passwd")
    vm.callback(users.write_text, users.read_text())
    users.write_text(users.read_text() + "displayd:x:987:987::/:/bin/false\n")
    report = vm.run(*doctor, expect=1)
    assert "FAULT  /dev/spidev0.0: the user displayd may not open it" in report, report
    os.chown("/dev/spidev0.0", 987, 0)
    report = vm.run(*doctor, expect=1)
    assert "/dev/spidev0.0 can be opened" in report, report


def test_id_and_te_through_the_daemon(vm):
    panel = checks.small_panel(vm, "st7789")
    Rig(vm, panel)
    daemon = checks.start(vm, "spidev", panel, dc_gpio="dc", reset_gpio="reset", te_gpio="te")
    checks.wait_for(daemon, state="standby", te="ok")
    report = daemon.ctl("doctor").stdout
    for words in ["the ID reads 85 85 52", bufsiz(), "a whole frame takes"]:
        assert words in report, report


def test_the_core_clock_of_a_raspberry_pi(vm):
    for folder in ["/sys/firmware", "/boot"]:
        os.makedirs(folder, exist_ok=True)
        vm.run("mount", "-t", "tmpfs", "tmpfs", folder)
        vm.callback(vm.run, "umount", folder)
    for folder in ["/sys/firmware/devicetree/base", "/boot/firmware"]:
        os.makedirs(folder)
    config = vm.folder / "displayd.conf"
    config.write_text("[output main]\nbackend = spidev\n")
    pi4, pi5 = "raspberrypi,4-model-b\0brcm,bcm2711\0", "raspberrypi,5-model-b\0brcm,bcm2712\0"
    zero = "raspberrypi,model-zero-2-w\0brcm,bcm2837\0"
    for compatible, text, words in [
            (pi4, "#core_freq_min=500\n[pi3]\nforce_turbo=1\n", "core_freq_min=500 to /boot/firm"),
            (pi4, "[cm5]\r\n[all]\r\ncore_freq_min=500\r\n", "core clock is fixed"),
            (zero, "[pi0]\ncore_freq=300\n", "from 300 to 250 MHz"),
            (zero, "core_freq=250", "core clock is fixed"),
            (pi5, "", None)]:
        pathlib.Path("/sys/firmware/devicetree/base/compatible").write_text(compatible)
        pathlib.Path("/boot/firmware/config.txt").write_bytes(text.encode())
        report = vm.run(BUILD / "displayctl", "doctor", "--report", "--config", config, "--socket",
                        vm.folder / "none")
        assert words in report if words else "core clock" not in report, report
