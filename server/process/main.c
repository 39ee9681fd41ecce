/* The process around the server: start, signals, reload and exit. */
#include <libgen.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/log.h"
#include "server/client.h"
#include "server/output/output.h"
#include "server/process/listener.h"
#include "server/process/options.h"
#include "server/process/service.h"

/* For panels to go dark when 'exit-power' asks for that, and then for cameras to stop. */
#define EXIT_PATIENCE (3 * NS_PER_S)

struct process {
	struct options options;
	struct loop *loop;
	struct listener *listener;
	struct server *server;
	struct service service;
	int signal_fd;
	struct loop_source *signal_watch, *exit_timer;
	bool is_exiting;
};

static void set_log_level(const struct process *process, const struct config *config)
{
	static const enum log_level levels[] = { LOG_LEVEL_ERROR, LOG_LEVEL_WARNING, LOG_LEVEL_INFO,
						 LOG_LEVEL_DEBUG };

	log_set_level(process->options.is_verbose
			      ? LOG_LEVEL_DEBUG
			      : levels[settings_word(config->daemon, "log-level")]);
}

static void reload(struct process *process)
{
	struct server *server = process->server;
	struct config *config;
	struct error error;

	service_reloading(&process->service);
	if (config_load(&process->options.config, &config, &error) < 0 ||
	    server_reload(server, config, &error) < 0)
		log_error("%s The old settings stay in force.", error.text);
	else
		log_info("reloaded the settings");
	set_log_level(process, server->config);
	list_for_each(struct client, client, &server->clients, link)
		client_update_role(client);
	service_update(&process->service);
}

static void quit(void *data)
{
	loop_quit(((struct process *)data)->loop);
}

static void backend_changed(void *data)
{
	struct process *process = data;

	if (!process->is_exiting) {
		service_update(&process->service);
		return;
	}
	list_for_each(struct output, output, &process->server->outputs, link)
		if (!power_is_settled(output))
			return;
	quit(process);
}

static void begin_exit(struct process *process)
{
	enum power_mode mode = settings_word(process->server->config->daemon, "exit-power");

	service_stopping(&process->service);
	if (mode == POWER_ON || process->is_exiting) {
		quit(process);
		return;
	}
	process->is_exiting = true;
	loop_arm(process->exit_timer, clock_now() + EXIT_PATIENCE);
	list_for_each(struct output, output, &process->server->outputs, link)
		power_want(output, MAX(mode, output->power.wanted));
	server_update_outputs(process->server);
	backend_changed(process);
}

static void signalled(void *data)
{
	struct process *process = data;
	struct signalfd_siginfo info;

	if (read(process->signal_fd, &info, sizeof(info)) != sizeof(info))
		return;
	if (info.ssi_signo != SIGHUP)
		begin_exit(process);
	else if (!process->is_exiting)
		reload(process);
}

static int start_loop(struct process *process, struct error *error)
{
	sigset_t handled;

	signal(SIGPIPE, SIG_IGN);
	sigemptyset(&handled);
	sigaddset(&handled, SIGTERM);
	sigaddset(&handled, SIGINT);
	sigaddset(&handled, SIGHUP);
	sigprocmask(SIG_BLOCK, &handled, NULL);
	process->signal_fd = signalfd(-1, &handled, SFD_CLOEXEC | SFD_NONBLOCK);
	process->loop = process->signal_fd < 0 ? NULL : loop_create();
	if (process->loop) {
		process->signal_watch = loop_add_watch(process->loop, process->signal_fd,
						       LOOP_READABLE, signalled, process);
		process->exit_timer = loop_add_timer(process->loop, quit, process);
	}
	if (process->signal_watch && process->exit_timer)
		return 0;
	return error_set(error, -ENOMEM, "cannot make the event loop: %s.", strerror(errno));
}

static const char *choose_socket(const struct process *process, const struct config *config)
{
	const char *choices[] = { process->options.socket_path,
				  settings_text(config->daemon, "socket"),
				  getenv("DISPLAYD_SOCKET") };

	for (size_t i = 0; i < ARRAY_SIZE(choices); i++)
		if (choices[i] && *choices[i])
			return choices[i];
	return PROTOCOL_DEFAULT_SOCKET;
}

