"""The real daemon on a simulated panel and the real clock, judged by its trace."""
import random
import signal

import pytest
from PIL import Image

from replay import Replay


def noise(folder, name, size, seed):
    path = folder / f"{name}.png"
    data = random.Random(seed).randbytes(3 * size[0] * size[1])
    Image.frombytes("RGB", size, data).save(path, compress_level=0)
    return path


def top_bits(image):
    return image.point([value & mask for mask in (0xf8, 0xfc, 0xf8) for value in range(256)])


def assert_same(a, b):
    assert top_bits(a).tobytes() == top_bits(b).tobytes()


@pytest.fixture
def traced(start, folder):
    def start_traced(panel, *settings):
        flags = [word for setting in settings for word in ("--set", setting)]
        return start("--backend", "sim", "--panel", panel, "--trace", folder / "trace", *flags)
    return start_traced


def finish(daemon):
    assert daemon.output()["violations"] == 0, daemon.log
    daemon.stop()
    return Replay(daemon.folder / "trace")


@pytest.mark.parametrize("panel, rotate, sync", [
    pytest.param("st7789", 0, "te", marks=pytest.mark.threads),
    ("ili9341", 90, "scanline"),
    ("st7789", 270, "none"),
])
def test_the_trace_agrees_with_the_simulator_on_tears_and_pixels(traced, folder, panel, rotate,
                                                                 sync):
    # At 20 MHz a frame outlasts two scans, so it tears whenever it starts.
    spi_hz = 20_000_000 if sync == "none" else 40_000_000
    daemon = traced(panel, f"rotate={rotate}", f"sync={sync}", "refresh=45", f"spi-hz={spi_hz}")
    size = daemon.capture().size
    for seed in range(8):
        daemon.ctl("show", noise(folder, "whole", size, seed))
    picture, output = daemon.capture().rotate(-rotate, expand=True), daemon.output()
    assert_same(daemon.capture("--glass"), picture)

    replay = finish(daemon)
    assert_same(replay.picture(), picture)
    assert len(replay.scans) == output["frames"]
    if sync == "none":
        assert replay.torn == output["torn_frames"] == 8
    else:
        # A machine under load may wake the worker too late; the virtual clock's tests allow none.
        assert replay.torn <= output["torn_frames"] + 1 <= 5


@pytest.mark.parametrize("wiring", [[], ["sim-te=no", "sim-miso=no"], ["sync=none"]])
def test_a_moved_picture_scrolls_and_an_exit_puts_it_back(traced, folder, wiring):
    daemon = traced("st7789", *wiring)
    tall = Image.open(noise(folder, "tall", (240, 400), 1))
    for top in range(0, 40, 8):
        picture = tall.crop((0, top, 240, top + 320))
        picture.save(folder / "part.png", compress_level=0)
        daemon.ctl("show", folder / "part.png")
    assert_same(daemon.capture("--glass"), picture)
    assert daemon.output()["paced"] is ("sim-te=no" in wiring)

    replay = finish(daemon)
    assert replay.sizes[-5:] == [8 * 240 * 2] * 4 + [320 * 240 * 2]
    assert replay.registers[0x37] == b"\0\0"
    assert_same(replay.picture(), picture)


def test_only_what_changed_is_sent(traced, folder):
    daemon = traced("st7789")
    path = noise(folder, "whole", (240, 320), 1)
    daemon.ctl("show", path)
    frames = daemon.output()["frames"]
    daemon.ctl("show", path)
    assert daemon.output()["frames"] == frames

    picture = Image.open(path)
    for box in (3, 5, 19, 21), (220, 300, 236, 316):
        picture.paste(picture.crop(box).point(lambda value: value ^ 0x80), box)
    picture.save(path)
    daemon.ctl("show", path)
    assert finish(daemon).sizes[frames:] == [2 * 16 * 16 * 2]


@pytest.mark.threads
def test_start_sleep_and_wake_keep_their_order(traced, folder):
    daemon = traced("ili9341")
    daemon.ctl("sleep")
    daemon.ctl("show", noise(folder, "icon", (20, 20), 1))
    daemon.ctl("backlight", 90)
    daemon.ctl("wake")
    assert_same(daemon.capture("--glass"), daemon.capture())

    story = finish(daemon).story()
    events = iter(story)
    for event in ["reset 0", "reset 1", "cmd 11", "frame 1", "cmd 29", "backlight 255",
                  "state standby", "backlight 0", "cmd 28", "cmd 10", "cmd 11", "cmd 2c", "cmd 29",
                  "backlight 90", "state standby"]:
        assert event in events, story
    asleep = story[story.index("cmd 10") + 1:]
    assert all(event.startswith("state") for event in asleep[:asleep.index("cmd 11")]), story


@pytest.mark.threads
def test_two_panels_on_one_bus_survive_a_reset_of_one(start, folder):
    config = folder / "displayd.conf"
    config.write_text("[output main]\nbackend = sim\npanel = st7789\nsim-bus = spi\n"
                      "[output sub]\nbackend = sim\npanel = st7735\nsim-bus = spi\n")
    daemon = start("--config", config)
    for name in "main", "sub":
        daemon.ctl("show", noise(folder, name, (100, 100), name), "--output", name)
    daemon.ctl("reinit", "--output", "sub")
    for index, name in enumerate(["main", "sub"]):
        daemon.ctl("wake", "--output", name)
        assert_same(daemon.capture("--glass", "--output", name), daemon.capture("--output", name))
        assert daemon.output(index)["violations"] == 0, daemon.log


def test_a_reload_uses_an_edited_panel_file(start, folder):
    def reload():
        daemon.process.send_signal(signal.SIGHUP)
        daemon.wait_for_notification("RELOADING=1")
        daemon.wait_for_notification("READY=1")
        return daemon.output()

    panel = folder / "mine.panel"
    panel.write_text("[panel]\nversion = 1\nextends = st7789\n")
    daemon = start("--backend", "sim", "--panel", panel)
    daemon.ctl("backlight", 90)
    assert reload()["backlight"] == 90, "an unchanged file must leave the output open"
    panel.write_text("[panel]\nversion = 1\nextends = st7789\nsize = 240x240\n")
    assert reload()["height"] == 240


def test_auto_serves_clients_while_no_panel_answers(start, folder):
    daemon = start("--backend", "sim", "--panel", "auto", "--set", "sim-module=none")
    path = noise(folder, "whole", (240, 320), 1)
    daemon.ctl("show", path)
    assert daemon.capture().tobytes() == Image.open(path).tobytes()
    assert (daemon.output()["state"], daemon.output()["frames"]) == ("idle", 0)
    assert "no panel answers" in daemon.log
