"""Pixel formats, and pictures in Python's memory."""
from __future__ import annotations

import ctypes
import dataclasses
import enum
import importlib
from typing import Any, Protocol

from ._native import BufferInfo, int32


class Format(enum.Enum):
    """Names have their DRM meaning, the channels of a little-endian word. So the bytes R, G, B
    are BGR888, and R, G, B, A are ABGR8888."""

    C8 = b"C8  "
    RGB332 = b"RGB8"
    RGB565 = b"RG16"
    RGB888 = b"RG24"
    BGR888 = b"BG24"
    XRGB8888 = b"XR24"
    XBGR8888 = b"XB24"
    ARGB8888 = b"AR24"
    ABGR8888 = b"AB24"
    GREY = b"R8  "
    YUYV = b"YUYV"
    UYVY = b"UYVY"
    NV12 = b"NV12"
    NV21 = b"NV21"
    I420 = b"YU12"


_BYTES_PER_PIXEL = {Format.RGB565: 2, Format.RGB888: 3, Format.BGR888: 3, Format.XRGB8888: 4,
                    Format.XBGR8888: 4, Format.ARGB8888: 4, Format.ABGR8888: 4}


def row_bytes(format: Format, width: int) -> int:
    if format in (Format.YUYV, Format.UYVY):
        return (width + 1) // 2 * 4
    return width * _BYTES_PER_PIXEL.get(format, 1)


def lay_out(format: Format, size: tuple[int, int], stride: int | None,
            flags: int) -> tuple[BufferInfo, int]:
    """Describes planes that follow one another. Also returns their size in bytes."""
    width, height = map(int32, size)
    if min(width, height) < 1:
        raise ValueError(f"a picture cannot be {width}x{height}")
    stride = row_bytes(format, width) if stride is None else int32(stride)
    if stride < row_bytes(format, width):
        raise ValueError(f"a row takes {row_bytes(format, width)} bytes, not a stride of {stride}")
    half = (stride + 1) // 2
    chroma = {Format.NV12: [2 * half], Format.NV21: [2 * half], Format.I420: [half, half]}
    info = BufferInfo(ctypes.sizeof(BufferInfo), flags, int.from_bytes(format.value, "little"),
                      width, height)
    info.strides[0], end = stride, stride * height
    for plane, chroma_stride in enumerate(chroma.get(format, []), start=1):
        info.strides[plane], info.offsets[plane] = chroma_stride, end
        end += chroma_stride * ((height + 1) // 2)
    return info, end


def read_buffer(data: Any, format: Format, size: tuple[int, int], length: int) -> bytes:
    view, (width, height) = memoryview(data), size
    if view.nbytes != length:
        raise ValueError(f"{width}x{height} pixels of {format.name} take {length} bytes, "
                         f"not {view.nbytes}")
    # With their sides swapped, the bytes would add up and show as noise.
    if width != height and view.shape and view.shape[:2] == (width, height):
        raise ValueError(f"the array has {width} rows of {height} pixels. Give its size as "
                         f"({height}, {width}), or swap its first two axes.")
    return data if type(data) is bytes else view.tobytes()


class Image(Protocol):
    """What is used of a PIL.Image.Image, so that Pillow need not be installed."""

    @property
    def mode(self) -> str: ...

    @property
    def size(self) -> tuple[int, int]: ...

    @property
    def info(self) -> dict[Any, Any]: ...

    def convert(self, mode: str, /) -> Image: ...

    def tobytes(self, encoder_name: str = ..., /, *args: Any) -> bytes: ...


def read_image(image: Image) -> tuple[bytes, Format]:
    if not hasattr(image, "convert"):
        raise TypeError(f"a Pillow image is needed, not {type(image).__name__}. Use Image.open() "
                        "for a file, and set_pixels() for an array.")
    if image.mode == "I" or image.mode.startswith("I;16"):
        # Pillow would clip 16-bit grey to 255 instead of scaling it.
        grey = image.convert("I").tobytes("raw", "I;16B")[::2]
        rgb = bytearray(3 * len(grey))
        rgb[0::3] = rgb[1::3] = rgb[2::3] = grey
        return bytes(rgb), Format.BGR888
    if image.mode in ("RGBA", "RGBa", "LA", "PA", "P") or "transparency" in image.info:
        return image.convert("RGBA").tobytes(), Format.ABGR8888
    return image.convert("RGB").tobytes(), Format.BGR888


@dataclasses.dataclass(frozen=True)
class Picture:
    """A capture: the bytes R, G, B of each pixel, with no padding between rows."""

    size: tuple[int, int]
    data: bytes = dataclasses.field(repr=False)

    def to_image(self) -> Any:
        """As a PIL.Image.Image. This alone needs Pillow."""
        return importlib.import_module("PIL.Image").frombytes("RGB", self.size, self.data)
