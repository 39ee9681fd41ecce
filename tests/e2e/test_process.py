"""displayd as a process: flags, config files, reload, its socket and the service manager."""
import os
import resource
import signal
import socket
import subprocess

import pytest
from PIL import Image

from harness import BUILD, PATIENCE
from wire import Client, pb

RED, BLUE = (255, 0, 0), (0, 0, 255)

ACTIVATE = ["sh", "-c", 'LISTEN_PID=$$ LISTEN_FDS=1 exec "$0" 3<&0 </dev/null']


def run(*arguments, expect=1):
    done = subprocess.run([BUILD / "displayd", *arguments], capture_output=True, text=True,
                          timeout=PATIENCE)
    assert done.returncode == expect, done.stderr
    return done.stderr


def reload(daemon, path, text):
    path.write_text(text)
    daemon.process.send_signal(signal.SIGHUP)
    daemon.wait_for_notification("RELOADING=1")
    daemon.wait_for_notification("READY=1")


def sizes(client):
    return [(output["name"], output["width"], output["height"])
            for output in client.records("OUTPUT")]


def test_ready_means_that_the_first_frame_is_out(daemon):
    output = Client(daemon).output()
    assert (output["state"], output["frames"], output["backend"]) == ("standby", 1, "memory")


def test_set_overrides_the_config_file(start, folder):
    (folder / "conf").write_text("[output main]\nsize = 10x20\n[output sub]\nsize = 30x40\n")
    daemon = start("--config", folder / "conf", "--set", "size=50x60", "--set", "sub.rotate=90")
    assert sizes(Client(daemon)) == [("main", 50, 60), ("sub", 40, 30)]


@pytest.mark.parametrize("text, complaint", [
    ("[output main]\n\nrotat = 90\n", ["conf:3", "'rotat'", "'rotate'"]),
    ("[output main]\nrotate = 45\n", ["conf:2", "45", "270"]),
    ("[output main]\nsize = 240\n", ["conf:2", "size"]),
    ("[output main]\nsize = 1x1\nsize = 2x2\n", ["conf:3", "twice"]),
    ("[output main]\nbackend = spi\n", ["conf:2", "spidev"]),
    ("[output main]\npanel = ili9314\n", ["conf:2", "ili9341"]),
    ("[output main]\ngamma = 2,2\n", ["conf:2", "gamma"]),
    ("[output main]\nsplash = /nonexistent.ppm\n", ["conf:2", "/nonexistent.ppm"]),
    ("[outptu main]\n", ["conf:1", "[output NAME]"]),
    ("[output a]\n[output a]\n", ["conf:2", "already"]),
    ("rotate = 90\n", ["conf:1", "before any section"]),
    ("[output main]\nrotate 90\n", ["conf:2"]),
    ("[limits]\nclient-layer = 1\n", ["conf:2", "'client-layers'"]),
    ("[displayd]\nversion = 2\n", ["conf:2", "Upgrade"]),
    ("[displayd]\nadmin-group = no such group\n", ["conf:2", "groupadd"]),
])
def test_a_mistake_names_file_line_and_fix(folder, text, complaint):
    (folder / "conf").write_text(text)
    message = run("--config", folder / "conf", "--check")
    assert all(part in message for part in complaint), message


def test_an_empty_config_file_is_pointed_out(folder):
    (folder / "conf").write_text("")
    assert "no [output NAME] section" in run("--config", folder / "conf", "--check", expect=0)


@pytest.mark.parametrize("encode", [
    lambda text: text.encode("utf-8-sig"),
    lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    lambda text: text.replace("\n", "\r").encode(),
    lambda text: text.replace(" = ", "\t=\t").replace("\n", " \n\n\t").encode(),
    lambda text: text.upper().replace("LCD", "lcd").encode(),
])
def test_a_config_reads_the_same_however_it_was_saved(start, folder, encode):
    (folder / "conf").write_bytes(encode("[output lcd]\nsize = 10x20\nrotate = 90 ; wide\n"))
    assert sizes(Client(start("--config", folder / "conf"))) == [("lcd", 20, 10)]


