/* Checks UTF-8 text, and makes it safe to print. */
#include "common/utf8.h"

size_t utf8_decode(const char *text, uint32_t *character)
{
	static const uint32_t smallest[] = { 0, 0, 0x80, 0x800, 0x10000 };
	const uint8_t *bytes = (const uint8_t *)text;
	size_t length;
	uint32_t value;

	if (bytes[0] < 0x80) {
		*character = bytes[0];
		return 1;
	}
	if (bytes[0] < 0xc0 || bytes[0] >= 0xf8)
		return 0;
	length = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;
	value = bytes[0] & (0x7fu >> length);
	for (size_t i = 1; i < length; i++) {
		if ((bytes[i] & 0xc0) != 0x80)
			return 0;
		value = value << 6 | (bytes[i] & 0x3f);
	}
	if (value < smallest[length] || value > 0x10ffff || (value >= 0xd800 && value < 0xe000))
		return 0;
	*character = value;
	return length;
}

static size_t printable_length(const char *text)
{
	uint32_t character = 0;
	size_t length = utf8_decode(text, &character);

	return character < 0x20 || (character >= 0x7f && character < 0xa0) ? 0 : length;
}

bool utf8_is_printable(const char *text)
{
	for (size_t length; *text; text += length) {
		length = printable_length(text);
		if (!length)
			return false;
	}
	return true;
}

void utf8_make_printable(char *text)
{
	while (*text) {
		size_t length = printable_length(text);

		if (length)
			text += length;
		else
			*text++ = '?';
	}
}
