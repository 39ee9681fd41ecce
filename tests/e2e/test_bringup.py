"""displayctl pattern, doctor and trace plot."""
import os
import re
import socket
import subprocess
from xml.etree import ElementTree

import pytest

from harness import BUILD, PATIENCE, SOURCE

HEADING = "# displayd-trace 1 panel=st7789 gram=240x320 blank-lines=24\n"
# With this period a gate line takes 50 microseconds.
BLANKS = "".join(f"{n * 17_200_000} blank\n" for n in range(8))


def run(folder, *arguments, expect=0, **options):
    """Runs displayctl where no daemon listens."""
    done = subprocess.run([BUILD / "displayctl", *arguments, "--socket", folder / "none"],
                          capture_output=True, text=True, timeout=PATIENCE, **options)
    assert done.returncode == expect, done.stdout + done.stderr
    return done


def simulate(start, *keys, panel="st7789", flags=()):
    """A simulated panel that has shown a frame."""
    settings = [word for key in keys for word in ("--set", key)]
    daemon = start("--backend", "sim", "--panel", panel, *settings, *flags)
    daemon.ctl("pattern")
    return daemon


def strokes(svg, kind):
    """The lines of one class, each as x1, y1, x2, y2."""
    return [[float(number) for number in re.split("[ML ]", path.get("d"))[1:]]
            for path in ElementTree.fromstring(svg).iter() if path.get("class") == kind]


def update(start_ns, end_ns, setup=""):
    """Rows 160 to 239, one pixel wide."""
    return (f"{setup}1 cmd 2 2a 00000000\n3 cmd 4 2b 00a000ef\n{start_ns} frame 1\n"
            f"{start_ns} cmd {start_ns} 2c\n{start_ns} data {end_ns} {'f800' * 80}\n")


@pytest.mark.parametrize("start_us, end_us, setup, kind, rows", [
    # The scan reads these rows from 9200 to 13200.
    (9300, 13300, "", "whole", [100, 150]),
    (9100, 13100, "", "whole", [100, 150]),
    (9100, 13300, "", "torn", [100, 150]),
    (9300, 30500, "", "torn", [100, 150]),
    (9100, 13300, "0 cmd 0 28\n", "unjudged", [100, 150]),
    (6000, 7000, "0 cmd 0 36 80\n", "torn", [100, 50]),
    (6000, 7000, "0 cmd 0 36 90\n", "whole", [100, 150]),
])
def test_plot_places_and_judges_a_write(folder, start_us, end_us, setup, kind, rows):
    trace = HEADING + BLANKS + update(start_us * 1000, end_us * 1000, setup)
    svg = run(folder, "trace", "plot", "-", "--span", "90", input=trace).stdout
    legend, write = strokes(svg, kind)
    assert write[1::2] == rows
    assert write[2] - write[0] == pytest.approx((end_us - start_us) / 100, abs=0.2)
    assert [scan[2] - scan[0] for scan in strokes(svg, "scan")[1:3]] == [160, 160]


@pytest.mark.parametrize("pointer_us, start_us, kind", [
    # Scrolling by 240 rows moves these from lines 160-239 to 240-319, read from 30400 on.
    (2000, 26000, "whole"), (2000, 31000, "torn"), (2000, 5000, "torn"), (18000, 26000, "torn"),
])
def test_plot_follows_the_scroll_pointer(folder, pointer_us, start_us, kind):
    ns = 1000 * pointer_us
    scroll = f"{ns} frame 1\n{ns} cmd {ns} 33 000001400000\n{ns} cmd {ns} 37 00f0\n"
    pixels = update(1000 * start_us, 1000 * start_us + 100_000).replace("frame", "novelty")
    svg = run(folder, "trace", "plot", "-", "--span", "90",
              input=HEADING + BLANKS + scroll + pixels).stdout
    assert strokes(svg, kind)[1][1::2] == [150, 200]


