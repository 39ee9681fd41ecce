"""displayd-wayland as a process: its command, its options, and a daemon that comes and goes."""
import contextlib
import os
import pathlib
import re
import signal
import socket
import subprocess
import time

import pytest

import probe
from harness import PATIENCE, SOURCE
from wayland_apps import (BLUE, GREEN, PROGRAM, RED, SCREEN, Toplevel, box_of, environment,
                          needs_wayland, running, solid)

pytestmark = needs_wayland


def run(daemon, *arguments, **changes):
    env = {name: value for name, value in dict(environment(daemon), **changes).items() if value}
    return subprocess.run([PROGRAM, *arguments], env=env, capture_output=True, text=True,
                          timeout=PATIENCE)


def test_the_command_gets_the_socket_and_gives_the_exit_status(daemon):
    script = 'test -S "$XDG_RUNTIME_DIR/lcd" && echo "$WAYLAND_DISPLAY$DISPLAY"; exit 7'
    done = run(daemon, "--wayland-display", "lcd", "--", "sh", "-c", script, DISPLAY=":77")
    assert (done.returncode, done.stdout) == (7, "lcd\n")
    assert not (daemon.folder / "lcd").exists()
    assert run(daemon, "sh", "-c", "kill -TERM $$").returncode == 128 + signal.SIGTERM
    done = run(daemon, "--", "no-such-program")
    assert done.returncode == 127 and "cannot run 'no-such-program'" in done.stderr


def test_without_a_runtime_folder_it_makes_one_and_removes_it(daemon):
    done = run(daemon, "sh", "-c", 'cd "$XDG_RUNTIME_DIR" && mkdir app && pwd && stat -c %a .',
               XDG_RUNTIME_DIR=None)
    path, mode = done.stdout.split()
    assert mode == "700" and not os.path.exists(path)


