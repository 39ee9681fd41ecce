"""[input NAME] sections and calibration. Raw touches are injected, so no device is needed."""
import itertools
import os
import signal
import subprocess

import pytest

from harness import BUILD
from wire import Refused
from wire_input import InputClient, tap, touch


@pytest.fixture
def configured(start, folder):
    """Starts a 240x320 output with an input named `touch`, and a client that covers the screen."""
    def start_with(keys="", output=""):
        (folder / "conf").write_text(f"[output main]\n{output}\n[input touch]\n"
                                     f"device = {folder}/none\ncalibration-file = {folder}/saved\n"
                                     f"{keys}\n")
        daemon = start("--config", folder / "conf")
        app = InputClient(daemon)
        app.button()
        return daemon, app
    return start_with


def lands(app, x, y):
    app.inject(*tap(x, y), input="touch")
    return app.heard()[0][1:]


def reload(daemon):
    daemon.process.send_signal(signal.SIGHUP)
    daemon.wait_for_notification("READY=1")


# As in notro/fbtft#250, raspiblitz/raspiblitz#1047 and Bodmer/TFT_eSPI#112.
@pytest.mark.parametrize("swap, invert_x, invert_y", itertools.product([0, 1], repeat=3))
def test_every_axis_mapping_follows_every_rotation(configured, swap, invert_x, invert_y):
    _, app = configured(f"swap-xy = {swap}\ninvert-x = {invert_x}\ninvert-y = {invert_y}",
                        "rotate = 270")
    x, y = 60.5 / 240, 40.5 / 320
    raw = (1 - x if invert_x else x, 1 - y if invert_y else y)[::-1 if swap else 1]
    mark = app.box(0, 0, 1, 1, (255, 0, 0), opacity=254)
    for rotation in 270, 0, 90, 180:
        app.call(configure_output=dict(rotation=rotation))
        at = lands(app, *raw)
        app.commit(dict(layer=mark, position=dict(x=int(at[0]), y=int(at[1]))))
        assert app.capture(glass=True).getpixel((60, 40))[0] > 250, (rotation, at)


# As in tias/xinput_calibrator#77: a calibration from another stack must carry over.
@pytest.mark.parametrize("keys, output, expected", [
    ("calibration = 0 -1 1 1 0 0", "", (120, 80)),
    ("calibration = 0.5 0 0 0 0.5 0.25\ninvert-x = yes", "", (210, 160)),
    ("calibration = 1 0 0 0 1 0\ncalibration-rotate = 90", "rotate = 90", (80, 120)),
    # These take 4095 raw units to 320 and to 240 pixels.
    ("calibration = 320 0 0 0 240 0 4095 320 240", "rotate = 270", (80, 120)),
    ("calibration = 320 0 0 0 240 0 4095", "rotate = 90", (80, 120)),
    ("calibration = 240 0 0 0 320 0 4095 240 320", "rotate = 90", (160, 180)),
    ("calibration = 320 0 0 0 240 0 4095 320 240\ncalibration-rotate = 270", "", (120, 240))])
def test_libinput_matrices_and_pointercal_are_accepted(configured, keys, output, expected):
    assert lands(configured(keys, output)[1], 0.25, 0.5) == expected


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_saved_file_replaces_the_keys_and_a_broken_one_changes_nothing(configured, folder,
                                                                         encoding):
    daemon, app = configured("calibration = 0 1 0 1 0 0\ninvert-x = yes\ncalibration-rotate = 90")
    (folder / "saved").write_bytes("# saved\r\n0.5\t0 0 0 0.5 0\r\n".encode(encoding))
    reload(daemon)
    assert lands(app, 0.5, 0.5) == (60, 80)
    (folder / "saved").write_text("0.5 0 0")
    reload(daemon)
    assert f"{folder}/saved: a calibration has 6 numbers" in daemon.log
    assert lands(app, 0.5, 0.5) == (60, 80)


