/* Judges an output by its status and by what its panel's registers say. */
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "client/displayctl/bringup/findings.h"
#include "client/displayctl/records.h"
#include "panels/timing.h"

/* An oscillator is rarely further than this from what its register selects. */
#define RATE_TOLERANCE 0.15
#define SPEED_MARGIN 1.08
#define HEX_SIZE (3 * PANEL_MAX_ID_BYTES + 1)

struct patient {
	struct findings *findings;
	struct display *display;
	const struct display_status *status;
	size_t record;
	/* NULL if its file cannot be read from here. */
	struct panel *panel;
};

static const char *text_of(const struct patient *patient, const char *name)
{
	return record_text(patient->status, patient->record, name);
}

static int64_t number_of(const struct patient *patient, const char *name)
{
	return record_integer(patient->status, patient->record, name);
}

static bool is(const struct patient *patient, const char *name, const char *text)
{
	return strcmp(text_of(patient, name), text) == 0;
}

static double refresh_hz(const struct patient *patient)
{
	const struct display_field *field =
		display_status_get_field_named(patient->status, patient->record, "refresh_hz");

	return field ? field->real : 0;
}

static const char *hex_of(const uint8_t *bytes, size_t size, char text[HEX_SIZE])
{
	for (size_t i = 0; i < size; i++)
		snprintf(text + 3 * i, HEX_SIZE - 3 * i, "%02X ", bytes[i]);
	text[3 * size - 1] = '\0';
	return text;
}

static int read_register(const struct patient *patient, const struct panel_reading *reading,
			 uint8_t *answer)
{
	return display_output_read_register(patient->display, number_of(patient, "id"),
					    reading->command, answer, reading->size);
}

static bool is_floating(const uint8_t *answer, size_t size)
{
	return (answer[0] == 0x00 || answer[0] == 0xff) && !memcmp(answer, answer + 1, size - 1);
}

/* Reads the ID, or the one for serial buses if that register is silent. Returns which. */
static const struct panel_reading *read_id(const struct patient *patient, const struct panel *panel,
					   uint8_t *answer, int *result)
{
	const struct panel_reading *id = &panel->id;

	*result = id->size ? read_register(patient, id, answer) : 0;
	if (*result < 0 || !panel->serial_id.size ||
	    (id->size &&
	     (panel->serial_id.command == id->command || !is_floating(answer, id->size))))
		return id;
	*result = read_register(patient, &panel->serial_id, answer);
	return &panel->serial_id;
}

static bool answers_as(const struct patient *patient, const struct panel *panel)
{
	uint8_t answer[PANEL_MAX_ID_BYTES];
	int result;
	const struct panel_reading *id = read_id(patient, panel, answer, &result);

	return id->size && result >= 0 && panel_reading_matches(id, answer);
}

/* Names a shipped panel whose ID the module has. The reads are those that panel=auto makes. */
static bool identify(const struct patient *patient, char name[PANEL_NAME_MAX])
{
	char **names = panel_list();
	bool found = false;

	for (size_t i = 0; names && names[i] && !found; i++) {
		struct panel *other;

		if (panel_load(names[i], &other, NULL) < 0)
			continue;
		found = other->dialect == patient->panel->dialect && answers_as(patient, other);
		snprintf(name, PANEL_NAME_MAX, "%s", other->name);
		panel_destroy(other);
	}
	panel_list_free(names);
	return found;
}

static bool answers_otherwise(const struct patient *patient)
{
	const struct panel_reading *health = &patient->panel->health;
	uint8_t answer[PANEL_MAX_ID_BYTES];

	return health->size && read_register(patient, health, answer) >= 0 &&
	       !is_floating(answer, health->size);
}

