/* Edits config.txt: turns off overlays that are in the way, and keeps one block of own lines. */
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "client/displayctl/setup/edits.h"
#include "common/text.h"

#define BLOCK_BEGIN "# displayd begin: 'displayctl setup' rewrites the lines up to 'displayd end'"
#define BLOCK_END "# displayd end"
#define TURNED_OFF "# In the way of displayd: "
#define NOWHERE ((size_t)-1)

/* Overlays that give SPI0 to a kernel display driver, from Raspberry Pi OS and from vendors. */
static const char *const spi0_overlays[] = {
	"adafruit-st7735r",
	"adafruit18",
	"drm-minipitft*",
	"drm-st7789v*",
	"drm-tftbonnet*",
	"gc9a01",
	"hy28*",
	"mhs[0-9]*",
	"minipitft*",
	"mz61581",
	"piscreen*",
	"pitft*",
	"rpi-display",
	"sainsmart18",
	"sh1106-spi",
	"spi0-0cs",
	"ssd13*-spi",
	"tft35a",
	"tft9341",
	"tftbonnet*",
	"tinylcd35",
	"watterott-display",
	"waveshare3[25]*",
	NULL,
};
/* These take the chip select that a parameter such as spi0-1 names. */
static const char *const generic_overlays[] = { "anyspi", "fbtft", "mipi-dbi-spi", NULL };
/* Once their overlay is off, these would go to the overlay before it. */
static const char *const display_parameters[] = {
	"*-gpio", "*-offset", "*_pin",	 "backlight-*", "bgr",	      "compatible", "cpha",
	"cpol",	  "debug",    "drm",	 "fps",		"height*",    "inv[xy]",    "rotat*",
	"speed",  "swapxy",   "touch-*", "width*",	"write-only", "xohms",	    NULL,
};

struct edit {
	struct boot_config *config;
	const struct board *board;
	const struct boot_needs *needs;
	/* The first and last line of the block from an earlier run, or NOWHERE. */
	size_t begin, end;
	/* A line gives the board's chip select back to spidev. */
	bool restores_spidev;
};

static bool matches(const char *const *patterns, const char *name)
{
	for (; *patterns; patterns++) {
		if (fnmatch(*patterns, name, 0) == 0)
			return true;
	}
	return false;
}

/* Takes the last one, since markers before it may be left over from an edit by hand. */
static void find_block(struct edit *edit)
{
	const struct text_lines *text = &edit->config->text;

	edit->begin = edit->end = NOWHERE;
	for (size_t i = 0, begin = NOWHERE; i < text->count; i++) {
		if (strcmp(text->list[i].text, BLOCK_BEGIN) == 0)
			begin = i;
		if (strcmp(text->list[i].text, BLOCK_END) != 0)
			continue;
		/* One that ends under a filter was edited, and later lines depend on that filter.
		 */
		if (begin != NOWHERE && boot_line_is_unconditional(&edit->config->lines[i])) {
			edit->begin = begin;
			edit->end = i;
		}
		begin = NOWHERE;
	}
	for (size_t i = edit->begin; edit->end != NOWHERE && i <= edit->end; i++)
		edit->config->lines[i].is_disabled = true;
}

/* The value of @wanted if it sets @key, or NULL. */
static const char *value_for(const char *wanted, const char *key)
{
	size_t length = strlen(key);

	return !strncasecmp(wanted, key, length) && wanted[length] == '=' ? wanted + length + 1
									  : NULL;
}

static bool takes_chip_select(const struct edit *edit, size_t index, bool *is_spidev)
{
	char name[BOOT_WORD_MAX], value[BOOT_WORD_MAX], parameter[32];

	snprintf(parameter, sizeof(parameter), "spi0-%d", board_spi0_chip_select(edit->board));
	*is_spidev = boot_overlay_parameter(edit->config, index, "dev", value) &&
		     strcmp(value, "spidev") == 0;
	return matches(generic_overlays, boot_overlay_name(&edit->config->lines[index], name)) &&
	       boot_overlay_parameter(edit->config, index, parameter, value);
}

