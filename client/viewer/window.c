/* Draws the picture in an SDL window, and handles that window's mouse and keys. */
#include "client/viewer/window.h"

#include <stdio.h>

#include "client/viewer/keymap.h"

/* The longer side that a window opens with, at most, unless the output is larger. */
#define COMFORTABLE_SIDE 960
#define TITLE_HEIGHT 40

static SDL_Rect desktop_of(const struct window *window)
{
	SDL_Rect room = { 0, 0, COMFORTABLE_SIDE, COMFORTABLE_SIDE };

	SDL_GetDisplayUsableBounds(window->sdl ? SDL_GetWindowDisplayIndex(window->sdl) : 0, &room);
	return room;
}

static void set_zoom(struct window *window, int zoom)
{
	SDL_Rect room = desktop_of(window), place;
	SDL_Point inside;

	window->zoom = CLAMP(zoom, 1, WINDOW_MAX_ZOOM);
	place.w = MIN(window->width * window->zoom, room.w);
	place.h = MIN(window->height * window->zoom, room.h);
	SDL_GetWindowPosition(window->sdl, &place.x, &place.y);
	SDL_SetWindowSize(window->sdl, place.w, place.h);
	inside.x = CLAMP(place.x, room.x, room.x + room.w - place.w);
	inside.y = CLAMP(place.y, room.y, room.y + room.h - place.h);
	if (inside.x != place.x || inside.y != place.y)
		SDL_SetWindowPosition(window->sdl, inside.x, inside.y);
}

static int pick_zoom(const struct window *window, SDL_Rect room)
{
	int across = MIN(room.w, COMFORTABLE_SIDE) / window->width;
	int down = MIN(room.h - TITLE_HEIGHT, COMFORTABLE_SIDE) / window->height;

	return CLAMP(MIN(across, down), 1, 4);
}

static bool open_window(struct window *window)
{
	SDL_Rect room;

	/* SDL assumes a game, which turns off the desktop's compositor and screen saver. */
	SDL_SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
	SDL_SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
	SDL_SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
	if (SDL_Init(SDL_INIT_VIDEO) < 0)
		return false;
	/* SDL falls back to this, and the viewer would run unseen. */
	if (SDL_strcmp(SDL_GetCurrentVideoDriver(), "offscreen") == 0 &&
	    !SDL_getenv("SDL_VIDEODRIVER")) {
		SDL_SetError("there is no desktop. Set DISPLAY or WAYLAND_DISPLAY");
		return false;
	}
	room = desktop_of(window);
	if (!window->zoom)
		window->zoom = pick_zoom(window, room);
	window->sdl =
		SDL_CreateWindow("displayd", SDL_WINDOWPOS_UNDEFINED, SDL_WINDOWPOS_UNDEFINED,
				 MIN(window->width * window->zoom, room.w),
				 MIN(window->height * window->zoom, room.h), SDL_WINDOW_RESIZABLE);
	window->renderer = window->sdl ? SDL_CreateRenderer(window->sdl, -1, 0) : NULL;
	return window->renderer;
}

bool window_set_output(struct window *window, const struct display_output_info *output)
{
	window->width = output->width;
	window->height = output->height;
	window->damage.count = 0;
	snprintf(window->name, sizeof(window->name), "%s", output->name);
	if (!window->sdl && !open_window(window))
		return false;
	if (window->texture)
		SDL_DestroyTexture(window->texture);
	window->texture =
		SDL_CreateTexture(window->renderer, SDL_PIXELFORMAT_RGB888,
				  SDL_TEXTUREACCESS_STREAMING, window->width, window->height);
	set_zoom(window, window->zoom);
	return window->texture;
}

void window_finish(struct window *window)
{
	if (window->renderer)
		SDL_DestroyRenderer(window->renderer);
	if (window->sdl)
		SDL_DestroyWindow(window->sdl);
	SDL_Quit();
}

