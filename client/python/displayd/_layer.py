"""A layer, with the one buffer that the daemon copies from."""
from __future__ import annotations

import ctypes
import enum
import errno
import math
import time
from typing import Any, Callable, Iterable, Sequence, Tuple

from . import _native as native
from ._native import int32, library
from ._pixels import Format, Image, lay_out, read_image

Rectangle = Tuple[int, int, int, int]


class Transform(enum.IntEnum):
    """A left-right mirror first, then a clockwise turn."""

    NORMAL = 0
    ROTATE_90 = 1
    ROTATE_180 = 2
    ROTATE_270 = 3
    MIRROR = 4
    MIRROR_90 = 5
    MIRROR_180 = 6
    MIRROR_270 = 7


class Fit(enum.IntEnum):
    CONTAIN = 0
    FILL = 1
    STRETCH = 2
    NONE = 3


def _rect(rectangle: Rectangle) -> native.Rect:
    x, y, width, height = map(int32, rectangle)
    return native.Rect(x, y, width, height)


class Layer:
    """From Display.create_layer(). Changes are staged until Display.commit().

    A rectangle is (x, y, width, height).
    """

    def __init__(self, connection: native.Connection, handle: int) -> None:
        self._connection = connection
        self._layer = handle
        self._buffer = 0
        self._layout = b""

    @property
    def _handle(self) -> int:
        if not self._layer or not self._connection.is_open:
            raise ValueError("the layer or its display is closed")
        return self._layer

    def close(self) -> None:
        """Takes the layer off the screen, even a kept one, without a commit."""
        if self._layer and self._connection.is_open:
            library().display_layer_destroy(self._layer)
            library().display_buffer_destroy(self._buffer)
        self._layer = self._buffer = 0

    def set_image(self, image: Image, *, roi: Iterable[Rectangle] = ()) -> None:
        """Shows a Pillow image. `roi` covers all that has changed; by default, everything."""
        data, format = read_image(image)
        self.set_pixels(data, format, image.size, roi=roi)

    def set_pixels(self, data: Any, format: Format, size: tuple[int, int], *,
                   stride: int | None = None, premultiplied: bool = False,
                   roi: Iterable[Rectangle] = ()) -> None:
        """Shows a copy of any buffer, such as bytes, an array or a NumPy array."""
        handle, view = self._handle, memoryview(data)
        rects = [_rect(rectangle) for rectangle in roi]
        info, length = lay_out(format, size, stride,
                               0 if premultiplied else native.BUFFER_STRAIGHT_ALPHA)
        if view.nbytes != length:
            raise ValueError(f"{size[0]}x{size[1]} pixels of {format.name} take {length} bytes, "
                             f"not {view.nbytes}")
        ctypes.memmove(self._prepare_buffer(info), data if type(data) is bytes else view.tobytes(),
                       length)
        library().display_layer_copy_buffer(handle, self._buffer)
        # The whole is named too, lest it be narrowed by another call before the commit.
        for rect in rects or [native.Rect(0, 0, info.width, info.height)]:
            library().display_layer_add_roi(handle, rect)

    def _prepare_buffer(self, info: native.BufferInfo) -> int:
        if bytes(info) != self._layout:
            buffer = self._connection.make("display_buffer_create", info)
            library().display_buffer_destroy(self._buffer)
            self._buffer, self._layout = buffer, bytes(info)
        self._wait(lambda ms: library().display_buffer_wait(self._buffer, ms), None)
        address: int = library().display_buffer_get_data(self._buffer, 0)
        return address

    def set_position(self, x: int, y: int) -> None:
        library().display_layer_set_position(self._handle, int32(x), int32(y))

    def set_z(self, z: int) -> None:
        library().display_layer_set_z(self._handle, int32(z))

    def set_visible(self, visible: bool) -> None:
        library().display_layer_set_visible(self._handle, visible)

    def set_opacity(self, opacity: int) -> None:
        """0 to 255."""
        library().display_layer_set_opacity(self._handle, int32(opacity))

    def set_transform(self, transform: Transform) -> None:
        library().display_layer_set_transform(self._handle, Transform(transform))

    def set_crop(self, crop: Rectangle | None) -> None:
        library().display_layer_set_crop(self._handle, None if crop is None else _rect(crop))

    def set_size(self, width: int, height: int, fit: Fit = Fit.CONTAIN) -> None:
        """Scales the picture into a box. 0 by 0 turns scaling off."""
        library().display_layer_set_size(self._handle, int32(width), int32(height), Fit(fit))

    def set_key(self, key: int | None) -> None:
        """The source value that is transparent: a palette index, or 0xRRGGBB."""
        library().display_layer_set_key(self._handle, -1 if key is None else int32(key))

    def set_palette(self, colors: Sequence[int], first: int = 0) -> None:
        """Colours are 0xAARRGGBB, not premultiplied."""
        array = (ctypes.c_uint32 * len(colors))(*colors)
        self._connection.check(
            library().display_layer_set_palette(self._handle, int32(first), array, len(array)))

    def request_frame(self) -> None:
        """Makes wait_frame(), after the next commit, wait until it is time to draw again."""
        library().display_layer_request_frame(self._handle)

    def wait_frame(self, timeout: float | None = None) -> int:
        """Returns when the next commit is expected on the glass, as time.monotonic_ns()."""
        handle, present_time = self._handle, ctypes.c_int64()
        self._wait(lambda ms: library().display_layer_wait_frame(handle, ms, present_time), timeout)
        return present_time.value

    def _wait(self, wait: Callable[[int], Any], timeout: float | None) -> None:
        deadline = math.inf if timeout is None else time.monotonic() + timeout
        while True:
            left_ms = max(deadline - time.monotonic(), 0) * 1000
            result = wait(math.ceil(min(left_ms, native.WAIT_SLICE_MS)))
            if result != -errno.ETIMEDOUT or left_ms <= native.WAIT_SLICE_MS:
                self._connection.check(result)
                return