static bool is_in_the_way(const struct edit *edit, size_t index)
{
	const struct boot_line *line = &edit->config->lines[index];
	int chip_select = board_spi0_chip_select(edit->board);
	char name[BOOT_WORD_MAX];
	bool is_spidev, has_other_parameters = false;

	if (!boot_line_is(line, "dtoverlay"))
		return false;
	boot_overlay_name(line, name);
	for (size_t i = 0; i < edit->needs->config.count; i++) {
		const char *value = value_for(edit->needs->config.list[i], "dtoverlay");

		if (value && strcasecmp(value, line->value) == 0)
			return false;
		has_other_parameters |= value && strcspn(value, ",") == strlen(name) &&
					!strncasecmp(value, name, strlen(name));
	}
	if (board_lines_have(&edit->board->replaces, name) ||
	    (has_other_parameters && !matches(generic_overlays, name)))
		return true;
	if (chip_select < 0)
		return false;
	if (strcmp(name, "spi0-1cs") == 0)
		return chip_select == 1 || edit->board->config.count;
	if (strcmp(name, "ads7846") == 0)
		return !edit->restores_spidev;
	return matches(spi0_overlays, name) ||
	       (takes_chip_select(edit, index, &is_spidev) && !is_spidev);
}

static bool has_only_display_parameters(const struct boot_line *line)
{
	struct boot_parameter parameter = { line };

	while (boot_parameter_next(&parameter)) {
		if (!matches(display_parameters, parameter.name))
			return false;
	}
	return true;
}

static bool satisfies(const char *name, const char *value, const char *wanted)
{
	bool is_on, wants_on;

	if (strstr(name, "baudrate"))
		return strtoll(value, NULL, 0) >= strtoll(wanted, NULL, 0);
	if (text_to_bool(value, &is_on) && text_to_bool(wanted, &wants_on))
		return is_on == wants_on;
	return strcasecmp(value, wanted) == 0;
}

/* 1 if @line gives what @wanted asks for, -1 if it gives another value, and 0 if it gives none. */
static int compare(const struct boot_line *line, const char *wanted)
{
	const char *value = line->is_disabled || !*line->key ? NULL : value_for(wanted, line->key);
	struct boot_parameter parameter = { line };
	int result = 0;

	if (!value)
		return 0;
	if (strcmp(line->key, "dtparam") != 0) {
		bool may_repeat = !strcmp(line->key, "dtoverlay") || !strcmp(line->key, "gpio");

		return strcasecmp(value, line->value) == 0 ? 1 : may_repeat ? 0 : -1;
	}
	if (strcasecmp(value, line->value) == 0)
		return 1;
	while (boot_parameter_next(&parameter)) {
		const char *setting = value_for(value, parameter.name);

		if (setting)
			result = satisfies(parameter.name, parameter.value, setting) ? 1 : -1;
	}
	return result;
}

/* Whether the user's own lines give @wanted. @is_overridden says that one after the block undoes
 * it. */
static bool is_given(const struct edit *edit, const char *wanted, bool *is_overridden)
{
	bool is_set = false, is_undone = false;

	for (size_t i = 0; i < edit->config->text.count; i++) {
		const struct boot_line *line = &edit->config->lines[i];
		int result = compare(line, wanted);

		if (result < 0 || (result > 0 && boot_line_is_unconditional(line)))
			is_set = result > 0;
		is_undone |= result < 0 && i > edit->end;
	}
	*is_overridden |= is_undone && !is_set;
	return is_set;
}

static bool needs_pinning(const struct edit *edit, const char *model, long *mhz)
{
	struct boot_core_clock clock = boot_core_clock(edit->config, model);

	*mhz = clock.max;
	return edit->needs->has_spi && clock.min < clock.max && !clock.is_uncertain;
}

