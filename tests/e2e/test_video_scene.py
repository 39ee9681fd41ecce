"""Streams among other layers, on the simulated panel: its glass and its trace are the judges."""
import contextlib
import subprocess

import pytest
from PIL import Image

from footage import (BLACK, card, jpeg, lit_box, running_ctl, shows, stream_layer, traced_states,
                     until, until_frames)
from harness import PATIENCE
from wire import Client, Ring, pb

RED, GREEN, BLUE, WHITE = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 255)
FITTED = (0, 100, 240, 120)
pytestmark = pytest.mark.threads


@pytest.fixture
def daemon(start, folder):
    return start("--backend", "sim", "--panel", "st7789", "--trace", folder / "trace")


@pytest.fixture
def client(daemon):
    return Client(daemon)


@contextlib.contextmanager
def stalled_video(daemon, client, *options):
    with running_ctl(daemon, "play", "-", *options, stdin=subprocess.PIPE, bufsize=0) as player:
        player.stdin.write(jpeg(card(120, 60)))
        until_frames(client, 1, player)
        yield player


def show_ring(client, rgb, size=16, z=0, **more):
    ring = Ring(client, size, size, **more)
    client.commit(dict(layer=client.layer(), stream=ring.id, z=z))
    if rgb:
        ring.push(rgb)
        until_frames(client, 1)
    return ring


def test_layers_above_and_below_move_while_the_stream_is_stalled(daemon, client):
    below = client.box(0, 90, 20, 20, RED, z=-1)
    above = client.box(0, 210, 20, 20, BLUE, z=1)
    with stalled_video(daemon, client) as player:
        moves = [dict(layer=below, position=dict(x=30, y=90)),
                 dict(layer=above, position=dict(x=30, y=210))]
        assert client.commit(*moves).outcome == pb.OUTCOME_PRESENTED
        glass = client.capture(glass=True)
        assert shows(glass, FITTED, tolerance=9)
        assert [glass.getpixel((40, y)) for y in (95, 215, 225)] == [RED, BLUE, BLUE]
        assert glass.getpixel((40, 105)) == glass.getpixel((10, 105)) != RED
        assert glass.getpixel((10, 95)) == BLACK
        player.stdin.close()
        assert player.wait(PATIENCE) == 0
    assert client.capture(glass=True).getpixel((40, 105)) == RED


def test_a_paused_stream_follows_its_crop(client):
    ring, layer = Ring(client, 16, 16), client.layer()
    client.commit(dict(layer=layer, stream=ring.id, size=dict(width=32, height=32),
                       crop=dict(x=0, y=0, width=8, height=8)))
    ring.push(None, card(16, 16, [[RED, GREEN]]).tobytes("raw", "BGRX"))
    until(lambda: client.capture().getpixel((16, 16)) == RED)
    client.commit(dict(layer=layer, crop=dict(x=8, y=0, width=8, height=8)))
    until(lambda: client.capture().getpixel((16, 16)) == GREEN)
    assert stream_layer(client)["stream_frames"] == 1


def test_the_scene_comes_back_when_an_exclusive_player_is_killed(daemon, client):
    layer = client.box(0, 0, 20, 20, RED, z=9)
    with stalled_video(daemon, client, "--exclusive"):
        until(lambda: lit_box(client.capture(glass=True)) == FITTED)
        assert client.commit(dict(layer=layer, position=dict(x=5))).outcome == pb.OUTCOME_NOT_SHOWN
        assert b"to itself" in daemon.ctl("play", "-", "--exclusive", input=jpeg(card(8, 8)),
                                          expect=1).stderr
    client.until_alone()
    glass = client.glass()
    assert lit_box(glass) == (5, 0, 20, 20) and glass.getpixel((5, 0)) == RED


def test_sleep_keeps_a_stream_coupled(daemon, client):
    ring = show_ring(client, RED)
    client.box(8, 0, 16, 16, WHITE, z=1)
    daemon.ctl("sleep")
    sent = client.output()["frames"]
    ring.push(GREEN)
    until(lambda: client.capture().getpixel((0, 0)) == GREEN)
    assert client.capture().getpixel((8, 0)) == WHITE
    assert (client.output()["state"], client.output()["frames"]) == ("hw-update-sleep", sent)
    daemon.ctl("wake")
    assert client.glass().getpixel((0, 0)) == GREEN
    assert client.output()["violations"] == 0


def test_a_recording_has_every_frame_under_its_overlay(client):
    ring = show_ring(client, BLACK, every_frame=True)
    client.box(8, 0, 8, 16, WHITE, z=1)
    buffers = [client.buffer(16, 16, writable=True) for _ in range(8)]
    client.call(start_recording=dict(id=client.new_id(), buffers=buffers,
                                     selection=dict(roi=dict(x=0, y=0, width=16, height=16))))
    for color in RED, GREEN, BLUE:
        ring.push(color)
    for color in BLACK, RED, GREEN, BLUE:
        expected = Image.new("RGB", (16, 16), WHITE)
        expected.paste(color, (0, 0, 8, 16))
        assert client.image(client.wait("recorded").buffer, (16, 16)) == expected


def test_each_state_without_a_camera_is_seen_in_a_trace(daemon, client, folder):
    """The VM's camera case has dc-update, dc-cmd-queue and dc-update-sleep."""
    layer = client.box(0, 0, 8, 8, RED, z=1)
    client.commit(dict(layer=layer, position=dict(x=1)))
    client.capture()
    daemon.ctl("sleep")
    daemon.ctl("wake")
    ring = show_ring(client, GREEN)
    client.commit(dict(layer=layer, position=dict(x=2)))
    daemon.ctl("sleep")
    daemon.ctl("wake")
    client.call(destroy_stream=dict(id=ring.id))
    with stalled_video(daemon, client):
        client.commit(dict(layer=layer, position=dict(x=3)))
    client.until_alone()
    camera = Client(daemon)
    show_ring(camera, None, exclusive=True).push(BLUE)
    until_frames(client, 1)
    client.commit(dict(layer=layer, position=dict(x=4)))
    daemon.stop()
    assert set(traced_states(folder / "trace")) - {"idle"} == {
        "initial", "standby", "sw-update", "mem-update", "sleep", "hw-update", "hw-cmd-queue",
        "hw-update-sleep", "jpeg-video-update", "jpeg-video-cmd-queue", "camera-active",
        "camera-update", "camera-cmd-queue"}


def test_a_video_plays_to_its_end_with_no_panel(start, folder):
    daemon = start("--backend", "sim", "--panel", "auto", "--set", "sim-module=none", "--trace",
                   folder / "trace")
    daemon.ctl("play", "-", "--every-frame", input=jpeg(card(8, 8)) * 10)
    daemon.stop()
    assert "idle" in traced_states(folder / "trace")
