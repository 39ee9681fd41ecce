#include "tests/unit/server/rig.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <unistd.h>

#include "common/log.h"
#include "proto/ring.h"

#define PATIENCE (60 * NS_PER_S)
#define RING_SIDE 16

static bool has_started(void *data)
{
	struct server *server = data;

	list_for_each(struct output, output, &server->outputs, link)
		if (output->state != STATE_STANDBY)
			return false;
	return true;
}

void rig_start(struct rig *rig, const char *config_text)
{
	int fd = memfd_create("config", 0);
	struct config *config = NULL;
	struct error error;
	char path[32];

	log_set_level(getenv("VERBOSE") ? LOG_LEVEL_DEBUG : LOG_LEVEL_ERROR - 1);
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	dprintf(fd, "%s", config_text);
	rig->loop = loop_create();
	require(config_load(&(struct config_source){ path }, &config, &error) == 0, "%s",
		error.text);
	require(server_create(rig->loop, config, getenv("TRACE"), NULL, &rig->server, &error) == 0,
		"%s", error.text);
	close(fd);
	server_open_inputs(rig->server);
	virtual_run_until(has_started, rig->server, 10 * NS_PER_S);
}

void rig_stop(struct rig *rig)
{
	server_destroy(rig->server);
	loop_destroy(rig->loop);
}

struct output *rig_output(struct rig *rig, uint32_t id)
{
	return server_find_output(rig->server, id, NULL);
}

static void note_reply(struct peer *peer, const Displayd__Reply *reply)
{
	struct peer_answer *answer = &peer->answers[reply->serial % RIG_MAX_SERIALS];

	require(!answer->has_come, "request %u was answered twice", reply->serial);
	*answer = (struct peer_answer){ .has_come = true, .time = clock_now() };
	peer->n_unanswered--;
	if (reply->result_case == DISPLAYD__REPLY__RESULT_FEEDBACK)
		answer->outcome = reply->feedback->outcome;
	answer->is_error = reply->result_case == DISPLAYD__REPLY__RESULT_ERROR;
	if (answer->is_error)
		error_format(&peer->last_error, "%s", reply->error->message);
}

static void note_event(struct peer *peer, const Displayd__Event *event)
{
	if (peer->on_event)
		peer->on_event(peer, event);
	if (event->body_case == DISPLAYD__EVENT__BODY_REPLY)
		note_reply(peer, event->reply);
	if (event->body_case == DISPLAYD__EVENT__BODY_BUFFER_RELEASED)
		peer->buffers[event->buffer_released->buffer].released =
			event->buffer_released->attach_count;
	if (event->body_case == DISPLAYD__EVENT__BODY_STATE_CHANGED)
		for (enum state state = STATE_IDLE; state < N_STATES; state++)
			if (strcmp(state_name(state), event->state_changed->state) == 0)
				peer->states_seen |= 1U << state;
	if (event->body_case == DISPLAYD__EVENT__BODY_FRAME) {
		peer->n_frames++;
		if (peer->on_frame)
			peer->on_frame(peer);
	}
}

static void readable(void *data)
{
	static uint8_t bytes[PROTOCOL_MAX_MESSAGE_SIZE];
	struct peer *peer = data;
	ssize_t size = read(peer->fd, bytes, sizeof(bytes));
	Displayd__Event *event;

	require(size > 0, "the daemon hung up after: %s", peer->last_error.text);
	event = displayd__event__unpack(NULL, (size_t)size, bytes);
	note_event(peer, event);
	displayd__event__free_unpacked(event, NULL);
}

struct peer *peer_connect(struct rig *rig)
{
	Displayd__Subscribe subscribe = DISPLAYD__SUBSCRIBE__INIT;
	Displayd__Hello hello = DISPLAYD__HELLO__INIT;
	struct peer *peer = calloc(1, sizeof(*peer));
	int ends[2];

	if (!peer || socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK, 0, ends) < 0 ||
	    !client_create(rig->server, ends[0]))
		abort();
	peer->fd = ends[1];
	peer->watch = loop_add_watch(rig->loop, peer->fd, LOOP_READABLE, readable, peer);
	PROTO_SET(hello, version, 1);
	PROTO_SET(subscribe, states, true);
	peer_call(peer, REQUEST(HELLO, hello, &hello), NULL, 0);
	peer_call(peer, REQUEST(SUBSCRIBE, subscribe, &subscribe), NULL, 0);
	return peer;
}

void peer_close(struct peer *peer)
{
	for (int i = 0; i < RIG_MAX_BUFFERS; i++)
		if (peer->buffers[i].size)
			munmap(peer->buffers[i].image.planes[0], peer->buffers[i].size);
	loop_remove(peer->watch);
	close(peer->fd);
	free(peer);
}

