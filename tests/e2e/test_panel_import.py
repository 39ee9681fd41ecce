"""displayctl panel import: its flags, and the formats that are not C or Python."""
import re
import subprocess

import pytest

from harness import BUILD, SOURCE
from test_panel_tool import SEEDS, imported, panel

SHAPES = sorted(SEEDS.glob("import-source/*"))
YAML = (SEEDS / "import-esphome/turned.yaml").read_text()
CONFIG = (SEEDS / "import-config-txt/config.txt").read_text()
INIT = "init = <0x1000011 0x2000078 0x100003a 0x55 0x1000029>;"
NODE = ('/ { lcd: d@0 { compatible = "ilitek,ili9486"; bgr; buswidth = <8>; regwidth = <16>; '
        '%s }; };\n')


def result(source, *flags):
    """The keys of the result, with its steps under "steps", and its notes."""
    data = source if isinstance(source, bytes) else source.encode()
    done = panel("import", "-", *flags, input=data)
    pairs = re.findall(r"^([\w-]+) = (.*)", done.stdout.decode(), re.M)
    steps = "|".join(value for key, value in pairs if key in ("command", "delay", "inherit"))
    return {**dict(pairs), "steps": steps, "notes": done.stderr.decode()}


def refusal(source, *flags):
    done = panel("import", "-", *flags, input=source.encode(), expect=1)
    assert not done.stdout
    return done.stderr.decode()


def skip_without(library, sample):
    said = subprocess.run([BUILD / "displayctl", "panel", "import", sample], capture_output=True)
    if f"without {library}".encode() in said.stderr:
        pytest.skip(f"built without {library}")


@pytest.fixture(scope="module")
def libyaml():
    skip_without("libyaml", SEEDS / "import-esphome/turned.yaml")


@pytest.fixture(scope="module")
def libfdt():
    skip_without("libfdt", SEEDS / "import-dtb/overlay.dtbo")


def test_headers_defines_and_sequences(folder):
    (folder / "a.h").write_text("#define VCOM 0xBB\n#define LEVEL 1\n")
    (folder / "b.h").write_bytes("// \u521d\u59cb\u5316\r\n#define WAIT 7\r\n".encode("gbk"))
    source = "void a() { cmd(0x11); delay(WAIT); }\nvoid b() { cmd(VCOM); data(LEVEL); data(X); }"
    flags = ["--size", "8x8", "--header", folder / "a.h", "--header", folder / "b.h"]
    assert "a (line 1), b (line 2)" in refusal(source, *flags)
    for define in (["-D", "X=2", "-DLEVEL=0x20"], ["--define", "X=2", "--define=LEVEL=32"]):
        assert result(source, *flags, "--sequence", "b,a", *define)["steps"] == "BB 20 02|11|7"
    assert "c.h: No such file" in refusal(source, "--header", folder / "c.h")


def test_every_recorded_flag_is_still_accepted():
    for line in (SOURCE / "tests/compat/import.txt").read_text().splitlines()[1:]:
        done = subprocess.run([BUILD / "displayctl", "panel", "import", "-", *line.split()],
                              input=b"", capture_output=True)
        assert done.returncode == 1, (line, done.stderr)


def test_the_daemon_links_no_importer_library():
    program = (BUILD / "displayd").read_bytes()
    assert b"libyaml" not in program and b"libfdt" not in program


@pytest.mark.parametrize("encoding", ["gbk", "shift-jis", "utf-16"])
def test_comments_in_any_encoding_change_nothing(encoding):
    # In Shift-JIS, the last of these characters ends in a backslash.
    for path in SHAPES:
        text = path.read_text().replace("wake up", "\u521d\u671f\u8868").replace("\n", "\r\n")
        flags = ["--size", "176x220"] if "index" in path.name else []
        assert imported(text.encode(encoding), *flags) == imported(path.read_bytes(), *flags)


def test_an_index_sequence_completes_the_template_or_says_what_is_missing():
    source = (SEEDS / "import-source/index.txt").read_text()
    flags = ["--extends", "hx8306a", "--size", "176x220"]
    whole = result(source, *flags)
    assert whole["steps"] == "0001 011B|0003 1030|40|0007 0037" and "template" not in whole
    assert (whole["window"], whole["address"], whole["data"]) == ("44 45", "21", "22")
    partial = result(source.partition("void")[0], *flags)
    assert partial["template"] == "yes" and "[registers]" in partial["notes"]


@pytest.mark.parametrize("addition", [
    "&lcd { %s /delete-property/ bgr; };",
    "/ { d@0 { %s /delete-property/ bgr; }; };",
    "/ { fragment@1 { target = <&lcd>; __overlay__ { %s /delete-property/ bgr; }; }; };",
])
def test_a_node_that_is_named_again_is_merged(addition):
    keys = result(NODE % "init = <0x1000010>;" + addition % INIT)
    assert (keys["interface"], keys["color-order"]) == ("16-bit", "rgb")
    assert keys["steps"].startswith("11|120|3A 55|29")


