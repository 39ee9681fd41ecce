/*
 * Any bytes as the events of a touch device: every touch must still begin once and end once.
 * The first byte chooses the kind of device, and each event takes eight more.
 */
#include <linux/input-event-codes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/clock.h"
#include "server/input/decoder.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_touch(void *data, const struct touch_report *report)
{
	bool *is_down = (bool *)data + report->finger;

	if (*is_down == (report->phase == TOUCH_DOWN) || !isfinite(report->position.x) ||
	    !isfinite(report->position.y))
		abort();
	*is_down = report->phase <= TOUCH_MOTION;
}

static void check_key(void *data, uint32_t code, bool pressed, int64_t time)
{
	if (code == 0 || code > KEY_MAX)
		abort();
}

static void check_steps(void *data, int32_t steps, int64_t time)
{
	if (steps == 0 || steps == INT32_MIN)
		abort();
}

static void ignore_cancel(void *data)
{
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const struct input_sink sink = { check_touch, check_key, check_steps,
						ignore_cancel };
	bool is_down[DECODER_MAX_FINGERS] = { 0 };
	int kind = size ? data[0] : 0;
	struct axis_range range = { kind & 4 ? INT32_MIN : 0, kind & 4 ? INT32_MAX : 4095 };
	struct decoder decoder = { .sink = &sink,
				   .sink_data = is_down,
				   .touch_kind = kind & 3,
				   .x_range = range,
				   .y_range = range,
				   .encoder_range = range,
				   .has_touch_button = kind & 8,
				   .uses_filter = kind & 16 && (kind & 3) != TOUCH_KIND_MULTI,
				   .min_pressure = kind & 32,
				   .relative_axis = REL_DIAL,
				   .absolute_axis = kind & 64 ? ABS_WHEEL : NO_AXIS };
	int64_t now = 0;

	for (size_t at = 1; at + 8 <= size; at += 8) {
		uint16_t code;
		int32_t value;

		memcpy(&code, data + at + 2, sizeof(code));
		memcpy(&value, data + at + 4, sizeof(value));
		now += data[at + 1] * NS_PER_MS;
		if (data[at] & 4)
			decoder_expire(&decoder, now);
		decoder_feed(&decoder, data[at] & 3, code, value, now);
	}
	decoder_feed(&decoder, EV_SYN, SYN_REPORT, 0, now);
	decoder_expire(&decoder, now + NS_PER_S);
	for (size_t i = 0; i < DECODER_MAX_FINGERS; i++)
		if (is_down[i] && !decoder.fingers[i].is_touching)
			abort();
	return 0;
}
