"""Board files: the shipped ones against their makers' facts, and users' own."""
import random
import subprocess

import pytest
from PIL import Image

from harness import BUILD, SOURCE

FROZEN = SOURCE / "tests/compat/boards/version-1.board"
MINIMAL = "[board]\nversion = 1\n[output]\nbackend = spidev\npanel = st7789-135x240\n"
SHIPPED = sorted(path.stem for path in (SOURCE / "panels/boards").glob("*.board"))

# From pin tables, overlays and schematics: size, device, D/C, reset, backlight, TE, MISO, buttons.
STICK = {5, 6, 13, 16, 19, 20, 21, 26}
FACTS = {
    "waveshare-3.5a": ("480x320", "spidev0.0", 24, 25, None, None, False, set()),
    "waveshare-1.3-lcd-hat": ("240x240", "spidev0.0", 25, 27, 24, None, False, STICK),
    "waveshare-1.44-lcd-hat": ("128x128", "spidev0.0", 25, 27, 24, None, False, STICK),
    "waveshare-1.3-oled-hat": ("128x64", "spidev0.0", 24, 25, None, None, False, STICK),
    "waveshare-1.28-round": ("240x240", "spidev0.0", 25, 27, 18, None, False, set()),
    "pirate-audio": ("240x240", "spidev0.1", 9, None, 13, None, False, {5, 6, 16, 24}),
    "display-hat-mini": ("320x240", "spidev0.1", 9, None, 13, 25, False, {5, 6, 16, 24}),
    "mini-pitft-1.14": ("240x135", "spidev0.0", 25, None, 22, None, False, {23, 24}),
    "pitft-2.8r": ("320x240", "spidev0.0", 25, None, None, None, True, {17, 22, 23, 27}),
    "pitft-3.5r": ("480x320", "spidev0.0", 25, None, None, None, False, set()),
    "oled-bonnet": ("128x64", "i2c-1", None, None, None, None, False, {4, 5, 6, 17, 22, 23, 27}),
    "pioled": ("128x32", "i2c-1", None, None, None, None, False, set()),
}


def run(program, *arguments, expect=0):
    done = subprocess.run([BUILD / program, *arguments], capture_output=True, text=True)
    assert done.returncode == expect, done.stderr
    return done


def shown(board):
    lines = run("displayctl", "board", "show", board).stdout.splitlines()
    return [(line[:16].strip(), line[17:]) for line in lines if line[16:17] == " "]


def test_each_board_is_listed_documented_and_says_where_it_stands():
    listed = [line.split()[0] for line in run("displayctl", "board", "list").stdout.splitlines()]
    assert set(FACTS) <= set(SHIPPED) <= set(listed)
    for name in SHIPPED:
        text = (SOURCE / f"panels/boards/{name}.board").read_text()
        assert "Unverified on glass" in text and "\nsource = " in text
        assert f"| `{name}` |" in (SOURCE / "docs/boards.md").read_text()


@pytest.mark.parametrize("name", FACTS)
def test_a_board_has_its_makers_wiring(name):
    keys = dict(shown(name))
    lines = [int(keys[key][4:]) if key in keys else None
             for key in ("dc-gpio", "reset-gpio", "backlight-gpio", "te-gpio")]
    buttons = {int(value[4:]) for key, value in keys.items() if key.startswith("KEY_")}
    assert (keys["size"], keys["device"][5:], *lines, keys.get("miso") == "yes",
            buttons) == FACTS[name]
    # SPI must leave line 9 alone just where it is D/C.
    assert (("config.txt", "dtoverlay=spi0-2cs,no_miso") in shown(name)) == (lines[0] == 9)


@pytest.mark.parametrize("name", SHIPPED)
def test_a_board_is_a_whole_config_and_its_simulation_has_just_its_wires(start, folder, name):
    (folder / "conf").write_text(f"[output main]\nboard = {name}\n")
    assert run("displayd", "--config", folder / "conf", "--check").stderr == ""
    keys = dict(shown(name))
    daemon = start("--backend", "sim", "--board", name, "--trace", folder / "trace")
    size = tuple(map(int, keys["size"].split("x")))
    picture = Image.frombytes("1", size, random.Random(1).randbytes(20000)).convert("RGB")
    picture.save(folder / "noise.png", compress_level=0)
    daemon.ctl("show", folder / "noise.png")
    glass = picture.rotate(-int(keys["rotate"]), expand=True)
    assert daemon.capture("--glass").tobytes() == glass.tobytes()
    output = daemon.output()
    daemon.stop()
    events = {line.split()[1] for line in (folder / "trace").read_text().splitlines()}
    assert (output["violations"], output["bus_hz"]) == (0, int(keys.get("spi-hz", 400000)))
    assert output["sync"] == ("te" if "te-gpio" in keys else
                              "scanline" if keys.get("miso") == "yes" else "none")
    assert ("reset" in events) == ("reset-gpio" in keys)
    assert ("read" in events) == (keys.get("miso") == "yes")
    assert "no effect" not in daemon.log and "GPIO" not in daemon.log


