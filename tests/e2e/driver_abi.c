/* Version 1 of the driver's interface, as released. Lines may be added here, but never changed. */
#include "backends/dbi/ioctl/driver/displayd_dbi.h"

#define IS(name, value) _Static_assert((name) == (value), #name)
#define SIZE(type, size) IS(sizeof(struct dbi_ioc_##type), size)
#define FIELD(type, field, offset, size) \
	IS(__builtin_offsetof(struct dbi_ioc_##type, field), offset); \
	IS(sizeof(((struct dbi_ioc_##type *)0)->field), size)

IS(DBI_IOC_QUERY, 0x8040dbd0);
IS(DBI_IOC_CONFIGURE, 0x4050dbd1);
IS(DBI_IOC_WRITE, 0x4010dbd2);
IS(DBI_IOC_READ, 0xc108dbd3);
IS(DBI_IOC_SET_PIN, 0x4008dbd4);

IS(DBI_IOC_SPI_4_WIRE, 0);
IS(DBI_IOC_SPI_3_WIRE, 1);
IS(DBI_IOC_SPI_16_BIT, 2);
IS(DBI_IOC_SPI_START_BYTE, 3);
IS(DBI_IOC_8080, 4);
IS(DBI_IOC_6800, 5);
IS(DBI_IOC_PIN_RESET, 0);
IS(DBI_IOC_PIN_SUPPLY, 1);
IS(DBI_IOC_PIN_ENABLE, 2);
IS(DBI_IOC_HAS_TE, 1);
IS(DBI_IOC_CAN_READ, 2);
IS(DBI_IOC_WIDE_REGISTERS, 1);
IS(DBI_IOC_PARAMETERS_AS_COMMANDS, 2);
IS(DBI_IOC_PIXELS, 1);

SIZE(info, 64);
FIELD(info, version, 0, 4);
FIELD(info, flags, 4, 4);
FIELD(info, interfaces, 8, 4);
FIELD(info, lines, 12, 4);
FIELD(info, max_speed_hz, 16, 4);
FIELD(info, chunk_size, 20, 4);
FIELD(info, pin_ids, 24, 12);
FIELD(info, active_pins, 36, 4);

SIZE(timing, 16);
FIELD(timing, speed_hz, 0, 4);
FIELD(timing, setup_ns, 4, 4);
FIELD(timing, wait_ns, 8, 4);
FIELD(timing, hold_ns, 12, 4);

SIZE(config, 80);
FIELD(config, interface, 0, 4);
FIELD(config, flags, 4, 4);
FIELD(config, lines, 8, 4);
FIELD(config, spi_mode, 12, 4);
FIELD(config, start_byte, 16, 4);
FIELD(config, nop, 20, 4);
FIELD(config, registers, 32, 16);
FIELD(config, gram, 48, 16);
FIELD(config, read, 64, 16);

SIZE(write, 56);
FIELD(write, data, 0, 8);
FIELD(write, not_before, 8, 8);
FIELD(write, started, 16, 8);
FIELD(write, ended, 24, 8);
FIELD(write, row_size, 32, 4);
FIELD(write, rows, 36, 4);
FIELD(write, stride, 40, 4);
FIELD(write, delay_us, 44, 4);
FIELD(write, command, 48, 2);
FIELD(write, flags, 50, 2);

SIZE(batch, 16);
FIELD(batch, writes, 0, 8);
FIELD(batch, count, 8, 4);

SIZE(read, 264);
FIELD(read, command, 0, 2);
FIELD(read, size, 2, 2);
FIELD(read, dummy_bits, 4, 2);
FIELD(read, data, 8, 256);

SIZE(pin, 8);
FIELD(pin, pin, 0, 4);
FIELD(pin, active, 4, 4);

SIZE(te, 16);
FIELD(te, time, 0, 8);
FIELD(te, sequence, 8, 4);