def test_plot_takes_a_trace_as_it_was_saved_or_cut_short(folder):
    trace = HEADING + BLANKS + update(9_100_000, 13_300_000)
    saved = "\ufeff" + (trace + "\n7 novelty 1\n").replace("\n", "\r\n") + "99 cmd 1"
    assert (run(folder, "trace", "plot", "-", input=saved).stdout ==
            run(folder, "trace", "plot", "-", input=trace).stdout)


def test_plot_keeps_the_name_as_text(folder):
    name = "<b>&\"é"
    trace = HEADING.replace("st7789", name + "\x01") + update(10, 20)
    svg = run(folder, "trace", "plot", "-", input=trace).stdout
    assert name + "?, 320 gate lines" in ElementTree.fromstring(svg).itertext()


@pytest.mark.parametrize("trace, words", [
    ("", "-:1: this is not a trace"),
    (HEADING, "holds no update"),
    (HEADING + "5 cmd 4 2c\n", "-:2: 'cmd' takes an end time"),
    (HEADING + "1 blank\n5 data 6 f8x0\n", "-:3: 'data' takes"),
    (HEADING + "soon blank\n", "-:2: an event begins with its time"),
])
def test_plot_names_what_is_wrong(folder, trace, words):
    done = run(folder, "trace", "plot", "-", input=trace, expect=1)
    assert words in done.stderr and not done.stdout


@pytest.mark.threads
@pytest.mark.parametrize("panel", ["st7789", "hd66773r", "ssd1306"])
def test_plot_agrees_with_the_simulator(start, folder, panel):
    slow = "spi-hz=200000" if panel == "ssd1306" else "spi-hz=8000000"
    daemon = simulate(start, slow, panel=panel, flags=["--trace", folder / "trace"])
    daemon.ctl("pattern", "--frames", 1)
    assert daemon.output()["torn_frames"] > 0
    daemon.stop()
    svg = run(folder, "trace", "plot", folder / "trace").stdout
    rows = [y for line in strokes(svg, "torn")[1:] for y in line[1::2]]
    assert min(rows) == 0 and max(rows) > 180


def test_pattern_exposes_every_mistake(start):
    daemon = simulate(start, panel="st7789-135x240")
    right = daemon.capture("--glass")
    assert {right.getpixel(at) for at in [(0, 99), (134, 99), (60, 0), (60, 239)]} == {(255,) * 3}
    assert [right.getpixel((x, 46)) for x in (9, 50, 90)] == [(255, 0, 0), (0, 255, 0), (0, 0, 255)]
    for register in ["0x36 0x08", "0x36 0x01", "0x36 0x02", "0x20"]:
        daemon.ctl("reg", "write", "0x36", "0x00")
        daemon.ctl("reg", "write", *register.split())
        wrong = daemon.capture("--glass")
        assert sum(a != b for a, b in zip(right.getdata(), wrong.getdata())) > 3000, register
    daemon.ctl("hide", "pattern")
    assert daemon.capture().getbbox() is None


@pytest.mark.parametrize("size", ["1x1", "15x15", "320x17"])
def test_pattern_fits_any_output(start, size):
    daemon = start("--set", f"size={size}")
    daemon.ctl("pattern")
    assert daemon.capture().getpixel((0, 0)) == (255, 255, 255)


def test_moving_pattern_sends_whole_frames_and_goes(start):
    daemon = simulate(start)
    before = daemon.output()
    daemon.ctl("pattern", "--frames", 4)
    assert daemon.output()["bus_bytes"] - before["bus_bytes"] > 2.8 * 240 * 320 * 2
    assert daemon.capture().getpixel((2, 99)) == (255, 255, 0)


@pytest.mark.parametrize("rotate", [0, 90])
def test_moving_pattern_makes_the_controller_scroll(start, folder, rotate):
    daemon = simulate(start, f"rotate={rotate}", panel="st7789-135x240",
                      flags=["--trace", folder / "trace"])
    daemon.ctl("pattern", "--frames", 20)
    daemon.stop()
    assert len(set(re.findall(r" cmd \d+ 37 (\w+)", (folder / "trace").read_text()))) > 5


