#!/usr/bin/python3
"""Prints the instructions per pixel of each NEON inner loop that tests/cross/kernels has built.

With --check it prints only faults: loops that spill vectors to the stack or handle pixels in
general registers, and kernels that have no vector loop. A loop of a stack counts for one layer.
"""
import argparse
import dataclasses
import pathlib
import re
import subprocess
import sys

BUILD = pathlib.Path(__file__).resolve().parents[2] / "build/cross"
TRIPLETS = {"aarch64": "aarch64-linux-gnu", "armhf": "arm-linux-gnueabihf"}
KERNEL = re.compile(r"blend_|dither_|move_|stack_|yuv4|halve_|gather|filter_rows")
BRANCH = re.compile(r"b\.?(?:eq|ne|cs|cc|hi|ls|ge|lt|gt|le|mi|pl)?(?:\.[nw])?\s+(\w+) <")
PREFETCH = re.compile(r"prfu?m|pld")
VECTOR = re.compile(r"\b[vqd]\d+\b")
VECTOR_STORE = re.compile(r"v?st|vpush")
STACK = re.compile(r"\bsp\b")
SCALAR_PIXEL = re.compile(r"str[bh]|umov|vmov\.[us](8|16)")
LANES = 16


@dataclasses.dataclass
class Loop:
    start: int
    body: list[str]

    def count(self, pattern: re.Pattern[str]) -> int:
        return sum(bool(pattern.match(line)) for line in self.body)

    def spills(self) -> int:
        return sum(bool(VECTOR_STORE.match(line) and VECTOR.search(line) and STACK.search(line))
                   for line in self.body)


def disassemble(arch: str) -> dict[str, dict[int, str]]:
    listing = subprocess.run(
        [TRIPLETS[arch] + "-objdump", "-d", "--no-show-raw-insn", str(BUILD / arch / "neon.o")],
        check=True, stdout=subprocess.PIPE, text=True).stdout
    functions: dict[str, dict[int, str]] = {}
    for name, code in re.findall(r"^\w+ <(\w+)>:\n((?:.+\n)+)", listing, re.MULTILINE):
        lines = re.findall(r"^ *(\w+):\t(.*)", code, re.MULTILINE)
        functions[name] = {int(address, 16): text for address, text in lines}
    return functions


def inner_loops(code: dict[int, str]) -> list[Loop]:
    """Runs of vector code that end in a branch to their start, and hold no other branch."""
    loops = []
    for end, text in code.items():
        branch = BRANCH.match(text)
        if branch and (start := int(branch[1], 16)) < end:
            loop = Loop(start, [code[at] for at in code if start <= at <= end])
            if loop.count(BRANCH) == 1 and any(VECTOR.search(line) for line in loop.body):
                loops.append(loop)
    return loops


def per_pixel(name: str, loops: list[Loop]) -> float | None:
    """None for kernels with several loops, whose steps differ in size."""
    if name.startswith("stack_"):
        # Each step of a layer prefetches once, and the loops that set up do not.
        steps = [len(loop.body) / loop.count(PREFETCH) for loop in loops if loop.count(PREFETCH)]
        return min(steps) / LANES if steps else None
    return len(loops[0].body) / LANES if len(loops) == 1 else None


def faults(name: str, loops: list[Loop]) -> list[str]:
    found = [] if loops else ["has no vector loop"]
    for loop in loops:
        if name.startswith("stack_") and not loop.count(PREFETCH):
            continue
        if loop.spills():
            found.append(f"spills {loop.spills()} times in the loop at {loop.start:x}")
        if loop.count(SCALAR_PIXEL):
            found.append(f"goes scalar in the loop at {loop.start:x}")
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true")
    is_check = parser.parse_args().check
    if not all((BUILD / arch / "neon.o").exists() for arch in TRIPLETS):
        parser.error("there is nothing to read yet: run ./dev cross first")
    kernels = {arch: {name: inner_loops(code) for name, code in disassemble(arch).items()
                      if KERNEL.match(name)} for arch in TRIPLETS}
    if not is_check:
        print(f"{'kernel':<34}" + "".join(f"{arch:>9}" for arch in TRIPLETS))
        for name in sorted(kernels["aarch64"]):
            counts = [per_pixel(name, kernels[arch].get(name, [])) for arch in TRIPLETS]
            if all(counts):
                print(f"{name:<34}" + "".join(f"{count:9.2f}" for count in counts))
    found = [f"# {arch} {name} {fault}" for arch in TRIPLETS
             for name, loops in kernels[arch].items() for fault in faults(name, loops)]
    for line in found:
        print(line)
    return 1 if found or not all(kernels.values()) else 0


if __name__ == "__main__":
    sys.exit(main())