@pytest.mark.parametrize("arguments", [["--bogus"], ["--socket"], ["stray"], ["--set", "size"]])
def test_wrong_usage_exits_with_2(arguments):
    assert arguments[-1] in run(*arguments, expect=2)


@pytest.mark.parametrize("override, status", [
    ("backend=foo", 2), ("foo=1", 2), ("rotate=45", 2), ("size=0x0", 2), ("gamma=x", 2),
    ("sub.rotate=90", 2), ("panel=./missing.panel", 1), ("splash=missing.ppm", 1),
])
def test_a_bad_override_is_wrong_usage_and_a_bad_file_is_failure(override, status):
    run("--check", "--set", override, expect=status)


@pytest.mark.parametrize("keys, flags, complaint", [
    ("backend=spidev panel=st7789 dc-gpio=9", [], "GPIO9"),
    ("backend=spidev panel=st7789 backlight-gpio=18", [], "GPIO18"),
    ("backend=spidev panel=st7789 backlight-pwm=nonsense", [], "backlight-pwm"),
    ("backend=spidev panel=st7789 backlight=panel", [], "no backlight register"),
    ("backend=spidev panel=st7798", [], "st7789"),
    ("backend=spidev panel=rgb-480x272", [], "video-mode"),
    ("backend=i2c panel=ssd1306 format=rgb565", [], "no pixel format"),
    ("backend=ioctl panel=st7789 miso=sda", [], "spi-3wire"),
    ("backend=sim panel=st7789 sim-faults=nonsense", [], "sim-faults"),
    ("backend=fbdev control-bus=i2c", [], "Set 'panel'"),
    ("backend=memory", ["--trace", "trace"], "--trace"),
    ("backend=sim", ["--trace", "missing/trace"], "cannot write the trace"),
    ("backend=sim", ["--trace", "."], "cannot write the trace"),
    ("backend=memory", ["--socket", "x" * 200], "socket's path"),
    ("backend=memory", ["--socket", "."], "no socket"),
])
def test_check_refuses_what_the_start_refuses(folder, monkeypatch, keys, flags, complaint):
    monkeypatch.chdir(folder)
    arguments = [word for key in keys.split() for word in ("--set", key)]
    arguments += ["--socket", "socket", *flags]
    message = run(*arguments, "--check")
    assert complaint in message and message == run(*arguments)


def test_check_leaves_a_running_daemon_and_its_files_alone(start, folder):
    arguments = ["--backend", "sim", "--panel", "st7735", "--trace", folder / "trace"]
    daemon = start(*arguments)
    daemon.ctl("pattern")
    assert run(*arguments, "--socket", daemon.socket, "--check", expect=0) == ""
    daemon.ctl("status")
    daemon.stop()
    assert (folder / "trace").read_text().startswith("# displayd-trace")


def test_a_restart_takes_over_unless_the_panel_file_has_changed(start, folder):
    def restart(text):
        (folder / "my.panel").write_text("[panel]\nversion = 1\nextends = st7735\n" + text)
        daemon = start("--backend", "sim", "--panel", folder / "my.panel", "--set",
                       "sim-running=yes", "--trace", folder / "trace")
        daemon.ctl("pattern")
        daemon.stop()
        return daemon.log.count("taking over"), " reset " in (folder / "trace").read_text()

    edit = "[init]\ncommand = 11\ndelay = 120\ncommand = C5 0A\n"
    assert [restart(""), restart(edit), restart(edit)] == [(1, False), (1, True), (2, False)]


