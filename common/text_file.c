/* Reads a text file in any common encoding, as UTF-8. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/text.h"

#define FIRST_CAPACITY 16384
#define SNIFFED_BYTES 512
#define END_OF_FILE_MARK 0x1a

/* Returns -EFBIG as soon as more than @limit bytes have come. */
static int read_all(int fd, size_t limit, char **data, size_t *size)
{
	size_t capacity = 0;

	for (;;) {
		if (*size == capacity) {
			capacity = MIN(MAX(2 * capacity, FIRST_CAPACITY), limit + 1);
			char *larger = realloc(*data, capacity + 1);

			if (!larger)
				return -ENOMEM;
			*data = larger;
		}
		ssize_t got = read(fd, *data + *size, capacity - *size);

		if (got == 0)
			break;
		if (got < 0 && errno != EINTR)
			return -errno;
		*size += MAX(got, 0);
		if (*size > limit)
			return -EFBIG;
	}
	(*data)[*size] = '\0';
	return 0;
}

/* A named pipe that nobody writes to reads as empty, instead of blocking for ever. */
static int read_path(const char *path, size_t limit, char **data, size_t *size)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
	struct stat status;
	int result;

	if (fd < 0)
		return -errno;
	if (fstat(fd, &status) < 0 || fcntl(fd, F_SETFL, 0) < 0)
		result = -errno;
	else if ((uint64_t)status.st_size > limit && S_ISREG(status.st_mode))
		result = -EFBIG;
	else
		result = read_all(fd, limit, data, size);
	close(fd);
	return result;
}

int file_read(const char *path, size_t limit, char **data, size_t *size, struct error *error)
{
	*data = NULL;
	*size = 0;
	int result = strcmp(path, "-") == 0 ? read_all(STDIN_FILENO, limit, data, size)
					    : read_path(path, limit, data, size);

	if (result == 0)
		return 0;
	free(*data);
	*data = NULL;
	if (result == -EFBIG)
		return error_set(error, result,
				 "%s: the file is larger than the limit of %zu bytes", path, limit);
	return error_set(error, result, "%s: %s", path, strerror(-result));
}

struct input {
	const uint8_t *at, *end;
	/* Bytes a code unit: 1, 2 or 4. */
	size_t unit;
	bool big_endian;
};

static bool skip(struct input *input, const char *bytes, size_t size)
{
	if ((size_t)(input->end - input->at) < size || memcmp(input->at, bytes, size) != 0)
		return false;
	input->at += size;
	return true;
}

/* Text that is mostly ASCII shows its encoding by where its zero bytes stand. */
static void guess_encoding(struct input *input)
{
	size_t size = MIN((size_t)(input->end - input->at), SNIFFED_BYTES) & ~(size_t)3;
	size_t zeros[4] = { 0 }, most = size / 8;
	unsigned int pattern = 0;

	for (size_t i = 0; i < size; i++)
		zeros[i % 4] += input->at[i] == 0;
	for (size_t i = 0; i < 4; i++)
		pattern = pattern << 1 | (zeros[i] > most);
	input->unit = pattern == 0x5 || pattern == 0xa	 ? 2
		      : pattern == 0x7 || pattern == 0xe ? 4
							 : 1;
	input->big_endian = pattern & 0x8;
}

static void find_encoding(struct input *input)
{
	static const struct {
		const char *bytes;
		size_t unit;
		bool big_endian;
	} marks[] = {
		{ "\xff\xfe\0\0", 4, false },
		{ "\0\0\xfe\xff", 4, true },
		{ "\xff\xfe", 2, false },
		{ "\xfe\xff", 2, true },
	};

	for (size_t i = 0; i < ARRAY_SIZE(marks); i++) {
		if (skip(input, marks[i].bytes, marks[i].unit)) {
			input->unit = marks[i].unit;
			input->big_endian = marks[i].big_endian;
			return;
		}
	}
	guess_encoding(input);
}

