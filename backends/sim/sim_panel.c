/* The entry points of a simulated panel: locking, time, pins and injected faults. */
#include "backends/sim/sim_panel.h"

#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "backends/sim/signals.h"
#include "common/clock.h"

#define SHORTEST_RESET_PULSE (10 * NS_PER_US)

struct sim_panel {
	pthread_mutex_t lock;
	char name[64];
	/* The latest time that a caller has given. */
	int64_t present;
	int64_t reset_held_at;
	struct signals signals;
	struct chip chip;
};

static void lose_power(struct chip *chip)
{
	chip_reset(chip);
	gram_fill(chip, 0);
}

/* Runs as a fault begins, and as it ends. */
static void apply_fault(struct chip *chip, enum sim_fault kind, bool begins)
{
	if (kind == SIM_FAULT_BUS_ERROR)
		chip->was_cut_short = true;
	if (kind > SIM_FAULT_UNPLUGGED || (kind == SIM_FAULT_RESET_GLITCH && !begins))
		return;
	chip->is_excused = true;
	chip->report.resets += begins;
	if (kind == SIM_FAULT_RESET_GLITCH)
		chip_reset(chip);
	else
		lose_power(chip);
}

static int64_t next_change(const struct fault *fault)
{
	return fault->has_begun ? fault->until : fault->from;
}

static void follow_faults(struct chip *chip, int64_t now)
{
	struct faults *faults = &chip->faults;

	while (faults->count) {
		struct fault *next = faults->list, fault;

		for (size_t i = 1; i < faults->count; i++)
			if (next_change(&faults->list[i]) < next_change(next))
				next = &faults->list[i];
		if (next_change(next) > now)
			return;
		chip->now = next_change(next);
		scan_advance(&chip->scan, chip->now);
		fault = *next;
		next->has_begun = true;
		if (fault.has_begun)
			*next = faults->list[--faults->count];
		apply_fault(chip, fault.kind, !fault.has_begun);
	}
}

/* Locks the panel, and brings it up to @now. */
static struct chip *enter(struct sim_panel *panel, int64_t now)
{
	struct chip *chip = &panel->chip;

	pthread_mutex_lock(&panel->lock);
	panel->present = MAX(panel->present, now);
	follow_faults(chip, panel->present);
	scan_advance(&chip->scan, panel->present);
	chip->now = panel->present;
	scroll_check(chip);
	return chip;
}

/* A signal keeps its own time even if another thread gave a later one, as waits count from it. */
static struct chip *enter_signal(struct sim_panel *panel, int64_t start)
{
	struct chip *chip = enter(panel, start);

	if (!chip->faults.count)
		chip->now = start;
	return chip;
}

static void leave(struct sim_panel *panel)
{
	pthread_mutex_unlock(&panel->lock);
}

static struct rect place_glass(const struct chip *chip)
{
	struct rect glass = chip->needs.area;

	if (chip->needs.mirror_x)
		glass.x = chip->width - glass.x - glass.width;
	/* An SSD1306 turns only the rows that it drives. */
	if (chip->needs.mirror_y && chip->dialect == &dcs_dialect)
		glass.y = chip->height - glass.y - glass.height;
	return glass;
}

static void build(struct chip *chip, const struct sim_options *options, int64_t now)
{
	static const struct chip_dialect *const dialects[N_DIALECTS] = {
		[DIALECT_DCS] = &dcs_dialect,	      [DIALECT_INDEX] = &index_dialect,
		[DIALECT_SSD1788] = &ssd1788_dialect, [DIALECT_SSD1306] = &ssd1306_dialect,
		[DIALECT_PAGE] = &page_dialect,	      [DIALECT_SSD1351] = &ssd1351_dialect,
		[DIALECT_SSD1331] = &ssd1331_dialect, [DIALECT_SSD1322] = &ssd1322_dialect,
		[DIALECT_SSD1327] = &ssd1327_dialect,
	};
	struct sim_module module = sim_module_choose(options);

	chip->options = *options;
	chip->file = options->module;
	chip->model = module.model;
	chip->needs = module.glass;
	chip->contradicts_file = module.contradicts_file;
	chip->dialect = dialects[chip->file->dialect];
	chip->width = module.model.gram_width;
	chip->height = module.model.gram_height;
	chip->glass = place_glass(chip);
	chip->has_supply = chip->may_show_noise = true;
	chip->now = now;
	scan_init(&chip->scan, &chip->options, &chip->faults);
}

