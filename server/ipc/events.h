/* Everything that the daemon says to clients, put into protocol messages. */
#pragma once

#include "common/damage.h"
#include "server/client.h"

struct output;

/* @code is a negative errno. */
void event_error(struct client *client, uint32_t serial, int code, const struct error *error);
size_t event_pack_fatal_error(uint32_t serial, int code, const struct error *error, uint8_t *bytes);

void event_feedback(struct client *client, uint32_t serial, enum outcome outcome, int64_t time,
		    uint64_t sequence);
/* Sends the events that were held back, if there are any, and holds back no more. */
void event_end_batch(struct client *client);
/* To every client. */
void event_broadcast_output(const struct output *output);
void event_all_outputs(struct client *client);
void event_output_removed(struct client *client, const struct output *output);
/* To the clients that have subscribed. */
void event_broadcast_state(const struct output *output);
void event_all_states(struct client *client);
void event_buffer_released(struct client *client, uint32_t buffer, uint32_t attach_count);
void event_frame(struct client *client, const struct output *output, int64_t present_time);
void event_recorded(struct client *client, uint32_t recording, uint32_t buffer, uint32_t dropped,
		    const struct damage *damage);
void event_slot_freed(struct client *client, uint32_t stream);
void event_stream_ended(struct client *client, uint32_t stream, const char *reason);
