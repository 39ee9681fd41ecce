/* What every kind of input device reports, and to whom. */
#pragma once

#include "common/calibration.h"

/* The values are the protocol's. */
enum touch_phase {
	TOUCH_DOWN,
	TOUCH_MOTION,
	TOUCH_UP,
	TOUCH_CANCEL,
};

struct touch_report {
	enum touch_phase phase;
	/* Tells the fingers of one device apart. */
	uint32_t finger;
	/* Not used for TOUCH_UP and TOUCH_CANCEL. */
	struct position position;
	int64_t time;
};

/* All are required. */
struct input_sink {
	/* The position is raw: from 0 to 1 over the range of each axis. */
	void (*touch)(void *data, const struct touch_report *report);
	void (*key)(void *data, uint32_t code, bool pressed, int64_t time);
	void (*steps)(void *data, int32_t steps, int64_t time);
	/* Cancels every touch and key that the device holds. Their releases may still follow. */
	void (*cancel)(void *data);
};
