"""displaydsink in real gst-launch-1.0 pipelines."""
import contextlib
import re
import signal
import subprocess
import sys

import pytest
from PIL import Image

from footage import (CARD, card, jpeg, lit_box, patches, running, shows, stream_layer, until,
                     until_frames)
from harness import BUILD, PATIENCE
from wire import Client

PLUGIN = BUILD / "client/gstreamer/libgstdisplayd.so"
pytestmark = [pytest.mark.plain_build,
              pytest.mark.skipif(not PLUGIN.exists(), reason="built without GStreamer")]
FITTED = (0, 100, 240, 120)
JPEGS = "multifilesrc location=card.jpg loop=true caps=image/jpeg,width=124,height=62," \
        "framerate=60/1"


@contextlib.contextmanager
def launched(daemon, pipeline, more_debug=""):
    (daemon.folder / "card.jpg").write_bytes(jpeg(card(124, 62)))
    env = dict(daemon.env, GST_DEBUG="displaydsink:4" + more_debug, G_DEBUG="fatal-criticals")
    with running(daemon, "gst-launch-1.0", "-q", f"--gst-plugin-load={PLUGIN}", *pipeline.split(),
                 env=env, cwd=daemon.folder, stderr=subprocess.PIPE, text=True) as launch:
        yield launch


def counts(launch):
    """The frames shared and copied, once it has ended."""
    log = launch.communicate(timeout=PATIENCE)[1]
    assert launch.returncode == 0, log
    return tuple(map(int, re.search(r"(\d+) frames shared, (\d+) copied", log).groups()))


def watch(daemon, pipeline):
    client = Client(daemon)
    with launched(daemon, pipeline) as launch:
        until_frames(client, 3, launch)
        picture = client.capture()
        launch.send_signal(signal.SIGINT)
        return picture, *counts(launch)


@pytest.mark.parametrize("caps", [
    "format=NV12,colorimetry=bt601", "format=YV12,colorimetry=bt709", "format=RGB",
    "format=YUY2,colorimetry=1:4:0:0", "format=BGRA"])
def test_upstream_draws_in_our_buffers(daemon, caps):
    # By way of RGB, because videoconvert keeps the range when it only repacks YUV.
    picture, shared, copied = watch(
        daemon, f"{JPEGS} ! jpegdec ! videoconvert ! video/x-raw,format=xRGB ! videoconvert ! "
        f"video/x-raw,{caps} ! displaydsink")
    assert lit_box(picture) == FITTED and shows(picture, FITTED, tolerance=6), \
        patches(picture, FITTED)
    assert shared >= 3 and copied == 0


def test_a_decoder_decodes_into_them(daemon):
    picture, shared, copied = watch(daemon, f"{JPEGS} ! jpegdec ! displaydsink")
    assert shows(picture, FITTED) and shared >= 3 and copied == 0


@pytest.mark.parametrize("between, copies", [("", 0), ("identity drop-allocation=true !", 20)])
def test_gstreamer_itself_sees_no_copy(daemon, between, copies):
    with launched(daemon, "videotestsrc num-buffers=20 ! video/x-raw,format=BGRx ! "
                  f"{between} displaydsink sync=false", ",GST_PERFORMANCE:5") as launch:
        log = launch.communicate(timeout=PATIENCE)[1]
    assert len(re.findall("GST_PERFORMANCE.*copy plane", log)) == copies
    assert f"{20 - copies} frames shared, {copies} copied" in log


def test_other_memory_is_copied(daemon):
    picture, shared, copied = watch(
        daemon, f"{JPEGS} ! jpegdec ! identity drop-allocation=true ! displaydsink")
    assert shows(picture, FITTED) and shared == 0 and copied >= 3


def test_jpeg_goes_to_the_daemon_and_properties_place_it(daemon):
    picture, *_ = watch(daemon, f"{JPEGS} ! displaydsink x=10 y=20 width=100 height=60 "
                        "fit=stretch transform=mirror")
    assert lit_box(picture) == (10, 20, 100, 60)
    assert shows(picture, (10, 20, 100, 60), [row[::-1] for row in CARD])


def tagged(tag):
    return f"{JPEGS} ! jpegdec ! videoconvert ! video/x-raw,format=RGB ! " \
           f"taginject tags=image-orientation={tag}"


def test_the_transform_property_overrides_a_rotation_tag(daemon):
    picture, *_ = watch(daemon, f"{tagged('rotate-90')} ! displaydsink transform=normal")
    assert lit_box(picture) == FITTED and shows(picture, FITTED)


