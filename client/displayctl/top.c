/* top: rates, from the difference between two snapshots of the counters. */
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#include "client/displayctl/records.h"
#include "common/clock.h"

struct snapshot {
	int64_t time;
	struct display_status *outputs, *clients;
};

/* One record, now and in the previous snapshot. */
struct row {
	const struct display_status *now, *before;
	size_t index, index_before;
	double seconds;
};

static void snapshot_finish(struct snapshot *snapshot)
{
	display_status_destroy(snapshot->outputs);
	display_status_destroy(snapshot->clients);
	*snapshot = (struct snapshot){ 0 };
}

static int snapshot_take(struct display *display, struct snapshot *snapshot)
{
	int result = display_status_create(display, DISPLAY_RECORD_OUTPUT, &snapshot->outputs);

	snapshot->time = clock_now();
	if (result < 0)
		return result;
	return display_status_create(display, DISPLAY_RECORD_CLIENT, &snapshot->clients);
}

/* A newcomer's earlier record is one past the last, whose counters all read 0. */
static struct row find_row(const struct display_status *now, const struct display_status *before,
			   size_t index, double seconds)
{
	struct row row = { now, before, index, 0, seconds };

	while (row.index_before < display_status_get_count(before) &&
	       record_integer(before, row.index_before, "id") != record_integer(now, index, "id"))
		row.index_before++;
	return row;
}

static int64_t total(const struct row *row, const char *name)
{
	return record_integer(row->now, row->index, name);
}

static double rate(const struct row *row, const char *name)
{
	int64_t gain = total(row, name) - record_integer(row->before, row->index_before, name);

	return (double)MAX(gain, 0) / row->seconds;
}

static void print_text(const struct row *row, const char *name, int width)
{
	char text[FIELD_TEXT_SIZE];

	field_format(display_status_get_field_named(row->now, row->index, name), text);
	printf("%-*s ", width, text);
}

static void print_output(const struct row *row)
{
	print_text(row, "name", 12);
	print_text(row, "state", 20);
	printf("%7.1f %9.1f %5.1f %8.1f %6.1f %6" PRId64 "\n", rate(row, "frames"),
	       rate(row, "bus_bytes") / 1000, rate(row, "bus_busy_us") / 1e4,
	       rate(row, "compose_us") / 1e4, rate(row, "torn_frames"), total(row, "torn_frames"));
}

static void print_client(const struct row *row)
{
	printf("%7" PRId64 " ", total(row, "pid"));
	print_text(row, "name", 25);
	printf("%6" PRId64 " %9.1f %7.1f %9.1f %9" PRId64 "\n", total(row, "layers"),
	       rate(row, "commits"), rate(row, "presented") + rate(row, "stream_frames"),
	       rate(row, "superseded") + rate(row, "dropped") + rate(row, "corrupt"),
	       total(row, "superseded") + total(row, "dropped") + total(row, "corrupt"));
}

static void print_rates(const struct call *call, const struct snapshot *now,
			const struct snapshot *before)
{
	double seconds = (double)(now->time - before->time) / NS_PER_S;

	if (isatty(STDOUT_FILENO))
		fputs("\033[H\033[J", stdout);
	printf("%-12s %-20s %7s %9s %5s %8s %6s %6s\n", "OUTPUT", "STATE", "FPS", "kB/s", "BUS%",
	       "COMPOSE%", "TORN/s", "TORN");
	for (size_t i = 0; i < display_status_get_count(now->outputs); i++) {
		struct row row = find_row(now->outputs, before->outputs, i, seconds);

		if (!option_given(call, "output") || total(&row, "id") == call->output->id)
			print_output(&row);
	}
	printf("\n%7s %-25s %6s %9s %7s %9s %9s\n", "PID", "CLIENT", "LAYERS", "COMMITS/s", "FPS",
	       "DROPPED/s", "DROPPED");
	for (size_t i = 0; i < display_status_get_count(now->clients); i++) {
		struct row row = find_row(now->clients, before->clients, i, seconds);

		if (total(&row, "pid") != getpid())
			print_client(&row);
	}
	putchar('\n');
}

static int run_top(struct call *call)
{
	struct snapshot before = { 0 }, now = { 0 };
	double interval = 1;
	int32_t left = -1;
	int result;

	if (!option_real(call, "interval", 0.01, 3600, &interval) ||
	    !option_integer(call, "count", 1, INT32_MAX, &left))
		return EXIT_USAGE;
	if (!call_connect(call, 0))
		return EXIT_FAILURE;
	stop_catch_signals();
	result = snapshot_take(call->display, &now);
	for (; result == 0 && left != 0 && fflush(stdout) == 0; left -= left > 0) {
		snapshot_finish(&before);
		before = now;
		now = (struct snapshot){ 0 };
		result = call_dispatch_until(call, before.time + (int64_t)(interval * NS_PER_S));
		if (result < 0 || stop_requested())
			break;
		result = snapshot_take(call->display, &now);
		if (result == 0)
			print_rates(call, &now, &before);
	}
	snapshot_finish(&before);
	snapshot_finish(&now);
	return call_result(call, result);
}

const struct command top_command = {
	.name = "top",
	.summary = "Show frame rates, bus use, drops and tears, per output and client",
	.details = "DROPPED counts commits and video frames that a newer one replaced before they\n"
		   "were shown. displayctl(1) explains the other columns.",
	.options = (const struct command_option[]){ { "interval", "SECONDS",
						      "The time between updates (default: 1)" },
						    { "count", "N", "End after this many updates" },
						    { 0 } },
	.run = run_top,
};
