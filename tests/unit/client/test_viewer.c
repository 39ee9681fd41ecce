/* The viewer's window, on SDL's unseen screen of 1024x768, with keys from SDL's own queue. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include "client/viewer/window.h"
#include "tests/support/test_main.h"

static struct window window;

static void begin(void)
{
	setenv("SDL_VIDEODRIVER", "offscreen", 1);
	setenv("SDL_RENDER_DRIVER", "software", 1);
	setenv("SDL_FRAMEBUFFER_ACCELERATION", "0", 1);
	setenv("DBUS_SESSION_BUS_ADDRESS", "disabled:", 1);
	window = (struct window){ 0 };
}

static void end(void)
{
	window_finish(&window);
}

static void show_output(int32_t width, int32_t height)
{
	struct display_output_info output = { .name = "main", .width = width, .height = height };

	ck_assert_msg(window_set_output(&window, &output), "%s", SDL_GetError());
}

static void send_event(SDL_Event event)
{
	ck_assert_int_eq(SDL_PushEvent(&event), 1);
	window_update(&window);
}

static void press(SDL_Keycode key)
{
	send_event((SDL_Event){ .key = { .type = SDL_KEYDOWN, .keysym.sym = key } });
}

static void assert_on_screen(int width, int height)
{
	SDL_Rect place;

	SDL_GetWindowPosition(window.sdl, &place.x, &place.y);
	SDL_GetWindowSize(window.sdl, &place.w, &place.h);
	ck_assert_int_eq(place.w, width);
	ck_assert_int_eq(place.h, height);
	ck_assert_msg(place.x >= 0 && place.y >= 0 && place.x + width <= 1024 &&
			      place.y + height <= 768,
		      "it stands at %d,%d", place.x, place.y);
}

static void assert_title_has(const char *text)
{
	const char *title = SDL_GetWindowTitle(window.sdl);

	ck_assert_msg(strstr(title, text), "the title is '%s'", title);
}

static uint32_t pixel_at(int x, int y)
{
	uint32_t pixel = 0;

	ck_assert_int_eq(SDL_RenderReadPixels(window.renderer, &(SDL_Rect){ x, y, 1, 1 },
					      SDL_PIXELFORMAT_RGB888, &pixel, sizeof(pixel)),
			 0);
	return pixel & 0xffffff;
}

START_TEST(it_opens_as_large_as_the_screen_shows_whole)
{
	show_output(240, 320);
	assert_on_screen(480, 640);
}

START_TEST(keys_and_the_wheel_zoom_and_the_window_stays_on_screen)
{
	window.zoom = 1;
	show_output(240, 100);
	press(SDLK_MINUS);
	assert_on_screen(240, 100);
	press(SDLK_PLUS);
	press(SDLK_EQUALS);
	press(SDLK_KP_PLUS);
	assert_on_screen(960, 400);
	send_event((SDL_Event){ .wheel = { .type = SDL_MOUSEWHEEL, .y = 3 } });
	assert_on_screen(1024, 500);
	press(SDLK_KP_MINUS);
	send_event((SDL_Event){ .wheel = { .type = SDL_MOUSEWHEEL, .y = -1 } });
	assert_title_has("zoom 3,");
}

START_TEST(the_pointer_reaches_every_corner_at_the_largest_zoom)
{
	struct rusage usage;

	window.zoom = WINDOW_MAX_ZOOM;
	show_output(800, 480);
	assert_on_screen(1024, 768);
	SDL_UpdateTexture(window.texture, &(SDL_Rect){ 798, 479, 2, 1 },
			  (uint32_t[]){ 0x111111, 0x222222 }, 2 * sizeof(uint32_t));
	press(SDLK_PLUS);
	assert_title_has("zoom 32, at 0,0");
	SDL_WarpMouseInWindow(window.sdl, 1023, 767);
	window_update(&window);
	assert_title_has("at 799,479");
	ck_assert_uint_eq(pixel_at(1023 - 32, 767), 0x111111);
	ck_assert_uint_eq(pixel_at(1023 - 31, 767), 0x222222);
	ck_assert_int_eq(getrusage(RUSAGE_SELF, &usage), 0);
	ck_assert_msg(usage.ru_maxrss < 1 << 20, "it took %ld KiB", usage.ru_maxrss);
}

START_TEST(d_switches_the_outlines_and_q_or_escape_quits)
{
	show_output(8, 8);
	SDL_UpdateTexture(window.texture, NULL, (uint32_t[64]){ 0x123456 }, 8 * sizeof(uint32_t));
	damage_add(&window.damage, (struct rect){ 0, 0, 4, 4 });
	press(SDLK_d);
	ck_assert_uint_eq(pixel_at(0, 0), 0xff00ff);
	press(SDLK_d);
	ck_assert_uint_eq(pixel_at(0, 0), 0x123456);
	ck_assert(!window.is_closed);
	press(_i ? SDLK_q : SDLK_ESCAPE);
	ck_assert(window.is_closed);
}

static bool has_focus;
static char sent[256];

#define NOTE(...) snprintf(sent + strlen(sent), sizeof(sent) - strlen(sent), __VA_ARGS__)

static bool app_has_focus(void *data)
{
	return has_focus;
}

static void note_touch(void *data, enum display_event_type type, double x, double y)
{
	NOTE("%c%g,%g ", "dmuc"[type - DISPLAY_EVENT_TOUCH_DOWN], x, y);
}

static void note_key(void *data, uint32_t key, bool pressed)
{
	NOTE("%u%c ", key, pressed ? '+' : '-');
}

static void note_steps(void *data, int32_t steps)
{
	NOTE("s%d ", steps);
}

static void show_with_input(void)
{
	static const struct window_input input = { app_has_focus, note_touch, note_key,
						   note_steps };

	sent[0] = '\0';
	has_focus = true;
	window.input = &input;
	window.zoom = 2;
	show_output(40, 30);
	window_update(&window);
}

static void mouse_button(uint32_t type, uint8_t button, int x, int y)
{
	send_event((SDL_Event){ .button = { .type = type, .button = button, .x = x, .y = y } });
}

static void move_mouse(int x, int y)
{
	send_event((SDL_Event){ .motion = { .type = SDL_MOUSEMOTION, .x = x, .y = y } });
}

static void key_q(uint32_t type, uint16_t modifiers, bool repeat)
{
	send_event((SDL_Event){ .key = { .type = type,
					 .repeat = repeat,
					 .keysym = { SDL_SCANCODE_Q, SDLK_q, modifiers } } });
}

START_TEST(the_left_button_is_a_finger_on_the_centred_picture)
{
	show_with_input();
	SDL_SetWindowSize(window.sdl, 100, 60);
	move_mouse(20, 20);
	mouse_button(SDL_MOUSEBUTTONDOWN, SDL_BUTTON_RIGHT, 20, 20);
	mouse_button(SDL_MOUSEBUTTONDOWN, SDL_BUTTON_LEFT, 9, 20);
	mouse_button(SDL_MOUSEBUTTONUP, SDL_BUTTON_LEFT, 9, 20);
	ck_assert_str_eq(sent, "");
	mouse_button(SDL_MOUSEBUTTONDOWN, SDL_BUTTON_LEFT, 10, 20);
	move_mouse(31, 21);
	mouse_button(SDL_MOUSEBUTTONUP, SDL_BUTTON_LEFT, 31, 21);
	move_mouse(40, 40);
	ck_assert_str_eq(sent, "d0.25,10.25 m10.75,10.75 u10.75,10.75 ");
	mouse_button(SDL_MOUSEBUTTONDOWN, SDL_BUTTON_LEFT, 10, 20);
	send_event((SDL_Event){
		.window = { .type = SDL_WINDOWEVENT, .event = SDL_WINDOWEVENT_FOCUS_LOST } });
	ck_assert_ptr_nonnull(strchr(sent, 'c'));
}

START_TEST(an_app_with_the_focus_gets_the_keys_and_the_wheel)
{
	show_with_input();
	send_event((SDL_Event){ .wheel = { .type = SDL_MOUSEWHEEL, .y = -2 } });
	key_q(SDL_KEYDOWN, 0, false);
	has_focus = false;
	key_q(SDL_KEYDOWN, 0, true);
	key_q(SDL_KEYUP, 0, false);
	ck_assert(!window.is_closed && window.zoom == 2);
	has_focus = _i;
	key_q(SDL_KEYDOWN, _i ? KMOD_LCTRL | KMOD_LALT : 0, false);
	ck_assert(window.is_closed);
	ck_assert_str_eq(sent, "s-2 16+ 16- ");
}

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, begin, end);
	tcase_add_test(tests, it_opens_as_large_as_the_screen_shows_whole);
	tcase_add_test(tests, keys_and_the_wheel_zoom_and_the_window_stays_on_screen);
	tcase_add_test(tests, the_pointer_reaches_every_corner_at_the_largest_zoom);
	tcase_add_test(tests, the_left_button_is_a_finger_on_the_centred_picture);
	tcase_add_loop_test(tests, an_app_with_the_focus_gets_the_keys_and_the_wheel, 0, 2);
	tcase_add_loop_test(tests, d_switches_the_outlines_and_q_or_escape_quits, 0, 2);
}
