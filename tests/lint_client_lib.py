"""Checks that each file of client/lib uses only files that its meson.build lists before it."""
import pathlib
import re
import subprocess
import sys

LIBRARY = pathlib.Path(__file__).resolve().parents[1] / "client/lib"


def symbols(path, option):
    listing = subprocess.check_output(["nm", "--extern-only", "--just-symbols", option, path])
    return listing.decode().split()


def find_faults(build):
    order = ["private", *re.findall(r"'(\w+)\.c'", (LIBRARY / "meson.build").read_text())]
    for path in sorted(LIBRARY.glob("*.[ch]")):
        allowed = order[:order.index(path.stem) + 1]
        for header in re.findall(r'#include "client/lib/(\w+)\.h"', path.read_text()):
            if header not in allowed:
                yield f"{path.name} includes {header}.h"

    # The public header declares functions of every file, so the includes do not show all calls.
    folder = build / "client/lib/libdisplay-client-objects.a.p"
    objects = {name: folder / f"{name}.c.o" for name in order[1:]}
    home = {symbol: name for name, path in objects.items()
            for symbol in symbols(path, "--defined-only")}
    for name, path in objects.items():
        for symbol in symbols(path, "--undefined-only"):
            if symbol in home and order.index(home[symbol]) > order.index(name):
                yield f"{name}.c uses {symbol} of {home[symbol]}.c"


if __name__ == "__main__":
    faults = list(find_faults(pathlib.Path(sys.argv[1])))
    for fault in faults:
        print(f"client/lib/{fault}, which comes later in client/lib/meson.build")
    sys.exit(bool(faults))
