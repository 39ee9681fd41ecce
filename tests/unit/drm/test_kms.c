/* Commits with features that no virtual card has, and the choice of modes. */
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "backends/drm/mode.h"
#include "backends/drm/pipe.h"
#include "common/clock.h"
#include "tests/support/test_main.h"

enum {
	CRTC = 10,
	PRIMARY = 20,
	LOW_PLANE,
	MIDDLE_PLANE,
	HIGH_PLANE,
	BLOB = 77
};
#define ABSENT UINT64_C(0xdeadbeefdead)
/* A property's id is its name's, plus this. */
#define PROPERTY_BASE 100

static struct card card;
static struct pipe fake;
static int events[2];
static bool refuses_tests;
/* It answers a modeset before it has started the CRTC, with the time of an old vblank. */
static bool answers_early;
static int n_commits;
static struct kms_request sent;
static int32_t blob[4 * DAMAGE_MAX_RECTS];
static size_t blob_size;

int __wrap_drmModeCreatePropertyBlob(int fd, const void *data, size_t size, uint32_t *id);
int __wrap_drmModeCreatePropertyBlob(int fd, const void *data, size_t size, uint32_t *id)
{
	memcpy(blob, data, blob_size = size);
	*id = BLOB;
	return 0;
}

uint32_t __wrap_imports_get(struct imports *imports, int fd, const struct plane *plane);
uint32_t __wrap_imports_get(struct imports *imports, int fd, const struct plane *plane)
{
	return plane->buffer_id;
}

static void send_event(uint64_t user_data, uint32_t crtc_id, uint32_t sequence, bool is_old)
{
	struct drm_event_vblank event = { { DRM_EVENT_FLIP_COMPLETE, sizeof(event) },
					  user_data,
					  is_old ? 0 : 3000000000,
					  is_old ? 0 : 250,
					  sequence,
					  crtc_id };

	ck_assert_int_eq(write(events[1], &event, sizeof(event)), sizeof(event));
}

int __wrap_drmIoctl(int fd, unsigned long request, struct drm_mode_atomic *atomic);
int __wrap_drmIoctl(int fd, unsigned long request, struct drm_mode_atomic *atomic)
{
	const uint32_t *counts = (void *)(uintptr_t)atomic->count_props_ptr;

	errno = EINVAL;
	if (atomic->flags & DRM_MODE_ATOMIC_TEST_ONLY)
		return -refuses_tests;
	sent.n_values = 0;
	for (uint32_t i = 0; i < atomic->count_objs; i++)
		for (uint32_t j = 0; j < counts[i]; j++)
			sent.objects[sent.n_values++] =
				((uint32_t *)(uintptr_t)atomic->objs_ptr)[i];
	memcpy(sent.properties, (void *)(uintptr_t)atomic->props_ptr,
	       sent.n_values * sizeof(uint32_t));
	memcpy(sent.values, (void *)(uintptr_t)atomic->prop_values_ptr,
	       sent.n_values * sizeof(uint64_t));
	n_commits++;
	send_event(atomic->user_data, CRTC, 5,
		   answers_early && atomic->flags & DRM_MODE_ATOMIC_ALLOW_MODESET);
	send_event(atomic->user_data, CRTC + 1, 6, false);
	send_event(atomic->user_data - 1, CRTC, 7, false);
	return 0;
}

static uint64_t value(uint32_t object, enum property_name name)
{
	for (uint32_t i = sent.n_values; i-- > 0;)
		if (sent.objects[i] == object && sent.properties[i] == PROPERTY_BASE + name)
			return sent.values[i];
	return ABSENT;
}

static struct kms_plane able_plane(uint32_t id)
{
	struct kms_plane plane = { { id }, UINT32_MAX };

	for (uint32_t name = 0; name < N_PROPERTIES; name++)
		plane.object.properties[name] =
			(struct property){ PROPERTY_BASE + name, .max = 9, .choices = 0x3f };
	return plane;
}

