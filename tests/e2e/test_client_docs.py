"""Runs the examples of the client pages, and holds the manual and the completion to --help."""
import re
import shutil
import subprocess

import pytest
from PIL import Image

from harness import BUILD, PATIENCE, SOURCE


def blocks(page, language):
    found = re.findall(rf"^```{language}\n(.*?)^```", (SOURCE / "docs" / page).read_text(),
                       re.MULTILINE | re.DOTALL)
    assert found
    return found


def run(daemon, *command):
    Image.new("RGB", (8, 8), "red").save(daemon.folder / "logo.png")
    exports = blocks("client-guide.md", "bash")[0]
    exports = exports.replace("$PWD/build", str(BUILD)).replace("$PWD", str(SOURCE))
    done = subprocess.run(["bash", "-c", exports + 'exec "$@"', "bash", *command], env=daemon.env,
                          cwd=daemon.folder, stdin=subprocess.DEVNULL, capture_output=True,
                          text=True, timeout=PATIENCE)
    assert done.returncode == 0, f"{command}\n{done.stderr}"
    return done.stdout


@pytest.mark.plain_build
def test_the_guides_c_programs(daemon, folder):
    for source in blocks("client-guide.md", "c"):
        (folder / source.split()[1]).write_text(source)
    for script in blocks("client-guide.md", "sh"):
        run(daemon, "bash", "-ec", script.replace("cc ", "cc -Wall -Werror "))
    assert all(source.with_suffix("").exists() for source in folder.glob("*.c"))
    run(daemon, "./square")
    run(daemon, "./fade")
    assert [daemon.capture().getpixel((20, y)) for y in (39, 40)] == [(0, 0, 0), (255, 128, 0)]


@pytest.mark.plain_build
def test_the_guides_python_programs(daemon, folder):
    for source in blocks("client-guide.md", "python"):
        run(daemon, "/usr/bin/python3", "-Bc", source)
    screen = Image.open(folder / "screen.png")
    assert [screen.getpixel(at) for at in ((0, 0), (239, 160))] == [(255, 0, 0), (255, 128, 0)]


@pytest.mark.plain_build
@pytest.mark.parametrize("compiler, standard", [("cc", "c99"), ("c++", "c++11")])
def test_the_header_needs_no_extension(compiler, standard):
    if not shutil.which(compiler):
        pytest.skip(f"no {compiler}")
    subprocess.run([compiler, f"-std={standard}", "-pedantic", "-Wall", "-Wextra", "-Werror",
                    "-fsyntax-only", SOURCE / "client/lib/include/display-client.h"], check=True)


@pytest.mark.plain_build
def test_the_abi_is_the_recorded_one():
    subprocess.run([SOURCE / "tests/compat/check-abi", BUILD], check=True)


@pytest.mark.plain_build
def test_displayctls_page(start, folder):
    daemon = start("--backend", "sim", "--panel", "ili9341")
    Image.new("RGB", (640, 480), "navy").save(folder / "photo.jpg")
    for script in blocks("displayctl.md", "sh"):
        run(daemon, "bash", "-eo", "pipefail", "-c", script)
    assert Image.open(folder / "screen.png").getpixel((10, 20)) == (255, 0, 0)
    assert Image.open(folder / "clip.gif").size == (240, 320)


def test_the_manual_has_every_command_and_option(daemon):
    def listed(pattern, *command):
        return set(re.findall(pattern, daemon.ctl(*command, "--help").stdout, re.MULTILINE))

    manual = (SOURCE / "docs/man/displayctl.1.scd").read_text()
    entries = re.findall(r"^\*([a-z]+)\*(.*\n(?:(?:\t|\*--).*\n|\n)*)", manual, re.MULTILINE)
    for command in listed(r"^  ([a-z]+) "):
        text = "".join(body for name, body in entries if name == command)
        assert text, f"docs/man/displayctl.1.scd lacks {command}"
        for option in listed(r"^  (--\S+)", command) - listed(r"^  (--\S+)"):
            assert f"*{option}*" in text, f"docs/man/displayctl.1.scd lacks {command} {option}"


def test_every_recorded_command_and_option_is_still_there(daemon):
    for line in (SOURCE / "tests/compat/displayctl.txt").read_text().splitlines()[1:]:
        command, *options = line.split()
        listed = re.findall(r"^  (--\S+)", daemon.ctl(command, "--help").stdout, re.MULTILINE)
        assert set(options) <= set(listed), command


def test_help_fits_a_serial_console(daemon):
    overview = daemon.ctl("--help").stdout
    pages = [daemon.ctl(name, "--help").stdout for name in re.findall(r"\n  ([a-z]+) ", overview)]
    pages += [overview, run(daemon, BUILD / "displayd", "--help")]
    assert [line for page in pages for line in page.splitlines() if len(line) > 80] == []


@pytest.mark.plain_build
def test_completion(daemon, folder):
    def complete(line):
        script = """source "$0"; compopt() { echo FILES; }
            COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
            _displayctl displayctl "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
            for reply in "${COMPREPLY[@]}"; do echo "$reply"; done"""
        return set(run(daemon, "bash", "-c", script, SOURCE / "client/displayctl/completion.bash",
                       "displayctl", *line.split(" ")).splitlines())

    name = daemon.output()["name"]
    run(daemon, "displayctl", "show", "logo.png", "--name", "$(echo a) b")
    for line, expected in [
            ("s", {"show", "status", "sleep", "screen", "setup", "suspend"}),
            ("show ", {"FILES"}), ("setup pir", {"pirate-audio", "FILES"}),
            ("board show pio", {"pioled", "FILES"}),
            ("show --o", {"--opacity", "--output"}), ("show --mirror a ", set()),
            ("show --rotate ", {"0", "90", "180", "270"}), ("show --rotate = 1", {"180"}),
            ("--output x power ", {"on", "off"}), ("sleep --output ", {name}),
            ("backlight ", set()),
            ("hide ", {r"\$\(echo\ a\)\ b"}), ("reg ", {"read", "write"}), ("nonsense ", set()),
            ("panel ch", {"check"}), ("panel show ili934", {"ili9340", "ili9341", "FILES"}),
            ("cl", {"clear"}), ("text --align ", {"left", "center", "right"}),
            ("input s", {"swipe", "step"}), ("mirror --rec", {"--reconnect"}),
            ("play --fit fi", {"fit", "fill"})]:
        assert complete(line) == expected, line
