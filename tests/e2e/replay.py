"""Replays a --trace file of a DCS panel in RGB565, knowing only the format and the scan formula."""
import bisect
import math

from PIL import Image


class Replay:
    def __init__(self, path):
        header, *lines = path.read_text().splitlines()
        facts = dict(word.split("=") for word in header.split()[3:])
        self.width, self.height = map(int, facts["gram"].split("x"))
        self.blank_lines = int(facts["blank-lines"])
        self.events = [(int(time), kind, rest) for time, kind, *rest in map(str.split, lines)]
        self.blanks = sorted(time for time, kind, _ in self.events if kind == "blank")
        self.gram = [bytearray(2 * self.width) for _ in range(self.height)]
        self.registers = {0x36: b"\0"}
        self.is_on = False
        # For each update: the scans after which its changed rows were written, and its bytes.
        self.scans, self.sizes = [], []
        self.command = self.written = None
        for time, kind, rest in self.events:
            if kind == "frame":
                self.scans.append(set())
                self.sizes.append(0)
            elif kind == "cmd":
                self.command, self.written = int(rest[1], 16), 0
                self.is_on = {0x29: True, 0x28: False}.get(self.command, self.is_on)
                self.registers[self.command] = b""
                self.take(time, int(rest[0]), bytes.fromhex("".join(rest[2:])))
            elif kind == "data":
                self.take(time, int(rest[0]), bytes.fromhex(rest[1]))

    def span(self, register):
        data = self.registers[register]
        return int.from_bytes(data[:2], "big"), int.from_bytes(data[2:], "big") + 1

    def take(self, start, end, data):
        if self.command != 0x2c:
            self.registers[self.command] += data
            return
        (left, right), (top, _) = self.span(0x2a), self.span(0x2b)
        self.sizes[-1] += len(data)
        done = 0
        while done < len(data):
            y, x = divmod(self.written, 2 * (right - left))
            run = data[done:done + 2 * (right - left) - x]
            row, at = self.gram[top + y], 2 * left + x
            if self.is_on and row[at:at + len(run)] != run:
                for offset in done, done + len(run):
                    time = start + (end - start) * offset / len(data)
                    self.scans[-1].add(self.last_scan(top + y, time))
            row[at:at + len(run)] = run
            done += len(run)
            self.written += len(run)

    def last_scan(self, y, time):
        """The number of the last scan that read row address y before the time."""
        madctl = self.registers[0x36][0]
        assert not madctl & 0x20, "MV is set"
        gate = self.height - 1 - y if bool(madctl & 0x80) != bool(madctl & 0x10) else y
        index = min(bisect.bisect(self.blanks, time), len(self.blanks) - 1)
        blank, period = self.blanks[index - 1], self.blanks[index] - self.blanks[index - 1]
        read_at = blank + (self.blank_lines + gate) * period / (self.height + self.blank_lines)
        return index + math.floor((time - read_at) / period)

    @property
    def torn(self):
        return sum(len(scans) > 1 for scans in self.scans)

    def picture(self):
        """GRAM by its addresses."""
        data = bytearray(b"".join(self.gram))
        data[0::2], data[1::2] = data[1::2], data[0::2]
        return Image.frombytes("RGB", (self.width, self.height), bytes(data), "raw", "BGR;16")

    def story(self):
        """The trace in short, as in 'reset 0', 'cmd 29' and 'state sleep'."""
        return [f"{kind} {rest[1] if kind in ('cmd', 'read') else rest[0]}".lower()
                for _, kind, rest in self.events if kind not in ("blank", "te", "data")]
