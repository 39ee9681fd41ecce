/* Plays a video-mode panel's sequences, and serves requests for its registers. */
#include "backends/scanout/control.h"

#include <stdlib.h>
#include <string.h>

#include "backends/bus/gpio_lines.h"
#include "common/clock.h"
#include "common/log.h"
#include "common/worker.h"

/* A long wait is cut into these, so that the daemon can stop meanwhile. */
#define LONGEST_SLEEP (100 * NS_PER_MS)

static int connect_pins(struct dbi_bus *bus, const struct panel *panel, struct error *error)
{
	return gpio_lines_request(gpio_lines_of(bus), error);
}

static int write_nothing(struct dbi_bus *bus, struct dbi_write *writes, size_t n_writes)
{
	return 0;
}

/* For a panel that has a supply, enable or reset pin and no registers. */
static int create_pins(const struct settings *settings, struct dbi_bus **bus, struct error *error)
{
	static const struct dbi_bus_ops ops = { .connect = connect_pins,
						.disconnect = gpio_lines_disconnect,
						.write = write_nothing,
						.set_pin = gpio_lines_set_pin,
						.is_pin_active = gpio_lines_is_pin_active,
						.destroy = gpio_lines_destroy };
	struct gpio_lines *lines = calloc(1, sizeof(*lines));

	if (!lines)
		return error_no_memory(error);
	*bus = &lines->transport.bus;
	(*bus)->ops = &ops;
	return gpio_lines_init(lines, settings, NULL, error);
}

static int refuse(const struct settings *settings, const char *key, const char *why,
		  struct error *error)
{
	error_format(error, "'%s' %s", key, why);
	settings_blame(settings, key, error);
	return -EINVAL;
}

static int create_bus(struct control *control, const struct backend_setup *setup,
		      struct error *error)
{
	const struct settings *settings = setup->settings;
	struct dbi_bus_setup bus_setup = { setup->name, settings, control->panel };
	const char *device = settings_text(settings, "control-device");

	if (!control->has_registers)
		return create_pins(settings, &control->bus, error);
	if (settings_is(settings, "control-bus", "gpio"))
		return gpio_spi_bus_create(&bus_setup, &control->bus, error);
	if (!device)
		return refuse(settings, "control-bus",
			      "needs 'control-device', such as /dev/spidev0.0 or /dev/i2c-1.",
			      error);
	if (settings_is(settings, "control-bus", "i2c"))
		return i2c_bus_create_at(device, &bus_setup, &control->bus, error);
	return spidev_bus_create_at(device, &bus_setup, &control->bus, error);
}

static const char *find_wired_key(const struct settings *settings)
{
	static const char *const keys[] = { "reset-gpio", "supply-gpio", "enable-gpio" };

	if (!settings_is(settings, "control-bus", "none"))
		return "control-bus";
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		if (settings_has(settings, keys[i]))
			return keys[i];
	return NULL;
}

int control_init(struct control *control, const struct backend_setup *setup,
		 const struct panel *panel, struct error *error)
{
	const struct settings *settings = setup->settings;
	const char *wired_key = find_wired_key(settings);
	int result;

	control->panel = panel;
	control->has_registers = !settings_is(settings, "control-bus", "none");
	control->may_take_over = settings_is(settings, "take-over", "yes");
	if (!control->has_registers && settings_has(settings, "control-device"))
		return refuse(settings, "control-device", "needs 'control-bus = spidev' or 'i2c'.",
			      error);
	if (wired_key && !panel)
		return refuse(settings, wired_key,
			      "needs a panel file, for its sequences and waits. Set 'panel'.",
			      error);
	if (!wired_key)
		return 0;
	result = create_bus(control, setup, error);
	if (result == 0) {
		init_record_init(&control->init_record, setup, control->bus);
		control->fingerprint = init_record_fingerprint(panel);
	}
	return result;
}

void control_finish(struct control *control)
{
	if (control->bus)
		control->bus->ops->destroy(control->bus);
}

/* The kernel lights a CRTC for its console whether or not the panel behind it runs. */
static bool pins_let_it_run(struct dbi_bus *bus)
{
	for (enum dbi_pin pin = 0; pin < N_DBI_PINS; pin++)
		if (bus->info.has_pin[pin] &&
		    bus->ops->is_pin_active(bus, pin) == (pin == DBI_PIN_RESET))
			return false;
	return true;
}

int control_connect(struct control *control, bool is_display_lit, struct error *error)
{
	int result;

	if (!control->bus)
		return 0;
	result = control->bus->ops->connect(control->bus, control->panel, error);
	if (result < 0) {
		error_prefix(error, "the panel's control bus: ");
		return result;
	}
	control->sequencer.bus = control->bus;
	control->sequencer.panel = control->panel;
	if (control->may_take_over && is_display_lit && pins_let_it_run(control->bus) &&
	    !init_record_differs(&control->init_record, control->fingerprint)) {
		log_info("%s: taking over the running panel %s without a reset. 'displayctl "
			 "reinit' runs its init sequence.",
			 control->init_record.output_name, control->panel->name);
		init_record_write(&control->init_record, control->fingerprint);
		control->stage = CONTROL_ON;
		sequencer_assume_awake(&control->sequencer);
	}
	control->may_take_over = false;
	return 0;
}