uint32_t peer_send(struct peer *peer, Displayd__Request *request, const int *fds, size_t n_fds)
{
	static uint8_t bytes[PROTOCOL_MAX_MESSAGE_SIZE];
	struct packet packet = { .data = bytes, .n_fds = n_fds };

	PROTO_SET(*request, serial, ++peer->last_serial);
	peer->answers[request->serial % RIG_MAX_SERIALS].has_come = false;
	peer->n_unanswered++;
	packet.size = displayd__request__pack(request, bytes);
	for (size_t i = 0; i < n_fds; i++)
		packet.fds[i] = fds[i];
	require(packet_send(peer->fd, &packet) == 0, "cannot send");
	return request->serial;
}

static bool has_come(void *answer)
{
	return ((struct peer_answer *)answer)->has_come;
}

const struct peer_answer *peer_wait(struct peer *peer, uint32_t serial)
{
	struct peer_answer *answer = &peer->answers[serial % RIG_MAX_SERIALS];

	require(virtual_run_until(has_come, answer, PATIENCE), "request %u got no answer", serial);
	return answer;
}

static void expect_success(struct peer *peer, uint32_t serial)
{
	require(!peer_wait(peer, serial)->is_error, "refused: %s", peer->last_error.text);
}

void peer_call(struct peer *peer, Displayd__Request *request, const int *fds, size_t n_fds)
{
	expect_success(peer, peer_send(peer, request, fds, n_fds));
}

static void *share(size_t size, int *fd)
{
	*fd = memfd_create("test", MFD_ALLOW_SEALING);
	require(ftruncate(*fd, (off_t)size) == 0 && fcntl(*fd, F_ADD_SEALS, F_SEAL_SHRINK) == 0,
		"cannot make a memfd");
	return mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, *fd, 0);
}

uint32_t peer_create_buffer(struct peer *peer, enum pixel_format format, int32_t width,
			    int32_t height)
{
	Displayd__CreateBuffer create = DISPLAYD__CREATE_BUFFER__INIT;
	Displayd__Plane plane = DISPLAYD__PLANE__INIT, *planes = &plane;
	struct peer_buffer *buffer = &peer->buffers[++peer->last_buffer];
	uint32_t stride = format_row_bytes(format, 0, width) + 4;
	int fd;

	require(peer->last_buffer < RIG_MAX_BUFFERS, "too many buffers");
	buffer->size = (size_t)stride * height;
	buffer->image =
		(struct image){ format, width, height, { share(buffer->size, &fd) }, { stride } };
	PROTO_SET(plane, stride, stride);
	PROTO_SET(create, id, peer->last_buffer);
	PROTO_SET(create, format, format_info(format)->fourcc);
	PROTO_SET(create, width, width);
	PROTO_SET(create, height, height);
	PROTO_SET(create, writable, true);
	PROTO_SET(create, straight_alpha, true);
	create.n_planes = 1;
	create.planes = &planes;
	peer_call(peer, REQUEST(CREATE_BUFFER, create_buffer, &create), &fd, 1);
	close(fd);
	return create.id;
}

uint32_t peer_create_layer(struct peer *peer, uint32_t output)
{
	Displayd__CreateLayer create = DISPLAYD__CREATE_LAYER__INIT;

	PROTO_SET(create, id, ++peer->last_layer);
	PROTO_SET(create, output, output);
	peer_call(peer, REQUEST(CREATE_LAYER, create_layer, &create), NULL, 0);
	return create.id;
}

uint32_t peer_commit(struct peer *peer, Displayd__LayerChange *changes, size_t n_changes,
		     bool wants_frame)
{
	Displayd__Commit commit = DISPLAYD__COMMIT__INIT;
	Displayd__LayerChange *pointers[16];
	uint32_t first_output = 0;

	for (size_t i = 0; i < n_changes; i++) {
		pointers[i] = &changes[i];
		peer->buffers[changes[i].buffer].attached++;
	}
	commit.n_changes = n_changes;
	commit.changes = pointers;
	commit.n_want_frame = wants_frame;
	commit.want_frame = &first_output;
	return peer_send(peer, REQUEST(COMMIT, commit, &commit), NULL, 0);
}

uint32_t peer_set_power(struct peer *peer, uint32_t output, enum power_mode mode)
{
	Displayd__SetPower set = DISPLAYD__SET_POWER__INIT;

	PROTO_SET(set, output, output);
	PROTO_SET(set, power, (Displayd__Power)mode);
	return peer_send(peer, REQUEST(SET_POWER, set_power, &set), NULL, 0);
}

