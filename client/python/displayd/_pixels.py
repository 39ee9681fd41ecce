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


def _check_size(size: tuple[int, int]) -> tuple[int, int]:
    if len(size) != 2:
        raise ValueError(f"a size is (width, height), not {size}")
    width, height = map(int32, size)
    if min(width, height) < 1:
        raise ValueError(f"a picture cannot be {width}x{height}")
    return width, height


def lay_out(format: Format, size: tuple[int, int], stride: int | None,
            flags: int) -> tuple[BufferInfo, int]:
    """Describes planes that follow one another. Also returns their size in bytes."""
    if not isinstance(format, Format):
        raise TypeError(f"the format must be a member of displayd.Format, not {format!r}")
    width, height = _check_size(size)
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
    """The parts of PIL.Image.Image that are used here, so that Pillow is optional."""

    @property
    def mode(self) -> str: ...

    @property
    def size(self) -> tuple[int, int]: ...

    @property
    def info(self) -> dict[Any, Any]: ...

    def convert(self, mode: str, /) -> Image: ...

    def crop(self, box: tuple[int, int, int, int], /) -> Image: ...

    def resize(self, size: tuple[int, int], *, box: tuple[float, float, float, float],
               reducing_gap: float) -> Image: ...

    def tobytes(self, encoder_name: str = ..., /, *args: Any) -> bytes: ...


class Fit(enum.IntEnum):
    """How a picture is scaled into a box. It is always centred."""

    CONTAIN = 0
    FILL = 1
    STRETCH = 2
    NONE = 3


def _is_deep_grey(image: Image) -> bool:
    return image.mode == "I" or image.mode.startswith("I;16")


def image_format(image: Image) -> Format:
    """The format that read_image() gives. It does not decode the image."""
    if not hasattr(image, "convert"):
        raise TypeError(f"a Pillow image is needed, not {type(image).__name__}. Use Image.open() "
                        "for a file, and set_pixels() for an array.")
    has_alpha = image.mode in ("RGBA", "RGBa", "LA", "PA", "P") or "transparency" in image.info
    return Format.ABGR8888 if has_alpha and not _is_deep_grey(image) else Format.BGR888


def _to_rgb(image: Image) -> Image:
    """As RGB or RGBA, with no copy if it is that already."""
    mode = "RGBA" if image_format(image) == Format.ABGR8888 else "RGB"
    if _is_deep_grey(image):
        # Pillow would clip 16-bit grey to 255 instead of scaling it.
        grey = image.convert("I").tobytes("raw", "I;16B")[::2]
        image = importlib.import_module("PIL.Image").frombytes("L", image.size, grey)
    return image if image.mode == mode else image.convert(mode)


def read_image(image: Image) -> bytes:
    return _to_rgb(image).tobytes()


def fit_image(image: Image, size: tuple[int, int], fit: Fit) -> Image:
    """Returns an image of exactly `size`. What the picture does not cover is transparent."""
    image = _to_rgb(image)
    (width, height), (box_width, box_height) = _check_size(image.size), size
    across, down = box_width / width, box_height / height
    if fit != Fit.STRETCH:
        across = down = {Fit.CONTAIN: min(across, down), Fit.FILL: max(across, down)}.get(fit, 1)
    shown = (max(min(round(width * across), box_width), 1),
             max(min(round(height * down), box_height), 1))
    left, top = max(width - box_width / across, 0) // 2, max(height - box_height / down, 0) // 2
    source = (left, top, min(left + box_width / across, width),
              min(top + box_height / down, height))
    image = image.resize(shown, box=source, reducing_gap=3)
    if shown == size:
        return image
    x, y = (box_width - shown[0]) // 2, (box_height - shown[1]) // 2
    return image.convert("RGBA").crop((-x, -y, box_width - x, box_height - y))


@dataclasses.dataclass(frozen=True)
class Picture:
    """A capture: the bytes R, G, B of each pixel, with no padding between rows."""

    size: tuple[int, int]
    data: bytes = dataclasses.field(repr=False)

    def to_image(self) -> Any:
        """Returns a PIL.Image.Image. This needs Pillow."""
        return importlib.import_module("PIL.Image").frombytes("RGB", self.size, self.data)