static void set_up(void)
{
	ck_assert_int_eq(pipe2(events, O_NONBLOCK), 0);
	card = (struct card){ .fd = events[0], .lock = PTHREAD_MUTEX_INITIALIZER };
	list_init(&card.waiters);
	fake = (struct pipe){ &card,
			      .crtc.id = CRTC,
			      .primary = able_plane(PRIMARY),
			      .n_overlays = 3,
			      .mode = { .hdisplay = 320, .vdisplay = 240 },
			      .buffers = { { .fb_id = 1 }, { .fb_id = 2 } },
			      .flip = { .crtc_id = CRTC, .wake_fd = -1 },
			      .is_lit = true };
	for (int i = 0; i < fake.n_overlays; i++)
		fake.overlays[i] = able_plane(LOW_PLANE + i);
	refuses_tests = answers_early = false;
	blob_size = n_commits = 0;
}

static void tear_down(void)
{
	close(events[0]);
	close(events[1]);
}

START_TEST(clips_are_the_frames_damage_with_exclusive_corners)
{
	static const int32_t corners[] = { 10, 20, 60, 40, 300, 239, 320, 240 };
	struct scanout_frame frame = { 1,
				       { 2, { { 10, 20, 50, 20 }, { 300, 239, 20, 1 } } },
				       { 1, { { 0, 0, 320, 240 } } } };

	ck_assert_int_eq(atomic_driver.show(&fake, &frame), 0);
	ck_assert_uint_eq(value(PRIMARY, PROPERTY_FB_ID), 2);
	ck_assert_uint_eq(value(PRIMARY, PROPERTY_DAMAGE_CLIPS), BLOB);
	ck_assert_uint_eq(blob_size, sizeof(corners));
	ck_assert_mem_eq(blob, corners, sizeof(corners));

	blob_size = fake.primary.object.properties[PROPERTY_DAMAGE_CLIPS].id = 0;
	ck_assert_int_eq(atomic_driver.show(&fake, &frame), 0);
	ck_assert_uint_eq(blob_size, 0);
}
END_TEST

START_TEST(the_time_is_that_of_our_own_event)
{
	ck_assert_int_eq(atomic_driver.darken(&fake), 0);
	ck_assert_uint_eq(fake.flip.sequence, 5);
	ck_assert_int_eq(fake.flip.time, INT64_C(3000000000000250000));
}
END_TEST

START_TEST(a_modeset_is_over_only_once_the_crtc_scans)
{
	struct scanout_frame frame = { 1, { 1, { { 0, 0, 320, 240 } } } };

	answers_early = _i;
	fake.is_lit = false;
	ck_assert_int_eq(atomic_driver.show(&fake, &frame), 0);
	ck_assert_int_gt(fake.flip.time, clock_now());
	ck_assert_int_eq(n_commits, 1 + answers_early);
	ck_assert_uint_eq(value(PRIMARY, PROPERTY_FB_ID), 2);
}
END_TEST

static const struct plane video = { 41,
				    FORMAT_NV12,
				    .color_space = { .bt709 = true },
				    .source = { 2, 4, 640, 360 },
				    .target = { 5, 6, 90, 160 },
				    .transform = TRANSFORM_MIRROR_90,
				    .opacity = 128 };
static const struct plane icon = { 42, FORMAT_XRGB8888, .opacity = 255 };

static bool offer(const struct plane *planes, int n_planes)
{
	static struct imports imports = { PTHREAD_MUTEX_INITIALIZER };

	return atomic_test_planes(&fake, &imports, planes, n_planes);
}

static void show_planes(bool has_planes)
{
	ck_assert_int_eq(
		atomic_driver.show(&fake, &(struct scanout_frame){ .has_planes = has_planes }), 0);
}

START_TEST(a_plane_gets_all_of_its_properties)
{
	ck_assert(offer(&video, 1));
	show_planes(true);
	ck_assert_uint_eq(value(PRIMARY, PROPERTY_FB_ID), ABSENT);
	ck_assert_uint_eq(value(LOW_PLANE, PROPERTY_FB_ID), 41);
	ck_assert_uint_eq(value(LOW_PLANE, PROPERTY_SRC_X + 1), 0x00040000);
	ck_assert_uint_eq(value(LOW_PLANE, PROPERTY_SRC_X + 2), 0x02800000);
	ck_assert_uint_eq(value(LOW_PLANE, PROPERTY_CRTC_X + 3), 160);
	ck_assert_uint_eq(value(LOW_PLANE, PROPERTY_ROTATION),
			  DRM_MODE_REFLECT_X | DRM_MODE_ROTATE_270);
	ck_assert_uint_eq(value(LOW_PLANE, PROPERTY_ALPHA), 0x8080);
	ck_assert_uint_eq(value(LOW_PLANE, PROPERTY_COLOR_ENCODING), 1);
	ck_assert_uint_eq(value(LOW_PLANE, PROPERTY_COLOR_RANGE), 0);
	ck_assert(!card_claim(&card, LOW_PLANE, &card));
	show_planes(false);
	ck_assert_uint_eq(value(LOW_PLANE, PROPERTY_FB_ID), 0);
	ck_assert(card_claim(&card, LOW_PLANE, &card));
}
END_TEST

