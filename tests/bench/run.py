"""Runs every benchmark program, and prints its scenes as a table or as JSON."""
import argparse
import json
import os
import pathlib
import subprocess
import sys

HERE = pathlib.Path(__file__).resolve().parent


def find_programs(build):
    programs = {path.name.removeprefix("bench-"): [path]
                for path in sorted((build / "tests/bench").rglob("bench-*"), reverse=True)
                if path.is_file() and os.access(path, os.X_OK)}
    programs["apps"] = [sys.executable, "-B", HERE / "bus/bench_apps.py"]
    programs["system"] = [sys.executable, "-B", HERE / "system/bench_system.py"]
    programs["wayland"] = [sys.executable, "-B", HERE / "wayland/bench_wayland.py"]
    programs["input"] = [sys.executable, "-B", HERE / "system/bench_input.py"]
    return programs


def show(name, fields, indent=""):
    plain = {key: value for key, value in fields.items() if not isinstance(value, (dict, list))}
    print(f"{indent + name:<18}", "  ".join(
        f"{key}={value:.4g}" if isinstance(value, float) and value < 1000 else f"{key}={value}"
        for key, value in plain.items()), flush=True)
    for key, value in fields.items():
        for item in value if isinstance(value, list) else [value]:
            if isinstance(item, dict):
                show(key, item, indent + "  ")


def main():
    parser = argparse.ArgumentParser(prog="./dev bench")
    parser.add_argument("build", type=pathlib.Path, help=argparse.SUPPRESS)
    parser.add_argument("--json", action="store_true")
    parser.add_argument("programs", nargs="*", metavar="PROGRAM")
    arguments = parser.parse_intermixed_args()
    programs = find_programs(arguments.build)
    if set(arguments.programs) - set(programs):
        parser.error("the programs are: " + " ".join(programs))
    scenes = {}
    for program in arguments.programs or programs:
        done = subprocess.run(programs[program], stdout=subprocess.PIPE, check=True,
                              env=dict(os.environ, DISPLAYD_BUILD=arguments.build.resolve()))
        for name, fields in json.loads(done.stdout).items():
            scenes[name] = fields
            if not arguments.json:
                show(name, fields)
    if arguments.json:
        print(json.dumps({"scenes": scenes}, indent=1))


if __name__ == "__main__":
    main()
