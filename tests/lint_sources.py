"""Runs clang-tidy, or a compiler with -Werror, over each C file of a build folder."""
import concurrent.futures
import json
import os
import pathlib
import shlex
import subprocess
import sys

SOURCE = pathlib.Path(__file__).resolve().parents[1]


def read_entries(build):
    entries = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        path = (build / entry["file"]).resolve()
        if build not in path.parents:
            entries.setdefault(path, shlex.split(entry["command"]))
    return entries


def flags_of(command):
    wanted = ("-I", "-D", "-U", "-W", "-std", "-m", "-O", "-pthread", "-isystem", "-include")
    return [word for word in command if word.startswith(wanted)]


def tidy(path, command):
    return ["clang-tidy", "--quiet", path, "--", *flags_of(command), "-Wno-unknown-warning-option"]


def warnings(path, command):
    if SOURCE / "tests" in path.parents:
        return ["true"]
    return ["gcc", "-fsyntax-only", *flags_of(command), "-Wall", "-Wextra", "-Werror",
            "-Wno-unused-parameter", "-Wno-missing-field-initializers", path]


def main():
    build = pathlib.Path(sys.argv[1]).resolve()
    make_command = {"tidy": tidy, "warnings": warnings}[sys.argv[2]]
    prefixes = tuple(str(SOURCE / prefix) for prefix in sys.argv[3:] or [""])

    def run(entry):
        done = subprocess.run(make_command(*entry), cwd=build, capture_output=True, text=True)
        if done.returncode:
            print(done.stdout + done.stderr, end="", flush=True)
        return done.returncode

    entries = [entry for entry in read_entries(build).items() if str(entry[0]).startswith(prefixes)]
    with concurrent.futures.ThreadPoolExecutor(os.cpu_count()) as pool:
        return any(list(pool.map(run, entries)))


if __name__ == "__main__":
    sys.exit(main())
