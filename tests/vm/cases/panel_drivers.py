"""Linux's own ili9341, panel-mipi-dbi and fbtft: displayd on top of them, and beside them."""
import contextlib
import fcntl
import struct
import time

from PIL import Image, ImageChops

import panel_checks
from linux_panel import KmsClient, bind_driver, bind_export, violations
from panel_checks import RGB565, RGB666, wait_for
from rig import Rig, noise
from scanout_checks import start
from vm import wait_until
from wire import Client

KERNELS = ["6.12"]
SET_SPI_CLOCK = 0x40046b04
SIZE = 240, 320
CORNERS = [(0, 0, 16, 16), (224, 304, 240, 320)]
READOUTS = [(x, y, x + 48, y + 24)
            for x, y in [(12, 14), (171, 41), (88, 112), (183, 180), (20, 231), (131, 284)]]
# Commands 2A, 2B and 2C, and eight bytes of addresses.
WINDOW_BYTES = 11
FRAME_BYTES = 240 * 320 * 2 + WINDOW_BYTES


class App:
    """Has one layer over the whole screen, and reports all of it as changed in every frame."""

    def __init__(self, vm, daemon, rig):
        self.rig, self.client = rig, Client(daemon)
        vm.callback(self.client.close)
        self.layer = self.client.layer()
        wait_for(daemon, state="standby")

    def commit(self, picture):
        buffer = self.client.buffer(*picture.size, picture.tobytes("raw", "BGRX"))
        self.client.commit(dict(layer=self.layer, buffer=buffer))

    def show(self, picture):
        """Returns how many bytes that took on the bus."""
        self.rig.take_log()
        self.commit(picture)
        self.rig.wait_for_glass(picture)
        return bytes_sent(self.rig)


def bytes_sent(rig):
    return sum(transfer.size for transfer in rig.take_log())


def changed(picture, boxes):
    """A copy in which every pixel in the boxes differs."""
    copy = picture.copy()
    for box in boxes:
        copy.paste(picture.crop(box).point(lambda value: 255 - value), box)
    return copy


def with_sprites(picture, step):
    copy = picture.copy()
    for index in range(8):
        copy.paste(noise((24, 24), index), (index * 83 % 200 + 3 * step, index * 37 + 3 * step))
    return copy


def scenes():
    """Each picture follows the one before it."""
    ground = noise(SIZE, 1)
    corners = changed(ground, CORNERS)
    dashboard = changed(corners, READOUTS)
    return dict(full=ground, corners=corners, dashboard=dashboard, unchanged=dashboard,
                new_sprites=with_sprites(dashboard, 0), sprites=with_sprites(dashboard, 1))


def measure_scenes(app):
    return {name: app.show(picture) for name, picture in scenes().items()}


def changed_bytes(before, after):
    """Of RGB565 pixels alone. No driver can send less."""
    is_changed = ImageChops.difference(before, after).point(lambda value: 255 * (value > 0))
    return 2 * sum(is_changed.convert("L").histogram()[1:])


def test_transfers_take_their_wire_time(vm):
    vm.load("dbi_rig")
    with open("/dev/spidev0.0", "wb", buffering=0) as device:
        fcntl.ioctl(device, SET_SPI_CLOCK, struct.pack("I", 100_000))
        began = time.monotonic()
        device.write(bytes(4000))
    assert time.monotonic() - began >= 4000 * 8 / 100_000


def test_drm_sends_as_little_as_spidev(vm):
    rig = Rig(vm, "ili9341")
    # Emulation makes each call slow. A slow clock brings calls and bytes nearer their real ratio.
    daemon = panel_checks.start(vm, "spidev", "ili9341", dc_gpio="dc", reset_gpio="reset",
                                miso="no", sync="none", spi_hz=2_000_000)
    spidev = measure_scenes(App(vm, daemon, rig))
    daemon.stop()
    rig.bridge.kill()
    vm.unload("dbi_rig")

    rig = bind_driver(vm, "ili9341", "ili9341", dict(rotation=0))
    with contextlib.closing(KmsClient(SIZE)) as peer:
        rig.take_log()
        peer.flush(*CORNERS)
        one_commit = bytes_sent(rig)
        for box in CORNERS:
            peer.flush(box)
        two_commits = bytes_sent(rig)
    assert (one_commit, two_commits) == (FRAME_BYTES, 2 * (16 * 16 * 2 + WINDOW_BYTES))

    app = App(vm, start(vm), rig)
    # The driver itself sends sleep-out too soon after its reset.
    found = violations(vm)
    drm = measure_scenes(app)
    (vm.out / "panel_drivers.txt").write_text(f"spidev: {spidev}\ndrm: {drm}\n")
    assert all(drm[scene] <= 1.1 * spidev[scene] for scene in drm), (drm, spidev)
    # On a busy host, spidev measures slow calls and merges windows. This bound does not loosen.
    pictures = list(scenes().values())
    for scene, before, after in zip(drm, [Image.new("RGB", SIZE), *pictures], pictures):
        assert drm[scene] <= 1.1 * changed_bytes(before, after), (scene, drm)
    assert drm["corners"] == two_commits and drm["unchanged"] == 0, drm
    assert drm["dashboard"] == 6 * (48 * 24 * 2 + WINDOW_BYTES), drm
    assert violations(vm) == found, violations(vm)
    assert app.client.output()["frames"] == len(drm), "the first frame counts, the unchanged not"
    size = app.client.wait("output").size_mm
    assert (size.width, size.height) == (37, 49), "the size in the driver's mode"


