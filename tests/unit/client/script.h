/*
 * A display whose daemon is a script: the caller writes each event by hand, and answers a
 * round trip before making it. Shared by the unit tests and the fuzzer.
 */
#pragma once

#include "client/lib/util.h"

#define SCRIPT_OUTPUT 7

struct script {
	struct display *display;
	/* The daemon's end. */
	int socket;
};

/*
 * Welcomed, with one 8x8 output. A round trip that finds no answer waiting times out at once,
 * and a display that @reconnects never finds another daemon.
 */
void script_begin(struct script *script, bool reconnects);
void script_end(struct script *script);

void script_send(struct script *script, const Displayd__Event *event);
void script_reply(struct script *script, uint32_t serial, Displayd__Reply reply);
/* Answers the next request with plain success. */
void script_allow(struct script *script);

struct display_buffer *script_make_buffer(struct script *script);
struct display_layer *script_make_layer(struct script *script);

// NOLINTBEGIN(bugprone-macro-parentheses): `member` is a designator.
#define EVENT(CASE, member, body) \
	(&(Displayd__Event){ PROTOBUF_C_MESSAGE_INIT(&displayd__event__descriptor), \
			     .body_case = DISPLAYD__EVENT__BODY_##CASE, .member = (body) })
#define REPLY(CASE, member, body) \
	((Displayd__Reply){ PROTOBUF_C_MESSAGE_INIT(&displayd__reply__descriptor), \
			    .result_case = DISPLAYD__REPLY__RESULT_##CASE, .member = (body) })
// NOLINTEND(bugprone-macro-parentheses)
