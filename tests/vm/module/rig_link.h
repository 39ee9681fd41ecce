/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What passes between the test module and its bridge over /dev/dbi-rig. The
 * bridge reads a request and writes its reply, and the bus waits in between.
 */
#ifndef RIG_LINK_H
#define RIG_LINK_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define RIG_MAX_PAYLOAD 65536
#define RIG_I2C_ADDRESS 0x3c

/* Offsets on the GPIO chip, and bits of a set of levels. */
enum rig_line {
	RIG_D0,
	RIG_WR = 18,
	RIG_RD,
	RIG_SCK,
	RIG_MOSI,
	RIG_MISO,
	RIG_CS,
	RIG_DC,
	RIG_RESET,
	RIG_SUPPLY,
	RIG_ENABLE,
	RIG_BACKLIGHT,
	RIG_TE,
	RIG_SPARE,
	RIG_N_LINES,
};

#define RIG_DATA_LINES ((1U << RIG_WR) - 1)
/* Where the lines stand while nothing drives them. */
#define RIG_PULLED_UP \
	(1U << RIG_WR | 1U << RIG_RD | 1U << RIG_CS | 1U << RIG_RESET | 1U << RIG_SUPPLY)

struct rig_change {
	__s64 time;
	__u32 levels, outputs;
};

enum rig_request_kind {
	/* The payload is an array of rig_change. The reply has the levels of the inputs. */
	RIG_LINES,
	RIG_SPI_TRANSFER,
	RIG_SPI_DESELECT,
	RIG_I2C_WRITE,
	RIG_I2C_READ,
};

struct rig_request {
	__u32 kind;
	/* The payload's, which follows. */
	__u32 size;
	__u32 spi_mode, bits_per_word, speed_hz;
	__u32 wants_data;
	/* The SPI controller reads on MOSI, and does not drive it meanwhile. */
	__u32 is_half_duplex;
};

/* Followed by as many bytes as the request had, if it wants data. */
struct rig_reply {
	__s32 status;
	__u32 levels;
};

#define RIG_IOC_PULSE_TE _IO('R', 0xf0)

#endif