def test_a_signal_is_passed_on_to_the_command(daemon):
    with subprocess.Popen([PROGRAM, "sh", "-c", "trap 'exit 5' TERM; echo; read line"],
                          env=environment(daemon), stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.terminate()
        assert process.wait(PATIENCE) == 5


def test_each_wrong_option_is_named(daemon):
    with running(daemon, "--wayland-display", "taken"):
        for arguments, status, words in [
                (["--size", "0x5"], 2, "--size takes"), (["--at", "5"], 2, "--at takes"),
                (["--z", "high"], 2, "--z takes"), (["--at", "240,0"], 1, "240x320"),
                (["--output", "nowhere"], 1, "nowhere"), (["--layout", "klingon"], 1, "klingon"),
                (["--wayland-display", "taken"], 1, "in use"),
                (["--socket", str(daemon.folder / "none")], 1, "Start displayd")]:
            done = run(daemon, *arguments, "--", "true")
            assert done.returncode == status and words in done.stderr, done.stderr


def test_the_man_page_has_every_option(daemon):
    page = (SOURCE / "docs/man/displayd-wayland.1.scd").read_text()
    assert set(re.findall(r"^  (--[a-z-]+)", run(daemon, "--help").stdout, re.M)) == set(
        re.findall(r"^\*(--[a-z-]+)\*", page, re.M))


def test_the_options_and_globals_are_those_promised(daemon):
    with running(daemon) as wayland:
        offered = [f"{name} {version}" for name, (_, version) in wayland.app().globals.items()]
    options = re.findall(r"^  (--[a-z-]+)", run(daemon, "--help").stdout, re.M)
    promised = (SOURCE / "tests/compat/wayland.txt").read_text().splitlines()[1:]
    assert sorted(options + offered) == promised


def test_the_output_option_and_the_physical_size(start, folder):
    (folder / "lcd.panel").write_text("[panel]\nversion = 1\nextends = st7789\nsize-mm = 30x40\n")
    (folder / "two.conf").write_text(
        f"[output first]\n[output lcd]\nbackend = sim\npanel = {folder}/lcd.panel\nrotate = 90\n")
    daemon = start("--config", folder / "two.conf")
    with running(daemon, "--output", "lcd") as wayland:
        app = wayland.app()
        output = app.bind("wl_output")
        app.window(RED)
        assert app.take(output, "name") == [("lcd",)]
        assert daemon.capture("--output", "lcd", "--glass").getcolors() == [(240 * 320, RED)]
        assert daemon.capture("--output", "first").getbbox() is None
        assert app.take(output, "geometry")[0][2:4] == (40, 30)


@pytest.mark.parametrize("size", [SCREEN, (200, 100)])
def test_apps_do_not_notice_a_restart_of_the_daemon(start, size):
    daemon = start()
    with running(daemon) as wayland:
        app = wayland.app()
        touch, window = app.seat.get_touch(), app.window(RED)
        app.finish_frame(window.surface)
        feedback = app.presentation.feedback(window.surface)
        daemon.process.send_signal(signal.SIGSTOP)
        window.surface.commit()
        app.settle()
        daemon.kill()
        app.wait(feedback, "discarded")

        # Nothing waits for the daemon: not even a new surface.
        child, _ = app.subsurface(window.surface, 0, 0)
        buffers = app.draw(child, solid(BLUE, (8, 8))), app.draw(window.surface, solid(GREEN, size))
        callback = window.surface.frame()
        child.commit()
        window.surface.commit()
        for buffer in buffers:
            app.wait(buffer, "release")

        daemon = start("--set", "size={}x{}".format(*size))
        app.wait(callback, "done")
        picture = daemon.capture()
        assert (box_of(picture, GREEN), box_of(picture, BLUE)) == ((0, 0, *size), (0, 0, 8, 8))
        daemon.ctl("input", "tap", "2,2")
        assert app.wait(touch, "down")[2] is child


def wait_until_in_round_trip(pid):
    """The front end makes the keys' pixel just before its first request to the daemon."""
    deadline = time.monotonic() + PATIENCE
    while "display-buffer" not in pathlib.Path(f"/proc/{pid}/maps").read_text():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_no_app_waits_for_a_daemon_that_dies_while_a_layer_is_being_made(start):
    daemon = start()
    with running(daemon) as wayland:
        app = wayland.app()
        window = Toplevel(app)
        daemon.process.send_signal(signal.SIGSTOP)
        buffer = app.draw(window.surface, solid(RED, SCREEN))
        callback = window.surface.frame()
        window.surface.commit()
        app.flush()
        wait_until_in_round_trip(wayland.process.pid)
        daemon.kill()
        # Less than the library's default of 30 s.
        app.socket.settimeout(20)
        app.wait(buffer, "release")
        app.settle()

        daemon = start()
        app.wait(callback, "done")
        assert daemon.capture().getcolors() == [(240 * 320, RED)]


@contextlib.contextmanager
def frozen(daemon):
    daemon.process.send_signal(signal.SIGSTOP)
    try:
        os.waitid(os.P_PID, daemon.process.pid, os.WSTOPPED)
        yield
    finally:
        daemon.process.send_signal(signal.SIGCONT)


def test_apps_and_signals_are_served_while_the_daemon_is_frozen(daemon):
    with running(daemon) as wayland, running(daemon, "--size", "1x1") as other:
        apps = wayland.app(), other.app()
        windows = [Toplevel(app) for app in apps]
        with frozen(daemon):
            for app, window in zip(apps, windows):
                app.draw(window.surface, solid(RED, window.size))
                window.surface.commit()
                app.flush()
            for app in apps:
                # Less than the library's default of 30 s.
                app.socket.settimeout(25)
                app.settle()
                app.socket.settimeout(PATIENCE)
            other.process.terminate()
            assert other.process.wait(PATIENCE) == 0
            # Each of these needs a new layer and a new buffer.
            for row in range(100):
                child, _ = apps[0].subsurface(windows[0].surface, 0, row)
                buffer = apps[0].draw(child, solid(BLUE, (8, 1)))
                child.commit()
                windows[0].surface.commit()
                apps[0].wait(buffer, "release")
        apps[0].finish_frame(windows[0].surface)
        picture = daemon.capture()
        assert (box_of(picture, RED), box_of(picture, BLUE)) == ((0, 0, *SCREEN), (0, 0, 8, 100))
        assert len(wayland.layers()) == 101
        assert "displayd does not answer" in wayland.log


def test_a_daemon_that_is_slow_to_start_is_waited_for(folder, daemon):
    """The first connection goes to a socket that never answers, as under socket activation."""
    path = folder / "slow.sock"
    with socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET) as slow:
        slow.bind(str(path))
        slow.listen()
        slow.settimeout(PATIENCE)
        with subprocess.Popen([PROGRAM, "--socket", path, "true"],
                              env=environment(daemon)) as process, slow.accept()[0]:
            (folder / "link").symlink_to(daemon.env["DISPLAYD_SOCKET"])
            (folder / "link").replace(path)
            assert process.wait(PATIENCE) == 0


def test_an_output_that_a_reload_removes_and_brings_back(start, folder):
    config = folder / "displayd.conf"
    config.write_text("[output lcd]\n")
    daemon = start("--config", config)
    with running(daemon) as wayland:
        app = wayland.app()
        output, window = app.bind("wl_output"), app.window(RED)
        app.take(output, "done")
        for name in "other", "lcd":
            config.write_text(f"[output {name}]\n")
            daemon.process.send_signal(signal.SIGHUP)
            daemon.wait_for_notification("READY=1")
        app.wait(output, "done")
        app.present(window.surface)
        assert daemon.capture().getcolors() == [(240 * 320, RED)]


@pytest.mark.plain_build
def test_windows_that_come_and_go_leave_no_layers_or_descriptors(daemon):
    with running(daemon) as wayland:
        app = wayland.app()
        window = app.window(RED)

        def usage():
            for _ in range(3):
                app.present(window.surface)
            return len(daemon.status()["layers"]), probe.count_descriptors(wayland.process.pid)
        before = usage()
        for _ in range(10):
            app.window(BLUE, (20, 20), parent=window).destroy()
        assert usage() == before
