"""--backend drm on virtio-gpu, whose screen QEMU dumps, and on vkms, with vblanks and planes."""
import os
import pathlib
import time

from PIL import Image

from panel_checks import check_problem, show, wait_for
from rig import noise
from scanout_checks import (GPU_ADDRESS, RGB888, check_patches, dma_buf, kms_state, start,
                            video_panel, wait_for_dump, wait_for_vkms)
from vm import only_on, wait_until
from wire import Client, fourcc, pb

DEVICES = ["virtio-gpu-pci,id=gpu,addr=0x10,xres=320,yres=240,max_outputs=2"]


def load_gpu(vm):
    vm.load("virtio_gpu")
    wait_until(pathlib.Path("/dev/fb0").exists)
    vm.release_console()


def connect(vm, daemon):
    client = Client(daemon)
    vm.callback(client.close)
    return client


def flip_times(client, count):
    layer = client.box(0, 0, 4, 4, (255, 255, 255), z=2)
    return [client.commit(dict(layer=layer, position=dict(x=x + 1, y=0))).time
            for x in range(count)]


def check_vblank_pacing(client):
    def has_consecutive_frames():
        times = flip_times(client, 12)
        periods = [(later - earlier) * 60 / 1e9 for earlier, later in zip(times, times[1:])]
        assert all(abs(gap - round(gap)) < 0.02 and gap > 0.9 for gap in periods), periods
        assert times[-1] <= time.monotonic_ns() + 1e9 / 60, "the flip lies in the future"
        return round(min(periods)) == 1

    wait_until(has_consecutive_frames, "two frames on consecutive vblanks")
    assert client.output()["sync"] == "vblank"


def check_power(daemon, driver, wait_for_glass):
    daemon.ctl("sleep")
    assert "active=1" not in kms_state(driver), kms_state(driver)
    picture = noise(daemon.capture().size, 9, (1,))
    show(daemon, picture, "--name", "asleep", "--z", 3)
    daemon.ctl("wake")
    wait_for_glass(picture)
    return picture


def test_pixels_power_and_console(vm):
    load_gpu(vm)
    console = noise((320, 240), 8, RGB888)
    pathlib.Path("/dev/fb0").write_bytes(console.tobytes("raw", "BGRX"))
    daemon = start(vm)
    check_patches(daemon, lambda picture: wait_for_dump(vm, picture))
    check_power(daemon, "virtio", lambda picture: wait_for_dump(vm, picture))
    # While another has the card open, the kernel does not restore the console by itself.
    with open("/dev/dri/card0"):
        daemon.stop()
        wait_for_dump(vm, console)


@only_on("6.1")
def test_legacy_and_own_pacing(vm):
    load_gpu(vm)
    daemon = start(vm, atomic="no", panel=video_panel(vm), refresh=10)
    check_patches(daemon, lambda picture: wait_for_dump(vm, picture))
    check_power(daemon, "virtio", lambda picture: wait_for_dump(vm, picture))
    client = connect(vm, daemon)
    began = time.monotonic_ns()
    assert flip_times(client, 8)[-1] - began >= 8 * 1e9 / 10, "frames came faster than 10 Hz"
    assert client.output()["sync"] == "none"


@only_on("6.12")
def test_missing_card_and_second_master(vm):
    first = start(vm)
    picture = check_problem(first, "no card in /dev/dri")
    load_gpu(vm)
    vm.callback(first.stop)
    wait_for(first, state="standby", width=320, height=240)
    wait_for_dump(vm, picture.crop((0, 0, 320, 240)))

    second = start(vm, device="card0", background="204060")
    assert "another process is DRM master" in wait_for(second, state="idle")["problem"]
    first.stop()
    wait_for_dump(vm, Image.new("RGB", (320, 240), "#204060"))
    assert second.log.count("DRM master") == 1, second.log


def test_card_vanishes_and_returns(vm):
    load_gpu(vm)
    daemon = start(vm)
    client = connect(vm, daemon)
    layer = client.box(0, 0, 4, 4, (255, 255, 255))
    unplug = vm.spawn("sh", "-c", f"echo 1 > /sys/bus/pci/devices/{GPU_ADDRESS}/remove")
    vm.callback(vm.replug_pci)
    while client.commit(dict(layer=layer, position=dict(x=client.serial % 2, y=0))).outcome == \
            pb.OUTCOME_PRESENTED:
        pass
    unplug.wait()
    picture = check_problem(daemon, "card0 is gone")
    vm.replug_pci()
    wait_for_dump(vm, picture)
    wait_for(daemon, state="standby", recoveries=1)


