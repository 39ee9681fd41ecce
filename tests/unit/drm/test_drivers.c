/* What displayd makes of real drivers that no virtual card stands for. Facts from Linux 6.12. */
#include <drm_fourcc.h>
#include <string.h>

#include "backends/drm/flush.h"
#include "tests/support/test_main.h"
#include "tests/unit/drm/fake_card.h"

#define FORMATS(...) ((const uint32_t[]){ __VA_ARGS__, 0 })
#define XRGB DRM_FORMAT_XRGB8888
#define CLIPS (1 << PROPERTY_DAMAGE_CLIPS)
#define SECOND_OVERLAY (FAKE_FIRST_PLANE + 2)

/* rockchip_vop2_reg.c: two Cluster windows and an Esmart window. */
static const struct fake_card rk3588 = {
	"rockchip",
	{ FORMATS(XRGB, DRM_FORMAT_YUV420_8BIT, DRM_FORMAT_YUYV),
	  FORMATS(XRGB, DRM_FORMAT_YUV420_8BIT, DRM_FORMAT_YUYV),
	  FORMATS(XRGB, DRM_FORMAT_NV12, DRM_FORMAT_YUYV) },
	1 << PROPERTY_ZPOS | 1 << PROPERTY_ALPHA | 1 << PROPERTY_BLEND_MODE,
	"videobuf2_dma_contig",
};

/* The older VOP has the same driver name, and none of those properties. */
static const struct fake_card rk3399 = {
	"rockchip", { FORMATS(XRGB), FORMATS(XRGB, DRM_FORMAT_NV12) }, 0, "videobuf2_dma_contig"
};

/* The id of the plane that gets a square picture, or 0 if it is left to the compositor. */
static uint32_t plane_for(const struct fake_card *card, enum pixel_format format, bool is_bt709,
			  int32_t side)
{
	struct pipe *pipe = fake_card_find_pipe(card, DRM_MODE_CONNECTOR_DSI);
	struct imports imports = { PTHREAD_MUTEX_INITIALIZER };
	struct plane picture = { 1,
				 format,
				 .color_space = { .bt709 = is_bt709 },
				 .source = { 0, 0, side, side },
				 .target = { 0, 0, side, side },
				 .opacity = 255 };

	if (!atomic_test_planes(pipe, &imports, &picture, 1))
		return 0;
	return pipe->accepted.list[0].plane->object.id;
}

START_TEST(yuyv_passes_over_a_cluster_window)
{
	struct fake_card with_encodings = rk3588;

	with_encodings.properties |= 1 << PROPERTY_COLOR_ENCODING;
	ck_assert_uint_eq(plane_for(&with_encodings, FORMAT_YUYV, true, 64), SECOND_OVERLAY);
	ck_assert_uint_eq(plane_for(&with_encodings, FORMAT_YUYV, false, 64), SECOND_OVERLAY);
	ck_assert_uint_eq(plane_for(&rk3588, FORMAT_XRGB8888, false, 64), FAKE_FIRST_PLANE + 1);
}
END_TEST

START_TEST(vop2_shows_only_bt709_and_the_older_vop_only_bt601)
{
	ck_assert_uint_eq(plane_for(&rk3588, FORMAT_NV12, false, 64), 0);
	ck_assert_uint_eq(plane_for(&rk3588, FORMAT_NV12, true, 64), SECOND_OVERLAY);
	ck_assert_uint_eq(plane_for(&rk3399, FORMAT_NV12, false, 64), FAKE_FIRST_PLANE + 1);
	ck_assert_uint_eq(plane_for(&rk3399, FORMAT_NV12, true, 64), 0);
}
END_TEST

/* vop2_plane_atomic_check() hides such a plane, and returns success. */
START_TEST(vop2_gets_no_picture_under_four_pixels)
{
	ck_assert_uint_eq(plane_for(&rk3588, FORMAT_XRGB8888, false, 3), 0);
	ck_assert_uint_ne(plane_for(&rk3588, FORMAT_XRGB8888, false, 4), 0);
}
END_TEST

START_TEST(a_usb_cameras_buffer_is_composed_unless_the_cpu_scans_it)
{
	struct fake_card card = rk3399;

	card.exporter = "videobuf2_vmalloc";
	ck_assert_uint_eq(plane_for(&card, FORMAT_NV12, false, 64), 0);
	card.driver = "vkms";
	ck_assert_uint_ne(plane_for(&card, FORMAT_NV12, false, 64), 0);
}
END_TEST

