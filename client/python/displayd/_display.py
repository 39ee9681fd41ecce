"""Display: the connection, commits, events and the requests to outputs."""
from __future__ import annotations

import ctypes
import dataclasses
import enum
import itertools
import math
import os
import sys
import time
import weakref
from typing import Dict, Iterator, Union

from . import _native as native
from ._input import Event, EventQueue, TouchPhase
from ._layer import Layer
from ._native import decode, encode, int32, library
from ._pixels import Format, Picture, lay_out

Record = Dict[str, Union[int, float, str, bool]]
_RECORD_KINDS = {"outputs": 0, "clients": 1, "layers": 2, "daemon": 3, "inputs": 4}
# While nothing is shown, commit() returns at most this often, in seconds.
HIDDEN_COMMIT_INTERVAL = 0.1


class Outcome(enum.IntEnum):
    PRESENTED = 0
    SUPERSEDED = 1
    NOT_SHOWN = 2


class Power(enum.IntEnum):
    ON = 0
    SCREEN_OFF = 1
    SLEEP = 2
    OFF = 3


@dataclasses.dataclass(frozen=True)
class Feedback:
    outcome: Outcome
    time_ns: int
    sequence: int


@dataclasses.dataclass(frozen=True)
class Output:
    """`size` and `size_mm` are after rotation. `size_mm` is None if it is not known."""

    name: str
    size: tuple[int, int]
    rotation: int
    refresh_hz: float
    size_mm: tuple[int, int] | None = None


def _read_output(info: native.OutputInfo) -> Output:
    # The first version of the library has no input, and its struct ends before the size.
    has_size = native.has_function("set_input_handler") and info.width_mm > 0
    return Output(decode(info.name), (info.width, info.height), info.rotation,
                  info.refresh_millihz / 1000,
                  (info.width_mm, info.height_mm) if has_size else None)


def _read_fields(status: int, record: int) -> Iterator[tuple[str, int | float | str | bool]]:
    for index in itertools.count():
        pointer = library().display_status_get_field_at(status, record, index)
        if not pointer:
            return
        field = pointer.contents
        values = (field.integer, field.real, decode(field.text), bool(field.integer))
        if field.type < len(values):
            yield decode(field.name), values[field.type]