START_TEST(a_plane_that_falls_short_is_passed_over)
{
	struct property *properties = fake.overlays[0].object.properties;

	if (_i == 0)
		fake.overlays[0].formats = 1 << FORMAT_XRGB8888;
	else if (_i == 1)
		properties[PROPERTY_ALPHA].id = 0;
	else if (_i == 2)
		properties[PROPERTY_ROTATION].choices = DRM_MODE_ROTATE_MASK;
	else if (_i == 3)
		properties[PROPERTY_COLOR_ENCODING].id = 0;
	else if (_i == 4)
		properties[PROPERTY_ZPOS].is_immutable = true;
	else
		card_claim(&card, LOW_PLANE, &card);
	ck_assert(offer((struct plane[]){ video, icon }, 2));
	show_planes(true);
	ck_assert_uint_eq(value(MIDDLE_PLANE, PROPERTY_FB_ID), 41);
	ck_assert_uint_eq(value(MIDDLE_PLANE, PROPERTY_ZPOS), 1);
	ck_assert_uint_eq(value(HIGH_PLANE, PROPERTY_FB_ID), 42);
	ck_assert_uint_eq(value(HIGH_PLANE, PROPERTY_ZPOS), 2);
	ck_assert(!offer((struct plane[]){ video, icon, icon }, 3));
}
END_TEST

/* Without the property, STM32's and Allwinner's planes multiply by alpha once more. */
START_TEST(alpha_goes_only_to_a_plane_that_takes_it_premultiplied)
{
	static const struct plane glow = { 43, FORMAT_ARGB8888, .opacity = 255 };
	struct kms_plane *plane = &fake.overlays[0];
	struct property *blend = &plane->object.properties[PROPERTY_BLEND_MODE];

	ck_assert(plane_suits(plane, &glow));
	blend->choices = 6;
	ck_assert(!plane_suits(plane, &glow));
	blend->id = 0;
	plane->premultiplies = driver_premultiplies("stm");
	ck_assert(!plane_suits(plane, &glow) && plane_suits(plane, &icon));
	plane->premultiplies = driver_premultiplies("rockchip");
	ck_assert(plane_suits(plane, &glow));
}
END_TEST

START_TEST(the_format_is_the_depth_that_the_driver_prefers)
{
	struct kms_plane unknown = { 0 }, *primary = &fake.primary;

	ck_assert_int_eq(plane_best_format(primary, 24), FORMAT_XRGB8888);
	ck_assert_int_eq(plane_best_format(primary, 16), FORMAT_RGB565);
	primary->formats = 1 << FORMAT_XRGB8888;
	ck_assert_int_eq(plane_best_format(primary, 16), FORMAT_XRGB8888);
	primary->formats = 1 << FORMAT_RGB565;
	ck_assert_int_eq(plane_best_format(primary, 0), FORMAT_RGB565);
	ck_assert_int_eq(plane_best_format(&unknown, 0), FORMAT_XRGB8888);
	ck_assert_int_eq(plane_best_format(&unknown, 16), FORMAT_RGB565);
}
END_TEST

START_TEST(a_refusal_leaves_the_last_accepted_planes)
{
	ck_assert(offer(&icon, 1));
	refuses_tests = true;
	ck_assert(!offer((struct plane[]){ video, icon }, 2));
	show_planes(true);
	ck_assert_uint_eq(value(LOW_PLANE, PROPERTY_FB_ID), 42);
	ck_assert_uint_eq(value(MIDDLE_PLANE, PROPERTY_FB_ID), ABSENT);
}
END_TEST

