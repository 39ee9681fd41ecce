"""Recorded conversations. A line is "> HEX [DESCRIPTOR]..." for a request, or "< HEX" for an event
that it causes. A descriptor is "eventfd", or "memfd:SIZE:HEX" with its first bytes."""
import mmap
import os

from wire import memfd, pb

# They differ from run to run.
UNSTABLE = {"time", "present_time", "sequence", "message", "administrator"}


def open_descriptor(description):
    if description == "eventfd":
        return os.eventfd(0)
    _, size, content = description.split(":")
    fd = memfd(int(size))
    os.write(fd, bytes.fromhex(content))
    return fd


def is_within(old, new):
    """Whether all that `old` said is still said. Later versions may add fields and list items."""
    if not hasattr(old, "ListFields"):
        return old == new
    for field, value in old.ListFields():
        other = getattr(new, field.name)
        if field.name in UNSTABLE:
            holds = new.HasField(field.name)
        elif field.label == field.LABEL_REPEATED:
            holds = all(any(is_within(item, candidate) for candidate in other) for item in value)
        else:
            holds = new.HasField(field.name) and is_within(value, other)
        if not holds:
            return False
    return True


def replay(client, path):
    """Returns the memfds that were passed, mapped, in order."""
    memories, unexpected = [], []
    for line in path.read_text().splitlines():
        direction, data, *descriptions = line.split()
        if direction == ">":
            fds = [open_descriptor(description) for description in descriptions]
            memories += [mmap.mmap(fd, 0) for fd in fds if os.fstat(fd).st_size]
            client.send_bytes(bytes.fromhex(data), fds)
        elif direction == "<":
            recorded = pb.Event.FromString(bytes.fromhex(data))
            while not (found := [event for event in unexpected if is_within(recorded, event)]):
                assert not any(event.reply.serial == recorded.reply.serial != 0
                               for event in unexpected), f"{recorded} became {unexpected}"
                unexpected.append(client.read())
            unexpected.remove(found[0])
    return memories