def test_the_splash_is_the_first_frame_and_goes_with_the_first_commit(start, folder):
    Image.new("RGB", (20, 10), RED).save(folder / "splash.ppm")
    client = Client(start("--set", f"splash={folder}/splash.ppm", "--set", "background=0000ff"))
    expected = Image.new("RGB", (240, 320), BLUE)
    blank = expected.copy()
    expected.paste(RED, (110, 155, 130, 165))
    assert client.capture(glass=True) == expected and client.output()["frames"] == 1
    assert client.glass() == blank


@pytest.mark.parametrize("mode", ["RGB", "RGBA", "P", "L", "I;16"])
def test_a_png_splash_lies_over_the_background(start, folder, mode):
    color, shown = {"RGB": (RED, RED), "RGBA": ((255, 0, 0, 51), (51, 0, 204)), "P": (RED, RED),
                    "L": (90, (90, 90, 90)), "I;16": (90 * 257, (90, 90, 90))}[mode]
    Image.new(mode, (20, 10), color).save(folder / "splash.png")
    client = Client(start("--set", f"splash={folder}/splash.png", "--set", "background=0000ff"))
    expected = Image.new("RGB", (240, 320), BLUE)
    expected.paste(shown, (110, 155, 130, 165))
    assert client.capture(glass=True) == expected


@pytest.mark.parametrize("size, keep, words", [
    ((64, 64), 20, "damaged"), ((64, 64), -30, "damaged"), ((4000, 3000), None, "4000x3000")])
def test_a_bad_png_splash_is_named(folder, size, keep, words):
    path = folder / "splash.png"
    Image.new("1", size).save(path)
    path.write_bytes(path.read_bytes()[:keep])
    done = subprocess.run([BUILD / "displayd", "--check", "--set", f"splash={path}"],
                          capture_output=True, text=True)
    assert done.returncode == 1 and words in done.stderr and str(path) in done.stderr


@pytest.mark.parametrize("flags, warns", [
    (["--panel", "ili9341"], True), (["--panel", "ili9341", "--backend", "memory"], False),
    (["--board", "pirate-audio"], False), ([], False)])
def test_a_panel_without_a_backend_gets_a_warning(flags, warns):
    done = subprocess.run([BUILD / "displayd", "--check", *flags], capture_output=True, text=True)
    assert (done.returncode, "--backend spidev" in done.stderr) == (0, warns)


def test_reload_keeps_layers_and_adds_resizes_and_removes_outputs(start, folder):
    path = folder / "conf"
    path.write_text("[output main]\n[output old]\n")
    daemon = start("--config", path)
    client = Client(daemon)
    client.box(0, 0, 1, 1, RED)
    orphan = client.box(0, 0, 1, 1, RED, client.layer(output=2))
    reload(daemon, path, "[output main]\nsize = 2x1\nbackground = 0000ff\n[output new]\n")
    assert sizes(client) == [("main", 2, 1), ("new", 240, 320)]
    assert list(client.glass((2, 1)).getdata()) == [RED, BLUE]
    assert client.wait("output_removed").output == 2
    assert client.commit(dict(layer=orphan, z=1)).outcome == pb.OUTCOME_NOT_SHOWN


@pytest.mark.parametrize("bad", ["size = huge", "panel = nonesuch",
                                 "backend = sim\npanel = rgb-480x272"])
def test_a_bad_reload_keeps_the_old_config(start, folder, bad):
    path = folder / "conf"
    path.write_text("[output main]\nsize = 2x1\n")
    daemon = start("--config", path)
    client = Client(daemon)
    client.box(0, 0, 2, 1, RED)
    reload(daemon, path, f"[output extra]\n[output main]\n{bad}\n")
    assert "The old settings stay in force" in daemon.log
    assert sizes(client) == [("main", 2, 1)]
    assert list(client.glass((2, 1)).getdata()) == [RED, RED]


def test_a_second_instance_is_refused_and_harms_nothing(daemon):
    assert "already running" in run("--socket", daemon.socket)
    assert Client(daemon).output()["state"] == "standby"


def test_a_stale_socket_is_replaced_and_a_clean_exit_leaves_none(start):
    start().kill()
    daemon = start()
    Client(daemon)
    daemon.stop()
    assert not os.path.exists(daemon.socket)


