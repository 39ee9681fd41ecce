/* A set of changes to files, which is shown first, and then made whole or not at all. */
#pragma once

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <sys/stat.h>

#include "common/error.h"

#define CHANGES_MAX 24

enum change_kind {
	CHANGE_TEXT,
	/* Its contents are not shown: it is not text, or it holds passwords. */
	CHANGE_OPAQUE,
};

struct change {
	char path[PATH_MAX];
	enum change_kind kind;
	/* What the change is for, in one line. */
	char purpose[160];
	bool exists;
	struct stat status;
	/* The file's bytes. */
	char *old;
	size_t old_size;
	/* What to edit: the same bytes, or for a UTF-16 file their UTF-8 form. */
	char *text;
	size_t text_size;
	/* Write the new contents here. */
	FILE *out;
	char *new;
	size_t new_size;
	/* Set by changes_apply(). */
	char staged[PATH_MAX], backup[PATH_MAX];
};

struct changes {
	/* The folder that stands for "/"; empty for the running system. */
	char root[PATH_MAX];
	struct change list[CHANGES_MAX];
	size_t count;
};

/* Whether the file or folder @path exists under the root. */
bool changes_path_exists(const struct changes *changes, const char *path);
/* The real path of @path under the root. It fails if a link leads out of the root. */
int changes_resolve(const struct changes *changes, const char *path, char resolved[PATH_MAX],
		    struct error *error);

/* Reads @path under the root; a missing file is empty. NULL after an error. */
struct change *changes_open(struct changes *changes, const char *path, enum change_kind kind,
			    const char *purpose, struct error *error);
/* Whether @path has been opened already. */
bool changes_have(const struct changes *changes, const char *path);
/* Ends the writing. Returns how many files differ, or -ENOMEM. */
int changes_close(struct changes *changes);
bool change_differs(const struct change *change);

/* Prints the lines that each file loses and gains. */
void changes_show(const struct changes *changes);
/* Keeps a backup of each file that it replaces. After an error, all files are as they were. */
int changes_apply(struct changes *changes, struct error *error);
void changes_finish(struct changes *changes);
