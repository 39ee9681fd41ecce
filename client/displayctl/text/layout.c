/* Wraps text at spaces, after hyphens and between East Asian characters. */
#include "client/displayctl/text/layout.h"

#include <stdlib.h>
#include <string.h>

#include "common/utf8.h"

#define TAB_SIZE 8
#define FIRST_MEASURED_LENGTH 16

/* The length of a terminal's escape sequence, such as "ESC [ 1 ; 31 m" or "ESC ( B". */
static size_t escape_length(const char *text)
{
	bool is_csi = text[1] == '[';
	size_t length = is_csi ? 2 : 1;

	while (text[length] >= ' ' && text[length] < (is_csi ? '@' : '0'))
		length++;
	return length + (text[length] > ' ' && text[length] <= '~');
}

int layout_set_text(struct layout *layout, const char *text, struct error *error)
{
	uint32_t *out = layout->characters = calloc(strlen(text) * TAB_SIZE + 1, sizeof(*out));
	const uint32_t *line_start = out;
	size_t line = 1;

	if (!out)
		return error_no_memory(error);
	while (*text) {
		uint32_t character = 0;
		size_t length = utf8_decode(text, &character);

		if (length == 0)
			return error_set(error, -EILSEQ,
					 "line %zu is not UTF-8: it has the byte %02x. Save the "
					 "text as UTF-8.",
					 line, (unsigned char)*text);
		text += character == '\033' ? escape_length(text) : length;
		if (character == '\n') {
			*out++ = character;
			line_start = out;
			line++;
		} else if (character == '\t') {
			do
				*out++ = ' ';
			while ((out - line_start) % TAB_SIZE != 0);
		} else if (character >= ' ' && (character < 0x7f || character >= 0xa0)) {
			*out++ = character;
		}
	}
	while (out > layout->characters && (out[-1] == '\n' || out[-1] == ' '))
		out--;
	layout->length = out - layout->characters;
	return 0;
}

/* Chinese and Japanese are written without spaces. Their punctuation is not in these ranges. */
static bool is_ideograph_or_kana(uint32_t character)
{
	return (character >= 0x3040 && character <= 0x9fff) ||
	       (character >= 0x20000 && character <= 0x3ffff);
}

static bool may_break_before(const uint32_t *text, size_t index)
{
	return text[index] == ' ' || is_ideograph_or_kana(text[index]) ||
	       (index > 1 && text[index - 1] == '-' && text[index - 2] != ' ' &&
		text[index - 2] != '-');
}

/* How many characters fit in @width; at least one. Measures only a little more than that. */
static size_t count_fitting(const struct font *font, const uint32_t *text, size_t length,
			    int32_t width, int32_t *advances)
{
	for (size_t tried = FIRST_MEASURED_LENGTH;; tried *= 2) {
		size_t measured = MIN(tried, length);
		int32_t used = 0;

		font_measure(font, text, measured, advances);
		for (size_t i = 0; i < measured; i++) {
			used += advances[i];
			if (used > width && i > 0 && advances[i] > 0)
				return i;
		}
		if (measured == length)
			return length;
	}
}

/* Sets the line that starts at @text, and returns where the next one starts. */
static const uint32_t *take_line(struct layout_line *line, const struct font *font,
				 const uint32_t *text, const uint32_t *end, int32_t width)
{
	int32_t advances[FONT_MAX_LENGTH];
	size_t paragraph = 0, indent = 0, length;
	const uint32_t *next;

	while (text + paragraph < end && text[paragraph] != '\n' && paragraph < FONT_MAX_LENGTH)
		paragraph++;
	while (indent < paragraph && text[indent] == ' ')
		indent++;
	length = count_fitting(font, text, paragraph, width, advances);
	/* A word that is longer than the line is cut where the line ends. */
	for (size_t i = length; length < paragraph && i > indent; i--) {
		if (may_break_before(text, i)) {
			length = i;
			break;
		}
	}
	for (next = text + length; next < end && *next == ' ';)
		next++;
	while (length > 0 && text[length - 1] == ' ')
		length--;
	*line = (struct layout_line){ text, length };
	font_measure(font, text, length, advances);
	for (size_t i = 0; i < length; i++)
		line->width += advances[i];
	return next + (next < end && *next == '\n');
}

int layout_wrap(struct layout *layout, const struct font *font, int32_t width, int32_t max_lines)
{
	const uint32_t *text = layout->characters, *end = text + layout->length;

	layout->lines = calloc(max_lines, sizeof(*layout->lines));
	if (!layout->lines)
		return -ENOMEM;
	while (text < end && layout->n_lines < max_lines) {
		struct layout_line *line = &layout->lines[layout->n_lines++];

		text = take_line(line, font, text, end, width);
		layout->width = MAX(layout->width, line->width);
	}
	layout->has_more = text < end;
	return 0;
}

void layout_finish(struct layout *layout)
{
	free(layout->characters);
	free(layout->lines);
}
