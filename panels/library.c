/* Finds and lists panel and board files in the local and the shipped folder. */
#include "panels/library.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/text.h"
#include "panels/panel.h"

/* How deep in a build folder a program may stand. */
#define BUILD_DEPTH 5

/* In the order of search. */
enum folder {
	FOLDER_LOCAL,
	FOLDER_SHIPPED,
	N_FOLDERS,
};

static const struct kind {
	const char *noun, *suffix;
	/* Under the data folder and the config folder; and the link to it in a build folder. */
	const char *folder, *build_link;
} kinds[] = {
	[LIBRARY_PANELS] = { "panel", ".panel", "panels", "panels/shipped" },
	[LIBRARY_BOARDS] = { "board", ".board", "boards", "panels/shipped-boards" },
};

PRINTF_LIKE(2, 3) static bool make_path(char path[PATH_MAX], const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	int length = vsnprintf(path, PATH_MAX, format, arguments);

	va_end(arguments);
	return length >= 0 && length < PATH_MAX;
}

/* A build folder links to the source's files. A link that another user owns is ignored. */
static bool find_beside_program(const struct kind *kind, char folder[PATH_MAX])
{
	char program[PATH_MAX] = "";
	struct stat own, found;

	if (readlink("/proc/self/exe", program, sizeof(program) - 1) < 0 ||
	    stat("/proc/self/exe", &own) < 0)
		return false;
	for (int depth = 0; depth < BUILD_DEPTH && strrchr(program, '/'); depth++) {
		*strrchr(program, '/') = '\0';
		if (make_path(folder, "%s/%s", program, kind->build_link) &&
		    lstat(folder, &found) == 0 && found.st_uid == own.st_uid)
			return true;
		if (depth == 1 &&
		    make_path(folder, "%s/share/displayd/%s", program, kind->folder) &&
		    lstat(folder, &found) == 0 && found.st_uid == own.st_uid)
			return true;
	}
	return false;
}

static void get_folder(const struct kind *kind, enum folder which, char folder[PATH_MAX])
{
	if (which == FOLDER_LOCAL)
		make_path(folder, DISPLAYD_SYSCONFDIR "/%s", kind->folder);
	else if (!find_beside_program(kind, folder))
		make_path(folder, DISPLAYD_DATADIR "/%s", kind->folder);
}

void library_shipped_folder(enum library_kind kind, char folder[PATH_MAX])
{
	get_folder(&kinds[kind], FOLDER_SHIPPED, folder);
}

static bool has_suffix(const struct kind *kind, const char *name)
{
	size_t length = strlen(name), suffix = strlen(kind->suffix);

	return length > suffix && strcmp(name + length - suffix, kind->suffix) == 0;
}

static bool is_usable(const char *path, const char *referrer)
{
	struct stat found, other;

	if (stat(path, &found) < 0 || S_ISDIR(found.st_mode))
		return false;
	return !referrer || stat(referrer, &other) < 0 || found.st_dev != other.st_dev ||
	       found.st_ino != other.st_ino;
}

static bool find_in_folders(const struct kind *kind, const char *name, const char *referrer,
			    char path[PATH_MAX])
{
	char folder[PATH_MAX], plain[PANEL_NAME_MAX] = "";

	for (size_t i = 0; name[i] && i + 1 < sizeof(plain); i++)
		plain[i] = name[i] == '_' ? '-' : tolower((unsigned char)name[i]);
	const char *const spellings[] = { name, plain };

	for (enum folder which = 0; which < N_FOLDERS; which++) {
		get_folder(kind, which, folder);
		for (size_t i = 0; i < ARRAY_SIZE(spellings); i++) {
			if (make_path(path, "%s/%s%s", folder, spellings[i],
				      has_suffix(kind, name) ? "" : kind->suffix) &&
			    is_usable(path, referrer))
				return true;
		}
	}
	return false;
}

static struct suggestion find_nearest(const char *typed, char **names)
{
	struct suggestion suggestion = { .typed = typed };

	for (size_t i = 0; names && names[i]; i++)
		suggestion_consider(&suggestion, names[i]);
	return suggestion;
}

