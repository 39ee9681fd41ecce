/* Reads the files that setup changes, and replaces them atomically. */
#include "client/displayctl/setup/changes.h"

#include <fcntl.h>
#include <libgen.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/text.h"

#define MAX_FILE_SIZE ((size_t)1 << 20)
#define MAX_BACKUPS 1000
/* Room for what a backup's name adds. */
#define SUFFIX_MAX 32

static bool join(const struct changes *changes, const char *path, char joined[PATH_MAX])
{
	return snprintf(joined, PATH_MAX, "%s%s", changes->root, path) < PATH_MAX - SUFFIX_MAX;
}

bool changes_path_exists(const struct changes *changes, const char *path)
{
	char joined[PATH_MAX];

	return join(changes, path, joined) && access(joined, F_OK) == 0;
}

/* Follows the links in as much of the path as exists. An image's link may point at the host. */
int changes_resolve(const struct changes *changes, const char *path, char resolved[PATH_MAX],
		    struct error *error)
{
	char joined[PATH_MAX], head[PATH_MAX], real[PATH_MAX] = "";
	size_t root = strlen(changes->root);
	struct stat link;

	if (!join(changes, path, joined))
		return error_set(error, -ENAMETOOLONG, "the path of %.200s is too long.", path);
	memcpy(head, joined, sizeof(head));
	while (*head && !realpath(head, real)) {
		if (errno != ENOENT || lstat(head, &link) == 0)
			return error_set(error, -EINVAL, "cannot reach %.300s: %s.", head,
					 errno == ENOENT ? "it is a broken link" : strerror(errno));
		*strrchr(head, '/') = '\0';
		real[0] = '\0';
	}
	if (strncmp(real, changes->root, root) != 0 || !strchr("/", real[root]) ||
	    strstr(joined + strlen(head), "/.."))
		return error_set(
			error, -EINVAL,
			"%.300s leads out of the folder of --root. Make it a relative link, "
			"or run setup on the device itself.",
			joined);
	if (snprintf(resolved, PATH_MAX, "%s%s", real, joined + strlen(head)) >=
	    PATH_MAX - SUFFIX_MAX)
		return error_set(error, -ENAMETOOLONG, "the path of %.200s is too long.", path);
	return 0;
}

bool changes_have(const struct changes *changes, const char *path)
{
	char resolved[PATH_MAX];

	for (size_t i = 0; i < changes->count; i++) {
		if (changes_resolve(changes, path, resolved, NULL) == 0 &&
		    strcmp(changes->list[i].path, resolved) == 0)
			return true;
	}
	return false;
}

static int read_old(struct change *change, struct error *error)
{
	int result = 0;

	change->exists = stat(change->path, &change->status) == 0;
	if (change->exists && !S_ISREG(change->status.st_mode))
		return error_set(error, -EINVAL, "%.300s is not a regular file.", change->path);
	if (change->exists)
		result = file_read(change->path, MAX_FILE_SIZE, &change->old, &change->old_size,
				   error);
	else if (!(change->old = strdup("")))
		result = error_no_memory(error);
	change->text = change->old;
	change->text_size = change->old_size;
	if (result < 0 || change->kind != CHANGE_TEXT ||
	    !memchr(change->old, '\0', change->old_size))
		return result;
	result = text_decode(change->old, change->old_size, &change->text, error);
	if (result < 0)
		error_prefix(error, "%s: ", change->path);
	else
		change->text_size = strlen(change->text);
	return result;
}

struct change *changes_open(struct changes *changes, const char *path, enum change_kind kind,
			    const char *purpose, struct error *error)
{
	struct change *change = &changes->list[changes->count];

	if (changes->count == CHANGES_MAX) {
		error_format(error, "setup can change %d files at most.", CHANGES_MAX);
		return NULL;
	}
	changes->count++;
	change->kind = kind;
	snprintf(change->purpose, sizeof(change->purpose), "%s", purpose);
	if (changes_resolve(changes, path, change->path, error) < 0 || read_old(change, error) < 0)
		return NULL;
	change->out = open_memstream(&change->new, &change->new_size);
	if (!change->out)
		error_format(error, "out of memory.");
	return change->out ? change : NULL;
}

bool change_differs(const struct change *change)
{
	return change->new_size != change->old_size ||
	       memcmp(change->new, change->old, change->old_size) != 0;
}

int changes_close(struct changes *changes)
{
	int count = 0;

	for (struct change *change = changes->list; change < changes->list + changes->count;
	     change++) {
		if (fflush(change->out) != 0 || ferror(change->out))
			return -ENOMEM;
		count += change_differs(change);
	}
	return count;
}

