"""What ships with the kernel driver. The driver itself runs in tests/vm."""
import platform
import re
import shutil
import subprocess

import pytest

from harness import SOURCE

DRIVER = SOURCE / "backends/dbi/ioctl/driver"
COMPILERS = [["cc"], ["arm-linux-gnueabihf-gcc"], ["aarch64-linux-gnu-gcc"]]
if platform.machine() == "x86_64":
    # The one common ABI that aligns 64-bit fields to four bytes.
    COMPILERS.append(["cc", "-m32", "-idirafter", "/usr/include/x86_64-linux-gnu"])
BOARD = """/dts-v1/;
/ {
    gpio: gpio { gpio-controller; #gpio-cells = <2>; };
    spi0: spi {
        #address-cells = <1>; #size-cells = <0>; status = "disabled";
        spidev0: spidev@0 { reg = <0>; };
    };
};"""

pytestmark = pytest.mark.plain_build


def run(*command, **options):
    if not shutil.which(command[0]):
        pytest.skip(f"{command[0]} is not installed")
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


@pytest.mark.parametrize("compiler", COMPILERS, ids=lambda words: " ".join(words[:2]))
def test_the_interface_is_frozen_and_has_no_padding(compiler):
    run(*compiler, "-fsyntax-only", "-Wpadded", "-I", SOURCE, SOURCE / "tests/e2e/driver_abi.c")


@pytest.mark.parametrize("bus, node", [("spi", "/spi/panel@0"), ("parallel", "/panel")])
def test_an_example_overlay_applies_and_names_what_the_driver_reads(folder, bus, node):
    run("dtc", "-@", "-o", folder / "board.dtb", input=BOARD)
    run("dtc", "-@", "-o", folder / "panel.dtbo", DRIVER / f"example-{bus}.dts")
    run("fdtoverlay", "-i", folder / "board.dtb", "-o", folder / "all.dtb", folder / "panel.dtbo")
    compatible = run("fdtget", folder / "all.dtb", node, "compatible").strip()
    assert f'.compatible = "{compatible}"' in (DRIVER / f"{bus}.c").read_text()
    code = "".join((DRIVER / name).read_text() for name in (f"{bus}.c", "device.c", "te.c"))
    lines = re.findall(r"(\w+)-gpios", run("fdtget", "-p", folder / "all.dtb", node))
    assert lines and all(f'"{line}"' in code for line in lines)


def test_dkms_names_this_module_and_version():
    name, version = run("bash", "-c", '. ./dkms.conf; echo "$BUILT_MODULE_NAME $PACKAGE_VERSION"',
                        cwd=DRIVER).split()
    assert f"obj-m := {name}.o" in (DRIVER / "Kbuild").read_text()
    assert f"version: '{version}'" in (SOURCE / "meson.build").read_text()