def test_a_node_in_an_include_is_named_or_read(folder):
    source = '#include "base.dts"\n&lcd { %s };' % INIT
    assert "-:2: &lcd adds to a node that is in an included file" in refusal(source)
    (folder / "base.dts").write_text(NODE % "")
    assert result(source, "--header", folder / "base.dts")["interface"] == "16-bit"


@pytest.mark.parametrize("clock", ["2400000000", "900000000", "SPI_SPEED"])
def test_a_clock_that_cannot_be_used_is_only_noted(clock):
    keys = result(NODE % f"spi-max-frequency = <{clock}>; {INIT}")
    assert keys.get("max-hz") != clock and f"spi-max-frequency = <{clock}>" in keys["notes"]


@pytest.mark.parametrize("node, expected", [
    ('"ilitek,ili9340"; rotate = <90>; bgr',
     {"extends": "ili9340", "rotate": "270", "color-order": "bgr", "mirror-x": "yes"}),
    ('"sitronix,st7789v"; width = <240>; height = <240>',
     {"extends": "st7789", "size": "240x240", "invert": "yes"}),
    ('"sinowealth,sh1106"; rotate = <180>',
     {"extends": "sh1106", "rotate": "180", "offset": "2,0"}),
])
def test_a_node_without_a_sequence_extends_the_panel_that_it_names(node, expected):
    keys = result("/ { d@0 { compatible = %s; buswidth = <8>; }; };" % node)
    assert {key: keys[key] for key in expected} == expected and not keys["steps"]


def test_a_zephyr_node_is_refused_with_the_cause():
    assert "is for Zephyr" in refusal(
        '/ { l@0 { compatible = "sitronix,st7789v"; width = <8>; mdac = <0>; }; };')


@pytest.mark.parametrize("source, controller, size", [
    ('# SSD1306\nINIT = b"\\xae\\x00\\xa8\\x01\\x1f\\xaf\\x00"', "ssd1306", "128x32"),
    ('# SH1106\nINIT = b"\\xae\\x00\\xa8\\x01\\x3f\\xaf\\x00"', "sh1106", "128x64"),
    ("# SSD1351\ncommand 0xFD 0x12\ncommand 0xA0 0x74\ncommand 0xAF", "ssd1351", "128x128"),
])
def test_a_sequence_that_is_not_dcs_extends_its_own_controller(source, controller, size):
    keys = result(source)
    assert (keys["extends"], keys["size"]) == (controller, size)


def test_a_driver_is_not_taken_for_the_one_that_it_is_based_on(folder):
    (folder / "xy1325.c").write_text("/* Based on ssd1306.c */ cmd(0xAE); cmd(0xA0); cmd(0xAF);")
    assert b"does not speak DCS" in panel("import", folder / "xy1325.c", expect=1).stderr


def compiled(source, *flags):
    return subprocess.check_output(["dtc", "-q", "-Odtb", *flags], input=source.encode())


@pytest.mark.parametrize("source", [
    "/dts-v1/; " + NODE % f"rotate = <90>; spi-max-frequency = <0x1e84800>; {INIT}",
    '/dts-v1/; /plugin/; &spi0 { d@0 { compatible = "sitronix,st7735r"; rotate = <270>; '
    f'gamma = "{"1 " * 16}\\n{"2 " * 16}"; {INIT} }}; }};'
    "/ { __overrides__ { init = <1>; }; };",
    '/dts-v1/; / { p { compatible = "simple-panel-dsi"; dsi,lanes = <2>; '
    "panel-init-sequence = [05 78 01 11 15 00 02 36 00]; display-timings { native-mode = <&b>; "
    "a { hactive = <8>; }; b: b { clock-frequency = <9000000>; hactive = <480>; vactive = <272>; "
    "hfront-porch = <2>; hsync-len = <41>; hback-porch = <2>; "
    "vfront-porch = <2>; vsync-len = <10>; vback-porch = <2>; }; }; }; };",
], ids=["tree", "overlay", "rockchip"])
def test_a_compiled_tree_reads_like_its_source(libfdt, source):
    plain = source.partition("/ { __overrides__")[0]
    assert imported(compiled(source, "-@")) == imported(plain.encode())
    cut_short = panel("import", "-", input=compiled(source)[:-9], expect=1)
    assert b"damaged or cut short" in cut_short.stderr


def test_esphome(libyaml):
    keys = result(YAML)
    assert keys["steps"] == "11|120|C5 2B 30"
    assert (keys["size"], keys["rotate"], keys["color-order"]) == ("240x320", "90", "bgr")
    assert result(f"```yaml\n{YAML}```\n") == keys
    assert result(YAML, "-D", "vcom=1")["steps"] == "11|120|C5 01 30"
    assert result(YAML.replace("as the", "\u521d").replace("\n", "\r\n").encode("gbk")) == keys
    keys = result(YAML.replace("320x240", "{width: 200, height: 260, offset_width: 20}")
                  .replace("swap_xy: true", "swap_xy: no") + "    invert_colors: true\n")
    assert (keys["size"], keys["offset"], keys["invert"]) == ("200x260", "20,0", "yes")


