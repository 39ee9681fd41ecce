"""--backend spidev, through the stock spidev and GPIO drivers."""
import pathlib
import re

import panel_checks as checks
from panel_checks import check_glass, small_panel
from rig import Rig, bind, unbind
from vm import only_on, wait_until

LINES = {"dc_gpio": "dc", "reset_gpio": "dbi-rig:25", "te_gpio": "te"}


def start(vm, panel, **keys):
    return checks.start(vm, "spidev", panel, **{**LINES, **keys})


def test_found_by_id_with_te_and_bufsiz(vm):
    rig = Rig(vm, "ili9341", pulls_down=1)
    checks.check_found_by_id(vm, rig, "spidev", "ili9341", spi_hz=40_000_000, **LINES)
    log = rig.take_log()
    largest = max(log, key=lambda transfer: transfer.size)
    bufsiz = int(pathlib.Path("/sys/module/spidev/parameters/bufsiz").read_text())
    assert bufsiz / 2 < largest.size <= bufsiz and largest.hz == 40_000_000, largest
    assert {transfer.hz for transfer in log if transfer.reads} == {2_000_000}
    assert max(transfer.hz for transfer in log if not transfer.dc) == 10_000_000


@only_on("6.1")
def test_3_wire_in_mode_3(vm):
    panel = small_panel(vm, "st7789")
    rig = Rig(vm, panel, "3-wire", spi_mode=3)
    daemon = checks.start(vm, "spidev", "auto", interface="3-wire", spi_mode=3,
                          panel_candidates=f"ili9341,{panel}")
    check_glass(rig, daemon)
    assert {transfer.bits for transfer in rig.take_log() if not transfer.reads} == {9}


@only_on("6.12")
def test_3_wire_packed_in_mode_1(vm):
    panel = small_panel(vm, "ili9488")
    rig = Rig(vm, panel, "3-wire", spi_mode=1, bytes_only=1)
    check_glass(rig, checks.start(vm, "spidev", panel, interface="3-wire", spi_mode=1),
                checks.RGB666)


@only_on("6.1")
def test_16_bit_in_mode_2_on_a_small_controller(vm):
    panel = small_panel(vm, "ili9486-waveshare")
    rig = Rig(vm, panel, "16-bit", spi_mode=2, max_transfer=64)
    check_glass(rig, start(vm, panel, spi_mode=2, spi_max_transfer=64))


@only_on("6.12")
def test_supply_backlight_and_recovery(vm):
    panel = small_panel(vm, "st7789")
    rig = Rig(vm, panel, backlight=True)
    daemon = start(vm, panel, supply_gpio="supply", backlight="auto", backlight_gpio="backlight",
                   health_check_ms=200)
    check_glass(rig, daemon)
    picture = rig.glass()
    daemon.ctl("sleep")
    report = rig.report()
    assert not report["lit"] and not report["awake"], report
    daemon.ctl("wake")
    wait_until(lambda: rig.report()["lit"], "the light")
    resets = rig.tell("glitch")["resets"]
    wait_until(lambda: (report := rig.report())["resets"] > resets and report["lit"], "recovery")
    rig.wait_for_glass(picture)
    rig.assert_no_violation()


@only_on("6.12")
def test_missing_device(vm):
    panel = small_panel(vm, "st7789")
    rig = Rig(vm, panel)
    unbind("spi", "spidev", "spi0.0")
    picture = checks.check_problem(start(vm, panel), "/dev/spidev0.0 does not exist", "Enable SPI")
    bind("spi", "spidev", "spi0.0")
    rig.wait_for_glass(picture)


@only_on("6.1")
def test_busy_line(vm):
    panel = small_panel(vm, "st7789")
    rig = Rig(vm, panel)
    holder = vm.start("--backend", "spidev", "--panel", panel, "--set", "device=/dev/spidev0.1",
                      "--set", "dc-gpio=dc")
    wait_until(lambda: "displayd" in pathlib.Path("/sys/kernel/debug/gpio").read_text())
    picture = checks.check_problem(start(vm, panel), "dc-gpio = dc", "in use by 'displayd dc-gpio'")
    holder.stop()
    rig.wait_for_glass(picture)


