"""displayctl panel, and the examples of its manual."""
import re
import shlex
import shutil
import subprocess

import pytest
from PIL import Image

from harness import BUILD, PATIENCE, SOURCE

SEEDS = SOURCE / "tests/fuzz/seeds"
TEXT = SEEDS / "import-mipi-dbi/landscape.txt"
FIRMWARE = SEEDS / "import-firmware/landscape.bin"
LANDSCAPES = sorted(SEEDS.glob("import-*/landscape.*"))
VIDEOS = sorted(SEEDS.glob("import-*/video.*"))
PAGES = ["docs/panel-format.md", "docs/porting.md", "docs/man/displayd-panel.5.scd"]


def panel(*arguments, expect=0, **options):
    done = subprocess.run([BUILD / "displayctl", "panel", *arguments], capture_output=True,
                          timeout=PATIENCE, **options)
    assert done.returncode == expect, done.stderr
    return done


def imported(source, *flags):
    return panel("import", "-", *flags, input=source).stdout


def sequence(tree, name):
    return bytes.fromhex(re.search(rf"{name} = \[(.*?)\]", tree.decode(), re.S)[1])


def compile_tree(node):
    source = b"/dts-v1/; / { host { #address-cells = <1>; #size-cells = <0>;\n" + node + b"}; };"
    done = subprocess.run(["dtc", "-O", "dtb"], input=source, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    return done.stdout


@pytest.mark.parametrize("source", LANDSCAPES, ids=lambda path: path.parent.name)
def test_an_imported_panel_shows_the_picture_turned(start, folder, source):
    flags = ["--size", "320x240"] if source in (TEXT, FIRMWARE) else []
    (folder / "new.panel").write_bytes(panel("import", source, *flags).stdout)
    daemon = start("--backend", "sim", "--panel", folder / "new.panel", "--trace", folder / "trace")
    picture = Image.new("RGB", (320, 240), "blue")
    picture.paste("red", (0, 0, 30, 10))
    picture.save(folder / "picture.png")
    daemon.ctl("show", folder / "picture.png")
    assert daemon.capture("--glass").tobytes() == picture.rotate(-90, expand=True).tobytes()
    assert daemon.output()["violations"] == 0, daemon.log
    daemon.stop()
    trace = (folder / "trace").read_text().lower()
    commands = re.findall(r"^\d+ cmd \d+ (\w+) ?(\w{0,2})", trace, re.M)
    assert {value for command, value in commands if command == "36"} == {"48"}
    order = [command for command, _ in commands]
    assert order.index("2c") < order.index("29")


@pytest.mark.parametrize("source", VIDEOS, ids=lambda path: path.parent.name)
def test_a_dsi_panel_keeps_its_timings_and_packets(source):
    text = panel("import", source).stdout
    shown = panel("show", "-", input=text).stdout.decode()
    for fact in ["480x960", "31546 kHz", "379 Mbit/s", "front porch 21, sync 10", "2 lanes, burst"]:
        assert fact in shown
    tree = panel("export", "-", input=text).stdout
    assert sequence(tree, "panel-init-sequence") == bytes.fromhex("290003f05a5a 05780111 05140129")
    assert sequence(tree, "panel-exit-sequence") == bytes.fromhex("05000128 05780110")
    assert b"reset-delay-ms = <3>" in tree and b"init-delay-ms = <25>" in tree


@pytest.mark.parametrize("source", [TEXT, FIRMWARE], ids=lambda path: path.suffix)
def test_firmware_comes_back_byte_for_byte(source):
    text = imported(source.read_bytes(), "--size", "320x240")
    assert panel("export", "-", input=text).stdout == FIRMWARE.read_bytes()


def test_firmware_for_a_shipped_panel_sets_it_up_and_lights_it():
    text = b"[panel]\nversion = 1\nextends = ili9488\nrotate = 90\ninvert = yes\n"
    firmware = panel("export", "-", input=text).stdout
    # The module needs BGR, and the driver's b6x2g6x2r6x2 sends blue first: the two cancel.
    assert firmware.endswith(bytes.fromhex("1100 000178 360120 3a0166 2100 2900"))
    assert b'format = "b6x2g6x2r6x2"' in panel("export", "ili9488", "--to", "device-tree").stdout
    assert panel("export", "ili9341").stdout.endswith(bytes.fromhex("360148 3a0155 2900"))


@pytest.mark.parametrize("keys, width, height", [("", 0, 0),
                                                 ("size-mm = 37x49\nrotate = 90", 49, 37)])
def test_an_exported_node_has_what_the_driver_requires(folder, keys, width, height):
    path = folder / ("long_name" * 5 + ".panel")
    path.write_text(f"[panel]\nversion = 1\nextends = ili9341\n{keys}\n")
    tree = panel("export", path, "--to", "device-tree").stdout.decode()
    assert f"width-mm = <{width}>" in tree and f"height-mm = <{height}>" in tree
    firmware = re.search(r'compatible = "(.*?)"', tree)[1] + ".bin"
    assert len(firmware) < 40 and f"/lib/firmware/{firmware}" in tree


@pytest.mark.parametrize("keys, note", [("ili9486-waveshare", b"only 3- and 4-wire"),
                                        ("st7789\nformats = rgb444", b"only rgb565 and rgb666")])
def test_export_says_what_the_driver_cannot_do(keys, note):
    text = f"[panel]\nversion = 1\nextends = {keys}\n".encode()
    assert note in panel("export", "-", input=text).stderr
    assert panel("export", "st7789").stderr == b""


@pytest.mark.parametrize("name", ["dsi-480x960", "rgb-800x480", "st7789-135x240"])
def test_an_exported_node_compiles(name):
    assert compile_tree(panel("export", name, "--to", "device-tree").stdout)


def test_a_dsi_panel_survives_dtc():
    tree = panel("export", "dsi-480x960").stdout
    decompiled = subprocess.check_output(["dtc", "-Idtb", "-Odts"], input=compile_tree(tree))
    assert panel("export", "-", input=imported(decompiled)).stdout == tree


@pytest.mark.parametrize("name, offsets", {
    "st7789-135x240": [(52, 40), (40, 53), (53, 40), (40, 52)],
    "st7735-128x128": [(0, 32), (32, 0), (0, 0), (0, 0)],
}.items())
def test_an_exported_window_has_the_offsets_of_its_rotation(name, offsets):
    for degrees, (x, y) in zip((0, 90, 180, 270), offsets):
        text = f"[panel]\nversion = 1\nextends = {name}\nrotate = {degrees}\n".encode()
        tree = panel("export", "-", "--to", "device-tree", input=text).stdout.decode()
        assert f"hback-porch = <{x}>" in tree and f"vback-porch = <{y}>" in tree


@pytest.mark.parametrize("save", [
    lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    lambda text: text.replace(" ", "\t").replace("0x", "0X").rstrip().encode(),
    lambda text: text.replace(" ", "\u00a0").replace("\n", "\r").encode(),
], ids=["bom", "utf-16", "tabs", "no-break-spaces"])
def test_a_file_reads_the_same_however_it_is_saved(save):
    for source in {*LANDSCAPES, *VIDEOS} - {FIRMWARE}:
        flags = ["--size", "320x240"] if source == TEXT else []
        assert imported(save(source.read_text()), *flags) == imported(source.read_bytes(), *flags)
    text = (SOURCE / "tests/compat/panels/command.panel").read_text()
    clean = panel("show", "-", input=text.encode()).stdout
    assert panel("show", "-", input=save(text)).stdout == clean


@pytest.mark.plain_build
@pytest.mark.parametrize("head, record, tail", [
    ("", "command 0xB2 0x0C 0x0D\n", ""),
    ("init = <", "0x10000b2 0x0c 0x0d\n", ">;"),
    ("", "-1, 0xB2, 0x0C, 0x0D,\n", "-3"),
    ("panel-init-sequence = [", "39 00 03 b2 0c 0d\n", "];"),
    ("qcom,mdss-dsi-on-command = [", "39 01 00 00 00 00 03 b2 0c 0d\n", "];"),
    ("INIT = (", 'b"\\xb2\\x02\\x0c\\x0d"\n', ")"),
])
def test_a_megabyte_is_imported_whole(head, record, tail):
    count = 2**20 // len(record)
    text = imported((head + record * count + tail).encode(), "--size", "8x8")
    assert text.count(b"command = B2 0C 0D\n") == count


def test_a_file_beyond_the_limit_is_refused_unread(folder):
    with open(folder / "huge", "wb") as file:
        file.truncate(2**36)
    assert b"limit of 2097152 bytes" in panel("import", folder / "huge", expect=1).stderr


def test_check_reports_every_fault_with_its_line(folder):
    (folder / "bad.panel").write_text(
        "[panel]\nversion = 1\nsize = 240x320\ninvret = yes\nrotate = 45\nwords\n"
        "[init]\ncommand = 11\ncommand = 3A 5G\ncommand = 13\n")
    said = panel("check", "bad.panel", cwd=folder, expect=1).stderr.decode()
    assert re.findall(r"bad\.panel:(\d+): (warning)?", said) == [
        ("4", ""), ("5", ""), ("6", ""), ("9", ""), ("8", "warning")]


def test_check_gives_up_on_a_flood_of_faults():
    said = panel("check", "-", input=b"[panel]\nversion = 1\n" + b"a = 1\n" * 5000, expect=1).stderr
    assert said.count(b"no key") == 1000 and b"the rest is not read" in said


def test_files_extend_their_neighbours_but_not_in_a_circle(folder):
    for name, parent in [("st7789", "st7789"), ("mine", "st7789"), ("a", "b"), ("b", "a.panel")]:
        (folder / f"{name}.panel").write_text(
            f"[panel]\nversion = 1\nextends = {parent}\n" + "size = 10x20\n" * (name == "st7789"))
    assert b"10x20" in panel("show", folder / "mine.panel").stdout
    assert b"circle" in panel("check", folder / "a.panel", expect=1).stderr


@pytest.mark.native
def test_an_installed_program_finds_the_panels_beside_it(folder):
    (folder / "bin").mkdir()
    shutil.copy(BUILD / "displayctl", folder / "bin")
    shutil.copytree(SOURCE / "tests/compat/panels", folder / "share/displayd/panels")
    shown = subprocess.check_output([folder / "bin/displayctl", "panel", "show", "video"],
                                    env={"LD_LIBRARY_PATH": BUILD / "client/lib"})
    assert b"320x200" in shown


@pytest.mark.parametrize("arguments, code, cause", [
    (["import", TEXT], 1, b"add --size WxH"),
    (["import", "/nowhere"], 1, b"No such file"),
    (["show", "ili9314"], 1, b"the nearest is 'ili9341'"),
    (["export", "ili9325"], 1, b"index dialect"),
    (["export", "dsi-480x960", "--to", "mipi-dbi"], 1, b"--to device-tree"),
    (["import", TEXT, "--size", "big"], 2, b"size"),
    (["show"], 2, b"takes one file"),
    (["list", "--size", "1x1"], 2, b"is for panel import"),
    (["paint"], 2, b"paint"),
])
def test_a_failure_says_why_and_prints_nothing(arguments, code, cause):
    done = panel(*arguments, expect=code)
    assert cause in done.stderr and not done.stdout


@pytest.mark.parametrize("page", PAGES)
def test_the_manuals_examples_work(folder, page):
    text = (SOURCE / page).read_text()
    files = re.findall(r"^```\w*\n(\[panel\]\n.*?)^```$", text, re.M | re.S)
    assert files
    for example in files:
        assert panel("check", "-", input=example.encode()).stderr == b""
    shutil.copy(TEXT, folder / "vendor.txt")
    for line in re.findall(r"^displayctl panel (.*)", text, re.M):
        command, _, target = line.partition(" > ")
        printed = panel(*shlex.split(command, comments=True), cwd=folder).stdout
        if target:
            (folder / target.split()[0]).write_bytes(printed)


def test_import_points_to_the_refresh_rates_of_a_controller_that_the_source_names():
    source = b"# For an ST7789\ncommand 0x11\ndelay 120\ncommand 0x3a 0x55\n"
    notes = panel("import", "-", "--size", "240x320", input=source).stderr.decode()
    advice = re.search(r"Add (--extends \S+) for its refresh rates", notes)[1].split()
    better = imported(source, "--size", "240x320", *advice)
    assert b"--extends" not in better
    assert b"32 rates" in panel("show", "/dev/stdin", input=better).stdout


def test_import_warns_that_linux_sends_rgb666_blue_first():
    source = b"command 0x36 0x40\ncommand 0x3a 0x66\n"
    assert b"--color-order bgr" in panel("import", "-", "--size", "8x8", input=source).stderr