START_TEST(a_mode_is_built_from_porches)
{
	static const drmModeModeInfo expected = { 31546,
						  480,
						  500,
						  510,
						  530,
						  0,
						  960,
						  976,
						  978,
						  992,
						  .flags = DRM_MODE_FLAG_NHSYNC |
							   DRM_MODE_FLAG_NVSYNC };
	struct panel *panel;
	drmModeModeInfo mode;

	ck_assert_int_eq(panel_load("dsi-480x960", &panel, NULL), 0);
	ck_assert_int_eq(mode_choose(&(struct mode_request){ panel }, NULL, 0, &mode, NULL), 0);
	ck_assert(mode_same_timing(&mode, &expected));
	ck_assert_uint_eq(mode.vrefresh, 60);
	panel->timing.vertical.sync_active_high = true;
	ck_assert_int_eq(
		mode_choose(&(struct mode_request){ panel, .hz = 50 }, NULL, 0, &mode, NULL), 0);
	ck_assert_uint_eq(mode.clock, 26288);
	ck_assert_uint_eq(mode.flags, DRM_MODE_FLAG_NHSYNC | DRM_MODE_FLAG_PVSYNC);
	panel_destroy(panel);
}
END_TEST

#define MODE(width, height, hz, ...) \
	{ \
		(hz) * 1000, width, .htotal = 1000, .vdisplay = (height), .vtotal = 1000, \
				    __VA_ARGS__ \
	}

static const drmModeModeInfo modes[] = {
	MODE(800, 600, 60),
	MODE(640, 480, 75),
	MODE(640, 480, 60, .type = DRM_MODE_TYPE_PREFERRED),
	MODE(640, 480, 48),
	MODE(320, 240, 30, .flags = DRM_MODE_FLAG_INTERLACE),
	MODE(320, 240, 50),
};

static const struct {
	struct mode_request wanted;
	int chosen;
} choices[] = {
	{ { 0 }, 2 },
	{ { .hz = 50 }, 3 },
	{ { .hz = 1000 }, 1 },
	{ { NULL, 800, 600 }, 0 },
	{ { NULL, 320, 240, 60 }, 5 },
};

START_TEST(the_nearest_mode_is_chosen)
{
	drmModeModeInfo mode;

	ck_assert_int_eq(mode_choose(&choices[_i].wanted, modes, ARRAY_SIZE(modes), &mode, NULL),
			 0);
	ck_assert(mode_same_timing(&mode, &modes[choices[_i].chosen]));
}
END_TEST

START_TEST(a_missing_mode_says_what_there_is)
{
	drmModeModeInfo mode, spi = { 1, 32, 32, 32, 32, 0, 8, 8, 8, 8 };
	struct error error;

	ck_assert_int_lt(mode_choose(&(struct mode_request){ NULL, 1, 2 }, modes, ARRAY_SIZE(modes),
				     &mode, &error),
			 0);
	ck_assert_ptr_nonnull(strstr(error.text, ": 800x600 640x480 320x240."));
	ck_assert_int_lt(mode_choose(&(struct mode_request){ 0 }, NULL, 0, &mode, &error), 0);
	ck_assert_ptr_nonnull(strstr(error.text, "Set 'panel'"));
	ck_assert_double_eq(mode_refresh_hz(&spi), 60);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, set_up, tear_down);
	tcase_add_test(tests, clips_are_the_frames_damage_with_exclusive_corners);
	tcase_add_test(tests, the_time_is_that_of_our_own_event);
	tcase_add_loop_test(tests, a_modeset_is_over_only_once_the_crtc_scans, 0, 2);
	tcase_add_test(tests, a_plane_gets_all_of_its_properties);
	tcase_add_loop_test(tests, a_plane_that_falls_short_is_passed_over, 0, 6);
	tcase_add_test(tests, alpha_goes_only_to_a_plane_that_takes_it_premultiplied);
	tcase_add_test(tests, the_format_is_the_depth_that_the_driver_prefers);
	tcase_add_test(tests, a_refusal_leaves_the_last_accepted_planes);
	tcase_add_test(tests, a_mode_is_built_from_porches);
	tcase_add_loop_test(tests, the_nearest_mode_is_chosen, 0, ARRAY_SIZE(choices));
	tcase_add_test(tests, a_missing_mode_says_what_there_is);
}
