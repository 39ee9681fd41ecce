"""Input for the stock protobuf client of wire.py: injecting events, and reading them as tuples."""
from wire import Client, pb

WHOLE = dict(whole=True)
KINDS = ("touch", "key", "step", "focus", "raw_touch")


def touch(phase, x=0, y=0, id=0):
    return dict(touch=dict(phase="TOUCH_PHASE_" + phase.upper(), id=id, x=x, y=y))


def tap(x, y):
    return [touch("down", x, y), touch("up")]


def key(code, pressed):
    return dict(key=dict(code=code, pressed=pressed))


def describe(event):
    kind = event.WhichOneof("body")
    body = getattr(event, kind)
    if kind == "key":
        return "press" if body.pressed else "abort" if body.cancelled else "release", body.code
    if kind == "step":
        return "step", body.steps
    if kind == "focus":
        return "focus" if body.focused else "blur", body.layer
    phase = pb.TouchPhase.Name(body.phase).removeprefix("TOUCH_PHASE_").lower()
    return phase if kind == "touch" else "raw " + phase, round(body.x, 2), round(body.y, 2)


class InputClient(Client):
    def inject(self, *events, **more):
        self.call(inject_input=dict(events=events, **more))

    def button(self, x=0, y=0, width=320, height=320, **change):
        """An opaque layer that takes touches."""
        return self.box(x, y, width, height, (9, 9, 9), **{"input_region": WHOLE, **change})

    def take_input(self):
        """The input events that the daemon has sent so far."""
        self.call(ping={})
        taken = [event for event in self.events if event.WhichOneof("body") in KINDS]
        self.events = [event for event in self.events if event.WhichOneof("body") not in KINDS]
        return taken

    def heard(self, count=0):
        """The same as tuples, once there are at least `count`."""
        while sum(event.WhichOneof("body") in KINDS for event in self.events) < count:
            self.events.append(self.read())
        return [describe(event) for event in self.take_input()]
