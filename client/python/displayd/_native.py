"""The ctypes declarations of display-client.h, and the connection handle."""
from __future__ import annotations

import ctypes
import errno
import functools
import operator
import os
import select
import threading
import time
import weakref
from ctypes import (POINTER, c_bool, c_char_p, c_double, c_int, c_int32, c_int64, c_size_t,
                    c_uint32, c_uint64, c_void_p)
from typing import Any, Callable

CONNECT_RECONNECT = 1
CONNECT_FAIL_FAST = 2
BUFFER_STRAIGHT_ALPHA = 1
BUFFER_WRITABLE = 8
LAYER_KEEP = 1
EVENT_KEY, EVENT_STEP, EVENT_FOCUS = 16, 17, 18
KEY_NAME_SIZE = 40
OWN_UID = 0xffffffff
# The library does not end a wait for a signal, so waits are split to notice Ctrl-C.
WAIT_SLICE_MS = 200
# How long a call waits for the daemon to come back, in seconds. It is the same as in C.
RECONNECT_TIMEOUT = 30


class DisplayError(OSError):
    """A call failed. `errno` is as display-client.h lists it, and `strerror` says why."""


def too_large(code: int, size: tuple[int, int], cause: str) -> DisplayError:
    return DisplayError(code, f"a picture of {size[0]}x{size[1]} pixels is too large. Scale it to "
                        "the screen with set_image(image, fit=displayd.Fit.CONTAIN). "
                        f"The cause: {cause}")


class ConnectOptions(ctypes.Structure):
    _fields_ = [("struct_size", c_uint32), ("flags", c_uint32), ("socket", c_char_p),
                ("name", c_char_p), ("timeout_ms", c_int64)]


class OutputInfo(ctypes.Structure):
    _fields_ = [("id", c_uint32), ("name", c_char_p), ("width", c_int32), ("height", c_int32),
                ("rotation", c_uint32), ("refresh_millihz", c_uint32),
                ("preferred_format", c_uint32), ("pan_x", c_int32), ("pan_y", c_int32),
                ("alignment_x", c_uint32), ("alignment_y", c_uint32),
                ("partial_first_row", c_uint32), ("partial_row_count", c_uint32),
                ("width_mm", c_uint32), ("height_mm", c_uint32)]


class BufferInfo(ctypes.Structure):
    _fields_ = [("struct_size", c_uint32), ("flags", c_uint32), ("format", c_uint32),
                ("width", c_int32), ("height", c_int32), ("strides", c_uint32 * 4),
                ("offsets", c_uint32 * 4)]


class LayerOptions(ctypes.Structure):
    _fields_ = [("struct_size", c_uint32), ("flags", c_uint32), ("output", c_uint32),
                ("name", c_char_p)]


class Rect(ctypes.Structure):
    _fields_ = [("x", c_int32), ("y", c_int32), ("width", c_int32), ("height", c_int32)]


class Feedback(ctypes.Structure):
    _fields_ = [("struct_size", c_uint32), ("outcome", c_int), ("time", c_int64),
                ("sequence", c_uint64)]


class Selection(ctypes.Structure):
    _fields_ = [("struct_size", c_uint32), ("flags", c_uint32), ("output", c_uint32),
                ("background", c_uint32), ("roi", Rect), ("x", c_int32), ("y", c_int32),
                ("layers", c_void_p), ("n_layers", c_size_t), ("handles", c_void_p),
                ("n_handles", c_size_t)]


class Field(ctypes.Structure):
    _fields_ = [("name", c_char_p), ("type", c_int), ("integer", c_int64), ("real", c_double),
                ("text", c_char_p)]


class Event(ctypes.Structure):
    _fields_ = [("type", c_int), ("error", c_int), ("text", c_char_p), ("output", c_uint32),
                ("time", c_int64), ("commit", c_uint64), ("feedback", c_void_p),
                ("buffer", c_void_p), ("layer", c_void_p), ("stream", c_void_p),
                ("recording", c_void_p), ("x", c_double), ("y", c_double), ("canvas_x", c_double),
                ("canvas_y", c_double), ("touch", c_uint32), ("key", c_uint32), ("steps", c_int32),
                ("pressed", c_bool), ("cancelled", c_bool), ("focused", c_bool)]


