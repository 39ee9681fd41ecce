"""The kiosk template under real systemd: foot on the daemon, as a user without rights."""
import json
import pathlib
import subprocess

from PIL import Image

from harness import BUILD
from installed import install
from vm import wait_until

SYSTEMD = True
KERNELS = ["6.1"]

UNIT = "displayd-kiosk@my-app"
SETTINGS = """
OPTIONS=--output lcd --z 5
COMMAND=foot -o colors.background=00ff00 sh -c "id -Gn >groups; sleep 600"
"""


def test_an_app_runs_as_a_kiosk(vm):
    folder = install(vm)
    (folder / "kiosk").mkdir(parents=True)
    (folder / "kiosk/my-app.env").write_text(SETTINGS)
    (folder / "displayd.conf").write_text("[output lcd]\n")
    vm.callback(subprocess.call, ["systemctl", "stop", UNIT, "displayd.socket", "displayd"])
    vm.run("systemctl", "start", UNIT)
    groups = pathlib.Path("/var/lib/displayd-kiosk/my-app/groups")

    def journal():
        return vm.run("journalctl", "-o", "cat", "-u", UNIT)

    def is_green():
        vm.run(BUILD / "displayctl", "capture", vm.folder / "screen.ppm")
        return Image.open(vm.folder / "screen.ppm").getpixel((120, 160)) == (0, 255, 0)
    wait_until(lambda: groups.exists() and groups.read_text(), journal)
    wait_until(is_green, journal)
    assert groups.read_text().split()[1:] == ["display"]
    clients = json.loads(vm.run(BUILD / "displayctl", "status", "--json"))["clients"]
    assert [each["administrator"] for each in clients if "wayland" in each["name"]] == [False]

    vm.run("systemctl", "stop", UNIT)
    assert "\nResult=success\n" in vm.run("systemctl", "show", UNIT), journal()
    assert "COMMAND=foot " in vm.run("systemctl", "show", "displayd-kiosk@foot")
