/* Draws the scan position and the writes of a trace as SVG. */
#include "client/displayctl/bringup/plot.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/clock.h"
#include "common/utf8.h"

#define LEFT 64
#define TOP 72
#define PLOT_WIDTH 900
#define PLOT_HEIGHT 200
#define STRIP_HEIGHT 270
#define LABEL_WIDTH 44
#define USUAL_PERIOD (NS_PER_S / 60)
#define PERIOD_SAMPLES 255

enum verdict {
	WHOLE,
	TORN,
	UNJUDGED,
};

static const char *const verdict_classes[] = { "whole", "torn", "unjudged" };

struct plot {
	const struct timeline *timeline;
	const struct mark *end;
	FILE *file;
	/* What shows where scans begin: `blank` lines if there are any, else `te` lines. */
	enum mark_kind scan_kind;
	int64_t period, span;
	/* When the strip that is being drawn begins. */
	int64_t from;
};

static int compare_times(const void *first, const void *second)
{
	const int64_t *a = first, *b = second;

	return (*a > *b) - (*a < *b);
}

/* The median, from the end of the trace, where the rate has been set. 0 if there is none. */
static int64_t find_period(const struct timeline *timeline, enum mark_kind kind)
{
	int64_t gaps[PERIOD_SAMPLES], later = -1;
	size_t n_gaps = 0;

	for (size_t i = timeline->n_marks; i-- > 0 && n_gaps < PERIOD_SAMPLES;) {
		const struct mark *mark = &timeline->marks[i];

		if (mark->kind != kind)
			continue;
		if (later > mark->start && later - mark->start < NS_PER_S)
			gaps[n_gaps++] = later - mark->start;
		later = mark->start;
	}
	qsort(gaps, n_gaps, sizeof(gaps[0]), compare_times);
	return n_gaps ? gaps[n_gaps / 2] : 0;
}

/* The last mark of a scan's beginning that stands before @mark and is recent, or NULL. */
static const struct mark *scan_before(const struct plot *plot, const struct mark *mark)
{
	int64_t oldest = mark->start - 4 * plot->period;

	while (mark > plot->timeline->marks && (--mark)->start >= oldest)
		if (mark->kind == plot->scan_kind)
			return mark;
	return NULL;
}

static double lines_per_scan(const struct plot *plot)
{
	return plot->timeline->rows + plot->timeline->blank_lines;
}

/* Which scan, counted from the one that began at @origin, is the last to miss a write. */
static double scan_number(const struct plot *plot, int64_t origin, int64_t time, float line)
{
	return floor((double)(time - origin) / (double)plot->period -
		     ((float)plot->timeline->blank_lines + line) / lines_per_scan(plot));
}

/* An update is whole if one scan misses all of it, in the rows' old places, and the next none. */
static enum verdict judge(const struct plot *plot, const struct mark *first)
{
	const struct mark *scan = plot->period ? scan_before(plot, first) : NULL, *mark = first;
	double last_old = INFINITY, before_new = -INFINITY;

	if (!scan || !first->is_shown)
		return UNJUDGED;
	/* The scroll pointer may have gone before the first pixels. */
	while (mark > plot->timeline->marks && mark[-1].kind != MARK_PIXELS)
		mark--;
	for (; mark < plot->end && (mark->kind != MARK_PIXELS || mark->frame == first->frame);
	     mark++) {
		const int64_t times[] = { mark->start, mark->end };
		const float lines[] = { mark->first_line, mark->last_line };

		if (mark->scrolls && mark->frame == first->frame) {
			double number =
				floor((double)(mark->end - scan->start) / (double)plot->period);

			last_old = MIN(last_old, number);
			before_new = MAX(before_new, number);
		}
		for (int i = 0; mark->kind == MARK_PIXELS && i < 2; i++) {
			last_old = fmin(last_old, scan_number(plot, scan->start, times[i],
							      lines[i] + mark->scrolled_by));
			before_new = fmax(before_new,
					  scan_number(plot, scan->start, times[i], lines[i]));
		}
	}
	return before_new > last_old ? TORN : WHOLE;
}

static double x_of(const struct plot *plot, int64_t time)
{
	return (double)(time - plot->from) * PLOT_WIDTH / (double)plot->span;
}

static double y_of(const struct plot *plot, double line)
{
	return line * PLOT_HEIGHT / plot->timeline->rows;
}

static void draw_line(const struct plot *plot, const char *class, double x1, double y1, double x2,
		      double y2)
{
	fprintf(plot->file, "<path class=\"%s\" d=\"M%.1f %.1fL%.1f %.1f\"/>\n", class, x1, y1, x2,
		y2);
}

