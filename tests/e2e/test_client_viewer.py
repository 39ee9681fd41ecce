"""displayd-viewer on an X server of the test's own, judged by that server's screen."""
import struct
import subprocess
import time

import pytest
from PIL import Image

from harness import BUILD, PATIENCE
from wire import Client, pb

VIEWER = BUILD / "client/viewer/displayd-viewer"
RED, BLUE, OUTLINE = (255, 0, 0), (0, 0, 255), (255, 0, 255)
KEY_Q = 16

pytestmark = [pytest.mark.plain_build,
              pytest.mark.skipif(not VIEWER.exists(), reason="built without SDL2")]


@pytest.fixture
def x_server(folder):
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "320x240x24", "-fbdir", folder,
               "-extension", "GLX", "-nolisten", "tcp", "-nocursor"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        yield ":" + server.stdout.readline().strip()
        server.terminate()


def wait_for_counts(folder, expected):
    """Xvfb keeps its screen in a file, and tells nobody when it changes."""
    deadline = time.monotonic() + PATIENCE
    while True:
        xwd = (folder / "Xvfb_screen0").read_bytes()
        header = struct.unpack_from(">20I", xwd)
        pixels = xwd[header[0] + 12 * header[19]:]
        screen = Image.frombytes("RGB", header[4:6], pixels, "raw", "BGRX")
        counts = {color: count for count, color in screen.getcolors(1 << 24)}
        if expected.items() <= counts.items():
            return
        assert time.monotonic() < deadline, counts
        time.sleep(0.02)


def test_it_zooms_outlines_damage_and_follows_a_new_daemon(start, folder, x_server):
    daemon = start("--set", "size=40x30", "--set", "background=0000ff")
    Image.new("RGB", (10, 5), RED).save(folder / "red.png")
    env = dict(daemon.env, DISPLAY=x_server, SDL_VIDEODRIVER="x11", SDL_RENDER_DRIVER="software",
               SDL_FRAMEBUFFER_ACCELERATION="0")
    viewer = subprocess.Popen([VIEWER, "--zoom", "3", "--damage"], env=env)
    try:
        wait_for_counts(folder, {BLUE: 118 * 88})
        daemon.ctl("show", folder / "red.png", "--at", "4,4")
        wait_for_counts(folder, {RED: 28 * 13, OUTLINE: 450 - 28 * 13, BLUE: 120 * 90 - 450})
        daemon.kill()
        start("--set", "size=20x50", "--set", "background=ff0000")
        wait_for_counts(folder, {RED: 58 * 148})
    finally:
        viewer.terminate()
    assert viewer.wait(PATIENCE) == 0


def test_the_mouse_the_wheel_and_the_keys_reach_an_app(start, folder, x_server):
    daemon = start("--set", "size=160x120", "--set", "background=0000ff")
    env = dict(daemon.env, DISPLAY=x_server, SDL_VIDEODRIVER="x11", SDL_RENDER_DRIVER="software",
               SDL_FRAMEBUFFER_ACCELERATION="0")
    app = Client(daemon)
    layer = app.box(0, 0, 160, 120, RED, input_region=dict(whole=True), wants_keys=True)

    def xdotool(command):
        subprocess.run(["xdotool", *command.split()], env=env, check=True, timeout=PATIENCE)

    viewer = subprocess.Popen([VIEWER, "--zoom", "2"], env=env)
    try:
        wait_for_counts(folder, {RED: 320 * 240})
        xdotool("search --name displayd windowfocus --sync")
        xdotool("mousemove 100 50 click 1 click 4 key q")
        touches = [app.wait("touch", lambda touch: touch.phase == phase)
                   for phase in (pb.TOUCH_PHASE_DOWN, pb.TOUCH_PHASE_UP)]
        assert [(touch.x, touch.y) for touch in touches] == [(50.25, 25.25)] * 2
        assert app.wait("step").steps == 1
        keys = [app.wait("key") for _ in range(2)]
        assert [(key.code, key.pressed) for key in keys] == [(KEY_Q, True), (KEY_Q, False)]
        app.commit(dict(layer=layer, wants_keys=False))
        xdotool("key q")
        assert viewer.wait(PATIENCE) == 0
    finally:
        viewer.kill()
