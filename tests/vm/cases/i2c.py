"""--backend i2c, through the stock i2c-dev driver."""
import panel_checks as checks
from rig import Rig, noise
from vm import only_on


def test_ssd1306_appears_late_and_fails_mid_frame(vm):
    rig = Rig(vm, "ssd1306", "i2c")
    daemon = checks.start(vm, "i2c", "ssd1306", device="/dev/i2c-9", reset_gpio="reset")
    checks.check_problem(daemon, "/dev/i2c-9 does not exist")
    vm.load("i2c_dev")
    vm.callback(daemon.stop)
    checks.check_glass(rig, daemon, checks.MONO)

    picture = noise(rig.size, 7, checks.MONO)
    rig.tell("fail-after 300")
    checks.show(daemon, picture, "--z", 1)
    checks.wait_for(daemon, state="idle")
    rig.tell("heal")
    rig.wait_for_glass(picture)


@only_on("6.12")
def test_an_adapter_with_short_messages(vm):
    rig = Rig(vm, "ssd1306", "i2c", i2c_max_write=54)
    vm.load("i2c_dev")
    checks.check_advice(vm, "i2c", "i2c-max-message", "ssd1306", device="/dev/i2c-9")
    checks.check_glass(rig, checks.start(vm, "i2c", "ssd1306", device="/dev/i2c-9",
                                         i2c_max_message=54, reset_gpio="reset"), checks.MONO)