static void make_folders(const char *path)
{
	char folder[PATH_MAX];

	snprintf(folder, sizeof(folder), "%s", path);
	for (char *slash = folder; (slash = strchr(slash + 1, '/'));) {
		*slash = '\0';
		/* The daemon must be able to enter it, whatever the umask. */
		if (mkdir(folder, 0755) == 0)
			chmod(folder, 0755);
		*slash = '/';
	}
}

/* Closes @fd. A FAT partition refuses owners and modes, but already has the right ones. */
static bool fill(int fd, const struct change *change, const char *data, size_t size)
{
	mode_t mode = change->exists ? change->status.st_mode & 07777 : 0644;
	struct stat own;
	bool ok = fstat(fd, &own) == 0;

	if (ok && change->exists &&
	    (own.st_uid != change->status.st_uid || own.st_gid != change->status.st_gid))
		ok = fchown(fd, change->status.st_uid, change->status.st_gid) == 0;
	if (ok && (own.st_mode & 07777) != mode)
		ok = fchmod(fd, mode) == 0 || !change->exists;
	for (ssize_t written; ok && size; data += written, size -= written) {
		written = write(fd, data, size);
		ok = written > 0;
	}
	ok = ok && fsync(fd) == 0;
	int code = errno;

	close(fd);
	errno = code;
	return ok;
}

/* Creates PATH.displayd.EXTENSION, or a numbered one if that exists. Sets @name if it does. */
static bool write_beside(const struct change *change, const char *extension, const char *data,
			 size_t size, char name[PATH_MAX])
{
	for (int number = 1; number <= MAX_BACKUPS; number++) {
		char suffix[SUFFIX_MAX];
		int fd;

		if (number == 1)
			snprintf(suffix, sizeof(suffix), ".displayd.%s", extension);
		else
			snprintf(suffix, sizeof(suffix), ".displayd.%d.%s", number, extension);
		snprintf(name, PATH_MAX, "%.*s%s", PATH_MAX - SUFFIX_MAX, change->path, suffix);
		fd = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
		if (fd >= 0)
			return fill(fd, change, data, size);
		if (errno != EEXIST)
			break;
	}
	name[0] = '\0';
	return false;
}

static bool stage(struct change *change)
{
	make_folders(change->path);
	return (!change->exists ||
		write_beside(change, "bak", change->old, change->old_size, change->backup)) &&
	       write_beside(change, "new", change->new, change->new_size, change->staged);
}

static bool commit(struct change *change)
{
	char folder[PATH_MAX];
	int fd;

	if (rename(change->staged, change->path) < 0)
		return false;
	change->staged[0] = '\0';
	memcpy(folder, change->path, sizeof(folder));
	fd = open(dirname(folder), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (fd >= 0) {
		fsync(fd);
		close(fd);
	}
	return true;
}

static void undo(struct change *change, bool was_committed)
{
	if (change->staged[0])
		unlink(change->staged);
	if (was_committed && change->exists)
		rename(change->backup, change->path);
	else if (was_committed)
		unlink(change->path);
	else if (change->backup[0])
		unlink(change->backup);
}

/* Returns the index of the change that @step failed for, or the count. */
static size_t for_each_change(struct changes *changes, bool (*step)(struct change *change))
{
	size_t i = 0;

	while (i < changes->count &&
	       (!change_differs(&changes->list[i]) || step(&changes->list[i])))
		i++;
	return i;
}

int changes_apply(struct changes *changes, struct error *error)
{
	size_t failed, n_committed = 0;
	sigset_t all, before;
	int code;

	/* Ctrl-C or a dropped SSH session must not stop it halfway. */
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &before);
	failed = for_each_change(changes, stage);
	if (failed == changes->count)
		failed = n_committed = for_each_change(changes, commit);
	code = errno;
	for (size_t i = 0; failed < changes->count && i < changes->count; i++) {
		if (change_differs(&changes->list[i]))
			undo(&changes->list[i], i < n_committed);
	}
	signal(SIGXFSZ, SIG_IGN);
	sigprocmask(SIG_SETMASK, &before, NULL);
	if (failed == changes->count)
		return 0;
	return error_set(error, -EIO, "cannot write %.300s: %s. Nothing was changed.%s",
			 changes->list[failed].path, strerror(code),
			 code == EACCES || code == EPERM ? " Run the command with sudo."
			 : code == EROFS		 ? " Mount its file system for writing."
							 : "");
}

void changes_finish(struct changes *changes)
{
	for (struct change *change = changes->list; change < changes->list + changes->count;
	     change++) {
		if (change->out)
			fclose(change->out);
		if (change->text != change->old)
			free(change->text);
		free(change->old);
		free(change->new);
	}
}
