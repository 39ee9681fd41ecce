"""The serial line to the host: JSON objects, one a line."""
import json
import os
import tty

_port = os.open("/dev/ttyS1", os.O_RDWR | os.O_NOCTTY)
tty.setraw(_port)
_reader, _writer = open(_port, "rb"), open(_port, "wb", closefd=False)


def send(message):
    _writer.write(json.dumps(message).encode() + b"\n")
    _writer.flush()


def receive():
    return json.loads(_reader.readline())


def ask(message):
    send(message)
    return receive()
