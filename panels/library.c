/* Finds and lists panel files in the local and the shipped folder. */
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

PRINTF_LIKE(2, 3) static bool make_path(char path[PATH_MAX], const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	int length = vsnprintf(path, PATH_MAX, format, arguments);

	va_end(arguments);
	return length >= 0 && length < PATH_MAX;
}

/* A build folder links to the source's panels. Another user's look-alike does not count. */
static bool find_beside_program(char folder[PATH_MAX])
{
	char program[PATH_MAX] = "";
	struct stat own, found;

	if (readlink("/proc/self/exe", program, sizeof(program) - 1) < 0 ||
	    stat("/proc/self/exe", &own) < 0)
		return false;
	for (int depth = 0; depth < BUILD_DEPTH && strrchr(program, '/'); depth++) {
		*strrchr(program, '/') = '\0';
		if (make_path(folder, "%s/%s", program, "panels/shipped") &&
		    lstat(folder, &found) == 0 && found.st_uid == own.st_uid)
			return true;
		if (depth == 1 && make_path(folder, "%s/share/displayd/panels", program) &&
		    lstat(folder, &found) == 0 && found.st_uid == own.st_uid)
			return true;
	}
	return false;
}

static void get_folder(enum folder which, char folder[PATH_MAX])
{
	if (which == FOLDER_LOCAL)
		make_path(folder, DISPLAYD_SYSCONFDIR "/panels");
	else if (!find_beside_program(folder))
		make_path(folder, DISPLAYD_DATADIR "/panels");
}

static bool has_suffix(const char *name)
{
	size_t length = strlen(name), suffix = strlen(PANEL_SUFFIX);

	return length > suffix && strcmp(name + length - suffix, PANEL_SUFFIX) == 0;
}

static bool is_usable(const char *path, const char *referrer)
{
	struct stat found, other;

	if (stat(path, &found) < 0 || S_ISDIR(found.st_mode))
		return false;
	return !referrer || stat(referrer, &other) < 0 || found.st_dev != other.st_dev ||
	       found.st_ino != other.st_ino;
}

static bool find_in_folders(const char *name, const char *referrer, char path[PATH_MAX])
{
	char folder[PATH_MAX], plain[PANEL_NAME_MAX] = "";

	for (size_t i = 0; name[i] && i + 1 < sizeof(plain); i++)
		plain[i] = name[i] == '_' ? '-' : tolower((unsigned char)name[i]);
	const char *const spellings[] = { name, plain };

	for (enum folder which = 0; which < N_FOLDERS; which++) {
		get_folder(which, folder);
		for (size_t i = 0; i < ARRAY_SIZE(spellings); i++) {
			if (make_path(path, "%s/%s%s", folder, spellings[i],
				      has_suffix(name) ? "" : PANEL_SUFFIX) &&
			    is_usable(path, referrer))
				return true;
		}
	}
	return false;
}

static int explain_unknown(const char *name, struct error *error)
{
	struct suggestion suggestion = { .typed = name };
	char **names = panel_list();

	for (size_t i = 0; names && names[i]; i++)
		suggestion_consider(&suggestion, names[i]);
	if (suggestion.best)
		error_format(error,
			     "there is no panel or file '%s'; the nearest is '%s'. "
			     "'displayctl panel list' shows all",
			     name, suggestion.best);
	else
		error_format(error, "there is no panel or file '%s', and no panels are in %s", name,
			     DISPLAYD_DATADIR "/panels");
	panel_list_free(names);
	return -ENOENT;
}

int library_find(const char *name, const char *referrer, char path[PATH_MAX], struct error *error)
{
	const char *slash = referrer && name[0] != '/' ? strrchr(referrer, '/') : NULL;
	int folder_length = slash ? slash + 1 - referrer : 0;
	const char *folder = slash ? referrer : "";
	char as_file[PATH_MAX];

	if (!make_path(as_file, "%.*s%s", folder_length, folder, name))
		return error_set(error, -ENAMETOOLONG, "the panel's path is too long");
	bool is_file = strchr(name, '/') || (!referrer && strcmp(name, "-") == 0) ||
		       (has_suffix(name) && is_usable(as_file, referrer));

	if (!is_file) {
		if (referrer && make_path(path, "%s" PANEL_SUFFIX, as_file) &&
		    is_usable(path, referrer))
			return 0;
		if (find_in_folders(name, referrer, path))
			return 0;
		if (!is_usable(as_file, referrer))
			return explain_unknown(name, error);
	}
	make_path(path, "%s", as_file);
	return 0;
}

struct names {
	/* Ends with NULL. */
	char **list;
	size_t count;
};

static bool add_name(struct names *names, const char *file)
{
	size_t length = strlen(file) - strlen(PANEL_SUFFIX);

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

	get_folder(which, path);
	DIR *folder = opendir(path);

	if (!folder)
		return true;
	for (const struct dirent *entry; ok && (entry = readdir(folder));) {
		if (entry->d_name[0] != '.' && has_suffix(entry->d_name))
			ok = add_name(names, entry->d_name);
	}
	closedir(folder);
	return ok;
}

static int compare_names(const void *a, const void *b)
{
	return strverscmp(*(char *const *)a, *(char *const *)b);
}

char **panel_list(void)
{
	struct names names = { calloc(1, sizeof(char *)) };

	if (!names.list || !add_folder(&names, FOLDER_LOCAL) ||
	    !add_folder(&names, FOLDER_SHIPPED)) {
		panel_list_free(names.list);
		return NULL;
	}
	qsort(names.list, names.count, sizeof(*names.list), compare_names);
	return names.list;
}

void panel_list_free(char **names)
{
	for (size_t i = 0; names && names[i]; i++)
		free(names[i]);
	free(names);
}