class Display:
    """A connection to displayd. An `output` argument is a name; by default, the first output.

    With `reconnect`, layers come back after the daemon restarts. That happens inside the calls
    here, so an idle program waits on fileno() and calls dispatch().
    """

    def __init__(self, socket: str | os.PathLike[str] | None = None, *, name: str | None = None,
                 reconnect: bool = False) -> None:
        if name is None and sys.argv and not sys.argv[0].startswith("-"):
            name = os.path.basename(sys.argv[0]) or None
        self._connection = native.Connection()
        # The first version of the library has neither input nor CONNECT_FAIL_FAST.
        retries = reconnect and native.has_function("set_input_handler")
        options = native.ConnectOptions(
            ctypes.sizeof(native.ConnectOptions),
            (native.CONNECT_RECONNECT if reconnect else 0)
            | (native.CONNECT_FAIL_FAST if retries else 0),
            None if socket is None else encode(os.fsdecode(socket)), encode(name))
        self._connection.call("display_connect", options)
        self._queue = EventQueue(self._connection)
        if retries:
            self._connection.refresh = weakref.WeakMethod(self._queue.refresh)
        self._next_hidden_commit = -math.inf

    def __enter__(self) -> Display:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Disconnects. Only kept layers stay on screen."""
        self._connection.close()
        self._queue.close()

    def fileno(self) -> int:
        """For select() or asyncio. When it is readable, call dispatch() or events(0)."""
        return self._queue.fileno()

    def dispatch(self) -> None:
        """Reads what the daemon has sent, and reconnects if that is due. Does not wait."""
        self._queue.dispatch()

    def events(self, timeout: float | None = None) -> Iterator[Event]:
        """Yields the input events of this display's layers as they come.

        After `timeout` seconds, it yields the events that have arrived by then, and ends. So 0
        does not wait. By default, only close() ends it. If you read slowly, you get only the
        newest motion, and steps are added up.
        """
        deadline = math.inf if timeout is None else time.monotonic() + timeout
        self._queue.read()
        is_over = timeout is not None and timeout <= 0
        while self._connection.is_open:
            try:
                if not is_over and time.monotonic() >= deadline:
                    is_over = True
                    self._queue.read()
                event = self._queue.pop(may_read=not is_over)
                if not event and not is_over:
                    self._queue.wait(max(deadline - time.monotonic(), 0))
            except (OSError, RuntimeError, ValueError):
                # A signal handler or another thread may close the display at any point.
                if self._connection.is_open:
                    raise
                return
            if event:
                yield event
            elif is_over:
                return

    def _output_id(self, name: str | None) -> int:
        with self._connection:
            return int(self._connection.find_output(name).id)

    @property
    def outputs(self) -> list[Output]:
        self._queue.refresh()
        with self._connection as handle:
            found = (library().display_get_output_at(handle, index) for index in itertools.count())
            return [_read_output(info.contents) for info in itertools.takewhile(bool, found)]

    def create_layer(self, *, output: str | None = None, name: str | None = None,
                     keep: bool = False) -> Layer:
        """A kept layer outlives the connection, and replaces this user's of the same name."""
        with self._connection:
            found = self._connection.find_output(output)
            options = native.LayerOptions(ctypes.sizeof(native.LayerOptions),
                                          native.LAYER_KEEP if keep else 0, found.id, encode(name))
            handle = self._connection.make("display_layer_create", options)
        layer = Layer(self._connection, handle, found)
        self._queue.add_layer(handle, layer)
        return layer

    def remove_kept_layer(self, name: str, *, output: str | None = None) -> None:
        """Staged until commit(), which fails if there is no such layer."""
        self._connection.call("display_remove_kept_layer", self._output_id(output),
                              encode(name) or b"", native.OWN_UID)

    def commit(self) -> Feedback:
        """Applies all staged changes at once, and waits until the panel shows them.

        While the panel sleeps, the outcome is NOT_SHOWN. Repeated commits are then slowed to 10
        a second, so that a drawing loop does not use up the CPU.
        """
        feedback = native.Feedback(ctypes.sizeof(native.Feedback))
        self._connection.call("display_commit_and_wait", feedback)
        self._connection.large_picture = None
        if feedback.outcome == Outcome.NOT_SHOWN:
            time.sleep(max(self._next_hidden_commit - time.monotonic(), 0))
            self._next_hidden_commit = time.monotonic() + HIDDEN_COMMIT_INTERVAL
        return Feedback(Outcome(feedback.outcome), feedback.time, feedback.sequence)

    def commit_nowait(self) -> None:
        """If the daemon refuses it, the next sync() or Layer.wait_frame() raises."""
        self._connection.call("display_commit", None)

    def sync(self) -> None:
        """Returns once the daemon has read all that was sent."""
        self._connection.call("display_sync")

    def capture(self, *, output: str | None = None) -> Picture:
        self._queue.refresh()
        with self._connection:
            found = self._connection.find_output(output)
            size = (found.width, found.height)
            info, length = lay_out(Format.BGR888, size, None, native.BUFFER_WRITABLE)
            selection = native.Selection(ctypes.sizeof(native.Selection), 0, found.id)
            buffer = self._connection.make("display_buffer_create", info)
            try:
                self._connection.call("display_capture", selection, buffer)
                pixels = library().display_buffer_get_data(buffer, 0)
                return Picture(size, ctypes.string_at(pixels, length))
            finally:
                library().display_buffer_destroy(buffer)

    def set_power(self, power: Power, *, output: str | None = None) -> None:
        self._connection.call("display_output_set_power", self._output_id(output),
                              Power(power))

    def set_backlight(self, level: int, *, fade_ms: int | None = None,
                      output: str | None = None) -> None:
        """0 to 255."""
        self._connection.call("display_output_set_backlight",
                              self._output_id(output), int32(level),
                              -1 if fade_ms is None else int32(fade_ms))

    def inject_touch(self, phase: TouchPhase, x: float = 0, y: float = 0, *, touch: int = 0,
                     output: str | None = None) -> None:
        """Acts like a finger at this point of the screen. For administrators."""
        self._connection.call("display_inject_touch", self._output_id(output), TouchPhase(phase),
                              int32(touch), x, y)

    def inject_key(self, key: str | int, pressed: bool, *, output: str | None = None) -> None:
        """Presses or releases a key, given by its name or its code. For administrators."""
        if isinstance(key, str):
            key = self._connection.call("display_key_from_name", encode(key))
        self._connection.call("display_inject_key", self._output_id(output), int32(key), pressed)

    def inject_steps(self, steps: int, *, output: str | None = None) -> None:
        """Acts like a rotary encoder. For administrators."""
        self._connection.call("display_inject_steps", self._output_id(output), int32(steps))

    def status(self, kind: str = "outputs") -> list[Record]:
        """The "outputs", "inputs", "layers", "clients" or "daemon" of `displayctl status`."""
        if kind not in _RECORD_KINDS:
            raise ValueError(f"the kind must be one of {', '.join(_RECORD_KINDS)}, not {kind!r}")
        with self._connection:
            status = self._connection.make("display_status_create", _RECORD_KINDS[kind])
            try:
                return [dict(_read_fields(status, record))
                        for record in range(library().display_status_get_count(status))]
            finally:
                library().display_status_destroy(status)