int sim_panel_create(const struct sim_options *options, int64_t now, struct sim_panel **result,
		     struct error *error)
{
	struct sim_panel *panel = calloc(1, sizeof(*panel));
	struct chip *chip;

	if (!panel)
		return error_no_memory(error);
	chip = panel->signals.chip = &panel->chip;
	build(chip, options, now);
	chip->gram = calloc((size_t)chip->width * chip->height, sizeof(*chip->gram));
	chip->tearing.rows = calloc(chip->height, sizeof(*chip->tearing.rows));
	if (!chip->gram || !chip->tearing.rows) {
		free(chip->gram);
		free(chip->tearing.rows);
		free(panel);
		return error_no_memory(error);
	}
	pthread_mutex_init(&panel->lock, NULL);
	snprintf(panel->name, sizeof(panel->name), "%s", options->name ? options->name : "panel");
	chip->options.name = panel->name;
	panel->present = now;
	chip_reset(chip);
	chip->reset_at = LONG_AGO;
	if (options->running)
		chip_boot(chip);
	*result = panel;
	return 0;
}

void sim_panel_destroy(struct sim_panel *panel)
{
	if (!panel)
		return;
	pthread_mutex_destroy(&panel->lock);
	free(panel->chip.gram);
	free(panel->chip.tearing.rows);
	free(panel);
}

void sim_panel_spi(struct sim_panel *panel, const struct sim_spi_transfer *transfer)
{
	enter_signal(panel, transfer->start);
	signals_spi(&panel->signals, transfer);
	leave(panel);
}

void sim_panel_deselect(struct sim_panel *panel)
{
	pthread_mutex_lock(&panel->lock);
	signals_deselect(&panel->signals);
	leave(panel);
}

static bool acknowledges(const struct chip *chip)
{
	return chip_is_powered(chip) && !chip->is_held_in_reset;
}

bool sim_panel_i2c_write(struct sim_panel *panel, int64_t start, int64_t end, const uint8_t *data,
			 size_t size)
{
	bool is_there = acknowledges(enter_signal(panel, start));

	if (is_there)
		signals_i2c_write(&panel->signals, (struct burst){ data, size, start, end });
	leave(panel);
	return is_there;
}

bool sim_panel_i2c_read(struct sim_panel *panel, int64_t now, uint8_t *data, size_t size)
{
	bool is_there = acknowledges(enter_signal(panel, now));

	if (is_there)
		signals_i2c_read(&panel->signals, data, size);
	leave(panel);
	return is_there;
}

void sim_panel_parallel_write(struct sim_panel *panel, int64_t start, int64_t end, bool dc,
			      const uint32_t *words, size_t n_words)
{
	enter_signal(panel, start);
	signals_parallel_write(&panel->signals, start, end, dc, words, n_words);
	leave(panel);
}

uint32_t sim_panel_parallel_read(struct sim_panel *panel, int64_t now)
{
	uint32_t word;

	enter_signal(panel, now);
	word = signals_parallel_read(&panel->signals);
	leave(panel);
	return word;
}

static void end_faults(struct chip *chip, enum sim_fault kind)
{
	for (struct fault *fault = chip->faults.list;
	     fault < chip->faults.list + chip->faults.count; fault++)
		if (fault->kind == kind && fault->has_begun)
			fault->until = chip->now;
}

/* From here on the host knows what state the chip is in, unless a fault keeps it dead. */
static void end_reset(struct chip *chip)
{
	chip_reset(chip);
	chip->is_excused &= !chip_is_powered(chip);
	end_faults(chip, SIM_FAULT_TE_STUCK);
}

void sim_panel_set_reset(struct sim_panel *panel, int64_t now, bool held)
{
	struct chip *chip = enter_signal(panel, now);
	bool was_held = chip->is_held_in_reset;

	chip->is_held_in_reset = held;
	if (held && !was_held) {
		panel->reset_held_at = chip->now;
		chip->report.resets++;
		chip_reset(chip);
	} else if (was_held && !held) {
		if (chip->now - panel->reset_held_at < SHORTEST_RESET_PULSE)
			chip_violation(chip, "reset was held for less than 10 microseconds");
		end_reset(chip);
	}
	leave(panel);
}