def test_a_named_esphome_model_adds_to_the_shipped_sequence(libyaml):
    source = YAML + "  - {platform: ili9xxx, model: ST7789V, init_sequence: [[0xBB, 1]]}\n"
    assert "--sequence: front, 2" in refusal(source)
    keys = result(source, "--sequence", "2")
    assert (keys["extends"], keys["steps"], keys["invert"]) == ("st7789", "yes|BB 01", "yes")


@pytest.mark.parametrize("old, new, cause", [
    ("mipi_spi", "qspi_dbi", "quad SPI"),
    ("CUSTOM", "M5CORE", "the sequence of the model 'M5CORE' is built into ESPHome"),
    ("${vcom}", "$other", "-:14: the substitution other is not defined"),
    ("48]", "256]", "-:14: expected a number from 0 to 255"),
    ("120ms", "long", "-:13: expected a delay"),
    ("    id:", "\tid:", "-:5: this is not valid YAML: it has a tab"),
    ("48]", "[" * 100, "limit of 64 levels"),
])
def test_esphome_refusals(libyaml, old, new, cause):
    assert cause in refusal(YAML.replace(old, new))


def test_config_txt_becomes_an_output_section():
    keys = result(CONFIG)
    assert "/lib/firmware/hat.bin --size 240x280 --offset 0,20" in keys.pop("notes")
    assert keys == {"backend": "spidev", "panel": "hat", "device": "/dev/spidev0.1", "miso": "no",
                    "spi-hz": "40000000", "spi-mode": "3", "reset-gpio": "GPIO27",
                    "dc-gpio": "GPIO25", "steps": ""}
    assert imported(CONFIG.replace("\n", "\r\n").encode("utf-16")) == imported(CONFIG.encode())


def test_config_txt_names_a_board_or_a_shipped_panel(start, folder):
    assert result("dtoverlay=pitft28-resistive,rotate=90\n")["board"] == "pitft-2.8r"
    text = imported(b"dtoverlay=fbtft,spi0-0,st7789v,width=240,height=240\ndtparam=dc_pin=25\n")
    assert b"panel = st7789-240x240\n" in text and b"dc-gpio = GPIO25\n" in text
    (folder / "imported.conf").write_bytes(imported(b"dtoverlay=piscreen,speed=20000000\n"))
    daemon = start("--config", folder / "imported.conf", "--backend", "sim")
    assert daemon.capture().size == (480, 320)
    assert "no display overlay" in refusal("#dtoverlay=piscreen\n[none]\ndtoverlay=piscreen\n")


@pytest.mark.parametrize("values, warning", [
    ("0xBB, 32", "32 is read as hex"),
    ("0xB2, 2, 0x0C, 0x0D", "2 is sent as a parameter"),
    ("0xB2, 5, 0x0C", "5 is sent as a parameter"),
    ("0xB2, 0x01, 0", None),
    ("B2 01 32", None),
])
def test_check_warns_of_pasted_c(values, warning):
    text = f"[panel]\nversion = 1\nsize = 8x8\n[init]\ncommand = {values}\n"
    said = panel("check", "-", input=text.encode()).stderr.decode()
    assert f"-:5: warning: {warning}" in said if warning else not said


@pytest.mark.plain_build
@pytest.mark.parametrize("head, record, tail", [
    ("void init() {\n", "cmd(0xB2); data(12); data(13);\n", "}"),
    ("def init(s):\n", "  s.command(0xB2, 12, 13)\n", ""),
    ("struct row init[] = {\n", "{0xB2, 2, {12, 13}},\n", "};"),
    ("u8 init[] = {\n", "0xB2, 2, 12, 13,\n", "0 };"),
])
def test_a_megabyte_of_source_is_imported_whole(head, record, tail):
    count = 2**20 // len(record)
    text = imported((head + record * count + tail).encode(), "--size", "8x8")
    assert text.count(b"command = B2 0C 0D\n") == count


@pytest.mark.plain_build
@pytest.mark.parametrize("source", [
    "".join(f"#define M{i} M{i + 1} M{i + 1}\n" for i in range(60)) + "cmd(M0);",
    "".join(f"void f{i}() {{ {f'f{i + 1}();' * 50} }}\n" for i in range(9)),
    "cmd(" + "(" * 10**5,
    "cmd(" + "- " * 10**5 + "1);",
    "if (a) " * 10**5 + "cmd(1);",
], ids=["macros", "calls", "brackets", "signs", "conditions"])
def test_source_that_expands_without_end_is_refused(source):
    assert "limit" in refusal(source)


def test_every_wire_format_can_be_named():
    keys = result("cmd(0xAE); cmd(0xAF);", "--extends", "ssd1327", "--format", "grey4")
    assert keys["formats"] == "grey4"


def test_a_pixel_format_for_the_rgb_interface_alone_is_named_as_that():
    assert "RGB interface" in refusal("cmd(0x3A, 0x70); cmd(0x11);", "--size", "8x8")