static int explain_unknown(enum library_kind wanted, const char *name, struct error *error)
{
	enum library_kind other = wanted == LIBRARY_PANELS ? LIBRARY_BOARDS : LIBRARY_PANELS;
	const char *noun = kinds[wanted].noun, *other_noun = kinds[other].noun;
	char **names = library_list(wanted), **other_names = library_list(other);
	struct suggestion own = find_nearest(name, names),
			  foreign = find_nearest(name, other_names);

	if (!own.best)
		error_format(error, "there is no %s or file '%.200s', and no %ss are in %s/%s",
			     noun, name, noun, DISPLAYD_DATADIR, kinds[wanted].folder);
	else if (foreign.best && foreign.distance < own.distance)
		error_format(error,
			     "there is no %s or file '%.200s'; the nearest is '%s', which is a %s. "
			     "Give it as '%s = %s' or --%s. 'displayctl %s list' shows all %ss",
			     noun, name, foreign.best, other_noun, other_noun, foreign.best,
			     other_noun, noun, noun);
	else
		error_format(error,
			     "there is no %s or file '%.200s'; the nearest is '%s', which is a %s. "
			     "'displayctl %s list' shows all",
			     noun, name, own.best, noun, noun);
	panel_list_free(names);
	panel_list_free(other_names);
	return -ENOENT;
}

int library_find(enum library_kind wanted, const char *name, const char *referrer,
		 char path[PATH_MAX], struct error *error)
{
	const struct kind *kind = &kinds[wanted];
	const char *slash = referrer && name[0] != '/' ? strrchr(referrer, '/') : NULL;
	int folder_length = slash ? slash + 1 - referrer : 0;
	const char *folder = slash ? referrer : "";
	char as_file[PATH_MAX];

	if (!make_path(as_file, "%.*s%s", folder_length, folder, name))
		return error_set(error, -ENAMETOOLONG, "the %s's path is too long", kind->noun);
	bool is_file = strchr(name, '/') || (!referrer && strcmp(name, "-") == 0) ||
		       (has_suffix(kind, name) && is_usable(as_file, referrer));

	if (!is_file) {
		if (referrer && make_path(path, "%s%s", as_file, kind->suffix) &&
		    is_usable(path, referrer))
			return 0;
		if (find_in_folders(kind, name, referrer, path))
			return 0;
		if (!is_usable(as_file, referrer))
			return explain_unknown(wanted, name, error);
	}
	make_path(path, "%s", as_file);
	return 0;
}

struct names {
	const struct kind *kind;
	/* Ends with NULL. */
	char **list;
	size_t count;
};

static bool add_name(struct names *names, const char *file)
{
	size_t length = strlen(file) - strlen(names->kind->suffix);

	for (size_t i = 0; i < names->count; i++) {
		if (strncmp(names->list[i], file, length) == 0 && !names->list[i][length])
			return true;
	}
	char **list = reallocarray(names->list, names->count + 2, sizeof(*list));

	if (!list)
		return false;
	names->list = list;
	list[names->count] = strndup(file, length);
	list[names->count + 1] = NULL;
	return list[names->count++];
}

static bool add_folder(struct names *names, enum folder which)
{
	char path[PATH_MAX];
	bool ok = true;

	get_folder(names->kind, which, path);
	DIR *folder = opendir(path);

	if (!folder)
		return true;
	for (const struct dirent *entry; ok && (entry = readdir(folder));) {
		if (entry->d_name[0] != '.' && has_suffix(names->kind, entry->d_name))
			ok = add_name(names, entry->d_name);
	}
	closedir(folder);
	return ok;
}

static int compare_names(const void *a, const void *b)
{
	return strverscmp(*(char *const *)a, *(char *const *)b);
}

char **library_list(enum library_kind kind)
{
	struct names names = { &kinds[kind], calloc(1, sizeof(char *)) };

	if (!names.list || !add_folder(&names, FOLDER_LOCAL) ||
	    !add_folder(&names, FOLDER_SHIPPED)) {
		panel_list_free(names.list);
		return NULL;
	}
	qsort(names.list, names.count, sizeof(*names.list), compare_names);
	return names.list;
}

char **panel_list(void)
{
	return library_list(LIBRARY_PANELS);
}

void panel_list_free(char **names)
{
	for (size_t i = 0; names && names[i]; i++)
		free(names[i]);
	free(names);
}
