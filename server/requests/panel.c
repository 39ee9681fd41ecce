/* Requests for the panel's controller: partial mode, reinit, controls and raw registers. */
#include <string.h>

#include "panels/panel.h"
#include "server/ipc/reply.h"
#include "server/output/output.h"
#include "server/requests/handlers.h"

static int submit(struct request *request, const struct backend_request *job)
{
	int result = panel_queue_submit(request->output, job, request->client, request->serial,
					&request->error);

	return result < 0 ? result : REQUEST_ANSWERED;
}

int handle_set_partial_mode(struct request *request)
{
	const Displayd__SetPartialMode *message = request->message->set_partial_mode;
	const struct backend_info *info = &request->output->info;
	struct backend_request job = { .kind = REQUEST_PARTIAL };
	int64_t end = (int64_t)message->first_row + message->row_count;
	int32_t step = output_row_alignment(request->output);

	if (end > info->height)
		return error_set(&request->error, -EINVAL,
				 "%u rows from row %u do not fit: the unrotated glass has %d.",
				 message->row_count, message->first_row, info->height);
	if (message->row_count > 0) {
		job.rows =
			(struct rect){ 0, (int32_t)message->first_row / step * step, info->width };
		job.rows.height = MIN(ROUND_UP((int32_t)end, step), info->height) - job.rows.y;
	}
	return submit(request, &job);
}

int handle_reinit(struct request *request)
{
	return submit(request, &(struct backend_request){ .kind = REQUEST_REINIT });
}

static void describe_control(const struct output *output, uint32_t index,
			     Displayd__Control *message)
{
	const struct panel_control *control = &output->info.panel->controls[index];
	const struct backend_request *set = panel_queue_find_control(output, index);

	displayd__control__init(message);
	message->name = (char *)control->name;
	PROTO_SET(*message, count, control->count);
	PROTO_SET(*message, min, control->min);
	PROTO_SET(*message, max, control->max);
	message->n_values = set || control->has_defaults ? (size_t)control->count : 0;
	message->values = (int32_t *)(set ? set->values : control->defaults);
}

int handle_list_controls(struct request *request)
{
	Displayd__Control messages[PANEL_MAX_CONTROLS], *pointers[PANEL_MAX_CONTROLS];
	Displayd__Controls controls = DISPLAYD__CONTROLS__INIT;
	const struct panel *panel = request->output->info.panel;
	Displayd__Reply reply = DISPLAYD__REPLY__INIT;

	controls.controls = pointers;
	controls.n_controls = panel ? panel->n_controls : 0;
	for (uint32_t i = 0; i < controls.n_controls; i++) {
		describe_control(request->output, i, &messages[i]);
		pointers[i] = &messages[i];
	}
	reply.result_case = DISPLAYD__REPLY__RESULT_CONTROLS;
	reply.controls = &controls;
	event_reply(request->client, request->serial, &reply);
	return REQUEST_ANSWERED;
}

int handle_set_control(struct request *request)
{
	const Displayd__SetControl *message = request->message->set_control;
	const char *name = message->name ? message->name : "";
	const struct panel *panel = request->output->info.panel;
	const struct panel_control *control = panel ? panel_find_control(panel, name) : NULL;
	struct backend_request job = { .kind = REQUEST_CONTROL, .size = message->n_values };

	if (!control)
		return error_set(
			&request->error, -ENOENT,
			"output '%s' has no control '%.80s'. 'displayctl control' lists those "
			"that its panel file declares.",
			request->output->name, name);
	if (message->n_values != (size_t)control->count)
		return error_set(&request->error, -EINVAL, "'%s' takes %d value(s), and %zu came.",
				 control->name, control->count, message->n_values);
	for (size_t i = 0; i < message->n_values; i++) {
		job.values[i] = message->values[i];
		if (request_check_range(request, job.values[i], control->min, control->max,
					control->name) < 0)
			return -EINVAL;
	}
	job.index = (uint32_t)(control - panel->controls);
	return submit(request, &job);
}

static int check_register(struct request *request, const struct backend_request *job,
			  size_t least_size)
{
	int result = request_check_range(request, job->index, 0, UINT16_MAX, "the register");

	if (result < 0)
		return result;
	return request_check_range(request, (int64_t)job->size, (int64_t)least_size,
				   BACKEND_REQUEST_MAX_BYTES, "the number of bytes");
}

int handle_read_register(struct request *request)
{
	const Displayd__ReadRegister *message = request->message->read_register;
	struct backend_request job = { .kind = REQUEST_READ_REGISTER,
				       .index = message->index,
				       .size = message->size };
	int result = check_register(request, &job, 1);

	return result < 0 ? result : submit(request, &job);
}

int handle_write_register(struct request *request)
{
	const Displayd__WriteRegister *message = request->message->write_register;
	struct backend_request job = { .kind = REQUEST_WRITE_REGISTER,
				       .index = message->index,
				       .size = message->data.len };
	int result = check_register(request, &job, 0);

	if (result < 0)
		return result;
	if (job.size > 0)
		memcpy(job.bytes, message->data.data, job.size);
	return submit(request, &job);
}
