/* Checks an output of a running daemon, by its status and by its panel's registers. */
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "client/displayctl/bringup/findings.h"
#include "client/displayctl/records.h"
#include "panels/panel.h"

/* An oscillator is rarely further than this from what its register selects. */
#define RATE_TOLERANCE 0.15
#define HEX_SIZE (3 * PANEL_MAX_ID_BYTES + 1)

struct output_check {
	struct findings *findings;
	struct display *display;
	const struct display_status *status;
	size_t record;
	/* NULL if its file cannot be read from here. */
	struct panel *panel;
};

static const char *text_of(const struct output_check *check, const char *name)
{
	return record_text(check->status, check->record, name);
}

static int64_t number_of(const struct output_check *check, const char *name)
{
	return record_integer(check->status, check->record, name);
}

static bool is(const struct output_check *check, const char *name, const char *text)
{
	return strcmp(text_of(check, name), text) == 0;
}

static double refresh_hz(const struct output_check *check)
{
	const struct display_field *field =
		display_status_get_field_named(check->status, check->record, "refresh_hz");

	return field ? field->real : 0;
}

static const char *hex_of(const uint8_t *bytes, size_t size, char text[HEX_SIZE])
{
	for (size_t i = 0; i < size; i++)
		snprintf(text + 3 * i, HEX_SIZE - 3 * i, "%02X ", bytes[i]);
	text[3 * size - 1] = '\0';
	return text;
}

static int read_register(const struct output_check *check, const struct panel_reading *reading,
			 uint8_t *answer)
{
	return display_output_read_register(check->display, number_of(check, "id"),
					    reading->command, answer, reading->size);
}

static bool is_floating(const uint8_t *answer, size_t size)
{
	return (answer[0] == 0x00 || answer[0] == 0xff) && !memcmp(answer, answer + 1, size - 1);
}

/* Reads the ID, or the one for serial buses if that register is silent. Returns which. */
static const struct panel_reading *read_id(const struct output_check *check,
					   const struct panel *panel, uint8_t *answer, int *result)
{
	const struct panel_reading *id = &panel->id;

	*result = id->size ? read_register(check, id, answer) : 0;
	if (*result < 0 || !panel->serial_id.size ||
	    (id->size &&
	     (panel->serial_id.command == id->command || !is_floating(answer, id->size))))
		return id;
	*result = read_register(check, &panel->serial_id, answer);
	return &panel->serial_id;
}

static bool answers_as(const struct output_check *check, const struct panel *panel)
{
	uint8_t answer[PANEL_MAX_ID_BYTES];
	int result;
	const struct panel_reading *id = read_id(check, panel, answer, &result);

	return id->size && result >= 0 && panel_reading_matches(id, answer);
}

/* Names a shipped panel whose ID the module has. The reads are those that panel=auto makes. */
static bool identify(const struct output_check *check, char name[PANEL_NAME_MAX])
{
	char **names = panel_list();
	bool found = false;

	for (size_t i = 0; names && names[i] && !found; i++) {
		struct panel *other;

		if (panel_load(names[i], &other, NULL) < 0)
			continue;
		found = other->dialect == check->panel->dialect && answers_as(check, other);
		snprintf(name, PANEL_NAME_MAX, "%s", other->name);
		panel_destroy(other);
	}
	panel_list_free(names);
	return found;
}

static bool answers_otherwise(const struct output_check *check)
{
	const struct panel_reading *health = &check->panel->health;
	uint8_t answer[PANEL_MAX_ID_BYTES];

	return health->size && read_register(check, health, answer) >= 0 &&
	       !is_floating(answer, health->size);
}

static bool reads_the_same(const struct output_check *check, const struct panel_reading *reading,
			   const uint8_t *answer)
{
	uint8_t again[PANEL_MAX_ID_BYTES];

	return read_register(check, reading, again) < 0 || !memcmp(again, answer, reading->size);
}

static void explain_wrong_id(const struct output_check *check, const struct panel_reading *id,
			     const uint8_t *answer)
{
	char got[HEX_SIZE], wanted[HEX_SIZE], name[PANEL_NAME_MAX];
	bool is_other;

	hex_of(answer, id->size, got);
	if (!reads_the_same(check, id, answer)) {
		findings_add(check->findings, VERDICT_WARNING,
			     "the ID reads differently each time: MISO picks up noise");
		findings_fix(
			"Wire the module's SDO or MISO pin, or set 'miso = no' if it has none. "
			"If it is wired, lower spi-read-hz.");
		return;
	}
	if (is_floating(answer, id->size) && !answers_otherwise(check)) {
		findings_add(check->findings, VERDICT_WARNING,
			     "the ID reads %s: nothing drives MISO", got);
		findings_fix(
			"Wire the module's SDO or MISO pin, or set 'miso = no' if it has none. "
			"If the screen is blank too, check supply, CS, D/C and spi-mode.");
		return;
	}
	is_other = identify(check, name);
	if (!is_other && is_floating(answer, id->size)) {
		findings_add(check->findings, VERDICT_WARNING,
			     "the ID reads %s, but the status can be read", got);
		findings_fix("Some controllers give no ID on SPI. If the picture is right, nothing "
			     "is wrong; if not, check that the controller is %s.",
			     check->panel->name);
		return;
	}
	findings_add(check->findings, VERDICT_FAULT, "the ID reads %s, and that of %s is %s", got,
		     check->panel->name, hex_of(id->value, id->size, wanted));
	if (is_other)
		findings_fix("The module answers as %s does. Set 'panel' to that, or to another "
			     "size of it from 'displayctl panel list'.",
			     name);
	else
		findings_fix(
			"Try 'panel = auto', and a lower spi-read-hz. If the picture is right, "
			"the controller is a clone with another ID.");
}

