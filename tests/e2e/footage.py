"""A test card, and ways to judge where it stands on a screen. Also used inside the VM."""
import contextlib
import io
import re
import subprocess
import time

from PIL import Image

from harness import BUILD, PATIENCE, SOURCE

# Away from the gamut's corners, where a wrong matrix or range would be clipped out of sight.
CARD = [[(200, 40, 40), (40, 200, 40), (40, 40, 200)],
        [(230, 230, 230), (200, 180, 30), (30, 30, 30)]]
BLACK = (0, 0, 0)


def card(width, height, rows=CARD):
    small = Image.new("RGB", (len(rows[0]), len(rows)))
    small.putdata([color for row in rows for color in row])
    return small.resize((width, height), Image.NEAREST)


def jpeg(picture, **options):
    encoded = io.BytesIO()
    picture.save(encoded, "JPEG", quality=95, **options)
    return encoded.getvalue()


def near(color, expected, tolerance=4):
    return all(abs(a - b) <= tolerance for a, b in zip(color, expected))


def patches(picture, box, columns=3, rows=2):
    """The colour at the centre of each cell of the box x, y, width, height."""
    x, y, width, height = box
    return [[picture.getpixel((x + width * (2 * i + 1) // (2 * columns),
                               y + height * (2 * j + 1) // (2 * rows)))
             for i in range(columns)] for j in range(rows)]


def shows(picture, box, rows=CARD, tolerance=4):
    found = patches(picture, box, len(rows[0]), len(rows))
    return all(near(a, b, tolerance) for a, b in zip(sum(found, []), sum(rows, [])))


def lit_box(picture):
    left, top, right, bottom = picture.getbbox() or (0, 0, 0, 0)
    return left, top, right - left, bottom - top


def until(condition, *processes):
    """Polls until the result is true, for as long as the processes live, and returns it."""
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        for process in processes:
            assert process.poll() is None, f"{process.args} ended with {process.returncode}"
        time.sleep(0.02)
    return result


@contextlib.contextmanager
def running(daemon, *command, **options):
    """A program that is killed at the end, if it is still there."""
    with subprocess.Popen(list(map(str, command)), env=options.pop("env", daemon.env),
                          **options) as process:
        try:
            yield process
        finally:
            process.kill()


def running_ctl(daemon, *arguments, **options):
    return running(daemon, BUILD / "displayctl", *arguments, **options)


def stream_layer(client):
    """The status of the one layer that shows a stream, or nothing."""
    layers = [each for each in client.records("LAYER") if each["source"] in ("ring", "camera")]
    return layers[0] if layers else {}


def until_frames(client, count, *processes):
    until(lambda: stream_layer(client).get("stream_frames", 0) >= count, *processes)


def traced_states(path):
    with open(path) as trace:
        return [line.split()[2] for line in trace if line[:32].split()[1] == "state"]


def documented(words):
    """The one example of docs/video.md that has these words."""
    blocks = re.findall(r"^```\w+\n(.*?)^```", (SOURCE / "docs/video.md").read_text(), re.S | re.M)
    [example] = [block for block in blocks if words in block]
    return example
