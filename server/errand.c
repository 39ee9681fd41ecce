#include "server/errand.h"

#include <stdlib.h>

#include "server/events.h"
#include "server/output.h"
#include "server/request.h"

/* Per output. The queue outlives the clients that filled it, so their quotas do not bound it. */
#define MAX_QUEUED 1024

int errand_create(struct request *request, struct errand **errand)
{
	struct client *client = request->client;
	int result = client_check_unanswered(client, 1, &request->error);

	if (result < 0)
		return result;
	*errand = malloc(sizeof(**errand));
	if (!*errand)
		return error_no_memory(&request->error);
	list_init(&(*errand)->link);
	(*errand)->client = client;
	(*errand)->serial = request->serial;
	list_add(&client->errands, &(*errand)->client_link);
	client->n_unanswered++;
	return 0;
}

static void answer(struct errand *errand, int result, const struct error *error,
		   Displayd__Reply *reply)
{
	struct client *client = errand->client;

	list_remove(&errand->link);
	list_remove(&errand->client_link);
	if (!client)
		return;
	client->n_unanswered--;
	if (result < 0)
		event_error(client, errand->serial, result, error);
	else
		event_reply(client, errand->serial, reply);
}

void errand_finish(struct errand *errand, int result, const struct error *error,
		   Displayd__Reply *reply)
{
	answer(errand, result, error, reply);
	free(errand);
}

void errands_init(struct errands *errands)
{
	list_init(&errands->queue);
	list_init(&errands->controls);
}

static struct errand *first_in(const struct list *list)
{
	return CONTAINER_OF(list->next, struct errand, link);
}

int errands_submit(struct request *request, const struct backend_request *job)
{
	struct output *output = request->output;
	struct backend *backend = output->backend;
	struct errand *errand = NULL;
	size_t n_queued = 0;
	int result;

	if (!backend->ops->submit)
		return error_set(
			&request->error, -ENOTSUP,
			"output '%s' has no panel controller to talk to: its backend is %s.",
			output->name, output->config->backend->name);
	list_for_each(const struct errand, queued, &output->errands.queue, link)
		n_queued++;
	if (n_queued == MAX_QUEUED)
		return error_set(&request->error, -EDQUOT,
				 "limit reached: %d requests wait for the panel. Wait for some.",
				 MAX_QUEUED);
	result = errand_create(request, &errand);
	if (result != 0)
		return result;
	errand->job = *job;
	list_add(&output->errands.queue, &errand->link);
	if (n_queued == 0)
		backend->ops->submit(backend, &errand->job);
	return REQUEST_ANSWERED;
}

const struct backend_request *errands_find_control(const struct output *output, uint32_t index)
{
	list_for_each(const struct errand, errand, &output->errands.controls, link)
		if (errand->job.index == index)
			return &errand->job;
	return NULL;
}

static void remember_control(struct output *output, struct errand *errand)
{
	list_for_each_safe(struct errand, earlier, &output->errands.controls, link) {
		if (earlier->job.index == errand->job.index) {
			list_remove(&earlier->link);
			free(earlier);
		}
	}
	answer(errand, 0, NULL, NULL);
	list_add(&output->errands.controls, &errand->link);
}

static void conclude(struct output *output, struct errand *errand)
{
	Displayd__RegisterValue value = DISPLAYD__REGISTER_VALUE__INIT;
	Displayd__Reply reply = DISPLAYD__REPLY__INIT;
	struct backend_request *job = &errand->job;

	if (job->result == 0 && job->kind == REQUEST_CONTROL) {
		remember_control(output, errand);
		return;
	}
	if (job->result == 0 && job->kind == REQUEST_PARTIAL) {
		output->errands.partial_rows = job->rows;
		output_announce(output);
	}
	if (job->kind == REQUEST_READ_REGISTER) {
		PROTO_SET(value, data, ((ProtobufCBinaryData){ job->size, job->bytes }));
		reply.result_case = DISPLAYD__REPLY__RESULT_REGISTER_VALUE;
		reply.register_value = &value;
	}
	errand_finish(errand, job->result, &job->error, &reply);
}

void errands_request_done(struct output *output)
{
	struct list *queue = &output->errands.queue;
	struct list *next = queue->next->next;

	conclude(output, first_in(queue));
	if (next != queue)
		output->backend->ops->submit(output->backend,
					     &CONTAINER_OF(next, struct errand, link)->job);
}

void errands_forget_controls(struct output *output)
{
	list_for_each_safe(struct errand, errand, &output->errands.controls, link)
		free(errand);
	list_init(&output->errands.controls);
}

void errands_forget_backend(struct output *output)
{
	struct error error;

	error_format(&error, "output '%s' was closed meanwhile. Try again.", output->name);
	list_for_each_safe(struct errand, errand, &output->errands.queue, link)
		errand_finish(errand, -ENODEV, &error, NULL);
	errands_forget_controls(output);
	output->errands.partial_rows = (struct rect){ 0 };
}

void errands_forget_client(struct client *client)
{
	list_for_each_safe(struct errand, errand, &client->errands, client_link) {
		errand->client = NULL;
		list_remove(&errand->client_link);
	}
}
