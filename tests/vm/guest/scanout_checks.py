"""What the drm and fbdev cases share: ways to see the glass that do not go through displayd."""
import fcntl
import mmap
import os
import pathlib
import struct
import zlib

from panel_checks import show, wait_for
from rig import noise, settings
from vm import wait_until

RGB888 = (8, 8, 8)
GPU_ADDRESS = "0000:00:10.0"
CREATE_DUMB, PRIME_HANDLE_TO_FD = 0xc02064b2, 0xc00c642d


def start(vm, backend="drm", *arguments, **keys):
    return vm.start("--backend", backend, *arguments, *settings(**keys))


def video_panel(vm, more=""):
    """96x64, which vkms can scan under emulation. 120 x 80 clocks at 576 kHz are 60 Hz."""
    path = vm.folder / "video.panel"
    path.write_text("[panel]\nversion = 1\nmode = video\nsize = 96x64\n"
                    "[timing]\nclock-khz = 576\nh-front-porch = 4\nh-sync = 8\nh-back-porch = 12\n"
                    "v-front-porch = 3\nv-sync = 5\nv-back-porch = 8\n" + more)
    return path


def card_of(driver):
    """The N of the cardN that a driver has made."""
    names = pathlib.Path("/sys/kernel/debug/dri").glob("[0-9]/name")
    return next(name.parent.name for name in names if name.read_text().startswith(driver))


def kms_state(driver="vkms"):
    return pathlib.Path("/sys/kernel/debug/dri", card_of(driver), "state").read_text()


def wait_for_dump(vm, picture, **where):
    wait_until(lambda: vm.screendump(**where).tobytes() == picture.tobytes(),
               "the screen dump to show the picture")


def wait_for_vkms(picture):
    """vkms sums up what it scans out, all planes blended, as 16-bit ARGB."""
    wide = bytes(value for pixel in picture.getdata() for value in (255, *pixel) for _ in "lh")
    expected = f"0x{zlib.crc32(wide, 0xffffffff) ^ 0xffffffff:08x}"
    path = pathlib.Path("/sys/kernel/debug/dri", card_of("vkms"), "crtc-0/crc/data")
    with open(path, "rb", buffering=0) as sums:
        wait_until(lambda: sums.read(64).split()[1].decode() == expected, "vkms's checksum")


def check_patches(daemon, wait_for_glass, bits=RGB888):
    """Three patches in three frames leave each of two buffers lacking a different one."""
    output = wait_for(daemon, state="standby")
    picture = noise((output["width"], output["height"]), 1, bits)
    show(daemon, picture)
    for index, corner in enumerate([(5, 13), (41, 3), (60, 50)]):
        patch = noise((23, 11), 2 + index, bits)
        show(daemon, patch, "--name", f"patch{index}", "--at", "%d,%d" % corner)
        picture.paste(patch, corner)
        wait_for_glass(picture)
    return picture


def dma_buf(picture):
    """An XRGB8888 dma-buf from vgem."""
    card = os.open(f"/dev/dri/card{card_of('vgem')}", os.O_RDWR)
    try:
        dumb = fcntl.ioctl(card, CREATE_DUMB,
                           struct.pack("6IQ", picture.height, picture.width, 32, 0, 0, 0, 0))
        handle = struct.unpack("6IQ", dumb)[4]
        prime = fcntl.ioctl(card, PRIME_HANDLE_TO_FD, struct.pack("IIi", handle, os.O_RDWR, 0))
    finally:
        os.close(card)
    fd = struct.unpack("IIi", prime)[2]
    with mmap.mmap(fd, picture.width * picture.height * 4) as pixels:
        pixels.write(picture.tobytes("raw", "BGRX"))
    return fd
