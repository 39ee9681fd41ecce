"""--backend ioctl, through displayd_dbi on SPI and on GPIO lines."""
import panel_checks as checks
from dbi_ioctl import Device
from panel_checks import RGB565, RGB666, check_advice, check_glass, small_panel
from rig import Rig, bind, noise, unbind
from vm import only_on


def check_spi(vm, base, interface, bits=RGB565, mode=0, **board):
    panel = small_panel(vm, base)
    rig = Rig(vm, panel, interface, spi_mode=mode, wiring="spi", **board)
    check_glass(rig, checks.start(vm, "ioctl", panel, interface=interface, spi_mode=mode), bits)


def check_parallel(vm, base, lines, protocol, bits):
    panel = small_panel(vm, base)
    rig = Rig(vm, panel, lines, protocol, wiring="parallel", data_lines=lines)
    daemon = checks.start(vm, "ioctl", "auto", parallel_protocol=protocol,
                          panel_candidates=f"st7796,{panel}")
    check_glass(rig, daemon, bits)
    return rig, daemon


def test_spi_found_by_id_with_te(vm):
    checks.check_found_by_id(vm, Rig(vm, "ili9341", wiring="spi"), "ioctl", "ili9341")


@only_on("6.12")
def test_3_wire_in_mode_3(vm):
    panel = small_panel(vm, "st7789")
    rig = Rig(vm, panel, "3-wire", spi_mode=3, wiring="spi", unwired="dc")
    checks.check_without_chip_select(rig, checks.start(vm, "ioctl", panel, interface="3-wire",
                                                       spi_mode=3, take_over="no"))


@only_on("6.1")
def test_3_wire_packed(vm):
    check_spi(vm, "ili9488", "3-wire", RGB666, bytes_only=1, max_transfer=128)


@only_on("6.12")
def test_16_bit(vm):
    check_spi(vm, "ili9486-waveshare", "16-bit")


@only_on("6.1")
def test_start_byte(vm):
    check_spi(vm, "ili9325", "start-byte", mode=3)


@only_on("6.12")
def test_ssd1306_packed(vm):
    rig = Rig(vm, "ssd1306", "3-wire", wiring="spi", bytes_only=1)
    check_glass(rig, checks.start(vm, "ioctl", "ssd1306", interface="3-wire"), checks.MONO)


def test_8080_on_8_lines_with_te(vm):
    checks.check_te(vm, *check_parallel(vm, "ili9341", 8, 8080, RGB565))


@only_on("6.1")
def test_6800_on_9_lines(vm):
    check_parallel(vm, "ili9481", 9, 6800, RGB666)


@only_on("6.12")
def test_6800_on_16_lines_with_wide_registers(vm):
    check_parallel(vm, "ili9325", 16, 6800, RGB565)


@only_on("6.1")
def test_8080_on_18_lines_and_unbinding(vm):
    rig, daemon = check_parallel(vm, "st7789", 18, 8080, RGB666)
    address = ("platform", "displayd-dbi-gpio", "displayd-dbi-gpio")
    daemon.ctl("hide", "patch")
    unbind(*address)
    checks.check_problem(daemon, "No such device")
    picture = noise(rig.size, 8, RGB666)
    checks.show(daemon, picture)
    bind(*address)
    rig.wait_for_glass(picture)


def test_errors_and_vanishing_mid_frame(vm):
    rig = Rig(vm, "st7789-240x240", wiring="spi")
    daemon = checks.start(vm, "ioctl", "st7789-240x240")
    checks.check_error_mid_frame(rig, daemon)
    checks.check_vanishing_mid_frame(rig, daemon, "displayd-dbi-spi")


@only_on("6.1")
def test_a_second_daemon_takes_over_without_a_reset(vm):
    panel = small_panel(vm, "st7789")
    rig = Rig(vm, panel, wiring="spi", unwired="te")
    first = checks.start(vm, "ioctl", panel)
    checks.wait_for(first, state="standby")
    resets = rig.report()["resets"]
    first.kill()
    check_glass(rig, checks.start(vm, "ioctl", panel))
    assert rig.report()["resets"] == resets, "the panel was reset"


@only_on("6.12")
def test_resetting_one_panel_restores_the_other_on_its_reset_line(vm):
    panel = small_panel(vm, "st7789")
    rig = Rig(vm, panel, wiring="spi")
    config = vm.folder / "displayd.conf"
    config.write_text("".join(
        f"[output {name}]\nbackend = ioctl\ndevice = /dev/dbi{index}\npanel = {panel}\n"
        "backlight = none\nhealth-check-ms = 0\n" for index, name in enumerate(["main", "sub"])))
    daemon = vm.start("--config", config)
    check_glass(rig, daemon)
    picture, resets = rig.glass(), rig.report()["resets"]
    daemon.ctl("reinit", "--output", "sub")
    assert rig.report()["resets"] > resets, "the line was not pulsed"
    rig.wait_for_glass(picture)
    rig.assert_no_violation()


@only_on("6.12")
def test_busy_device(vm):
    panel = small_panel(vm, "st7789")
    rig = Rig(vm, panel, wiring="spi")
    holder = Device(vm)
    picture = checks.check_problem(checks.start(vm, "ioctl", panel), "/dev/dbi0 is in use")
    holder.file.close()
    rig.wait_for_glass(picture)


@only_on("6.1")
def test_forbidden_device(vm):
    panel = small_panel(vm, "st7789")
    checks.check_permission(vm, Rig(vm, panel, wiring="spi"), "/dev/dbi0", "ioctl", panel)


@only_on("6.12")
def test_settings_that_do_not_suit_an_spi_board(vm):
    Rig(vm, "st7789", wiring="spi", unwired="dc")
    check_advice(vm, "ioctl", "Add dc-gpios")
    check_advice(vm, "ioctl", "it is an SPI bus", interface="parallel-8")
    check_advice(vm, "ioctl", "not a device of the displayd_dbi driver", device="/dev/null")
    check_advice(vm, "ioctl", "Load the displayd_dbi module", device="/dev/dbi7")


@only_on("6.1")
def test_settings_that_do_not_suit_a_parallel_board(vm):
    Rig(vm, "st7789", 8, 8080, wiring="parallel", unwired="rd")
    check_advice(vm, "ioctl", "a parallel bus of 8 lines", interface="parallel-16")
    check_advice(vm, "ioctl", "needs its E line as rd-gpios", parallel_protocol=6800)


@only_on("6.1")
def test_dc_shared_across_controllers(vm):
    checks.check_shared_dc(vm, "ioctl", ["/dev/dbi0", "/dev/dbi2"], wiring="spi")
