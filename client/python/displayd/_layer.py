"""A layer, with the one buffer that the daemon copies from."""
from __future__ import annotations

import ctypes
import enum
import errno
import math
import operator
import time
from typing import Any, Callable, Iterable, Sequence, Tuple

from . import _native as native
from ._native import int32, library
from ._pixels import Fit, Format, Image, fit_image, image_format, lay_out, read_buffer, read_image

Rectangle = Tuple[int, int, int, int]
MAX_SIDE = 8192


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


def _rect(rectangle: Rectangle) -> native.Rect:
    if not hasattr(rectangle, "__iter__"):
        raise TypeError(f"a rectangle is (x, y, width, height), not {rectangle!r}. Put it in a "
                        "list where several are taken.")
    x, y, width, height = map(int32, rectangle)
    return native.Rect(x, y, width, height)


def _wait(wait: Callable[[int], None], timeout: float | None) -> None:
    deadline = math.inf if timeout is None else time.monotonic() + timeout
    while True:
        left_ms = max(deadline - time.monotonic(), 0) * 1000
        try:
            return wait(math.ceil(min(left_ms, native.WAIT_SLICE_MS)))
        except native.DisplayError as error:
            if error.errno != errno.ETIMEDOUT or left_ms <= native.WAIT_SLICE_MS:
                raise


