"""One QEMU process, and the conversation with the runner inside it."""
import contextlib
import json
import pathlib
import socket
import subprocess
import tempfile
from typing import Any, Iterator

from . import initramfs
from .kernels import Kernel
from .plan import Boot

# Only there to end a hang, and longer than the guest's own limit for a test.
PATIENCE = 420
KERNEL_ARGUMENTS = ("console=ttyS0 loglevel=5 panic=-1 oops=panic mitigations=off no_timer_check "
                    "nowatchdog cryptomgr.notests init_on_alloc=0 systemd.show_status=error")
# spidev is built in, so only a boot can change its limit. 6.1 keeps the default.
SERIES_ARGUMENTS = {"6.12": ["spidev.bufsiz=32768"]}


class Channel:
    """JSON objects, one a line, to and from a character device of QEMU's."""

    def __init__(self) -> None:
        self.ours, self.theirs = socket.socketpair()
        self.ours.settimeout(PATIENCE)
        self.lines = self.ours.makefile("rb")

    def send(self, message: object) -> None:
        self.ours.sendall(json.dumps(message).encode() + b"\n")

    def receive(self) -> Any:
        line = self.lines.readline()
        if not line.endswith(b"\n"):
            raise ConnectionError("the VM stopped")
        return json.loads(line)

    def close(self) -> None:
        self.lines.close()
        self.ours.close()


class Machine:
    def __init__(self, out: pathlib.Path) -> None:
        self.out = out
        self.guest, self.monitor = Channel(), Channel()

    def command_line(self, boot: Boot, kernel: Kernel, initrd: pathlib.Path) -> list[str]:
        arguments = [KERNEL_ARGUMENTS, *SERIES_ARGUMENTS.get(boot.series, []),
                     *(["vm_systemd=1"] if boot.systemd else [])]
        return [
            "qemu-system-x86_64", "-accel", "tcg", "-m", "1024", "-nodefaults", "-nic", "none",
            "-display", "none", "-no-reboot", "-kernel", str(kernel.image), "-initrd", str(initrd),
            "-append", " ".join(arguments),
            "-chardev", f"socket,id=guest,fd={self.guest.theirs.fileno()}",
            "-chardev", f"socket,id=monitor,fd={self.monitor.theirs.fileno()}",
            "-serial", f"file:{self.out}/console.log", "-serial", "chardev:guest",
            "-mon", "monitor,mode=control",
            "-virtfs", "local,path=/,mount_tag=host,security_model=none,readonly=on,"
                       "multidevs=remap",
            "-virtfs", f"local,path={self.out},mount_tag=out,security_model=none",
            *(word for device in boot.devices for word in ("-device", device))]

    def qmp(self, command: str, arguments: dict[str, Any]) -> Any:
        self.monitor.send({"execute": command, "arguments": arguments})
        while True:
            reply = self.monitor.receive()
            if "return" in reply or "error" in reply:
                return reply

    def run_test(self, name: str) -> str | None:
        """Returns why the test failed, or None. Raises OSError if the VM died or hung."""
        self.guest.send({"test": name})
        while True:
            message = self.guest.receive()
            if "qmp" not in message:
                failure: str | None = message["failure"]
                return failure
            self.guest.send(self.qmp(message["qmp"], message["arguments"]))


@contextlib.contextmanager
def booted(boot: Boot, kernel: Kernel, out: pathlib.Path, setup: object) -> Iterator[Machine]:
    machine = Machine(out)
    channels = (machine.guest, machine.monitor)
    with contextlib.ExitStack() as cleanup:
        scratch = pathlib.Path(cleanup.enter_context(tempfile.TemporaryDirectory()))
        qemu = cleanup.enter_context(subprocess.Popen(
            ["setpriv", "--pdeathsig", "KILL",
             *machine.command_line(boot, kernel, initramfs.build(kernel, scratch))],
            stdin=subprocess.DEVNULL, pass_fds=[channel.theirs.fileno() for channel in channels]))
        cleanup.callback(qemu.kill)
        for channel in channels:
            channel.theirs.close()
            cleanup.callback(channel.close)
        machine.qmp("qmp_capabilities", {})
        machine.guest.receive()
        machine.guest.send(setup)
        yield machine
