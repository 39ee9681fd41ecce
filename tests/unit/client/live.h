/* A real displayd on a socket of the test's own, and a client that uses only the public API. */
#pragma once

#include <display-client.h>
#include <errno.h>

#include "tests/support/test_main.h"

#define SIDE 32
/* Only there to end a hang: no test measures time. */
#define PATIENCE_MS 120000

#define RED 0xff0000
#define GREEN 0x00ff00
#define BLUE 0x0000ff

extern struct display *display;
/* How many events of each type have been handled, and the latest, without its pointers' targets. */
extern int event_counts[32];
extern struct display_event last_events[32];

/* Starts a daemon with a SIDE x SIDE output, and connects `display` with DISPLAY_CONNECT_* @flags.
 */
void live_begin(uint32_t flags);
void live_end(void);
struct display *live_connect(uint32_t flags);

/* @config is the text of its configuration file, or NULL for the usual one. */
void daemon_start(const char *config);
void daemon_kill(void);

void count_events(void);
void await_event(enum display_event_type type, int count);

/* Of XRGB8888. */
struct display_buffer *make_buffer(int32_t width, int32_t height, uint32_t color);
void fill(struct display_buffer *buffer, struct display_rect rect, uint32_t color);
uint32_t pixel_of(const struct display_buffer *buffer, int32_t x, int32_t y);
struct display_layer *make_layer(struct display_buffer *buffer, int32_t x, int32_t y);

/* As another client captures it. */
uint32_t screen_pixel(const char *output, int32_t x, int32_t y);
/* Watches the first output's frames, as another client, until one has this pixel. */
void await_pixel(int32_t x, int32_t y, uint32_t color);
/* A field of the first record. */
int64_t status_integer(enum display_record_kind kind, const char *name);

#define OK(call) ck_assert_msg((call) >= 0, "%s: %s", #call, display_get_error(display))
#define COMMIT() OK(display_commit_and_wait(display, NULL))
#define ASSERT_PIXEL(x, y, color) ck_assert_uint_eq(screen_pixel("main", x, y), color)
