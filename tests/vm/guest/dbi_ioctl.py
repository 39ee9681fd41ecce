"""The driver's interface, written out apart from its header."""
import ctypes
import fcntl
import os
import struct
from ctypes import c_int64, c_uint8, c_uint16, c_uint32, c_uint64

QUERY, CONFIGURE, WRITE, READ, SET_PIN = 0x8040dbd0, 0x4050dbd1, 0x4010dbd2, 0xc108dbd3, 0x4008dbd4
SPI_4_WIRE, SPI_3_WIRE, SPI_16_BIT, SPI_START_BYTE, BUS_8080, BUS_6800 = range(6)
RESET, SUPPLY, ENABLE = range(3)
HAS_TE, CAN_READ = 1, 2
PIXELS = WIDE_REGISTERS = 1


def fields(kind, names):
    return [(name, kind) for name in names.split()]


class Info(ctypes.Structure):
    _fields_ = [*fields(c_uint32, "version flags interfaces lines max_speed_hz chunk_size"),
                ("pin_ids", c_uint32 * 3), ("active_pins", c_uint32), ("reserved", c_uint32 * 6)]


class Timing(ctypes.Structure):
    _fields_ = fields(c_uint32, "speed_hz setup_ns wait_ns hold_ns")


class Config(ctypes.Structure):
    _fields_ = [*fields(c_uint32, "interface flags lines spi_mode start_byte nop"),
                ("reserved", c_uint32 * 2), *fields(Timing, "registers gram read")]


class Write(ctypes.Structure):
    _fields_ = [("data", c_uint64), *fields(c_int64, "not_before started ended"),
                *fields(c_uint32, "row_size rows stride delay_us"),
                *fields(c_uint16, "command flags"), ("reserved", c_uint32)]


class Batch(ctypes.Structure):
    _fields_ = [("writes", c_uint64), *fields(c_uint32, "count reserved")]


class Read(ctypes.Structure):
    _fields_ = [*fields(c_uint16, "command size dummy_bits reserved"), ("data", c_uint8 * 256)]


def command(code, payload=b"", **changes):
    buffer = ctypes.create_string_buffer(payload)
    write = Write(**{"command": code, "data": ctypes.addressof(buffer), "row_size": len(payload),
                     "rows": 1, **changes})
    write.buffer = buffer
    return write


class Device:
    def __init__(self, vm, path="/dev/dbi0", flags=os.O_RDWR):
        self.file = vm.enter_context(open(os.open(path, flags | os.O_NONBLOCK), "rb", buffering=0))

    def call(self, request, argument):
        fcntl.ioctl(self.file, request, argument)
        return argument

    def query(self):
        return self.call(QUERY, Info())

    def configure(self, interface, **changes):
        timing = Timing(speed_hz=1_000_000 if interface < BUS_8080 else 0)
        self.call(CONFIGURE, Config(**{"interface": interface, "lines": 1, "registers": timing,
                                       "gram": timing, "read": timing, **changes}))

    def write(self, *writes):
        array = (Write * len(writes))(*writes)
        self.call(WRITE, Batch(ctypes.addressof(array), len(writes)))
        return array

    def read(self, code, size, **changes):
        return bytes(self.call(READ, Read(code, size, **changes)).data[:size])

    def set_pin(self, pin, active):
        self.call(SET_PIN, struct.pack("II", pin, active))

    def take_edges(self):
        """Pairs of time and sequence number."""
        return list(struct.iter_unpack("qI4x", os.read(self.file.fileno(), 1024)))
