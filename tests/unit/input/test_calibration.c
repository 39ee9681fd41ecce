/* Calibrations as other programs write them, fits, and key names. */
#include <linux/input-event-codes.h>
#include <string.h>

#include "common/calibration.h"
#include "common/key_names.h"
#include "tests/support/test_main.h"

#ifdef HAVE_LIBEVDEV
#include <libevdev/libevdev.h>
#endif

static const char *const quarter_turns[] = {
	"0 -1 1 1 0 0",
	"0.000000, -1.000000, 1.000000, 1.000000, 0.000000, 0.000000, 0.000000, 0.000000, 1.000000",
	"# Made by displayctl calibrate.\n\n\t0 -1.0 1 1 1e-9 -0\n",
	"calibration = 0 -1 1 1 0 0 ; turned",
	("ACTION==\"add\", ATTRS{name}==\"ADS7846 Touchscreen\", "
	 "ENV{LIBINPUT_CALIBRATION_MATRIX}=\"0 -1 1 1 0 0\"\n"),
	("Section \"InputClass\"\n  Identifier \"calibration\"\n"
	 "  Option \"CalibrationMatrix\" \"0 -1 1 1 0 0 0 0 1\"\nEndSection\n"),
};

START_TEST(a_libinput_matrix_is_read_in_each_of_its_forms)
{
	char text[CALIBRATION_TEXT_SIZE];
	struct calibration_source source;

	ck_assert_int_eq(calibration_parse(quarter_turns[_i], &source, NULL), 0);
	ck_assert(!source.is_pointercal);
	ck_assert_str_eq(calibration_format(&source.matrix, text), "0 -1 1 1 0 0");
}
END_TEST

START_TEST(a_pointercal_is_divided_by_its_seventh_number)
{
	struct calibration_source source;
	struct position at;

	ck_assert_int_eq(
		calibration_parse("-30 -5902 22077792 4360 -105 -1038814 65536 320 240 0\n",
				  &source, NULL),
		0);
	at = calibration_apply(&source.matrix, (struct position){ 2000, 1000 });
	ck_assert(source.is_pointercal && source.width == 320 && source.height == 240);
	ck_assert_double_eq_tol(at.x, 16115792 / 65536.0, 1e-9);
	ck_assert_double_eq_tol(at.y, 7576186 / 65536.0, 1e-9);
}
END_TEST

static const char *const refusals[][2] = {
	{ "", "this has 0" },
	{ "160 3900 227 3936", "this has 4" },
	{ "1 2 3 4 5 6 7 8 9 10 11 12", "more than 10" },
	{ "1 0 0 0 one 0", "'one'" },
	{ "1 0 0 0 nan 0", "'nan'" },
	{ "1 1 0 1 1 0", "one line" },
	{ "4096 0 0 0 4096 0", "from 0 to 1" },
	{ "1 0 0 0 1 0 0", "divisor" },
	{ "1.5 0 0 0 1 0 1", "whole numbers" },
	{ "1,1 0 -0,05 0 1,1 0", "decimal point" },
};

START_TEST(a_wrong_calibration_is_refused_with_its_cause)
{
	struct calibration_source source;
	struct error error;

	ck_assert_int_eq(calibration_parse(refusals[_i][0], &source, &error), -EINVAL);
	ck_assert_msg(strstr(error.text, refusals[_i][1]), "%s", error.text);
}
END_TEST

/* The centre of a pixel of the screen, on the glass, by the compositor's own geometry. */
static struct position on_glass(struct position target, enum transform transform)
{
	struct rect pixel = rect_transform((struct rect){ (int)target.x, (int)target.y, 1, 1 },
					   transform, 320, 240);
	bool swap = transform_swaps_axes(transform);

	return (struct position){ (pixel.x + 0.5) / (swap ? 240 : 320),
				  (pixel.y + 0.5) / (swap ? 320 : 240) };
}

static void touch_targets(struct calibration_sample samples[5], enum transform wiring,
			  enum transform screen)
{
	static const struct position targets[] = {
		{ 30.5, 30.5 }, { 290.5, 30.5 }, { 290.5, 210.5 }, { 30.5, 210.5 }, { 160.5, 120.5 }
	};

