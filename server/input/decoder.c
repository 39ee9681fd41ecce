/* The evdev protocols of touch panels, pointers, keyboards and encoders. */
#include "server/input/decoder.h"

#include <linux/input-event-codes.h>
#include <math.h>

#include "common/key_names.h"

/* How far a real finger may be from a corner just before it reaches it. */
#define NEAR_CORNER 0.1

static double fraction(int32_t value, struct axis_range range)
{
	return ((double)value - range.min) / MAX((double)range.max - range.min, 1);
}

static struct position position_of(const struct decoder *decoder, const struct finger *finger)
{
	return (struct position){ fraction(finger->x, decoder->x_range),
				  fraction(finger->y, decoder->y_range) };
}

static void report(struct decoder *decoder, struct finger *finger, enum touch_phase phase,
		   int64_t time)
{
	finger->is_down = phase == TOUCH_DOWN || phase == TOUCH_MOTION;
	decoder->sink->touch(decoder->sink_data,
			     &(struct touch_report){ phase, (uint32_t)(finger - decoder->fingers),
						     finger->reported, time });
}

static void move(struct decoder *decoder, struct finger *finger, struct position to, int64_t time)
{
	if (finger->is_down && to.x == finger->reported.x && to.y == finger->reported.y)
		return;
	finger->reported = to;
	report(decoder, finger, finger->is_down ? TOUCH_MOTION : TOUCH_DOWN, time);
}

/* Coordinates that come with a lift are often wrong, so they are never used. */
static void lift(struct decoder *decoder, struct finger *finger, int64_t time)
{
	if (touch_filter_flush(&decoder->filter) && !decoder->is_resyncing)
		move(decoder, finger, decoder->filter.reported, time);
	decoder->filter = (struct touch_filter){ 0 };
	finger->is_ignored = false;
	/* After lost events, nobody knows where the finger was when it lifted. */
	if (finger->is_down)
		report(decoder, finger, decoder->is_resyncing ? TOUCH_CANCEL : TOUCH_UP, time);
}

/*
 * A capacitive controller whose read has failed reports the far corner, or a point far outside
 * its range. A real finger only gets to that corner by sliding there.
 */
static bool is_ghost(const struct finger *finger, struct position at)
{
	if (MAX(fabs(at.x - 0.5), fabs(at.y - 0.5)) > 1.5)
		return true;
	return at.x == 1 && at.y == 1 &&
	       (!finger->is_down || MIN(finger->reported.x, finger->reported.y) < 1 - NEAR_CORNER);
}

static void take_sample(struct decoder *decoder, struct finger *finger, int64_t time)
{
	struct position position = position_of(decoder, finger);

	if (decoder->touch_kind == TOUCH_KIND_MULTI && is_ghost(finger, position))
		return;
	if (decoder->has_seen_pressure && decoder->pressure < decoder->min_pressure)
		return;
	if (!decoder->uses_filter)
		move(decoder, finger, position, time);
	else if (touch_filter_add(&decoder->filter, position, MAX(decoder->pressure, 0), time))
		move(decoder, finger, decoder->filter.reported, time);
}

static void report_keys(struct decoder *decoder, int64_t time)
{
	for (size_t i = 0; i < decoder->n_keys; i++)
		decoder->sink->key(decoder->sink_data, decoder->keys[i].code,
				   decoder->keys[i].pressed, time);
	decoder->n_keys = 0;
}

static void end_frame(struct decoder *decoder, bool is_from_kernel, int64_t time)
{
	decoder_expire(decoder, time);
	/* The kernel releases the keys of a device that is unplugged or suspended. */
	if (is_from_kernel && decoder->has_release)
		decoder->sink->cancel(decoder->sink_data);
	decoder->has_release = false;
	report_keys(decoder, time);
	for (size_t i = 0; i < DECODER_MAX_FINGERS; i++) {
		struct finger *finger = &decoder->fingers[i];

		if (!finger->has_changed)
			continue;
		if (!finger->is_touching || finger->is_replaced)
			lift(decoder, finger, time);
		if (finger->is_touching && !finger->is_ignored)
			take_sample(decoder, finger, time);
		finger->has_changed = finger->is_replaced = false;
	}
	decoder->is_resyncing = false;
}

