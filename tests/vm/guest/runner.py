"""Runs the tests that the host names, one at a time, as root in the guest."""
import importlib
import os
import pathlib
import re
import signal
import subprocess
import sys
import traceback

import link

TESTS = pathlib.Path(__file__).resolve().parents[2]
# Only there to end a hang.
TIME_LIMIT = 300
# The kernel prints these for a WARN or a BUG that it survives.
KERNEL_COMPLAINTS = ("WARNING: CPU", "BUG:", "Call Trace:")
# vivid asks for a negative sleep when the host has held it up for a whole frame.
VIVID_IS_LATE = r"wrong timeout value.*\n.*Comm: vivid-(?s:.*?)</TASK>"


def on_alarm(number, frame):
    raise TimeoutError(f"the test took over {TIME_LIMIT} s")


def check_kernel_log(known_warning):
    """`known_warning` names a function of the stock kernel whose WARN the test cannot avoid."""
    log = subprocess.run(["dmesg", "--read-clear"], capture_output=True, text=True).stdout
    log = re.sub(VIVID_IS_LATE, "", log)
    if known_warning:
        log = re.sub(rf"WARNING: CPU[^\n]* {known_warning}\+.*?end trace", "", log, flags=re.S)
    assert not any(text in log for text in KERNEL_COMPLAINTS), f"the kernel complained:\n{log}"


def run_test(name, setup):
    case, _, test = name.partition(".")
    signal.alarm(TIME_LIMIT)
    try:
        function = getattr(importlib.import_module(f"cases.{case}"), f"test_{test}")
        with importlib.import_module("vm").Vm(setup, name) as vm:
            function(vm)
        check_kernel_log(vm.known_warning)
    except Exception:
        return traceback.format_exc()[-12000:]
    finally:
        signal.alarm(0)
    return None


def main():
    setup = link.ask("ready")
    os.environ.update(DISPLAYD_BUILD=setup["build"], HOME="/root", TMPDIR="/run/vm/tmp",
                      PATH="/usr/sbin:/usr/bin:/sbin:/bin", LANG="C.UTF-8")
    sys.path += [str(TESTS / "vm"), str(TESTS / "e2e")]
    signal.signal(signal.SIGALRM, on_alarm)
    subprocess.run(["dmesg", "--clear"], check=True)
    while True:
        link.send({"failure": run_test(link.receive()["test"], setup)})


main()
