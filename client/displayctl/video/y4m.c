/* YUV4MPEG2: a line of tags, then for each frame a line that begins FRAME, and its planes. */
#include "client/displayctl/video/y4m.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define MAX_LINE 1024

static const struct chroma_kind {
	const char *name;
	struct y4m_layout layout;
} chroma_kinds[] = {
	{ "420", { 3, 8, 1, 1 } },	{ "420jpeg", { 3, 8, 1, 1 } },
	{ "420mpeg2", { 3, 8, 1, 1 } }, { "420paldv", { 3, 8, 1, 1 } },
	{ "411", { 3, 8, 2, 0 } },	{ "422", { 3, 8, 1, 0 } },
	{ "444", { 3, 8, 0, 0 } },	{ "444alpha", { 4, 8, 0, 0 } },
	{ "mono", { 1, 8, 0, 0 } },
};

/* False if no line ends within the limit. */
static bool read_line(struct input *input, char line[MAX_LINE])
{
	for (size_t length = 0; length < MAX_LINE && input_peek(input, length + 1) > length;
	     length++) {
		if (input_bytes(input)[length] == '\n') {
			input_read(input, line, length + 1);
			line[length] = '\0';
			return true;
		}
	}
	return false;
}

/* -1 unless @text is digits up to @end. */
static int64_t read_number(const char *text, char end)
{
	char *rest;
	long long number = strtoll(text, &rest, 10);

	return isdigit((unsigned char)*text) && *rest == end ? number : -1;
}

/* 0:0 stands for unknown, and gives 0. */
static bool read_ratio(const char *text, double *ratio)
{
	int64_t above = read_number(text, ':');
	int64_t below = above < 0 ? -1 : read_number(strchr(text, ':') + 1, '\0');

	*ratio = below > 0 ? (double)above / (double)below : 0;
	return below >= 0;
}

/* More than 8 bits are written as 420p10 or mono16. */
static bool read_chroma(const char *text, struct y4m_layout *layout)
{
	for (size_t i = 0; i < ARRAY_SIZE(chroma_kinds); i++) {
		size_t length = strlen(chroma_kinds[i].name);
		const char *rest;
		int64_t depth;

		if (strncasecmp(text, chroma_kinds[i].name, length) != 0)
			continue;
		rest = text + length;
		depth = *rest ? read_number(rest + (*rest == 'p' || *rest == 'P'), '\0') : 8;
		if (depth >= 8 && depth <= 16) {
			*layout = chroma_kinds[i].layout;
			layout->depth = (int)depth;
			return true;
		}
	}
	return false;
}

static int read_side(const char *tag, int32_t *side, struct error *error)
{
	int64_t number = read_number(tag + 1, '\0');

	if (number < 1 || number > IMAGE_MAX_SIDE)
		return error_set(error, -EINVAL,
				 "its Y4M header has '%.32s', and a side must be 1 to %d pixels",
				 tag, IMAGE_MAX_SIDE);
	*side = (int32_t)number;
	return 0;
}

/* Interlaced frames are shown woven, and unknown tags are for others. */
static int read_tag(struct reader *reader, const char *tag, const char **range, struct error *error)
{
	struct video_format *video = &reader->video;

	if (*tag == 'W' || *tag == 'H')
		return read_side(tag, *tag == 'W' ? &video->width : &video->height, error);
	if ((*tag == 'F' && !read_ratio(tag + 1, &reader->fps)) ||
	    (*tag == 'A' && !read_ratio(tag + 1, &video->pixel_aspect)))
		return error_set(error, -EINVAL,
				 "its Y4M header has '%.32s', but it needs a ratio such as %c30:1",
				 tag, *tag);
	if (*tag == 'C' && !read_chroma(tag + 1, &reader->y4m))
		return error_set(
			error, -EINVAL,
			"its Y4M header has the unknown chroma format '%.32s'. Give the program "
			"that wrote it a common format, such as ffmpeg's -pix_fmt yuv420p",
			tag);
	if (strncasecmp(tag, "XCOLORRANGE=", strlen("XCOLORRANGE=")) == 0)
		*range = strchr(tag, '=') + 1;
	return 0;
}

static int next_frame(struct reader *reader, struct error *error)
{
	char line[MAX_LINE];

	while (input_peek(reader->input, 1) > 0) {
		bool has_line;

		/* Files that were joined with cat. */
		if (input_bytes(reader->input)[0] == 'Y' &&
		    input_is_at(reader->input, Y4M_SIGNATURE, 0)) {
			int result = y4m_read_header(reader, error);

			if (result < 0)
				return result;
			continue;
		}
		has_line = read_line(reader->input, line);
		if (has_line && strncmp(line, "FRAME", strlen("FRAME")) == 0)
			return 1;
		if (!has_line || line[strspn(line, " \t\r")] != '\0')
			return error_set(error, -EINVAL,
					 "frame %llu does not begin with a FRAME line: the data is "
					 "cut short, or is not what the Y4M header says",
					 (unsigned long long)reader->n_frames + 1);
	}
	return 0;
}

static int read_frame(struct reader *reader, const struct image *slot, struct error *error)
{
	int result = y4m_read_planes(reader, slot);

	if (result == -ENODATA)
		return error_set(error, result, "it ends in the middle of frame %llu",
				 (unsigned long long)reader->n_frames);
	return result < 0 ? error_no_memory(error) : 0;
}

static const struct reader_ops y4m_ops = { next_frame, read_frame };

int y4m_read_header(struct reader *reader, struct error *error)
{
	struct video_format *video = &reader->video;
	char line[MAX_LINE], *rest, *tag;
	const char *range = NULL;
	int result = 0;

	if (!read_line(reader->input, line))
		return error_set(error, -EINVAL, "its Y4M header does not end within %d bytes",
				 MAX_LINE);
	reader_finish(reader);
	*video = (struct video_format){ 0 };
	reader->y4m = chroma_kinds[0].layout;
	strtok_r(line, " \t\r", &rest);
	while (result == 0 && (tag = strtok_r(NULL, " \t\r", &rest)))
		result = read_tag(reader, tag, &range, error);
	if (result == 0 && (!video->width || !video->height))
		return error_set(error, -EINVAL, "its Y4M header lacks the W or the H tag");
	video->format = y4m_slot_format(&reader->y4m);
	video->straight_alpha = format_is(video->format, FORMAT_ALPHA);
	video->color_space.full_range =
		range ? strcasecmp(range, "FULL") == 0 : video->format == FORMAT_GREY;
	reader->ops = &y4m_ops;
	return result;
}
