/* What the engine's tests share: a rig whose bus and log are watched, and checks on it. */
#pragma once

#include "tests/support/random.h"
#include "tests/support/test_main.h"
#include "tests/support/virtual_runtime.h"
#include "tests/unit/dbi/rig.h"

#define MS NS_PER_MS
#define SECOND NS_PER_S
/* Longer than any start, wake or update. */
#define PATIENCE (3 * SECOND)

extern struct loop *loop;
extern struct rig rig;

extern struct watch {
	/* One entry each, such as "2A 00 00 00 EF|", "read 0A|", "reset 1|" or "light 0|". */
	char bus[1 << 16];
	/* The bytes of the newest write of pixels. */
	size_t pixel_bytes;
	int n_warnings, n_disconnects;
	char warning[600];
	/* Set by tests: gets the messages below the level of warnings. */
	void (*read_log)(const char *message);
	/* Set by tests: the SPI controller cannot release MOSI. */
	bool lacks_half_duplex;
	/* Set by tests: the device is gone; it goes after so many more writes; the simulator's
	 * verdicts are hidden, as on hardware. */
	bool is_gone;
	int writes_left;
	bool hides_verdict;
	/* If set, the bus claims this clock, and that its calls are free. */
	uint32_t claimed_hz;
	/* If set, gives how long the host holds up the end of each update. */
	int64_t (*stall)(void);
} watch;

void fixture_add(TCase *tests);

/* Starts `rig` with printf-style settings. The first also waits until it is lit. */
void start(const char *format, ...) PRINTF_LIKE(1, 2);
void launch(const char *format, ...) PRINTF_LIKE(1, 2);
/* Makes way for another start, within one test. */
void stop(void);

/* A panel file that lasts as long as the test: @base with @more lines of text. */
const char *panel_like(const char *base, const char *more);

void settle(struct rig *which);
void set_power(struct rig *which, enum power_mode mode);
void inject(struct rig *which, enum sim_fault fault, int64_t duration);
/* Returns the request's result. */
int ask(struct backend_request *request);

void forget_bus(void);
/* Checks that these entries, up to a NULL, were on the bus in this order. */
void expect_on_bus(const char *first, ...);
/* Lit, equal to the picture, and without a complaint from the simulator. */
void expect_picture(struct rig *which);
