"""Whatever one client does, it is told why, and the picture and the others carry on."""
import contextlib
import fcntl
import os
import resource
import select
import signal
import socket
import struct

import pytest

from harness import PATIENCE
from probe import count_descriptors
from wire import Client, Refused, Ring, connect, fourcc, memfd, pb, rect

RED = (255, 0, 0)


@pytest.fixture
def bystander(daemon):
    """Has a picture up, which must be there, and changeable, after the test."""
    client = Client(daemon)
    layer = client.box(0, 0, 8, 8, RED, z=9)
    yield client
    assert client.commit(dict(layer=layer, position=dict(x=1))).outcome == pb.OUTCOME_PRESENTED
    assert client.glass().getpixel((8, 0)) == RED


@pytest.fixture
def client(daemon, bystander):
    return Client(daemon)


def create_buffer(client, fds, width=16, height=16, format="XR24", offset=0, stride=64, **more):
    client.call(fds, create_buffer=dict(id=client.new_id(), format=fourcc(format), width=width,
                                        height=height, planes=[dict(offset=offset, stride=stride)],
                                        **more))


@pytest.mark.parametrize("data, cause", [
    (b"\xff\xff\xff\xff\xff", "malformed"),
    (b"\x3a\x7f\x0a", "malformed"),
    (b"\0" * 140000, "message-bytes"),
    (b"\x3a\xe0\xd4\x03" + b"\x0a\x00" * 30000, "unpacks to more than"),
], ids=["noise", "cut short", "huge", "bloating"])
def test_a_packet_that_is_no_request_ends_the_connection_with_its_cause(client, data, cause):
    client.send_bytes(data)
    with pytest.raises(Refused, match=cause) as refusal:
        client.reply(1234)
    assert refusal.value.fatal
    with pytest.raises(EOFError):
        client.read()


def test_hello_must_come_first(daemon, bystander):
    with pytest.raises(Refused, match="must be Hello"):
        Client(daemon, hello=False).call(ping={})


def test_a_request_of_a_later_version_is_refused_and_the_connection_lives(client):
    client.send_bytes(b"\x08\x63\xba\x3e\x00")
    with pytest.raises(Refused, match="newer than this displayd"):
        client.reply(99)
    client.call(ping={})


@pytest.mark.parametrize("make_fd, fields, cause", [
    (lambda: memfd(1024, 0), {}, "not sealed"),
    (lambda: memfd(1023), {}, "too short"),
    (lambda: memfd(1024), dict(offset=1), "too short"),
    (lambda: memfd(1024), dict(stride=63), "stride of 63 bytes is too small"),
    (lambda: memfd(1024), dict(stride=0xffffffff), "overflow"),
    (lambda: memfd(1024), dict(offset=0xfffffff0), "overflow"),
    (lambda: memfd(1024), dict(width=0), "width is 0"),
    (lambda: memfd(1024), dict(height=0x80000000), "height is 2147483648"),
    (lambda: memfd(1024), dict(format="????"), "unknown pixel format"),
    (lambda: memfd(1024), dict(format="NV12"), "2 plane"),
    (lambda: memfd(1024, fcntl.F_SEAL_SHRINK | fcntl.F_SEAL_WRITE), dict(writable=True),
     "cannot map"),
    (lambda: os.pipe()[0], {}, "neither a memfd nor a dma-buf"),
    (lambda: os.eventfd(0), {}, "neither a memfd nor a dma-buf"),
    (lambda: os.open("/dev/zero", os.O_RDONLY), {}, "neither a memfd nor a dma-buf"),
])
def test_a_bad_buffer_is_refused_with_its_cause(client, make_fd, fields, cause):
    with pytest.raises(Refused, match=cause):
        create_buffer(client, [make_fd()], **fields)
    client.box(50, 50, 4, 4, RED)


