/* Turns the events of one evdev device into touches, keys and steps. It does no I/O. */
#pragma once

#include "server/input/sink.h"
#include "server/input/touch_filter.h"

#define DECODER_MAX_FINGERS 16
#define DECODER_MAX_FRAME_KEYS 32
#define NO_AXIS (-1)

enum touch_kind {
	TOUCH_KIND_NONE,
	/* ABS_X and ABS_Y, with BTN_TOUCH or ABS_PRESSURE. */
	TOUCH_KIND_SINGLE,
	/* Multitouch protocol B. */
	TOUCH_KIND_MULTI,
	/* ABS_X and ABS_Y, with BTN_LEFT. */
	TOUCH_KIND_POINTER,
};

struct axis_range {
	int32_t min, max;
};

struct finger {
	/* The device's values. It only sends those that change. */
	int32_t x, y, tracking_id;
	bool is_touching, has_changed;
	/* Its tracking id has changed in this frame, so it is another finger. */
	bool is_replaced;
	/* It was there before the device was opened, and is ignored until it lifts. */
	bool is_ignored;
	/* TOUCH_DOWN has been reported, and the newest position was `reported`. */
	bool is_down;
	struct position reported;
};

/* Whoever opens the device fills in all but the last group. */
struct decoder {
	const struct input_sink *sink;
	void *sink_data;

	enum touch_kind touch_kind;
	struct axis_range x_range, y_range;
	/* Without BTN_TOUCH, any pressure means contact. */
	bool has_touch_button;
	bool uses_filter;
	int32_t min_pressure;
	/* A REL_* code, and an ABS_* code, whose changes are steps; or NO_AXIS. */
	int relative_axis, absolute_axis;
	struct axis_range encoder_range;

	/* The device's state when it was opened, and from then on. */
	struct finger fingers[DECODER_MAX_FINGERS];
	int32_t slot, pressure, encoder_position;

	/* Some drivers declare a pressure axis and always leave it at 0. */
	bool has_seen_pressure;
	/* After SYN_DROPPED: the events make up for lost ones, until the next SYN_REPORT. */
	bool is_resyncing;
	/* The keys of this frame, which wait for its end to say whose doing they are. */
	struct {
		uint16_t code;
		bool pressed;
	} keys[DECODER_MAX_FRAME_KEYS];
	size_t n_keys;
	bool has_release;
	struct touch_filter filter;
};

void decoder_feed(struct decoder *decoder, uint16_t type, uint16_t code, int32_t value,
		  int64_t time);

/* When decoder_expire() has something to report, or TIME_NEVER. */
int64_t decoder_deadline(const struct decoder *decoder);
void decoder_expire(struct decoder *decoder, int64_t now);
