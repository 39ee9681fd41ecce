/* Reports readiness and status to systemd, and keeps its watchdog satisfied. */
#include "server/process/service.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/log.h"
#include "common/utf8.h"
#include "common/worker.h"
#include "server/output/output.h"

#ifdef HAVE_LIBSYSTEMD
#include <systemd/sd-daemon.h>
#else
#define SD_LISTEN_FDS_START 3
#define sd_listen_fds(unset) 0
#define sd_watchdog_enabled(unset, interval) 0
#endif

static void log_to_journal(enum log_level level, const char *message)
{
	fprintf(stderr, "<%d>%s\n", (int)level, message);
}

void service_route_log(void)
{
	const char *stream = getenv("JOURNAL_STREAM");
	struct stat status;
	char ours[48];

	if (!stream || fstat(STDERR_FILENO, &status) < 0)
		return;
	snprintf(ours, sizeof(ours), "%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
	if (strcmp(stream, ours) == 0)
		log_set_handler(log_to_journal);
}

int service_take_socket(void)
{
	return sd_listen_fds(true) > 0 ? SD_LISTEN_FDS_START : -1;
}

static void feed_watchdog(void *data)
{
	struct service *service = data;
	bool is_stuck = worker_longest_step() > service->watchdog_interval / 2;

	if (!is_stuck)
		notifier_send(&service->notifier, NOTICE_WATCHDOG, "WATCHDOG=1");
	else if (!service->is_stuck)
		log_error("a bus worker is stuck in a transfer, so systemd's watchdog will restart "
			  "displayd. Look "
			  "for faults of the bus driver in the kernel's log.");
	service->is_stuck = is_stuck;
	loop_arm(service->watchdog, clock_now() + service->watchdog_interval / 4);
}

int service_init(struct service *service, struct server *server)
{
	uint64_t interval_us = 0;

	*service = (struct service){ .server = server };
	if (notifier_init(&service->notifier, server->loop) < 0)
		return -ENOMEM;
	if (sd_watchdog_enabled(false, &interval_us) <= 0)
		return 0;
	service->watchdog_interval = (int64_t)interval_us * NS_PER_US;
	service->watchdog = loop_add_timer(server->loop, feed_watchdog, service);
	if (!service->watchdog)
		return -ENOMEM;
	feed_watchdog(service);
	return 0;
}

void service_finish(struct service *service)
{
	loop_remove(service->watchdog);
	notifier_finish(&service->notifier);
}

/* Coarser than the state, which changes with every frame. */
static void describe(const struct output *output, char *text, size_t size)
{
	static const char *const phases[N_POWER_PHASES] = { "no panel", "starting", "on", "dark" };
	const struct backend_status *status = &output->backend->status;
	const char *problem = status->phase == PHASE_ABSENT ? status->problem.text : "";
	size_t used = strlen(text);

	if (snprintf(text + used, size - used, "%s%s: %s%s%s", used > strlen("STATUS=") ? "; " : "",
		     output->name, phases[status->phase], *problem ? ": " : "", problem) > 0)
		utf8_make_printable(text);
}

static bool has_settled(const struct output *output)
{
	const struct backend_status *status = &output->backend->status;

	if (status->phase == PHASE_ABSENT)
		return status->problem.text[0];
	return status->phase != PHASE_STARTING;
}

void service_update(struct service *service)
{
	char status[sizeof(service->status)] = "STATUS=";
	bool all_have_settled = true;

	list_for_each(const struct output, output, &service->server->outputs, link) {
		describe(output, status, sizeof(status));
		all_have_settled &= has_settled(output);
	}
	if (strcmp(status, service->status) != 0) {
		memcpy(service->status, status, sizeof(status));
		notifier_send(&service->notifier, NOTICE_STATUS, status);
	}
	if (all_have_settled && !service->is_ready) {
		service->is_ready = true;
		notifier_send(&service->notifier, NOTICE_READY, "READY=1");
	}
}

void service_reloading(struct service *service)
{
	char message[64];

	snprintf(message, sizeof(message), "RELOADING=1\nMONOTONIC_USEC=%" PRId64,
		 clock_now() / NS_PER_US);
	notifier_send(&service->notifier, NOTICE_RELOADING, message);
	service->is_ready = false;
}

void service_stopping(struct service *service)
{
	notifier_send(&service->notifier, NOTICE_STOPPING, "STOPPING=1");
}
