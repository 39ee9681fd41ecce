"""displayd_dbi through its ioctls: the bytes on the wires, its refusals, and unbinding."""
import concurrent.futures
import errno
import os
import pathlib
import select
import time

import dbi_ioctl as dbi
from dbi_ioctl import Device, Timing, command
from harness import BUILD, PATIENCE
from rig import Rig, bind, unbind
from vm import wait_until

SPI_DEVICE = ("spi", "displayd-dbi-spi", "spi0.0")
PARALLEL_DEVICE = ("platform", "displayd-dbi-gpio", "displayd-dbi-gpio")
SECOND = 1_000_000_000
COLUMNS = bytes.fromhex("0000013f")
# Two pixels of RGB666: 111111 000000 101010, and 000001 110011 000000.
TWO_PIXELS = bytes.fromhex("fc00a8 04cc00")


def refused(code, action, *arguments, **options):
    try:
        action(*arguments, **options)
    except OSError as error:
        assert error.errno == code, f"{error}, for {arguments} {options}"
    else:
        raise AssertionError(f"{action.__name__} took {arguments} {options}")


def equal(found, wanted):
    assert found == wanted, f"{found} is not {wanted}"


def powered_up(vm, interface, **config):
    device = Device(vm)
    device.configure(interface, **config)
    device.set_pin(dbi.SUPPLY, 1)
    device.write(command(0x00, not_before=time.monotonic_ns() + SECOND // 5))
    return device


def sent_by(rig, device, *writes):
    rig.take_log()
    device.write(*writes)
    return rig.take_log()


def test_spi_encodings(vm):
    rig = Rig(vm, "ili9341", wiring="spi")
    device = Device(vm)
    writes = command(0x2a, COLUMNS), command(0x2c, b"\xf8\x00", flags=dbi.PIXELS)
    for interface, config, wanted in [
        (dbi.SPI_4_WIRE, {}, ["2a", "0000013f", "2c", "f800"]),
        (dbi.SPI_3_WIRE, {}, ["2a00", "0001000101013f01", "2c00", "f8010001"]),
        (dbi.SPI_16_BIT, {}, ["002a", "000000000001003f", "002c", "f800"]),
        (dbi.SPI_START_BYTE, {"start_byte": 0x70, "flags": dbi.WIDE_REGISTERS},
         ["70002a", "720000013f", "70002c", "72f800"]),
    ]:
        device.configure(interface, registers=Timing(5_000_000), gram=Timing(99_000_000), **config)
        log = sent_by(rig, device, *writes)
        equal([item.head for item in log], wanted)
        equal([item.dc for item in log], [0, 1, 0, 1])
        equal([item.hz for item in log], [5_000_000] * 3 + [62_500_000])
        equal({item.bits for item in log}, {9 if interface == dbi.SPI_3_WIRE else 8})

    device.configure(dbi.SPI_4_WIRE)
    rows = command(0x2c, b"ab..cd..ef", flags=dbi.PIXELS, row_size=2, rows=3, stride=4)
    equal(sent_by(rig, device, rows)[1].head, b"abcdef".hex())
    device.file.close()
    vm.run(BUILD / "tests/vm/compat-caller")
    equal([item.head for item in rig.take_log()], ["2a", "1234"])


def test_small_controller(vm):
    rig = Rig(vm, "ili9341", "3-wire", wiring="spi", bytes_only=1, max_transfer=64, unwired="dc,te")
    device = Device(vm)
    refused(errno.EOPNOTSUPP, device.configure, dbi.SPI_4_WIRE)
    device.configure(dbi.SPI_3_WIRE)
    equal(device.query().flags, 0)
    refused(errno.EOPNOTSUPP, device.read, 0x0a, 1)
    equal([item.head for item in sent_by(rig, device, command(0x3a, b"\x55"))],
          ["00000000000000003a", "aa8000000000000000"])
    log = sent_by(rig, device, command(0x2c, bytes(800), flags=dbi.PIXELS))
    equal(sum(item.size for item in log), 9 + 900)


def test_parallel_words(vm):
    rig = Rig(vm, "ili9341", 18, 8080, wiring="parallel", data_lines=18)
    device = Device(vm)
    for lines, pixels in {8: list(TWO_PIXELS), 9: [0b111111000, 0b000101010, 0b1110, 0b11000000],
                          16: [0xfc00, 0xa804, 0xcc00], 18: [0x3f02a, 0x01cc0]}.items():
        device.configure(dbi.BUS_8080, lines=lines)
        log = sent_by(rig, device, command(0x3a, b"\x66"),
                      command(0x2c, TWO_PIXELS, flags=dbi.PIXELS))
        equal([(item.dc, item.word) for item in log],
              [(0, 0x3a), (1, 0x66), (0, 0x2c), *((1, word) for word in pixels)])
    for lines, words in {8: [0x00, 0x21, 0x12, 0x34], 16: [0x21, 0x1234]}.items():
        device.configure(dbi.BUS_8080, lines=lines, flags=dbi.WIDE_REGISTERS)
        equal([item.word for item in sent_by(rig, device, command(0x21, b"\x12\x34"))], words)


def check_parallel_timings(vm, protocol, interface):
    rig = Rig(vm, "ili9341", 8, protocol, wiring="parallel")
    slow = {"registers": Timing(0, 1_000_000, 900_000, 800_000), "gram": Timing(0, 100, 50, 20),
            "read": Timing(0, 500_000, 1_000_000, 700_000)}
    device = powered_up(vm, interface, lines=8, **slow)
    rig.take_log()
    equal(device.read(0xd3, 3, dummy_bits=8), b"\x00\x93\x41")
    device.write(command(0x3a, b"\x55"), command(0x2c, bytes(range(200)), flags=dbi.PIXELS))
    log = rig.take_log()
    groups = {"registers": [log[0], *log[5:8]], "read": log[1:5], "gram": log[8:]}
    equal([item.reads for item in log[:6]], [False, True, True, True, True, False])
    for name, timing in slow.items():
        for item in groups[name]:
            assert (item.setup >= timing.setup_ns and item.wait >= timing.wait_ns
                    and item.hold >= timing.hold_ns), (name, item)
    assert min(item.wait for item in groups["gram"]) < 900_000, "GRAM has the registers' timing"
    rig.assert_no_violation()


def test_8080_timings_and_read(vm):
    check_parallel_timings(vm, 8080, dbi.BUS_8080)


def test_6800_timings_and_read(vm):
    check_parallel_timings(vm, 6800, dbi.BUS_6800)


def test_waits_reads_and_te(vm):
    rig = Rig(vm, "st7789", wiring="spi")
    device = powered_up(vm, dbi.SPI_4_WIRE)
    equal(device.read(0x04, 3, dummy_bits=1), b"\x85\x85\x52")
    refused(errno.EAGAIN, device.take_edges)
    start = time.monotonic_ns() + SECOND // 20
    wake, te_on = device.write(command(0x11, not_before=start, delay_us=130_000),
                               command(0x35, b"\x00"))
    assert start <= wake.started <= wake.ended <= te_on.started - 130_000_000, "a wait was cut"
    assert select.select([device.file], [], [], PATIENCE)[0], "no TE edge"

    wait_until(lambda: rig.report()["edges"] > 20)
    times, numbers = zip(*device.take_edges())
    equal(numbers, tuple(range(numbers[-1] - 15, numbers[-1] + 1)))
    assert numbers[-1] > 20 and te_on.started < times[0] < times[-1] < time.monotonic_ns(), times
    rig.assert_no_violation()


def test_bad_configurations(vm):
    Rig(vm, "ili9341", wiring="spi", unwired="enable")
    device = Device(vm)
    refused(errno.ENOTCONN, device.write, command(0x00))
    refused(errno.ENOTCONN, device.read, 0x0a, 1)
    for change in [{"flags": 4}, {"lines": 8}, {"spi_mode": 4}, {"start_byte": 0x70},
                   {"nop": 1}, {"reserved": (0, 1)}, {"gram": Timing(0)}, {"read": Timing(1, 1)}]:
        refused(errno.EINVAL, device.configure, dbi.SPI_4_WIRE, **change)
    for change in [{"lines": 10}, {"lines": 8, "gram": Timing(0, 0, 1_000_001)},
                   {"lines": 8, "read": Timing(1)}, {"lines": 8, "spi_mode": 1}]:
        refused(errno.EINVAL, device.configure, dbi.BUS_8080, **change)
    refused(errno.EINVAL, device.configure, 40, lines=8)
    refused(errno.EINVAL, device.configure, dbi.SPI_START_BYTE, start_byte=0x71)
    refused(errno.EOPNOTSUPP, device.configure, dbi.BUS_8080, lines=8)
    refused(errno.EINVAL, device.set_pin, 3, 0)
    refused(errno.EINVAL, device.set_pin, dbi.RESET, 2)
    refused(errno.ENXIO, device.set_pin, dbi.ENABLE, 1)
    refused(errno.EINVAL, os.read, device.file.fileno(), 15)
    refused(errno.ENOTTY, device.call, dbi.QUERY + 5, dbi.Info())
    refused(errno.EBUSY, Device, vm)
    device.file.close()
    refused(errno.EBADF, Device(vm, flags=os.O_RDONLY).configure, dbi.SPI_4_WIRE)


def test_bad_batches_send_nothing(vm):
    rig = Rig(vm, "ili9341", wiring="spi")
    device = Device(vm)
    device.configure(dbi.SPI_4_WIRE)
    for code, change in [
        (errno.EINVAL, {"command": 0x100}), (errno.EINVAL, {"flags": 2}),
        (errno.EINVAL, {"reserved": 1}), (errno.EINVAL, {"rows": 2, "stride": 3}),
        (errno.ERANGE, {"delay_us": 1_000_001}), (errno.ERANGE, {"not_before": -1}),
        (errno.ERANGE, {"not_before": 2**63 - 1}),
        (errno.EMSGSIZE, {"row_size": 2**16, "rows": 2**16, "stride": 2**16}),
        (errno.EFAULT, {"data": 2**64 - 2}),
    ]:
        refused(code, device.write, command(0x00), command(0x2a, COLUMNS, **change))
    refused(errno.EMSGSIZE, device.write, *[command(0x00)] * 257)
    refused(errno.EFAULT, device.call, dbi.WRITE, dbi.Batch(0, 1))
    refused(errno.EINVAL, device.call, dbi.WRITE, dbi.Batch(0, 0, 1))
    for request in (dbi.QUERY, dbi.CONFIGURE, dbi.WRITE, dbi.READ, dbi.SET_PIN):
        refused(errno.EFAULT, device.call, request, 0)
    for code, size, change in [(0x0a, 0, {}), (0x0a, 257, {}), (0x100, 1, {}),
                               (0x0a, 1, {"dummy_bits": 33}), (0x0a, 1, {"reserved": 1})]:
        refused(errno.EINVAL, device.read, code, size, **change)
    equal(rig.take_log(), [])
    refused(errno.EFAULT, device.write, command(0x2a, COLUMNS, data=8))
    equal(len(device.read(0x0a, 256, dummy_bits=32)), 256)
    equal(len(sent_by(rig, device, *[command(0x00)] * 256)), 256)


def check_unbinding(vm, rig, address, interface, **config):
    device = Device(vm)
    device.configure(interface, **config)
    os.set_blocking(device.file.fileno(), True)
    with concurrent.futures.ThreadPoolExecutor() as pool:
        reader = pool.submit(device.take_edges)
        writer = pool.submit(device.write, *[command(0x00, delay_us=1_000_000)] * 100)
        wait_until(rig.take_log, "the batch to begin")
        unbind(*address)
        refused(errno.ENODEV, writer.result)
        refused(errno.ENODEV, reader.result)
    assert not pathlib.Path("/dev/dbi0").exists()
    poll = select.poll()
    poll.register(device.file)
    assert poll.poll(0)[0][1] & select.POLLHUP

    bind(*address)
    refused(errno.ENODEV, device.query)
    successor = Device(vm)
    device.file.close()
    successor.configure(interface, **config)
    equal(len(sent_by(rig, successor, command(0x00))), 1)


def test_unbinding_spi_while_open(vm):
    check_unbinding(vm, Rig(vm, "ili9341", wiring="spi"), SPI_DEVICE, dbi.SPI_4_WIRE)


def test_unbinding_parallel_while_open(vm):
    rig = Rig(vm, "ili9341", 8, 8080, wiring="parallel")
    check_unbinding(vm, rig, PARALLEL_DEVICE, dbi.BUS_8080, lines=8)


def test_shared_lines_outlast_their_first_user(vm):
    rig = Rig(vm, "ili9341", wiring="spi")
    first, second = powered_up(vm, dbi.SPI_4_WIRE), Device(vm, "/dev/dbi1")
    equal(list(second.query().pin_ids), [first.query().pin_ids[dbi.RESET], 0, 0])
    unbind(*SPI_DEVICE)
    resets = rig.report()["resets"]
    second.set_pin(dbi.RESET, 1)
    second.set_pin(dbi.RESET, 0)
    equal(rig.report()["resets"], resets + 1)