def test_calibrating_takes_raw_touches_and_applies_a_matrix(configured):
    daemon, app = configured("invert-x = yes")
    tool = InputClient(daemon)
    app.inject(touch("down", 0.5, 0.5, id=5), input="touch")
    tool.call(grab_raw_touch=dict(input="touch", grab=True))
    with pytest.raises(Refused, match="already") as refusal:
        app.call(grab_raw_touch=dict(input="touch", grab=True))
    assert refusal.value.code == "BUSY"
    app.call(grab_raw_touch=dict(input="touch", grab=False))
    app.inject(touch("up", id=5), touch("down", 0.1, 0.2), touch("down", 0.9, 0.9, id=1),
               touch("up", id=1), touch("up"), input="touch")
    assert tool.heard() == [("raw down", 0.1, 0.2), ("raw up", 0.1, 0.2)]
    assert app.heard() == [("down", 120, 160), ("up", 120, 160)]
    for wrong in [1, 0, 0], [1, 1, 0, 1, 1, 0], [float("nan")] * 6:
        with pytest.raises(Refused, match="calibration"):
            tool.call(configure_input=dict(input="touch", calibration=wrong))
    tool.call(configure_input=dict(input="touch", calibration=[0.5, 0, 0, 0, 1, 0]))
    assert tool.records("INPUT")[0]["calibration"] == "0.5 0 0 0 1 0"
    tool.close()
    app.until_alone()
    assert lands(app, 0.25, 0.25) == (30, 80)
    app.call(configure_input=dict(input="touch"))
    assert lands(app, 0.25, 0.25) == (180, 80)
    with pytest.raises(Refused, match="no input 'pen'"):
        app.inject(*tap(0, 0), input="pen")


def test_a_missing_device_is_explained_and_the_daemon_runs(configured):
    daemon, app = configured("[input off]\nenabled = no")
    (record,) = app.records("INPUT")
    assert (record["name"], record["devices"], record["kind"]) == ("touch", 0, "")
    assert "no input device matches" in record["problem"]
    assert daemon.log.count("no input device matches") == 1


def test_without_an_input_section_nothing_is_opened_or_watched(daemon):
    assert InputClient(daemon).records("INPUT") == []
    folder = f"/proc/{daemon.process.pid}/fd"
    targets = [os.path.realpath(f"{folder}/{fd}") for fd in os.listdir(folder)]
    assert [name for name in targets if "/dev/input" in name or "inotify" in name] == []


@pytest.mark.parametrize("text, words", [
    ("[input a]\n", "[input a] names no device"),
    ("[input a]\ndevice = ADS7846", "conf:2: 'device' takes a path"),
    ("[input a]\ndevice-name = Écran", "conf:2: 'device-name' has a control character, or"),
    ("[input a]\ndevice-name = x\nswap = yes", "nearest valid key is 'swap-xy'"),
    ("[input a]\ndevice-name = x\noutput = lcd", "conf:3: there is no [output lcd]"),
    ("[input a]\nKEY_ENTRE = GPIO5", "conf:2: 'KEY_ENTRE' is not the name of a key"),
    ("[input a]\nKEY_UP = GPIO5, 6", "conf:2: '6' does not name a GPIO line"),
    ("[input a]\nKEY_UP =", "'KEY_UP' cannot be ''"),
    ("[input a]\nKEY_UP = " + ",".join(f"a{n}" for n in range(65)), "64 buttons at most"),
    ("[input a]\nKEY_UP = GPIO5\nKEY_A = GPIO5 active-low", "conf:3: this section uses"),
    ("[input a]\nencoder-a-gpio = GPIO5", "Set 'encoder-b-gpio' too"),
    ("[input a]\ndevice-name = x\ncalibration = 1 0 0", "conf:3: a calibration has 6 numbers"),
    ("[input a]\ndevice-name = x\ncalibration-file = /", "conf:3: /"),
    ("[input a]\ndevice-name = x\n[input a]", "conf:3: there is an input 'a' already"),
    ("[input ../a]\ndevice-name = x", "without '/'"),
    ("".join(f"[input {n}]\nenabled = no\n" for n in range(33)), "32 inputs at most"),
    ("[inptu a]", "[input NAME]")], ids=lambda value: value[-20:])
def test_a_mistake_is_named_with_its_line(folder, text, words):
    (folder / "conf").write_text(text + "\n[output main]\n", encoding="cp1252")
    done = subprocess.run([BUILD / "displayd", "--config", folder / "conf", "--check"],
                          capture_output=True, text=True)
    assert done.returncode == 1 and words in done.stderr, done.stderr
