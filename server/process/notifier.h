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
	const char *name;
	/* Kept open, so that the watchdog is fed even when descriptors have run out. */
	int fd;
	/* NULL without $NOTIFY_SOCKET, and then nothing is sent. */
	struct loop_source *watch;
	/* Empty for none. */
	char waiting[N_NOTICES][NOTICE_SIZE];
};

/* 0 or -ENOMEM. */
int notifier_init(struct notifier *notifier, struct loop *loop);
void notifier_send(struct notifier *notifier, enum notice kind, const char *message);
void notifier_finish(struct notifier *notifier);
