/* Reads and checks the keys that all DBI backends share, and loads the candidate panels. */
#include "backends/dbi/config.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "backends/controller/init_record.h"
#include "backends/dbi/dbi.h"
#include "common/clock.h"

/* The commonest glass, and so the best guess while no panel has answered. */
#define LIKELY_WIDTH 240
#define LIKELY_HEIGHT 320

const struct setting_key dbi_keys[] = {
	{ "panel", SETTING_TEXT, .words = "auto", .fallback = "auto" },
	{ "panel-candidates", SETTING_TEXT },
	{ "format", SETTING_TEXT, .words = "auto", .fallback = "auto" },
	{ "refresh", SETTING_REAL, 1, 1000, "auto", "auto" },
	{ "sync", SETTING_WORD, .words = "auto|te|scanline|none", .fallback = "auto" },
	{ "scroll", SETTING_WORD, .words = "auto|no", .fallback = "auto" },
	{ "tolerance", SETTING_INTEGER, 0, 32, .fallback = "0" },
	{ "take-over", SETTING_WORD, .words = "auto|yes|no", .fallback = "auto" },
	{ "health-check-ms", SETTING_INTEGER, 0, 3600000, .fallback = "2000" },
	{ 0 },
};

static int add_candidate(struct dbi_config *config, struct panel *panel, struct error *error)
{
	int result = 0;

	if (panel->mode != PANEL_COMMAND_MODE)
		result = error_set(error, -EINVAL,
				   "panel '%s' is a video-mode panel, which needs backend=drm.",
				   panel->name);
	else if (config->reads_id && !panel->id.size)
		result = error_set(
			error, -EINVAL,
			"panel '%s' has no ID to be found by. Name it in 'panel' instead.",
			panel->name);
	else if (config->n_candidates == DBI_MAX_CANDIDATES)
		result = error_set(error, -E2BIG, "more than %d candidates; list fewer.",
				   DBI_MAX_CANDIDATES);
	if (result < 0) {
		panel_destroy(panel);
		return result;
	}
	config->candidates[config->n_candidates++] = panel;
	return 0;
}

static int load_candidate(struct dbi_config *config, const char *name, struct error *error)
{
	struct panel *panel;
	int result = panel_load(name, &panel, error);

	return result < 0 ? result : add_candidate(config, panel, error);
}

static int load_listed(struct dbi_config *config, const char *list, struct error *error)
{
	char *names = strdup(list), *rest = NULL;
	int result = 0;

	if (!names)
		return error_no_memory(error);
	for (char *name = strtok_r(names, ", \t", &rest); name && result == 0;
	     name = strtok_r(NULL, ", \t", &rest))
		result = load_candidate(config, name, error);
	free(names);
	return result;
}

static bool has_id_of(const struct dbi_config *config, const struct panel *panel)
{
	for (size_t i = 0; i < config->n_candidates; i++) {
		const struct panel_reading *id = &config->candidates[i]->id;

		if (id->command == panel->id.command && id->size == panel->id.size &&
		    panel_reading_matches(id, panel->id.value))
			return true;
	}
	return false;
}

static bool is_likely(const struct panel *panel)
{
	return panel->width == LIKELY_WIDTH && panel->height == LIKELY_HEIGHT;
}

/* An ID names only the controller, not the glass size, so one file is loaded for each ID. */
static void load_shipped(struct dbi_config *config)
{
	struct panel **list = config->candidates;
	char **names = panel_list();

	for (char **name = names; name && *name; name++) {
		struct panel *panel;
		struct error ignored;

		if (panel_load(*name, &panel, &ignored) < 0)
			continue;
		if (panel->dialect != DIALECT_DCS || has_id_of(config, panel) ||
		    (config->has_format && !wire_formats_have(&panel->formats, config->format))) {
			panel_destroy(panel);
		} else if (add_candidate(config, panel, NULL) == 0 && is_likely(panel) &&
			   !is_likely(list[0])) {
			list[config->n_candidates - 1] = list[0];
			list[0] = panel;
		}
	}
	panel_list_free(names);
}

static int load_candidates(struct dbi_config *config, const struct settings *settings,
			   struct error *error)
{
	bool is_listed = config->reads_id && settings_has(settings, "panel-candidates");
	const char *key = is_listed ? "panel-candidates" : "panel";
	int result = 0;

	if (is_listed)
		result = load_listed(config, settings_text(settings, key), error);
	else if (config->reads_id)
		load_shipped(config);
	else
		result = load_candidate(config, settings_text(settings, key), error);
	if (result == 0 && config->n_candidates == 0)
		result = error_set(error, -EINVAL,
				   "there is no panel to choose from. Set 'panel' to a name from "
				   "'displayctl panel list', or to a file.");
	if (result < 0)
		settings_blame(settings, key, error);
	return result;
}

static int refuse_format(const struct panel *panel, const struct settings *settings,
			 struct error *error)
{
	char names[N_WIRE_FORMATS * 24] = "";

	for (size_t i = 0, used = 0; i < panel->formats.count; i++)
		used += snprintf(names + used, sizeof(names) - used, ", %.20s",
				 wire_format_info(panel->formats.list[i])->name);
	error_format(error, "panel '%s' has no pixel format '%.40s'. It takes auto%s.", panel->name,
		     settings_text(settings, "format"), names);
	settings_blame(settings, "format", error);
	return -EINVAL;
}

int dbi_config_read(struct dbi_config *config, const struct settings *settings, struct error *error)
{
	bool wants_format = !settings_is(settings, "format", "auto");
	int result;

	config->reads_id = settings_is(settings, "panel", "auto");
	config->refresh_hz = settings_real(settings, "refresh");
	config->sync = (enum sync_source)settings_word(settings, "sync");
	config->may_scroll = settings_is(settings, "scroll", "auto");
	config->tolerance = (int)settings_integer(settings, "tolerance");
	config->take_over = (enum take_over)settings_word(settings, "take-over");
	config->check_period = settings_integer(settings, "health-check-ms") * NS_PER_MS;
	config->has_format =
		wire_format_from_name(settings_text(settings, "format"), &config->format);
	result = load_candidates(config, settings, error);
	for (size_t i = 0; i < config->n_candidates; i++)
		config->fingerprints[i] = init_record_fingerprint(config->candidates[i]);
	for (size_t i = 0; wants_format && result == 0 && i < config->n_candidates; i++) {
		const struct panel *panel = config->candidates[i];

		if (!config->has_format || !wire_formats_have(&panel->formats, config->format))
			result = refuse_format(panel, settings, error);
	}
	return result;
}

void dbi_config_finish(struct dbi_config *config)
{
	while (config->n_candidates)
		panel_destroy(config->candidates[--config->n_candidates]);
}

uint64_t dbi_config_fingerprint(const struct dbi_config *config, const struct panel *panel)
{
	size_t i = 0;

	while (config->candidates[i] != panel)
		i++;
	return config->fingerprints[i];
}

enum wire_format dbi_config_format(const struct dbi_config *config, const struct panel *panel,
				   const struct dbi_bus_info *bus)
{
	bool is_serial = bus->width <= 1 && !bus->is_widened;
	const struct wire_formats *formats = is_serial ? &panel->serial_formats : &panel->formats;

	if (config->has_format)
		return config->format;
	if ((bus->width == 9 || bus->width == 18) && wire_formats_have(formats, WIRE_RGB666))
		return WIRE_RGB666;
	return formats->count ? formats->list[0] : panel->formats.list[0];
}
