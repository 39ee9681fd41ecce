"""The guest's first file system: just enough to mount the host's."""
import pathlib
import shutil

from .cache import SOURCE, call
from .kernels import Kernel

BOOT_MODULES = ["virtio_pci", "9pnet_virtio", "9p", "overlay"]


def module_files(kernel: Kernel) -> list[str]:
    """In the order of loading."""
    lines = call("modprobe", "-C", "/dev/null", "-d", kernel.root, "-S", kernel.release,
                 "--show-depends", "--all", *BOOT_MODULES).splitlines()
    return list(dict.fromkeys(line.removeprefix("insmod ").strip()
                              for line in lines if line.startswith("insmod ")))


def build(kernel: Kernel, scratch: pathlib.Path) -> pathlib.Path:
    tree = scratch / "initramfs"
    (tree / "modules").mkdir(parents=True)
    for index, file in enumerate(module_files(kernel)):
        call("sh", "-c", 'xz -dcf "$0" >"$1"', file, tree / f"modules/{index:02}.ko")
    shutil.copy(str(shutil.which("busybox")), tree)
    shutil.copy(SOURCE / "tests/vm/guest/init", tree)
    (tree / "kernel-modules").symlink_to(kernel.root / "lib/modules")
    (tree / "runner.py").symlink_to(SOURCE / "tests/vm/guest/runner.py")
    call("sh", "-c", "find . | busybox cpio -o -H newc >../initramfs.cpio", cwd=tree)
    return scratch / "initramfs.cpio"
