/* SPDX-License-Identifier: (GPL-2.0 WITH Linux-syscall-note) OR MIT */
/*
 * /dev/dbiN: a MIPI DBI bus with one panel on it. The driver moves bytes and
 * pins, and knows nothing of the panel's commands.
 *
 * Layouts are the same on 32 and 64 bits, and never change. Reserved fields and
 * unknown flags must be zero. Times are nanoseconds of CLOCK_MONOTONIC.
 *
 * One process may have the device open; another gets EBUSY. Once the device is
 * unbound, every call fails with ENODEV and poll() reports POLLHUP.
 */
#ifndef _UAPI_DISPLAYD_DBI_H
#define _UAPI_DISPLAYD_DBI_H

#include <linux/ioctl.h>
#include <linux/types.h>

/* Goes up when something is added. */
#define DBI_IOC_VERSION 1

#define DBI_IOC_MAX_WRITES 256
#define DBI_IOC_MAX_WRITE_BYTES (16 * 1024 * 1024)
#define DBI_IOC_MAX_READ_BYTES 256
#define DBI_IOC_MAX_DUMMY_BITS 32
/* For a write's delay, and for how far ahead it may be set to begin. */
#define DBI_IOC_MAX_WAIT_US 1000000
#define DBI_IOC_MAX_TIMING_NS 1000000

/* SPI with a D/C line. */
#define DBI_IOC_SPI_4_WIRE 0
/* D/C travels as a ninth bit. */
#define DBI_IOC_SPI_3_WIRE 1
/* Shift registers before a 16-bit bus: commands and parameters are widened. */
#define DBI_IOC_SPI_16_BIT 2
/* Each transfer opens with a byte that ends in the RS and R/W bits. */
#define DBI_IOC_SPI_START_BYTE 3
#define DBI_IOC_8080 4
#define DBI_IOC_6800 5

#define DBI_IOC_PIN_RESET 0
#define DBI_IOC_PIN_SUPPLY 1
#define DBI_IOC_PIN_ENABLE 2

#define DBI_IOC_HAS_TE (1U << 0)
/* With the present configuration. */
#define DBI_IOC_CAN_READ (1U << 1)

/**
 * struct dbi_ioc_info - what the board has wired
 * @version: the driver's DBI_IOC_VERSION
 * @flags: DBI_IOC_HAS_TE and DBI_IOC_CAN_READ
 * @interfaces: bit N is set if interface N can be configured
 * @lines: data lines; 1 for SPI
 * @max_speed_hz: SPI: the limit for every clock; 0 if there is none
 * @chunk_size: data goes out in pieces of this size; 0 until configured
 * @pin_ids: by DBI_IOC_PIN_*: 0 if not wired, and equal for devices that share a pin
 * @active_pins: bit N is set while pin N is active
 * @reserved: zero
 */
struct dbi_ioc_info {
	__u32 version;
	__u32 flags;
	__u32 interfaces;
	__u32 lines;
	__u32 max_speed_hz;
	__u32 chunk_size;
	__u32 pin_ids[3];
	__u32 active_pins;
	__u32 reserved[6];
};

/**
 * struct dbi_ioc_timing - the pace of one kind of access
 * @speed_hz: SPI: the clock, which must not be 0
 * @setup_ns: parallel: from valid data and D/C to the strobe's start, at least
 * @wait_ns: parallel: the strobe's length, at least
 * @hold_ns: parallel: from the strobe's end to the next change, at least
 */
struct dbi_ioc_timing {
	__u32 speed_hz;
	__u32 setup_ns;
	__u32 wait_ns;
	__u32 hold_ns;
};

/* Commands and register values are 16 bits wide, high byte first. */
#define DBI_IOC_WIDE_REGISTERS (1U << 0)
/* D/C is high only for pixels, as an SSD1306 wants it. */
#define DBI_IOC_PARAMETERS_AS_COMMANDS (1U << 1)

