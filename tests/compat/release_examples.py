"""The first release's examples against today's daemon. tests/compat/run-release runs this."""
import os
import subprocess
import sys

import pytest
from PIL import Image

from harness import BUILD, PATIENCE, Daemon
from wire import Client

EXAMPLES = BUILD / "client/examples"


@pytest.fixture
def daemon(tmp_path):
    daemon = Daemon(tmp_path)
    yield daemon
    daemon.stop()


@pytest.mark.parametrize("name", ["animate", "clock"])
def test_an_example_draws(daemon, name):
    witness = Client(daemon)
    with subprocess.Popen([EXAMPLES / name], env=daemon.env) as example:
        try:
            buffer = witness.buffer(240, 320, writable=True)
            witness.call(start_recording=dict(id=1, selection={}, buffers=[buffer]))
            while witness.wait("recorded") and not witness.image(buffer, (240, 320)).getbbox():
                witness.call(queue_recording_buffer=dict(recording=1, buffer=buffer))
        finally:
            example.terminate()
    done = subprocess.run([EXAMPLES / name, "1"], env=daemon.env, capture_output=True,
                          timeout=PATIENCE)
    assert (done.returncode, done.stderr) == (0, b"")


def test_the_camera_example_is_told_what_is_no_camera(daemon):
    done = subprocess.run([EXAMPLES / "camera", os.devnull], env=daemon.env, capture_output=True,
                          text=True, timeout=PATIENCE)
    assert done.returncode == 1 and "V4L2" in done.stderr


def test_the_demo_leaves_its_picture():
    subprocess.run([sys.executable, f"{os.environ['RELEASE_SOURCE']}/client/examples/demo.py",
                    BUILD], check=True, timeout=PATIENCE)
    assert len(Image.open(BUILD / "demo.png").getcolors(1 << 24)) > 100
