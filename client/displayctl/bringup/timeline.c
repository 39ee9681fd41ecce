/* Parses a trace file into scans, writes and commands. */
#include "client/displayctl/bringup/timeline.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "client/displayctl/bringup/addressing.h"
#include "common/text.h"

/* Over half an hour of video. */
#define MAX_MARKS ((size_t)1 << 22)
#define MAX_LINE_SIZE ((size_t)8 << 20)
#define MAX_TIME (INT64_C(1) << 60)
#define MAX_LINES 65535
#define MAX_WORDS 5

struct reader {
	struct timeline *timeline;
	struct addressing addressing;
	int64_t frame;
	/* The first mark of the present update, and how the controller scrolled before it. */
	size_t update_start;
	struct scrolling scrolling_before;
	char *words[MAX_WORDS];
	struct error *error;
};

static int add_mark(struct reader *reader, struct mark mark)
{
	struct timeline *timeline = reader->timeline;

	if (timeline->n_marks == MAX_MARKS)
		return error_set(reader->error, -EFBIG,
				 "more than %zu events; cut the trace short with 'head'",
				 MAX_MARKS);
	if (timeline->n_marks == timeline->capacity) {
		size_t capacity = MAX(2 * timeline->capacity, 1024);
		struct mark *marks = realloc(timeline->marks, capacity * sizeof(*marks));

		if (!marks)
			return error_no_memory(reader->error);
		timeline->marks = marks;
		timeline->capacity = capacity;
	}
	timeline->marks[timeline->n_marks++] = mark;
	return 0;
}

static bool read_time(const char *word, int64_t *time)
{
	return text_to_integer(word, time) && *time >= 0 && *time < MAX_TIME;
}

static bool is_hex(const char *word)
{
	size_t length = strspn(word, "0123456789abcdefABCDEF");

	return !word[length] && length % 2 == 0;
}

/* The scroll pointer may come after an update's pixels, so their lines are known only now. */
static void end_update(struct reader *reader)
{
	struct timeline *timeline = reader->timeline;

	for (; reader->update_start < timeline->n_marks; reader->update_start++) {
		struct mark *mark = &timeline->marks[reader->update_start];
		int line = (int)MIN(mark->first_line, mark->last_line);
		int distance = scrolling_distance(&reader->addressing.scrolling, line);

		mark->first_line += (float)distance;
		mark->last_line += (float)distance;
		mark->scrolled_by =
			(float)(scrolling_distance(&reader->scrolling_before, line) - distance);
	}
	reader->scrolling_before = reader->addressing.scrolling;
}

static int add_transfer(struct reader *reader, struct mark mark, size_t size, bool is_pixels)
{
	if (is_pixels && size) {
		mark.kind = MARK_PIXELS;
		mark.frame = reader->frame;
		mark.is_shown = !reader->addressing.is_off;
		mark.first_line = addressing_line(&reader->addressing);
		reader->addressing.offset += (int64_t)size;
		mark.last_line = addressing_line(&reader->addressing);
	}
	return add_mark(reader, mark);
}

static void follow_command(struct reader *reader, const char *command, const char *hex)
{
	uint8_t parameters[4] = { 0 };
	size_t size = strlen(hex) / 2;

	for (size_t i = 0; i < MIN(size, sizeof(parameters)); i++)
		parameters[i] = strtoul((char[]){ hex[2 * i], hex[2 * i + 1], '\0' }, NULL, 16);
	addressing_follow(&reader->addressing, strtoul(command, NULL, 16), strlen(command) == 4,
			  parameters, size);
}

static bool is_moved(const struct scrolling *scrolling)
{
	return scrolling->is_on && scrolling->pointer != scrolling->top;
}

static int read_transfer(struct reader *reader, int64_t start)
{
	bool is_data = !strcmp(reader->words[1], "data"),
	     is_read = !strcmp(reader->words[1], "read");
	const char *command = is_data ? "00" : reader->words[3];
	const char *hex = reader->words[is_data ? 3 : 4];
	struct mark mark = { .kind = MARK_COMMAND, .start = start };

	if (!read_time(reader->words[2], &mark.end) || mark.end < start || !*command ||
	    strlen(command) > 4 || !is_hex(command) || !is_hex(hex))
		return error_set(reader->error, -EINVAL,
				 "'%s' takes an end time, and then bytes as pairs of hex digits",
				 reader->words[1]);
	if (reader->addressing.is_off)
		end_update(reader);
	if (is_data)
		addressing_follow_data(&reader->addressing);
	if (!is_data && !is_read) {
		bool was_moved = is_moved(&reader->addressing.scrolling);

		follow_command(reader, command, hex);
		mark.scrolls = !strcmp(command, "37") && !reader->addressing.is_off &&
			       (was_moved || is_moved(&reader->addressing.scrolling));
		mark.frame = reader->frame;
	}
	return add_transfer(reader, mark, strlen(hex) / 2,
			    !is_read && reader->addressing.takes_pixels);
}