static uint32_t take_unit(struct input *input)
{
	uint32_t value = 0;

	if ((size_t)(input->end - input->at) < input->unit) {
		input->at = input->end;
		return 0;
	}
	for (size_t i = 0; i < input->unit; i++)
		value = value << 8 | input->at[input->big_endian ? i : input->unit - 1 - i];
	input->at += input->unit;
	return value;
}

/* Gives 0, which no text holds, for a broken character. */
static uint32_t take_character(struct input *input)
{
	uint32_t first = take_unit(input);

	if (first < 0xd800 || first > 0xdfff)
		return first <= 0x10ffff ? first : 0;
	uint32_t second = take_unit(input);

	if (first > 0xdbff || second < 0xdc00 || second > 0xdfff)
		return 0;
	return 0x10000 + ((first & 0x3ff) << 10 | (second & 0x3ff));
}

static uint8_t *put_utf8(uint8_t *out, uint32_t character)
{
	static const uint8_t lead[] = { 0x00, 0xc0, 0xe0, 0xf0 };
	int more = (character > 0x7f) + (character > 0x7ff) + (character > 0xffff);

	*out++ = lead[more] | character >> 6 * more;
	while (more--)
		*out++ = 0x80 | (character >> 6 * more & 0x3f);
	return out;
}

static uint8_t *transcode(struct input *input, uint8_t *out)
{
	while (input->at < input->end) {
		if (input->unit == 1)
			*out++ = *input->at++;
		else
			out = put_utf8(out, take_character(input));
	}
	return out;
}

/* The next byte of the clean text; 0 for one that no text holds, -1 for none. */
static int take_clean(struct input *input)
{
	if (*input->at >= ' ' && *input->at < 0x80)
		return *input->at++;
	if (skip(input, "\xef\xbb\xbf", 3) || skip(input, "\xe2\x80\x8b", 3) ||
	    skip(input, "\xe2\x81\xa0", 3))
		return -1;
	if (skip(input, "\xc2\xa0", 2) || skip(input, "\xe2\x80\xaf", 3) ||
	    skip(input, "\xe3\x80\x80", 3) || skip(input, "\f", 1) || skip(input, "\v", 1))
		return ' ';
	if (skip(input, "\r\r\n", 3) || skip(input, "\r\n", 2) || skip(input, "\r", 1))
		return '\n';
	uint8_t byte = *input->at++;

	if (byte == END_OF_FILE_MARK && input->at == input->end)
		return -1;
	return byte >= ' ' || byte == '\n' || byte == '\t' || byte == '\033' ? byte : 0;
}

/* Works in place, and needs two bytes after @end. Returns 0, or the first line that is not text. */
static size_t clean(uint8_t *text, const uint8_t *end)
{
	struct input input = { text, end };
	uint8_t *out = text;
	size_t line = 1;

	while (input.at < input.end) {
		int byte = take_clean(&input);

		if (byte == 0)
			return line;
		if (byte > 0)
			*out++ = byte;
		line += byte == '\n';
	}
	if (out > text && out[-1] != '\n')
		*out++ = '\n';
	*out = '\0';
	return 0;
}

int text_decode(const void *data, size_t size, char **text, struct error *error)
{
	struct input input = { data, (const uint8_t *)data + size };
	uint8_t *out = calloc(size + size / 2 + 4, 1);

	*text = NULL;
	if (!out)
		return error_no_memory(error);
	find_encoding(&input);
	size_t bad_line = clean(out, transcode(&input, out));

	if (bad_line) {
		free(out);
		return error_set(error, -EILSEQ,
				 "this is not a text file: line %zu holds binary data. "
				 "Save it as plain UTF-8 text",
				 bad_line);
	}
	*text = (char *)out;
	return 0;
}

int text_read(const char *path, size_t limit, char **text, struct error *error)
{
	char *data;
	size_t size;
	int result = file_read(path, limit, &data, &size, error);

	*text = NULL;
	if (result < 0)
		return result;
	result = text_decode(data, size, text, error);
	free(data);
	if (result < 0)
		error_prefix(error, "%s: ", path);
	return result;
}
