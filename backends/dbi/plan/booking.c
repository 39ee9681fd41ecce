/* Works out the tear-free interval of one write. */
#include "backends/dbi/plan/booking.h"

double booking_scan_time(const struct schedule_rules *rules, int32_t y)
{
	int32_t line = rules->first_line + y;

	return (rules->blank_lines + line) * rules->period / (rules->rows + rules->blank_lines);
}

/* The row in which the last scan before the update shows the GRAM that row @y will show. */
static int32_t old_row(const struct schedule_rules *rules, int32_t y)
{
	return scroll_gram_row(scroll_between(rules->before, rules->after), y);
}

/* Scan and write both move evenly, so only the first and the last row can set a limit. */
struct booking booking_for_window(struct rect window, const struct schedule_rules *rules)
{
	const struct cost *cost = &rules->cost;
	double row = window.width * rules->bytes_per_pixel * cost->byte;
	double fast = row * (1 - cost->spread + MIN(rules->possible_change, 0));
	double slow = row * (1 + cost->spread + MAX(rules->possible_change, 0));
	double top = booking_scan_time(rules, window.y),
	       old_top = booking_scan_time(rules, old_row(rules, window.y));
	double span = booking_scan_time(rules, window.y + window.height - 1) - top;

	return (struct booking){
		.window = window,
		.opens = old_top + MAX(0, span - (window.height - 1) * fast) + rules->guard,
		.closes = top + MIN(-slow, span - window.height * slow) + rules->period -
			  cost->opening - rules->guard,
		.length = cost->opening + window.height * slow,
	};
}

/* They take effect with the next scan. In the blanking, controllers may differ on which that is. */
struct booking booking_for_scroll(int n_commands, const struct schedule_rules *rules)
{
	double length = n_commands * rules->cost.command;

	return (struct booking){
		.opens = rules->is_blind
				 ? 0
				 : booking_scan_time(rules, -rules->first_line) + rules->guard,
		.closes = rules->period - length - rules->guard,
		.length = length,
	};
}

int32_t booking_next_seam(const struct schedule_rules *rules, int32_t y)
{
	int32_t in_gram = scroll_next_seam(rules->after, y);
	int32_t in_scan = scroll_next_seam(scroll_between(rules->before, rules->after), y);

	return MIN(in_gram, in_scan);
}
