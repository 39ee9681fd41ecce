"""Prepares the kernels, runs the boots side by side and reports each test."""
import argparse
import concurrent.futures
import os
import pathlib
import shutil
import sys
import textwrap
import time

from . import kernels
from .cache import BUILD, SetupError
from .machine import booted
from .plan import Boot, plan

PACKAGES = {"qemu-system-x86_64": "qemu-system-x86", "busybox": "busybox-static", "depmod": "kmod",
            "make": "make", "xz": "xz-utils", "apt-get": "apt"}


def report(boot: Boot, test: str, failure: str | None, seconds: float) -> None:
    text = f"{'ok' if failure is None else 'not ok'} {test}@{boot.series} # {seconds:.1f} s\n"
    if failure is not None:
        text += textwrap.indent(failure.rstrip(), "#   ", lambda line: True) + "\n"
    print(text, end="", flush=True)


def console_tail(out: pathlib.Path) -> str:
    path = out / "console.log"
    lines = path.read_text(errors="replace").splitlines() if path.exists() else []
    return "\n".join(lines[-60:])


def run_boot(boot: Boot) -> int:
    """Returns how many tests failed."""
    kernel = kernels.fetch(boot.series)
    out = BUILD / "vm" / boot.name
    shutil.rmtree(out, ignore_errors=True)
    out.mkdir(parents=True)
    setup = {"build": str(BUILD), "out": str(out),
             "modules": [str(path) for path in kernels.build_modules(kernel)]}
    failures: list[str | None] = []
    try:
        with booted(boot, kernel, out, setup) as machine:
            for test in boot.tests:
                began = time.monotonic()
                failures.append(machine.run_test(test))
                report(boot, test, failures[-1], time.monotonic() - began)
    except OSError as error:
        reason = f"{error}; its console ends:\n{console_tail(out)}"
        for test in boot.tests[len(failures):]:
            report(boot, test, reason, 0)
            reason = "not run: the VM was lost"
    return len(boot.tests) - failures.count(None)


def check_programs() -> None:
    os.environ["PATH"] += ":/usr/sbin:/sbin"
    missing = [package for program, package in PACKAGES.items() if not shutil.which(program)]
    if missing:
        raise SetupError(f"install these Debian packages: {' '.join(missing)}")


def run_boots(boots: list[Boot], jobs: int) -> int:
    check_programs()
    with concurrent.futures.ThreadPoolExecutor(jobs) as pool:
        failed = sum(pool.map(run_boot, boots))
    total = sum(len(boot.tests) for boot in boots)
    print(f"# {total - failed} of {total} passed; consoles and pictures are in {BUILD / 'vm'}")
    return 1 if failed or not total else 0


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description="Run tests under real kernels in QEMU.")
    parser.add_argument("names", nargs="*", metavar="CASE[.TEST]", help="by default, all")
    parser.add_argument("-k", "--kernel", choices=kernels.SERIES, help="only on this kernel")
    parser.add_argument("-j", "--jobs", type=int, default=len(os.sched_getaffinity(0)),
                        help="VMs at a time")
    parser.add_argument("--list", action="store_true", help="name the tests and run nothing")
    return parser.parse_args()


def main() -> int:
    arguments = parse_arguments()
    try:
        boots = plan(arguments.names, arguments.kernel)
        if not arguments.list:
            return run_boots(boots, max(arguments.jobs, 1))
    except SetupError as error:
        print(f"tests/vm/run: {error}", file=sys.stderr)
        return 1
    print("\n".join(f"{test}@{boot.series}" for boot in boots for test in boot.tests))
    return 0