static int start_listening(struct process *process, const struct config *config,
			   struct error *error)
{
	int fd = service_take_socket();

	if (fd >= 0)
		return listener_adopt(fd, &process->listener, error);
	return listener_open(choose_socket(process, config), config->socket_group,
			     &process->listener, error);
}

static void allow_many_descriptors(void)
{
	struct rlimit limit;

	if (getrlimit(RLIMIT_NOFILE, &limit) < 0)
		return;
	limit.rlim_cur = limit.rlim_max;
	setrlimit(RLIMIT_NOFILE, &limit);
}

/* Takes @config. The socket comes before the outputs, so that a second instance touches no panel.
 */
static int start(struct process *process, struct config *config, struct error *error)
{
	int result = start_loop(process, error);

	allow_many_descriptors();
	if (result == 0)
		result = start_listening(process, config, error);
	if (result < 0) {
		config_destroy(config);
		return result;
	}
	result = server_create(process->loop, config, process->options.trace_path,
			       listener_state_folder(process->listener), &process->server, error);
	if (result < 0)
		return result;
	server_open_inputs(process->server);
	process->server->observer = backend_changed;
	process->server->observer_data = process;
	if (service_init(&process->service, process->server) < 0)
		return error_no_memory(error);
	service_update(&process->service);
	return listener_serve(process->listener, process->server, error);
}

static void stop(struct process *process)
{
	listener_close(process->listener);
	service_finish(&process->service);
	loop_remove(process->signal_watch);
	if (process->server) {
		loop_arm(process->exit_timer, clock_now() + EXIT_PATIENCE);
		server_destroy(process->server);
	}
	loop_remove(process->exit_timer);
	if (process->loop)
		loop_destroy(process->loop);
}

/* Looks at the trace file without creating or emptying it. */
static int check_trace(const char *path, struct error *error)
{
	char folder[PATH_MAX];
	struct stat status;

	snprintf(folder, sizeof(folder), "%s", path);
	if (stat(path, &status) == 0 && S_ISDIR(status.st_mode))
		errno = EISDIR;
	else if (access(path, W_OK) == 0 || (errno == ENOENT && access(dirname(folder), W_OK) == 0))
		return 0;
	return error_set(error, -EINVAL, "cannot write the trace to %s: %s", path, strerror(errno));
}

/*
 * Takes @config. It builds the server as start() does, so that it refuses the same things.
 * The loop never runs, so no device is opened, and a daemon that is running is not disturbed.
 */
static int check(struct process *process, struct config *config, struct error *error)
{
	const char *trace_path = process->options.trace_path;
	int result = start_loop(process, error);

	allow_many_descriptors();
	if (result == 0)
		result = listener_check_path(choose_socket(process, config), error);
	if (result == 0 && trace_path)
		result = check_trace(trace_path, error);
	if (result == 0)
		result = server_create(process->loop, config, trace_path ? "/dev/null" : NULL, NULL,
				       &process->server, error);
	else
		config_destroy(config);
	stop(process);
	return result;
}

static int run(struct process *process, struct error *error)
{
	struct config *config;
	int result = config_load(&process->options.config, &config, error);

	if (result < 0)
		return result;
	if (process->options.only_check)
		return check(process, config, error);
	set_log_level(process, config);
	result = start(process, config, error);
	if (result == 0)
		loop_run(process->loop);
	stop(process);
	return result;
}

int main(int argc, char **argv)
{
	struct process process = { 0 };
	struct error error;
	int status;

	service_route_log();
	status = options_parse(&process.options, argc, argv);
	if (status < 0) {
		int result = run(&process, &error);

		status = result == CONFIG_WRONG_USAGE ? EXIT_USAGE : result < 0;
		if (result < 0)
			log_error("%s", error.text);
	}
	options_finish(&process.options);
	return status;
}
