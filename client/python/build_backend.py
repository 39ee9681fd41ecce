"""Builds the package for pip (PEP 517 and 660).

It uses only the standard library, so that `pip install` works on a board with no network.
"""
from __future__ import annotations

import base64
import hashlib
import io
import pathlib
import tarfile
import zipfile

HERE = pathlib.Path(__file__).resolve().parent
VERSION = "0.1.0"
NAME = f"displayd-{VERSION}"
METADATA = f"""\
Metadata-Version: 2.1
Name: displayd
Version: {VERSION}
Summary: Show pictures and read input through displayd, the display server for small LCDs
License: MIT
Requires-Python: >=3.9
Requires-External: libdisplay-client
Provides-Extra: luma
Requires-Dist: luma.core; extra == "luma"
""".encode()
WHEEL = b"Wheel-Version: 1.0\nGenerator: displayd\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def _read(*patterns: str) -> dict[str, bytes]:
    return {path.relative_to(HERE).as_posix(): path.read_bytes()
            for pattern in patterns for path in sorted(HERE.glob(pattern))}


def _write_wheel(folder: str, files: dict[str, bytes]) -> str:
    files = {**files, f"{NAME}.dist-info/METADATA": METADATA, f"{NAME}.dist-info/WHEEL": WHEEL}
    record, record_path = "", f"{NAME}.dist-info/RECORD"
    for path, data in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
        record += f"{path},sha256={digest},{len(data)}\n"
    files[record_path] = f"{record}{record_path},,\n".encode()
    name = f"{NAME}-py3-none-any.whl"
    with zipfile.ZipFile(pathlib.Path(folder, name), "w") as wheel:
        for path, data in files.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = 0o100644 << 16
            wheel.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return name


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: object = None) -> str:
    return _write_wheel(wheel_directory, _read("displayd/*.py", "displayd/py.typed"))


def build_editable(wheel_directory: str, config_settings: object = None,
                   metadata_directory: object = None) -> str:
    return _write_wheel(wheel_directory, {"displayd.pth": bytes(HERE) + b"\n"})


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    files = _read("displayd/*.py", "displayd/py.typed", "pyproject.toml", "build_backend.py")
    with tarfile.open(pathlib.Path(sdist_directory, f"{NAME}.tar.gz"), "w:gz") as archive:
        for path, data in {**files, "PKG-INFO": METADATA}.items():
            entry = tarfile.TarInfo(f"{NAME}/{path}")
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return f"{NAME}.tar.gz"
