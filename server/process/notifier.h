/*
 * The datagrams of sd_notify(3). That function waits while the manager's socket is full;
 * here the latest message of each kind waits instead.
 */
#pragma once

#include "common/loop.h"

#define NOTICE_SIZE 256

/* Those that wait go out in this order. */
enum notice {
	NOTICE_RELOADING,
	NOTICE_READY,
	NOTICE_STOPPING,
	NOTICE_WATCHDOG,
	NOTICE_STATUS,
	N_NOTICES,
};

struct notifier {
	struct loop *loop;
	/* Both only while messages wait. */
	int fd;
	struct loop_source *watch;
	/* Empty for none. */
	char waiting[N_NOTICES][NOTICE_SIZE];
};

/* A notifier starts as all zeros but for `loop`. Without $NOTIFY_SOCKET, this does nothing. */
void notifier_send(struct notifier *notifier, enum notice kind, const char *message);
void notifier_finish(struct notifier *notifier);