@only_on("6.12")
def test_two_connectors_and_hot_plug(vm):
    def plug(state):
        (second / "status").write_text(state)
        pathlib.Path("/sys/class/drm/card0/uevent").write_text("change")

    load_gpu(vm)
    second = sorted(pathlib.Path("/sys/class/drm").glob("card0-Virtual-*"))[1]
    config = vm.folder / "two.conf"
    config.write_text(f"[output sub]\nbackend = drm\nconnector = {second.name}\n"
                      f"panel = {video_panel(vm)}\n[output main]\nbackend = drm\n")
    daemon = vm.start("--config", config)
    assert f"{second.name} (not connected)" in wait_for(daemon, state="idle")["problem"]
    main, sub = noise((320, 240), 1, RGB888), noise((96, 64), 2, RGB888)
    show(daemon, sub)
    for _ in range(2):
        plug("on")
        wait_for_dump(vm, sub, device="gpu", head=1)
        main = main.rotate(180)
        show(daemon, main, "--output", "main")
        wait_for_dump(vm, main)
        plug("off")
        wait_for(daemon, state="idle")
    assert daemon.output(1)["state"] == "standby" and daemon.output(1)["recoveries"] == 0


@only_on("6.1")
def test_vkms_timings_rgb565_and_vblanks(vm):
    vm.load("vkms")
    vm.release_console()
    daemon = start(vm, panel=video_panel(vm), format="rgb565")
    # vkms widens five bits otherwise than eight, but agrees on none and all.
    check_patches(daemon, wait_for_vkms, (1, 1, 1))
    assert '"96x64": 60 576 96 100 108 120 64 67 72 80' in kms_state(), kms_state()
    assert "format=RG16" in kms_state(), kms_state()
    daemon.ctl("sleep")
    daemon.ctl("wake")
    assert daemon.output()["sync"] == "vblank", "it was awake before its first vblank"
    check_vblank_pacing(connect(vm, daemon))


@only_on("6.12")
def test_vkms_legacy_and_refusals(vm):
    vm.load("vkms")
    vm.release_console()
    daemon = start(vm, panel=video_panel(vm), atomic="no")
    check_vblank_pacing(connect(vm, daemon))
    check_power(daemon, "vkms", wait_for_vkms)
    daemon.stop()
    for keys, phrase in [(dict(size="123x45"), "640x480"), (dict(connector="DSI-1"), "Virtual-"),
                         (dict(device="/dev/null"), "drives no display")]:
        daemon = start(vm, **keys)
        assert phrase in wait_for(daemon, state="idle")["problem"]
        daemon.stop()


class Overlay:
    def __init__(self, client, seed):
        self.picture, self.layer = noise((32, 24), seed, RGB888), client.layer()
        fd, self.buffer = dma_buf(self.picture), client.new_id()
        client.call([fd], create_buffer=dict(id=self.buffer, format=fourcc("XR24"), width=32,
                                             height=24, planes=[dict(offset=0, stride=128)]))
        os.close(fd)

    def place(self, x, y, **more):
        return dict(layer=self.layer, buffer=self.buffer, position=dict(x=x, y=y), **more)


def has_dma_bufs():
    return "Total 0 objects" not in pathlib.Path("/sys/kernel/debug/dma_buf/bufinfo").read_text()


def test_planes_and_their_fallback(vm):
    def check(planes, *pastes):
        expected = ground.copy()
        for picture, corner in pastes:
            expected.paste(picture, corner)
        assert client.output()["planes"] == planes, client.records("LAYER")
        assert kms_state().count("imported=yes") == planes, kms_state()
        wait_for_vkms(expected)

    vm.load("vgem")
    vm.load("vkms", "enable_overlay=1")
    vm.release_console()
    daemon = start(vm, panel=video_panel(vm))
    ground = noise((96, 64), 1, RGB888)
    show(daemon, ground)
    client = connect(vm, daemon)
    low, high = Overlay(client, 2), Overlay(client, 3)
    client.commit(low.place(7, 9, z=1), high.place(20, 15, z=2))
    check(2, (low.picture, (7, 9)), (high.picture, (20, 15)))

    composed = client.output()["composed_pixels"]
    client.commit(high.place(30, 20))
    check(2, (low.picture, (7, 9)), (high.picture, (30, 20)))
    assert client.output()["composed_pixels"] == composed, "a plane's move was composed"
    daemon.ctl("sleep")
    daemon.ctl("wake")
    check(2, (low.picture, (7, 9)), (high.picture, (30, 20)))

    # Only a test commit can tell that vkms does not scale.
    client.commit(low.place(0, 40, crop=dict(x=0, y=0, width=1, height=1),
                            size=dict(width=8, height=8)))
    check(1, (low.picture.crop((0, 0, 1, 1)).resize((8, 8)), (0, 40)), (high.picture, (30, 20)))
    assert has_dma_bufs()
    client.close()
    wait_until(lambda: not has_dma_bufs(), "the dma-bufs to be let go")
    wait_for_vkms(ground)
