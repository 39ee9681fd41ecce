/* Measures what commands and pixels take on the bus, and notices when its speed changes. */
#include "backends/dbi/cost_meter.h"

#include <math.h>

#include "common/clock.h"

/* D/C low, the command, D/C high, its data. */
#define CALLS_PER_COMMAND 4
#define BYTES_PER_COMMAND 5
#define LEAST_SPREAD 0.003
#define MOST_SPREAD 0.1
/* A write tells the speed of the bus once its pixels take this many times its opening. */
#define LONG_WRITE 8
/* From this many times on, an error in the opening does not matter. */
#define VERY_LONG_WRITE 128
/* A write whose speed is off by more than this share is an outlier. */
#define OUTLIER 0.06

void cost_guess(struct cost_meter *meter, const struct dbi_bus_info *bus)
{
	double on_wire = bus->clocks_per_byte * NS_PER_S / MAX(bus->clock_hz, 1);
	double calls = CALLS_PER_COMMAND * (double)bus->call_time;

	*meter = (struct cost_meter){ .chunk_size = MAX(bus->chunk_size, 1),
				      .call_time = bus->call_time };
	meter->cost = (struct cost){
		.command = calls + BYTES_PER_COMMAND * on_wire,
		.opening = calls + on_wire,
		.byte = MAX(on_wire + meter->call_time / meter->chunk_size, 0.01),
		.spread = LEAST_SPREAD,
	};
}

/* One outlier may be a stall. Two in a row, to the same side, mean that the clock has changed. */
static void add_byte_time(struct cost_meter *meter, double byte)
{
	double change = meter->bytes.count ? byte / samples_quantile(&meter->bytes, 0.5) - 1 : 0;

	if (fabs(change) < OUTLIER + meter->cost.spread) {
		change = 0;
	} else if (change * meter->possible_change > 0) {
		meter->bytes = (struct samples){ 0 };
		meter->n_changes++;
		change = 0;
	}
	meter->possible_change = change;
	samples_add(&meter->bytes, byte);
}

static void measure_pixels(struct cost_meter *meter, const struct dbi_write *write, double taken)
{
	const struct cost *cost = &meter->cost;
	double size = (double)write->row_size * write->n_rows;
	double chunks = size / meter->chunk_size, surprise, doubt;

	/* The model charges calls by the byte, so the last chunk's share is not noise. */
	taken += (chunks + 1 - ceil(chunks)) * meter->call_time;
	if (size * cost->byte < LONG_WRITE * cost->opening) {
		samples_add(&meter->openings, MAX(taken - size * cost->byte, 0));
		return;
	}
	/* The opening is not known exactly. What that could explain says nothing of the speed. */
	surprise = taken - cost->opening - size * cost->byte;
	doubt = taken < VERY_LONG_WRITE * cost->opening ? cost->opening / 2 : 0;
	surprise -= CLAMP(surprise, -doubt, doubt);
	add_byte_time(meter, MAX(cost->byte + surprise / size, 0.01));
}

static void take_median(double *value, const struct samples *samples)
{
	if (samples->count)
		*value = samples_quantile(samples, 0.5);
}

static void conclude(struct cost_meter *meter)
{
	struct cost *cost = &meter->cost;
	double range = samples_quantile(&meter->bytes, 0.87) - samples_quantile(&meter->bytes, 0.1);

	take_median(&cost->command, &meter->commands);
	/* Until a small write shows its own, an opening takes the same calls as a command. */
	cost->opening = cost->command;
	take_median(&cost->opening, &meter->openings);
	take_median(&cost->byte, &meter->bytes);
	cost->spread = MIN(LEAST_SPREAD + range / cost->byte, MOST_SPREAD);
	cost->lateness = samples_quantile(&meter->lateness, 0.87);
}

void cost_measure(struct cost_meter *meter, const struct dbi_write *writes, size_t n_writes,
		  int64_t asked)
{
	for (size_t i = 0; i < n_writes; i++) {
		const struct dbi_write *write = &writes[i];
		/* Counted from the end of the last, so that the gap between them is included. */
		int64_t began = i ? writes[i - 1].ended : MAX(asked, write->started);

		if (write->not_before > (i ? began : asked)) {
			if (!write->may_be_late)
				samples_add(&meter->lateness, write->started - write->not_before);
			began = write->started;
		}
		if (write->is_pixels)
			measure_pixels(meter, write, write->ended - began);
		else
			samples_add(&meter->commands, write->ended - began);
	}
	conclude(meter);
}
