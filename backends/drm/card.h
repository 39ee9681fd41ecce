/*
 * A DRM device. It has only one master, so all outputs on it share one descriptor,
 * and also its flip events, CRTCs and planes. Any thread may call these functions.
 */
#pragma once

#include <pthread.h>

#include "backends/scanout/scanout.h"
#include "common/list.h"

#define CARD_PATH_MAX 256
#define CARD_MAX_CLAIMS 128

/* A worker that waits for a CRTC's flip. */
struct flip_waiter {
	struct list link;
	uint32_t crtc_id, ticket;
	/* An eventfd, which is signalled when another output's worker reads the event. */
	int wake_fd;
	bool has_flipped;
	uint32_t sequence;
	int64_t time;
};

struct card {
	struct list link;
	int n_users;
	int fd;
	char path[CARD_PATH_MAX];
	/* The N of cardN, whatever path it was opened by. */
	unsigned int number;
	bool has_atomic;

	pthread_mutex_t lock;
	struct list waiters;
	uint32_t last_ticket;
	struct card_claim {
		uint32_t object_id;
		const void *owner;
	} claims[CARD_MAX_CLAIMS];
};

int card_open(const char *path, struct card **card, struct error *error);
/* Takes NULL. */
void card_close(struct card *card);
int card_become_master(struct card *card, struct error *error);

/* Explains that @doing, as in "show a frame", failed with the negative errno @code. */
int card_explain(const struct card *card, int code, const char *doing, struct error *error);

/* Keeps a CRTC or plane for @owner. False if it has another owner. */
bool card_claim(struct card *card, uint32_t object_id, const void *owner);
/* An @object_id of 0 means all of @owner's. */
void card_release(struct card *card, uint32_t object_id, const void *owner);

/* Call it before a commit. Returns the user data that the commit must carry. */
uint32_t card_expect_flip(struct card *card, struct flip_waiter *waiter);
/* Call it after the commit, with its @result. Waits for the event unless that is negative. */
int card_await_flip(struct card *card, struct flip_waiter *waiter, int result);
