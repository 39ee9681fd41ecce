/* Finds paths and names in text, and replaces them. */
#include "client/displayctl/bringup/redact.h"

#include <ctype.h>
#include <limits.h>
#include <pwd.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/util.h"

/* More than a config has. A path beyond these is still found, up to its first space. */
#define MAX_PATHS 128

static char *paths[MAX_PATHS];
static size_t n_paths;

static bool is_system_path(const char *path)
{
	static const char *const folders[] = { "/dev/", "/sys/",	  "/boot/",
					       "/usr/", "/etc/displayd/", "/run/displayd/" };

	for (size_t i = 0; i < ARRAY_SIZE(folders); i++)
		if (strncmp(path, folders[i], strlen(folders[i])) == 0)
			return true;
	return false;
}

void redact_add_path(const char *path)
{
	if (path && *path && !is_system_path(path) && n_paths < MAX_PATHS &&
	    (paths[n_paths] = strdup(path)))
		n_paths++;
}

static bool is_word_character(char character)
{
	return isalnum((unsigned char)character) || character == '_';
}

/* The length of @word if @text begins with it and it ends there, or else 0. */
static size_t match(const char *text, const char *word)
{
	size_t length = word ? strlen(word) : 0;

	return length && strncmp(text, word, length) == 0 && !is_word_character(text[length])
		       ? length
		       : 0;
}

static size_t match_path(const char *text)
{
	size_t length = 0;

	for (size_t i = 0; i < n_paths; i++) {
		size_t known = match(text, paths[i]);

		length = MAX(length, known);
	}
	if (length || text[0] != '/' || !(is_word_character(text[1]) || text[1] == '.') ||
	    is_system_path(text))
		return length;
	return strcspn(text, " \t:,'\"");
}

static size_t match_user(const char *text)
{
	const struct passwd *user = getuid() ? getpwuid(getuid()) : NULL;
	size_t length = match(text, user ? user->pw_name : NULL);

	return length ? length : match(text, getenv("SUDO_USER"));
}

void redact(const char *text, char *out, size_t size)
{
	char host[HOST_NAME_MAX + 1] = "";
	bool is_word_start = true;
	size_t used = 0;

	gethostname(host, sizeof(host) - 1);
	while (*text && used + sizeof("PATH") < size) {
		const char *label = NULL;
		size_t length = 0;

		if (is_word_start && (length = match_path(text)))
			label = "PATH";
		else if (is_word_start && (length = match_user(text)))
			label = "USER";
		else if (is_word_start && (length = match(text, host)))
			label = "HOST";
		if (label) {
			used += (size_t)snprintf(out + used, size - used, "%s", label);
			text += length;
		} else {
			is_word_start = !is_word_character(*text);
			out[used++] = *text++;
		}
	}
	out[used] = '\0';
}