@only_on("6.1")
def test_forbidden_gpio_chip(vm):
    panel = small_panel(vm, "st7789")
    checks.check_permission(vm, Rig(vm, panel), "/dev/gpiochip0", "spidev", panel, **LINES)


@only_on("6.12")
def test_forbidden_device(vm):
    panel = small_panel(vm, "st7789")
    checks.check_permission(vm, Rig(vm, panel), "/dev/spidev0.0", "spidev", panel, **LINES)


def test_errors_and_vanishing_mid_frame(vm):
    rig = Rig(vm, "st7789-240x240")
    daemon = start(vm, "st7789-240x240")
    checks.check_error_mid_frame(rig, daemon)
    checks.check_vanishing_mid_frame(rig, daemon, "spidev")


@only_on("6.12")
def test_lines_that_float_once_released(vm):
    """Each candidate connects anew, and the second daemon finds stale directions."""
    panel = small_panel(vm, "st7789")
    rig = Rig(vm, panel, pulls_down=1)
    daemon = start(vm, "auto", panel_candidates=f"ili9341,{panel}", supply_gpio="supply")
    check_glass(rig, daemon)
    daemon.stop()
    checks.wait_for(start(vm, panel, take_over="yes", miso="no"), state="standby")
    lines = pathlib.Path("/sys/kernel/debug/gpio").read_text()
    assert re.search(r"reset-gpio *\) out hi", lines), lines


@only_on("6.1")
def test_lines_and_devices_that_are_taken(vm):
    panel = small_panel(vm, "st7789")
    Rig(vm, panel)
    checks.check_advice(vm, "spidev", "line gpiochip0:30 is in use by 'the kernel'",
                        dc_gpio="spare")
    checks.check_advice(vm, "spidev", "is the reset-gpio already", dc_gpio="dc", reset_gpio="dc")
    daemon = start(vm, panel, backlight="auto", backlight_gpio="dc")
    wait_until(lambda: "-gpio already" in daemon.log, "a refusal")
    daemon.stop()
    checks.wait_for(start(vm, panel), state="standby")
    checks.check_advice(vm, "spidev", "/dev/spidev0.0 is in use", dc_gpio="d0")


@only_on("6.12")
def test_dc_shared_across_controllers(vm):
    checks.check_shared_dc(vm, "spidev", ["/dev/spidev0.0", "/dev/spidev1.0"], "dc-gpio = dc\n")


@only_on("6.1")
def test_mode_3_without_chip_select_or_word_sizes(vm):
    panel = small_panel(vm, "st7789")
    rig = Rig(vm, panel, "3-wire", spi_mode=3, any_words=1)
    checks.check_without_chip_select(rig, start(vm, panel, interface="3-wire", spi_mode=3,
                                                miso="no"))


@only_on("6.12")
def test_reading_through_sda(vm):
    panel = small_panel(vm, "st7789")
    rig = Rig(vm, panel, protocol="sda")
    daemon = start(vm, panel)
    checks.wait_for(daemon, state="standby")
    assert "Set 'miso = sda'" in daemon.log, daemon.log
    daemon.stop()

    daemon = start(vm, "auto", panel_candidates=f"ili9341,{panel}", miso="sda", health_check_ms=200)
    check_glass(rig, daemon)
    assert (answer := daemon.ctl("reg", "read", "04", 3).stdout) == "85 85 52\n", answer
    lines = {daemon.ctl("reg", "read", "45", 2).stdout for _ in range(4)}
    assert len(lines) > 1 and all(int(line.replace(" ", ""), 16) < 344 for line in lines), lines
    resets = rig.tell("glitch")["resets"]
    wait_until(lambda: (report := rig.report())["resets"] > resets and report["lit"], "recovery")
    rig.assert_no_violation()


@only_on("6.1")
def test_sda_on_a_controller_without_3wire(vm):
    panel = small_panel(vm, "st7789")
    rig = Rig(vm, panel, protocol="sda", no_3wire=1)
    daemon = start(vm, panel, miso="sda")
    check_glass(rig, daemon)
    assert daemon.log.count("SPI_3WIRE") == 1, daemon.log
    assert not [transfer for transfer in rig.take_log() if transfer.reads]
