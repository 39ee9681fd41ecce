/* Creates a DBI device, connects it to its bus, and exchanges its state with the loop's thread. */
#include "backends/dbi/device.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "backends/bus/trace.h"
#include "common/clock.h"
#include "common/loop.h"

static int allocate_pictures(struct dbi_device *device, struct error *error)
{
	size_t room = update_room(device->config.candidates[0]);

	for (size_t i = 1; i < device->config.n_candidates; i++)
		room = MAX(room, update_room(device->config.candidates[i]));
	device->mailbox.canvas = calloc(1, room);
	if (!device->mailbox.canvas ||
	    update_init(&device->update, device->bus, room, device->config.tolerance) < 0)
		return error_no_memory(error);
	return 0;
}

static int open_bus(struct dbi_device *device, const struct backend_setup *setup,
		    dbi_bus_constructor *create_bus, struct error *error)
{
	struct dbi_bus_setup bus_setup = { device->name, setup->settings,
					   device->config.candidates[0] };

	if (setup->trace_path) {
		int result = trace_open(setup->loop, setup->trace_path, &device->trace, error);

		if (result < 0)
			return result;
	}
	bus_setup.trace = device->trace;
	if (!device->config.reads_id)
		trace_describe(device->trace, bus_setup.panel);
	return create_bus(&bus_setup, &device->bus, error);
}

static void init_parts(struct dbi_device *device)
{
	device->lines = (struct shared_lines){ device->bus, &device->arbiter };
	device->sequencer = (struct sequencer){ device->bus, .lines = &device->lines };
	device->sync = (struct sync){ device->name, device->bus, device->config.sync,
				      .source = SYNC_NONE };
	device->power.may_take_over = device->config.take_over != TAKE_OVER_NO;
	device->report.phase = PHASE_STARTING;
	device->report.power = POWER_OFF;
	device->report.stats.sync = sync_source_name(SYNC_NONE);
	dbi_device_adopt(device, device->config.candidates[0]);
	device->mailbox.report = device->report;
	device->mailbox.desired.level = backlight_default_level(device->brightness.backlight);
}

int dbi_device_init(struct dbi_device *device, const struct backend_setup *setup,
		    dbi_bus_constructor *create_bus, struct error *error)
{
	int result;

	snprintf(device->name, sizeof(device->name), "%s", setup->name);
	pthread_mutex_init(&device->mailbox.lock, NULL);
	result = dbi_config_read(&device->config, setup->settings, error);
	if (result == 0)
		result = open_bus(device, setup, create_bus, error);
	if (result == 0)
		result = brightness_init(device, setup->settings, error);
	if (result == 0)
		result = allocate_pictures(device, error);
	if (result < 0)
		return result;
	init_record_init(&device->init_record, setup, device->bus);
	init_parts(device);
	return 0;
}

void dbi_device_finish(struct dbi_device *device)
{
	arbiter_leave(&device->arbiter);
	if (device->bus)
		device->bus->ops->destroy(device->bus);
	if (device->trace)
		trace_close(device->trace);
	backlight_destroy(device->brightness.backlight);
	update_finish(&device->update);
	free(device->mailbox.canvas);
	dbi_config_finish(&device->config);
	pthread_mutex_destroy(&device->mailbox.lock);
}

void dbi_device_read_desired(struct dbi_device *device)
{
	pthread_mutex_lock(&device->mailbox.lock);
	device->desired = device->mailbox.desired;
	pthread_mutex_unlock(&device->mailbox.lock);
}

static const char *describe_te(const struct dbi_device *device)
{
	if (!device->bus->info.has_te || !device->panel->has_te)
		return "unwired";
	/* A new refresh rate clears `last_edge`. TE is silent only once a look has found no edge.
	 */
	return (device->sync.last_edge || device->health.has_seen_te) &&
			       device->sync.listened_at < sync_silent_at(&device->sync)
		       ? "ok"
		       : "silent";
}

static void gather_stats(struct dbi_device *device)
{
	struct backend_stats *stats = &device->report.stats;
	const struct cost *cost = &device->update.meter.cost;
	double bytes = (double)device->panel->width * device->panel->height *
		       wire_format_info(device->report.format)->bits / 8;

	stats->bus_bytes = device->bus->bytes_sent;
	stats->sync = sync_source_name(device->sync.source);
	stats->is_paced = device->update.timing == TIMING_PACED && device->sync.source == SYNC_NONE;
	stats->bus_hz = device->bus->info.clock_hz;
	stats->full_frame_time = (int64_t)(cost->opening + bytes * cost->byte);
	stats->te = describe_te(device);
	stats->miso = reads_describe(device);
}

void dbi_device_publish(struct dbi_device *device)
{
	gather_stats(device);
	pthread_mutex_lock(&device->mailbox.lock);
	device->mailbox.report = device->report;
	pthread_mutex_unlock(&device->mailbox.lock);
	if (device->has_news)
		loop_ring(device->mailbox.doorbell);
	device->has_news = false;
}

void dbi_device_set_phase(struct dbi_device *device, enum power_phase phase)
{
	device->has_news |= phase != device->report.phase;
	device->report.phase = phase;
}

int dbi_device_connect(struct dbi_device *device, const struct panel *panel, struct error *error)
{
	int result = device->bus->ops->connect(device->bus, panel, error);

	device->is_connected = result == 0;
	device->connected_at = clock_now();
	if (device->is_connected)
		reads_note_connect(device);
	return result;
}

void dbi_device_disconnect(struct dbi_device *device)
{
	shared_lines_detach(&device->lines);
	device->bus->ops->disconnect(device->bus);
	device->is_connected = false;
}

void dbi_device_adopt(struct dbi_device *device, const struct panel *panel)
{
	struct report *report = &device->report;
	enum wire_format format = dbi_config_format(&device->config, panel, &device->bus->info);

	if (panel != device->panel) {
		device->refresh = (struct refresh){ .slowness = 1 };
		regcache_clear(&device->regcache);
		report->refresh_hz = panel->refresh.hz;
	}
	if (panel != device->panel || format != report->format) {
		report->layout++;
		device->has_news = true;
	}
	device->panel = device->sequencer.panel = report->panel = panel;
	report->format = format;
	if (device->is_connected)
		update_set_panel(&device->update, panel, format);
}
