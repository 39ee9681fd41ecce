"""Reads what each case needs, without running it, and groups the cases into boots."""
import ast
import dataclasses
import pathlib
from typing import Any

from .cache import SOURCE, SetupError
from .kernels import SERIES

CASES = SOURCE / "tests/vm/cases"
DEFAULTS = {"KERNELS": list(SERIES), "DEVICES": [], "SYSTEMD": False}


@dataclasses.dataclass
class Boot:
    series: str
    systemd: bool
    devices: list[str] = dataclasses.field(default_factory=list)
    # Each is CASE.TEST.
    tests: list[str] = dataclasses.field(default_factory=list)

    @property
    def name(self) -> str:
        return self.series + ("-systemd" if self.systemd else "")


def read_needs(tree: ast.Module) -> dict[str, Any]:
    needs = dict(DEFAULTS)
    for node in tree.body:
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) in needs:
            needs[ast.unparse(node.targets[0])] = ast.literal_eval(node.value)
    return needs


def read_tests(path: pathlib.Path, tree: ast.Module, kernels: list[str]) -> dict[str, list[str]]:
    """The kernels of each test: its file's, unless it is marked @only_on(SERIES)."""
    tests = {}
    for node in tree.body:
        if isinstance(node, ast.FunctionDef) and node.name.startswith("test_"):
            marks = [ast.literal_eval(mark.args[0]) for mark in node.decorator_list
                     if isinstance(mark, ast.Call) and ast.unparse(mark.func).endswith("only_on")]
            tests[f"{path.stem}.{node.name.removeprefix('test_')}"] = marks or kernels
    return tests


def matches(test: str, name: str) -> bool:
    return name in (test, test.partition(".")[0])


def plan(names: list[str], only_series: str | None) -> list[Boot]:
    boots: dict[tuple[str, bool], Boot] = {}
    for path in sorted(CASES.glob("*.py")):
        tree = ast.parse(path.read_text(), path)
        needs = read_needs(tree)
        for test, kernels in read_tests(path, tree, needs["KERNELS"]).items():
            if names and not any(matches(test, name) for name in names):
                continue
            for series in kernels:
                boot = boots.setdefault((series, needs["SYSTEMD"]), Boot(series, needs["SYSTEMD"]))
                boot.devices += [item for item in needs["DEVICES"] if item not in boot.devices]
                boot.tests.append(test)
    chosen = [boot for boot in boots.values() if only_series in (None, boot.series)]
    for name in names:
        if not any(matches(test, name) for boot in chosen for test in boot.tests):
            raise SetupError(f"there is no case or test '{name}' to run; --list names them")
    return sorted(chosen, key=lambda boot: -len(boot.tests))
