/* Run-time changes to how an output's whole picture looks. */
#include <string.h>

#include "server/output.h"
#include "server/request.h"

static int read_gamma(struct request *request, ProtobufCBinaryData tables, struct look *look)
{
	if (tables.len != 0 && tables.len != sizeof(look->gamma))
		return error_set(&request->error, -EINVAL,
				 "gamma takes 256 bytes each for red, green and blue, or none, and "
				 "%zu came.",
				 tables.len);
	look->has_gamma = tables.len > 0;
	if (look->has_gamma)
		memcpy(&look->gamma, tables.data, tables.len);
	return 0;
}

int handle_configure_output(struct request *request)
{
	const Displayd__ConfigureOutput *message = request->message->configure_output;
	struct look look = request->output->look;
	struct rect pan = { look.pan_x, look.pan_y };
	int result =
		request_check_range(request, message->background, 0, 0xffffff, "the background");

	if (message->rotation % 90 != 0 || message->rotation > 270)
		return error_set(&request->error, -EINVAL,
				 "the rotation is %u, and must be 0, 90, 180 or 270.",
				 message->rotation);
	if (result == 0 && message->pan)
		result = request_read_point(request, message->pan, "the pan", &pan);
	if (result == 0 && message->has_gamma)
		result = read_gamma(request, message->gamma, &look);
	if (result < 0)
		return result;
	look.pan_x = pan.x;
	look.pan_y = pan.y;
	if (message->has_rotation)
		look.quarter_turns = (int)message->rotation / 90;
	if (message->has_background)
		look.background = message->background;
	if (message->has_dither)
		look.dither = message->dither ? DITHER_ON : DITHER_OFF;
	output_set_look(request->output, &look);
	return 0;
}
