/* Warns of what a panel file may say, but is probably a mistake. */
#include <string.h>

#include "common/clock.h"
#include "panels/dialect.h"
#include "panels/file/reader.h"
#include "panels/sequence.h"

#define SSD1306_DRIVEN_ROWS 0xa8
#define LEAST_RESET_PULSE (20 * NS_PER_US)
#define LONGEST_USUAL_SEQUENCE (10 * NS_PER_S)

/* A reset, sleep-in or sleep-out, after which the controller needs a wait. */
struct event {
	const char *name;
	struct place place;
	int64_t time;
};

struct walk {
	struct reader *reader;
	int64_t now;
	struct event reset, wake, sleep;
	/* The event that came last, and how long any command has to wait after it. */
	struct event last;
	int64_t quiet_time;
};

static double in_ms(int64_t time)
{
	return (double)time / NS_PER_MS;
}

static bool check_wait(const struct walk *walk, const struct event *event, int64_t needed,
		       const char *before)
{
	if (!event->name || walk->now - event->time >= needed)
		return true;
	warn_at(walk->reader, event->place,
		"the wait from %s to %s is too short: %g ms, where the controller needs %g ms. "
		"Lengthen the delay",
		event->name, before, in_ms(walk->now - event->time), in_ms(needed));
	return false;
}

static void note_event(struct walk *walk, struct event *event, const char *name, struct place place,
		       int64_t quiet_time)
{
	*event = walk->last = (struct event){ name, place, walk->now };
	walk->quiet_time = quiet_time;
}

static void walk_command(struct walk *walk, const struct panel_step *step)
{
	const struct panel *panel = walk->reader->panel;
	const struct panel_waits *waits = &panel->waits;
	const struct dialect_ops *dialect = dialect_info(panel->dialect);
	struct place place = { step->path, step->line };
	bool ok = true;

	if (step_is(step, dialect->sleep_out))
		ok = check_wait(walk, &walk->reset, waits->reset_to_wake, "sleep-out") &&
		     check_wait(walk, &walk->sleep, waits->sleep_to_wake, "sleep-out");
	else if (step_is(step, dialect->sleep_in))
		ok = check_wait(walk, &walk->wake, waits->wake_to_sleep, "sleep-in");
	if (ok)
		check_wait(walk, &walk->last, walk->quiet_time, "the next command");
	walk->last.name = NULL;
	if (step_is(step, dialect->soft_reset))
		note_event(walk, &walk->reset, "soft reset", place, waits->after_reset);
	else if (step_is(step, dialect->sleep_out))
		note_event(walk, &walk->wake, "sleep-out", place, waits->after_wake);
	else if (step_is(step, dialect->sleep_in))
		note_event(walk, &walk->sleep, "sleep-in", place, waits->after_sleep);
}

static void check_waits(struct reader *reader, enum panel_sequence_kind kind)
{
	const struct panel *panel = reader->panel;
	const struct panel_sequence *sequence =
		kind == SEQUENCE_INIT ? &panel->written_init : &panel->sequences[kind];
	struct walk walk = { reader };

	if (kind == SEQUENCE_INIT) {
		note_event(&walk, &walk.reset, "reset", place_of(reader, "power", "reset-wait"),
			   panel->waits.after_reset);
		walk.now = panel->power.reset_wait;
	}
	for (size_t i = 0; i < sequence->count; i++) {
		if (sequence->steps[i].has_command)
			walk_command(&walk, &sequence->steps[i]);
		walk.now += sequence->steps[i].delay_ms * NS_PER_MS;
	}
	check_wait(&walk, &walk.last, walk.quiet_time, "the next command");
	if (walk.now > LONGEST_USUAL_SEQUENCE)
		warn_at(reader, reader->sequences_given[kind], "[%s] waits for %.0f s in all",
			panel_sequence_name(kind), in_ms(walk.now) / 1000);
}

static void warn_of_override(struct reader *reader, const struct panel_step *step, const char *keys)
{
	/* A file may well override what it inherits. */
	if (step->path == reader->place.path)
		warn_at(reader, ((struct place){ step->path, step->line }),
			"command %02X is overridden by [panel], which says otherwise; set %s there",
			step->command, keys);
}

