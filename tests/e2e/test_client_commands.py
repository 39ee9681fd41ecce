"""The rest of displayctl's own commands, and the examples."""
import contextlib
import json
import os
import pathlib
import signal
import subprocess
import time

import pytest
from PIL import Image

from harness import BUILD, PATIENCE

TWO_OUTPUTS = "[output main]\nsize = 32x24\nrefresh = 0\n[output sub]\nsize = 9x7\nrefresh = 0\n"


@pytest.fixture
def daemon(start, folder):
    (folder / "two.conf").write_text(TWO_OUTPUTS)
    return start("--config", folder / "two.conf")


@pytest.fixture
def red(folder):
    Image.new("RGB", (4, 2), "red").save(folder / "red.png")
    return folder / "red.png"


@contextlib.contextmanager
def running(daemon, program, *arguments, **options):
    with subprocess.Popen([BUILD / program, *map(str, arguments)], env=daemon.env,
                          stdout=subprocess.PIPE, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def powers(daemon):
    return [output["power"] for output in daemon.status()["outputs"]]


def test_wrong_usage_is_exit_code_2_and_needs_no_daemon(folder):
    def run(line):
        return subprocess.run([BUILD / "displayctl", *line.split()], capture_output=True, text=True,
                              env=dict(os.environ, DISPLAYD_SOCKET=folder / "absent"), cwd=folder)

    for line, cause in [
            ("", "name a command"), ("shwo", "nearest is 'show'"), ("show", "FILE.png"),
            ("show a b", "too many"), ("show a --opacty 1", "nearest is '--opacity'"),
            ("show a --opacity 256", "0 to 255"), ("show a --at 1", "X,Y"),
            ("show a --at", "needs a value"), ("show a --key red", "RRGGBB"),
            ("show a --rotate 45", "0|90|180|270"), ("show a --name=", "printable"),
            ("capture a.jpg", ".png or .ppm"), ("capture - --glass --at 1,1", "alone"),
            ("status --json=1", "no value"), ("backlight -1", "0 to 255"), ("power up", "on|off"),
            ("sleep --all --output a", "not both"), ("gamma 1 2", "each"), ("gamma 0", "0.1"),
            ("partial 5", "number of rows"), ("reg peek 0", "read|write"),
            ("reg write 36 100", "0 to ff"), ("control a b", "whole number"),
            ("reg write 07 0x0033", "01 23"), ("record a.MP4", "ffmpeg"),
            ("record - --seconds 1 --frames 1", "neither"), ("top --interval nan", "number")]:
        done = run(line)
        assert (done.returncode, done.stdout) == (2, ""), line
        assert cause in done.stderr and "--help" in done.stderr, line
    done = run("status")
    assert done.returncode == 1 and "Start displayd" in done.stderr


def test_a_command_waits_for_a_daemon_that_is_just_starting(start, folder):
    def state():
        return pathlib.Path(f"/proc/{command.pid}/stat").read_text().split()[2]

    def catch_it_waiting():
        while state() not in "SZ":
            time.sleep(0.005)
        command.send_signal(signal.SIGSTOP)

    command = subprocess.Popen([BUILD / "displayctl", "wake", "--socket", folder / "displayd.sock"])
    try:
        catch_it_waiting()
        start()
    finally:
        command.send_signal(signal.SIGCONT)
    assert command.wait(PATIENCE) == 0


def test_status_keeps_names_as_text(daemon, red):
    name = 'a "b" \\n </x> \u00e9\U0001f600 %s'
    daemon.ctl("show", red, "--name", name, "--output", "sub")
    status = daemon.status()
    assert [(layer["name"], layer["kept"]) for layer in status["layers"]] == [(name, True)]
    assert status["daemon"]["pid"] == daemon.process.pid
    assert f"Layer {name}\n" in daemon.ctl("status").stdout
    only = json.loads(daemon.ctl("status", "--json", "--output", "main").stdout)
    assert ([output["name"] for output in only["outputs"]], only["layers"]) == (["main"], [])
    assert "'main', 'sub'" in daemon.ctl("wake", "--output", "\x1b[2J", expect=1).stderr


def test_power_commands_reach_one_output_or_all(daemon, red):
    for line, expected in [("sleep --output sub", ["on", "sleep"]), ("sleep --all", ["sleep"] * 2),
                           ("wake", ["on", "sleep"]), ("power off --all", ["off"] * 2),
                           ("power on --all", ["on"] * 2), ("screen off", ["screen-off", "on"])]:
        daemon.ctl(*line.split())
        assert powers(daemon) == expected, line
    daemon.ctl("sleep")
    daemon.ctl("show", red)
    assert daemon.output()["state"] == "sleep"


def test_resume_leaves_dark_what_was_dark(daemon, folder):
    daemon.ctl("power", "off", "--output", "sub")
    for _ in range(2):
        daemon.ctl("suspend", folder / "awake")
    assert powers(daemon) == ["sleep", "off"]
    daemon.ctl("resume", folder / "awake")
    assert powers(daemon) == ["on", "off"] and not (folder / "awake").exists()
    daemon.ctl("resume", folder / "two.conf", expect=1)
    assert (folder / "two.conf").exists()
    (folder / "null").symlink_to(os.devnull)
    daemon.ctl("resume", folder / "null")
    assert (folder / "null").exists()


def test_rotate_pan_and_background(daemon, red):
    daemon.ctl("show", red, "--at", "100,50")
    for line in ("rotate 90", "pan 99,50", "background 0000ff"):
        daemon.ctl(*line.split())
    screen = daemon.capture()
    assert screen.size == (24, 32)
    assert [screen.getpixel((x, 0)) for x in (0, 1)] == [(0, 0, 255), (255, 0, 0)]


def test_gamma_dither_backlight_partial_and_registers_reach_a_panel(start):
    daemon = start("--backend", "sim", "--panel", "ili9341", "--set", "rotate=90")

    def glass():
        # A commit returns once the panel has it, and all before it.
        daemon.ctl("show", daemon.folder / "clear.png")
        return daemon.capture("--glass")

    Image.new("RGBA", (1, 1)).save(daemon.folder / "clear.png")
    daemon.ctl("background", "444444")
    daemon.ctl("gamma", 2, 1, 0.5)
    assert glass().size == (240, 320)
    assert glass().getpixel((9, 9)) == (132, 69, 16)
    daemon.ctl("gamma", "off")
    daemon.ctl("dither", "on")
    assert len(glass().getcolors()) > 1
    daemon.ctl("backlight", 77, "--fade", 0)
    assert daemon.output()["backlight"] == 77
    daemon.ctl("partial", 10, 20)
    assert daemon.ctl("partial").stdout == "10 20\n"
    daemon.ctl("partial", "off")
    assert daemon.ctl("partial").stdout == "off\n"
    assert daemon.ctl("reg", "read", "0x0C").stdout.endswith("5\n")
    daemon.ctl("reg", "write", "21h")
    assert min(glass().getpixel((9, 9))) > 128
    daemon.ctl("reinit")


def test_controls_are_listed_set_and_got(start):
    daemon = start("--backend", "sim", "--panel", "ssd1306")
    assert ["contrast", "1"] in [line.split()[:2]
                                 for line in daemon.ctl("control").stdout.splitlines()]
    daemon.ctl("control", "contrast", "0x7")
    assert daemon.ctl("control", "contrast").stdout == "7\n"
    daemon.ctl("control", "contrast", 9999, expect=1)
    assert "no control 'x'" in daemon.ctl("control", "x", expect=1).stderr


def test_watch_follows_states_across_a_restart(daemon, start, folder):
    def wait_for(event, value=""):
        assert any((line["event"], line["value"]) == (event, value)
                   for line in map(json.loads, watch.stdout))

    assert daemon.ctl("watch", "--count", 1).stdout.split()[1:] == ["main", "state", "standby"]
    options = ["--json", "--reconnect", "--output", "sub"]
    with running(daemon, "displayctl", "watch", *options) as watch:
        wait_for("state", "standby")
        daemon.ctl("sleep", "--all")
        wait_for("state", "sleep")
        daemon.kill()
        wait_for("disconnected")
        start("--config", folder / "two.conf")
        wait_for("state", "standby")
        watch.send_signal(signal.SIGINT)
        assert watch.wait(PATIENCE) == 0


def test_record_writes_each_picture_and_ends_quietly_with_its_reader(daemon, red):
    with running(daemon, "displayctl", "record", "-", "--every-frame", "--chroma", 444) as record:
        def first_pixel():
            assert record.stdout.readline() == b"FRAME\n"
            return tuple(record.stdout.read(3 * 32 * 24)[::32 * 24])

        assert record.stdout.readline().startswith(b"YUV4MPEG2 W32 H24 ")
        assert first_pixel() == (16, 128, 128)
        daemon.ctl("show", red)
        assert first_pixel() == pytest.approx((81, 90, 240), abs=1)
        record.stdout.close()
        daemon.ctl("hide", "red")
        assert record.wait(PATIENCE) == 0


def test_record_fails_with_whole_frames_when_the_output_turns(daemon):
    with running(daemon, "displayctl", "record", "-", "--fps", 10, "--seconds", PATIENCE,
                 stderr=subprocess.PIPE) as record:
        record.stdout.readline()
        daemon.ctl("rotate", 90)
        assert len(record.stdout.read()) % (len(b"FRAME\n") + 32 * 24 * 3 // 2) == 0
        assert record.wait(PATIENCE) == 1 and b"24x32" in record.stderr.read()


def test_a_terminal_gets_80_columns_and_no_pixels(daemon):
    top = daemon.ctl("top", "--interval", 0.01, "--count", 1).stdout
    assert max(map(len, top.splitlines())) <= 80
    ours, terminal = os.openpty()
    for line in ("capture - --size 1x1", "record - --frames 1"):
        done = subprocess.run([BUILD / "displayctl", *line.split()], env=daemon.env,
                              stdout=terminal, stderr=subprocess.PIPE, timeout=PATIENCE)
        assert done.returncode == 2 and b"terminal" in done.stderr
    os.close(ours)
    os.close(terminal)


def test_an_empty_socket_option_falls_back_to_the_environment(daemon):
    status = json.loads(daemon.ctl("status", "--json", "--socket", "").stdout)
    assert status["daemon"]["pid"] == daemon.process.pid


@pytest.mark.plain_build
def test_ffmpeg_reads_a_recording_of_a_still_screen_of_odd_size(daemon, folder):
    daemon.ctl("background", "2080c0", "--output", "sub")
    daemon.ctl("record", folder / "a.y4m", "--output", "sub", "--fps", 100, "--seconds", 0.05)
    rgb = subprocess.run(["ffmpeg", "-v", "error", "-i", folder / "a.y4m", "-f", "rawvideo",
                          "-pix_fmt", "rgb24", "-"], stdout=subprocess.PIPE, check=True).stdout
    assert list(rgb) == pytest.approx([0x20, 0x80, 0xc0] * (5 * 9 * 7), abs=3)


def test_the_animation_ends_moves_survives_a_restart_and_shows_in_top(start):
    def distinct_frames(daemon):
        video = daemon.ctl("record", "-", "--every-frame", "--frames", 4, text=False).stdout
        return len(set(video.split(b"FRAME\n")[1:]))

    first = start("--set", "size=128x128")
    subprocess.run([BUILD / "client/examples/animate", "3"], env=first.env, check=True)
    with running(first, "client/examples/animate"):
        assert distinct_frames(first) >= 3
        first.kill()
        second = start("--set", "size=128x128")
        assert distinct_frames(second) >= 3
        with running(second, "displayctl", "top", "--interval", 0.1, text=True) as top:
            rows = (line.split() for line in top.stdout)
            assert any(row[:1] == ["main"] and float(row[2]) > 0 for row in rows)
            assert any(row[1:3] == ["animate", "1"] and float(row[3]) > 0 for row in rows)


def test_the_cairo_clock_draws_a_translucent_dial(start):
    daemon = start("--set", "size=120x120", "--set", "background=ffffff")
    subprocess.run([BUILD / "client/examples/clock", "1"], env=daemon.env, check=True)
    with running(daemon, "client/examples/clock"):
        daemon.ctl("record", daemon.folder / "a.y4m", "--every-frame", "--frames", 3)
        screen = daemon.capture()
    assert screen.getpixel((0, 0)) == (255, 255, 255)
    assert screen.getpixel((60, 5)) == pytest.approx((71, 71, 81), abs=2)