@pytest.mark.parametrize("change, cause", [
    (dict(roi=[rect(8, 8, 9, 1)]), "ROI rectangle 9x1 at 8,8 reaches outside"),
    (dict(roi=[rect(0x7fffffff, 0, 0xffffffff, 1)]), "overflows"),
    (dict(roi=[rect(0, 0, 1, 1)] * 257), "number of ROI rectangles"),
    (dict(crop=rect(-1, 0, 4, 4)), "crop rectangle"),
    (dict(position=dict(x=-0x80000000)), "out of range"),
    (dict(size=dict(width=0xffffffff, height=1)), "cannot be scaled"),
    (dict(size=dict(width=8192, height=8192)), "request-megapixels"),
    (dict(palette=[dict(first=0xffffffff, colors=[1, 2])]), "overflow the palette"),
    (dict(key=0x1000000), "key"),
    (dict(copy=True), "needs a buffer"),
    (dict(buffer=77), "buffer 77"),
    (dict(stream=77), "stream 77"),
])
def test_a_bad_change_is_refused_with_its_cause(client, change, cause):
    layer = client.box(50, 50, 16, 16, RED)
    with pytest.raises(Refused, match=cause):
        client.commit(dict(layer=layer, **change))


def test_another_clients_ids_mean_nothing(client, bystander):
    with pytest.raises(Refused, match="layer 1") as refusal:
        client.commit(dict(layer=1, destroy=True))
    assert refusal.value.code == "NOT_FOUND"
    with pytest.raises(Refused, match="buffer 2"):
        client.call(destroy_buffer=dict(id=2))


def test_enum_ranges_and_utf8_are_checked(client):
    layer = client.layer()
    client.send_bytes(b"\x08\x63\x3a\x06\x0a\x04\x08" + bytes([layer]) + b"\x58\x08")
    with pytest.raises(Refused, match="transform is 8"):
        client.reply(99)
    client.send_bytes(b"\x08\x63\x32\x07\x08\x09\x1a\x03a\xff\x1b")
    with pytest.raises(Refused, match=r"'a\?\?' must be UTF-8"):
        client.reply(99)


def test_stray_descriptors_are_refused_and_closed(daemon, client):
    reader, writer = os.pipe()
    with pytest.raises(Refused, match="stray descriptors"):
        client.call([writer] * 250, ping={})
    os.close(writer)
    assert os.read(reader, 1) == b""


@contextlib.contextmanager
def frozen(daemon):
    """What is sent meanwhile is all there when the daemon next looks."""
    daemon.process.send_signal(signal.SIGSTOP)
    os.waitpid(daemon.process.pid, os.WUNTRACED)
    try:
        yield
    finally:
        daemon.process.send_signal(signal.SIGCONT)


@pytest.fixture
def lingering():
    """A socket whose last close() waits an hour for its unsent bytes."""
    with socket.create_server(("127.0.0.1", 0)) as listener, \
            socket.create_connection(listener.getsockname()) as sender:
        sender.setblocking(False)
        with contextlib.suppress(BlockingIOError):
            while True:
                sender.send(bytes(1 << 20))
        sender.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 3600))
        yield sender


@pytest.mark.parametrize("last_words", [b"", b"unread"])
def test_a_descriptor_left_unread_in_the_socket_blocks_nobody(daemon, client, bystander, lingering,
                                                              last_words):
    with frozen(daemon):
        client.send_bytes(b"")
        client.send_bytes(last_words, [lingering.fileno()])
        lingering.close()
    bystander.until_alone()
    reader, writer = os.pipe()
    with pytest.raises(Refused, match="stray descriptors"):
        bystander.call([writer], ping={})
    os.close(writer)
    assert select.select([reader], [], [], PATIENCE)[0], "the pipe was never closed"


@pytest.mark.parametrize("source, make_fds, cause", [
    ("ring", lambda: [memfd(1088), os.pipe()[0]], "eventfd"),
    ("ring", lambda: [os.pipe()[0], os.eventfd(0)], "memfd"),
    ("ring", lambda: [memfd(1088)], "two descriptors"),
    ("camera", lambda: [os.pipe()[0]], "V4L2|camera"),
    ("camera", lambda: [socket.socket(socket.AF_UNIX).detach()], "V4L2|camera"),
])
def test_a_stream_on_the_wrong_descriptor_is_refused(client, source, make_fds, cause):
    details = dict(buffers=[client.buffer(8, 8), client.buffer(8, 8)]) if source == "ring" else {}
    with pytest.raises(Refused, match=cause):
        client.call(make_fds(), create_stream={"id": 1, source: details})


def test_a_blocking_eventfd_that_its_client_drains_blocks_nobody(client, bystander):
    ring = Ring(client, 8, 8)
    client.commit(dict(layer=client.layer(), stream=ring.id))
    for _ in range(50):
        os.eventfd_write(ring.doorbell, 1)
        os.eventfd_read(ring.doorbell)
    bystander.call(ping={})


