/*
 * clock [TICKS]: draws with Cairo, and runs in a poll loop of its own. One buffer is
 * enough with copy-on-commit, and each tick names only the hand's bounds as its ROI.
 */
#include <cairo.h>
#include <display-client.h>
#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum {
	SIZE = 120,
	CENTRE = SIZE / 2
};

struct face {
	struct display *display;
	struct display_layer *layer;
	struct display_buffer *buffer;
	cairo_t *cairo;
	/* Where the hands were drawn last time. */
	struct display_rect hands;
	long ticks_done;
};

static void draw_dial(cairo_t *cairo)
{
	cairo_set_operator(cairo, CAIRO_OPERATOR_CLEAR);
	cairo_paint(cairo);
	cairo_set_operator(cairo, CAIRO_OPERATOR_OVER);
	cairo_arc(cairo, CENTRE, CENTRE, CENTRE - 2, 0, 2 * M_PI);
	cairo_set_source_rgba(cairo, 0.1, 0.1, 0.15, 0.8);
	cairo_fill(cairo);
	cairo_set_source_rgb(cairo, 1, 1, 1);
	for (int hour = 0; hour < 12; hour++) {
		cairo_arc(cairo, CENTRE + 50 * sin(hour * M_PI / 6),
			  CENTRE - 50 * cos(hour * M_PI / 6), 2, 0, 2 * M_PI);
		cairo_fill(cairo);
	}
}

static void add_hand(cairo_t *cairo, double turns, double length)
{
	cairo_move_to(cairo, CENTRE, CENTRE);
	cairo_rel_line_to(cairo, length * sin(2 * M_PI * turns), -length * cos(2 * M_PI * turns));
}

static struct display_rect draw_hands(cairo_t *cairo, const struct tm *now)
{
	double left, top, right, bottom;

	add_hand(cairo, (now->tm_hour + now->tm_min / 60.0) / 12, 25);
	add_hand(cairo, now->tm_min / 60.0, 38);
	add_hand(cairo, now->tm_sec / 60.0, 45);
	cairo_stroke_extents(cairo, &left, &top, &right, &bottom);
	cairo_stroke(cairo);
	return (struct display_rect){ (int)left, (int)top, (int)(right - left) + 2,
				      (int)(bottom - top) + 2 };
}

static int tick(struct face *face, time_t now)
{
	int result = display_buffer_wait(face->buffer, DISPLAY_FOREVER);

	if (result < 0)
		return result;
	draw_dial(face->cairo);
	display_layer_add_roi(face->layer, &face->hands);
	face->hands = draw_hands(face->cairo, localtime(&now));
	display_layer_add_roi(face->layer, &face->hands);
	cairo_surface_flush(cairo_get_target(face->cairo));
	display_layer_copy_buffer(face->layer, face->buffer);
	return display_commit(face->display, NULL);
}

static void handle_event(void *data, const struct display_event *event)
{
	struct face *face = data;

	if (event->type == DISPLAY_EVENT_COMMIT)
		face->ticks_done++;
	if (event->error)
		fprintf(stderr, "clock: %s\n", event->text);
}

/* Cairo's ARGB32 is premultiplied 0xAARRGGBB, just as DISPLAY_FORMAT_ARGB8888 is. */
static int set_up(struct face *face)
{
	struct display_connect_options options = { sizeof(options), DISPLAY_CONNECT_RECONNECT };
	struct display_buffer_info info = { sizeof(info), 0, DISPLAY_FORMAT_ARGB8888, SIZE, SIZE };
	cairo_surface_t *surface;

	if (display_connect(face->display, &options) < 0 ||
	    display_layer_create(face->display, NULL, &face->layer) < 0 ||
	    display_buffer_create(face->display, &info, &face->buffer) < 0)
		return -1;
	surface = cairo_image_surface_create_for_data(
		display_buffer_get_data(face->buffer, 0), CAIRO_FORMAT_ARGB32, SIZE, SIZE,
		(int)display_buffer_get_info(face->buffer)->strides[0]);
	face->cairo = cairo_create(surface);
	cairo_surface_destroy(surface);
	display_set_event_handler(face->display, handle_event, face);
	return 0;
}

int main(int argc, char **argv)
{
	struct face face = { .display = display_create(), .hands = { 0, 0, SIZE, SIZE } };
	long ticks = argc > 1 ? atol(argv[1]) : -1;
	struct timespec now;
	time_t drawn = 0;
	int result = set_up(&face);

	while (result >= 0 && (ticks < 0 || face.ticks_done < ticks)) {
		struct pollfd watch = { display_get_fd(face.display), POLLIN };

		timespec_get(&now, TIME_UTC);
		if (now.tv_sec != drawn)
			result = tick(&face, drawn = now.tv_sec);
		else if (poll(&watch, 1, 1000 - (int)(now.tv_nsec / 1000000)) > 0)
			result = display_dispatch(face.display, 0);
	}
	if (result < 0)
		fprintf(stderr, "clock: %s\n", display_get_error(face.display));
	cairo_destroy(face.cairo);
	display_destroy(face.display);
	return result < 0;
}
