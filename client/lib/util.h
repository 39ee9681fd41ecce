/* Helpers for errors, versioned structs, deadlines and protobuf messages. */
#pragma once

#include "client/lib/private.h"
#include "common/clock.h"

#define failure(display, code, ...) error_set(&(display)->error, code, __VA_ARGS__)
#define out_of_memory(display) failure(display, -ENOMEM, "out of memory")

/* For a failed system call: "cannot @what: ...". */
int system_failure(struct display *display, const char *what);

#define END_OF(type, member) (offsetof(struct type, member) + sizeof(((struct type *)0)->member))

/* The size of each struct in the first release. These never change, and are always accepted. */
#define FIRST_SIZE_display_buffer_info END_OF(display_buffer_info, offsets)
#define FIRST_SIZE_display_connect_options END_OF(display_connect_options, timeout_ms)
#define FIRST_SIZE_display_feedback END_OF(display_feedback, sequence)
#define FIRST_SIZE_display_layer_options END_OF(display_layer_options, name)
#define FIRST_SIZE_display_selection END_OF(display_selection, n_handles)

/*
 * Copies an app's struct that begins with struct_size. Members that the app's version lacks
 * become 0. The copy's struct_size is never larger than the app's, so the app can safely pass
 * the copy back. A NULL @given leaves @copy unchanged.
 */
#define READ_SIZED(display, type, copy, given) \
	read_sized(display, copy, sizeof(struct type), FIRST_SIZE_##type, given, #type)
int read_sized(struct display *display, void *copy, size_t size, size_t first_size,
	       const void *given, const char *type_name);

int check_flags(struct display *display, uint32_t flags, uint32_t known);

/* Any negative time means no limit. */
int64_t deadline_after(int64_t timeout_ms);

/* The events of @fd, which may be -1 to only sleep; 0 at the deadline; or -EINTR. */
int poll_until(int fd, short events, int64_t deadline);

static inline uint32_t next_id(struct display *display)
{
	return ++display->last_id ? display->last_id : ++display->last_id;
}

#define WIRE_SET(message, field, value) ((message).has_##field = true, (message).field = (value))

// NOLINTBEGIN(bugprone-macro-parentheses): `member` is a designator.
#define REQUEST(CASE, member, body) \
	((Displayd__Request){ PROTOBUF_C_MESSAGE_INIT(&displayd__request__descriptor), \
			      .body_case = DISPLAYD__REQUEST__BODY_##CASE, .member = (body) })
// NOLINTEND(bugprone-macro-parentheses)

static inline Displayd__Point wire_point(int32_t x, int32_t y)
{
	Displayd__Point point = DISPLAYD__POINT__INIT;

	WIRE_SET(point, x, x);
	WIRE_SET(point, y, y);
	return point;
}

static inline Displayd__Rect wire_rect(int32_t x, int32_t y, int32_t width, int32_t height)
{
	Displayd__Rect rect = DISPLAYD__RECT__INIT;

	WIRE_SET(rect, x, x);
	WIRE_SET(rect, y, y);
	WIRE_SET(rect, width, width);
	WIRE_SET(rect, height, height);
	return rect;
}

static inline const char *text_or_empty(const char *text)
{
	return text ? text : "";
}