def test_a_flood_of_commits_does_not_go_before_another_client(daemon, client, bystander):
    layer = client.layer()
    with frozen(daemon):
        for z in range(30):
            client.send(commit=dict(changes=[dict(layer=layer, z=z)]))
        serial = bystander.send(get_status=dict(kind="RECORD_KIND_CLIENT"))
    flooder = bystander.reply(serial).status.records[1]
    assert {field.name: field.integer for field in flooder.fields}["commits"] <= 1


@pytest.mark.plain_build
@pytest.mark.parametrize("kind", ["capture", "commit"])
def test_large_requests_of_many_clients_get_one_turn_between_them(daemon, bystander, kind):
    flooders = [Client(daemon) for _ in range(12)]
    for flooder in flooders:
        flooder.buffer(512, 512, writable=True), flooder.layer()
    request = dict(capture=dict(buffer=1),
                   commit=dict(changes=[dict(layer=2, buffer=1, copy=True)]))
    # Enough to be trusted again, should setting up have counted as heavy.
    for _ in range(8):
        bystander.call(subscribe=dict(states=True))
    with frozen(daemon):
        for flooder in flooders:
            flooder.send(**{kind: request[kind]})
        bystander.send(ping={})
        serial = bystander.send(get_status=dict(kind="RECORD_KIND_LAYER"))
    captures = 0
    while (event := bystander.read()).reply.serial != serial:
        captures += event.state_changed.state == "mem-update"
    assert captures + len(event.reply.status.records) - 1 <= 2


def test_a_client_that_never_reads_is_no_longer_read_and_loses_nothing(client, bystander):
    client.socket.setblocking(False)
    sent = 0
    with pytest.raises(BlockingIOError):
        while sent < 100000:
            client.send(get_status={})
            sent += 1
            bystander.call(ping={})
    client.socket.setblocking(True)
    assert sum(client.read().HasField("reply") for _ in range(sent)) == sent


def test_a_client_that_leaves_too_many_events_unread_is_dropped(start, folder):
    (folder / "conf").write_text("[limits]\nqueued-events = 16\n")
    daemon = start("--config", folder / "conf")
    deaf, witness = Client(daemon), Client(daemon)
    # One such commit brings more releases than a socket usually holds.
    copies = [dict(layer=deaf.layer(), buffer=deaf.buffer(1, 1), copy=True) for _ in range(500)]
    while len(witness.records("CLIENT")) == 2:
        with contextlib.suppress(ConnectionError):
            deaf.send(commit=dict(changes=copies))
    with pytest.raises(Refused, match="'queued-events'"):
        deaf.reply(-1)


def test_panning_does_not_get_an_idle_client_dropped(start, folder):
    (folder / "conf").write_text("[limits]\nqueued-events = 16\n")
    daemon = start("--config", folder / "conf")
    idle, busy = Client(daemon), Client(daemon)
    for x in range(1000):
        busy.call(configure_output=dict(pan=dict(x=x, y=0)))
    assert idle.take_all("output")[-1].pan.x == 999


def test_a_flood_of_captures_does_not_get_a_slow_subscriber_dropped(start, folder):
    (folder / "conf").write_text("[limits]\nqueued-events = 16\n")
    daemon = start("--config", folder / "conf")
    slow, busy = Client(daemon), Client(daemon)
    slow.call(subscribe=dict(states=True))
    capture = dict(buffer=busy.buffer(1, 1, writable=True), selection=dict(roi=rect(0, 0, 1, 1)))
    for _ in range(500):
        busy.call(capture=capture)
    busy.call(set_power=dict(power="POWER_SLEEP"))
    assert slow.take_all("state_changed")[-1].state == "sleep"


def test_a_crowd_of_broken_clients_does_not_flood_the_log(daemon):
    for _ in range(100):
        with pytest.raises(Refused, match="must be Hello"):
            Client(daemon, hello=False).call(ping={})
    assert 1 <= daemon.log.count("dropping client") < 50


