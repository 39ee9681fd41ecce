"""Runs the examples of docs/video.md. The VM's camera case runs those that need a device."""
import contextlib
import os
import signal
import subprocess

import pytest

from footage import card, documented, jpeg, lit_box, near, running, shows, until, until_frames
from harness import BUILD, PATIENCE, SOURCE
from wire import Client

pytestmark = pytest.mark.plain_build
PLUGINS = BUILD / "client/gstreamer"


@contextlib.contextmanager
def example(daemon, words, **variables):
    env = dict(daemon.env, PATH=f"{BUILD}:{os.environ['PATH']}", GST_PLUGIN_PATH=str(PLUGINS),
               **variables)
    with running(daemon, "sh", "-c", documented(words), env=env, cwd=daemon.folder,
                 stdin=subprocess.DEVNULL, start_new_session=True) as shell:
        try:
            yield shell
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(shell.pid, signal.SIGKILL)


def check(daemon, words, box):
    client = Client(daemon)
    with example(daemon, words) as shell:
        until_frames(client, 2, shell)
        picture = client.capture()
        assert lit_box(picture) == box and shows(picture, box, tolerance=12), words
    client.until_alone()
    client.close()


def test_playing(daemon, folder):
    (folder / "clip.mjpeg").write_bytes(jpeg(card(96, 48)))
    subprocess.run("ffmpeg -v error -r 5 -stream_loop 999 -i clip.mjpeg -c:v mpeg4 -q:v 2 clip.mp4"
                   .split(), cwd=folder, check=True, timeout=PATIENCE)
    check(daemon, "clip.mp4 -pix_fmt yuv420p", (0, 100, 240, 120))
    card(96, 48).save(folder / "animation.gif")
    check(daemon, "play animation.gif", (0, 100, 240, 120))
    check(daemon, "play clip.mjpeg", (0, 0, 240, 320))
    check(daemon, "--raw rgb565 ", (10, 10, 120, 60))


@pytest.mark.skipif(not (PLUGINS / "libgstdisplayd.so").exists(), reason="built without GStreamer")
def test_gstreamer(daemon, folder):
    (folder / "clip.mjpeg").write_bytes(jpeg(card(96, 48)))
    check(daemon, "jpegdec", (0, 20, 240, 120))


def test_ring(daemon, folder):
    client, library = Client(daemon), BUILD / "client/lib"
    subprocess.run(["cc", "-Wall", "-Werror", f"-I{SOURCE}/client/lib/include", "-xc", "-", "-o",
                    folder / "fade", f"-L{library}", f"-Wl,-rpath,{library}", "-ldisplay-client"],
                   input=documented("int main"), text=True, check=True)
    with running(daemon, folder / "fade") as fade:
        until_frames(client, 3, fade)
        until(lambda: lit_box(client.capture()) == (0, 0, 240, 320), fade)


def test_x11_screen(daemon):
    client = Client(daemon)
    with running(daemon, *"Xvfb -displayfd 1 -screen 0 320x240x24 -wr -extension GLX -nolisten tcp"
                 .split(), stdout=subprocess.PIPE, text=True) as server:
        with example(daemon, "x11grab", DISPLAY=":" + server.stdout.readline().strip()) as shell:
            until_frames(client, 2, shell)
            picture = client.capture()
        server.terminate()
        server.wait(PATIENCE)
    assert lit_box(picture) == (0, 70, 240, 180) and near(picture.getpixel((9, 80)), (255,) * 3)
