/*
 * Vertical scrolling, by the rules of DCS commands 33 and 37 in the ILI9163C and ST7669V
 * datasheets. Areas and the pointer count gate lines, so MADCTL's ML bit reverses them.
 */
#include <math.h>
#include <string.h>

#include "backends/sim/chip.h"

static const struct scroll_change *newest(const struct chip *chip)
{
	return &chip->state.scroll_changes[SCROLL_HISTORY - 1];
}

struct scroll scroll_wanted(const struct chip *chip)
{
	return newest(chip)->scroll;
}

struct scroll scroll_in_scan(const struct chip *chip, int64_t scan)
{
	const struct scroll_change *change = newest(chip);

	while (change > chip->state.scroll_changes && change->first_scan > scan)
		change--;
	return change->scroll;
}

int scroll_row(const struct chip *chip, struct scroll scroll, int y)
{
	int line = chip_gate_line(chip, y);

	if (!scroll.is_on || line < scroll.top || line >= scroll.top + scroll.height)
		return y;
	line = (line - scroll.top + scroll.start - scroll.top) % scroll.height;
	return chip_gate_line(chip, scroll.top + (line < 0 ? line + scroll.height : line));
}

/* Commands 33 and 37 may come in either order, so only what a scan uses is checked. */
void scroll_check(struct chip *chip)
{
	const struct scroll *scroll = &newest(chip)->scroll;

	if (!chip->state.has_unchecked_scroll || chip->scan.count < newest(chip)->first_scan)
		return;
	chip->state.has_unchecked_scroll = false;
	if (scroll->is_on &&
	    (scroll->start < scroll->top || scroll->start >= scroll->top + scroll->height))
		chip_violation(chip, "the scroll pointer %d is outside the scrolling area, %d-%d",
			       scroll->start, scroll->top, scroll->top + scroll->height - 1);
}

void scroll_check_noise(struct chip *chip)
{
	struct scroll old = chip->tearing.old.scroll, new = scroll_wanted(chip);

	if (old.is_on == new.is_on &&
	    old.top == new.top &&old.height == new.height &&old.start == new.start)
		return;
	chip->may_show_noise = true;
	chip_check_noise(chip);
}

static void change_at_next_scan(struct chip *chip, struct scroll scroll)
{
	struct scroll_change *changes = chip->state.scroll_changes;
	int64_t first_scan = (int64_t)floor(scan_position(&chip->scan, chip->now)) + 1;

	if (first_scan > newest(chip)->first_scan) {
		scroll_check(chip);
		memmove(changes, changes + 1, (SCROLL_HISTORY - 1) * sizeof(*changes));
	}
	changes[SCROLL_HISTORY - 1] = (struct scroll_change){ scroll, first_scan };
	chip->state.has_unchecked_scroll = true;
	tearing_note_scroll(chip, first_scan);
}

void scroll_reset(struct chip *chip)
{
	for (size_t i = 0; i < SCROLL_HISTORY; i++)
		chip->state.scroll_changes[i] =
			(struct scroll_change){ { .height = chip->height }, INT64_MIN };
}

void scroll_set_area(struct chip *chip, int top, int height, int bottom)
{
	struct scroll scroll = scroll_wanted(chip);

	if (top + height + bottom != chip->height) {
		chip_violation(chip,
			       "the scroll areas of %d, %d and %d rows do not add up to GRAM's %d",
			       top, height, bottom, chip->height);
		return;
	}
	scroll.top = top;
	scroll.height = height;
	change_at_next_scan(chip, scroll);
}

void scroll_set_start(struct chip *chip, int start)
{
	struct scroll scroll = scroll_wanted(chip);

	scroll.start = start;
	scroll.is_on = !chip->state.partial;
	if (chip->state.partial && start != scroll.top)
		chip_violation(chip, "the picture was scrolled in partial mode");
	change_at_next_scan(chip, scroll);
}

void scroll_leave(struct chip *chip)
{
	struct scroll scroll = scroll_wanted(chip);

	if (!scroll.is_on)
		return;
	scroll.is_on = false;
	change_at_next_scan(chip, scroll);
}
