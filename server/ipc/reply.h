/* Sends protobuf messages. Only ipc/ and requests/ include this. */
#pragma once

#include "proto/display.pb-c.h"
#include "server/ipc/events.h"

/* Sets an optional scalar field of a protobuf-c message. */
#define PROTO_SET(message, field, value) ((message).has_##field = true, (message).field = (value))

void event_send(struct client *client, const Displayd__Event *event);
/* @reply may be NULL for plain success. Nothing is sent for serial 0. */
void event_reply(struct client *client, uint32_t serial, Displayd__Reply *reply);
