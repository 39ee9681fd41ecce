"""Installs the build into a guest that runs systemd."""
import json
import os
import pathlib
import shutil

from harness import BUILD


def install(vm):
    """What meson install would do, into the guest's overlay. Returns the config folder."""
    plan = json.loads((BUILD / "meson-info/intro-installed.json").read_text())
    for source, target in plan.items():
        if os.path.isdir(source):
            shutil.copytree(source, target, dirs_exist_ok=True)
        elif os.path.isfile(source):
            os.makedirs(os.path.dirname(target), exist_ok=True)
            shutil.copy(source, target)
    # Quicker than ldconfig, which would read every library of the host.
    library = pathlib.Path("/usr/lib/libdisplay-client.so.1")
    library.unlink(missing_ok=True)
    library.symlink_to(next(target for target in plan.values() if ".so.1." in target))
    vm.run("systemd-sysusers", "displayd.conf")
    vm.run("systemctl", "daemon-reload")
    vm.run("systemctl", "start", "systemd-udevd")
    return pathlib.Path(unit(vm, "ExecStart").split("--config ")[1].split()[0]).parent


def unit(vm, name):
    return vm.run("systemctl", "show", "--value", "-p", name, "displayd.service").strip()