static void explain_wrong_id(const struct patient *patient, const struct panel_reading *id,
			     const uint8_t *answer)
{
	char got[HEX_SIZE], wanted[HEX_SIZE], name[PANEL_NAME_MAX];
	bool is_other;

	hex_of(answer, id->size, got);
	if (is_floating(answer, id->size) && !answers_otherwise(patient)) {
		findings_add(patient->findings, VERDICT_WARNING,
			     "the ID reads %s: nothing drives MISO", got);
		findings_fix(
			"Wire the module's SDO or MISO pin, or set 'miso = no' if it has none. "
			"If the screen is blank too, check supply, CS, D/C and spi-mode.");
		return;
	}
	is_other = identify(patient, name);
	if (!is_other && is_floating(answer, id->size)) {
		findings_add(patient->findings, VERDICT_WARNING,
			     "the ID reads %s, but the status can be read", got);
		findings_fix("Some controllers give no ID on SPI. If the picture is right, nothing "
			     "is wrong; if not, check that the controller is %s.",
			     patient->panel->name);
		return;
	}
	findings_add(patient->findings, VERDICT_FAULT, "the ID reads %s, and that of %s is %s", got,
		     patient->panel->name, hex_of(id->value, id->size, wanted));
	if (is_other)
		findings_fix("The module answers as %s does. Set 'panel' to that, or to another "
			     "size of it from 'displayctl panel list'.",
			     name);
	else
		findings_fix(
			"Try 'panel = auto', and a lower spi-read-hz. If the picture is right, "
			"it is a clone with an ID of its own.");
}

static void explain_no_read(const struct patient *patient, int result)
{
	findings_add(patient->findings, result == -EOPNOTSUPP ? VERDICT_OK : VERDICT_WARNING,
		     "the ID was not read: %s", display_get_error(patient->display));
	if (result == -EPERM)
		findings_fix("Run this as root.");
	else if (result != -EOPNOTSUPP)
		findings_fix("Run this again once the output is in standby.");
}

static void examine_id(const struct patient *patient)
{
	uint8_t answer[PANEL_MAX_ID_BYTES];
	char text[HEX_SIZE];
	int result;
	const struct panel_reading *id = read_id(patient, patient->panel, answer, &result);

	if (!id->size)
		findings_add(patient->findings, VERDICT_OK, "%s has no ID to read",
			     patient->panel->name);
	else if (result < 0)
		explain_no_read(patient, result);
	else if (panel_reading_matches(id, answer))
		findings_add(patient->findings, VERDICT_OK, "the ID reads %s, as that of %s does",
			     hex_of(answer, id->size, text), patient->panel->name);
	else
		explain_wrong_id(patient, id, answer);
}

static void examine_rate(const struct patient *patient, const char *source)
{
	const struct panel *panel = patient->panel;
	double hz = refresh_hz(patient), stated = hz;

	if (panel)
		stated = panel->refresh.n_rates ? panel_nearest_rate(panel, hz)->hz
						: panel->refresh.hz;
	if (fabs(hz - stated) <= RATE_TOLERANCE * stated) {
		findings_add(patient->findings, VERDICT_OK,
			     "%s, and the panel refreshes at %.2f Hz", source, hz);
		return;
	}
	findings_add(patient->findings, VERDICT_WARNING,
		     "%s, but at %.2f Hz where the panel file has %.4g", source, hz, stated);
	findings_fix("Put the measured rate in the panel file's [refresh] section.");
}

static void examine_sync(const struct patient *patient)
{
	if (is(patient, "te", "silent")) {
		findings_add(patient->findings, VERDICT_FAULT,
			     "TE is configured, but gives no edges");
		findings_fix("Check the wire and te-gpio. The pin is marked TE or FMARK, and the "
			     "host's line must be able to interrupt.");
	} else if (is(patient, "sync", "te")) {
		examine_rate(patient, "TE pulses");
	} else if (is(patient, "sync", "scanline")) {
		examine_rate(patient, "scan-line reads stand in for TE");
	} else if (patient->panel && !patient->panel->has_te && !patient->panel->has_scanline) {
		findings_add(patient->findings, VERDICT_OK,
			     "this controller cannot tell where its scan is, so motion may tear");
	} else {
		findings_add(patient->findings, VERDICT_WARNING,
			     "updates are not synchronised with the scan, so motion may tear");
		findings_fix(
			is(patient, "te", "ok")
				? "Set 'sync = auto'."
				: "Wire TE and set te-gpio, or wire MISO; and set 'sync = auto'.");
	}
}

/* @needed is the clock that would do at the present rate. */
static void advise_on_speed(const struct patient *patient, double needed)
{
	const struct panel_refresh *refresh = &patient->panel->refresh;
	double slowest = refresh_hz(patient);

	for (size_t i = 0; i < refresh->n_rates; i++)
		if (refresh->rates[i].hz >= refresh->flicker_floor)
			slowest = MIN(slowest, refresh->rates[i].hz);
	findings_fix("Set 'spi-hz = %.0f000000' or more, with 'refresh = auto'. Small updates do "
		     "not tear as it is.%s",
		     MAX(ceil(needed * slowest / refresh_hz(patient) * SPEED_MARGIN / 1e6),
			 ceil((double)number_of(patient, "bus_hz") / 1e6)),
		     is(patient, "backend", "ioctl")
			     ? " spi-max-frequency in the device tree caps the clock. On a "
			       "parallel bus, shorten the gram-*-ns times instead."
			     : "");
}

