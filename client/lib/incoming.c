#include "client/lib/incoming.h"

#include "client/lib/buffer.h"
#include "client/lib/commit.h"
#include "client/lib/history.h"
#include "client/lib/layer.h"
#include "client/lib/output.h"
#include "client/lib/recording.h"
#include "client/lib/session.h"
#include "client/lib/stream.h"

int incoming_read_error(const Displayd__Reply *reply, struct error *error)
{
	static const int codes[] = {
		[DISPLAYD__ERROR_CODE__ERROR_CODE_FAILED] = -EIO,
		[DISPLAYD__ERROR_CODE__ERROR_CODE_MALFORMED] = -EINVAL,
		[DISPLAYD__ERROR_CODE__ERROR_CODE_INVALID] = -EINVAL,
		[DISPLAYD__ERROR_CODE__ERROR_CODE_NOT_FOUND] = -ENOENT,
		[DISPLAYD__ERROR_CODE__ERROR_CODE_EXISTS] = -EEXIST,
		[DISPLAYD__ERROR_CODE__ERROR_CODE_DENIED] = -EPERM,
		[DISPLAYD__ERROR_CODE__ERROR_CODE_LIMIT] = -EDQUOT,
		[DISPLAYD__ERROR_CODE__ERROR_CODE_NO_MEMORY] = -ENOMEM,
		[DISPLAYD__ERROR_CODE__ERROR_CODE_UNSUPPORTED] = -EOPNOTSUPP,
		[DISPLAYD__ERROR_CODE__ERROR_CODE_BUSY] = -EBUSY,
		[DISPLAYD__ERROR_CODE__ERROR_CODE_NO_DEVICE] = -ENODEV,
	};
	uint32_t code;

	if (reply->result_case != DISPLAYD__REPLY__RESULT_ERROR)
		return 0;
	code = reply->error->code;
	return error_set(error, code < ARRAY_SIZE(codes) ? codes[code] : -EIO, "%s",
			 reply->error->message ? reply->error->message : "displayd refused");
}

static void take_reply(struct display *display, const Displayd__Reply *reply)
{
	struct link *link = &display->link;
	struct error error;
	int result = incoming_read_error(reply, &error);

	if (result < 0 && reply->error->fatal) {
		link_lose(display, result, "%s", error.text);
	} else if (link->state == LINK_GREETING) {
		if (reply->serial == link->hello_serial)
			session_take_welcome(display, reply);
	} else if (reply->serial) {
		history_take_reply(display, reply->serial, result == 0);
		if (result < 0)
			recordings_take_refusal(display, reply->serial, &error);
		if (reply->serial == link->awaited_serial)
			link->reply = reply;
		else
			commits_take_reply(display, reply);
	}
}

static void take_event(struct display *display, const Displayd__Event *event)
{
	switch (event->body_case) {
	case DISPLAYD__EVENT__BODY_REPLY:
		take_reply(display, event->reply);
		break;
	case DISPLAYD__EVENT__BODY_OUTPUT:
		outputs_take_info(display, event->output);
		break;
	case DISPLAYD__EVENT__BODY_OUTPUT_REMOVED:
		outputs_take_removal(display, event->output_removed);
		break;
	case DISPLAYD__EVENT__BODY_STATE_CHANGED:
		outputs_take_state(display, event->state_changed);
		break;
	case DISPLAYD__EVENT__BODY_BUFFER_RELEASED:
		buffers_take_release(display, event->buffer_released);
		break;
	case DISPLAYD__EVENT__BODY_FRAME:
		layers_take_frame(display, event->frame);
		break;
	case DISPLAYD__EVENT__BODY_RECORDED:
		recordings_take_frame(display, event->recorded);
		break;
	case DISPLAYD__EVENT__BODY_SLOT_FREED:
		streams_take_freed_slot(display, event->slot_freed);
		break;
	case DISPLAYD__EVENT__BODY_STREAM_ENDED:
		streams_take_end(display, event->stream_ended);
		break;
	default:
		break;
	}
}

void incoming_handle(struct display *display, const void *data, size_t size)
{
	const Displayd__Event *event =
		arena_unpack(&display->link.arena, &displayd__event__descriptor, data, size);

	if (event)
		take_event(display, event);
	else
		link_lose(display, -EPROTO,
			  "the daemon sent a malformed message. Check that this is displayd's "
			  "socket.");
}