@pytest.mark.parametrize("panel, keys, code, words", [
    ("st7789", [], 0, ["ID reads 85 85 52", "TE pulses", "Faults: 0. Warnings: 0."]),
    ("ili9341", ["sim-te=no"], 0, ["ID reads 00 93 41", "scan-line reads", "Warnings: 0."]),
    ("st7789", ["sim-te=no", "sim-miso=no"], 0, ["nothing drives MISO", "set te-gpio"]),
    ("st7789", ["sim-miso=noise", "miso=yes"], 0, ["MISO picks up noise", "'miso = no'"]),
    ("st7789", ["sim-te=broken"], 1, ["gives no edges"]),
    ("st7796", ["sim-module=ili9488", "interface=parallel-8"], 1,
     ["00 94 88", "answers as ili9488 does"]),
    ("st7796", ["sim-module=ili9488"], 1, ["answers as ili9488 does"]),
    ("ili9488", [], 0, ["as that of ili9488 does", "Faults: 0."]),
    ("st7796", ["sim-module=gc9a01"], 0, ["give no ID on SPI", "Faults: 0."]),
    ("auto", ["sim-module=none"], 1, ["FAULT  no panel", "Devices"]),
])
def test_doctor_finds_the_fault(start, panel, keys, code, words):
    report = simulate(start, *keys, panel=panel).ctl("doctor", expect=code).stdout
    assert all(word in report for word in words), report
    assert len(re.findall("^  (warn|FAULT) ", report, re.M)) == report.count(" fix: "), report


def test_the_doctors_clock_cures_a_slow_bus(start):
    daemon = simulate(start, "spi-hz=16000000")
    report = daemon.ctl("doctor").stdout
    assert "too slow to be tear-free" in report
    daemon.stop()
    hz = re.search(r"spi-hz = (\d+)", report)[1]
    assert "fast enough" in simulate(start, f"spi-hz={hz}").ctl("doctor").stdout


def test_doctor_and_the_log_give_the_same_advice(start):
    daemon = simulate(start, "spi-hz=32000000", panel="ili9488")
    report = daemon.ctl("doctor").stdout
    cause, fix = daemon.output()["advice"].split(". ", 1)
    assert f"warn   {cause}\n         fix: {fix}\n" in report and f"{cause}. {fix}" in daemon.log
    assert set(re.findall(r"([\d.]+) MHz", report + daemon.log)) == {"32", "32.0"}


@pytest.mark.parametrize("keys", ["sim-te=no sim-miso=no", "sync=none", "sim-te=no miso=no"])
def test_doctor_promises_nothing_without_synchronisation(start, keys):
    daemon = simulate(start, *keys.split())
    report = daemon.ctl("doctor").stdout
    assert "not synchronised" in report and "tear-free" not in report + daemon.log, report


@pytest.mark.parametrize("panel, spi_hz, is_rare", [("st7789", 62500000, True),
                                                    ("ili9488", 32000000, False)])
def test_doctor_calls_tears_rare_only_if_the_bus_keeps_up(start, panel, spi_hz, is_rare):
    daemon = simulate(start, "sim-te=no", "sim-miso=no", f"spi-hz={spi_hz}", panel=panel)
    daemon.ctl("pattern")
    report = daemon.ctl("doctor").stdout
    assert ("make that rare" in report, "large updates tear" in report) == (is_rare, not is_rare)


def test_doctor_finds_a_module_that_answers_on_sda(start):
    daemon = simulate(start, "sim-te=no", "sim-miso=sda")
    report = daemon.ctl("doctor").stdout
    assert "ID reads 85 85 52" in report and daemon.output()["violations"] == 0, report
    daemon.stop()
    key = re.search(r"fix: Set '(miso = \w+)'", report)[1].replace(" ", "")
    report = simulate(start, "sim-te=no", "sim-miso=sda", key).ctl("doctor").stdout
    assert "answers on SDA" in report and "scan-line reads" in report, report


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can act as another user")
def test_doctor_tells_a_user_outside_the_group_only_that(start, folder):
    config = folder / "displayd.conf"
    config.write_text("[displayd]\nsocket-group = video\n[output main]\nbackend = spidev\n"
                      f"device = {folder}/spidev0.0\npanel = st7789\ndc-gpio = GPIO25\n")
    start("--config", config)
    folder.chmod(0o755)
    # The build folder may be closed to that user, so only the socket is out of reach.
    drop = ["setpriv", "--reuid=62000", "--regid=62000", "--clear-groups",
            "--inh-caps=+dac_read_search", "--ambient-caps=+dac_read_search"]
    done = subprocess.run([*drop, BUILD / "displayctl", "doctor", "--config", config, "--socket",
                           folder / "displayd.sock"], capture_output=True, text=True)
    if done.stderr.startswith("setpriv"):
        pytest.skip(done.stderr)
    assert done.returncode == 1 and "Faults: 1. Warnings: 0." in done.stdout, done
    assert "usermod -aG video" in done.stdout and "systemctl" not in done.stdout


