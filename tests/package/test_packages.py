"""The unpacked packages, with no build folder or source to lean on."""
import os
import re
import subprocess

import pytest
from PIL import Image

from harness import BUILD, PATIENCE, Daemon

USR = BUILD.parent
ROOT = USR.parent
LIBRARIES = next(USR.glob("lib/*/libdisplay-client.so")).parent


def run(*command, **options):
    return subprocess.run(command, check=True, timeout=PATIENCE, stdout=subprocess.PIPE, text=True,
                          **options).stdout


@pytest.fixture
def daemon(tmp_path, monkeypatch):
    monkeypatch.setenv("LD_LIBRARY_PATH", str(LIBRARIES))
    monkeypatch.chdir(tmp_path)
    daemon = Daemon(tmp_path, "--config", ROOT / "etc/displayd/displayd.conf", "--backend", "sim",
                    "--panel", "ili9341")
    yield daemon
    daemon.stop()


def test_a_picture_reaches_the_glass_of_a_shipped_panel(daemon):
    Image.new("RGB", (10, 10), "red").save("red.png")
    daemon.ctl("show", "red.png", "--at", "5,5")
    assert daemon.capture("--glass").getbbox() == (5, 5, 15, 15)


def test_an_example_builds_with_pkg_config_alone(daemon):
    flags = run("pkg-config", "--cflags", "--libs", "display-client", env=dict(
        os.environ, PKG_CONFIG_LIBDIR=str(LIBRARIES / "pkgconfig"),
        PKG_CONFIG_SYSROOT_DIR=str(ROOT)))
    run("cc", USR / "share/doc/libdisplay-client-dev/examples/animate.c", *flags.split(), "-lm")
    before = daemon.output()["frames"]
    run("./a.out", "10", env=daemon.env)
    assert daemon.output()["frames"] >= before + 5


def test_the_python_package_and_the_gstreamer_sink_load(daemon):
    run("/usr/bin/python3", "-B", "-c", "import displayd; displayd.Display().close()",
        env=dict(daemon.env, PYTHONPATH=str(USR / "lib/python3/dist-packages")))
    run("gst-launch-1.0", "videotestsrc", "num-buffers=3", "!", "displaydsink", env=dict(
        daemon.env, GST_PLUGIN_PATH=str(LIBRARIES / "gstreamer-1.0"), GST_REGISTRY="registry"))


def test_the_wayland_front_end_runs_a_command(daemon, tmp_path):
    assert run(BUILD / "displayd-wayland", "--", "printenv", "WAYLAND_DISPLAY",
               env=dict(daemon.env, XDG_RUNTIME_DIR=str(tmp_path))) == "wayland-0\n"
    assert "ExecStart=-/usr/bin/displayd-wayland " in (
        ROOT / "lib/systemd/system/displayd-kiosk@.service").read_text()
    assert list(USR.glob("share/man/man1/displayd-wayland.1*"))


def test_manuals_and_completion_are_there():
    pages = {path.stem for path in USR.glob("share/man/*/*")}
    assert pages >= {"displayd.8", "displayd.conf.5", "displayd-panel.5", "displayctl.1"}
    assert (USR / "share/bash-completion/completions/displayctl").exists()


def test_systemd_rates_the_sandbox_2_or_lower():
    report = run("systemd-analyze", "security", "--offline=yes",
                 ROOT / "lib/systemd/system/displayd.service")
    assert float(re.search(r"exposure level for displayd.service: ([\d.]+)", report)[1]) <= 2.0