def test_a_client_that_dies_mid_commit_leaves_nothing_behind(daemon, bystander):
    before = count_descriptors(daemon.process.pid)
    for _ in range(20):
        doomed = Client(daemon)
        layer, buffer = doomed.layer(), doomed.buffer(64, 64)
        for _ in range(10):
            doomed.send(commit=dict(changes=[dict(layer=layer, buffer=buffer)], want_frame=[0]))
        doomed.close()
    bystander.until_alone()
    assert len(bystander.records("LAYER")) == 1
    assert count_descriptors(daemon.process.pid) == before


@pytest.mark.parametrize("key, make", [
    ("layers", lambda client: client.layer()),
    ("buffers", lambda client: client.buffer(1, 1)),
    ("mapped-mib", lambda client: client.buffer(512, 512)),
    ("streams", lambda client: Ring(client, 8, 8)),
])
def test_limits_hold_per_client_and_per_user(start, folder, key, make):
    (folder / "conf").write_text(f"[limits]\nclient-{key} = 2\nuser-{key} = 3\n")
    daemon = start("--config", folder / "conf")
    first, second = Client(daemon), Client(daemon)
    make(first), make(first), make(second)
    with pytest.raises(Refused, match=f"'client-{key}'"):
        make(first)
    with pytest.raises(Refused, match=f"'user-{key}'") as refusal:
        make(second)
    assert refusal.value.code == "LIMIT"
    first.close()
    second.until_alone()
    make(second)


def test_the_pictures_of_a_scaled_stream_count_as_memory(start, folder):
    (folder / "conf").write_text("[limits]\nclient-mapped-mib = 8\n")
    client = Client(start("--config", folder / "conf"))
    change = dict(layer=client.layer(), stream=Ring(client, 8, 8).id)
    with pytest.raises(Refused, match="'client-mapped-mib'"):
        client.commit(dict(change, size=dict(width=1024, height=1024)))
    client.commit(dict(change, size=dict(width=512, height=512)))


def test_a_refused_commit_is_charged_nothing(client):
    layer, ring = client.layer(), Ring(client, 8, 8)
    before = client.records("CLIENT")[-1]["mapped_bytes"]
    with pytest.raises(Refused, match="layer 77"):
        client.commit(dict(layer=layer, stream=ring.id, size=dict(width=512, height=512)),
                      dict(layer=77))
    assert client.records("CLIENT")[-1]["mapped_bytes"] == before


def test_a_recording_too_large_ever_to_be_made_is_refused(client):
    with pytest.raises(Refused, match="'request-megapixels'"):
        client.call(start_recording=dict(id=1, selection=dict(roi=rect(0, 0, 8192, 4096))))


def test_descriptors_and_connections_are_limited(start, folder):
    (folder / "conf").write_text("[limits]\nclient-descriptors = 0\nuser-connections = 1\n")
    daemon = start("--config", folder / "conf")
    client = Client(daemon)
    with pytest.raises(Refused, match="'client-descriptors'"):
        Ring(client, 8, 8)
    with pytest.raises(Refused, match="'user-connections'"):
        Client(daemon, hello=False).reply(1)


@pytest.mark.plain_build
def test_running_out_of_descriptors_is_explained_and_passes(daemon, bystander):
    limits = resource.prlimit(daemon.process.pid, resource.RLIMIT_NOFILE)
    resource.prlimit(daemon.process.pid, resource.RLIMIT_NOFILE, (32, limits[1]))
    crowd = [connect(daemon.socket) for _ in range(40)]
    assert "out of descriptors" in pb.Event.FromString(crowd[-1].recv(4096)).reply.error.message
    with pytest.raises(Refused, match="out of descriptors"):
        bystander.buffer(8, 8)
    for connection in crowd:
        connection.close()
    bystander.until_alone()
    Client(daemon).box(50, 50, 4, 4, RED)


@pytest.mark.plain_build
def test_running_out_of_memory_is_explained_and_passes(daemon, client):
    with open(f"/proc/{daemon.process.pid}/statm") as statm:
        in_use = int(statm.read().split()[0]) * os.sysconf("SC_PAGESIZE")
    resource.prlimit(daemon.process.pid, resource.RLIMIT_AS, (in_use + (24 << 20), -1))
    big = client.buffer(2048, 2048)
    for attempt in (lambda: client.buffer(2048, 2048),
                    lambda: client.commit(dict(layer=client.layer(), buffer=big, copy=True))):
        with pytest.raises(Refused) as refusal:
            attempt()
        assert refusal.value.code == "NO_MEMORY"