class Layer:
    """From Display.create_layer(). Changes are staged until Display.commit().

    A rectangle is (x, y, width, height).
    """

    def __init__(self, connection: native.Connection, handle: int,
                 output: native.OutputInfo) -> None:
        self._connection = connection
        self._output = output
        self._layer = handle
        self._buffer = 0
        self._layout = b""

    def _check_open(self) -> None:
        if not self._layer:
            raise ValueError("the layer is closed")

    def _call(self, function: str, *arguments: object) -> None:
        with self._connection:
            self._check_open()
            result = getattr(library(), "display_layer_" + function)(self._layer, *arguments)
            self._connection.check(result or 0)

    @property
    def closed(self) -> bool:
        return not self._layer or not self._connection.is_open

    def close(self) -> None:
        """Takes the layer off the screen, even a kept one, without a commit."""
        if not self.closed:
            with self._connection:
                library().display_layer_destroy(self._layer)
                library().display_buffer_destroy(self._buffer)
        self._layer = self._buffer = 0

    def set_image(self, image: Image, *, roi: Iterable[Rectangle] = (),
                  fit: Fit | None = None) -> None:
        """Shows a copy of a Pillow image. `roi` covers all that has changed; by default, all.

        With `fit`, the image is first scaled to the size of the screen. Use that for photos.
        """
        format = image_format(image)
        if fit is not None:
            image = fit_image(image, self._screen_size(), Fit(fit))
            format = image_format(image)
        self._show(lambda length: read_buffer(read_image(image), format, image.size, length),
                   format, image.size, None, False, roi)

    def _screen_size(self) -> tuple[int, int]:
        with self._connection:
            return self._output.width, self._output.height

    def set_pixels(self, data: Any, format: Format, size: tuple[int, int], *,
                   stride: int | None = None, premultiplied: bool = False,
                   roi: Iterable[Rectangle] = ()) -> None:
        """Shows a copy of any buffer, such as bytes, an array or a NumPy array.

        `size` is (width, height), while an array's shape begins with its height.
        """
        self._show(lambda length: read_buffer(data, format, size, length), format, size, stride,
                   premultiplied, roi)

    def _show(self, read: Callable[[int], bytes], format: Format, size: tuple[int, int],
              stride: int | None, premultiplied: bool, roi: Iterable[Rectangle]) -> None:
        rects = [_rect(rectangle) for rectangle in roi]
        info, length = lay_out(format, size, stride,
                               0 if premultiplied else native.BUFFER_STRAIGHT_ALPHA)
        if max(size) > MAX_SIDE:
            raise native.too_large(errno.EINVAL, size, f"a side has at most {MAX_SIDE} pixels.")
        with self._connection:
            width, height = self._screen_size()
            if info.width * info.height > width * height:
                self._connection.large_picture = size
            # The buffer comes first, so that a picture that is refused is never decoded.
            self._prepare_buffer(info)
            pixels = read(length)
            # Decoding takes long, and a signal handler may have closed the layer meanwhile.
            self._check_open()
            ctypes.memmove(library().display_buffer_get_data(self._buffer, 0), pixels, length)
            self._call("copy_buffer", self._buffer)
            # Name the whole buffer too, or a later call with an ROI would narrow this one.
            for rect in rects or [native.Rect(0, 0, info.width, info.height)]:
                self._call("add_roi", rect)

    def _prepare_buffer(self, info: native.BufferInfo) -> None:
        def wait_for_release(timeout_ms: int) -> None:
            with self._connection:
                self._check_open()
                self._connection.check(library().display_buffer_wait(self._buffer, timeout_ms))

        self._check_open()
        if bytes(info) != self._layout:
            buffer = self._connection.make("display_buffer_create", info)
            library().display_buffer_destroy(self._buffer)
            self._buffer, self._layout = buffer, bytes(info)
        _wait(wait_for_release, None)

    def set_position(self, x: int, y: int) -> None:
        self._call("set_position", int32(x), int32(y))

    def set_z(self, z: int) -> None:
        self._call("set_z", int32(z))

    def set_visible(self, visible: bool) -> None:
        self._call("set_visible", visible)

    def set_opacity(self, opacity: int) -> None:
        """0 to 255."""
        self._call("set_opacity", int32(opacity))

    def set_transform(self, transform: Transform) -> None:
        self._call("set_transform", Transform(transform))

    def set_crop(self, crop: Rectangle | None) -> None:
        self._call("set_crop", None if crop is None else _rect(crop))

    def set_size(self, width: int, height: int, fit: Fit = Fit.CONTAIN) -> None:
        """Scales the picture into a box. 0 by 0 turns scaling off."""
        self._call("set_size", int32(width), int32(height), Fit(fit))

    def set_key(self, key: int | None) -> None:
        """The source value that is transparent: a palette index, or 0xRRGGBB."""
        self._call("set_key", -1 if key is None else int32(key))

    def set_palette(self, colors: Sequence[int], first: int = 0) -> None:
        """Colours are 0xAARRGGBB, not premultiplied."""
        if not all(-2**31 <= operator.index(color) < 2**32 for color in colors):
            raise ValueError("a colour must be 0xAARRGGBB, which has 32 bits")
        array = (ctypes.c_uint32 * len(colors))(*colors)
        self._call("set_palette", int32(first), array, len(array))

    def set_wants_touches(self, wants_touches: bool) -> None:
        """Takes touches on the whole layer, or none. Display.events() returns them."""
        self._call("set_wants_touches", wants_touches)

    def set_input_region(self, rectangles: Iterable[Rectangle]) -> None:
        """Takes touches only in these parts of the picture. At most 256."""
        rects = [_rect(rectangle) for rectangle in rectangles]
        self._call("set_input_region", (native.Rect * len(rects))(*rects), len(rects))

    def set_wants_keys(self, wants_keys: bool) -> None:
        """The topmost visible layer that wants keys gets them, and the encoder steps."""
        self._call("set_wants_keys", wants_keys)

    def request_frame(self) -> None:
        """Makes wait_frame(), after the next commit, wait until it is time to draw again."""
        self._call("request_frame")

    def wait_frame(self, timeout: float | None = None) -> int:
        """Returns the time.monotonic_ns() at which the next commit is expected to be visible."""
        present_time = ctypes.c_int64()
        _wait(lambda timeout_ms: self._call("wait_frame", timeout_ms, present_time), timeout)
        return present_time.value