/**
 * struct dbi_ioc_config - how to drive the bus, until the device is closed
 * @interface: DBI_IOC_SPI_*, DBI_IOC_8080 or DBI_IOC_6800
 * @flags: DBI_IOC_WIDE_REGISTERS and DBI_IOC_PARAMETERS_AS_COMMANDS
 * @lines: 1 for SPI; otherwise 8, 9, 16 or 18, counted from the lowest wired one
 * @spi_mode: SPI: 0 to 3
 * @start_byte: DBI_IOC_SPI_START_BYTE: that byte, with its low two bits clear
 * @nop: DBI_IOC_SPI_3_WIRE: a command without effect, to fill up bytes with 9-bit words
 * @reserved: zero
 * @registers: for commands and parameters
 * @gram: for pixels
 * @read: for reads
 */
struct dbi_ioc_config {
	__u32 interface;
	__u32 flags;
	__u32 lines;
	__u32 spi_mode;
	__u32 start_byte;
	__u32 nop;
	__u32 reserved[2];
	struct dbi_ioc_timing registers;
	struct dbi_ioc_timing gram;
	struct dbi_ioc_timing read;
};

/*
 * The data goes to GRAM. On 16 lines two bytes make a word. On 9 and 18 lines
 * the top six bits of three bytes make two words or one.
 */
#define DBI_IOC_PIXELS (1U << 0)

/**
 * struct dbi_ioc_write - a command with its parameters or pixels
 * @data: address of the first row
 * @not_before: the command is held back until then; 0 for no wait
 * @started: returned: when the command began
 * @ended: returned: when the last byte had gone
 * @row_size: bytes in each row
 * @rows: how many rows; parameters are one row, or none
 * @stride: bytes from one row's start to the next
 * @delay_us: a pause after the last byte
 * @command: up to 0xff without DBI_IOC_WIDE_REGISTERS
 * @flags: DBI_IOC_PIXELS
 * @reserved: zero
 */
struct dbi_ioc_write {
	__aligned_u64 data;
	__s64 not_before;
	__s64 started;
	__s64 ended;
	__u32 row_size;
	__u32 rows;
	__u32 stride;
	__u32 delay_us;
	__u16 command;
	__u16 flags;
	__u32 reserved;
};

/**
 * struct dbi_ioc_batch - an init sequence, or a frame's windows with their start times
 * @writes: address of an array of &struct dbi_ioc_write
 * @count: its length
 * @reserved: zero
 *
 * Nothing is sent unless all writes are valid. After EFAULT or a bus error, any
 * part may have gone. Only a fatal signal or unbinding cuts the call short.
 */
struct dbi_ioc_batch {
	__aligned_u64 writes;
	__u32 count;
	__u32 reserved;
};

/**
 * struct dbi_ioc_read - a command and its answer
 * @command: as for a write
 * @size: bytes to read, at least 1
 * @dummy_bits: skipped before the answer; on a parallel bus, a strobe for each 8
 * @reserved: zero
 * @data: returned: the answer
 */
struct dbi_ioc_read {
	__u16 command;
	__u16 size;
	__u16 dummy_bits;
	__u16 reserved;
	__u8 data[DBI_IOC_MAX_READ_BYTES];
};

/**
 * struct dbi_ioc_pin - a pin's new state, which outlasts close()
 * @pin: DBI_IOC_PIN_*; ENXIO if it is not wired
 * @active: 0 or 1; an active reset pin holds the panel in reset
 */
struct dbi_ioc_pin {
	__u32 pin;
	__u32 active;
};

/**
 * struct dbi_ioc_te - what read() returns, oldest first, and poll() waits for
 * @time: when TE became active
 * @sequence: counts edges since open(); only the newest DBI_IOC_TE_QUEUE are kept
 * @reserved: zero
 */
struct dbi_ioc_te {
	__s64 time;
	__u32 sequence;
	__u32 reserved;
};

#define DBI_IOC_TE_QUEUE 16

/* Writes and reads fail with ENOTCONN until the bus is configured. */
#define DBI_IOC_QUERY _IOR(0xDB, 0xd0, struct dbi_ioc_info)
#define DBI_IOC_CONFIGURE _IOW(0xDB, 0xd1, struct dbi_ioc_config)
#define DBI_IOC_WRITE _IOW(0xDB, 0xd2, struct dbi_ioc_batch)
#define DBI_IOC_READ _IOWR(0xDB, 0xd3, struct dbi_ioc_read)
#define DBI_IOC_SET_PIN _IOW(0xDB, 0xd4, struct dbi_ioc_pin)

#endif
