#include "backends/dbi/unit.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "backends/dbi/bus/trace.h"
#include "common/clock.h"
#include "common/loop.h"

static int allocate_pictures(struct unit *unit, struct error *error)
{
	size_t room = update_room(unit->config.candidates[0]);

	for (size_t i = 1; i < unit->config.n_candidates; i++)
		room = MAX(room, update_room(unit->config.candidates[i]));
	unit->mailbox.canvas = calloc(1, room);
	if (!unit->mailbox.canvas || update_init(&unit->update, unit->bus, room) < 0)
		return error_no_memory(error);
	return 0;
}

static int open_bus(struct unit *unit, const struct backend_setup *setup,
		    dbi_bus_constructor *create_bus, struct error *error)
{
	struct dbi_bus_setup bus_setup = { unit->name, setup->settings,
					   unit->config.candidates[0] };

	if (setup->trace_path) {
		int result = trace_open(setup->loop, setup->trace_path, &unit->trace, error);

		if (result < 0)
			return result;
	}
	bus_setup.trace = unit->trace;
	if (!unit->config.reads_id)
		trace_describe(unit->trace, bus_setup.panel);
	return create_bus(&bus_setup, &unit->bus, error);
}

static void link_parts(struct unit *unit)
{
	unit->pins = (struct pins){ unit->bus, &unit->wires };
	unit->sequencer = (struct sequencer){ unit->bus, .pins = &unit->pins };
	unit->sync = (struct sync){ unit->name, unit->bus, unit->config.sync, .source = SYNC_NONE };
	unit->may_take_over = unit->config.take_over != TAKE_OVER_NO;
	unit->report.phase = PHASE_STARTING;
	unit->report.power = POWER_OFF;
	unit->report.stats.sync = sync_source_name(SYNC_NONE);
	unit_adopt(unit, unit->config.candidates[0]);
	unit->mailbox.report = unit->report;
	unit->mailbox.wishes.level = backlight_default_level(unit->light.backlight);
}

int unit_init(struct unit *unit, const struct backend_setup *setup, dbi_bus_constructor *create_bus,
	      struct error *error)
{
	int result;

	snprintf(unit->name, sizeof(unit->name), "%s", setup->name);
	pthread_mutex_init(&unit->mailbox.lock, NULL);
	result = dbi_config_read(&unit->config, setup->settings, error);
	if (result == 0)
		result = open_bus(unit, setup, create_bus, error);
	if (result == 0)
		result = light_init(unit, setup->settings, error);
	if (result == 0)
		result = allocate_pictures(unit, error);
	if (result == 0)
		link_parts(unit);
	return result;
}

void unit_finish(struct unit *unit)
{
	wires_leave(&unit->wires);
	if (unit->bus)
		unit->bus->ops->destroy(unit->bus);
	if (unit->trace)
		trace_close(unit->trace);
	backlight_destroy(unit->light.backlight);
	update_finish(&unit->update);
	free(unit->mailbox.canvas);
	dbi_config_finish(&unit->config);
	pthread_mutex_destroy(&unit->mailbox.lock);
}

void unit_read_wishes(struct unit *unit)
{
	pthread_mutex_lock(&unit->mailbox.lock);
	unit->wishes = unit->mailbox.wishes;
	pthread_mutex_unlock(&unit->mailbox.lock);
}

static const char *describe_te(const struct unit *unit)
{
	if (!unit->bus->info.has_te || !unit->panel->has_te)
		return "unwired";
	return unit->sync.last_edge && unit->sync.listened_at < sync_silent_at(&unit->sync)
		       ? "ok"
		       : "silent";
}

static void gather_stats(struct unit *unit)
{
	struct backend_stats *stats = &unit->report.stats;
	const struct cost *cost = &unit->update.meter.cost;
	double bytes = (double)unit->panel->width * unit->panel->height *
		       wire_format_info(unit->report.format)->bits / 8;

	stats->bus_bytes = unit->bus->bytes_sent;
	stats->sync = sync_source_name(unit->sync.source);
	stats->bus_hz = unit->bus->info.clock_hz;
	stats->full_frame_time = (int64_t)(cost->opening + bytes * cost->byte);
	stats->te = describe_te(unit);
}

void unit_publish(struct unit *unit)
{
	gather_stats(unit);
	pthread_mutex_lock(&unit->mailbox.lock);
	unit->mailbox.report = unit->report;
	pthread_mutex_unlock(&unit->mailbox.lock);
	if (unit->has_news)
		loop_ring(unit->mailbox.doorbell);
	unit->has_news = false;
}

void unit_set_phase(struct unit *unit, enum power_phase phase)
{
	unit->has_news |= phase != unit->report.phase;
	unit->report.phase = phase;
}

int unit_connect(struct unit *unit, const struct panel *panel, struct error *error)
{
	int result = unit->bus->ops->connect(unit->bus, panel, error);

	unit->is_connected = result == 0;
	return result;
}

void unit_disconnect(struct unit *unit)
{
	pins_detach(&unit->pins);
	unit->bus->ops->disconnect(unit->bus);
	unit->is_connected = false;
}

void unit_adopt(struct unit *unit, const struct panel *panel)
{
	struct report *report = &unit->report;
	enum wire_format format = dbi_config_format(&unit->config, panel, &unit->bus->info);

	if (panel != unit->panel) {
		unit->refresh = (struct refresh){ .slowness = 1 };
		unit->kept.count = 0;
		unit->kept.is_partial = false;
		report->refresh_hz = panel->refresh.hz;
	}
	if (panel != unit->panel || format != report->format) {
		report->layout++;
		unit->has_news = true;
	}
	unit->panel = unit->sequencer.panel = report->panel = panel;
	report->format = format;
	if (unit->is_connected)
		update_set_panel(&unit->update, panel, format);
}
