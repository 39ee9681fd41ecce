"""Direct couple from the kernel's vivid camera, and mirror from its vfb frame buffer."""
import array
import fcntl
import mmap
import os
import pathlib
import re
import signal
import struct
import subprocess

from PIL import Image

from footage import (CARD, card, documented, lit_box, near, patches, shows, stream_layer,
                     traced_states)
from harness import BUILD, PATIENCE, Daemon
from scanout_checks import kms_state, start, video_panel, wait_for_vkms
from vm import wait_until
from wire import Client, Refused, fourcc, pb

# In 6.12, vivid logs a warning about its own timer whenever the host is slow.
KERNELS = ["6.1"]
SINGLE_PLANAR, MULTI_PLANAR = "/dev/video0", "/dev/video1"
# vivid's 75% colour bars.
BARS = [(191, 191, 191), (191, 191, 0), (0, 191, 191), (0, 191, 0), (191, 0, 191), (191, 0, 0),
        (0, 0, 191), (0, 0, 0)]
FITTED = (0, 92, 240, 135)
VIDIOC_S_FMT, VIDIOC_STREAMOFF = 0xc0d05605, 0x40045613
VIDIOC_S_CTRL, VIDIOC_QUERYCTRL = 0xc008561c, 0xc0445624
FBIOGET_VSCREENINFO, FBIOPUT_VSCREENINFO, FBIOPUTCMAP = 0x4600, 0x4601, 0x4605
CAPTURE, FIELD_SEQ_TB, NEXT_CONTROL = 1, 5, 0x80000000


def set_controls(path, **values):
    """By the names that the driver gives them, with underscores for what is no letter."""
    with open(path, "rb") as device:
        control = 0
        while values:
            query = bytearray(struct.pack("I64x", control | NEXT_CONTROL))
            fcntl.ioctl(device, VIDIOC_QUERYCTRL, query)
            control, name = struct.unpack_from("I4x32s", query)
            name = "".join(c if c.isalpha() else "_" for c in name.rstrip(b"\0").decode().lower())
            if name in values:
                fcntl.ioctl(device, VIDIOC_S_CTRL, struct.pack("Ii", control, values.pop(name)))


def load_vivid(vm):
    vm.load("vivid", "n_devs=2", "node_types=1,1", "multiplanar=1,2", "num_inputs=1,1",
            "input_types=0,0")
    for path in SINGLE_PLANAR, MULTI_PLANAR:
        set_controls(path, osd_text_mode=2)


def set_format(fd, name="YUYV"):
    fcntl.ioctl(fd, VIDIOC_S_FMT, struct.pack("I4xIII188x", CAPTURE, 320, 180, fourcc(name)))


def open_camera(vm, flags=0):
    fd = os.open(SINGLE_PLANAR, os.O_RDWR | flags)
    vm.callback(os.close, fd)
    set_format(fd)
    return fd


def connect(vm, daemon):
    client = Client(daemon)
    vm.callback(client.close)
    return client


def couple(client, fd, **more):
    stream = client.new_id()
    client.call([fd], create_stream=dict(id=stream, camera={}, **more))
    client.commit(dict(layer=client.layer(), stream=stream, size=dict(width=240, height=320)))
    return stream


def refusal_of(client, fd):
    try:
        couple(client, fd)
    except Refused as refusal:
        return refusal
    raise AssertionError("the camera was taken")


def spawn_ctl(vm, daemon, *arguments):
    return vm.spawn(BUILD / "displayctl", *arguments, env=daemon.env, stderr=subprocess.PIPE,
                    text=True)


def finish(process):
    process.send_signal(signal.SIGINT)
    log = process.communicate(timeout=PATIENCE)[1]
    assert process.returncode == 0, log
    return log


def wait_for_frames(client, count, process=None):
    def has_come():
        assert not process or process.poll() is None, process.stderr.read()
        return stream_layer(client).get("stream_frames", 0) >= goal

    goal = stream_layer(client).get("stream_frames", 0) + count
    wait_until(has_come, lambda: client.records("LAYER"))


def check_bars(picture, box=FITTED, tolerance=4):
    assert shows(picture, box, [BARS], tolerance), patches(picture, box, 8, 1)