void window_take_frame(struct window *window, const struct display_recorded_frame *frame)
{
	SDL_UpdateTexture(window->texture, NULL, display_buffer_get_data(frame->buffer, 0),
			  (int)display_buffer_get_info(frame->buffer)->strides[0]);
	/* Frames that come between two drawings are outlined together. */
	if (!window->needs_drawing)
		window->damage.count = 0;
	for (const struct display_rect *rect = frame->damage;
	     rect < frame->damage + frame->n_damage; rect++)
		damage_add(&window->damage,
			   (struct rect){ rect->x, rect->y, rect->width, rect->height });
	window->needs_drawing = true;
}

/* A picture that fits is centred. A larger one scrolls as the pointer moves. */
static int place(int picture, int room, int pointer)
{
	if (picture <= room)
		return (room - picture) / 2;
	return (int)((int64_t)(room - picture) * CLAMP(pointer, 0, room - 1) / MAX(room - 1, 1));
}

static void set_title(const struct window *window, int x, int y)
{
	char title[256];

	snprintf(title, sizeof(title), "%s %dx%d, zoom %d, at %d,%d%s - displayd", window->name,
		 window->width, window->height, window->zoom, CLAMP(x, 0, window->width - 1),
		 CLAMP(y, 0, window->height - 1), window->is_offline ? " (waiting for it)" : "");
	if (SDL_strcmp(title, SDL_GetWindowTitle(window->sdl)) != 0)
		SDL_SetWindowTitle(window->sdl, title);
}

static void outline_damage(const struct window *window, const SDL_Rect *picture)
{
	int zoom = window->zoom;

	SDL_SetRenderDrawColor(window->renderer, 255, 0, 255, 255);
	for (int i = 0; i < window->damage.count; i++) {
		struct rect rect = window->damage.rects[i];

		SDL_RenderDrawRect(window->renderer,
				   &(SDL_Rect){ picture->x + rect.x * zoom,
						picture->y + rect.y * zoom, rect.width * zoom,
						rect.height * zoom });
	}
}

/* SDL's software renderer would scale all of the picture first, into gigabytes at a high zoom. */
static void draw_visible_part(const struct window *window, const SDL_Rect *picture, SDL_Point room)
{
	int zoom = window->zoom;
	SDL_Rect part = { MAX(-picture->x, 0) / zoom, MAX(-picture->y, 0) / zoom };

	part.w = MIN(room.x / zoom + 2, window->width - part.x);
	part.h = MIN(room.y / zoom + 2, window->height - part.y);
	SDL_RenderCopy(window->renderer, window->texture, &part,
		       &(SDL_Rect){ picture->x + part.x * zoom, picture->y + part.y * zoom,
				    part.w * zoom, part.h * zoom });
}

static void draw(const struct window *window)
{
	SDL_Rect picture = { 0, 0, window->width * window->zoom, window->height * window->zoom };
	SDL_Point room, pointer;

	SDL_GetWindowSize(window->sdl, &room.x, &room.y);
	SDL_GetMouseState(&pointer.x, &pointer.y);
	picture.x = place(picture.w, room.x, pointer.x);
	picture.y = place(picture.h, room.y, pointer.y);
	set_title(window, (pointer.x - picture.x) / window->zoom,
		  (pointer.y - picture.y) / window->zoom);
	SDL_SetRenderDrawColor(window->renderer, 48, 48, 48, 255);
	SDL_RenderClear(window->renderer);
	draw_visible_part(window, &picture, room);
	if (window->outlines_damage)
		outline_damage(window, &picture);
	SDL_RenderPresent(window->renderer);
}

static void run_shortcut(struct window *window, SDL_Keycode key)
{
	if (key == SDLK_PLUS || key == SDLK_EQUALS || key == SDLK_KP_PLUS)
		set_zoom(window, window->zoom + 1);
	else if (key == SDLK_MINUS || key == SDLK_KP_MINUS)
		set_zoom(window, window->zoom - 1);
	else if (key == SDLK_d)
		window->outlines_damage = !window->outlines_damage;
	else if (key == SDLK_q || key == SDLK_ESCAPE)
		window->is_closed = true;
}

