/* One [input NAME] section: which devices or GPIO lines it means, and how to read them. */
#pragma once

#include "common/calibration.h"
#include "common/list.h"
#include "common/settings.h"

#define CONFIG_MAX_INPUTS 32
#define INPUT_NAME_SIZE 64
#define INPUT_MAX_BUTTONS 64
#define GPIO_LINE_SIZE 64

struct button_config {
	uint32_t code;
	char line[GPIO_LINE_SIZE];
};

struct input_config {
	struct list link;
	char name[INPUT_NAME_SIZE];
	struct settings *settings;
	/* So many keys at the end of `settings` come from a board. */
	size_t n_board_keys;

	/* input_config_check() fills in the rest. */
	struct button_config *buttons;
	size_t n_buttons;
	/* Where 'displayctl calibrate' saves. */
	char *calibration_file;
	/* From that file if it exists, or else from the `calibration` key, or the identity. */
	struct calibration_source calibration;
	bool is_from_file;
	/* What follows it: swap-xy, invert-x and invert-y. They do not apply to a saved file. */
	enum transform axis_mapping;
	/* The keys that name buttons, and the tables that `settings` is checked against. */
	struct setting_key *button_keys;
	const struct setting_key *key_tables[3];
};

/* NULL if memory ran out. */
struct input_config *input_config_create(const char *name);
void input_config_destroy(struct input_config *input);

/* Call it once, after the last value is put. It reads the calibration file. */
int input_config_check(struct input_config *input, struct error *error);

/* Whether @key is of the form KEY_... or BTN_... */
bool input_key_names_button(const char *key);
bool input_config_uses_evdev(const struct input_config *input);
bool input_config_uses_gpio(const struct input_config *input);