/* Events that it does not know are passed over, so that the format may gain some. */
static int read_event(struct reader *reader, char *line)
{
	const char *name;
	int64_t time;

	for (size_t i = 0; i < MAX_WORDS; i++) {
		line += strspn(line, " \t\r\n");
		reader->words[i] = line;
		line += strcspn(line, " \t\r\n");
		if (*line)
			*line++ = '\0';
	}
	name = reader->words[1];
	if (!reader->words[0][0] || reader->words[0][0] == '#')
		return 0;
	if (!read_time(reader->words[0], &time))
		return error_set(reader->error, -EINVAL, "an event begins with its time");
	if (!strcmp(name, "cmd") || !strcmp(name, "data") || !strcmp(name, "read"))
		return read_transfer(reader, time);
	if (!strcmp(name, "frame"))
		end_update(reader);
	if (!strcmp(name, "frame") && !text_to_integer(reader->words[2], &reader->frame))
		return error_set(reader->error, -EINVAL, "'frame' takes a number");
	if (strcmp(name, "blank") != 0 && strcmp(name, "te") != 0)
		return 0;
	return add_mark(reader, (struct mark){ .kind = *name == 'b' ? MARK_BLANK : MARK_TE,
					       .start = time,
					       .end = time });
}

static int read_heading(struct reader *reader, const char *line)
{
	struct timeline *timeline = reader->timeline;
	const char *heading = strstr(line, "# displayd-trace 1 ");

	/* A byte-order mark may stand before it. */
	if (!heading || heading - line > 3 ||
	    sscanf(heading, "# displayd-trace 1 panel=%63s gram=%5dx%5d blank-lines=%5d",
		   timeline->panel, &timeline->columns, &timeline->rows,
		   &timeline->blank_lines) != 4)
		return error_set(reader->error, -EINVAL,
				 "this is not a trace of version 1 in ASCII or UTF-8; "
				 "'displayd --trace FILE' writes one");
	if (timeline->columns < 1 || timeline->rows < 1 || timeline->rows > MAX_LINES ||
	    timeline->blank_lines < 0)
		return error_set(reader->error, -EINVAL,
				 "the trace has no GRAM size, because no panel answered");
	addressing_init(&reader->addressing, timeline->columns, timeline->rows);
	return 0;
}

static int read_lines(struct reader *reader, FILE *file, char *line)
{
	int result = read_heading(reader, fgets(line, MAX_LINE_SIZE, file) ? line : "");
	size_t number = 1;

	while (result == 0 && fgets(line, MAX_LINE_SIZE, file)) {
		number++;
		/* A daemon that is running, or was killed, leaves half a line at the end. */
		if (strchr(line, '\n'))
			result = read_event(reader, line);
		else if (!feof(file))
			result = error_set(reader->error, -EINVAL,
					   "the line is binary, or longer than %zu MiB",
					   MAX_LINE_SIZE >> 20);
	}
	if (ferror(file))
		result = error_set(reader->error, -EIO, "%s", strerror(errno));
	if (result < 0)
		error_prefix(reader->error, "%zu: ", number);
	return result;
}

static int compare_marks(const void *first, const void *second)
{
	const struct mark *a = first, *b = second;

	return (a->start > b->start) - (a->start < b->start);
}

int timeline_read(struct timeline *timeline, FILE *file, struct error *error)
{
	struct reader reader = { .timeline = timeline, .error = error };
	char *line = malloc(MAX_LINE_SIZE);
	int result;

	*timeline = (struct timeline){ 0 };
	result = line ? read_lines(&reader, file, line)
		      : error_set(error, -ENOMEM, "1: out of memory");
	free(line);
	end_update(&reader);
	if (timeline->n_marks)
		qsort(timeline->marks, timeline->n_marks, sizeof(struct mark), compare_marks);
	return result;
}

void timeline_finish(struct timeline *timeline)
{
	free(timeline->marks);
}