HANDLER = ctypes.CFUNCTYPE(None, c_void_p, POINTER(Event))
_HANDLE = c_void_p
_MADE = POINTER(c_void_p)
# The result, then the arguments, of each display_*() function.
_SIGNATURES: dict[str, tuple[Any, ...]] = {
    "create": (_HANDLE,),
    "destroy": (None, _HANDLE),
    "connect": (c_int, _HANDLE, POINTER(ConnectOptions)),
    "get_error": (c_char_p, _HANDLE),
    "get_fd": (c_int, _HANDLE),
    "dispatch": (c_int, _HANDLE, c_int),
    "sync": (c_int, _HANDLE),
    "get_output": (POINTER(OutputInfo), _HANDLE, c_uint32),
    "get_output_named": (POINTER(OutputInfo), _HANDLE, c_char_p),
    "get_output_at": (POINTER(OutputInfo), _HANDLE, c_size_t),
    "buffer_create": (c_int, _HANDLE, POINTER(BufferInfo), _MADE),
    "buffer_destroy": (None, _HANDLE),
    "buffer_get_data": (c_void_p, _HANDLE, c_uint32),
    "buffer_wait": (c_int, _HANDLE, c_int),
    "layer_create": (c_int, _HANDLE, POINTER(LayerOptions), _MADE),
    "layer_destroy": (None, _HANDLE),
    "layer_copy_buffer": (None, _HANDLE, _HANDLE),
    "layer_add_roi": (None, _HANDLE, POINTER(Rect)),
    "layer_set_position": (None, _HANDLE, c_int32, c_int32),
    "layer_set_z": (None, _HANDLE, c_int32),
    "layer_set_visible": (None, _HANDLE, c_bool),
    "layer_set_opacity": (None, _HANDLE, c_uint32),
    "layer_set_transform": (None, _HANDLE, c_int),
    "layer_set_crop": (None, _HANDLE, POINTER(Rect)),
    "layer_set_size": (None, _HANDLE, c_int32, c_int32, c_int),
    "layer_set_key": (None, _HANDLE, c_int32),
    "layer_set_palette": (c_int, _HANDLE, c_uint32, POINTER(c_uint32), c_size_t),
    "layer_request_frame": (None, _HANDLE),
    "layer_wait_frame": (c_int, _HANDLE, c_int, POINTER(c_int64)),
    "remove_kept_layer": (c_int, _HANDLE, c_uint32, c_char_p, c_uint32),
    "commit": (c_int, _HANDLE, POINTER(c_uint64)),
    "commit_and_wait": (c_int, _HANDLE, POINTER(Feedback)),
    "capture": (c_int, _HANDLE, POINTER(Selection), _HANDLE),
    "output_set_power": (c_int, _HANDLE, c_uint32, c_int),
    "output_set_backlight": (c_int, _HANDLE, c_uint32, c_uint32, c_int),
    "status_create": (c_int, _HANDLE, c_int, _MADE),
    "status_destroy": (None, _HANDLE),
    "status_get_count": (c_size_t, _HANDLE),
    "status_get_field_at": (POINTER(Field), _HANDLE, c_size_t, c_size_t),
    "set_input_handler": (None, _HANDLE, HANDLER, c_void_p),
    "layer_set_wants_touches": (None, _HANDLE, c_bool),
    "layer_set_wants_keys": (None, _HANDLE, c_bool),
    "layer_set_input_region": (c_int, _HANDLE, POINTER(Rect), c_size_t),
    "key_get_name": (c_char_p, c_uint32, c_char_p),
    "key_from_name": (c_int, _HANDLE, c_char_p),
    "inject_touch": (c_int, _HANDLE, c_uint32, c_int, c_uint32, c_double, c_double),
    "inject_key": (c_int, _HANDLE, c_uint32, c_uint32, c_bool),
    "inject_steps": (c_int, _HANDLE, c_uint32, c_int32),
}


def _missing_function(*arguments: object) -> None:
    raise DisplayError(errno.EOPNOTSUPP, "libdisplay-client is too old for this. Upgrade it.")


