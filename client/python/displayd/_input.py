"""Input events, and the queue that holds them until the app reads them."""
from __future__ import annotations

import collections
import contextlib
import ctypes
import dataclasses
import enum
import errno
import select
import signal
import socket
import threading
import time
from typing import Any, Iterator, Union

from . import _native as native
from ._layer import Layer
from ._native import decode, library

MAX_QUEUED = 65536
# Motion is merged when this many events wait, or when the oldest has waited this many seconds.
MERGE_THRESHOLD = 64
MERGE_DELAY = 0.05
# The signals whose handlers usually end a program, or a wait, with an exception.
_DELAYED_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGALRM)


class TouchPhase(enum.IntEnum):
    """CANCEL ends a touch that must have no effect: do not treat it as a click."""

    DOWN = 12
    MOTION = 13
    UP = 14
    CANCEL = 15


@dataclasses.dataclass(frozen=True)
class Touch:
    """`x` and `y` are in the pixels of the layer's picture. `touch` tells fingers apart."""

    layer: Layer
    time_ns: int
    phase: TouchPhase
    touch: int
    x: float
    y: float
    canvas_x: float
    canvas_y: float


@dataclasses.dataclass(frozen=True)
class Key:
    """`name` is like "KEY_ENTER". `cancelled` marks a release that the user did not make."""

    layer: Layer
    time_ns: int
    code: int
    name: str
    pressed: bool
    cancelled: bool
    input: str


@dataclasses.dataclass(frozen=True)
class Step:
    """A rotary encoder was turned. Positive is clockwise."""

    layer: Layer
    time_ns: int
    steps: int
    input: str


@dataclasses.dataclass(frozen=True)
class Focus:
    """The layer has gained or lost the keys."""

    layer: Layer
    time_ns: int
    focused: bool


Event = Union[Touch, Key, Step, Focus]


def _read_event(event: native.Event, layer: Layer) -> Event | None:
    if TouchPhase.DOWN <= event.type <= TouchPhase.CANCEL:
        return Touch(layer, event.time, TouchPhase(event.type), event.touch, event.x, event.y,
                     event.canvas_x, event.canvas_y)
    if event.type == native.EVENT_KEY:
        name = ctypes.create_string_buffer(native.KEY_NAME_SIZE)
        library().display_key_get_name(event.key, name)
        return Key(layer, event.time, event.key, decode(name.value), event.pressed,
                   event.cancelled, decode(event.text))
    if event.type == native.EVENT_STEP:
        return Step(layer, event.time, event.steps, decode(event.text))
    return Focus(layer, event.time, event.focused) if event.type == native.EVENT_FOCUS else None


def _is_mergeable(event: Event) -> bool:
    return isinstance(event, Step) or isinstance(event, Touch) and event.phase == TouchPhase.MOTION


def _source(event: Event) -> object:
    """Equal for the events of one finger, key, encoder or focus on one layer."""
    which = (event.touch if isinstance(event, Touch) else event.code if isinstance(event, Key)
             else event.input if isinstance(event, Step) else None)
    return event.layer, type(event), which


def _is_release(event: Event) -> bool:
    if isinstance(event, Touch):
        return event.phase in (TouchPhase.UP, TouchPhase.CANCEL)
    return (isinstance(event, Key) and not event.pressed
            or isinstance(event, Focus) and not event.focused)


def _merged(older: Event, newer: Event) -> Event:
    if isinstance(older, Step) and isinstance(newer, Step):
        return dataclasses.replace(newer, steps=older.steps + newer.steps)
    return newer


@dataclasses.dataclass
class _Queued:
    event: Event
    queued_at: float


class _Backlog:
    """The events that the app has not read. Motion is never merged across a press or release."""

    def __init__(self) -> None:
        self._queued: collections.deque[_Queued] = collections.deque()
        # The sources whose press did not fit. The rest of that press is dropped too.
        self._dropped: set[object] = set()
        self.has_overflowed = False

    def __len__(self) -> int:
        return len(self._queued)

    @property
    def is_late(self) -> bool:
        return bool(self) and time.monotonic() - self._queued[0].queued_at > MERGE_DELAY

    @staticmethod
    def _find_partner(event: Event, others: Iterator[_Queued]) -> _Queued | None:
        for other in others:
            if not _is_mergeable(event) or not _is_mergeable(other.event):
                break
            if _source(other.event) == _source(event):
                return other
        return None

    def add(self, event: Event) -> None:
        if _source(event) in self._dropped:
            if _is_release(event):
                self._dropped.remove(_source(event))
            return
        older = len(self) >= MERGE_THRESHOLD and self._find_partner(event, reversed(self._queued))
        if older:
            older.event = _merged(older.event, event)
        elif len(self) < MAX_QUEUED or _is_release(event):
            self._queued.append(_Queued(event, time.monotonic()))
        else:
            self.has_overflowed = True
            if not _is_mergeable(event):
                self._dropped.add(_source(event))

    def pop(self) -> Event | None:
        is_late = self.is_late
        while self._queued:
            event = self._queued.popleft().event
            newer = is_late and self._find_partner(event, iter(self._queued))
            if newer:
                newer.event = _merged(event, newer.event)
            elif not event.layer.closed:
                return event
        return None


