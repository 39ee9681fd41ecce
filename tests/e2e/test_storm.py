"""A storm of connections. The daemon is stopped while they queue up, so only order matters."""
import contextlib
import os
import signal

import pytest

from wire import Client, connect, pb

HELLO = pb.Request(serial=1, hello=dict(version=1)).SerializeToString()
PING = pb.Request(serial=2, ping={}).SerializeToString()


@contextlib.contextmanager
def stopped(daemon):
    daemon.process.send_signal(signal.SIGSTOP)
    os.waitid(os.P_PID, daemon.process.pid, os.WSTOPPED)
    try:
        yield
    finally:
        daemon.process.send_signal(signal.SIGCONT)


@pytest.mark.parametrize("packets", [[], [b"\xff"], [HELLO] + [PING] * 50],
                         ids=["empty", "garbage", "chatty"])
def test_a_good_client_does_not_wait_a_turn_for_each_bad_connection(start, folder, packets):
    """The clock is another client: one of its queued requests is served on each turn."""
    (folder / "conf").write_text("[output]\n[limits]\nuser-connections = 20\n")
    daemon = start("--config", folder / "conf")
    clock = Client(daemon)
    layer = clock.box(0, 0, 1, 1, (0, 0, 0))
    clock.socket.settimeout(None)
    with stopped(daemon):
        for _ in range(480):
            with connect(daemon.socket) as bad:
                for packet in packets:
                    bad.send(packet)
        good = Client(daemon, hello=False)
        good.send(hello=dict(version=1))
        serial = good.send(get_status=dict(kind="RECORD_KIND_LAYER"))
        for turn in range(200):
            commit = dict(changes=[dict(layer=layer, z=turn)])
            clock.send_bytes(pb.Request(commit=commit).SerializeToString())
    (record,) = good.reply(serial).status.records
    assert next(field.integer for field in record.fields if field.name == "z") < 199


def test_a_client_that_sends_and_leaves_is_still_served(daemon):
    keep = pb.Request(create_layer=dict(id=1, name="left", keep=True)).SerializeToString()
    commit = pb.Request(commit=dict(changes=[dict(layer=1)])).SerializeToString()
    with stopped(daemon), connect(daemon.socket) as brief:
        for packet in [HELLO] + [PING] * 9 + [keep, commit]:
            brief.send(packet)
    watcher = Client(daemon)
    watcher.until_alone()
    assert [record["name"] for record in watcher.records("LAYER")] == ["left"]
