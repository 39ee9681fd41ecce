"""Starts real programs from the build folder, and waits on what they report."""
import contextlib
import json
import os
import pathlib
import select
import signal
import socket
import subprocess

from PIL import Image

SOURCE = pathlib.Path(__file__).resolve().parents[2]
BUILD = pathlib.Path(os.environ.get("DISPLAYD_BUILD", SOURCE / "build")).resolve()
# Only there to end a hang: no test measures time.
PATIENCE = 120


class Daemon:
    """A displayd on a socket of its own, ready once the constructor returns."""

    def __init__(self, folder, *arguments, more_env=(), **popen_options):
        self.folder = pathlib.Path(folder)
        self.socket = str(self.folder / "displayd.sock")
        self.log_path = self.folder / "displayd.log"
        self.env = dict(os.environ, DISPLAYD_SOCKET=self.socket)
        self.notifications = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self.notifications.bind("")
        address = "@" + self.notifications.getsockname()[1:].decode()
        with open(self.log_path, "a") as log:
            self.process = subprocess.Popen(
                [BUILD / "displayd", "--socket", self.socket, *map(str, arguments)],
                env=dict(self.env, NOTIFY_SOCKET=address, **dict(more_env)), stderr=log,
                **popen_options)
        with self.killed_on_failure():
            self.wait_for_notification("READY=1")

    @contextlib.contextmanager
    def killed_on_failure(self):
        """A daemon that hangs would keep its devices, and so fail the tests that follow."""
        try:
            yield
        except BaseException:
            self.kill()
            raise

    def wait_for_notification(self, line):
        exited = os.pidfd_open(self.process.pid)
        try:
            while True:
                ready = select.select([self.notifications, exited], [], [], PATIENCE)[0]
                assert self.notifications in ready, f"no {line} from displayd:\n{self.log}"
                if line in self.notifications.recv(4096).decode().splitlines():
                    return
        finally:
            os.close(exited)

    @property
    def log(self):
        return self.log_path.read_text()

    def ctl(self, *arguments, expect=0, **options):
        """Runs displayctl to its end. Output is text unless text=False is given."""
        options.setdefault("text", not isinstance(options.get("input"), bytes))
        done = subprocess.run([BUILD / "displayctl", *map(str, arguments)], env=self.env,
                              capture_output=True, timeout=PATIENCE, **options)
        assert done.returncode == expect, f"{done.stderr}\n{self.log}"
        return done

    def status(self):
        return json.loads(self.ctl("status", "--json").stdout)

    def output(self, index=0):
        return self.status()["outputs"][index]

    def capture(self, *arguments):
        path = self.folder / "capture.ppm"
        self.ctl("capture", path, *arguments)
        return Image.open(path).convert("RGB")

    def stop(self):
        """Ends the daemon as a service manager would, and checks that it went cleanly."""
        if self.process.returncode is None:
            self.process.send_signal(signal.SIGTERM)
            with self.killed_on_failure():
                assert self.process.wait(PATIENCE) == 0, self.log
        self.notifications.close()

    def kill(self):
        self.process.kill()
        self.process.wait(PATIENCE)
