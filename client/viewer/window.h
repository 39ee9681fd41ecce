/* The viewer's window: a picture, zoomed by whole numbers, with its damage outlined. */
#pragma once

#include <SDL.h>
#include <display-client.h>

#include "common/damage.h"

#define WINDOW_MAX_ZOOM 32

/* Where the window sends input that is meant for the apps. Positions are on the output. */
struct window_input {
	/* Whether an app takes keys now. If none does, they control the viewer. */
	bool (*app_has_focus)(void *data);
	void (*touch)(void *data, enum display_event_type type, double x, double y);
	void (*key)(void *data, uint32_t key, bool pressed);
	void (*steps)(void *data, int32_t steps);
};

struct window {
	/* Set these first. A zoom of 0 picks one. */
	int zoom;
	bool outlines_damage;
	/* NULL to send no input. */
	const struct window_input *input;
	void *input_data;

	SDL_Window *sdl;
	SDL_Renderer *renderer;
	SDL_Texture *texture;
	int width, height;
	char name[128];
	/* What changed in the picture's latest update. */
	struct damage damage;
	/* The keys that are down in an app. */
	bool is_sent[SDL_NUM_SCANCODES];
	bool is_offline, is_touching, needs_drawing, is_closed;
};

/* Opens the window, or fits it to another size. After false, see SDL_GetError(). */
bool window_set_output(struct window *window, const struct display_output_info *output);
void window_finish(struct window *window);

/* Takes an XRGB8888 frame of the output's size. */
void window_take_frame(struct window *window, const struct display_recorded_frame *frame);

/* Handles keys and the mouse, and draws if anything has changed. */
void window_update(struct window *window);
