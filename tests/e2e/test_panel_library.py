"""Every shipped panel, and every version 1 file, starts and shows the picture."""
import random
import re
import subprocess

import pytest
from PIL import Image

from harness import BUILD, SOURCE

SHIPPED = sorted((SOURCE / "panels/library").glob("*.panel"))
FROZEN = SOURCE / "tests/compat/panels"
ROTATIONS = (0, 90, 180, 270)


def facts(panel):
    printed = subprocess.check_output([BUILD / "displayctl", "panel", "show", panel], text=True)
    return {line[:17].strip(): line[17:] for line in printed.splitlines()}


def noise(size, is_mono):
    """Full and empty channels only, which every pixel format keeps exactly."""
    generator = random.Random(size[0])
    length = (size[0] + 7) // 8 * size[1]
    bands = [Image.frombytes("1", size, generator.randbytes(length)).convert("L") for _ in "RGB"]
    return Image.merge("RGB", bands[:1] * 3 if is_mono else bands)


def check_four_rotations(start, folder, panel):
    shown = facts(panel)
    is_video = shown["mode"] == "video"
    width, height = map(int, shown["size"].split("x"))
    (folder / "conf").write_text("".join(
        f"[output r{degrees}]\nbackend = {'memory' if is_video else 'sim'}\n"
        f"panel = {panel}\nrotate = {degrees}\n" for degrees in ROTATIONS))
    daemon = start("--config", folder / "conf")
    for degrees in ROTATIONS:
        output = ("--output", f"r{degrees}")
        size = (height, width) if degrees % 180 else (width, height)
        picture = noise(size, shown.get("formats") in ("mono", "grey4"))
        picture.save(folder / "noise.png", compress_level=0)
        daemon.ctl("show", folder / "noise.png", *output)
        assert daemon.capture(*output).tobytes() == picture.tobytes()
        if not is_video:
            glass = picture.rotate(-degrees, expand=True)
            assert daemon.capture("--glass", *output).tobytes() == glass.tobytes(), degrees
    for output in daemon.status()["outputs"]:
        assert (output["state"], output.get("violations", 0)) == ("standby", 0), daemon.log


@pytest.mark.parametrize("name", [path.stem for path in SHIPPED
                                  if "\ntemplate = yes" not in path.read_text()])
def test_a_shipped_panel_shows_the_picture_in_four_rotations(start, folder, name):
    check_four_rotations(start, folder, name)


def test_each_shipped_file_is_listed_and_says_where_it_stands():
    listed = subprocess.check_output([BUILD / "displayctl", "panel", "list"], text=True)
    assert {path.stem for path in SHIPPED} <= {line.split()[0] for line in listed.splitlines()}
    assert re.search(r"^hx8306a +template", listed, re.M)
    for path in SHIPPED:
        assert "Unverified on glass" in path.read_text() and "\nsource = " in path.read_text()


@pytest.mark.parametrize("name, expected", {
    "command": {"size": "100x120", "rotation": "270", "GRAM": "132x162, offset 2,4, 12 blank lines",
                "picture": "bgr, inverted, mirror-x, mirror-y", "formats": "rgb666 rgb565",
                "ID": "04 reads xx 12 34", "control": "gamma: 3 from 1 to 63",
                "frame rate": "70 Hz; 3 rates from 40 to 70 Hz, flicker floor 50 Hz"},
    "extended": {"size": "64x64", "frame rate": "70 Hz", "init": "4 commands, 6 ms of waits"},
    "quirks": {"ID": "D3 reads xx 12 34", "serial ID": "04 reads 56 78 9A"},
    "shipped": {"size": "135x240", "picture": "rgb"},
    "index": {"dialect": "index", "interface": "start-byte", "ID": "00 reads 12 34"},
    "video": {"horizontal": "front porch 11, sync 12 (active high), back porch 13, total 356",
              "pixel clock": "5000 kHz, 18 bits a pixel", "DSI": "1 lane, sync-pulse mode"},
}.items())
def test_a_version_1_file_opens_whole(name, expected):
    path = FROZEN / f"{name}.panel"
    checked = subprocess.run([BUILD / "displayctl", "panel", "check", path], capture_output=True)
    assert (checked.returncode, checked.stderr) == (0, b"")
    assert expected.items() <= facts(path).items()


@pytest.mark.parametrize("name", ["command", "video", "contrast", "ssd1322-dialect",
                                  "ssd1327-dialect", "ssd1331-dialect", "ssd1351-dialect"])
def test_a_version_1_file_still_drives_its_panel(start, folder, name):
    check_four_rotations(start, folder, FROZEN / f"{name}.panel")


def test_every_key_is_frozen_and_documented():
    table = (SOURCE / "panels/file/keys.c").read_text()
    keys = set(re.findall(r'\t\{ "[a-z]+", "([a-z0-9-]+)"', table))
    frozen = "".join(path.read_text() for path in FROZEN.glob("*.panel"))
    manual = (SOURCE / "docs/panel-format.md").read_text()
    assert len(keys) > 60
    assert [key for key in keys if f"\n{key} = " not in frozen or f"`{key}`" not in manual] == []
