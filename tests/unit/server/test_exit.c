/* The loop runs once more at exit, for cameras to stop. */
#include "tests/support/test_main.h"
#include "tests/unit/server/rig.h"
#include "tests/unit/stream/fake_camera.h"

START_TEST(a_frame_callback_that_falls_due_while_a_camera_stops_does_no_harm)
{
	Displayd__CreateStream create = DISPLAYD__CREATE_STREAM__INIT;
	Displayd__CameraSource camera = DISPLAYD__CAMERA_SOURCE__INIT;
	Displayd__LayerChange change = DISPLAYD__LAYER_CHANGE__INIT;
	struct peer *peer;
	struct rig rig;

	fake_camera_init();
	rig_start(&rig, "[output]\n");
	peer = peer_connect(&rig);
	PROTO_SET(create, id, 1);
	create.source_case = DISPLAYD__CREATE_STREAM__SOURCE_CAMERA;
	create.camera = &camera;
	peer_call(peer, REQUEST(CREATE_STREAM, create_stream, &create), &fake.fd, 1);
	PROTO_SET(change, layer, peer_create_layer(peer, 0));
	PROTO_SET(change, stream, 1);
	peer_wait(peer, peer_commit(peer, &change, 1, true));
	ck_assert(fake.is_streaming);
	loop_arm(rig_output(&rig, 0)->frame_requests.timer, 0);
	peer_close(peer);
	rig_stop(&rig);
	ck_assert(!fake.is_streaming);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_test(tests, a_frame_callback_that_falls_due_while_a_camera_stops_does_no_harm);
}
