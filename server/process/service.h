/* Talks to the service manager. Socket activation and the watchdog need libsystemd. */
#pragma once

#include <stdbool.h>

#include "server/process/notifier.h"

struct server;

struct service {
	struct server *server;
	bool is_ready, is_stuck;
	struct notifier notifier;
	char status[NOTICE_SIZE];
	int64_t watchdog_interval;
	struct loop_source *watchdog;
};

/* Marks log lines with their priority if they go to the journal. */
void service_route_log(void);
/* The socket that was passed for activation, or -1. */
int service_take_socket(void);

/* 0 or -ENOMEM. */
int service_init(struct service *service, struct server *server);
void service_finish(struct service *service);

/* Reports the outputs' condition, and readiness once each has a picture or is known to be absent.
 */
void service_update(struct service *service);
/* service_update() will report readiness again. */
void service_reloading(struct service *service);
void service_stopping(struct service *service);
