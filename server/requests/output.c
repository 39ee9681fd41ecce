/* Handles requests that change an output's settings, power mode or backlight. */
#include <string.h>

#include "server/ipc/pending_reply.h"
#include "server/output/output.h"
#include "server/requests/handlers.h"

static int read_gamma(struct request *request, ProtobufCBinaryData tables,
		      struct output_settings *settings)
{
	if (tables.len != 0 && tables.len != sizeof(settings->gamma))
		return error_set(&request->error, -EINVAL,
				 "gamma takes 256 bytes each for red, green and blue, or none, and "
				 "%zu came.",
				 tables.len);
	settings->has_gamma = tables.len > 0;
	if (settings->has_gamma)
		memcpy(&settings->gamma, tables.data, tables.len);
	return 0;
}

int handle_configure_output(struct request *request)
{
	const Displayd__ConfigureOutput *message = request->message->configure_output;
	struct output_settings settings = request->output->settings;
	struct rect pan = { settings.pan_x, settings.pan_y };
	int result =
		request_check_range(request, message->background, 0, 0xffffff, "the background");

	if (message->rotation % 90 != 0 || message->rotation > 270)
		return error_set(&request->error, -EINVAL,
				 "the rotation is %u, and must be 0, 90, 180 or 270.",
				 message->rotation);
	if (result == 0 && message->pan)
		result = request_read_point(request, message->pan, "the pan", &pan);
	if (result == 0 && message->has_gamma)
		result = read_gamma(request, message->gamma, &settings);
	if (result < 0)
		return result;
	settings.pan_x = pan.x;
	settings.pan_y = pan.y;
	if (message->has_rotation)
		settings.quarter_turns = (int)message->rotation / 90;
	if (message->has_background)
		settings.background = message->background;
	if (message->has_dither)
		settings.dither = message->dither ? DITHER_ON : DITHER_OFF;
	output_set_settings(request->output, &settings);
	return 0;
}

int handle_set_power(struct request *request)
{
	Displayd__Power mode = request->message->set_power->power;
	int result = request_check_range(request, mode, POWER_ON, POWER_OFF, "the power mode");
	struct output *output = request->output;
	struct pending_reply *reply = NULL;

	if (result == 0)
		result = pending_reply_create(request->client, request->serial, &reply,
					      &request->error);
	if (result != 0)
		return result;
	power_want(output, (enum power_mode)mode);
	list_add(&output->power.waiting, &reply->link);
	output_update(output);
	return REQUEST_ANSWERED;
}

int handle_set_backlight(struct request *request)
{
	const Displayd__SetBacklight *message = request->message->set_backlight;
	int result = request_check_range(request, message->level, 0, 255, "the backlight level");
	struct backend *backend = request->output->backend;

	if (result == 0)
		result = request_check_range(request, message->fade_ms, 0, 3600000, "fade_ms");
	if (result < 0)
		return result;
	if (backend->status.backlight < 0)
		return error_set(&request->error, -ENOTSUP,
				 "output '%s' has no backlight. Set 'backlight' in its section of "
				 "displayd's config file.",
				 request->output->name);
	backend->ops->set_backlight(backend, (uint8_t)message->level,
				    message->has_fade_ms ? message->fade_ms * NS_PER_MS : -1);
	return 0;
}