/* With @out NULL, only counts the settings that the block needs. */
static int write_settings(const struct edit *edit, enum config_txt_scope scope, FILE *out,
			  bool *is_overridden)
{
	const char *end = edit->config->text.newline;
	int count = 0, n_clocks = 0;
	long mhz;

	for (size_t i = 0; i < edit->needs->config.count; i++) {
		if (is_given(edit, edit->needs->config.list[i], is_overridden))
			continue;
		count++;
		if (out)
			fprintf(out, "%s%s", edit->needs->config.list[i], end);
	}
	for (const char *const *model = boot_core_clock_models; *model; model++) {
		if (scope != CONFIG_TXT_WHOLE || !needs_pinning(edit, *model, &mhz))
			continue;
		if (out && !n_clocks)
			fprintf(out, "# The SPI clock follows the core clock, so that is pinned.%s",
				end);
		if (out)
			fprintf(out, "[%s]%score_freq=%ld%score_freq_min=%ld%s", *model, end, mhz,
				end, mhz, end);
		n_clocks++;
	}
	if (out && n_clocks)
		fprintf(out, "[all]%s", end);
	return count + n_clocks;
}

static void write_block(const struct edit *edit, enum config_txt_scope scope, FILE *out)
{
	const char *end = edit->config->text.newline;
	bool is_overridden = false;

	fprintf(out, BLOCK_BEGIN "%s[all]%s", end, end);
	write_settings(edit, scope, out, &is_overridden);
	fprintf(out, BLOCK_END "%s", end);
}

static bool add_lines(struct board_lines *to, const struct board_lines *from)
{
	for (size_t i = 0; i < from->count; i++) {
		if (board_lines_have(to, from->list[i]))
			continue;
		if (to->count == ARRAY_SIZE(to->list))
			return false;
		memcpy(to->list[to->count++], from->list[i], sizeof(to->list[0]));
	}
	return true;
}

bool boot_needs_add(struct boot_needs *needs, const struct board *board)
{
	struct board_lines config, cmdline;

	board_boot_lines(board, &config, &cmdline);
	needs->has_spi |= settings_is(board->output, "backend", "spidev");
	return add_lines(&needs->config, &config) && add_lines(&needs->cmdline, &cmdline);
}

void edit_config_txt(struct boot_config *config, const struct board *board,
		     const struct boot_needs *needs, enum config_txt_scope scope, FILE *out)
{
	const struct text_lines *text = &config->text;
	struct edit edit = { config, board, needs };
	bool moves = false, appends, is_off = false, is_spidev;

	find_block(&edit);
	for (size_t i = 0; i < text->count; i++)
		edit.restores_spidev |= boot_line_is(&config->lines[i], "dtoverlay") &&
					takes_chip_select(&edit, i, &is_spidev) && is_spidev;
	if (scope == CONFIG_TXT_INCLUDED)
		edit.begin = edit.end = NOWHERE;
	appends = scope != CONFIG_TXT_INCLUDED && write_settings(&edit, scope, NULL, &moves) &&
		  (moves || edit.end == NOWHERE);
	fputs(text->mark, out);
	for (size_t i = 0; i < text->count; i++) {
		const struct boot_line *line = &config->lines[i];

		if (i == edit.begin) {
			/* Later lines must stay under the [all] that the block ended with. */
			if (moves)
				fprintf(out, "[all]%s", text->newline);
			else
				write_block(&edit, scope, out);
			i = edit.end;
			is_off = false;
			continue;
		}
		if (boot_line_is(line, "dtoverlay"))
			is_off = is_in_the_way(&edit, i);
		bool turns_off =
			is_off &&
			(boot_line_is(line, "dtoverlay") ||
			 (boot_line_is(line, "dtparam") && has_only_display_parameters(line)));

		text_lines_copy(text, i, turns_off ? TURNED_OFF : "", appends, out);
	}
	if (appends && text->count && text->list[text->count - 1].size)
		fputs(text->newline, out);
	if (appends)
		write_block(&edit, scope, out);
}