uint32_t peer_capture(struct peer *peer, uint32_t output, uint32_t buffer, bool glass)
{
	Displayd__Selection selection = DISPLAYD__SELECTION__INIT;
	Displayd__Capture capture = DISPLAYD__CAPTURE__INIT;

	PROTO_SET(selection, output, output);
	capture.selection = &selection;
	PROTO_SET(capture, buffer, buffer);
	PROTO_SET(capture, glass, glass);
	return peer_send(peer, REQUEST(CAPTURE, capture, &capture), NULL, 0);
}

void peer_create_ring(struct peer *peer, struct peer_ring *ring, bool exclusive)
{
	Displayd__CreateStream create = DISPLAYD__CREATE_STREAM__INIT;
	Displayd__RingSource source = DISPLAYD__RING_SOURCE__INIT;
	int fds[2] = { -1, eventfd(0, 0) };

	*ring = (struct peer_ring){ .id = peer->last_buffer + 1, .event_fd = fds[1] };
	ring->control = share(sizeof(*ring->control), &fds[0]);
	for (int i = 0; i < RIG_RING_SLOTS; i++)
		ring->buffers[i] = peer_create_buffer(peer, FORMAT_XRGB8888, RING_SIDE, RING_SIDE);
	source.n_buffers = RIG_RING_SLOTS;
	source.buffers = ring->buffers;
	PROTO_SET(create, id, ring->id);
	PROTO_SET(create, exclusive, exclusive);
	create.source_case = DISPLAYD__CREATE_STREAM__SOURCE_RING;
	create.ring = &source;
	peer_call(peer, REQUEST(CREATE_STREAM, create_stream, &create), fds, 2);
	close(fds[0]);
}

bool peer_push_frame(struct peer *peer, struct peer_ring *ring, uint8_t grey)
{
	for (int i = 0; i < RIG_RING_SLOTS; i++) {
		struct peer_buffer *buffer = &peer->buffers[ring->buffers[i]];
		struct ring_slot *slot = &ring->control->slots[i];

		if (slot->state != RING_SLOT_FREE)
			continue;
		memset(buffer->image.planes[0], grey, buffer->size);
		slot->sequence = ++ring->sequence;
		slot->state = RING_SLOT_READY;
		return eventfd_write(ring->event_fd, 1) == 0;
	}
	return false;
}

void peer_finish_ring(struct peer_ring *ring)
{
	munmap(ring->control, sizeof(*ring->control));
	close(ring->event_fd);
}

/* Uses an earlier one of that size again, if no layer has shown it. */
static uint32_t find_canvas(struct peer *peer, int32_t width, int32_t height, uint32_t other_than)
{
	for (uint32_t id = 1; id <= peer->last_buffer; id++) {
		const struct peer_buffer *buffer = &peer->buffers[id];

		if (id != other_than && buffer->attached == 0 &&
		    buffer->image.format == FORMAT_XRGB8888 && buffer->image.width == width &&
		    buffer->image.height == height)
			return id;
	}
	return peer_create_buffer(peer, FORMAT_XRGB8888, width, height);
}

static uint32_t read_pixel(const struct image *image, int32_t x, int32_t y)
{
	return ((const uint32_t *)(image->planes[0] + (size_t)y * image->strides[0]))[x];
}

/* Worked out here, so that it does not lean on the daemon's own transforms. */
static uint32_t read_turned(const struct image *image, int quarter_turns, int32_t x, int32_t y)
{
	int32_t right = image->width - 1, bottom = image->height - 1;

	switch (quarter_turns) {
	case 0:
		return read_pixel(image, x, y);
	case 1:
		return read_pixel(image, y, bottom - x);
	case 2:
		return read_pixel(image, right - x, bottom - y);
	default:
		return read_pixel(image, right - y, x);
	}
}

void peer_check_glass(struct peer *peer, struct output *output, uint32_t mask)
{
	struct rect viewport = output_viewport(output);
	uint32_t scene_id = find_canvas(peer, viewport.width, viewport.height, 0);
	uint32_t glass_id = find_canvas(peer, output->info.width, output->info.height, scene_id);
	const struct image *scene = &peer->buffers[scene_id].image;
	const struct image *glass = &peer->buffers[glass_id].image;
	int turns = (int)output_transform(output);

	expect_success(peer, peer_capture(peer, output->id, scene_id, false));
	expect_success(peer, peer_capture(peer, output->id, glass_id, true));
	for (int32_t y = 0; y < glass->height; y++)
		for (int32_t x = 0; x < glass->width; x++)
			require(((read_pixel(glass, x, y) ^ read_turned(scene, turns, x, y)) &
				 mask) == 0,
				"%s shows %06x at %d,%d, and the scene has %06x", output->name,
				read_pixel(glass, x, y), x, y, read_turned(scene, turns, x, y));
}
