/* Runs 'displayd --check', because only the daemon knows the keys of its backends and inputs. */
#include "client/displayctl/board/daemon_check.h"

#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "client/displayctl/command.h"
#include "common/text.h"
#include "panels/library.h"

#define DAEMON "displayd"

bool board_is_shipped(const struct board *board)
{
	char folder[PATH_MAX], real[PATH_MAX];

	library_shipped_folder(LIBRARY_BOARDS, folder);
	return realpath(folder, real) && strncmp(board->path, real, strlen(real)) == 0 &&
	       board->path + strlen(real) + 1 == text_base_name(board->path);
}

/* The daemon beside this program has the same version, so it comes before those in PATH. */
static void find_daemon(char path[PATH_MAX])
{
	if (realpath("/proc/self/exe", path)) {
		size_t folder_length = text_base_name(path) - path;

		snprintf(path + folder_length, PATH_MAX - folder_length, DAEMON);
		if (access(path, X_OK) == 0)
			return;
	}
	snprintf(path, PATH_MAX, DAEMON);
}

bool daemon_accepts_board(const struct board *board, const char *splash)
{
	char program[PATH_MAX], assignment[PATH_MAX + 8];
	char *const arguments[] = {
		program,    "--check", "--board", board->path, splash ? "--set" : NULL,
		assignment, NULL
	};
	int status;
	pid_t child;

	/* A board from a pipe has no path, and cannot be read a second time. */
	if (!board->path || board_is_shipped(board))
		return true;
	find_daemon(program);
	snprintf(assignment, sizeof(assignment), "splash=%s", splash ? splash : "");
	if (posix_spawnp(&child, program, NULL, NULL, arguments, environ) == 0 &&
	    waitpid(child, &status, 0) == child && WIFEXITED(status) && WEXITSTATUS(status) < 126)
		return WEXITSTATUS(status) == 0;
	complain("the board's keys are not checked, because displayd cannot be run here. "
		 "Install displayd, or repeat this on the device.");
	return true;
}
