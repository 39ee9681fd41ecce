/*
 * The event loop: libevent in the daemon, a virtual clock in tests.
 * Everything here belongs to the loop's thread, except loop_ring().
 */
#pragma once

#include <stdint.h>

struct loop;
struct loop_source;

typedef void loop_callback(void *data);

enum loop_condition {
	LOOP_READABLE,
	LOOP_WRITABLE,
	/* Fires once per write to an eventfd, which then need never be read. */
	LOOP_SIGNALLED,
};

struct loop *loop_create(void);
void loop_destroy(struct loop *loop);
void loop_run(struct loop *loop);
void loop_quit(struct loop *loop);

/* Each constructor returns NULL when out of memory or descriptors. */

/* A timer starts unarmed and fires once per arming; a time in the past means the next turn. */
struct loop_source *loop_add_timer(struct loop *loop, loop_callback *callback, void *data);
/* Replaces the earlier time. TIME_NEVER cancels. */
void loop_arm(struct loop_source *timer, int64_t time);

/* A watch starts enabled, and also fires on errors and hang-ups. It does not own @fd. */
struct loop_source *loop_add_watch(struct loop *loop, int fd, enum loop_condition condition,
				   loop_callback *callback, void *data);
void loop_enable(struct loop_source *watch);
void loop_disable(struct loop_source *watch);

/* A doorbell is how another thread gets the loop's attention. Rings coalesce. */
struct loop_source *loop_add_doorbell(struct loop *loop, loop_callback *callback, void *data);
void loop_ring(struct loop_source *doorbell);

/* Safe inside the source's own callback, and with NULL. */
void loop_remove(struct loop_source *source);