def test_a_simulated_board_does_not_answer_on_a_wire_that_it_lacks(start):
    daemon = start("--backend", "sim", "--board", "pirate-audio", "--set", "miso=yes")
    assert "85" not in daemon.ctl("reg", "read", "04", "3").stdout
    daemon.stop()
    daemon = start("--backend", "sim", "--board", "pirate-audio", "--set", "miso=yes",
                   "--set", "sim-miso=yes")
    assert "85" in daemon.ctl("reg", "read", "04", "3").stdout


def test_other_keys_override_the_board_in_any_order(start, folder):
    (folder / "conf").write_text("[output main]\nrotate = 0\nboard = Mini_PiTFT-1.14\n"
                                 "backlight-gpio = none\n[output sub]\nboard = oled-bonnet\n"
                                 "backend = memory\n")
    daemon = start("--config", folder / "conf", "--set", "spi-hz=8000000", "--backend", "sim")
    main, sub = daemon.status()["outputs"]
    assert (main["width"], main["height"], main["bus_hz"]) == (135, 240, 8000000)
    assert (sub["backend"], sub["width"], sub["height"]) == ("memory", 128, 64)
    assert "warning" not in daemon.log


def test_a_boards_inputs_go_to_its_output_and_stay_closed_at_a_desk(start, folder):
    (folder / "conf").write_text("".join(
        f"[output {output}]\nboard = {FROZEN}\nbackend = sim\n[input {name}]\nenabled = yes\n"
        for output, name in [("main", "touch"), ("sub", "sub-touch")]))
    inputs = start("--config", folder / "conf").status()["inputs"]
    assert [(each["name"], each["output"]) for each in inputs] == [
        ("touch", "main"), ("sub-touch", "sub")]


def test_a_thin_dim_line_is_whole_on_a_monochrome_board(start, folder):
    picture = Image.new("RGB", (128, 32))
    picture.paste((255, 0, 0), (0, 9, 128, 10))
    picture.save(folder / "line.png")
    for flags, is_whole in ((), True), (("--set", "dither=auto"), False):
        daemon = start("--backend", "sim", "--board", "pioled", *flags)
        daemon.ctl("show", folder / "line.png")
        row = daemon.capture("--glass").crop((0, 9, 128, 10))
        assert (row.getcolors() == [(128, (255, 255, 255))]) == is_whole
        daemon.stop()


def test_a_version_1_file_opens_whole(start):
    assert {("size", "64x40"), ("description", "A board of version 1"), ("source", "Nowhere"),
            ("panel", str(FROZEN.with_name("beside.panel"))), ("KEY_ENTER", "GPIO5"),
            ("calibration", "0 1 0 1 0 0"), ("config.txt", "dtparam=spi=on"),
            ("config.txt", "gpio=26=op,dh"), ("cmdline.txt", "spidev.bufsiz=32768"),
            ("cmdline.txt", "fbcon=map:1"), ("replaces overlay", "older-vendor")
            } <= set(shown(FROZEN))
    assert run("displayd", "--board", FROZEN, "--check").stderr == ""
    output = start("--backend", "sim", "--board", FROZEN).output()
    assert (output["width"], output["height"], output["sync"]) == (64, 40, "te")


@pytest.mark.parametrize("encoding, line_end", [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"),
                                                ("utf-8", "\r")])
def test_a_board_file_reads_the_same_however_it_is_saved(folder, encoding, line_end):
    text = (SOURCE / "panels/boards/pitft-2.8r.board").read_text()
    (folder / "a.board").write_text(text)
    clean = shown(folder / "a.board")
    text = text.replace("[output]", " [Output]\t").replace(" = ", "\t=  ").replace("\n", line_end)
    (folder / "a.board").write_bytes(text.encode(encoding))
    assert shown(folder / "a.board") == clean


