/* Buttons and an encoder on GPIO lines. Levels come with the edges, so reading never blocks. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "backends/hw/gpio.h"
#include "common/clock.h"
#include "server/input/device.h"
#include "server/input/switches.h"

struct button {
	struct gpio *gpio;
	uint32_t code;
	struct debouncer debouncer;
};

struct gpio_input {
	struct input_device base;
	struct gpio *encoder[2];
	bool encoder_levels[2];
	struct quadrature quadrature;
	size_t n_buttons;
	struct button buttons[];
};

static void settle(struct gpio_input *input, struct button *button, const struct input_sink *sink,
		   int64_t now)
{
	struct debouncer *debouncer = &button->debouncer;

	if (debouncer_expire(debouncer, now))
		sink->key(&input->base, button->code, debouncer->settled, debouncer->changed_at);
}

static int read_button(struct gpio_input *input, struct button *button,
		       const struct input_sink *sink, int64_t now)
{
	struct gpio_change changes[GPIO_MAX_CHANGES];
	int count = gpio_take_changes(button->gpio, changes);

	for (int i = 0; i < count; i++) {
		settle(input, button, sink, changes[i].time);
		debouncer_set(&button->debouncer, changes[i].is_active, changes[i].time);
	}
	settle(input, button, sink, now);
	return count;
}

/* Each line has its own queue, so the two are merged by time. */
static int read_encoder(struct gpio_input *input, const struct input_sink *sink)
{
	struct gpio_change changes[2][GPIO_MAX_CHANGES];
	int counts[2], used[2] = { 0, 0 };

	for (int line = 0; line < 2; line++) {
		counts[line] = gpio_take_changes(input->encoder[line], changes[line]);
		if (counts[line] < 0)
			return counts[line];
	}
	while (used[0] < counts[0] || used[1] < counts[1]) {
		int line = used[0] == counts[0] ||
			   (used[1] < counts[1] &&
			    changes[1][used[1]].time < changes[0][used[0]].time);
		const struct gpio_change *change = &changes[line][used[line]++];
		int step;

		input->encoder_levels[line] = change->is_active;
		step = quadrature_set(&input->quadrature, input->encoder_levels[0],
				      input->encoder_levels[1]);
		if (step != 0)
			sink->steps(&input->base, step, change->time);
	}
	return 0;
}

static int64_t gpio_input_read(struct input_device *base, const struct input_sink *sink,
			       int64_t now)
{
	struct gpio_input *input = CONTAINER_OF(base, struct gpio_input, base);
	int64_t deadline = TIME_NEVER;

	if (input->encoder[0] && read_encoder(input, sink) < 0)
		return -1;
	for (size_t i = 0; i < input->n_buttons; i++) {
		if (read_button(input, &input->buttons[i], sink, now) < 0)
			return -1;
		deadline = MIN(deadline, debouncer_deadline(&input->buttons[i].debouncer));
	}
	return deadline;
}

static void gpio_input_destroy(struct input_device *base)
{
	struct gpio_input *input = CONTAINER_OF(base, struct gpio_input, base);

	for (size_t i = 0; i < input->n_buttons; i++)
		gpio_close(input->buttons[i].gpio);
	gpio_close(input->encoder[0]);
	gpio_close(input->encoder[1]);
	free(input);
}

/* Returns the line's level, or a negative errno. */
static int open_line(struct gpio_input *input, const struct settings *settings, const char *key,
		     const char *line, struct gpio **gpio, struct error *error)
{
	enum gpio_bias bias = (enum gpio_bias)settings_word(settings, "bias");
	struct gpio_request request = { key, line, GPIO_CHANGES, bias != GPIO_BIAS_PULL_DOWN,
					bias };
	int result = gpio_open(&request, gpio, error);

	if (result < 0)
		return result;
	input->base.fds[input->base.n_fds++] = gpio_fd(*gpio);
	return gpio_get(*gpio) > 0;
}

static int open_lines(struct gpio_input *input, const struct input_config *config,
		      struct error *error)
{
	static const char *const encoder_keys[] = { "encoder-a-gpio", "encoder-b-gpio" };
	const struct settings *settings = config->settings;
	int64_t period = (int64_t)(settings_real(settings, "debounce-ms") * NS_PER_MS);

	for (size_t i = 0; i < config->n_buttons; i++) {
		struct button *button = &input->buttons[input->n_buttons++];
		int level = open_line(input, settings, "button", config->buttons[i].line,
				      &button->gpio, error);

		if (level < 0)
			return level;
		button->code = config->buttons[i].code;
		/* A button that is down already counts only from its next press. */
		button->debouncer =
			(struct debouncer){ .period = period, .level = level, .settled = level };
		input->base.kinds |= DEVICE_KEYS;
	}
	for (size_t i = 0; i < 2 && settings_has(settings, encoder_keys[i]); i++) {
		int level = open_line(input, settings, encoder_keys[i],
				      settings_text(settings, encoder_keys[i]), &input->encoder[i],
				      error);

		if (level < 0)
			return level;
		input->encoder_levels[i] = level;
		input->base.kinds |= DEVICE_ENCODER;
	}
	quadrature_init(&input->quadrature,
			(int)settings_integer(settings, "encoder-steps-per-period"),
			input->encoder_levels[0], input->encoder_levels[1]);
	return 0;
}

int gpio_input_open(const struct input_config *config, struct input_device **device,
		    struct error *error)
{
	static const struct input_device_ops ops = { gpio_input_read, gpio_input_destroy };
	struct gpio_input *input =
		calloc(1, sizeof(*input) + config->n_buttons * sizeof(input->buttons[0]));
	int result;

	if (!input)
		return error_no_memory(error);
	input->base =
		(struct input_device){ .ops = &ops, .kinds = DEVICE_GPIO, .name = "GPIO lines" };
	result = open_lines(input, config, error);
	if (result < 0) {
		gpio_input_destroy(&input->base);
		return result;
	}
	snprintf(input->base.path, sizeof(input->base.path), "/dev/%s",
		 gpio_name(input->n_buttons ? input->buttons[0].gpio : input->encoder[0]));
	input->base.path[strcspn(input->base.path, ":")] = '\0';
	*device = &input->base;
	return 0;
}