def test_colour_bars_on_the_glass_until_unplugged(vm):
    load_vivid(vm)
    trace = vm.folder / "trace"
    daemon = vm.start("--backend", "sim", "--panel", "st7789", "--trace", trace)
    client = connect(vm, daemon)
    preview = spawn_ctl(vm, daemon, *documented("displayctl camera").split()[1:])
    wait_for_frames(client, 1, preview)
    check_bars(client.glass(), tolerance=9)

    preview.send_signal(signal.SIGSTOP)
    os.waitid(os.P_PID, preview.pid, os.WSTOPPED)
    wait_for_frames(client, 3)
    preview.send_signal(signal.SIGCONT)

    client.box(0, 150, 240, 20, (255, 0, 0), z=1)
    daemon.ctl("sleep")
    assert client.output()["state"] == "dc-update-sleep", client.output()
    snapshot = client.capture()
    assert snapshot.getpixel((5, 160)) == (255, 0, 0), snapshot.getpixel((5, 160))
    check_bars(snapshot, (0, 92, 240, 50))
    daemon.ctl("wake")
    wait_for_frames(client, 2)

    pathlib.Path("/sys/bus/platform/drivers/vivid/unbind").write_text("vivid.0")
    log = preview.communicate(timeout=PATIENCE)[1]
    assert preview.returncode == 1 and "unplugged" in log, log
    assert lit_box(client.glass()) == (0, 150, 240, 20)
    daemon.stop()
    states = set(traced_states(trace))
    assert {"dc-update", "dc-cmd-queue", "dc-update-sleep"} <= states, states


def test_formats_and_colour_spaces(vm):
    load_vivid(vm)
    daemon = vm.start("--set", "refresh=0")
    client = connect(vm, daemon)

    def check(path, name):
        preview = spawn_ctl(vm, daemon, "camera", path, "--size", "320x180", "--format", name)
        wait_for_frames(client, 1, preview)
        assert stream_layer(client)["format"] == name, stream_layer(client)
        check_bars(client.capture(), tolerance=9 if name == "rgb565" else 4)
        finish(preview)

    for name in "uyvy", "nv21", "i420", "rgb565", "rgb888", "xbgr8888":
        check(SINGLE_PLANAR, name)
    check(MULTI_PLANAR, "yuyv")
    for separate_planes, name in ("NM12", "nv12"), ("YM12", "i420"), ("YV12", "i420"):
        with open(MULTI_PLANAR, "rb") as device:
            fcntl.ioctl(device, VIDIOC_S_FMT,
                        struct.pack("I4xIII188x", 9, 320, 180, fourcc(separate_planes)))
        check(MULTI_PLANAR, name)
    set_controls(SINGLE_PLANAR, y_cbcr_encoding=2, quantization=1)
    check(SINGLE_PLANAR, "nv12")


def test_fields_that_lie_one_after_the_other_are_woven(vm):
    vm.load("vivid", "node_types=1", "num_inputs=1", "input_types=2")
    set_controls(SINGLE_PLANAR, osd_text_mode=2)
    with open(SINGLE_PLANAR, "rb") as device:
        fcntl.ioctl(device, VIDIOC_S_FMT,
                    struct.pack("I4xIIII184x", CAPTURE, 320, 180, fourcc("YUYV"), FIELD_SEQ_TB))
    daemon = vm.start("--set", "refresh=0")
    client = connect(vm, daemon)
    preview = spawn_ctl(vm, daemon, "camera", SINGLE_PLANAR, "--fit", "stretch")
    wait_for_frames(client, 1, preview)
    check_bars(client.capture())
    finish(preview)


