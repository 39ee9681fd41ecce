/* The daemon around a camera that is slow to open and to stop. */
#include <string.h>

#include "tests/support/test_main.h"
#include "tests/unit/server/rig.h"
#include "tests/unit/stream/fake_camera.h"

static struct rig rig;
static struct peer *peer;
static Displayd__LayerChange coupling;

static void set_up(void)
{
	fake_camera_init();
	rig_start(&rig, "[output]\n");
	peer = peer_connect(&rig);
	displayd__layer_change__init(&coupling);
	PROTO_SET(coupling, layer, peer_create_layer(peer, 0));
	PROTO_SET(coupling, stream, 1);
}

static void tear_down(void)
{
	peer_close(peer);
	rig_stop(&rig);
	ck_assert(!fake.is_streaming && fake.n_buffers == 0);
}

static uint32_t ask_for_stream(struct peer *asker)
{
	Displayd__CreateStream create = DISPLAYD__CREATE_STREAM__INIT;
	Displayd__CameraSource camera = DISPLAYD__CAMERA_SOURCE__INIT;

	PROTO_SET(create, id, 1);
	create.source_case = DISPLAYD__CREATE_STREAM__SOURCE_CAMERA;
	create.camera = &camera;
	return peer_send(asker, REQUEST(CREATE_STREAM, create_stream, &create), &fake.fd, 1);
}

/* The loop runs once more at exit, for cameras to stop. */
START_TEST(a_frame_callback_that_falls_due_while_a_camera_stops_does_no_harm)
{
	ask_for_stream(peer);
	peer_wait(peer, peer_commit(peer, &coupling, 1, true));
	ck_assert(fake.is_streaming);
	loop_arm(rig_output(&rig, 0)->frame_callbacks.timer, 0);
}
END_TEST

START_TEST(a_slow_driver_holds_up_only_the_requests_of_its_client)
{
	struct peer *other = peer_connect(&rig);
	Displayd__Ping ping = DISPLAYD__PING__INIT;
	uint32_t creation, commit, pong;

	fake.delay = 100 * NS_PER_MS;
	creation = ask_for_stream(peer);
	commit = peer_commit(peer, &coupling, 1, false);
	pong = peer_send(other, REQUEST(PING, ping, &ping), NULL, 0);
	ck_assert(!peer_wait(peer, commit)->is_error && !peer_wait(peer, creation)->is_error);
	ck_assert_int_lt(peer_wait(other, pong)->time + fake.delay, peer->answers[creation].time);
	peer_close(other);
}
END_TEST

START_TEST(a_refused_camera_is_free_by_the_time_of_the_answer)
{
	fake.delay = NS_PER_MS;
	fake.max_buffers = 1;
	ck_assert(peer_wait(peer, ask_for_stream(peer))->is_error);
	ck_assert(strstr(peer->last_error.text, "no memory") && fake.n_buffers == 0);
	fake.max_buffers = 2;
	ck_assert(!peer_wait(peer, ask_for_stream(peer))->is_error);
}
END_TEST

static void drop_client(void *data)
{
	peer_close(data);
	client_destroy(CONTAINER_OF(rig.server->clients.prev, struct client, link));
}

START_TEST(a_client_may_go_while_its_camera_opens)
{
	struct peer *other = peer_connect(&rig);
	struct loop_source *timer = loop_add_timer(rig.loop, drop_client, other);

	fake.delay = 100 * NS_PER_MS;
	ask_for_stream(other);
	loop_arm(timer, clock_now() + fake.delay / 2);
	virtual_run_for(NS_PER_S);
	ck_assert(fake.n_calls > 0 && !fake.is_streaming && fake.n_buffers == 0);
	loop_remove(timer);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, set_up, tear_down);
	tcase_add_test(tests, a_frame_callback_that_falls_due_while_a_camera_stops_does_no_harm);
	tcase_add_test(tests, a_slow_driver_holds_up_only_the_requests_of_its_client);
	tcase_add_test(tests, a_refused_camera_is_free_by_the_time_of_the_answer);
	tcase_add_test(tests, a_client_may_go_while_its_camera_opens);
}
