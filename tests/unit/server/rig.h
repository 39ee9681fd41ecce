/* The whole server on the virtual clock, with clients that speak the protocol over real sockets. */
#pragma once

#include <check.h>

#include "common/clock.h"
#include "server/ipc/reply.h"
#include "server/output/output.h"
#include "tests/support/virtual_runtime.h"

/* ck_assert() costs a system call even when it holds, which long property tests cannot afford. */
#define require(condition, ...) ((condition) ? (void)0 : (void)ck_abort_msg(__VA_ARGS__))

#define RIG_MAX_BUFFERS 64
#define RIG_MAX_SERIALS 4096
#define RIG_RING_SLOTS 4

struct rig {
	struct loop *loop;
	struct server *server;
};

struct peer_buffer {
	struct image image;
	size_t size;
	/* How often a commit has named it, and as of which count it was last released. */
	uint32_t attached, released;
};

struct peer_answer {
	bool has_come, is_error;
	Displayd__Outcome outcome;
	/* When it came. */
	int64_t time;
};

struct peer {
	int fd;
	struct loop_source *watch;
	uint32_t last_serial, last_layer, last_buffer, n_unanswered, n_frames;
	struct error last_error;
	struct peer_buffer buffers[RIG_MAX_BUFFERS];
	/* By serial, modulo their number. */
	struct peer_answer answers[RIG_MAX_SERIALS];
	/* One bit for each enum state that it has been told of. */
	uint32_t states_seen;
	/* Draws again on each Frame event, if set. */
	void (*on_frame)(struct peer *peer);
	/* Sees every event, if set. */
	void (*on_event)(struct peer *peer, const Displayd__Event *event);
};

struct peer_ring {
	uint32_t id, sequence, buffers[RIG_RING_SLOTS];
	struct ring_control *control;
	int event_fd;
};

/* Returns once every output has left `initial`, or after ten seconds. */
void rig_start(struct rig *rig, const char *config_text);
void rig_stop(struct rig *rig);
struct output *rig_output(struct rig *rig, uint32_t id);

struct peer *peer_connect(struct rig *rig);
void peer_close(struct peer *peer);

#define REQUEST(CASE, field, body) \
	(&(Displayd__Request){ PROTOBUF_C_MESSAGE_INIT(&displayd__request__descriptor), \
			       .body_case = DISPLAYD__REQUEST__BODY_##CASE, .field = (body) })

/* Returns the serial. */
uint32_t peer_send(struct peer *peer, Displayd__Request *request, const int *fds, size_t n_fds);
const struct peer_answer *peer_wait(struct peer *peer, uint32_t serial);
/* Sends, waits, and fails the test on an error. */
void peer_call(struct peer *peer, Displayd__Request *request, const int *fds, size_t n_fds);

/* Writable, and with padded rows. */
uint32_t peer_create_buffer(struct peer *peer, enum pixel_format format, int32_t width,
			    int32_t height);
uint32_t peer_create_layer(struct peer *peer, uint32_t output);
uint32_t peer_commit(struct peer *peer, Displayd__LayerChange *changes, size_t n_changes,
		     bool wants_frame);
uint32_t peer_set_power(struct peer *peer, uint32_t output, enum power_mode mode);
uint32_t peer_capture(struct peer *peer, uint32_t output, uint32_t buffer, bool glass);

static inline bool peer_owns(const struct peer *peer, uint32_t buffer)
{
	return peer->buffers[buffer].attached == peer->buffers[buffer].released;
}

void peer_create_ring(struct peer *peer, struct peer_ring *ring, bool exclusive);
/* False if no slot was free. */
bool peer_push_frame(struct peer *peer, struct peer_ring *ring, uint8_t grey);
void peer_finish_ring(struct peer_ring *ring);

/* Fails unless the glass equals a fresh composition of the whole scene, in the bits of @mask. */
void peer_check_glass(struct peer *peer, struct output *output, uint32_t mask);