static void examine_speed(const struct patient *patient)
{
	double seconds = (double)number_of(patient, "full_frame_us") / 1e6;
	double hz = (double)number_of(patient, "bus_hz"), needed = 0;

	if (seconds <= 0)
		return;
	if (patient->panel && (patient->panel->has_te || patient->panel->has_scanline))
		needed = timing_tear_free_hz(patient->panel, (uint64_t)(seconds * hz),
					     refresh_hz(patient));
	findings_add(patient->findings, needed > hz ? VERDICT_WARNING : VERDICT_OK,
		     "at %.4g MHz a whole frame takes %.1f ms (%.1f a second)%s", hz / 1e6,
		     seconds * 1e3, 1 / seconds,
		     needed > hz  ? ": too slow to be tear-free"
		     : needed > 0 ? ": fast enough to be tear-free"
				  : "");
	if (needed > hz)
		advise_on_speed(patient, needed);
}

static void examine_counters(const struct patient *patient)
{
	static const struct {
		const char *field, *what, *fix;
	} counters[] = {
		{ "bus_errors", "transfers have failed", "The daemon's log names the error." },
		{ "recoveries", "times the panel had to be reset",
		  "Check its supply and ground, shorten the wires, or lower spi-hz." },
		{ "violations", "times the simulated panel objected",
		  "The daemon's log says to what; see 'displayctl panel check'." },
	};

	for (size_t i = 0; i < ARRAY_SIZE(counters); i++) {
		int64_t count = number_of(patient, counters[i].field);

		if (!count)
			continue;
		findings_add(patient->findings, VERDICT_WARNING, "%" PRId64 " %s", count,
			     counters[i].what);
		findings_fix("%s", counters[i].fix);
	}
}

static void examine_command_mode(struct patient *patient)
{
	const char *file = text_of(patient, "panel_file");
	struct error error;

	if (panel_load(*file ? file : text_of(patient, "panel"), &patient->panel, &error) < 0) {
		patient->panel = NULL;
		findings_add(patient->findings, VERDICT_WARNING, "the ID was not read: %s",
			     error.text);
		findings_fix("Run this as a user who can read the panel file.");
	} else {
		examine_id(patient);
	}
	examine_sync(patient);
	examine_speed(patient);
	panel_destroy(patient->panel);
}

/* Returns whether there is a running panel to look at. */
static bool examine_state(const struct patient *patient)
{
	if (is(patient, "state", "idle")) {
		findings_explain(patient->findings, "no panel", text_of(patient, "problem"));
		return false;
	}
	if (!is(patient, "power", "on") || is(patient, "state", "initial")) {
		findings_add(patient->findings, VERDICT_WARNING, "its state is %s, with power %s",
			     text_of(patient, "state"), text_of(patient, "power"));
		findings_fix("Run 'displayctl wake', and then this again.");
		return false;
	}
	findings_add(patient->findings, VERDICT_OK, "%" PRId64 "x%" PRId64 " %s, in state %s",
		     number_of(patient, "width"), number_of(patient, "height"),
		     text_of(patient, "format"), text_of(patient, "state"));
	if (number_of(patient, "backlight") == 0) {
		findings_add(patient->findings, VERDICT_WARNING, "the backlight is at 0");
		findings_fix("Run 'displayctl backlight 255'.");
	}
	return true;
}

void examine_output(struct findings *findings, struct display *display,
		    const struct display_status *status, size_t record)
{
	struct patient patient = { findings, display, status, record };
	const char *panel = text_of(&patient, "panel"), *device = text_of(&patient, "device");

	findings_heading("Output %s: backend %s%s%s%s%s", text_of(&patient, "name"),
			 text_of(&patient, "backend"), *device ? " on " : "", device,
			 *panel ? ", panel " : "", panel);
	if (is(&patient, "backend", "memory")) {
		findings_add(findings, VERDICT_WARNING, "this output drives no panel");
		findings_fix("For a real one, set backend and panel in the config.");
	}
	if (examine_state(&patient) && number_of(&patient, "bus_hz"))
		examine_command_mode(&patient);
	if (is(&patient, "backend", "spidev"))
		examine_bufsiz(findings);
	examine_counters(&patient);
}
