/* Edits /etc/group or /etc/gshadow. The fourth field of a line lists the group's members. */
#include <string.h>

#include "client/displayctl/setup/edits.h"

static bool has_member(const char *members, const char *user)
{
	for (size_t length; *members; members += length + (members[length] == ',')) {
		length = strcspn(members, ",");
		if (length == strlen(user) && strncmp(members, user, length) == 0)
			return true;
	}
	return false;
}

/* The members, if @text is the line of @group; or NULL. */
static const char *members_of(const char *text, const char *group)
{
	if (strcspn(text, ":") != strlen(group) || strncmp(text, group, strlen(group)) != 0)
		return NULL;
	for (int field = 0; text && field < 3; field++) {
		text = strchr(text, ':');
		text = text ? text + 1 : NULL;
	}
	return text;
}

bool edit_group(const struct text_lines *lines, const char *group, const char *user, FILE *out)
{
	bool exists = false;

	fputs(lines->mark, out);
	for (size_t i = 0; i < lines->count; i++) {
		const struct text_line *line = &lines->list[i];
		const char *members = members_of(line->text, group);

		exists |= members != NULL;
		if (members && !has_member(members, user))
			fprintf(out, "%s%s%s%s", line->text, *members ? "," : "", user, line->end);
		else
			text_lines_copy(lines, i, "", false, out);
	}
	return exists;
}
