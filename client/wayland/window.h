/* A window is a tree of surfaces that a shell protocol has put on the screen. */
#pragma once

#include "client/wayland/surface/surface.h"

/* The stacking order, bottom first. Within a rank, the newest window is on top. */
enum window_rank {
	RANK_BACKGROUND,
	RANK_BOTTOM,
	RANK_TOPLEVEL,
	RANK_TOP,
	RANK_POPUP,
	RANK_OVERLAY,
	RANK_DRAG_ICON,
	N_RANKS,
};

enum window_focus {
	FOCUS_NEVER,
	/* When it appears, and when it is touched. */
	FOCUS_ON_DEMAND,
	FOCUS_EXCLUSIVE,
};

struct window;

struct window_ops {
	/* Required. Sets the window's x, y, scale and clip. Its parent has been placed. */
	void (*place)(struct window *window);
	/* Optional. Tells the app of a new size or state, once the scene and focus are known. */
	void (*configure)(struct window *window);
	/* Only for popups. Closes it, and takes it off its parent. */
	void (*dismiss)(struct window *window);
};

struct window {
	/* In the server's windows while it is mapped. */
	struct list link;
	struct list all_link;
	const struct window_ops *ops;
	struct server *server;
	/* NULL once the app has destroyed it. */
	struct surface *surface;
	/* For dialogs and popups. It comes earlier in the server's windows. */
	struct window *parent;
	enum window_rank rank;
	enum window_focus focus;
	/* The window with the largest one gets the keyboard. */
	uint64_t focus_id;
	/* A popup that closes when another app is touched. */
	bool has_grab;
	/* If it is opaque, older toplevels are hidden even where it does not cover them. */
	bool hides_older;

	/* The visible part without shadows, in surface coordinates. */
	struct rect geometry;
	/* Screen position = x + scale * surface position. Nothing shows outside `clip`. */
	double x, y, scale;
	struct rect clip;
	/* Only the conformance suite sets this. It overrides x and y. */
	bool is_pinned;
	int32_t pinned_x, pinned_y;

	/* It is left out of the scene, because a newer toplevel hides it. */
	bool is_hidden;
	/* At least one pixel of it can be seen. */
	bool is_visible;
	/* It or one of its popups has the keyboard. */
	bool is_active;
};

void window_init(struct window *window, const struct window_ops *ops, struct surface *surface);
/* Unmaps it, and makes all other windows forget it. It may be called again. */
void window_finish(struct window *window);
bool window_descends_from(const struct window *window, const struct window *ancestor);

static inline bool window_is_mapped(const struct window *window)
{
	return !list_empty(&window->link);
}

static inline bool window_is_popup(const struct window *window)
{
	return window->ops->dismiss;
}

/* Puts the window on top of its rank, with its dialogs and popups above it. */
void window_map(struct window *window);
/* Its popups are dismissed, and its dialogs pass to its parent. */
void window_unmap(struct window *window);

/* Centres the window's geometry in @area, and scales it down if it is too large. */
void window_fit(struct window *window, struct rect area);
/* Its geometry on the screen. */
struct rect window_bounds(const struct window *window);

/* Dismisses the popups that have a grab, except those of @client. */
void windows_end_grabs(struct server *server, const struct wl_client *client);
/* Reacts to a touch or click on @window. */
void window_note_press(struct window *window);
/* Chooses the window that gets the keyboard, or NULL, and sets each one's `is_active`. */
struct window *windows_choose_focus(struct server *server);
