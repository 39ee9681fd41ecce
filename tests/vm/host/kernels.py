"""Debian's kernels, unpacked and never installed, and modules built against them."""
import dataclasses
import hashlib
import pathlib
import re
import shutil
from typing import Iterable

from .cache import SOURCE, SetupError, cached, call

# The suffix of each series' meta-packages.
SERIES = {"6.1": "amd64", "6.12": "6.12-amd64"}
MODULE_FOLDERS = ["backends/dbi/ioctl/driver", "tests/vm/module"]
# Linux's own SPI panel drivers are built for this series, from these files of its drivers folder.
PANEL_DRIVER_SERIES = "6.12"
PANEL_DRIVER_FILES = [
    *(f"gpu/drm/{name}.c" for name in ["drm_gem_dma_helper", "drm_fbdev_dma", "drm_fb_dma_helper",
                                       "drm_mipi_dbi", "tiny/ili9341", "tiny/panel-mipi-dbi"]),
    *(f"staging/fbtft/{name}" for name in ["fbtft-core.c", "fbtft-sysfs.c", "fbtft-bus.c",
                                           "fbtft-io.c", "fbtft.h", "internal.h", "fb_st7789v.c"])]
# No case needs these, and they are most of what depmod would have to read.
UNUSED_MODULES = ["sound", "drivers/net", "drivers/scsi", "drivers/infiniband", "drivers/staging",
                  "drivers/iio", "drivers/media/usb", "drivers/media/pci", "drivers/gpu/drm/amd",
                  "drivers/gpu/drm/i915", "drivers/gpu/drm/xe", "drivers/gpu/drm/nouveau",
                  "drivers/gpu/drm/radeon"]


@dataclasses.dataclass(frozen=True)
class Kernel:
    series: str
    root: pathlib.Path

    @property
    def release(self) -> str:
        return next((self.root / "lib/modules").iterdir()).name

    @property
    def image(self) -> pathlib.Path:
        return self.root / f"boot/vmlinuz-{self.release}"

    @property
    def headers(self) -> pathlib.Path:
        return self.root / f"usr/src/linux-headers-{self.release}"

    def make_modules(self, folder: pathlib.Path, *variables: str) -> None:
        call("make", "-j2", "-C", self.headers, f"M={folder}", "CONFIG_DEBUG_INFO_BTF_MODULES=",
             *variables, "modules")
        call("strip", "--strip-debug", *folder.glob("*.ko"))


def dependencies(package: str, prefix: str) -> list[str]:
    names = re.findall(rf"Depends: ({prefix}\S+)", call("apt-cache", "depends", package))
    if not names:
        raise SetupError(f"apt does not know {package}. The VM tests need the package lists of "
                         "Debian 12 for amd64, with its security updates: run apt-get update.")
    return names


def download(package: str, folder: pathlib.Path) -> pathlib.Path:
    call("apt-get", "-qq", "-o", "Acquire::Retries=3", "download", package, cwd=folder)
    return next(folder.glob(f"{package}_*.deb"))


def unpack(package: str, root: pathlib.Path) -> None:
    archive = download(package, root)
    call("bash", "-o", "pipefail", "-c", 'dpkg-deb --fsys-tarfile "$0" | tar -x "$@"', archive,
         *(f"--exclude=*/kernel/{folder}" for folder in UNUSED_MODULES), cwd=root)
    archive.unlink()


def unpack_headers(kernel: Kernel) -> None:
    package = f"linux-headers-{kernel.release}"
    for name in [package, *dependencies(package, "linux-(?:headers|kbuild)-")]:
        unpack(name, kernel.root)
    makefile = kernel.headers / "Makefile"
    makefile.write_text(makefile.read_text().replace(" /usr/src/", f" {kernel.root}/usr/src/"))


def driver_sources(kernel: Kernel) -> pathlib.Path:
    """The folders of the kernel's source that hold the drivers which Debian does not build."""
    def fill(folder: pathlib.Path) -> None:
        package = f"linux-source-{kernel.series}"
        archive = download(package, folder)
        call("bash", "-o", "pipefail", "-c",
             'dpkg-deb --fsys-tarfile "$0" | tar -xO "./usr/src/$1.tar.xz" | xz -dT2 | '
             'tar -x --strip-components=2 --wildcards '
             '"$1"/drivers/{gpu/drm/{vkms,tiny,drm_\\*},staging/fbtft}',
             archive, package, cwd=folder)
        archive.unlink()

    return cached(f"source-{kernel.release}", fill)


def add_vkms(kernel: Kernel) -> None:
    shutil.copytree(driver_sources(kernel) / "gpu/drm/vkms", kernel.root / "vkms")
    kernel.make_modules(kernel.root / "vkms", "CONFIG_DRM_VKMS=m")
    shutil.copy(kernel.root / "vkms/vkms.ko", kernel.root / "lib/modules" / kernel.release)


def fetch(series: str) -> Kernel:
    def fill(root: pathlib.Path) -> None:
        print(f"# fetching Linux {series} into {root}", flush=True)
        kernel = Kernel(series, root)
        unpack(dependencies(f"linux-image-{SERIES[series]}", "linux-image-")[0], root)
        unpack_headers(kernel)
        add_vkms(kernel)
        call("depmod", "-b", root, kernel.release)

    return Kernel(series, cached(f"linux-{series}", fill))


def build_module(kernel: Kernel, source: pathlib.Path, *variables: str,
                 more_files: Iterable[pathlib.Path] = ()) -> list[pathlib.Path]:
    """Builds a copy of the folder, unless that was done before."""
    files = sorted([source / "Kbuild", *source.glob("*.[ch]"), *more_files])
    content = repr([(file.name, file.read_bytes()) for file in files])
    digest = hashlib.sha256(content.encode()).hexdigest()[:16]

    def fill(folder: pathlib.Path) -> None:
        for file in files:
            shutil.copy(file, folder)
        kernel.make_modules(folder, *variables)

    return list(cached(f"{source.name}-{kernel.release}-{digest}", fill).glob("*.ko"))


def build_modules(kernel: Kernel) -> list[pathlib.Path]:
    """The project's modules, with warnings as errors, and Linux's panel drivers."""
    modules = [module for name in MODULE_FOLDERS
               for module in build_module(kernel, SOURCE / name, "W=1", "KCFLAGS=-Werror")]
    if kernel.series == PANEL_DRIVER_SERIES:
        drivers = driver_sources(kernel)
        modules += build_module(kernel, SOURCE / "tests/vm/panel_drivers",
                                more_files=[drivers / name for name in PANEL_DRIVER_FILES])
    return modules