static void read_multitouch(struct decoder *decoder, uint16_t code, int32_t value)
{
	struct finger *finger;

	if (code == ABS_MT_SLOT)
		decoder->slot = value;
	if (decoder->slot < 0 || decoder->slot >= DECODER_MAX_FINGERS)
		return;
	finger = &decoder->fingers[decoder->slot];
	if (code == ABS_MT_POSITION_X) {
		finger->x = value;
	} else if (code == ABS_MT_POSITION_Y) {
		finger->y = value;
	} else if (code == ABS_MT_TRACKING_ID) {
		finger->is_replaced |= finger->is_touching && value != finger->tracking_id;
		finger->is_touching = value >= 0;
		finger->tracking_id = value;
	} else {
		return;
	}
	finger->has_changed = true;
}

static void read_single_touch(struct decoder *decoder, uint16_t code, int32_t value)
{
	struct finger *finger = &decoder->fingers[0];

	if (code == ABS_X) {
		finger->x = value;
	} else if (code == ABS_Y) {
		finger->y = value;
	} else if (code == ABS_PRESSURE && decoder->touch_kind == TOUCH_KIND_SINGLE) {
		decoder->pressure = value;
		decoder->has_seen_pressure |= value > 0;
		if (!decoder->has_touch_button)
			finger->is_touching = value > 0;
	} else {
		return;
	}
	finger->has_changed = true;
}

static void read_absolute_encoder(struct decoder *decoder, int32_t value, int64_t time)
{
	struct axis_range range = decoder->encoder_range;
	int64_t steps = (int64_t)value - decoder->encoder_position;
	/* The kernel's driver rolls over just before its declared maximum; others just after. */
	int64_t turn = (int64_t)range.max - range.min +
		       (value == range.max || decoder->encoder_position == range.max);

	decoder->encoder_position = value;
	if (2 * steps > turn)
		steps -= turn;
	else if (-2 * steps > turn)
		steps += turn;
	if (steps != 0)
		decoder->sink->steps(decoder->sink_data,
				     (int32_t)CLAMP(steps, -INT32_MAX, INT32_MAX), time);
}

static void read_key(struct decoder *decoder, uint16_t code, int32_t value, int64_t time)
{
	enum touch_kind kind = decoder->touch_kind;

	/* 2 is an automatic repeat. */
	if ((value != 0 && value != 1) || code == 0 || code > KEY_CODE_MAX)
		return;
	if ((kind == TOUCH_KIND_SINGLE && code == BTN_TOUCH) ||
	    (kind == TOUCH_KIND_POINTER && code == BTN_LEFT)) {
		decoder->fingers[0].is_touching = value;
		decoder->fingers[0].has_changed = true;
		decoder->has_release |= !value;
	} else if (code < BTN_DIGI || code >= BTN_WHEEL) {
		/* The codes between those two only tell which tool touches. */
		if (decoder->n_keys == DECODER_MAX_FRAME_KEYS)
			report_keys(decoder, time);
		decoder->keys[decoder->n_keys].code = code;
		decoder->keys[decoder->n_keys++].pressed = value;
		decoder->has_release |= !value;
	}
}

void decoder_feed(struct decoder *decoder, uint16_t type, uint16_t code, int32_t value,
		  int64_t time)
{
	if (type == EV_SYN && code == SYN_REPORT)
		end_frame(decoder, value == 1, time);
	else if (type == EV_SYN && code == SYN_DROPPED)
		decoder->is_resyncing = true;
	else if (type == EV_KEY)
		read_key(decoder, code, value, time);
	else if (type == EV_REL && code == decoder->relative_axis && value != 0)
		decoder->sink->steps(decoder->sink_data, MAX(value, -INT32_MAX), time);
	else if (type == EV_ABS && code == decoder->absolute_axis)
		read_absolute_encoder(decoder, value, time);
	else if (type == EV_ABS && decoder->touch_kind == TOUCH_KIND_MULTI)
		read_multitouch(decoder, code, value);
	else if (type == EV_ABS && decoder->touch_kind != TOUCH_KIND_NONE)
		read_single_touch(decoder, code, value);
}

int64_t decoder_deadline(const struct decoder *decoder)
{
	return touch_filter_deadline(&decoder->filter);
}

void decoder_expire(struct decoder *decoder, int64_t now)
{
	if (touch_filter_expire(&decoder->filter, now))
		move(decoder, &decoder->fingers[0], decoder->filter.reported, now);
}