def test_drm_turned_asleep_and_legacy(vm):
    rig = bind_driver(vm, "ili9341", "ili9341", dict(rotation=90))
    daemon = start(vm, atomic="no")
    app = App(vm, daemon, rig)
    picture = noise(SIZE[::-1], 1)
    app.commit(picture)
    rig.wait_for_glass(picture.transpose(Image.Transpose.ROTATE_270))
    daemon.ctl("sleep")
    assert not rig.report()["lit"]
    # The driver resets the panel when it wakes, so even an unchanged picture must be sent.
    daemon.ctl("wake")
    rig.wait_for_glass(picture.transpose(Image.Transpose.ROTATE_270))
    rig.take_log()
    picture = changed(picture, [(3, 5, 10, 9), (300, 200, 311, 203)])
    app.commit(picture)
    assert bytes_sent(rig) == (7 * 4 + 11 * 3) * 2 + 2 * WINDOW_BYTES
    assert rig.glass().tobytes() == picture.transpose(Image.Transpose.ROTATE_270).tobytes()
    assert rig.report()["lit"]


def check_export(vm, panel, bits, format):
    rig = bind_export(vm, panel)
    app = App(vm, start(vm, dither="yes"), rig)
    # The driver sends one frame before it resets the panel. Only that may break a rule.
    assert not [line for line in violations(vm) if "after" in line or "lit" in line], violations(vm)
    found = violations(vm)
    assert app.client.output()["format"] == format

    # This grey lies between two levels of either format.
    app.commit(Image.new("RGB", rig.size, (126, 126, 126)))
    assert len(rig.glass().getchannel("R").getcolors()) == 2, "the picture is not dithered"
    picture = noise(rig.size, 1, (1, 1, 1))
    app.show(picture)
    pixel_bytes = (sum(bits) + 7) // 8
    assert app.show(changed(picture, [(5, 13, 28, 24)])) == 23 * 11 * pixel_bytes + WINDOW_BYTES
    assert violations(vm) == found and rig.report()["lit"], violations(vm)


def test_export_with_offsets_in_rgb565(vm):
    check_export(vm, "st7789-135x240", RGB565, "rgb565")


def test_export_in_rgb666(vm):
    check_export(vm, panel_checks.small_panel(vm, "ili9488"), RGB666, "rgb666")


def check_fbdev(vm, rig):
    """These drivers send whole rows, for each page of memory that was written."""
    def settled_bytes(picture):
        """A driver may still be sending after the glass is right."""
        def is_resting():
            vm.run("sync", "/dev/fb0")
            counts.append(bytes_sent(rig))
            return counts[-1] == 0

        counts = [app.show(picture)]
        wait_until(is_resting, "the bus to rest")
        return sum(counts)

    app = App(vm, start(vm, "fbdev"), rig)
    ground = noise(SIZE, 1)
    icon = changed(ground, [(100, 150, 116, 166)])
    pictures = dict(full=ground, icon=icon, unchanged=icon, corners=changed(icon, CORNERS))
    sent = {name: settled_bytes(picture) for name, picture in pictures.items()}
    (vm.out / f"{vm.name}.txt").write_text(f"{sent}\n")
    band = (16 + 2) * 240 * 2 + 2 * 4096 + WINDOW_BYTES
    assert sent["icon"] <= band and sent["unchanged"] == 0, sent
    assert app.client.output()["sync"] == "none", "a slow transfer was taken for a vsync"
    return sent["corners"] / band


def test_fbdev_on_drm_emulation(vm):
    check_fbdev(vm, bind_driver(vm, "ili9341", "ili9341", dict(rotation=0), has_fbdev=True))


def test_fbdev_on_fbtft(vm):
    rig = bind_driver(vm, "fb_st7789v", "st7789", dict(buswidth=8), has_fbdev=True)
    assert check_fbdev(vm, rig) <= 2, "the corners should go as two bands of rows"
