/* The two dimmers that the kernel offers through sysfs. Every call may block. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "common/error.h"

#define DIMMER_PATH_MAX 256

/* An open device takes values from 0 to `full` in `value_fd`, and has a switch beside it. */
struct dimmer {
	int value_fd, switch_fd;
	uint32_t full;
	/* What the switch takes for off and on. */
	uint32_t switch_values[2];
	/* -1 until it has been written. */
	int switched_on;
};

#define DIMMER_CLOSED ((struct dimmer){ .value_fd = -1, .switch_fd = -1 })

struct pwm_address {
	/* The chip's folder. */
	char chip[DIMMER_PATH_MAX];
	uint32_t channel, period;
	bool inverted;
};

/* Both take a name or a whole path, and do no I/O. False if @text is malformed. */
bool dimmer_parse_class(const char *text, char folder[DIMMER_PATH_MAX]);
bool dimmer_parse_pwm(const char *text, struct pwm_address *address);

/* The class device among those in @parent that the kernel says to prefer. */
bool dimmer_find_class(const char *parent, char folder[DIMMER_PATH_MAX]);

/* Neither changes a light that is running as asked. */
int dimmer_open_class(struct dimmer *dimmer, const char *folder, struct error *error);
int dimmer_open_pwm(struct dimmer *dimmer, const struct pwm_address *address, struct error *error);
int dimmer_set(struct dimmer *dimmer, uint32_t value);
void dimmer_close(struct dimmer *dimmer);