def test_the_report_has_the_facts_and_no_personal_details(start, folder):
    home = folder / "Jane Roe"
    home.mkdir()
    (home / "my.panel").write_text("[panel]\nversion = 1\nextends = st7789\n")
    config = home / "displayd.conf"
    config.write_text(f"[displayd]\nadmin-group = 61234\n[output main]\nbackend = sim\n"
                      f"panel = {home}/my.panel\nspi-hz = 50000000\n[output jroe]\n"
                      f"backend = spidev\ndevice = {folder}/{socket.gethostname()}\n")
    daemon = start("--config", config)
    daemon.ctl("pattern")
    daemon.env["SUDO_USER"] = "jroe"
    report = daemon.ctl("doctor", "--report", "--config", config).stdout
    for fact in [os.uname().release, os.uname().machine, "displayctl: ", "ID reads 85 85 52",
                 "sync: te", "spi-hz = 50000000", "panel = PATH", "[output USER]", "FAULT"]:
        assert fact in report, report
    for detail in [str(folder), "Jane", "Roe", "jroe", "61234"]:
        assert detail not in report, report
    assert not re.search(rf"\b{re.escape(socket.gethostname())}\b", report), report


def test_doctor_checks_the_config_without_a_daemon(folder):
    config = folder / "displayd.conf"
    config.write_text(f"[output main]\nbackend = spidev\ndevice = {folder}/spidev0.0\n"
                      "dc-gpio = 25\n[output sub]\nbackend = i2c\ndevice = /dev/null\n")
    report = run(folder, "doctor", "--config", config, expect=1).stdout
    for words in ["systemctl start displayd", f"no device {folder}/spidev0.0", "dtparam=spi=on",
                  "'25' does not name a GPIO line", "no reset-gpio", "/dev/null can be opened"]:
        assert words in report
    only = run(folder, "doctor", "--config", config, "--output", "sub", expect=1).stdout
    assert "[output sub]" in only and "[output main]" not in only


def test_doctor_reads_devices_as_the_daemon_does(folder):
    config = folder / "displayd.conf"
    config.write_text("[output a]\nbackend = drm\ndevice = Auto\ncontrol-bus = i2c\n"
                      f"control-device = {folder}/i2c-1\n"
                      "[output b]\nbackend = drm\ndevice = card99\n"
                      "[output c]\nbackend = fbdev\ndevice = fb99\n")
    report = run(folder, "doctor", "--config", config, expect=1).stdout
    assert re.findall("there is no device (.*)", report) == [
        f"{folder}/i2c-1", "/dev/dri/card99", "/dev/fb99"]
    assert "i2c-dev module" in report and "set 'control-device'" in report


def test_the_manuals_example_runs(start, folder):
    text = (SOURCE / "docs/simulator.md").read_text()
    lines = re.search(r"```sh\n(.*?)```", text, re.S)[1].splitlines()
    daemon = start(*lines[0].split()[1:-1], cwd=folder)
    for line in lines[1:-2]:
        daemon.ctl(*line.split()[1:], cwd=folder)
    daemon.stop()
    svg = run(folder, *lines[-1].split()[1:-2], cwd=folder).stdout
    assert (folder / "glass.png").exists() and len(strokes(svg, "scan")) > 5