static void check_overrides(struct reader *reader)
{
	const struct panel *panel = reader->panel;
	struct picture_steps init = sequence_picture_steps(&panel->written_init);
	enum wire_format format = panel_usual_format(panel);

	if (init.madctl && (init.madctl->data[0] ^ dialect_madctl(panel)) & ~MADCTL_ML &&
	    (init.madctl->data[0] & ~MADCTL_ML) != dialect_turned_madctl(panel))
		warn_of_override(reader, init.madctl, "rotate, mirror-x, mirror-y and color-order");
	if (init.colmod && (init.colmod->data[0] ^ wire_format_info(format)->colmod) & 0x07)
		warn_of_override(reader, init.colmod, "formats");
	if (init.inversion && (init.inversion->command == DCS_INVERSION_ON) != panel->invert)
		warn_of_override(reader, init.inversion, "invert");
}

/* What a file must say for @key to have an effect, or NULL if it has one. */
static const char *missing_for(const struct panel *panel, const struct key *key)
{
	static const char *const for_any_mode[] = { "version",	  "extends",	 "mode",
						    "dialect",	  "description", "source",
						    "controller", "template",	 "size",
						    "size-mm",	  "rotate",	 NULL };
	bool is_video = panel->mode == PANEL_VIDEO_MODE;

	if (strcmp(key->section, "timing") == 0)
		return is_video ? NULL : "mode = video";
	if (strcmp(key->section, "registers") == 0)
		return panel->dialect == DIALECT_INDEX ? NULL : "dialect = index";
	if (strcmp(key->section, "panel") == 0 && is_video &&
	    find_word(for_any_mode, key->name) < 0)
		return "mode = command";
	return NULL;
}

static void check_unused_keys(struct reader *reader)
{
	for (const struct key *key = panel_keys; key->name; key++) {
		struct place place = reader->given[key - panel_keys];
		const char *missing = missing_for(reader->panel, key);

		if (place.line && missing)
			warn_at(reader, place, "%s counts only with '%s' in [panel]", key->name,
				missing);
	}
}

static void check_hidden_formats(struct reader *reader)
{
	const struct panel *panel = reader->panel;
	struct place formats = place_of(reader, "panel", "formats");
	struct place serial = place_of(reader, "panel", "serial-formats");

	if (!reader->n_faults && formats.line && formats.path == reader->place.path &&
	    serial.path != formats.path && panel_usual_format(panel) != panel->formats.list[0])
		warn_at(reader, formats,
			"on this interface the inherited serial-formats counts instead; set that "
			"too");
}

static void check_driven_rows(struct reader *reader)
{
	const struct panel *panel = reader->panel;
	const struct panel_step *step = sequence_find(&panel->written_init, SSD1306_DRIVEN_ROWS, 1);

	if (step && !reader->n_faults && step->data[0] + 1 != panel->offset_y + panel->height)
		warn_at(reader, place_of(reader, "panel", "size"),
			"[init] drives %d rows. Add 'command = A8 %02X' to it, and for most 128x32 "
			"modules 'command = DA 02'",
			step->data[0] + 1, panel->offset_y + panel->height - 1);
}

void lint_panel(struct reader *reader)
{
	const struct panel *panel = reader->panel;

	for (enum panel_sequence_kind kind = 0; kind < N_SEQUENCES; kind++)
		check_waits(reader, kind);
	if (panel->power.reset_pulse < LEAST_RESET_PULSE)
		warn_at(reader, place_of(reader, "power", "reset-pulse"),
			"the reset pulse is too short; give it at least %g ms",
			in_ms(LEAST_RESET_PULSE));
	check_unused_keys(reader);
	if (panel->mode == PANEL_VIDEO_MODE)
		return;
	check_hidden_formats(reader);
	if (panel->dialect == DIALECT_SSD1306)
		check_driven_rows(reader);
	if (panel->dialect == DIALECT_DCS)
		check_overrides(reader);
}