void control_disconnect(struct control *control)
{
	control->stage = CONTROL_UNKNOWN;
	if (control->bus)
		control->bus->ops->disconnect(control->bus);
}

static int explain(int result, struct error *error)
{
	if (result >= 0)
		return 0;
	return error_set(error, result,
			 "cannot reach the panel's registers or pins: %s. Check the wiring and "
			 "'control-bus'.",
			 strerror(-result));
}

static int play(struct control *control, enum sequencer_job job)
{
	struct sequencer *sequencer = &control->sequencer;
	int result;

	if (!control->has_registers && job < JOB_POWER_UP)
		return 0;
	sequencer_begin(sequencer, job);
	while ((result = sequencer_run(sequencer)) == SEQUENCER_WAITS && !worker_is_stopping()) {
		int64_t sleep_end = clock_now() + LONGEST_SLEEP;

		clock_sleep_until(MIN(sequencer->due, sleep_end));
	}
	return result == SEQUENCER_WAITS ? -EINTR : result;
}

static int wake(struct control *control)
{
	bool resets = control->stage == CONTROL_UNKNOWN;
	int result = play(control, resets ? JOB_POWER_UP : JOB_WAKE);

	control->was_reset |= resets;
	if (result == 0 && resets)
		result = play(control, JOB_INIT);
	if (result == 0 && resets)
		init_record_write(&control->init_record, control->fingerprint);
	if (result == 0)
		result = regcache_send_all(&control->regcache, &control->sequencer);
	control->stage = CONTROL_AWAKE;
	return result;
}

bool control_needs_reset(const struct control *control)
{
	return control->bus && control->stage == CONTROL_UNKNOWN;
}

int control_raise(struct control *control, enum control_stage stage, struct error *error)
{
	int result = 0;

	if (control->bus && control->stage < CONTROL_AWAKE)
		result = wake(control);
	if (result == 0 && control->stage == CONTROL_AWAKE && stage == CONTROL_ON) {
		control->stage = CONTROL_ON;
		result = play(control, JOB_ON);
	}
	return explain(result, error);
}

int control_lower(struct control *control, enum control_stage stage, struct error *error)
{
	int result = 0;

	while (result == 0 && control->stage > stage)
		result = play(control, control->stage-- == CONTROL_ON ? JOB_OFF : JOB_SLEEP);
	return explain(result, error);
}

int control_power_down(struct control *control, struct error *error)
{
	control->stage = CONTROL_UNKNOWN;
	return control->bus ? explain(play(control, JOB_POWER_DOWN), error) : 0;
}

int control_set_brightness(struct control *control, uint8_t level)
{
	struct dialect_commands commands;
	struct error error;
	int result;

	if (control->stage < CONTROL_AWAKE)
		return 0;
	dialect_backlight(control->panel, level, &commands);
	result = explain(sequencer_send_all(&control->sequencer, &commands), &error);
	if (result < 0 && !control->has_failed_to_dim)
		log_warning("backlight: %s", error.text);
	control->has_failed_to_dim = result < 0;
	return result;
}

static int store_and_send(struct control *control, struct backend_request *request)
{
	int result = regcache_store(&control->regcache, control->panel, request);

	if (result < 0 || control->stage < CONTROL_AWAKE)
		return result;
	return explain(regcache_send_newest(&control->regcache, &control->sequencer),
		       &request->error);
}

static int reach_register(struct control *control, struct backend_request *request)
{
	struct dbi_bus *bus = control->bus;
	struct error *error = &request->error;

	if (control->stage < CONTROL_AWAKE)
		return error_set(error, -EAGAIN, "the panel is asleep or absent. Wake it first.");
	if (request->kind == REQUEST_WRITE_REGISTER &&
	    !regcache_changes_power(control->panel, request->index))
		return store_and_send(control, request);
	if (request->kind == REQUEST_WRITE_REGISTER)
		return explain(sequencer_send(&control->sequencer, request->index, request->bytes,
					      request->size),
			       error);
	if (!bus->info.can_read)
		return error_set(error, -ENOTSUP, "this control bus has no way to read.");
	return explain(bus->ops->read(bus, request->index, request->bytes, request->size), error);
}

void control_serve(struct control *control, struct backend_request *request)
{
	if (request->kind == REQUEST_PARTIAL)
		request->result = error_set(&request->error, -ENOTSUP,
					    "a video-mode panel has no partial mode.");
	else if (!control->has_registers)
		request->result = error_set(&request->error, -ENOTSUP,
					    "the panel's registers are out of reach. If they are "
					    "wired to SPI or I2C, set 'control-bus'.");
	else if (request->kind == REQUEST_CONTROL)
		request->result = store_and_send(control, request);
	else
		request->result = reach_register(control, request);
}
