/* Saves a calibration to the file that the daemon reads. */
#include "client/displayctl/input/calibration_file.h"

#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "client/displayctl/command.h"
#include "common/calibration.h"
#include "common/text.h"

#define MAX_FILE_SIZE 65536

static bool holds_a_matrix(const char *path)
{
	struct calibration_source source;
	char *text = NULL;
	bool is_matrix = text_read(path, MAX_FILE_SIZE, &text, NULL) == 0 &&
			 calibration_parse(text, &source, NULL) == 0 && !source.is_pointercal;

	free(text);
	return is_matrix;
}

int calibration_file_check(const char *path)
{
	char folder[PATH_MAX];
	struct stat status;

	if (!*path)
		return fail("this input has no calibration file. Set 'calibration-file' in its "
			    "section of the config.");
	snprintf(folder, sizeof(folder), "%s", path);
	if (access(dirname(folder), W_OK | X_OK) < 0)
		return fail("cannot write %s: %m. %s", path,
			    errno == EACCES ? "Run the command with sudo."
					    : "Create its folder, or change 'calibration-file'.");
	if (stat(path, &status) == 0 &&
	    (!S_ISREG(status.st_mode) || (status.st_size > 0 && !holds_a_matrix(path))))
		return fail("%s does not hold a calibration matrix, so it is not replaced. Move it "
			    "away, or change 'calibration-file'.",
			    path);
	return EXIT_SUCCESS;
}

int calibration_file_save(const char *path, const char *numbers)
{
	char temporary[PATH_MAX];
	int fd, code = EXIT_SUCCESS;

	snprintf(temporary, sizeof(temporary), "%s.XXXXXX", path);
	fd = mkstemp(temporary);
	if (fd < 0)
		return fail("cannot write %s: %m", path);
	/* The daemon runs as another user, and must be able to read it. */
	if (fchmod(fd, 0644) < 0 ||
	    dprintf(fd, "# Written by 'displayctl calibrate'.\n%s\n", numbers) < 0 ||
	    fsync(fd) < 0 || rename(temporary, path) < 0) {
		code = fail("cannot write %s: %m", path);
		unlink(temporary);
	}
	close(fd);
	return code;
}