@functools.lru_cache(maxsize=None)
def library() -> ctypes.CDLL:
    try:
        loaded = ctypes.CDLL("libdisplay-client.so.1", use_errno=True)
    except OSError as error:
        raise DisplayError(errno.ENOENT, f"{error}. Install the package libdisplay-client1, or "
                           "add build/client/lib of a checkout to LD_LIBRARY_PATH.") from None
    for name, (result, *arguments) in _SIGNATURES.items():
        # pip can install this package beside an older library.
        function = getattr(loaded, "display_" + name, None)
        if function:
            function.restype, function.argtypes = result, arguments
        else:
            setattr(loaded, "display_" + name, _missing_function)
    return loaded


def has_function(name: str) -> bool:
    return getattr(library(), "display_" + name) is not _missing_function


def int32(value: int) -> int:
    """Checks the range, because ctypes would silently cut a larger number."""
    if not -2**31 <= operator.index(value) < 2**31:
        raise OverflowError(f"{value} does not fit in 32 bits")
    return operator.index(value)


def encode(text: str | None) -> bytes | None:
    if text is not None and not isinstance(text, str):
        raise TypeError(f"a name must be text, not {type(text).__name__}")
    if text is not None and "\0" in text:
        raise ValueError("a name cannot hold a NUL character")
    return None if text is None else os.fsencode(text)


def decode(text: bytes) -> str:
    return text.decode(errors="replace")


class Connection:
    """Owns the struct display, and all objects that were made from it.

    Every use of the library is inside `with connection`, which gives the handle. That keeps a
    second thread out: ctypes releases the GIL, and the library is not thread-safe.
    """

    def __init__(self) -> None:
        self._handle: int = library().display_create()
        if not self._handle:
            raise DisplayError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
        # The size of a staged picture that is larger than the screen, for error messages.
        self.large_picture: tuple[int, int] | None = None
        # Lets the library reconnect. It is set with CONNECT_FAIL_FAST.
        self.refresh: weakref.WeakMethod[Callable[[], None]] | None = None
        self.is_open = True
        self._in_use = threading.RLock()
        self._depth = 0
        self._destroy = weakref.finalize(self, library().display_destroy, self._handle)
        # A daemon thread may still be in the library when the interpreter exits.
        self._destroy.atexit = False

    def __enter__(self) -> int:
        if not self._in_use.acquire(blocking=False):
            raise RuntimeError("another thread is using this Display. Give each thread its own.")
        if not self.is_open:
            self._in_use.release()
            raise ValueError("the display is closed")
        self._depth += 1
        return self._handle

    def __exit__(self, *exception: object) -> None:
        self._depth -= 1
        if not self.is_open and not self._depth:
            self._destroy()
        self._in_use.release()

    def close(self) -> None:
        """A signal handler may call this during another call, which then frees the handle."""
        if self.is_open:
            with self:
                self.is_open = False

    def check(self, result: int) -> int:
        if result < 0:
            with self as handle:
                cause = decode(library().display_get_error(handle))
            if self.large_picture and -result in (errno.EDQUOT, errno.ENOMEM):
                size, self.large_picture = self.large_picture, None
                raise too_large(-result, size, cause)
            raise DisplayError(-result, cause)
        return result

    def call(self, function: str, *arguments: object) -> int:
        """Waits for a daemon that restarts. The library would ignore Ctrl-C during that wait."""
        deadline = time.monotonic() + RECONNECT_TIMEOUT
        with self as handle:
            while True:
                result = getattr(library(), function)(handle, *arguments)
                refresh = result == -errno.ENOTCONN and self.refresh and self.refresh()
                if not refresh:
                    return self.check(result)
                if time.monotonic() >= deadline:
                    raise DisplayError(errno.ETIMEDOUT,
                                       "the time ran out while waiting for displayd to come back")
                poller = select.poll()
                poller.register(library().display_get_fd(handle), select.POLLIN)
                poller.poll(WAIT_SLICE_MS)
                refresh()

    def make(self, function: str, argument: object) -> int:
        made = c_void_p()
        self.call(function, argument, ctypes.byref(made))
        return made.value or 0

    def find_output(self, name: str | None) -> OutputInfo:
        """The library keeps the result up to date. Read it only inside `with connection`."""
        with self as handle:
            found = (library().display_get_output(handle, 0) if name is None
                     else library().display_get_output_named(handle, encode(name)))
            self.check(0 if found else -errno.ENOENT)
            info: OutputInfo = found.contents
            return info
