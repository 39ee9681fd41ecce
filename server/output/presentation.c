/* Tracks each commit until it is presented, superseded or not shown. */
#include "server/output/presentation.h"

#include <stdlib.h>

#include "common/clock.h"
#include "server/ipc/events.h"
#include "server/output/output.h"

#define MAX_SPARES (2 * CONFIG_MAX_OUTPUTS)

/* One stands for a whole commit, and one more for its part on each output. */
struct feedback {
	/* A commit is in its client's list; a part is pending or in a frame. */
	struct list link;
	struct server *server;
	/* A commit's unfinished parts, or the layers that a part changed last. */
	size_t n_open;

	struct feedback *commit;

	struct client *client;
	uint32_t serial;
	enum outcome outcome;
	int64_t time;
	uint64_t sequence;
};

void feedback_queue_init(struct feedback_queue *queue)
{
	list_init(&queue->pending);
	queue->epoch = 1;
}

static void recycle(struct server *server, struct feedback *feedback)
{
	list_remove(&feedback->link);
	if (server->n_spare_feedback >= MAX_SPARES) {
		free(feedback);
		return;
	}
	list_add(&server->spare_feedback, &feedback->link);
	server->n_spare_feedback++;
}

int feedback_reserve(struct server *server)
{
	size_t needed = 1;

	list_for_each(struct output, output, &server->outputs, link)
		needed++;
	while (server->n_spare_feedback < needed) {
		struct feedback *feedback = malloc(sizeof(*feedback));

		if (!feedback)
			return -ENOMEM;
		list_init(&feedback->link);
		recycle(server, feedback);
	}
	return 0;
}

void feedback_free_spares(struct server *server)
{
	list_for_each_safe(struct feedback, feedback, &server->spare_feedback, link)
		free(feedback);
}

static struct feedback *take_spare(struct server *server, struct list *list)
{
	struct feedback *feedback =
		CONTAINER_OF(server->spare_feedback.prev, struct feedback, link);

	list_remove(&feedback->link);
	server->n_spare_feedback--;
	*feedback = (struct feedback){ .server = server };
	list_add(list, &feedback->link);
	return feedback;
}

struct feedback *feedback_open(struct client *client, uint32_t serial)
{
	struct feedback *commit = take_spare(client->server, &client->feedback);

	commit->client = client;
	commit->serial = serial;
	commit->n_open = 1;
	client->n_unanswered++;
	client->counts.commits++;
	return commit;
}

static void answer(const struct feedback *commit)
{
	struct client *client = commit->client;

	if (commit->outcome == OUTCOME_SUPERSEDED)
		client->counts.superseded++;
	else if (commit->outcome == OUTCOME_NOT_SHOWN)
		client->counts.not_shown++;
	else
		client->counts.presented++;
	client->n_unanswered--;
	event_feedback(client, commit->serial, commit->outcome,
		       commit->time ? commit->time : clock_now(), commit->sequence);
}

void feedback_close(struct feedback *feedback)
{
	if (--feedback->n_open > 0)
		return;
	if (feedback->client)
		answer(feedback);
	recycle(feedback->server, feedback);
}

static void finish_part(struct feedback *part, enum outcome outcome)
{
	struct feedback *commit = part->commit;

	commit->outcome = MAX(commit->outcome, outcome);
	recycle(part->server, part);
	feedback_close(commit);
}

void feedback_release_claim(struct output *output, struct feedback_claim *claim)
{
	if (claim->epoch == output->feedback.epoch && --claim->part->n_open == 0)
		finish_part(claim->part, OUTCOME_SUPERSEDED);
	*claim = (struct feedback_claim){ 0 };
}

void feedback_claim(struct feedback *feedback, struct output *output, struct feedback_claim *claim)
{
	struct feedback *part;
	struct list *pending;

	if (!output) {
		feedback->outcome = OUTCOME_NOT_SHOWN;
		return;
	}
	feedback_release_claim(output, claim);
	pending = &output->feedback.pending;
	part = CONTAINER_OF(pending->prev, struct feedback, link);
	if (list_empty(pending) || part->commit != feedback) {
		part = take_spare(feedback->server, pending);
		part->commit = feedback;
		feedback->n_open++;
	}
	part->n_open++;
	*claim = (struct feedback_claim){ part, output->feedback.epoch };
}

void feedback_hand_over(struct feedback_queue *queue, struct list *frame)
{
	list_move_all(frame, &queue->pending);
	queue->epoch++;
}

void feedback_finish_all(struct list *parts, const struct frame_result *result, uint64_t sequence)
{
	bool shown = result && result->shown;

	list_for_each_safe(struct feedback, part, parts, link) {
		if (shown && result->time >= part->commit->time) {
			part->commit->time = result->time;
			part->commit->sequence = sequence;
		}
		finish_part(part, shown ? OUTCOME_PRESENTED : OUTCOME_NOT_SHOWN);
	}
}

void feedback_finish_deferred(struct output *output)
{
	if (output_commit_action(output, NULL) != COMMIT_DEFER)
		return;
	list_for_each_safe(struct feedback, part, &output->feedback.pending, link) {
		if (output_commit_action(output, part->commit->client) != COMMIT_DEFER)
			continue;
		output->feedback.epoch++;
		finish_part(part, OUTCOME_NOT_SHOWN);
	}
}

void feedback_forget_client(struct client *client)
{
	list_for_each_safe(struct feedback, commit, &client->feedback, link) {
		commit->client = NULL;
		list_remove(&commit->link);
	}
}