static const struct slow_driver {
	struct fake_card card;
	uint32_t connector_type;
	enum flush_kind kind;
	enum pixel_format format;
} slow_drivers[] = {
	{ { "panel-mipi-dbi", { FORMATS(DRM_FORMAT_RGB565, XRGB) }, CLIPS },
	  DRM_MODE_CONNECTOR_SPI,
	  FLUSH_EACH_WINDOW,
	  FORMAT_RGB565 },
	{ { "panel-mipi-dbi", { FORMATS(DRM_FORMAT_RGB888, XRGB) }, CLIPS },
	  DRM_MODE_CONNECTOR_SPI,
	  FLUSH_EACH_WINDOW,
	  FORMAT_RGB888 },
	{ { "without-clips", { FORMATS(DRM_FORMAT_RGB565) } },
	  DRM_MODE_CONNECTOR_SPI,
	  FLUSH_ONCE,
	  FORMAT_RGB565 },
	{ { "repaper", { FORMATS(XRGB) }, CLIPS }, DRM_MODE_CONNECTOR_SPI, FLUSH_ONCE },
	{ { "ssd130x", { FORMATS(XRGB) }, CLIPS }, DRM_MODE_CONNECTOR_Unknown, FLUSH_ONCE },
	{ { "gud", { FORMATS(DRM_FORMAT_RGB565, XRGB) }, CLIPS },
	  DRM_MODE_CONNECTOR_USB,
	  FLUSH_ONCE },
	{ { "vc4", { FORMATS(DRM_FORMAT_RGB565, XRGB) }, CLIPS },
	  DRM_MODE_CONNECTOR_DPI,
	  FLUSH_NONE },
};

START_TEST(only_mipi_dbi_drivers_are_flushed_window_by_window)
{
	const struct slow_driver *driver = &slow_drivers[_i];
	const struct pipe *pipe = fake_card_find_pipe(&driver->card, driver->connector_type);

	ck_assert_int_eq(flush_kind_of(pipe), driver->kind);
	ck_assert_int_eq(flush_native_format(pipe), driver->format);
}
END_TEST

static int n_flushes, n_clips, n_commits, flush_result;

int __wrap_drmModeDirtyFB(int fd, uint32_t fb_id, drmModeClip *clips, uint32_t count);
int __wrap_drmModeDirtyFB(int fd, uint32_t fb_id, drmModeClip *clips, uint32_t count)
{
	n_flushes++;
	n_clips += (int)count;
	return flush_result;
}

static int count_commit(struct pipe *pipe, const struct scanout_frame *frame)
{
	n_commits++;
	pipe->is_lit = true;
	return 0;
}

/* Changes two corners, and reports the whole picture. */
static int show_corners(struct flusher *flusher, struct pipe *pipe, uint8_t value)
{
	static const struct pipe_driver driver = { .show = count_commit };
	struct scanout_frame frame = { .changed = { 1, { image_rect(&flusher->picture) } } };

	*image_pixel(&flusher->picture, 0, 0) = *image_pixel(&flusher->picture, 63, 63) = value;
	n_flushes = n_clips = n_commits = 0;
	return flusher_show(flusher, pipe, &driver, &frame);
}

START_TEST(windows_go_in_one_call_or_each_in_its_own)
{
	struct pipe *pipe = fake_card_find_pipe(&slow_drivers[0].card, DRM_MODE_CONNECTOR_SPI);
	struct flusher flusher = { 0 };
	struct image buffer;

	flush_result = 0;
	ck_assert_int_eq(image_init(&buffer, FORMAT_RGB565, 64, 64), 0);
	ck_assert_int_eq(flusher_init(&flusher, _i, &buffer), 0);
	ck_assert_int_eq(show_corners(&flusher, pipe, 0), 1);
	ck_assert(n_commits == 1 && n_flushes == 0);
	ck_assert_int_eq(show_corners(&flusher, pipe, 1), 2);
	ck_assert(n_commits == 0 && n_clips == 2 && n_flushes == (_i == FLUSH_ONCE ? 1 : 2));
	ck_assert_int_eq(show_corners(&flusher, pipe, 1), 0);
	ck_assert(n_commits == 0 && n_flushes == 0);

	/* A driver without DIRTYFB gets an ordinary commit. */
	flush_result = -ENOSYS;
	ck_assert_int_eq(show_corners(&flusher, pipe, 2), 2);
	ck_assert_int_eq(n_commits, 1);
	ck_assert_mem_eq(buffer.planes[0], flusher.picture.planes[0], (size_t)64 * 64 * 2);
	flush_result = -EACCES;
	ck_assert_int_eq(show_corners(&flusher, pipe, 3), -EACCES);
	flusher_finish(&flusher);
	image_finish(&buffer);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_test(tests, yuyv_passes_over_a_cluster_window);
	tcase_add_test(tests, vop2_shows_only_bt709_and_the_older_vop_only_bt601);
	tcase_add_test(tests, vop2_gets_no_picture_under_four_pixels);
	tcase_add_test(tests, a_usb_cameras_buffer_is_composed_unless_the_cpu_scans_it);
	tcase_add_loop_test(tests, only_mipi_dbi_drivers_are_flushed_window_by_window, 0,
			    ARRAY_SIZE(slow_drivers));
	tcase_add_loop_test(tests, windows_go_in_one_call_or_each_in_its_own, FLUSH_ONCE,
			    FLUSH_EACH_WINDOW + 1);
}
