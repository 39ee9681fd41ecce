"""The Python package, over the library of the build folder."""
import array
import ctypes
import errno
import select
import subprocess
import sys
import types

import numpy
import pytest
from PIL import Image

from harness import BUILD, PATIENCE, SOURCE

sys.path.insert(0, str(SOURCE / "client/python"))
import displayd  # noqa: E402
from displayd import Format  # noqa: E402

pytestmark = pytest.mark.plain_build


@pytest.fixture
def daemon(start):
    # Once it is loaded, the package finds it by its name.
    ctypes.CDLL(BUILD / "client/lib/libdisplay-client.so.1")
    return start("--set", "size=8x6", "--set", "refresh=0")


@pytest.fixture
def display(daemon):
    with displayd.Display(daemon.socket, name="test", reconnect=True) as display:
        yield display


def pixel(display, x=0, y=0):
    display.commit()
    return display.capture().to_image().getpixel((x, y))


def test_pillow_images_of_every_common_mode(display):
    layer = display.create_layer()
    for mode, color, expected in [
            ("RGB", (1, 2, 3), (1, 2, 3)), ("RGBA", (255, 100, 0, 51), (51, 20, 0)),
            ("L", 9, (9, 9, 9)), ("LA", (255, 51), (51, 51, 51)), ("1", 1, (255, 255, 255)),
            ("P", (4, 5, 6), (4, 5, 6)), ("I;16", 0x8000, (128, 128, 128)),
            ("I", 0x4000, (64, 64, 64)), ("CMYK", (255, 0, 0, 0), (0, 255, 255))]:
        layer.set_image(Image.new(mode, (3, 3), color))
        assert pixel(display, 2, 2) == expected, mode


def test_any_buffer(display):
    layer = display.create_layer()
    layer.set_pixels(array.array("H", [0, 0, 0xf800, 0]), Format.RGB565, (1, 2), stride=4)
    assert pixel(display, 0, 1) == (255, 0, 0)
    layer.set_pixels(memoryview(b"\7.\5.")[::2], Format.C8, (2, 1))
    layer.set_palette([0xff00ff00], first=5)
    assert pixel(display, 1, 0) == (0, 255, 0)
    for format in (Format.I420, Format.NV12):
        layer.set_pixels(bytes([235] * 9 + [128] * 8), format, (3, 3))
        assert pixel(display, 2, 2) == (255, 255, 255)
    with pytest.raises(ValueError, match="take 12 bytes, not 3"):
        layer.set_pixels(b"abc", Format.BGR888, (2, 2))


def test_numpy_arrays_in_any_order_but_not_with_swapped_sides(display):
    layer = display.create_layer()
    rgb = numpy.arange(72, dtype=numpy.uint8).reshape(4, 6, 3)
    for view in (rgb[::-1, :, ::-1], numpy.asfortranarray(rgb), rgb.swapaxes(0, 1)):
        layer.set_pixels(view, Format.BGR888, view.shape[1::-1])
        assert pixel(display, 3, 1) == tuple(view[1, 3])
    with pytest.raises(ValueError, match=r"size as \(6, 4\)"):
        layer.set_pixels(rgb, Format.BGR888, rgb.shape[:2])
    with pytest.raises(TypeError, match="set_pixels"):
        layer.set_image(rgb)


def test_properties_and_rois(display):
    layer = display.create_layer(name="a")
    layer.set_image(Image.new("RGB", (4, 2), "red"))
    display.commit()
    layer.set_image(Image.new("RGB", (4, 2), "blue"), roi=[(0, 0, 2, 1)])
    layer.set_crop((1, 0, 3, 2))
    layer.set_transform(displayd.Transform.ROTATE_90)
    layer.set_position(2, 1)
    layer.set_opacity(51)
    layer.set_z(-4)
    assert [pixel(display, 3, y) for y in (1, 2)] == [(0, 0, 51), (51, 0, 0)]
    layer.set_key(0xff0000)
    assert pixel(display, 3, 2) == (0, 0, 0)
    layer.set_size(5, 4, displayd.Fit.STRETCH)
    layer.set_visible(False)
    display.commit()
    assert {"name": "a", "z": -4, "width": 5, "visible": False}.items() <= display.status(
        "layers")[0].items()
    assert display.outputs == [displayd.Output("main", (8, 6), 0, 0)]


def test_frames_and_power(display):
    layer = display.create_layer()
    layer.request_frame()
    display.commit_nowait()
    assert layer.wait_frame() > 0
    display.set_power(displayd.Power.SLEEP)
    layer.request_frame()
    assert display.commit().outcome == displayd.Outcome.NOT_SHOWN
    with pytest.raises(displayd.DisplayError) as error:
        layer.wait_frame(timeout=0.01)
    assert error.value.errno == errno.ETIMEDOUT


def test_mistakes_are_exceptions(display, folder):
    with pytest.raises(displayd.DisplayError, match="cannot connect"):
        displayd.Display(folder / "absent")
    with pytest.raises(displayd.DisplayError, match="no output 'x'"):
        display.create_layer(output="x")
    display.remove_kept_layer("x")
    display.commit_nowait()
    with pytest.raises(displayd.DisplayError, match="no kept layer"):
        display.sync()
    layer = display.create_layer()
    with pytest.raises(OverflowError):
        layer.set_position(2**32, 0)
    display.close()
    with pytest.raises(ValueError, match="closed"):
        layer.set_z(1)
    layer.close()