static void explain_no_read(const struct output_check *check, int result)
{
	findings_add(check->findings, result == -EOPNOTSUPP ? VERDICT_OK : VERDICT_WARNING,
		     "the ID was not read: %s", display_get_error(check->display));
	if (result == -EPERM)
		findings_fix("Run this as root.");
	else if (result != -EOPNOTSUPP)
		findings_fix("Run this again once the output is in standby.");
}

static void examine_id(const struct output_check *check)
{
	uint8_t answer[PANEL_MAX_ID_BYTES];
	char text[HEX_SIZE];
	int result;
	const struct panel_reading *id = read_id(check, check->panel, answer, &result);

	if (!id->size)
		findings_add(check->findings, VERDICT_OK, "%s has no ID to read",
			     check->panel->name);
	else if (result < 0)
		explain_no_read(check, result);
	else if (panel_reading_matches(id, answer))
		findings_add(check->findings, VERDICT_OK, "the ID reads %s, as that of %s does",
			     hex_of(answer, id->size, text), check->panel->name);
	else
		explain_wrong_id(check, id, answer);
}

static void examine_rate(const struct output_check *check, const char *source)
{
	const struct panel *panel = check->panel;
	double hz = refresh_hz(check), stated = hz;

	if (panel)
		stated = panel->refresh.n_rates ? panel_nearest_rate(panel, hz)->hz
						: panel->refresh.hz;
	if (fabs(hz - stated) <= RATE_TOLERANCE * stated) {
		findings_add(check->findings, VERDICT_OK, "%s, and the panel refreshes at %.2f Hz",
			     source, hz);
		return;
	}
	findings_add(check->findings, VERDICT_WARNING,
		     "%s, but at %.2f Hz where the panel file has %.4g", source, hz, stated);
	findings_fix("Put the measured rate in the panel file's [refresh] section.");
}

/* With miso=auto, the daemon has tried SDA at its start. The ID is then read there too. */
static void examine_reads(const struct output_check *check)
{
	if (is(check, "miso", "sda-unused")) {
		findings_add(check->findings, VERDICT_WARNING,
			     "the module answers on SDA, but displayd does not use that");
		findings_fix("Set 'miso = sda'. displayd can then check the panel's health%s.",
			     check->panel->has_scanline ? ", and follow its scan without TE" : "");
	} else if (is(check, "miso", "sda")) {
		findings_add(check->findings, VERDICT_OK, "the module answers on SDA");
	}
}

static const char *advise_on_sync(const struct output_check *check)
{
	if (!number_of(check, "paced"))
		return "Set 'sync = auto'.";
	if (is(check, "te", "ok") || (check->panel && check->panel->has_scanline &&
				      (is(check, "miso", "ok") || is(check, "miso", "sda"))))
		return "Set 'sync = auto'. If that is set already, try a lower spi-read-hz.";
	if (check->panel && !check->panel->has_scanline)
		return "If the module has a TE pin, wire it and set te-gpio.";
	if (is(check, "miso", "sda-unused"))
		return "Set 'miso = sda', or wire TE and set te-gpio.";
	if (is(check, "miso", "unwired"))
		return "If the module has a TE pin, wire it and set te-gpio. If it has a CS pin, "
		       "and its data pin is marked SDA, set 'miso = auto', restart displayd and "
		       "run this again: displayd then tries to read through SDA.";
	return "If the module has a TE pin, wire it and set te-gpio. If it has an SDO or MISO pin, "
	       "wire that.";
}

static void examine_sync(const struct output_check *check)
{
	if (is(check, "te", "silent")) {
		findings_add(check->findings, VERDICT_FAULT,
			     "TE is configured, but gives no edges");
		findings_fix("Check the wire and te-gpio. The pin is marked TE or FMARK, and the "
			     "host's line must support interrupts.");
	} else if (is(check, "sync", "te")) {
		examine_rate(check, "TE pulses");
	} else if (is(check, "sync", "scanline")) {
		examine_rate(check, "scan-line reads are used instead of TE");
	} else if (check->panel && !check->panel->has_te && !check->panel->has_scanline) {
		findings_add(
			check->findings, VERDICT_OK,
			"this controller does not report its scan position, so motion may tear");
	} else {
		findings_add(check->findings, VERDICT_WARNING,
			     "updates are not synchronised with the scan, so motion may tear%s",
			     number_of(check, "paced") && !*text_of(check, "advice")
				     ? "; they are paced to make that rare"
				     : "");
		findings_fix("%s", advise_on_sync(check));
	}
}

