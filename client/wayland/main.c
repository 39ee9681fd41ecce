/* displayd-wayland: the process, its Wayland socket, and the command that it runs. */
#include <ftw.h>
#include <malloc.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "client/wayland/frontend.h"
#include "client/wayland/options.h"
#include "common/log.h"

/* As in a shell. */
#define EXIT_CANNOT_RUN 126
#define EXIT_NOT_FOUND 127
#define EXIT_SIGNAL 128

#define STILL_RUNNING (-1)

struct process {
	struct server *server;
	pid_t child;
	int status;
	/* How many signals have asked us to stop. */
	int n_stop_signals;
	/* The values that we started with. The command gets them back. */
	sigset_t signal_mask;
	struct rlimit file_limit;
	/* The runtime folder that we made, or "". */
	char own_folder[sizeof("/tmp/displayd-wayland-XXXXXX")];
};

static void log_from_libwayland(const char *format, va_list arguments)
{
	char text[512];

	vsnprintf(text, sizeof(text), format, arguments);
	text[strcspn(text, "\n")] = '\0';
	/* libwayland logs this for each socket name that is in use, which is normal. */
	if (!strstr(text, "unable to lock lockfile"))
		log_warning("%s", text);
}

/* The command gets the signal, and its windows stay while it ends. A second signal kills it. */
static int handle_signal(int number, void *data)
{
	struct process *process = data;
	int status;

	if (number != SIGCHLD && process->child)
		kill(process->child, process->n_stop_signals++ ? SIGKILL : number);
	else if (number != SIGCHLD)
		process->status = EXIT_SUCCESS;
	else if (process->child && waitpid(process->child, &status, WNOHANG) > 0)
		process->status =
			WIFEXITED(status) ? WEXITSTATUS(status) : EXIT_SIGNAL + WTERMSIG(status);
	return 0;
}

/* sudo, cron and a serial console set no XDG_RUNTIME_DIR. */
static bool ensure_runtime_folder(struct process *process)
{
	const char *folder = getenv("XDG_RUNTIME_DIR");

	if (folder && *folder)
		return true;
	strcpy(process->own_folder, "/tmp/displayd-wayland-XXXXXX");
	if (mkdtemp(process->own_folder))
		return setenv("XDG_RUNTIME_DIR", process->own_folder, true) == 0;
	log_error("cannot make a folder in /tmp: %s. Set XDG_RUNTIME_DIR to a folder of yours.",
		  strerror(errno));
	process->own_folder[0] = '\0';
	return false;
}

static int remove_entry(const char *path, const struct stat *info, int type, struct FTW *place)
{
	remove(path);
	return 0;
}

static const char *listen_for_apps(struct wl_display *display, const char *name)
{
	const char *chosen = name;

	if (!name)
		chosen = wl_display_add_socket_auto(display);
	else if (wl_display_add_socket(display, name) < 0)
		chosen = NULL;
	if (chosen)
		return chosen;
	if (name && errno == EWOULDBLOCK)
		log_error("the Wayland socket '%s' is in use. Choose another --wayland-display.",
			  name);
	else
		log_error("cannot make the Wayland socket '%s' in %s. Set XDG_RUNTIME_DIR to a "
			  "folder that you can write to, with a short path.",
			  name ? name : "wayland-N", getenv("XDG_RUNTIME_DIR"));
	return NULL;
}

static void start_command(struct process *process, char **command, const char *socket_name)
{
	process->child = fork();
	if (process->child < 0) {
		log_error("cannot start '%s': %s", command[0], strerror(errno));
		process->status = EXIT_CANNOT_RUN;
	}
	if (process->child != 0)
		return;
	sigprocmask(SIG_SETMASK, &process->signal_mask, NULL);
	setrlimit(RLIMIT_NOFILE, &process->file_limit);
	setenv("WAYLAND_DISPLAY", socket_name, true);
	/* Qt chooses Wayland by this. The other two would open the app on the user's desktop. */
	setenv("XDG_SESSION_TYPE", "wayland", true);
	unsetenv("WAYLAND_SOCKET");
	unsetenv("DISPLAY");
	execvp(command[0], command);
	log_error("cannot run '%s': %s", command[0], strerror(errno));
	_exit(errno == ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN);
}

static void serve(struct process *process, const struct options *options)
{
	static const int signals[] = { SIGCHLD, SIGTERM, SIGINT, SIGHUP };
	struct wl_display *display = process->server->display;
	struct wl_event_source *sources[ARRAY_SIZE(signals)];
	const char *name = listen_for_apps(display, options->wayland_display);

	if (!name)
		return;
	process->status = STILL_RUNNING;
	/* If our parent ignored it, the command's status would be lost. */
	signal(SIGCHLD, SIG_DFL);
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++)
		sources[i] = wl_event_loop_add_signal(wl_display_get_event_loop(display),
						      signals[i], handle_signal, process);
	if (options->command[0]) {
		start_command(process, options->command, name);
	} else {
		bool needs_path = process->own_folder[0] && name[0] != '/';

		printf("WAYLAND_DISPLAY=%s%s%s\n", needs_path ? process->own_folder : "",
		       needs_path ? "/" : "", name);
		fflush(stdout);
	}
	while (process->status == STILL_RUNNING) {
		frontend_dispatch(process->server);
		frontend_flush(process->server);
	}
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++)
		if (sources[i])
			wl_event_source_remove(sources[i]);
}

int main(int argc, char **argv)
{
	struct process process = { .status = EXIT_FAILURE };
	struct options options = { 0 };
	int status = options_read(&options, argc, argv);
	struct error error;

	if (status != OPTIONS_OK)
		return status;
	wl_log_set_handler_server(log_from_libwayland);
	sigprocmask(SIG_SETMASK, NULL, &process.signal_mask);
	/* Each pool and each surface takes descriptors, and one app must not use up all of them. */
	getrlimit(RLIMIT_NOFILE, &process.file_limit);
	setrlimit(RLIMIT_NOFILE,
		  &(struct rlimit){ process.file_limit.rlim_max, process.file_limit.rlim_max });
	process.server = frontend_create(&options.server, &error);
	if (!process.server) {
		log_error("%s", error.text);
		return EXIT_FAILURE;
	}
#ifdef __GLIBC__
	/* Compiling the keymap has left about a megabyte of freed heap. */
	malloc_trim(0);
#endif
	if (ensure_runtime_folder(&process))
		serve(&process, &options);
	frontend_destroy(process.server);
	if (process.own_folder[0])
		nftw(process.own_folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
	return process.status;
}