static bool sends_input(const struct window *window)
{
	return window->input && !window->is_offline;
}

static bool is_for_app(const struct window *window, unsigned int modifiers)
{
	return sends_input(window) && !((modifiers & KMOD_CTRL) && (modifiers & KMOD_LALT)) &&
	       window->input->app_has_focus(window->input_data);
}

static void handle_key(struct window *window, const SDL_KeyboardEvent *event)
{
	uint32_t code = keymap_lookup(event->keysym.scancode);
	bool pressed = event->type == SDL_KEYDOWN;

	/* A key that went to an app stays the app's until it is released, even if the app ends. */
	if (code && window->is_sent[event->keysym.scancode]) {
		window->is_sent[event->keysym.scancode] = pressed;
		if (!pressed)
			window->input->key(window->input_data, code, false);
	} else if (pressed && !is_for_app(window, event->keysym.mod)) {
		run_shortcut(window, event->keysym.sym);
	} else if (pressed && code && !event->repeat) {
		window->is_sent[event->keysym.scancode] = true;
		window->input->key(window->input_data, code, true);
	}
}

static void handle_wheel(struct window *window, const SDL_MouseWheelEvent *event)
{
	if (event->y != 0 && is_for_app(window, SDL_GetModState()))
		window->input->steps(window->input_data, event->direction == SDL_MOUSEWHEEL_FLIPPED
								 ? -event->y
								 : event->y);
	else
		set_zoom(window, window->zoom + CLAMP(event->y, -1, 1));
}

static void handle_touch(struct window *window, enum display_event_type type, SDL_Point pointer)
{
	SDL_Point room;
	double x, y;

	SDL_GetWindowSize(window->sdl, &room.x, &room.y);
	pointer.x -= place(window->width * window->zoom, room.x, pointer.x);
	pointer.y -= place(window->height * window->zoom, room.y, pointer.y);
	x = (pointer.x + 0.5) / window->zoom;
	y = (pointer.y + 0.5) / window->zoom;
	if (type == DISPLAY_EVENT_TOUCH_DOWN)
		window->is_touching = sends_input(window) && x >= 0 && y >= 0 &&
				      x < window->width && y < window->height;
	if (window->is_touching)
		window->input->touch(window->input_data, type, x, y);
	if (type == DISPLAY_EVENT_TOUCH_UP || type == DISPLAY_EVENT_TOUCH_CANCEL)
		window->is_touching = false;
}

static void handle_event(struct window *window, const SDL_Event *event)
{
	switch (event->type) {
	case SDL_QUIT:
		window->is_closed = true;
		break;
	case SDL_KEYDOWN:
	case SDL_KEYUP:
		handle_key(window, &event->key);
		break;
	case SDL_MOUSEWHEEL:
		handle_wheel(window, &event->wheel);
		break;
	case SDL_MOUSEBUTTONDOWN:
	case SDL_MOUSEBUTTONUP:
		if (event->button.button == SDL_BUTTON_LEFT)
			handle_touch(window,
				     event->type == SDL_MOUSEBUTTONDOWN ? DISPLAY_EVENT_TOUCH_DOWN
									: DISPLAY_EVENT_TOUCH_UP,
				     (SDL_Point){ event->button.x, event->button.y });
		break;
	case SDL_MOUSEMOTION:
		handle_touch(window, DISPLAY_EVENT_TOUCH_MOTION,
			     (SDL_Point){ event->motion.x, event->motion.y });
		break;
	case SDL_WINDOWEVENT:
		/* The release of the button may now go to another window. */
		if (event->window.event == SDL_WINDOWEVENT_FOCUS_LOST)
			handle_touch(window, DISPLAY_EVENT_TOUCH_CANCEL, (SDL_Point){ 0 });
		break;
	default:
		break;
	}
}

void window_update(struct window *window)
{
	SDL_Event event;

	while (SDL_PollEvent(&event)) {
		handle_event(window, &event);
		window->needs_drawing = true;
	}
	if (window->needs_drawing)
		draw(window);
	window->needs_drawing = false;
}