static void draw_scan(const struct plot *plot, const struct mark *mark)
{
	int64_t end = mark->start + plot->period;
	double left = x_of(plot, mark->start), blanking;

	for (const struct mark *next = mark + 1;
	     next < plot->end && next->start < mark->start + plot->period * 3 / 2; next++)
		if (next->kind == mark->kind && next->start > mark->start + plot->period / 2) {
			end = next->start;
			break;
		}
	blanking = (x_of(plot, end) - left) * plot->timeline->blank_lines / lines_per_scan(plot);
	fprintf(plot->file, "<rect class=\"blanking\" x=\"%.1f\" width=\"%.1f\" height=\"%d\"/>\n",
		left, blanking, PLOT_HEIGHT);
	draw_line(plot, "scan", left + blanking, 0, x_of(plot, end), PLOT_HEIGHT);
}

static void draw_marks(const struct plot *plot)
{
	const struct mark *update = NULL, *judged = NULL;
	enum verdict verdict = UNJUDGED;
	double labelled = -LABEL_WIDTH;

	for (const struct mark *mark = plot->timeline->marks;
	     mark < plot->end && mark->start < plot->from + plot->span; mark++) {
		double x = x_of(plot, mark->start);

		if (mark->kind == MARK_PIXELS && (!update || update->frame != mark->frame))
			update = mark;
		if (mark->end < plot->from - plot->period)
			continue;
		if (mark->kind == plot->scan_kind && plot->period)
			draw_scan(plot, mark);
		if (mark->kind == MARK_TE)
			draw_line(plot, "te", x, -1, x, -7);
		if (mark->kind == MARK_COMMAND)
			draw_line(plot, "command", x, PLOT_HEIGHT + 2, x, PLOT_HEIGHT + 8);
		if (mark->kind != MARK_PIXELS || mark->end < plot->from)
			continue;
		if (judged != update)
			verdict = judge(plot, judged = update);
		draw_line(plot, verdict_classes[verdict], x, y_of(plot, mark->first_line),
			  x_of(plot, mark->end), y_of(plot, mark->last_line));
		if (mark == update && x >= labelled + LABEL_WIDTH)
			fprintf(plot->file, "<text x=\"%.1f\" y=\"-11\">#%" PRId64 "</text>\n",
				labelled = x, mark->frame);
	}
}

/* One, two or five times a power of ten. */
static int64_t tick_step(int64_t span)
{
	int64_t step = 1;

	while (span / step > 60)
		step *= 10;
	return span / step > 30 ? 5 * step : span / step > 12 ? 2 * step : step;
}

static void draw_axes(const struct plot *plot)
{
	int64_t zero = plot->timeline->marks[0].start, step = tick_step(plot->span);

	for (int64_t tick = ROUND_UP(MAX(plot->from - zero, 0), step);
	     tick <= plot->from + plot->span - zero; tick += step) {
		double x = x_of(plot, zero + tick);

		draw_line(plot, "grid", x, 0, x, PLOT_HEIGHT);
		fprintf(plot->file, "<text class=\"middle\" x=\"%.1f\" y=\"%d\">%.10g</text>\n", x,
			PLOT_HEIGHT + 23, (double)tick / NS_PER_MS);
	}
	for (int half = 0; half <= 2; half++)
		fprintf(plot->file, "<text class=\"end\" x=\"-6\" y=\"%d\">%d</text>\n",
			PLOT_HEIGHT * half / 2 + 4, plot->timeline->rows * half / 2);
	fprintf(plot->file,
		"<text class=\"middle\" transform=\"translate(-42 %d) rotate(-90)\">gate "
		"line</text>\n"
		"<text x=\"%d\" y=\"%d\">ms</text>\n"
		"<rect class=\"box\" width=\"%d\" height=\"%d\"/>\n",
		PLOT_HEIGHT / 2, PLOT_WIDTH + 24, PLOT_HEIGHT + 23, PLOT_WIDTH, PLOT_HEIGHT);
}

static void draw_strip(const struct plot *plot, int index)
{
	fprintf(plot->file, "<g transform=\"translate(%d %d)\">\n", LEFT,
		TOP + index * STRIP_HEIGHT);
	draw_axes(plot);
	fputs("<g clip-path=\"url(#strip)\">\n", plot->file);
	draw_marks(plot);
	fputs("</g></g>\n", plot->file);
}

static void print_escaped(FILE *file, const char *name)
{
	for (uint32_t character; *name;) {
		size_t length = utf8_decode(name, &character);
		bool is_xml = length && character >= ' ' && (character & 0xfffe) != 0xfffe;

		if (is_xml && character < 0x7f && !strchr("<>&\"", (int)character))
			fputc((int)character, file);
		else
			fprintf(file, "&#%" PRIu32 ";", is_xml ? character : '?');
		name += MAX(length, 1);
	}
}

