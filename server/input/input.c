/* From a device's raw coordinates, over the unrotated glass, to the screen. */
#include "server/input/input.h"

#include "common/clock.h"
#include "server/ipc/input_events.h"
#include "server/output/output.h"

/* Assumed for a pointercal while no device is open: that of most resistive controllers. */
#define USUAL_RANGE ((struct axis_range){ 0, 4095 })

struct output *input_output(const struct input *input)
{
	return server_find_output(input->server, input->output_id, NULL);
}

static bool fits(const struct calibration_source *source, const struct output *output,
		 enum transform transform)
{
	int32_t excess = output->info.width - output->info.height;

	if (transform_swaps_axes(transform))
		excess = -excess;
	return !source->width || !excess || (excess > 0) == (source->width > source->height);
}

/* From the screen that the calibration was made for to the glass. */
static enum transform calibrated_transform(const struct input_config *config,
					   const struct output *output)
{
	const struct calibration_source *source = &config->calibration;
	enum transform preset = output->info.default_rotation, mirror = preset & TRANSFORM_MIRROR;
	int turns = output->configured_settings.quarter_turns;
	enum transform configured = turns < 0 ? preset : mirror | turns;

	/* A matrix in the file is what 'displayctl calibrate' saves. */
	if (config->is_from_file && !source->is_pointercal)
		return TRANSFORM_NORMAL;
	if (!settings_is(config->settings, "calibration-rotate", "auto"))
		return mirror | settings_word(config->settings, "calibration-rotate");
	if (!source->is_pointercal)
		return TRANSFORM_NORMAL;
	if (fits(source, output, configured))
		return configured;
	return mirror | (fits(source, output, TRANSFORM_NORMAL) ? TRANSFORM_NORMAL : TRANSFORM_90);
}

static struct calibration scale_pointercal(const struct calibration_source *source,
					   const struct input_device *device, struct rect screen)
{
	struct axis_range x = device ? device->x_range : USUAL_RANGE;
	struct axis_range y = device ? device->y_range : USUAL_RANGE;
	double sizes[] = { source->width ? source->width : screen.width,
			   source->width ? source->height : screen.height };
	struct calibration scaled;

	for (size_t row = 0; row < 2; row++) {
		const double *m = &source->matrix.m[3 * row];

		scaled.m[3 * row] = m[0] * ((double)x.max - x.min) / sizes[row];
		scaled.m[3 * row + 1] = m[1] * ((double)y.max - y.min) / sizes[row];
		scaled.m[3 * row + 2] = (m[0] * x.min + m[1] * y.min + m[2]) / sizes[row];
	}
	return scaled;
}

static const struct input_device *first_touch_device(const struct input *input)
{
	list_for_each(const struct input_device, device, &input->devices, link)
		if (device->kinds & (DEVICE_TOUCH | DEVICE_MULTITOUCH | DEVICE_POINTER))
			return device;
	return NULL;
}

struct calibration input_calibration(const struct input *input, const struct output *output,
				     const struct input_device *device)
{
	const struct input_config *config = input->config;
	enum transform transform = calibrated_transform(config, output);
	struct rect glass = { 0, 0, output->info.width, output->info.height };
	struct calibration matrix = config->calibration.matrix;

	if (input->has_calibration)
		return input->calibration;
	if (config->calibration.is_pointercal)
		matrix = scale_pointercal(
			&config->calibration, device ? device : first_touch_device(input),
			rect_transform(glass, transform, glass.width, glass.height));
	return calibration_transform(&matrix, transform_combine(transform, config->axis_mapping));
}

static void send_raw(struct input *input, const void *source, const struct touch_report *report)
{
	bool is_followed = input->raw.source == source && input->raw.finger == report->finger;

	if (report->phase == TOUCH_DOWN ? input->raw.source != NULL : !is_followed)
		return;
	input->raw.source = report->phase <= TOUCH_MOTION ? source : NULL;
	input->raw.finger = report->finger;
	if (input->raw.source)
		input->raw.position = report->position;
	event_raw_touch(input->raw.client, report->phase, input->raw.position, report->time);
}

static void keep_awake(struct output *output)
{
	power_note_activity(output);
	output_update(output);
}

void input_touch(struct input *input, const void *source, const struct input_device *device,
		 const struct touch_report *report)
{
	struct output *output = input_output(input);
	struct touch_report on_screen = *report;
	struct calibration calibration;
	struct position on_glass;

	input->n_events++;
	if (!output)
		return;
	if (input->raw.client) {
		keep_awake(output);
		send_raw(input, source, report);
		/* A touch that began before the grab still needs its end. */
		if (report->phase == TOUCH_DOWN)
			return;
	}
	calibration = input_calibration(input, output, device);
	on_glass = calibration_apply(&calibration, report->position);
	on_screen.position =
		position_transform((struct position){ on_glass.x * output->info.width,
						      on_glass.y * output->info.height },
				   transform_invert(output_transform(output)), output->info.width,
				   output->info.height);
	router_touch(output, (struct input_source){ source, input->config->name }, &on_screen);
}

static void end_raw_touch(struct input *input)
{
	if (input->raw.source)
		send_raw(input, input->raw.source,
			 &(struct touch_report){ TOUCH_CANCEL, input->raw.finger,
						 .time = clock_now() });
}

void input_cancel(struct input *input, const void *source)
{
	struct output *output = input_output(input);

	if (input->raw.source == source)
		end_raw_touch(input);
	if (output)
		router_cancel(output, source, clock_now());
}

void input_grab_raw(struct input *input, struct client *client)
{
	struct output *output = input_output(input);

	if (client == input->raw.client)
		return;
	end_raw_touch(input);
	input->raw.client = client;
	if (client && output)
		keep_awake(output);
}

static void device_touch(void *data, const struct touch_report *report)
{
	struct input_device *device = data;

	input_touch(device->input, device, device, report);
}

static void device_key(void *data, uint32_t code, bool pressed, int64_t time)
{
	struct input *input = ((struct input_device *)data)->input;
	struct output *output = input_output(input);

	input->n_events++;
	if (output)
		router_key(output, (struct input_source){ data, input->config->name }, code,
			   pressed, time);
}

static void device_steps(void *data, int32_t steps, int64_t time)
{
	struct input *input = ((struct input_device *)data)->input;
	struct output *output = input_output(input);

	input->n_events++;
	if (output)
		router_steps(output, (struct input_source){ data, input->config->name },
			     settings_bool(input->config->settings, "invert-steps") ? -steps
										    : steps,
			     time);
}

static void device_cancel(void *data)
{
	input_cancel(((struct input_device *)data)->input, data);
}

const struct input_sink input_device_sink = { device_touch, device_key, device_steps,
					      device_cancel };
