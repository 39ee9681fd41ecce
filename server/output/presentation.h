/* What each commit is told in the end: presented, superseded or not shown. */
#pragma once

#include "backends/backend.h"
#include "common/list.h"

struct client;
struct feedback;
struct output;
struct server;

struct feedback_queue {
	/* Commits that no frame has taken up yet. */
	struct list pending;
	/* Moves on when claims on the pending commits lapse. */
	uint64_t epoch;
};

/* A layer's tie to the last commit that changed it. All zeros is none. */
struct feedback_claim {
	struct feedback *part;
	uint64_t epoch;
};

void feedback_queue_init(struct feedback_queue *queue);

/* Makes sure that the next commit need not allocate. 0 or -ENOMEM. */
int feedback_reserve(struct server *server);
void feedback_free_spares(struct server *server);

struct feedback *feedback_open(struct client *client, uint32_t serial);
/* The commit changes the layer that has @claim. @output may be NULL. */
void feedback_claim(struct feedback *feedback, struct output *output, struct feedback_claim *claim);
/* Supersedes the earlier commit if this was the last layer that it still had. */
void feedback_release_claim(struct output *output, struct feedback_claim *claim);
/* No more claims will come. */
void feedback_close(struct feedback *feedback);

/* Moves the pending commits to @frame, a list. */
void feedback_hand_over(struct feedback_queue *queue, struct list *frame);
/* Without a @result, they were not shown. */
void feedback_finish_all(struct list *parts, const struct frame_result *result, uint64_t sequence);
/* Answers the pending commits that the output's state will not show for now. */
void feedback_finish_deferred(struct output *output);

void feedback_forget_client(struct client *client);
