/* Shows a set of changes as the lines that each file loses and gains. */
#include <string.h>

#include "client/displayctl/setup/changes.h"
#include "common/text_lines.h"
#include "common/utf8.h"

/* More than the longest run of lines that setup removes or adds. */
#define LOOKAHEAD 256
#define SHOWN_MAX 1024

static void print_safely(const char *prefix, const char *text)
{
	char line[PATH_MAX + SHOWN_MAX];

	snprintf(line, sizeof(line), "%s%s", prefix, text);
	for (char *tab = line; (tab = strchr(tab, '\t'));)
		*tab = ' ';
	utf8_make_printable(line);
	puts(line);
}

/* Both files end with a line that they share, which stands one past the last. */
static bool are_equal(const struct text_lines *old, size_t i, const struct text_lines *new,
		      size_t j)
{
	if (i >= old->count || j >= new->count)
		return i == old->count && j == new->count;
	return strcmp(old->list[i].text, new->list[j].text) == 0;
}

/* Finds the fewest lines to skip on both sides until they agree again. */
static void find_next_match(const struct text_lines *old, size_t *i, const struct text_lines *new,
			    size_t *j)
{
	for (size_t distance = 0; distance < LOOKAHEAD; distance++) {
		for (size_t removed = 0; removed <= distance; removed++) {
			if (are_equal(old, *i + removed, new, *j + distance - removed)) {
				*i += removed;
				*j += distance - removed;
				return;
			}
		}
	}
	*i = old->count;
	*j = new->count;
}

static void show_lines(const struct change *change)
{
	struct text_lines old = { 0 }, new = { 0 };

	if (text_lines_split(&old, change->text, change->text_size) == 0 &&
	    text_lines_split(&new, change->new, change->new_size) == 0) {
		for (size_t i = 0, j = 0; i <= old.count; i++, j++) {
			size_t next_i = i, next_j = j;

			find_next_match(&old, &next_i, &new, &next_j);
			for (; i < next_i; i++)
				print_safely("  - ", old.list[i].text);
			for (; j < next_j; j++)
				print_safely("  + ", new.list[j].text);
		}
	}
	text_lines_finish(&old);
	text_lines_finish(&new);
}

void changes_show(const struct changes *changes)
{
	for (size_t i = 0; i < changes->count; i++) {
		const struct change *change = &changes->list[i];

		if (!change_differs(change))
			continue;
		print_safely(change->exists ? "Change " : "Create ", change->path);
		print_safely("  ", change->purpose);
		if (change->text != change->old)
			puts("  It is saved as UTF-16, and becomes UTF-8.");
		if (change->kind == CHANGE_TEXT)
			show_lines(change);
		putchar('\n');
	}
}
