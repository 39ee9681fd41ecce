"""Draws docs/wayland.png from captures of a simulated panel. Run `./dev wayland` once before."""
import contextlib
import pathlib
import sys
import tempfile
import time

from PIL import Image

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "e2e"))
from harness import SOURCE  # noqa: E402
from session import QT_EXAMPLES, Session  # noqa: E402

BEZEL = 10


def terminal(session):
    session.run("wvkbd-mobintl", "-H", "120", "--fn", "DejaVu Sans 9")
    session.layers(1)
    session.run("foot", "sh", env=dict(PS1="$ "))
    session.layers(2)
    names = {" ": "SPACE", "/": "SLASH", "-": "MINUS"}
    for line in "echo hello", "ls /etc/fonts", "uname -o":
        session.type(*(names.get(letter, letter.upper()) for letter in line), "ENTER")
        time.sleep(0.5)


def gtk(session):
    session.run("gtk3-demo", "--run=spinner")
    session.layers(2)


def qt(session):
    session.run(f"{QT_EXAMPLES}/widgets/calculator/calculator")
    session.tap(session.layers(1)[0], 0.28, 0.41)


def video(session):
    session.run("mpv", "--no-config", "--vo=wlshm", "--ao=null",
                "av://lavfi:mandelbrot=size=480x640")
    session.layers(1)


def main():
    scenes = [terminal, gtk, qt, video]
    sheet = Image.new("RGB", (len(scenes) * (240 + BEZEL) + BEZEL, 320 + 2 * BEZEL), "#555")
    for index, scene in enumerate(scenes):
        with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as cleanup:
            session = Session(cleanup, pathlib.Path(folder))
            scene(session)
            time.sleep(2)
            sheet.paste(session.glass(), (BEZEL + index * (240 + BEZEL), BEZEL))
    sheet.save(SOURCE / "docs/wayland.png", optimize=True)


if __name__ == "__main__":
    main()