@pytest.mark.parametrize("text, words", [
    (MINIMAL.replace("= 1", "= 2") + "[future]\n", "version 2, and this displayd reads up to"),
    (MINIMAL.replace("version = 1\n", ""), "needs a [board] section with 'version = 1'"),
    (MINIMAL.replace("backend = spidev\n", ""), "needs 'backend' and 'panel'"),
    (MINIMAL.replace("135", "153"), "a.board:5: there is no panel or file 'st7789-153x240'"),
    (MINIMAL + "dc-gpoi = GPIO9\n", "a.board:6: unknown key 'dc-gpoi'. The nearest valid key is"),
    (MINIMAL + "spi-max-message = 1\n", "a.board:6: 'spi-max-message' cannot be '1'"),
    (MINIMAL + "panel = st7789\n", "a.board:6: 'panel' is set twice"),
    (MINIMAL + "board = pioled\n", "a.board:6: a board cannot name another board"),
    (MINIMAL + "[bot]\n", "a.board:6: unknown section [bot]. The nearest valid one is [boot]"),
    (MINIMAL + "[boot]\nconfig = [pi4]\n", "a.board:7: 'config' takes one setting"),
    (MINIMAL + "[boot]\nconfig = a=" + "b" * 97, "a.board:7: 'config' takes up to 98 bytes"),
    (MINIMAL + "[boot]\ncmdline = " + "a " * 17, "a.board:7: 'cmdline' can have 16 values"),
    (MINIMAL + "[input keys]\nKEY_ENTR = GPIO5\n", "a.board:7: "),
    ("[panel]\nversion = 1\n", "this looks like a panel file"),
])
def test_a_mistake_in_a_board_file_is_found_at_the_desk(folder, text, words):
    (folder / "a.board").write_text(text)
    done = run("displayd", "--backend", "sim", "--board", folder / "a.board", "--check", expect=1)
    assert words in done.stderr


@pytest.mark.parametrize("command, words", [
    (("displayd", "--check", "--board", "pirate-adio"), "'pirate-audio', which is a board"),
    (("displayd", "--check", "--panel", "pirate-audio"), "'pirate-audio', which is a board"),
    (("displayd", "--check", "--board", "ili9341"), "'ili9341', which is a panel"),
    (("displayd", "--check", "--panel", "sh1016"), "'sh1106', which is a panel"),
    (("displayctl", "board", "show", "waveshare35a"), "'waveshare-3.5a', which is a board"),
    (("displayctl", "panel", "show", "pioled"), "'pioled', which is a board"),
    (("displayctl", "setup", "st7789"), "'st7789', which is a panel"),
])
def test_a_mistyped_name_suggests_the_nearest_board_or_panel(command, words):
    assert words in run(*command, expect=1).stderr


def test_doctor_checks_the_wiring_that_a_board_supplies(folder):
    (folder / "a.board").write_text(MINIMAL + "device = /dev/no-spidev\ndc-gpio = NO_DC\n"
                                    "te-gpio = NO_TE\nbacklight-gpio = NO_LIGHT\n")
    (folder / "conf").write_text(f"[output main]\nte-gpio = none\nboard = {folder}/a.board\n"
                                 "backlight-gpio = MY_LIGHT\n[output sub]\nboard = piole\n")
    printed = run("displayctl", "doctor", "--socket", folder / "none", "--config", folder / "conf",
                  expect=1).stdout
    assert all(word in printed for word in ("no device /dev/no-spidev", "dc-gpio = NO_DC",
                                            "backlight-gpio = MY_LIGHT", "'pioled'"))
    assert not any(word in printed for word in ("te-gpio", "NO_LIGHT", "reset-gpio"))


@pytest.mark.parametrize("keys, lines", [
    ("KEY_Y = sw9", "sw9, sw1, sw2, sw3"),
    ("key-y = None", "sw1, sw2, sw3"),
    ("KEY_ENTER = sw1 active-high", "sw1 active-high, sw2, sw3, sw4"),
    ("encoder-a-gpio = sw2\nencoder-b-gpio = sw3", "sw1, sw4, sw2, sw3")])
def test_a_boards_button_is_moved_removed_or_given_another_use(start, folder, keys, lines):
    (folder / "hat.board").write_text(
        MINIMAL + "[input buttons]\nKEY_A = sw1\nKEY_B = sw2\nKEY_X = sw3\nKEY_Y = sw4\n")
    (folder / "conf").write_text(f"[output main]\nboard = {folder}/hat.board\nbackend = memory\n"
                                 f"[input buttons]\nenabled = yes\n{keys}\n")
    (buttons,) = start("--config", folder / "conf").status()["inputs"]
    assert buttons["match"] == lines
