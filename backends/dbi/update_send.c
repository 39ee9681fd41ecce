/* Turns a timed update into writes, sends them, and measures how they went. */
#include "backends/dbi/plan/pack.h"
#include "backends/dbi/update.h"
#include "common/clock.h"

static struct dbi_write *add_commands(const struct dialect_commands *commands,
				      struct dbi_write *write)
{
	for (size_t i = 0; i < commands->count; i++) {
		const struct dialect_command *command = &commands->list[i];

		*write++ = (struct dbi_write){ .command = command->command,
					       .data = command->data,
					       .row_size = command->size,
					       .n_rows = command->size > 0 };
	}
	return write;
}

static void address(struct update *update, struct rect window, struct dialect_commands *out)
{
	window.y = scroll_gram_row(update->scroll, window.y);
	dialect_window(update->panel, window,
		       rect_is_empty(update->window) ? NULL : &update->window, out);
	update->window = window;
}

static struct dbi_write describe_pixels(const struct update *update, struct rect window,
					uint8_t **packed)
{
	const struct image *shadow = &update->shadow;
	struct dbi_write write = { dialect_write_command(update->panel), true, .n_rows = 1 };

	write.omits_command = dialect_info(update->panel->dialect)->omits_write;
	if (pack_is_needed(update->format)) {
		write.data = *packed;
		write.row_size = write.stride =
			pack_window(update->format, shadow, window, *packed);
		*packed += write.row_size;
	} else {
		write.data = image_pixel(shadow, window.x, window.y);
		write.row_size = format_row_bytes(shadow->format, 0, window.width);
		write.n_rows = window.height;
		write.stride = shadow->strides[0];
	}
	return write;
}

static size_t build_writes(struct update *update)
{
	struct dbi_write *write = update->writes;
	uint8_t *packed = update->scratch;

	for (int i = 0; i < update->schedule.count; i++) {
		const struct booking *booking = &update->schedule.bookings[i];
		struct dialect_commands *commands = &update->addresses[i];
		struct dbi_write *timed = write;

		if (rect_is_empty(booking->window)) {
			update_scroll_commands(update, commands);
			write = add_commands(commands, write);
		} else {
			address(update, booking->window, commands);
			timed = add_commands(commands, write);
			*timed = describe_pixels(update, booking->window, &packed);
			write = timed + 1;
		}
		if (update->origin)
			timed->not_before = update->origin + (int64_t)booking->opens;
		timed->may_be_late = update->timing == TIMING_PACED;
	}
	return write - update->writes;
}

/* Copies the times of the writes into their bookings, counted from @origin. */
static void note_times(struct update *update, int64_t origin)
{
	const struct dbi_write *write = update->writes;

	for (int i = 0; i < update->schedule.count; i++) {
		struct booking *booking = &update->schedule.bookings[i];
		const struct dbi_write *timed = write;

		write += update->addresses[i].count;
		if (!rect_is_empty(booking->window))
			timed = write++;
		booking->started = (double)(timed->started - origin);
		booking->ended = (double)(write[-1].ended - origin);
	}
}

static double estimate_tear(struct update *update)
{
	note_times(update, update->origin ? update->origin : update->started);
	if (update->timing != TIMING_SYNCED)
		return schedule_tear_chance(&update->schedule, &update->rules);
	return !update->origin || !schedule_was_kept(&update->schedule, &update->rules);
}

/* Leaves out the waits between windows. */
static int64_t sum_busy_time(const struct dbi_write *writes, size_t n_writes)
{
	int64_t sum = writes[n_writes - 1].ended - writes[0].started;

	for (size_t i = 1; i < n_writes; i++)
		if (writes[i].not_before > writes[i - 1].ended)
			sum -= writes[i].started - writes[i - 1].ended;
	return sum;
}

int update_send(struct update *update)
{
	struct dbi_bus *bus = update->bus;
	size_t n_writes = build_writes(update);
	int64_t asked = clock_now();
	int result = bus->ops->write(bus, update->writes, n_writes);

	if (result < 0) {
		update->window = (struct rect){ 0 };
		return result;
	}
	cost_measure(&update->meter, update->writes, n_writes, asked);
	update->started = update->writes[0].started;
	update->ended = update->writes[n_writes - 1].ended;
	update->busy_time = sum_busy_time(update->writes, n_writes);
	update->tear_chance = estimate_tear(update);
	update_note_sent(update);
	update->scroll_sent = update->scroll;
	return 0;
}
