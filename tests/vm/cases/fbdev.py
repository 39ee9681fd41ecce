"""--backend fbdev on vfb, and on the frame buffer that DRM emulates for virtio-gpu."""
import fcntl
import pathlib
import struct

from PIL import Image

from panel_checks import RGB565, check_problem, wait_for
from scanout_checks import GPU_ADDRESS, check_patches, start, wait_for_dump
from vm import only_on, wait_until

DEVICES = ["virtio-gpu-pci,id=gpu,addr=0x10,xres=320,yres=240,max_outputs=2"]
GET_VAR, PUT_VAR, SET_TERMINAL_MODE, GET_TERMINAL_MODE = 0x4600, 0x4601, 0x4b3a, 0x4b3b
FB = pathlib.Path("/dev/fb0")
WIDTH, HEIGHT, ROW_PIXELS = 97, 63, 112


def read_var():
    """xres, yres, their virtual sizes and offsets, depth, grey, and then the four bit fields."""
    with open(FB) as device:
        return struct.unpack("40I", fcntl.ioctl(device, GET_VAR, bytes(160)))


def load_vfb(vm, bits, alpha_bits=0):
    vm.load("vfb", "vfb_enable=1")
    vm.release_console()
    var = [WIDTH, HEIGHT, ROW_PIXELS, HEIGHT, 0, 0, bits, *[0] * 11, alpha_bits, *[0] * 21]
    with open(FB) as device:
        fcntl.ioctl(device, PUT_VAR, struct.pack("40I", *var))


def visible_words():
    var = read_var()
    size = var[6] // 8
    with open(FB, "rb") as device:
        device.seek(var[5] * ROW_PIXELS * size)
        page = device.read(HEIGHT * ROW_PIXELS * size)
    starts = ((y * ROW_PIXELS + x) * size for y in range(HEIGHT) for x in range(WIDTH))
    return [int.from_bytes(page[start:start + size], "little") for start in starts]


def check_glass(picture):
    """By the bit fields that the kernel reports. A frame that was answered is there already."""
    var = read_var()
    fields = [var[index:index + 2] for index in range(8, 20, 3)]
    expected = [sum(value >> 8 - length << offset for value, (offset, length) in zip(pixel, fields))
                for pixel in picture.convert("RGBA").getdata()]
    assert visible_words() == expected, f"other pixels, with {fields}"


@only_on("6.12")
def test_two_pages_at_32_bits_and_blanking(vm):
    def check_page(picture):
        offsets.add(read_var()[5])
        check_glass(picture)

    offsets = set()
    load_vfb(vm, 32)
    daemon = start(vm, "fbdev")
    picture = check_patches(daemon, check_page)
    assert offsets == {0, HEIGHT}, f"it panned to {offsets}"
    daemon.ctl("sleep")
    assert not any(visible_words()), "vfb cannot blank, so the page should be black"
    daemon.ctl("wake")
    check_glass(picture)
    assert "another displayd" in wait_for(start(vm, "fbdev"), state="idle")["problem"]


@only_on("6.1")
def test_fields_that_need_packing(vm):
    load_vfb(vm, 16, alpha_bits=1)
    assert read_var()[17:19] == (15, 1), "vfb should be in ABGR1555"
    check_patches(start(vm, "fbdev"), check_glass)


@only_on("6.12")
def test_one_page_at_a_depth_of_our_choice(vm):
    load_vfb(vm, 8)
    daemon = start(vm, "fbdev", format="rgb565", double_buffer="no")
    check_patches(daemon, check_glass, RGB565)
    assert read_var()[3:7] == (HEIGHT, 0, 0, 16), read_var()


def terminal_mode():
    with open("/dev/tty0") as terminal:
        return struct.unpack("i", fcntl.ioctl(terminal, GET_TERMINAL_MODE, bytes(4)))[0]


def set_terminal_mode(mode):
    with open("/dev/tty0") as terminal:
        fcntl.ioctl(terminal, SET_TERMINAL_MODE, mode)


# 6.12 spins in shmem_undo_range() when this emulated frame buffer is freed after being mapped.
@only_on("6.1")
def test_console_and_vanishing(vm):
    vm.load("virtio_gpu")
    wait_until(FB.exists)
    for console in pathlib.Path("/sys/class/vtconsole").iterdir():
        if "frame buffer" in (console / "name").read_text():
            (console / "bind").write_text("1")
    daemon = start(vm, "fbdev", background="204060")
    wait_for_dump(vm, Image.new("RGB", (320, 240), "#204060"))
    assert terminal_mode() == 1, "the console was left in text mode"
    vm.unplug_pci(GPU_ADDRESS)
    picture = check_problem(daemon, "/dev/fb0 is gone")
    vm.replug_pci()
    wait_for_dump(vm, picture)
    daemon.stop()
    assert terminal_mode() == 0, "the console was left in graphics mode"

    # A desktop has the terminal in graphics mode and the card to itself.
    set_terminal_mode(1)
    vm.callback(set_terminal_mode, 0)
    with open(next(pathlib.Path("/dev/dri").glob("card*"))):
        daemon = start(vm, "fbdev")
        wait_for(daemon, state="idle")
        daemon.stop()
    assert terminal_mode() == 1, "another program's terminal was put in text mode"
    assert "DRM master" in daemon.log, daemon.log