	for (int i = 0; i < 5; i++) {
		struct position raw =
			position_transform(on_glass(targets[i], screen), wiring, 1, 1);

		samples[i] = (struct calibration_sample){
			{ 0.06 + 0.88 * raw.x + 0.01 * raw.y, 0.09 + 0.8 * raw.y }, targets[i]
		};
	}
}

START_TEST(a_fit_finds_the_glass_for_every_wiring_and_rotation)
{
	enum transform wiring = _i / N_TRANSFORMS, screen = _i % N_TRANSFORMS;
	struct calibration_sample samples[5];
	struct calibration fit;
	double worst;

	touch_targets(samples, wiring, screen);
	ck_assert_int_eq(calibration_fit(samples, 5, 320, 240, screen, &fit, &worst, NULL), 0);
	ck_assert_double_lt(worst, 1e-6);
	for (int i = 0; i < 5; i++) {
		struct position at = calibration_apply(&fit, samples[i].raw);

		ck_assert_double_eq_tol(at.x, on_glass(samples[i].target, screen).x, 1e-9);
		ck_assert_double_eq_tol(at.y, on_glass(samples[i].target, screen).y, 1e-9);
	}
}
END_TEST

START_TEST(a_fit_is_refused_for_one_stray_touch_or_a_dead_axis)
{
	struct calibration_sample samples[5];
	struct calibration fit;
	struct error error;
	double worst;

	touch_targets(samples, TRANSFORM_NORMAL, TRANSFORM_NORMAL);
	samples[_i].raw.x += 0.15;
	ck_assert_int_lt(calibration_fit(samples, 5, 320, 240, 0, &fit, &worst, &error), 0);
	ck_assert_ptr_nonnull(strstr(error.text, "do not agree"));
	for (int i = 0; i < 5; i++)
		samples[i].raw.y = 1;
	ck_assert_int_lt(calibration_fit(samples, 5, 320, 240, 0, &fit, &worst, &error), 0);
	ck_assert_ptr_nonnull(strstr(error.text, "one line"));
}
END_TEST

START_TEST(every_key_has_a_name_that_leads_back_to_it)
{
	char name[KEY_NAME_SIZE];
	struct error error;
	uint32_t found;

	for (uint32_t code = 1 + _i; code <= KEY_CODE_MAX; code += 7) {
		ck_assert_int_eq(key_from_name(key_name(code, name), &found, NULL), 0);
		ck_assert_uint_eq(found, code);
#ifdef HAVE_LIBEVDEV
		if (libevdev_event_code_from_name(EV_KEY, name) >= 0)
			ck_assert_int_eq(libevdev_event_code_from_name(EV_KEY, name), code);
#endif
	}
	ck_assert_str_eq(key_name(KEY_ENTER, name), "KEY_ENTER");
	ck_assert(key_from_name("key-enter", &found, NULL) == 0 && found == KEY_ENTER);
	ck_assert(key_from_name("VolumeUp", &found, NULL) == 0 && found == KEY_VOLUMEUP);
	ck_assert(key_from_name("BTN_A", &found, NULL) == 0 && found == BTN_SOUTH);
	ck_assert_int_eq(key_from_name("KEY_ENTRE", &found, &error), -EINVAL);
	ck_assert_ptr_nonnull(strstr(error.text, "KEY_ENTER"));
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, a_libinput_matrix_is_read_in_each_of_its_forms, 0,
			    ARRAY_SIZE(quarter_turns));
	tcase_add_test(tests, a_pointercal_is_divided_by_its_seventh_number);
	tcase_add_loop_test(tests, a_wrong_calibration_is_refused_with_its_cause, 0,
			    ARRAY_SIZE(refusals));
	tcase_add_loop_test(tests, a_fit_finds_the_glass_for_every_wiring_and_rotation, 0,
			    N_TRANSFORMS * N_TRANSFORMS);
	tcase_add_loop_test(tests, a_fit_is_refused_for_one_stray_touch_or_a_dead_axis, 0, 5);
	tcase_add_loop_test(tests, every_key_has_a_name_that_leads_back_to_it, 0, 7);
}
