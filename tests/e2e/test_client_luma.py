"""displayd.luma, compared with luma's own reference device."""
import ctypes
import subprocess
import sys

import pytest
from luma.core.device import dummy
from luma.core.render import canvas
from luma.core.virtual import terminal, viewport
from PIL import Image

from harness import BUILD, PATIENCE, SOURCE

sys.path.insert(0, str(SOURCE / "client/python"))
from displayd.luma import Device  # noqa: E402

pytestmark = pytest.mark.plain_build


@pytest.fixture
def daemon(start):
    ctypes.CDLL(BUILD / "client/lib/libdisplay-client.so.1")
    return start("--set", "size=64x32", "--set", "refresh=0")


def draw_shapes(device):
    with canvas(device, dither=True) as draw:
        draw.rectangle(device.bounding_box, outline="white", fill="navy")
        draw.text((3, 3), "Hi", fill="yellow")


def scroll(device):
    virtual = viewport(device, width=200, height=100)
    with canvas(virtual) as draw:
        draw.text((0, 0), "A long line of text", fill="white")
    virtual.set_position((17, 2))


def print_lines(device):
    terminal(device, animate=False).println("luma")


@pytest.mark.parametrize("mode, rotate", [("RGB", 0), ("1", 1), ("RGB", 2), ("1", 3)])
def test_a_luma_program_draws_what_it_draws_on_lumas_own_device(daemon, mode, rotate):
    device = Device(rotate=rotate, mode=mode, socket=daemon.socket, gpio_LIGHT=18)
    reference = dummy(64, 32, rotate, mode)
    for program in (draw_shapes, scroll, print_lines):
        program(device)
        program(reference)
        assert reference.image.getbbox()
        assert daemon.capture().tobytes() == reference.image.convert("RGB").tobytes()
    device.cleanup()


def test_hide_show_and_a_wrong_size(daemon):
    device = Device(socket=daemon.socket)
    assert (device.mode, device.size) == ("RGB", (64, 32))
    device.display(Image.new("RGB", device.size, "red"))
    device.hide()
    assert not daemon.capture().getbbox()
    device.show()
    assert daemon.capture().getpixel((0, 0)) == (255, 0, 0)
    with pytest.raises(ValueError, match="is 5x5, and the device is 64x32"):
        device.display(Image.new("RGB", (5, 5)))
    device.cleanup()


def test_the_picture_that_the_last_run_left_goes_with_the_first_new_one(daemon):
    last = Device(socket=daemon.socket)
    last.persist = True
    last.display(Image.new("RGB", last.size, "red"))
    last.cleanup()
    device = Device(socket=daemon.socket)
    assert daemon.capture().getpixel((0, 0)) == (255, 0, 0)
    device.display(Image.new("RGB", device.size, "blue"))
    device.hide()
    assert not daemon.capture().getbbox()
    device.cleanup()


def test_an_oled_is_monochrome_and_takes_contrast(start):
    ctypes.CDLL(BUILD / "client/lib/libdisplay-client.so.1")
    daemon = start("--backend", "sim", "--panel", "ssd1306")
    device = Device(socket=daemon.socket)
    assert (device.mode, device.size) == ("1", (128, 64))
    device.contrast(40)
    assert daemon.output()["backlight"] == 40
    device.backlight(True)
    assert daemon.output()["backlight"] == 255
    device.cleanup()


@pytest.mark.parametrize("persist", [False, True])
def test_the_picture_stays_after_the_exit_only_with_persist(daemon, persist):
    script = f"""if 1:
        from luma.core.render import canvas
        from displayd.luma import Device
        device = Device()
        device.persist = {persist}
        with canvas(device) as draw:
            draw.point((1, 1), "red")"""
    subprocess.run([sys.executable, "-Bc", script], check=True, timeout=PATIENCE,
                   cwd=SOURCE / "client/python",
                   env=dict(daemon.env, LD_LIBRARY_PATH=BUILD / "client/lib"))
    assert daemon.capture().getpixel((1, 1)) == (255 * persist, 0, 0)
