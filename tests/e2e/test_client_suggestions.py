"""Finds every command that a message or help text of displayctl suggests, and runs it."""
import os
import re
import shlex
import subprocess

import pytest

from features import PROGRAM, needs_text
from footage import card, jpeg
from harness import BUILD, PATIENCE, Daemon

pytestmark = [pytest.mark.plain_build, pytest.mark.native]
# These change or inspect the machine itself, so this test leaves them out.
SYSTEM = ("systemctl", "journalctl", "usermod", "udevadm", "v4l2-ctl", "reboot")
# These say which command wrote a file, or mark a place in one.
MENTIONS = {"displayctl setup", "displayctl suspend", "displayd end"}
PROGRAMS = "|".join(("displayctl", "displayd", "ffmpeg", "fc-list", *SYSTEM))
# What a user, or printf, puts in.
BLANKS = {
    "hide pattern%s": "hide pattern", "hide %s%s": "hide pattern --output main",
    "hide NAME": "hide pattern", "%s --help": "show --help", "COMMAND": "show",
    "setup NAME": "setup pioled --root image", "setup BOARD": "setup pioled --root image",
    "--board NAME": "--board pioled", "--config %s": "--config displayd.conf",
    "--save %s": "--save touch",
    "--trace FILE": "--trace t --backend sim --panel ssd1306",
    "resume FILE": "suspend state && displayctl resume state",
    "import FILE": "import init.txt --size 8x8",
    "check FILE": "check a.panel", "%s list": "panel list && displayctl board list",
    "--seconds 5": "--seconds 0.1",
    "-stream_loop -1": "-stream_loop 1",
    "-i FILE": "-i clip.mp4", "sudo ": "",
}


def suggestions():
    """The compiler has already joined the pieces of each string."""
    found = set()
    for text in re.findall(rb"(?<=\0)[ -~\n]{12,}(?=\0)", PROGRAM):
        for pattern in (rf"'((?:sudo )?(?:{PROGRAMS}) [^']*)'", rf"^  ((?:{PROGRAMS}) .*)",
                        r": (ffmpeg .*)"):
            found.update(re.findall(pattern, text.decode(), re.MULTILINE))
    return found - MENTIONS


def run(daemon, line):
    env = dict(daemon.env, PATH=f"{BUILD}:{os.environ['PATH']}")
    return subprocess.run(["bash", "-o", "pipefail", "-c", line], env=env, cwd=daemon.folder,
                          stdin=subprocess.DEVNULL, capture_output=True, text=True,
                          timeout=PATIENCE)


def succeeds(daemon, line):
    done = run(daemon, line)
    assert done.returncode == 0, f"{line}\n{done.stderr}"
    return done


@needs_text
def test_every_suggested_command_works(start, folder):
    (folder / "displayd.conf").write_text("[output main]\nbackend = sim\npanel = ssd1306\n")
    daemon = start("--config", folder / "displayd.conf")
    (folder / "clip.mjpeg").write_bytes(jpeg(card(48, 32)))
    (folder / "a.panel").write_text("[panel]\nversion = 1\nextends = ssd1306\n")
    (folder / "init.txt").write_text("command 0x11\ndelay 120\ncommand 0x3a 0x55\ncommand 0x29\n")
    succeeds(daemon, "ffmpeg -i clip.mjpeg -c:v mpeg4 clip.mp4 && mkdir -p image/etc")
    found = suggestions()
    assert {"displayctl wake", "displayctl hide pattern", "fc-list : family"} < found
    for line in sorted(found):
        # The line for record has its own test below.
        if line.removeprefix("sudo ").startswith(SYSTEM) or "FILE%s" in line:
            continue
        for blank, value in BLANKS.items():
            line = line.replace(blank, value)
        if line.startswith("displayd ") and "--check" not in line:
            (folder / "other").mkdir(exist_ok=True)
            Daemon(folder / "other", *shlex.split(line)[1:], cwd=folder).stop()
        elif line.startswith("displayctl calibrate"):
            assert "touch" in run(daemon, line).stderr and run(daemon, line).returncode == 1
        else:
            succeeds(daemon, "displayctl pattern; " * ("hide" in line) + line)


def suggested(done):
    return re.search(r"'((?:ffmpeg|displayctl record) .*?)'|: (ffmpeg .*)", done.stderr).group(0) \
        .strip("': ")


@pytest.mark.parametrize("name, options", [
    ("a.bmp", ""), ("a.png", ""), ("a.mkv", "-c:v ffv1 -pix_fmt yuv420p10le"),
    ("a.avi", "-c:v rawvideo -pix_fmt pal8")])
def test_the_ffmpeg_line_for_play_takes_any_source(daemon, folder, name, options):
    card(45, 31).save(folder / "card.ppm")
    succeeds(daemon, f"ffmpeg -i card.ppm {options} {name}")
    frames = daemon.output()["frames"]
    succeeds(daemon, suggested(daemon.ctl("play", folder / name, expect=1)).replace("FILE", name))
    assert daemon.output()["frames"] > frames


def test_the_ffmpeg_line_for_show_converts_a_picture(daemon, folder):
    card(6, 4).save(folder / "a.tiff")
    line = suggested(daemon.ctl("show", folder / "a.tiff", expect=1))
    succeeds(daemon, line.replace("FILE", "a.tiff") + " && displayctl show out.png")
    assert daemon.capture().crop((0, 0, 6, 4)).tobytes() == card(6, 4).tobytes()


@pytest.mark.parametrize("ending", [".gif", ".mp4", ".webm"])
def test_the_ffmpeg_line_for_record_takes_a_screen_of_odd_size(start, folder, ending):
    daemon = start("--set", "size=45x31")
    line = suggested(daemon.ctl("record", folder / f"a{ending}", expect=2))
    succeeds(daemon, line.replace("record -", "record - --frames 2"))
    assert (folder / f"FILE{ending}").stat().st_size > 0