def test_a_file_in_the_sockets_place_is_left_alone(folder):
    (folder / "precious").write_text("keep me")
    assert "no socket" in run("--socket", folder / "precious")
    assert (folder / "precious").read_text() == "keep me"


def test_it_serves_a_socket_that_was_passed_for_activation(folder):
    class Activated:
        socket = str(folder / "activated.sock")
    listening = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
    listening.bind(Activated.socket)
    listening.listen()
    early = Client(Activated, hello=False)
    with subprocess.Popen([*ACTIVATE, BUILD / "displayd"], stdin=listening) as process:
        try:
            assert early.call(hello=dict(version=1)).welcome.version == 1
        finally:
            process.terminate()
    assert process.returncode == 0 and os.path.exists(Activated.socket)


@pytest.mark.parametrize("kind", [socket.SOCK_STREAM, socket.SOCK_SEQPACKET])
def test_an_activation_socket_that_takes_no_connections_is_refused(kind):
    connected, _ = socket.socketpair(socket.AF_UNIX, kind)
    done = subprocess.run([*ACTIVATE, BUILD / "displayd"], stdin=connected, capture_output=True,
                          text=True, timeout=PATIENCE)
    assert done.returncode == 1 and "Accept=yes" in done.stderr


def test_the_watchdog_is_fed_and_status_is_reported(start):
    daemon = start(more_env=dict(WATCHDOG_USEC="400000"))
    daemon.wait_for_notification("WATCHDOG=1")
    Client(daemon).call(set_power=dict(power="POWER_SLEEP"))
    daemon.wait_for_notification("STATUS=main: dark")


def test_the_service_manager_is_told_even_when_descriptors_have_run_out(daemon):
    client = Client(daemon)
    limits = resource.prlimit(daemon.process.pid, resource.RLIMIT_NOFILE)
    resource.prlimit(daemon.process.pid, resource.RLIMIT_NOFILE, (3, limits[1]))
    client.call(set_power=dict(power="POWER_SLEEP"))
    daemon.wait_for_notification("STATUS=main: dark")
    resource.prlimit(daemon.process.pid, resource.RLIMIT_NOFILE, limits)


def test_a_service_manager_that_does_not_read_holds_up_nothing_and_hears_the_last_word(daemon):
    client = Client(daemon)
    for power in ["POWER_SLEEP", "POWER_ON"] * 6 + ["POWER_SLEEP"]:
        client.call(set_power=dict(power=power))
    daemon.process.send_signal(signal.SIGHUP)
    while "reloaded" not in daemon.log:
        client.call(ping={})
    daemon.wait_for_notification("RELOADING=1")
    daemon.wait_for_notification("READY=1")


@pytest.mark.parametrize("mode, sleeps", [("keep", False), ("sleep", True)])
def test_exit_power_says_what_sigterm_leaves(start, folder, mode, sleeps):
    (folder / "conf").write_text(f"[displayd]\nexit-power = {mode}\n")
    start("--config", folder / "conf", "--backend", "sim", "--panel", "st7789", "--trace",
          folder / "trace").stop()
    lines = [line.split() for line in (folder / "trace").read_text().splitlines()]
    commands = [words[3] for words in lines if words[1] == "cmd"]
    assert (commands[-1] == "10") == sleeps


def test_the_bus_is_silent_for_as_long_as_the_trace_says_sleep(start, folder):
    daemon = start("--backend", "sim", "--panel", "st7789", "--trace", folder / "trace")
    for power in ("POWER_SLEEP", "POWER_ON"):
        Client(daemon).call(set_power=dict(power=power))
    daemon.stop()
    events = [line.split()[1:3] for line in (folder / "trace").read_text().splitlines()]
    after = events[events.index(["state", "sleep"]) + 1:]
    assert next(event for event in after if event[0] != "blank") == ["state", "initial"]
