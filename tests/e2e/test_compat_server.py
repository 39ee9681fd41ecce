"""What was released keeps working. The files under tests/compat are only ever added to."""
import subprocess

import pytest
from google.protobuf import descriptor_pb2

from conversation import replay
from harness import BUILD, SOURCE
from wire import Client, pb

COMPAT = SOURCE / "tests/compat"


def describe_schema():
    schema = descriptor_pb2.FileDescriptorProto.FromString(pb.DESCRIPTOR.serialized_pb)
    for message in schema.message_type:
        for field in message.field:
            yield " ".join([message.name, str(field.number), field.name,
                            field.Label.Name(field.label),
                            field.type_name or field.Type.Name(field.type)])
    for enum in schema.enum_type:
        for value in enum.value:
            yield f"{enum.name} {value.number} {value.name}"


def describe_status(daemon):
    client = Client(daemon)
    client.box(0, 0, 1, 1, (0, 0, 0))
    for kind in ("OUTPUT", "CLIENT", "LAYER", "DAEMON", "INPUT"):
        for name, value in client.records(kind)[0].items():
            yield f"{kind.lower()} {name} {type(value).__name__}"


def test_a_recorded_conversation_goes_the_same_way(start):
    client = Client(start("--set", "size=4x2"), hello=False)
    captured = replay(client, COMPAT / "conversation-1.txt")[2]
    pixels = [captured[at:at + 3][::-1].hex() for at in range(0, 32, 4)]
    assert pixels == ["102030", "ff0000", "102030", "102030",
                      "102030", "00ff00", "0000ff", "102030"]


def test_every_released_field_of_the_schema_stands():
    assert set((COMPAT / "schema.txt").read_text().splitlines()) <= set(describe_schema())


def test_no_message_contains_itself():
    def walk(message, ancestors):
        assert message not in ancestors
        for field in message.fields:
            if field.message_type:
                walk(field.message_type, ancestors + [message])
    walk(pb.Request.DESCRIPTOR, [])
    walk(pb.Event.DESCRIPTOR, [])


def test_every_released_status_field_stands_and_each_is_documented(start, folder):
    (folder / "conf").write_text(f"[output]\n[input]\ndevice = {folder}/none\n")
    fields = set(describe_status(start("--config", folder / "conf")))
    assert set((COMPAT / "status.txt").read_text().splitlines()) <= fields
    page = (SOURCE / "docs/protocol.md").read_text()
    assert [field for field in fields if f"`{field.split()[1]}`" not in page] == []


@pytest.mark.parametrize("path", sorted(COMPAT.glob("*.conf")), ids=lambda path: path.name)
def test_a_released_config_file_opens_whole(path):
    done = subprocess.run([BUILD / "displayd", "--config", path, "--check"], cwd=COMPAT,
                          capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