def test_a_client_that_keeps_using_its_camera(vm):
    load_vivid(vm)
    trace = vm.folder / "trace"
    daemon = vm.start("--backend", "sim", "--panel", "st7789", "--trace", trace)
    client, other, camera = connect(vm, daemon), connect(vm, daemon), open_camera(vm)
    below = other.box(0, 0, 20, 20, (255, 0, 0))

    # The descriptor blocks, and is free for a new format as soon as its stream is gone.
    stream = couple(client, camera, exclusive=True)
    wait_for_frames(client, 1)
    assert other.commit(dict(layer=below, z=1)).outcome == pb.OUTCOME_NOT_SHOWN
    assert lit_box(client.glass())[1] == FITTED[1]
    client.call(destroy_stream=dict(id=stream))
    set_format(camera, "NV12")
    assert lit_box(client.glass()) == (0, 0, 20, 20)

    stream = couple(client, camera)
    wait_for_frames(client, 1)
    with open(SINGLE_PLANAR, "r+b", buffering=0) as second:
        assert (refusal := refusal_of(other, second.fileno())).code == "BUSY", refusal
    fcntl.ioctl(camera, VIDIOC_STREAMOFF, struct.pack("I", CAPTURE))
    assert "stopped streaming" in (reason := client.wait("stream_ended").reason), reason
    client.call(destroy_stream=dict(id=stream))

    set_format(camera, "BA81")
    assert "'BA81'" in str(refusal := refusal_of(client, camera)), refusal
    set_format(camera)
    daemon.stop()
    states = set(traced_states(trace))
    assert {"camera-active", "camera-update", "camera-cmd-queue"} <= states, states


def test_the_example_and_a_daemon_that_takes_over_a_running_camera(vm):
    load_vivid(vm)
    camera, daemon = open_camera(vm, os.O_NONBLOCK), vm.start()
    couple(client := connect(vm, daemon), camera)
    wait_for_frames(client, 1)
    daemon.kill()
    daemon = vm.start()
    stream = couple(client := connect(vm, daemon), camera)
    wait_for_frames(client, 1)
    check_bars(client.capture())
    client.call(destroy_stream=dict(id=stream))

    example = vm.spawn(BUILD / "client/examples/camera", env=daemon.env, stderr=subprocess.PIPE)
    wait_for_frames(client, 1, example)
    picture = client.capture()
    assert shows(picture, (0, 0, 240, 288), [BARS[3:5]]), patches(picture, (0, 0, 240, 288), 2, 1)
    assert near(picture.getpixel((60, 300)), (128, 223, 128)), picture.getpixel((60, 300))


def test_a_dma_buf_goes_to_a_plane(vm):
    load_vivid(vm)
    vm.load("vkms", "enable_overlay=1")
    vm.release_console()
    daemon = start(vm, panel=video_panel(vm))
    client = connect(vm, daemon)
    middle = card(320, 180, [BARS]).crop((112, 58, 208, 122))
    preview = spawn_ctl(vm, daemon, "camera", SINGLE_PLANAR, "--size", "320x180", "--format",
                        "xrgb8888", "--fit", "none")
    wait_for_frames(client, 2, preview)
    composed = client.output()["composed_pixels"]
    wait_for_frames(client, 7, preview)
    assert stream_layer(client)["on_plane"] and "imported=yes" in kms_state(), kms_state()
    assert client.output()["composed_pixels"] == composed, "frames on a plane were composed"
    # vivid has the memory of a USB camera. displayd keeps that name off all planes but vkms's.
    assert "videobuf2_vmalloc" in pathlib.Path("/sys/kernel/debug/dma_buf/bufinfo").read_text()
    wait_for_vkms(middle)
    assert client.capture((96, 64)).tobytes() == middle.tobytes(), "the snapshot differs"

    # Something above it takes the stream off the plane.
    client.box(0, 0, 8, 8, (255, 255, 255), z=1)
    middle.paste((255, 255, 255), (0, 0, 8, 8))
    wait_for_frames(client, 2, preview)
    wait_for_vkms(middle)
    finish(preview)


def test_v4l2src_hands_its_dma_bufs_to_the_sink(vm):
    plugins = pathlib.Path(vm.run("pkg-config", "--variable=pluginsdir", "gstreamer-1.0").strip())
    load_vivid(vm)
    daemon = vm.start()
    client = connect(vm, daemon)
    # Looking at every installed plugin would take minutes here.
    needed = [plugins / "libgstcoreelements.so", plugins / "libgstvideo4linux2.so",
              BUILD / "client/gstreamer/libgstdisplayd.so"]
    env = dict(daemon.env, GST_REGISTRY_DISABLE="yes", GST_DEBUG="displaydsink:4")
    launch = vm.spawn("gst-launch-1.0", "-q", "--gst-plugin-load=" + ",".join(map(str, needed)),
                      *documented("v4l2src").split()[1:], "sync=false", stderr=subprocess.PIPE,
                      text=True, env=env)
    wait_for_frames(client, 25, launch)
    check_bars(client.capture())
    shared, copied = map(int, re.search(r"(\d+) frames shared, (\d+)", finish(launch)).groups())
    assert shared > copied and copied <= 10, (shared, copied)