static void draw_legend(const struct plot *plot)
{
	static const struct {
		const char *class, *text;
		int x;
	} entries[] = {
		{ "scan", "scan", 0 },
		{ "whole", "write, within one scan", 80 },
		{ "torn", "write, across scans", 265 },
		{ "unjudged", "display off, or scan unknown", 432 },
		{ "te", "TE edge", 655 },
		{ "command", "command or read", 755 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(entries); i++) {
		int x = LEFT + entries[i].x;

		draw_line(plot, entries[i].class, x, 38, x + 18, 38);
		fprintf(plot->file, "<text x=\"%d\" y=\"42\">%s</text>\n", x + 24, entries[i].text);
	}
}

static void draw_heading(const struct plot *plot, int n_strips)
{
	fprintf(plot->file,
		"<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
		"font-family=\"sans-serif\" font-size=\"12\">\n"
		"<style>.middle{text-anchor:middle} .end{text-anchor:end} "
		".blanking{fill:#246;opacity:.1}\n"
		".box{fill:none;stroke:#888} .grid{stroke:#e4e4e4} .scan{stroke:#556}\n"
		".te{stroke:#009e73;stroke-width:2} .command{stroke:#b8860b}\n"
		".whole,.torn,.unjudged{stroke-width:3;stroke-linecap:round}\n"
		".whole{stroke:#0072b2} .torn{stroke:#d53e00} .unjudged{stroke:#aaa}</style>\n"
		"<clipPath id=\"strip\"><rect y=\"-24\" width=\"%d\" height=\"%d\"/></clipPath>\n"
		"<rect width=\"100%%\" height=\"100%%\" fill=\"white\"/>\n"
		"<text x=\"%d\" y=\"20\" font-size=\"15\">",
		LEFT + PLOT_WIDTH + 56, TOP + n_strips * STRIP_HEIGHT - 30, PLOT_WIDTH,
		PLOT_HEIGHT + 36, LEFT);
	print_escaped(plot->file, plot->timeline->panel);
	fprintf(plot->file, ", %d gate lines", plot->timeline->rows);
	if (plot->period)
		fprintf(plot->file, " at %.1f Hz", (double)NS_PER_S / (double)plot->period);
	fputs("</text>\n", plot->file);
	draw_legend(plot);
}

static const struct mark *find_pixels(const struct plot *plot, int64_t frame, int64_t ending_after,
				      bool only_shown)
{
	for (const struct mark *mark = plot->timeline->marks; mark < plot->end; mark++)
		if (mark->kind == MARK_PIXELS && mark->frame >= frame && mark->end > ending_after &&
		    (mark->is_shown || !only_shown))
			return mark;
	return NULL;
}

/* Returns how many strips there are. */
static int choose_starts(const struct plot *plot, const struct plot_options *options,
			 int64_t *starts)
{
	const struct mark *mark =
		find_pixels(plot, options->first_frame, -1, options->first_frame < 0);
	int64_t covered = INT64_MIN;
	int count = 0;

	if (!mark)
		mark = find_pixels(plot, options->first_frame, -1, false);
	for (; mark && count < options->max_strips; count++) {
		starts[count] = MAX(mark->start - plot->span / 10, covered);
		covered = starts[count] + plot->span;
		mark = find_pixels(plot, mark->frame, covered, false);
	}
	return count;
}

int plot_print(const struct timeline *timeline, const struct plot_options *options, FILE *file,
	       struct error *error)
{
	struct plot plot = { timeline, timeline->marks, file };
	int64_t starts[PLOT_MAX_STRIPS];
	int n_strips;

	if (!timeline->n_marks)
		return error_set(error, -ENOENT, "the trace holds no update");
	plot.end += timeline->n_marks;
	plot.scan_kind = find_period(timeline, MARK_BLANK) ? MARK_BLANK : MARK_TE;
	plot.period = find_period(timeline, plot.scan_kind);
	plot.span = options->span ? options->span : 6 * (plot.period ? plot.period : USUAL_PERIOD);
	n_strips = choose_starts(&plot, options, starts);
	if (!n_strips)
		return error_set(error, -ENOENT, "the trace holds no update%s",
				 options->first_frame < 0 ? "" : " from that --frame on");
	draw_heading(&plot, n_strips);
	for (int i = 0; i < n_strips; i++) {
		plot.from = starts[i];
		draw_strip(&plot, i);
	}
	fputs("</svg>\n", file);
	return 0;
}
