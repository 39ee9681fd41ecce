"""A Wayland client built from the protocols' XML files alone, so that it can also break them."""
import collections
import functools
import os
import pathlib
import socket
import struct
from xml.etree import ElementTree

from harness import PATIENCE, SOURCE

STOCK = pathlib.Path("/usr/share/wayland-protocols")
Event = collections.namedtuple("Event", "proxy name args")
Interface = collections.namedtuple("Interface", "requests events errors")


@functools.cache
def interfaces():
    paths = ["/usr/share/wayland/wayland.xml", *STOCK.glob("stable/*/*.xml"),
             *STOCK.glob("unstable/xdg-[do]*/*.xml"),
             *SOURCE.glob("client/wayland/protocols/*.xml")]

    def messages(node, tag):
        return [(each.get("name"), [arg.attrib for arg in each.findall("arg")])
                for each in node.findall(tag)]
    return {node.get("name"): Interface(
        messages(node, "request"), messages(node, "event"),
        {int(entry.get("value")): entry.get("name")
         for entry in node.findall("enum[@name='error']/entry")})
        for path in paths for node in ElementTree.parse(path).findall("interface")}


class ProtocolError(Exception):
    """Its text is "interface.error_name: message"."""


def pack_bytes(data):
    return struct.pack("I", len(data)) + data + bytes(-len(data) % 4)


class Proxy:
    """Each request is a method. One that creates an object returns it."""

    def __init__(self, connection, interface, number):
        self.connection, self.interface, self.id = connection, interface, number
        connection.objects[number] = self

    def __getattr__(self, name):
        for opcode, (request, arguments) in enumerate(interfaces()[self.interface].requests):
            if request == name:
                return functools.partial(self.send_request, opcode, arguments)
        raise AttributeError(f"{self.interface} has no request {name}")

    def send_request(self, opcode, arguments, *given):
        values, body, fds, made = list(given), b"", [], None
        for argument in arguments:
            kind = argument["type"]
            if kind == "new_id":
                interface = argument.get("interface")
                if not interface:
                    interface = values.pop(0)
                    body += pack_bytes(interface.encode() + b"\0") + struct.pack("I", values.pop(0))
                made = self.connection.new_proxy(interface)
                body += struct.pack("I", made.id)
                continue
            value = values.pop(0)
            if kind == "fd":
                fds.append(value)
            elif kind == "string":
                body += bytes(4) if value is None else pack_bytes(value.encode() + b"\0")
            elif kind == "object":
                body += struct.pack("I", value.id if value else 0)
            else:
                body += struct.pack("I", int(value * 256 if kind == "fixed" else value) % 2**32)
        assert not values
        self.connection.queue(struct.pack("IHH", self.id, opcode, 8 + len(body)) + body, fds)
        return made


class Connection:
    """Requests wait until flush(). Events are kept in `events` until wait() or take() has them."""

    def __init__(self, path):
        self.socket = socket.socket(socket.AF_UNIX)
        self.socket.connect(str(path))
        self.socket.settimeout(PATIENCE)
        self.objects, self.events, self.fds = {}, [], []
        self.outgoing, self.incoming, self.last_id = bytearray(), b"", 0
        self.display = self.new_proxy("wl_display")
        self.registry = self.display.get_registry()
        self.roundtrip()
        self.globals = {interface: (name, version)
                        for name, interface, version in self.take(self.registry, "global")}

    def close(self):
        self.socket.close()

    def new_proxy(self, interface):
        self.last_id += 1
        return Proxy(self, interface, self.last_id)

    def bind(self, interface, version=None):
        name, offered = self.globals[interface]
        return self.registry.bind(name, interface, version or offered)

    def queue(self, data, fds):
        self.outgoing += data
        if fds:
            self.flush(fds)

    def flush(self, fds=()):
        data, self.outgoing = bytes(self.outgoing), bytearray()
        try:
            sent = socket.send_fds(self.socket, [data], fds) if fds else 0
            self.socket.sendall(data[sent:])
        except (BrokenPipeError, ConnectionResetError):
            pass  # The next read finds the reason.

    def unpack(self, arguments, body):
        for argument in arguments:
            kind = argument["type"]
            if kind == "fd":
                yield self.fds.pop(0)
                continue
            value, body = struct.unpack("i" if kind in ("int", "fixed") else "I", body[:4])[0], \
                body[4:]
            if kind in ("string", "array"):
                value, body = body[:value], body[value + -value % 4:]
                yield value[:-1].decode() if kind == "string" else list(memoryview(value).cast("I"))
            elif kind == "new_id":
                yield Proxy(self, argument["interface"], value)
            else:
                yield {"object": self.objects.get(value), "fixed": value / 256}.get(kind, value)

    def read(self):
        data, fds, _, _ = socket.recv_fds(self.socket, 65536, 28)
        if not data:
            raise ConnectionResetError("the front end closed the connection")
        self.incoming += data
        self.fds += fds
        while len(self.incoming) >= 8:
            number, opcode, size = struct.unpack("IHH", self.incoming[:8])
            if len(self.incoming) < size:
                break
            body, self.incoming = self.incoming[8:size], self.incoming[size:]
            proxy = self.objects[number]
            name, arguments = interfaces()[proxy.interface].events[opcode]
            self.receive(Event(proxy, name, tuple(self.unpack(arguments, body))))

    def receive(self, event):
        if event.proxy is not self.display:
            self.events.append(event)
        elif event.name == "error":
            culprit, code, text = event.args
            # These objects use the error codes of another interface.
            owner = {"wl_shm_pool": "wl_shm", "wl_buffer": "wl_shm",
                     "wl_registry": "wl_display"}.get(culprit.interface, culprit.interface)
            raise ProtocolError(f"{owner}.{interfaces()[owner].errors[code]}: {text}")

    def take(self, proxy, name):
        """The arguments of each such event that has been read so far."""
        found = [event.args for event in self.events if event[:2] == (proxy, name)]
        self.events = [event for event in self.events if event[:2] != (proxy, name)]
        return found

    def wait(self, proxy, name, matches=lambda *args: True):
        self.flush()
        while True:
            for event in self.events:
                if event[:2] == (proxy, name) and matches(*event.args):
                    self.events.remove(event)
                    return event.args
            self.read()

    def roundtrip(self):
        self.wait(self.display.sync(), "done")

    def settle(self):
        """Also reads the events that the front end sends at the end of its turn."""
        self.roundtrip()
        self.roundtrip()


def memfd(data):
    fd = os.memfd_create("pool")
    os.write(fd, data)
    return fd