def test_camera_and_mirror_outlive_the_daemon(vm):
    load_vivid(vm)
    vm.load("vfb", "vfb_enable=1")
    vm.release_console()
    with open("/dev/fb0", "r+b") as device:
        mode = bytearray(160)
        fcntl.ioctl(device, FBIOGET_VSCREENINFO, mode)
        struct.pack_into("7I52x", mode, 0, 240, 60, 240, 60, 0, 0, 32)
        fcntl.ioctl(device, FBIOPUT_VSCREENINFO, mode)
        device.write(card(240, 60).tobytes("raw", "RGBX"))

    def expect_both(client):
        wait_until(lambda: shows(client.capture(), FITTED, [BARS], 6) and
                   shows(client.capture(), (0, 0, 240, 60)), "the camera and the mirror")

    daemon = vm.start()
    spawn_ctl(vm, daemon, "camera", SINGLE_PLANAR, "--size", "320x180", "--reconnect")
    spawn_ctl(vm, daemon, "mirror", "/dev/fb0", "--box", "240x60", "--reconnect")
    for end in Daemon.stop, Daemon.kill:
        expect_both(connect(vm, daemon))
        end(daemon)
        daemon = Daemon(daemon.folder)
        vm.callback(daemon.stop)
    expect_both(connect(vm, daemon))


def test_mirror_follows_a_frame_buffer(vm):
    def set_mode(width, height, bits, first_row=0):
        mode = bytearray(160)
        fcntl.ioctl(device, FBIOGET_VSCREENINFO, mode)
        struct.pack_into("7I52x", mode, 0, width, height, width, 2 * height, 0, first_row, bits)
        fcntl.ioctl(device, FBIOPUT_VSCREENINFO, mode)

    def expect(box, rows, tolerance=4):
        wait_until(lambda: shows(client.capture(), box, rows, tolerance),
                   lambda: patches(client.capture(), box))

    vm.load("vfb", "vfb_enable=1")
    vm.release_console()
    device = vm.enter_context(open("/dev/fb0", "r+b"))
    memory = vm.enter_context(mmap.mmap(device.fileno(), 480 * 480 * 4))
    set_mode(480, 240, 32)
    pages = [card(480, 240, rows).tobytes("raw", "RGBX") for rows in (CARD, CARD[::-1])]
    memory[:] = b"".join(pages)
    daemon = vm.start()
    client = connect(vm, daemon)
    mirror = spawn_ctl(vm, daemon, *documented("displayctl mirror").split()[1:])
    expect((0, 100, 240, 120), CARD)
    set_mode(480, 240, 32, first_row=240)
    expect((0, 100, 240, 120), CARD[::-1])
    assert stream_layer(client)["stream_frames"] == 2, "a still picture was sent again"

    # vfb's 16 bits have red lowest, which no stream format has.
    set_mode(60, 120, 16)
    memory[:60 * 120 * 2] = b"".join(struct.pack("H", r >> 3 | g >> 2 << 5 | b >> 3 << 11)
                                     for r, g, b in card(60, 120).getdata())
    expect((40, 0, 160, 320), CARD, 8)

    set_mode(120, 60, 8)
    indexed = card(120, 60).quantize(6, dither=Image.NONE)
    memory[:120 * 60] = indexed.tobytes()
    channels = [array.array("H", [v * 257 for v in indexed.getpalette()[i:18:3]]) for i in range(3)]
    fcntl.ioctl(device, FBIOPUTCMAP,
                struct.pack("IIPPPP", 0, 6, *(each.buffer_info()[0] for each in channels), 0))
    expect((0, 100, 240, 120), CARD)
    finish(mirror)
