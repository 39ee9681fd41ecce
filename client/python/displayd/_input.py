"""Input events, and the queue that holds them until the app reads them."""
from __future__ import annotations

import collections
import ctypes
import dataclasses
import enum
import errno
import select
import socket
from typing import Any, Union

from . import _native as native
from ._layer import Layer
from ._native import decode, library

MAX_QUEUED = 65536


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


class EventQueue:
    """Receives the input events of one connection."""

    def __init__(self, connection: native.Connection) -> None:
        self._connection = connection
        self._poller: select.epoll | None = None
        self._wakeup: tuple[socket.socket, socket.socket] | None = None
        # The handler does not refer to self, so that dropping a Display disconnects at once.
        layers: dict[int, Layer] = {}
        events: collections.deque[Event] = collections.deque(maxlen=MAX_QUEUED)

        def handle(data: int, pointer: Any) -> None:
            layer = layers.get(pointer.contents.layer)
            event = layer and _read_event(pointer.contents, layer)
            if event:
                events.append(event)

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
        try:
            self._connection.call("display_dispatch", 0)
        finally:
            self._set_readable(False)

    def refresh(self) -> None:
        """A dispatch that the app did not ask for. It must still learn of new events."""
        try:
            self._connection.call("display_dispatch", 0)
        finally:
            self._set_readable(bool(self._events))

    def pop(self) -> Event | None:
        """The oldest event. The last events of a lost connection come before its error."""
        if len(self._events) == MAX_QUEUED:
            self._events.clear()
            raise native.DisplayError(errno.ENOBUFS, "events were lost. Call events() more often.")
        if not self._events:
            try:
                self.dispatch()
            except native.DisplayError as error:
                if error.errno != errno.ENOTCONN or not self._events:
                    raise
        while self._events:
            event = self._events.popleft()
            if not event.layer.closed:
                self._set_readable(bool(self._events))
                return event
        return None

    def wait(self, timeout: float | None) -> None:
        poller = select.poll()
        poller.register(self._connection.call("display_get_fd"), select.POLLIN)
        poller.poll(None if timeout is None else min(timeout, 3600) * 1000)

    def close(self) -> None:
        for item in (self._poller, *(self._wakeup or ())):
            if item:
                item.close()
        self._poller = self._wakeup = None
