/* One [input NAME] section at run time: calibrates its events and passes them to its output. */
#pragma once

#include "server/input/device.h"

struct client;
struct output;
struct server;

struct input {
	struct list link;
	struct server *server;
	const struct input_config *config;
	uint32_t output_id;
	/* Of struct input_device. */
	struct list devices;
	/* Empty text while all is well. */
	struct error problem;
	uint64_t n_events;
	/* From ConfigureInput, in place of the configured one. */
	bool has_calibration;
	struct calibration calibration;
	/* The client that gets raw touches, and the one finger that it follows. */
	struct {
		struct client *client;
		const void *source;
		uint32_t finger;
		struct position position;
	} raw;
};

/* NULL if a failed reload has lost it. */
struct output *input_output(const struct input *input);

/* From raw coordinates to the glass. Without a @device, for its first one that has touch. */
struct calibration input_calibration(const struct input *input, const struct output *output,
				     const struct input_device *device);

/* For its devices, each of which is the sink's data. */
extern const struct input_sink input_device_sink;

/* A raw touch from @source, which is @device or, if that is NULL, a client that injects. */
void input_touch(struct input *input, const void *source, const struct input_device *device,
		 const struct touch_report *report);
/* Ends the touches and keys of @source. */
void input_cancel(struct input *input, const void *source);

/* @client gets raw touches from now on. NULL sends them to layers again. */
void input_grab_raw(struct input *input, struct client *client);