@pytest.mark.parametrize("tag", [
    "rotate-90", "rotate-180", "rotate-270", "flip-rotate-0", "flip-rotate-90", "flip-rotate-180",
    "flip-rotate-270"])
def test_a_rotation_tag_does_what_videoflip_does(daemon, tag):
    ours, *_ = watch(daemon, f"{tagged(tag)} ! displaydsink")
    # videoflip leaves the first frame as it is, so the file keeps a later one.
    with launched(daemon, f"{tagged(tag)} ! videoflip video-direction=auto ! "
                  "identity eos-after=5 ! pngenc ! multifilesink location=upright.png") as launch:
        assert launch.wait(PATIENCE) == 0
    upright = Image.open(daemon.folder / "upright.png").convert("RGB")
    grid = (3, 2) if upright.width > upright.height else (2, 3)
    assert lit_box(ours) == (FITTED if grid == (3, 2) else (40, 0, 160, 320))
    assert shows(ours, lit_box(ours), patches(upright, (0, 0, *upright.size), *grid))


@pytest.mark.parametrize("between", ["", "identity drop-allocation=true !"])
def test_with_reconnect_the_sink_outlives_the_daemon(daemon, start, between):
    with launched(daemon, f"{JPEGS} ! jpegdec ! {between} displaydsink reconnect=true") as launch:
        until_frames(Client(daemon), 3, launch)
        daemon.kill()
        client = Client(start())
        until_frames(client, 5, launch)
        assert shows(client.capture(), FITTED)
        launch.send_signal(signal.SIGINT)
        assert sum(counts(launch)) >= 8


def test_a_queue_that_wants_more_than_the_ring_has_does_not_stall(daemon):
    with launched(daemon, "videotestsrc num-buffers=20 ! queue min-threshold-buffers=5 ! "
                  "displaydsink sync=false") as launch:
        assert sum(counts(launch)) == 20


def test_the_size_may_change_midway(daemon):
    source = "videotestsrc num-buffers=5 ! video/x-raw,format=I420,width={},height=48 ! joint."
    with launched(daemon, "concat name=joint ! displaydsink sync=false "
                  f"{source.format(64)} {source.format(32)}") as launch:
        assert sum(counts(launch)) == 10


def test_negotiating_again_keeps_the_stream(daemon):
    """A new stream would blink, and count its frames from 0 while its client's count goes on."""
    client, source = Client(daemon), "videotestsrc {} ! video/x-raw,format=I420 ! joint."
    with launched(daemon, f"concat name=joint ! displaydsink {source.format('num-buffers=5')} "
                  f"{source.format('')}") as launch:
        until_frames(client, 8, launch)
        of_client = max(each["stream_frames"] for each in client.records("CLIENT"))
        assert stream_layer(client)["stream_frames"] >= of_client


# Takes a pipeline to each state that it reads, as a player does.
STATE_CHANGER = """
import ctypes, sys
gst = ctypes.CDLL("libgstreamer-1.0.so.0")
gst.gst_parse_launch.restype = ctypes.c_void_p
gst.gst_init(None, None)
gst.gst_plugin_load_file(sys.argv[1].encode(), None)
pipeline = ctypes.c_void_p(gst.gst_parse_launch(sys.argv[2].encode(), None))
for line in sys.stdin:
    gst.gst_element_set_state(pipeline, ["", "null", "ready", "paused", "playing"].index(line[:-1]))
"""


def test_a_stopped_pipeline_lets_go_of_the_screen_and_can_play_again(daemon):
    client = Client(daemon)
    with running(daemon, sys.executable, "-c", STATE_CHANGER, PLUGIN,
                 "videotestsrc ! displaydsink exclusive=true", stdin=subprocess.PIPE,
                 bufsize=0) as player:
        for state in b"paused\n", b"playing\n":
            player.stdin.write(state)
            until_frames(client, 1, player)
            player.stdin.write(b"ready\n")
            until(lambda: client.output()["state"] == "standby", player)
            assert not client.capture().getbbox()


def test_failures_name_their_cause(daemon):
    with launched(daemon, "videotestsrc ! displaydsink output=absent") as launch:
        assert "absent" in launch.communicate(timeout=PATIENCE)[1] and launch.returncode != 0
    with launched(daemon, "videotestsrc ! displaydsink") as launch:
        until_frames(Client(daemon), 1, launch)
        daemon.stop()
        assert "displayd: " in launch.communicate(timeout=PATIENCE)[1] and launch.returncode != 0