@contextlib.contextmanager
def _signals_delayed() -> Iterator[None]:
    """Runs signal handlers only at the end. Inside a ctypes callback, an exception such as
    KeyboardInterrupt would be ignored, and the callback's event would be lost."""
    caught: dict[int, Any] = {}
    is_main_thread = threading.current_thread() is threading.main_thread()

    def handle_late(number: int, handler: Any) -> None:
        if number in caught:
            handler(number, caught[number])

    with contextlib.ExitStack() as handle, contextlib.ExitStack() as restore:
        for number in _DELAYED_SIGNALS if is_main_thread else ():
            handler = signal.getsignal(number)
            if callable(handler):
                handle.callback(handle_late, number, handler)
                restore.callback(signal.signal, number, handler)
                signal.signal(number, caught.__setitem__)
        yield


class EventQueue:
    """Receives the input events of one connection."""

    def __init__(self, connection: native.Connection) -> None:
        self._connection = connection
        self._poller: select.epoll | None = None
        self._wakeup: tuple[socket.socket, socket.socket] | None = None
        # The handler does not refer to self, so that dropping a Display disconnects at once.
        layers: dict[int, Layer] = {}
        events = _Backlog()

        def handle(data: int, pointer: Any) -> None:
            layer = layers.get(pointer.contents.layer)
            event = layer and _read_event(pointer.contents, layer)
            if event:
                events.add(event)

        self._layers, self._events, self._handler = layers, events, native.HANDLER(handle)
        if native.has_function("set_input_handler"):
            with connection as display:
                library().display_set_input_handler(display, self._handler, None)

    def add_layer(self, handle: int, layer: Layer) -> None:
        for closed in [key for key, other in self._layers.items() if other.closed]:
            del self._layers[closed]
        self._layers[handle] = layer

    def fileno(self) -> int:
        """Readable when the library has work, or refresh() has queued events."""
        library_fd = self._connection.call("display_get_fd")
        if not self._poller:
            self._poller, self._wakeup = select.epoll(), socket.socketpair()
            self._poller.register(library_fd, select.EPOLLIN)
            self._poller.register(self._wakeup[0], select.EPOLLIN)
            self._set_readable(bool(self._events))
        return self._poller.fileno()

    def _set_readable(self, readable: bool) -> None:
        if self._wakeup:
            try:
                self._wakeup[0].recv(1, socket.MSG_DONTWAIT)
            except BlockingIOError:
                pass
            if readable:
                self._wakeup[1].send(b"x")

    def dispatch(self) -> None:
        with _signals_delayed():
            try:
                self._connection.call("display_dispatch", 0)
            finally:
                self._set_readable(False)

    def refresh(self) -> None:
        """A dispatch that the app did not ask for. It must still learn of new events."""
        try:
            self.dispatch()
        finally:
            if self._events:
                self._set_readable(True)

    def read(self) -> None:
        """The last events of a lost connection come before its error."""
        try:
            self.refresh()
        except native.DisplayError as error:
            if error.errno != errno.ENOTCONN or not self._events:
                raise

    def pop(self, may_read: bool) -> Event | None:
        if may_read and (not self._events or self._events.is_late):
            self.read()
        if self._events.has_overflowed:
            self._events.has_overflowed = False
            raise native.DisplayError(errno.ENOBUFS, "events were lost. Call events() more often.")
        event = self._events.pop()
        self._set_readable(bool(self._events))
        return event

    def wait(self, timeout: float) -> None:
        poller = select.poll()
        poller.register(self.fileno(), select.POLLIN)
        poller.poll(min(timeout, 3600) * 1000)

    def close(self) -> None:
        if self._poller and self._wakeup:
            self._poller.close()
            # Wakes a thread that is in wait().
            self._set_readable(True)
            for end in self._wakeup:
                end.close()
        self._poller = self._wakeup = None