void sim_panel_set_supply(struct sim_panel *panel, int64_t now, bool on)
{
	struct chip *chip = enter_signal(panel, now);
	bool was_on = chip->has_supply;

	chip->has_supply = on;
	if (on && !was_on) {
		end_reset(chip);
	} else if (was_on && !on) {
		chip_set_awake(chip, false);
		lose_power(chip);
	}
	leave(panel);
}

void sim_panel_set_backlight(struct sim_panel *panel, int64_t now, uint8_t level)
{
	struct chip *chip = enter_signal(panel, now);

	if (level && !chip->backlight && !chip_is_showing(chip) && chip->options.has_backlight)
		chip_violation(chip, "the backlight came on before the display");
	chip->backlight = level;
	chip_check_noise(chip);
	leave(panel);
}

size_t sim_panel_take_te(struct sim_panel *panel, int64_t now, int64_t *times, size_t capacity)
{
	size_t count = scan_take_edges(&enter(panel, now)->scan, now, times, capacity);

	leave(panel);
	return count;
}

int64_t sim_panel_next_blank(struct sim_panel *panel, int64_t now)
{
	int64_t time = enter(panel, now)->scan.next_blank;

	leave(panel);
	return time;
}

void sim_panel_begin_update(struct sim_panel *panel)
{
	pthread_mutex_lock(&panel->lock);
	if (panel->chip.state.has_lost_bit_count)
		chip_violation(&panel->chip,
			       "it has no chip select, and has understood nothing since it was "
			       "read. Set chip-select=no");
	tearing_begin(&panel->chip);
	leave(panel);
}

void sim_panel_end_update(struct sim_panel *panel)
{
	struct chip *chip = &panel->chip;

	pthread_mutex_lock(&panel->lock);
	if (chip->tearing.is_updating) {
		chip->report.updates++;
		chip->report.torn_updates += tearing_end(chip);
		scroll_check_noise(chip);
	}
	leave(panel);
}

void sim_panel_report(struct sim_panel *panel, int64_t now, struct sim_report *report)
{
	struct chip *chip = enter(panel, now);

	*report = chip->report;
	report->powered = chip_is_powered(chip);
	report->awake = chip->state.awake;
	report->display_on = chip->state.display_on;
	report->partial = chip->state.partial;
	report->lit = chip_is_lit(chip);
	report->backlight = chip->backlight;
	report->period = scan_period(&chip->scan);
	leave(panel);
}

int sim_panel_read_glass(struct sim_panel *panel, int64_t now, const struct image *into)
{
	const struct rect *glass = &panel->chip.glass;

	if (into->format != FORMAT_XRGB8888 || into->width != glass->width ||
	    into->height != glass->height)
		return -EINVAL;
	gram_read_glass(enter(panel, now), into);
	leave(panel);
	return 0;
}

size_t sim_panel_get_register(struct sim_panel *panel, uint16_t command, uint8_t *data,
			      size_t capacity)
{
	struct chip *chip = enter(panel, INT64_MIN);
	size_t size = MIN(capacity, chip->state.register_sizes[command % CHIP_REGISTERS]);

	memcpy(data, chip_register(chip, command), size);
	leave(panel);
	return size;
}

int sim_panel_inject(struct sim_panel *panel, enum sim_fault kind, int64_t time, int64_t duration)
{
	struct faults *faults = &enter(panel, INT64_MIN)->faults;
	struct fault fault = { kind, MAX(time, panel->present), TIME_NEVER };
	bool has_room = faults->count < MAX_FAULTS;

	if (kind == SIM_FAULT_RESET_GLITCH)
		duration = 0;
	if (duration < TIME_NEVER - fault.from)
		fault.until = fault.from + duration;
	if (has_room)
		faults->list[faults->count++] = fault;
	leave(panel);
	return has_room ? 0 : -ENOSPC;
}

void sim_panel_heal(struct sim_panel *panel, int64_t now)
{
	struct chip *chip = enter(panel, now);
	struct faults ended = chip->faults;

	chip->faults.count = 0;
	for (size_t i = 0; i < ended.count; i++)
		if (ended.list[i].has_begun)
			apply_fault(chip, ended.list[i].kind, false);
	leave(panel);
}

bool sim_panel_has_fault(struct sim_panel *panel, int64_t now, enum sim_fault fault)
{
	struct chip *chip = enter(panel, now);
	bool holds = faults_hold(&chip->faults, fault, chip->now);

	leave(panel);
	return holds;
}
