"""Runs wlcs against the front end, and compares its failures with known-failures.txt.

Usage: run.py [GTEST_FILTER]
"""
import collections
import pathlib
import re
import resource
import subprocess
import sys
import tempfile

HERE = pathlib.Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parents[1] / "e2e"))
from harness import BUILD, Daemon  # noqa: E402
from wayland_apps import environment  # noqa: E402

RUNNER = subprocess.getoutput("pkg-config --variable=test_runner wlcs")
MODULE = BUILD / "tests/wayland/libwlcs-module.so"
# These test the suite itself, and some of them fail on purpose.
LEFT_OUT = "SelfTest.*"


def run_suite(pattern):
    resource.setrlimit(resource.RLIMIT_NOFILE, (4096, 4096))
    with tempfile.TemporaryDirectory(prefix="displayd-") as folder:
        # The suite puts large windows far from the corner.
        daemon = Daemon(folder, "--set", "size=1600x1200", "--set", "refresh=0")
        try:
            return subprocess.run([RUNNER, MODULE, f"--gtest_filter={pattern}-{LEFT_OUT}"],
                                  env=environment(daemon), stdout=subprocess.PIPE,
                                  stderr=subprocess.STDOUT, text=True).stdout
        finally:
            daemon.stop()


def main():
    known = {line for line in (HERE / "known-failures.txt").read_text().splitlines()
             if line and not line.startswith("#")}
    report = run_suite(sys.argv[1] if len(sys.argv) > 1 else "*")
    groups, total = collections.defaultdict(collections.Counter), collections.Counter()
    for part in report.split("[ RUN      ] ")[1:]:
        name = part.split()[0]
        verdict = re.search(r"^\[ +(OK|SKIP|FAILED) +\]", part, re.M)
        result = {"OK": "passed", "SKIP": "skipped"}.get(verdict and verdict[1], "failed")
        if name in known and result == "failed":
            result = "known"
        elif name in known:
            print(f"{name} does not fail. Take it out of known-failures.txt.")
            result = "failed"
        elif result == "failed":
            print(part)
        groups[name.split(".")[0].split("/")[-1]][result] += 1
        total[result] += 1
    if not total or not re.search(r"^\[=+\] \d+ tests? from .* run", report, re.M):
        print("The suite ran no test, or did not run to its end.")
        total["failed"] += 1
    columns = "passed", "known", "failed", "skipped"
    print(f"{'':<42}" + "".join(f"{column:>9}" for column in columns))
    for group, counts in [*sorted(groups.items()), ("all", total)]:
        print(f"{group:<42}" + "".join(f"{counts[column]:>9}" for column in columns))
    print("Known failures have their reasons in tests/wayland/wlcs/known-failures.txt.")
    print("Skipped tests need a protocol that displayd-wayland does not offer.")
    print(f"{total['passed']} passed, {total['failed']} failed, "
          f"{total['skipped'] + total['known']} skipped")
    return bool(total["failed"])


if __name__ == "__main__":
    sys.exit(main())