@pytest.mark.parametrize("call, words", [
    (lambda layer: layer.set_pixels(bytes(2), "RGB565", (1, 1)), "displayd.Format"),
    (lambda layer: layer.set_pixels(bytes(3), Format.BGR888, (1, 1, 3)), r"\(width, height\)"),
    (lambda layer: layer.set_input_region((0, 0, 1, 1)), "a rectangle is"),
    (lambda layer: layer.set_image(Image.new("L", (0, 0)), fit=displayd.Fit.FILL), "cannot be 0x0"),
    (lambda layer: layer.set_palette([2**32]), "0xAARRGGBB"),
    (lambda layer: displayd.Display(name=5), "a name must be text, not int")])
def test_a_wrong_argument_is_explained(display, call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call(display.create_layer())


ASLEEP = """
import displayd, signal, threading
display = displayd.Display()
layer = display.create_layer()
display.set_power(displayd.Power.SLEEP)
layer.request_frame()
display.commit()
print(display.status("clients")[0]["name"])
"""
# The thread is in the library once it keeps the main one out, and still there at the exit.
IN_A_THREAD = """
def wait():
    while True:
        try:
            layer.wait_frame(0.001)
        except (RuntimeError, displayd.DisplayError):
            pass
threading.Thread(target=wait, daemon=True).start()
class SlowExit:
    def __del__(self, wait=threading.Event().wait):
        wait(0.02)
lingering = SlowExit()
while True:
    layer.set_z(1)
"""
IN_A_HANDLER = """
signal.signal(signal.SIGALRM, lambda *_: display.close())
signal.setitimer(signal.ITIMER_REAL, 0.01)
layer.wait_frame()
"""


@pytest.mark.parametrize("script, cause", [(IN_A_THREAD, "RuntimeError: another thread"),
                                           (IN_A_HANDLER, "ValueError: the display is closed")],
                         ids=["thread", "handler"])
def test_a_call_during_a_wait_is_an_exception_and_no_crash(daemon, folder, script, cause):
    (folder / "app.py").write_text(ASLEEP + script)
    env = dict(daemon.env, PYTHONPATH=SOURCE / "client/python", MALLOC_PERTURB_="77",
               LD_LIBRARY_PATH=BUILD / "client/lib")
    done = subprocess.run([sys.executable, "-B", folder / "app.py"], env=env, text=True,
                          capture_output=True, timeout=PATIENCE)
    assert (done.returncode, done.stdout) == (1, "app.py\n") and cause in done.stderr


def test_a_layer_is_back_after_a_restart(display, daemon, start):
    display.create_layer().set_image(Image.new("RGB", (1, 1), "red"))
    display.commit()
    daemon.kill()
    daemon = start()
    while not daemon.status()["layers"]:
        assert select.select([display], [], [], PATIENCE)[0]
        display.dispatch()
    assert daemon.capture().getpixel((0, 0)) == (255, 0, 0)


def test_a_draw_loop_is_slowed_only_while_the_panel_sleeps(display, monkeypatch):
    clock = types.SimpleNamespace(now=0)
    clock.monotonic = lambda: clock.now
    clock.sleep = lambda seconds: setattr(clock, "now", clock.now + seconds)
    monkeypatch.setattr(displayd._display, "time", clock)
    layer = display.create_layer()
    for power, seconds in [("ON", 0), ("SLEEP", 2), ("ON", 0)]:
        display.set_power(displayd.Power[power])
        began = clock.now
        for x in range(21):
            layer.set_position(x, 0)
            display.commit()
        assert clock.now - began == pytest.approx(seconds)


@pytest.mark.parametrize("size", [(9000, 10), (1200, 1000), (800, 700)])
def test_an_image_that_is_too_large_is_refused_with_its_size(daemon, start, folder, size):
    daemon.stop()
    (folder / "config").write_text("[limits]\nclient-mapped-mib = 2\n[output main]\nsize = 8x6\n")
    with displayd.Display(start("--config", folder / "config").socket) as display:
        layer, image = display.create_layer(), Image.new("RGB", size, "red")
        with pytest.raises(displayd.DisplayError, match=f"{size[0]}x{size[1]} pixels.*fit="):
            layer.set_image(image)
            display.commit()
        layer.set_image(image, fit=displayd.Fit.FILL)
        assert pixel(display, 7, 5) == (255, 0, 0)


@pytest.mark.parametrize("mode", ["RGB", "RGBA", "P", "1", "I;16"])
def test_an_image_is_fitted_to_the_screen_and_centred(display, mode):
    layer = display.create_layer()
    for size, fit, box in [((800, 200), "CONTAIN", (0, 2, 8, 4)), ((1, 3), "CONTAIN", (3, 0, 5, 6)),
                           ((801, 203), "FILL", (0, 0, 8, 6)), ((9, 1), "STRETCH", (0, 0, 8, 6)),
                           ((20, 2), "NONE", (0, 2, 8, 4)), ((999, 1), "CONTAIN", (0, 2, 8, 3))]:
        image = Image.new(mode, size, 0xffff if mode == "I;16" else "white")
        layer.set_image(image, fit=displayd.Fit[fit])
        assert pixel(display, *box[:2]) == (255, 255, 255)
        assert display.capture().to_image().getbbox() == box, (size, fit)


def test_the_physical_size_follows_the_rotation(daemon, start):
    daemon.stop()
    with displayd.Display(start("--set", "size-mm=37x49", "--set", "rotate=90").socket) as display:
        assert display.outputs[0].size_mm == (49, 37)
        assert {"width_mm": 49, "height_mm": 37}.items() <= display.status()[0].items()