/* The daemon works out the advice, so that its log says the same. */
static void examine_speed(const struct output_check *check)
{
	double seconds = (double)number_of(check, "full_frame_us") / 1e6;
	const char *advice = text_of(check, "advice"), *stop = strstr(advice, ". ");
	/* A daemon of the first release does not judge the speed. */
	bool is_judged = display_status_get_field_named(check->status, check->record, "advice");
	bool is_tear_free = is_judged && !*advice && !is(check, "sync", "none");

	if (seconds > 0)
		findings_add(check->findings, VERDICT_OK,
			     "at %.4g MHz a whole frame takes %.1f ms (%.1f a second)%s",
			     (double)number_of(check, "bus_hz") / 1e6, seconds * 1e3, 1 / seconds,
			     is_tear_free ? ": fast enough to be tear-free" : "");
	if (!stop)
		return;
	findings_add(check->findings, VERDICT_WARNING, "%.*s", (int)(stop - advice), advice);
	findings_fix("%s%s", stop + 2,
		     is(check, "backend", "ioctl") && strstr(advice, "spi-hz")
			     ? " spi-max-frequency in the device tree caps the clock too."
			     : "");
}

static void examine_counters(const struct output_check *check)
{
	static const struct {
		const char *field, *what, *fix;
	} counters[] = {
		{ "bus_errors", "transfers have failed", "The daemon's log names the error." },
		{ "recoveries", "times the panel had to be reset",
		  "Check its supply and ground, shorten the wires, or lower spi-hz." },
		{ "violations", "violations were found by the simulated panel",
		  "The daemon's log names them. Also run 'displayctl panel check FILE'." },
	};

	for (size_t i = 0; i < ARRAY_SIZE(counters); i++) {
		int64_t count = number_of(check, counters[i].field);

		if (!count)
			continue;
		findings_add(check->findings, VERDICT_WARNING, "%" PRId64 " %s", count,
			     counters[i].what);
		findings_fix("%s", counters[i].fix);
	}
}

static void examine_command_mode(struct output_check *check)
{
	const char *file = text_of(check, "panel_file");
	struct error error;

	if (panel_load(*file ? file : text_of(check, "panel"), &check->panel, &error) < 0) {
		check->panel = NULL;
		findings_add(check->findings, VERDICT_WARNING, "the ID was not read: %s",
			     error.text);
		findings_fix("Run this as a user who can read the panel file.");
	} else {
		examine_reads(check);
		examine_id(check);
	}
	examine_sync(check);
	examine_speed(check);
	panel_destroy(check->panel);
}

/* Returns whether there is a running panel to look at. */
static bool examine_state(const struct output_check *check)
{
	if (is(check, "state", "idle")) {
		findings_explain(check->findings, "no panel", text_of(check, "problem"));
		return false;
	}
	if (!is(check, "power", "on") || is(check, "state", "initial")) {
		findings_add(check->findings, VERDICT_WARNING, "its state is %s, with power %s",
			     text_of(check, "state"), text_of(check, "power"));
		findings_fix("Run 'displayctl wake', and then run this again.");
		return false;
	}
	findings_add(check->findings, VERDICT_OK, "%" PRId64 "x%" PRId64 " %s, in state %s",
		     number_of(check, "width"), number_of(check, "height"),
		     text_of(check, "format"), text_of(check, "state"));
	if (number_of(check, "backlight") == 0) {
		findings_add(check->findings, VERDICT_WARNING, "the backlight is at 0");
		findings_fix("Run 'displayctl backlight 255'.");
	}
	return true;
}

void examine_output(struct findings *findings, struct display *display,
		    const struct display_status *status, size_t record)
{
	struct output_check check = { findings, display, status, record };
	const char *panel = text_of(&check, "panel"), *device = text_of(&check, "device");

	findings_heading("Output %s: backend %s%s%s%s%s", text_of(&check, "name"),
			 text_of(&check, "backend"), *device ? " on " : "", device,
			 *panel ? ", panel " : "", panel);
	if (is(&check, "backend", "memory")) {
		findings_add(findings, VERDICT_WARNING, "this output drives no panel");
		findings_fix("For a real one, set backend and panel in the config.");
	}
	if (examine_state(&check) && number_of(&check, "bus_hz"))
		examine_command_mode(&check);
	if (is(&check, "backend", "spidev"))
		examine_bufsiz(findings);
	if (is(&check, "backend", "spidev") || is(&check, "backend", "ioctl"))
		examine_core_clock(findings);
	examine_counters(&check);
}
