/* Queues requests for the panel's controller, and remembers what they set. */
#include "server/output/panel_queue.h"

#include <stdlib.h>

#include "server/ipc/events.h"
#include "server/ipc/pending_reply.h"
#include "server/output/output.h"

/* Per output. The queue outlives the clients that filled it, so their quotas do not bound it. */
#define MAX_QUEUED 1024

struct panel_job {
	struct list link;
	struct pending_reply *reply;
	struct backend_request request;
};

void panel_queue_init(struct panel_queue *queue)
{
	list_init(&queue->jobs);
	list_init(&queue->controls);
}

int panel_queue_submit(struct output *output, const struct backend_request *request,
		       struct client *client, uint32_t serial, struct error *error)
{
	struct backend *backend = output->backend;
	struct panel_job *job;
	size_t n_queued = 0;
	int result;

	if (!backend->ops->submit)
		return error_set(
			error, -ENOTSUP,
			"output '%s' has no panel controller to talk to: its backend is %s.",
			output->name, output->config->backend->name);
	list_for_each(const struct panel_job, queued, &output->panel_queue.jobs, link)
		n_queued++;
	if (n_queued == MAX_QUEUED)
		return error_set(error, -EDQUOT,
				 "limit reached: %d requests wait for the panel. Wait for some.",
				 MAX_QUEUED);
	job = malloc(sizeof(*job));
	if (!job)
		return error_no_memory(error);
	result = pending_reply_create(client, serial, &job->reply, error);
	if (result < 0) {
		free(job);
		return result;
	}
	job->request = *request;
	list_add(&output->panel_queue.jobs, &job->link);
	if (n_queued == 0)
		backend->ops->submit(backend, &job->request);
	return 0;
}

static struct panel_job *find_control(const struct output *output, uint32_t index)
{
	list_for_each(struct panel_job, job, &output->panel_queue.controls, link)
		if (job->request.index == index)
			return job;
	return NULL;
}

const struct backend_request *panel_queue_find_control(const struct output *output, uint32_t index)
{
	const struct panel_job *job = find_control(output, index);

	return job ? &job->request : NULL;
}

static void finish_job(struct output *output, struct panel_job *job)
{
	struct backend_request *request = &job->request;
	bool is_done = request->result == 0;

	list_remove(&job->link);
	if (is_done && request->kind == REQUEST_PARTIAL) {
		output->panel_queue.partial_rows = request->rows;
		event_broadcast_output(output);
	}
	if (is_done && request->kind == REQUEST_READ_REGISTER)
		pending_reply_send_register(job->reply, request->bytes, request->size);
	else
		pending_reply_send(job->reply, request->result, &request->error);
	if (is_done && request->kind == REQUEST_CONTROL) {
		struct panel_job *earlier = find_control(output, request->index);

		if (earlier)
			list_remove(&earlier->link);
		free(earlier);
		list_add(&output->panel_queue.controls, &job->link);
	} else {
		free(job);
	}
}

void panel_queue_request_done(struct output *output)
{
	struct list *jobs = &output->panel_queue.jobs;
	struct list *next = jobs->next->next;

	finish_job(output, CONTAINER_OF(jobs->next, struct panel_job, link));
	if (next != jobs)
		output->backend->ops->submit(output->backend,
					     &CONTAINER_OF(next, struct panel_job, link)->request);
}

void panel_queue_forget_controls(struct output *output)
{
	list_for_each_safe(struct panel_job, job, &output->panel_queue.controls, link)
		free(job);
	list_init(&output->panel_queue.controls);
}

void panel_queue_forget_backend(struct output *output)
{
	struct error error;

	error_format(&error, "output '%s' was closed meanwhile. Try again.", output->name);
	list_for_each_safe(struct panel_job, job, &output->panel_queue.jobs, link) {
		pending_reply_send(job->reply, -ENODEV, &error);
		free(job);
	}
	list_init(&output->panel_queue.jobs);
	panel_queue_forget_controls(output);
	output->panel_queue.partial_rows = (struct rect){ 0 };
}
