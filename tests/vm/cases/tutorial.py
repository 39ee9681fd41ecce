"""The app and the unit of docs/tutorial.md, under systemd."""
import pathlib
import re
import subprocess

from harness import BUILD, SOURCE
from installed import install
from PIL import Image, ImageDraw, ImageFont
from vm import wait_until

SYSTEMD = True
KERNELS = ["6.1"]
UNITS = ["counter.service", "displayd.socket", "displayd.service"]


def example(language):
    [text] = re.findall(rf"^```{language}\n(.*?)^```$", (SOURCE / "docs/tutorial.md").read_text(),
                        re.M | re.S)
    return text


def test_the_counter_starts_with_the_system_and_counts_taps(vm):
    def shows(count):
        wanted = Image.new("RGB", (240, 320), "navy")
        ImageDraw.Draw(wanted).text((120, 160), str(count), "white",
                                    ImageFont.truetype("DejaVuSans-Bold.ttf", 48), "mm")
        vm.run(BUILD / "displayctl", "capture", vm.folder / "screen.ppm")
        return Image.open(vm.folder / "screen.ppm").tobytes() == wanted.tobytes()

    def journal():
        return vm.run("journalctl", "-u", "counter", "--no-pager")

    folder = install(vm)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "displayd.conf").write_text("[output main]\nbackend = memory\n")
    package = pathlib.Path("/usr/lib/python3/dist-packages/displayd")
    vm.run("cp", "-rT", SOURCE / "client/python/displayd", package)
    pathlib.Path("/usr/local/bin/counter.py").write_text(example("python"))
    pathlib.Path("/etc/systemd/system/counter.service").write_text(example("ini"))
    vm.callback(subprocess.call, ["systemctl", "disable", "--now", *UNITS])
    vm.run("systemctl", "enable", "--now", "counter")
    assert "counter.service" in vm.run("systemctl", "show", "-p", "Wants", "multi-user.target")
    wait_until(lambda: shows(0), journal)
    vm.run(BUILD / "displayctl", "input", "tap", "30,30")
    wait_until(lambda: shows(1), journal)
    vm.run(BUILD / "displayctl", "input", "key", "KEY_A")
    wait_until(lambda: shows(2), journal)
