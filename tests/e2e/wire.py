"""A client made of stock protobuf, display.proto and docs/protocol.md. It shares no code with
the daemon or its library."""
import array
import fcntl
import importlib.util
import mmap
import os
import socket
import struct
import subprocess
import tempfile

from PIL import Image

from harness import PATIENCE, SOURCE


def load_schema():
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["protoc", f"--proto_path={SOURCE / 'proto'}", f"--python_out={folder}",
                        "display.proto"], check=True)
        spec = importlib.util.spec_from_file_location("display_pb2", f"{folder}/display_pb2.py")
        module = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        return module


pb = load_schema()


def fourcc(text):
    return struct.unpack("<I", text.encode())[0]


def rect(x, y, width, height):
    return dict(x=x, y=y, width=width, height=height)


def memfd(size, seals=fcntl.F_SEAL_SHRINK):
    fd = os.memfd_create("test", os.MFD_ALLOW_SEALING)
    os.ftruncate(fd, size)
    fcntl.fcntl(fd, fcntl.F_ADD_SEALS, seals)
    return fd


def solid(width, height, rgb):
    return bytes(rgb[::-1] + (255,)) * (width * height)


class Refused(Exception):
    def __init__(self, error):
        super().__init__(error.message)
        self.code = pb.ErrorCode.Name(error.code).removeprefix("ERROR_CODE_")
        self.fatal = error.fatal


def connect(path, uid=None, groups=()):
    """With a uid, a child process connects, so the daemon sees that user's credentials."""
    connection = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
    if uid is None:
        connection.connect(path)
    else:
        child = os.fork()
        if child == 0:
            try:
                os.setgroups(groups)
                os.setgid(uid)
                os.setuid(uid)
                connection.connect(path)
                os._exit(0)
            finally:
                os._exit(1)
        assert os.waitpid(child, 0)[1] == 0, f"user {uid} cannot connect"
    connection.settimeout(PATIENCE)
    return connection


class Client:
    def __init__(self, daemon, hello=True, **who):
        self.socket = connect(daemon.socket, **who)
        self.serial = self.last_id = 0
        self.events = []
        self.maps = {}
        if hello:
            self.welcome = self.call(hello=dict(version=1, name="test")).welcome

    def close(self):
        self.socket.close()

    def new_id(self):
        self.last_id += 1
        return self.last_id

    def send_bytes(self, data, fds=()):
        rights = [(socket.SOL_SOCKET, socket.SCM_RIGHTS, array.array("i", fds))] if fds else []
        self.socket.sendmsg([data], rights)

    def send(self, fds=(), **body):
        self.serial += 1
        self.send_bytes(pb.Request(serial=self.serial, **body).SerializeToString(), fds)
        return self.serial

    def read(self):
        try:
            data = self.socket.recv(1 << 17)
        except ConnectionResetError:
            # Requests that went unread show as one reset, before the last words.
            data = self.socket.recv(1 << 17)
        if not data:
            raise EOFError
        return pb.Event.FromString(data)

    def wait(self, kind, matches=lambda body: True):
        """Takes the oldest event of that kind, and leaves the others in `events`."""
        index = 0
        while True:
            if index == len(self.events):
                self.events.append(self.read())
            event = self.events[index]
            if event.WhichOneof("body") == kind and matches(getattr(event, kind)):
                return getattr(self.events.pop(index), kind)
            index += 1

    def take_all(self, kind):
        """Those that the daemon has sent so far."""
        self.call(ping={})
        taken = [getattr(event, kind) for event in self.events if event.HasField(kind)]
        self.events = [event for event in self.events if not event.HasField(kind)]
        return taken

    def reply(self, serial):
        reply = self.wait("reply", lambda reply: reply.serial == serial or reply.error.fatal)
        if reply.HasField("error"):
            raise Refused(reply.error)
        return reply

    def call(self, fds=(), **body):
        return self.reply(self.send(fds, **body))

    def buffer(self, width, height, pixels=None, format="XR24", stride=None, size=None, **more):
        stride = stride or width * 4
        fd, buffer = memfd(size or stride * height), self.new_id()
        try:
            self.maps[buffer] = mmap.mmap(fd, 0)
            self.maps[buffer].write(pixels or b"")
            more.setdefault("planes", [dict(offset=0, stride=stride)])
            self.call([fd], create_buffer=dict(id=buffer, format=fourcc(format), width=width,
                                               height=height, **more))
        finally:
            os.close(fd)
        return buffer

    def layer(self, **fields):
        self.call(create_layer=dict(id=self.new_id(), **fields))
        return self.last_id

    def commit(self, *changes, **more):
        return self.call(commit=dict(changes=changes, **more)).feedback

    def box(self, x, y, width, height, rgb, layer=None, **change):
        """Shows a rectangle of one colour, and returns its layer."""
        layer = layer or self.layer()
        self.commit(dict(layer=layer, buffer=self.buffer(width, height, solid(width, height, rgb)),
                         position=dict(x=x, y=y), **change))
        return layer

    def image(self, buffer, size):
        return Image.frombytes("RGB", size, self.maps[buffer][:], "raw", "BGRX")

    def capture(self, size=(240, 320), glass=False, **selection):
        buffer = self.buffer(*size, writable=True)
        self.call(capture=dict(selection=selection, buffer=buffer, glass=glass))
        self.call(destroy_buffer=dict(id=buffer))
        picture = self.image(buffer, size)
        self.maps.pop(buffer).close()
        return picture

    def glass(self, size=(240, 320)):
        """After a frame that follows all that the daemon has seen so far."""
        self.commit(dict(layer=self.layer(), destroy=True))
        return self.capture(size, glass=True)

    def records(self, kind):
        records, start = [], 0
        while start is not None:
            page = self.call(get_status=dict(kind="RECORD_KIND_" + kind, start=start)).status
            records += [{field.name: getattr(field, field.WhichOneof("value"))
                         for field in record.fields} for record in page.records]
            start = page.next if page.HasField("next") else None
        return records

    def output(self):
        return self.records("OUTPUT")[0]

    def until_alone(self, others=0):
        """Returns once the daemon has noticed that the other clients have left."""
        while len(self.records("CLIENT")) > 1 + others:
            pass


class Ring:
    """The producer's side of a ring stream of XRGB8888 frames."""
    FREE, WRITING, READY, READING = range(4)

    def __init__(self, client, width, height, slots=3, every_frame=False, **more):
        self.client, self.size, self.sequence = client, (width, height), 0
        self.buffers = [client.buffer(width, height) for _ in range(slots)]
        control, self.doorbell = memfd(1088), os.eventfd(0)
        self.words = memoryview(mmap.mmap(control, 0)).cast("I")
        self.id = client.new_id()
        try:
            client.call([control, self.doorbell], create_stream=dict(
                id=self.id, ring=dict(buffers=self.buffers, every_frame=every_frame), **more))
        finally:
            os.close(control)

    def push(self, rgb, pixels=None):
        while True:
            self.words[0] = 1
            free = [i for i in range(len(self.buffers)) if self.words[16 + 8 * i] == self.FREE]
            if free:
                break
            self.client.wait("slot_freed")
        self.words[0] = 0
        self.client.maps[self.buffers[free[0]]][:] = pixels or solid(*self.size, rgb)
        self.sequence += 1
        self.words[16 + 8 * free[0] + 1] = self.sequence
        self.words[16 + 8 * free[0]] = self.READY
        os.eventfd_write(self.doorbell, 1)
