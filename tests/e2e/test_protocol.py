"""Layers, commits and captures, through stock protobuf, against pictures drawn by Pillow."""
import random
import struct
import time

import pytest
from PIL import Image

from wire import Client, Refused, Ring, fourcc, pb, rect, solid

RED, GREEN, BLUE, BLACK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0)


def picture(*boxes, size=(240, 320), background=BLACK):
    image = Image.new("RGB", size, background)
    for x, y, width, height, rgb in boxes:
        image.paste(rgb, (x, y, x + width, y + height))
    return image


def noise(width, height, seed=1):
    return Image.frombytes("RGB", (width, height),
                           random.Random(seed).randbytes(width * height * 3))


def upload(client, image):
    return client.buffer(*image.size, image.tobytes("raw", "BGRX"))


@pytest.fixture
def client(daemon):
    return Client(daemon)


def test_the_handshake_describes_the_daemon_and_its_output(client):
    output = client.wait("output")
    assert (output.width, output.height, output.refresh_millihz) == (240, 320, 60000)
    assert client.welcome.version == 1 and "layers" in client.welcome.capabilities
    assert {fourcc("RG16"), fourcc("C8  "), fourcc("NV12")} <= set(client.welcome.formats)


def test_a_newer_client_is_met_at_our_version(daemon):
    assert Client(daemon, hello=False).call(hello=dict(version=9)).welcome.version == 1


def test_a_missing_capability_is_named(daemon):
    with pytest.raises(Refused, match="holograms"):
        Client(daemon, hello=False).call(hello=dict(version=1, required_capabilities=["holograms"]))


def test_layers_stack_by_z_and_then_by_age(daemon, client):
    other = Client(daemon)
    client.box(10, 10, 50, 50, RED, z=1)
    other.box(30, 30, 50, 50, GREEN)
    client.box(-20, 50, 70, 300, BLUE)
    expected = picture((30, 30, 50, 50, GREEN), (0, 50, 50, 270, BLUE), (10, 10, 50, 50, RED))
    assert client.capture() == expected
    assert client.glass() == expected


def test_feedback_has_the_vblank_time_and_a_rising_sequence(client):
    layer = client.box(0, 0, 8, 8, RED)
    before = time.monotonic_ns()
    first = client.commit(dict(layer=layer, position=dict(x=1)))
    second = client.commit(dict(layer=layer, position=dict(x=2)))
    assert first.outcome == second.outcome == pb.OUTCOME_PRESENTED
    assert before < first.time < second.time <= time.monotonic_ns()
    assert (second.time - first.time) % 16666666 == 0
    assert second.sequence == first.sequence + 1


def test_a_burst_of_commits_is_superseded_and_not_queued(start):
    client = Client(start("--set", "refresh=5"))
    layer = client.box(0, 0, 8, 8, RED)
    serials = [client.send(commit=dict(changes=[dict(layer=layer, position=dict(x=x))]))
               for x in range(1, 41)]
    outcomes = [client.reply(serial).feedback.outcome for serial in serials]
    assert outcomes[-1] == pb.OUTCOME_PRESENTED
    assert outcomes.count(pb.OUTCOME_SUPERSEDED) > 20
    assert client.glass() == picture((40, 0, 8, 8, RED))


def test_a_refused_commit_changes_nothing_and_gives_its_buffers_back(client):
    first, second = client.box(0, 0, 8, 8, RED), client.box(20, 0, 8, 8, GREEN)
    spare = client.buffer(8, 8, solid(8, 8, BLUE))
    with pytest.raises(Refused, match="opacity is 256"):
        client.commit(dict(layer=first, buffer=spare, position=dict(x=99)),
                      dict(layer=second, opacity=256))
    assert [(e.buffer, e.attach_count) for e in client.take_all("buffer_released")] == [(spare, 1)]
    assert client.glass() == picture((0, 0, 8, 8, RED), (20, 0, 8, 8, GREEN))


def test_a_buffer_is_held_until_another_replaces_it(client):
    layer, first, second = client.layer(), client.buffer(8, 8), client.buffer(8, 8)
    client.commit(dict(layer=layer, buffer=first))
    assert client.take_all("buffer_released") == []
    client.commit(dict(layer=layer, buffer=second))
    assert [event.buffer for event in client.take_all("buffer_released")] == [first]


def test_copy_on_commit_takes_only_the_rois_and_releases_at_once(client):
    layer, buffer = client.layer(), client.buffer(20, 20, solid(20, 20, RED))
    client.commit(dict(layer=layer, buffer=buffer, copy=True))
    assert client.wait("buffer_released").buffer == buffer
    client.maps[buffer][:] = solid(20, 20, GREEN)
    client.commit(dict(layer=layer, buffer=buffer, copy=True, roi=[rect(2, 3, 4, 5)]))
    client.maps[buffer][:] = solid(20, 20, BLUE)
    assert client.capture() == client.glass() == picture((0, 0, 20, 20, RED), (2, 3, 4, 5, GREEN))


def test_only_damaged_and_visible_pixels_are_composed(client):
    layer, buffer = client.layer(), client.buffer(240, 320)
    client.commit(dict(layer=layer, buffer=buffer))
    client.box(0, 0, 100, 100, RED, z=1)

    def composed_for(roi):
        before = client.output()["composed_pixels"]
        client.commit(dict(layer=layer, buffer=buffer, roi=[roi]))
        return client.output()["composed_pixels"] - before
    assert composed_for(rect(150, 150, 10, 20)) == 200
    assert composed_for(rect(10, 10, 50, 50)) == 0
    assert composed_for(rect(90, 0, 20, 10)) == 100


def test_damage_too_intricate_to_follow_covers_whole_layers_for_one_frame(client):
    buffer, dot = client.buffer(240, 320), client.buffer(1, 1)
    layers = [client.layer() for _ in range(50)]
    client.commit(*[dict(layer=layer, buffer=buffer, opacity=200) for layer in layers],
                  *[dict(layer=client.layer(), buffer=dot, position=dict(x=x, y=x))
                    for x in range(200)])

    def composed_for(*changes):
        before = client.output()["composed_pixels"]
        client.commit(*changes)
        return client.output()["composed_pixels"] - before
    stripes = [rect(0, 5 * i, 240, 3) for i in range(40)]
    assert composed_for(*[dict(layer=layer, roi=stripes) for layer in layers]) == 240 * 320
    assert composed_for(dict(layer=layers[0], roi=[rect(0, 250, 10, 20)])) == 200


@pytest.mark.parametrize("transform", range(8))
def test_a_transform_mirrors_first_and_then_turns_clockwise(client, transform):
    source = noise(31, 17)
    client.commit(dict(layer=client.layer(), buffer=upload(client, source), transform=transform,
                       crop=rect(3, 2, 20, 11), position=dict(x=7, y=9)))
    part = source.crop((3, 2, 23, 13))
    part = part.transpose(Image.FLIP_LEFT_RIGHT) if transform & 4 else part
    expected = picture()
    expected.paste(part.rotate(-90 * (transform & 3), expand=True), (7, 9))
    assert client.glass() == expected


def test_part_of_a_palette_can_be_replaced_and_an_index_keyed(client):
    layer, buffer = client.layer(), client.buffer(3, 1, bytes([1, 2, 3]), "C8  ", stride=3)
    client.box(0, 0, 3, 1, (9, 9, 9), z=-1)
    client.commit(dict(layer=layer, buffer=buffer, key=3,
                       palette=[dict(first=1, colors=[0xffff0000, 0xff00ff00])]))
    client.commit(dict(layer=layer, palette=[dict(first=2, colors=[0xff0000ff])]))
    assert client.glass() == picture((0, 0, 1, 1, RED), (1, 0, 1, 1, BLUE), (2, 0, 1, 1, (9, 9, 9)))


@pytest.mark.parametrize("fit, box", [("FIT_CONTAIN", (0, 25, 100, 50)),
                                      ("FIT_FILL", (0, 0, 100, 100)),
                                      ("FIT_STRETCH", (0, 0, 100, 100)),
                                      ("FIT_NONE", (30, 40, 40, 20))])
def test_a_layer_scales_into_its_box(client, fit, box):
    client.box(0, 0, 40, 20, RED, size=dict(width=100, height=100), fit=fit)
    assert client.glass() == picture((*box, RED))


def test_a_scaled_layer_is_scaled_again_only_when_its_picture_changes(client):
    layer, buffer = client.layer(), client.buffer(4, 4, solid(4, 4, RED))
    client.commit(dict(layer=layer, buffer=buffer, size=dict(width=8, height=8)))
    client.maps[buffer][:] = solid(4, 4, GREEN)
    client.commit(dict(layer=layer, position=dict(x=5), z=1, transform="TRANSFORM_180"))
    assert client.glass() == picture((5, 0, 8, 8, RED))
    client.commit(dict(layer=layer, crop=rect(1, 1, 2, 2)))
    assert client.glass() == picture((5, 0, 8, 8, GREEN))
    client.maps[buffer][:] = solid(4, 4, BLUE)
    client.commit(dict(layer=layer, roi=[rect(0, 0, 4, 4)]))
    assert client.glass() == picture((5, 0, 8, 8, BLUE))


def test_layers_vanish_with_their_client_unless_kept(daemon, client):
    leaver = Client(daemon)
    leaver.box(0, 0, 8, 8, RED)
    leaver.box(20, 0, 8, 8, GREEN, leaver.layer(name="logo", keep=True))
    leaver.close()
    client.until_alone()
    assert client.glass() == picture((20, 0, 8, 8, GREEN))
    client.box(40, 0, 8, 8, BLUE, client.layer(name="logo", keep=True))
    assert client.glass() == picture((40, 0, 8, 8, BLUE))
    client.commit(remove_kept=[dict(name="logo")])
    assert client.glass() == picture()
    with pytest.raises(Refused, match="no kept layer 'logo'"):
        client.commit(remove_kept=[dict(name="logo")])


def test_chosen_layers_go_into_memory_at_an_offset_stride_and_format(client):
    chosen = client.box(10, 10, 4, 2, RED, visible=False)
    client.box(0, 0, 240, 320, GREEN, z=1)
    buffer = client.buffer(8, 4, b"\xee" * 100, "RG16", size=100, writable=True,
                           planes=[dict(offset=6, stride=22)])
    client.call(capture=dict(buffer=buffer, selection=dict(
        layers=[chosen], roi=rect(12, 11, 3, 2), at=dict(x=1, y=2), background=0xff0000ff)))
    expected = bytearray(b"\xee" * 100)
    struct.pack_into("<3H", expected, 6 + 2 * 22 + 2, 0xf800, 0xf800, 0x001f)
    struct.pack_into("<3H", expected, 6 + 3 * 22 + 2, 0x001f, 0x001f, 0x001f)
    assert client.maps[buffer][:] == expected


def test_a_recording_gets_each_frame_with_its_damage_and_counts_the_rest(client):
    layer, buffer = client.box(0, 0, 8, 8, RED), client.buffer(240, 320, writable=True)
    client.call(start_recording=dict(id=1, buffers=[buffer]))
    assert client.wait("recorded").dropped == 0
    assert client.image(buffer, (240, 320)) == picture((0, 0, 8, 8, RED))
    for x in (8, 16, 24):
        client.commit(dict(layer=layer, position=dict(x=x)))
    client.call(queue_recording_buffer=dict(recording=1, buffer=buffer))
    late = client.wait("recorded")
    assert (late.dropped, list(late.damage)) == (2, [pb.Rect(**rect(0, 0, 32, 8))])
    assert client.image(buffer, (240, 320)) == picture((24, 0, 8, 8, RED))


def test_a_recordings_damage_stays_inside_its_buffer_when_the_output_turns(client):
    client.call(start_recording=dict(id=1, buffers=[client.buffer(240, 320, writable=True)
                                                    for _ in range(2)]))
    client.wait("recorded")
    client.call(configure_output=dict(rotation=90))
    assert list(client.wait("recorded").damage) == [pb.Rect(**rect(0, 0, 240, 240))]


def test_the_frame_callback_is_held_back_while_asleep(client):
    layer = client.box(0, 0, 8, 8, RED)
    shown = client.commit(dict(layer=layer, z=1), want_frame=[0])
    assert client.wait("frame").present_time > shown.time
    client.call(set_power=dict(power="POWER_SLEEP"))
    kept = client.commit(dict(layer=layer, position=dict(x=9)), want_frame=[0])
    assert kept.outcome == pb.OUTCOME_NOT_SHOWN and client.take_all("frame") == []
    client.call(set_power=dict(power="POWER_ON"))
    assert client.capture(glass=True) == picture((9, 0, 8, 8, RED))
    client.wait("frame")


def swap_buffer_in_a_batch(client, layer, **more):
    buffer = client.buffer(8, 8, solid(8, 8, GREEN))
    commit = dict(dict(want_frame=[0]), changes=[dict(layer=layer, buffer=buffer)], **more)
    return buffer, client.send(commit=dict(commit, batch_events=True))


def test_a_batch_has_the_release_the_result_and_the_frame_in_one_message(client):
    layer = client.layer()
    old = client.buffer(8, 8, solid(8, 8, RED))
    client.commit(dict(layer=layer, buffer=old))
    _, serial = swap_buffer_in_a_batch(client, layer)
    batch = client.read().batch
    assert [released.buffer for released in batch.buffers_released] == [old]
    assert [(reply.serial, reply.feedback.outcome) for reply in batch.replies] == [
        (serial, pb.OUTCOME_PRESENTED)]
    assert batch.HasField("frame")
    # The next commit does not ask for a batch.
    assert client.commit(dict(layer=layer, z=1), want_frame=[0]).outcome == pb.OUTCOME_PRESENTED
    client.wait("frame")


def test_nothing_is_held_back_for_a_frame_that_will_not_come(client):
    layer = client.box(0, 0, 8, 8, RED)
    shown, serial = swap_buffer_in_a_batch(client, layer, want_frame=[])
    client.wait("buffer_released")
    client.reply(serial)
    client.call(set_power=dict(power="POWER_SLEEP"))
    _, serial = swap_buffer_in_a_batch(client, layer)
    assert client.reply(serial).feedback.outcome == pb.OUTCOME_NOT_SHOWN
    batch = client.wait("batch")
    assert batch.buffers_released[0].buffer == shown and not batch.HasField("frame")


def test_more_releases_than_a_batch_holds_all_arrive(client):
    buffers = [client.buffer(8, 8) for _ in range(20)]
    layers = [client.layer() for _ in buffers]
    client.commit(*(dict(layer=layer, buffer=buffer) for layer, buffer in zip(layers, buffers)))
    client.reply(client.send(commit=dict(changes=[dict(layer=each, buffer=0) for each in layers],
                                         want_frame=[0], batch_events=True)))
    released = client.take_all("buffer_released")
    released += [each for batch in client.take_all("batch") for each in batch.buffers_released]
    assert sorted(each.buffer for each in released) == buffers


def test_subscribers_hear_each_state(client):
    layer = client.box(0, 0, 8, 8, RED)
    client.call(subscribe=dict(states=True))
    client.commit(dict(layer=layer, position=dict(x=1)))
    client.call(set_power=dict(power="POWER_SLEEP"))
    client.capture()
    client.call(set_power=dict(power="POWER_ON"))
    assert [event.state for event in client.take_all("state_changed")] == [
        "standby", "sw-update", "standby", "sleep", "mem-update", "sleep", "initial", "standby"]


def test_rotation_pan_background_and_gamma_change_at_run_time(daemon, client):
    bystander = Client(daemon)
    bystander.wait("output")
    client.box(110, 20, 30, 10, RED)
    inverted = bytes(range(255, -1, -1))
    client.call(configure_output=dict(rotation=90, pan=dict(x=100, y=0), background=0x0000ff,
                                      gamma=inverted * 3))
    heard = bystander.wait("output")
    assert (heard.width, heard.height, heard.rotation, heard.pan.x) == (320, 240, 90, 100)
    upright = picture((10, 20, 30, 10, RED), size=(320, 240), background=BLUE)
    assert client.capture((320, 240)) == upright
    assert client.glass() == upright.rotate(-90, expand=True).point(list(inverted) * 3)


def test_an_idle_output_sleeps_and_a_commit_wakes_it(start):
    client = Client(start("--set", "idle-timeout-s=0.2"))
    layer = client.box(0, 0, 8, 8, RED)
    client.call(subscribe=dict(states=True))
    client.wait("state_changed", lambda event: event.state == "sleep")
    assert client.commit(dict(layer=layer, z=1)).outcome == pb.OUTCOME_PRESENTED


def test_a_client_that_asks_when_to_draw_wakes_an_idle_output(start):
    client = Client(start("--set", "idle-timeout-s=0.2"))
    client.call(subscribe=dict(states=True))
    client.wait("state_changed", lambda event: event.state == "sleep")
    client.commit(want_frame=[0])
    client.wait("frame")


def test_one_commit_spans_two_outputs(start, folder):
    (folder / "two.conf").write_text("[output main]\n[output sub]\nsize = 64x32\nrefresh = 20\n")
    client = Client(start("--config", folder / "two.conf"))
    buffer = client.buffer(8, 8, solid(8, 8, RED))
    changes = [dict(layer=client.layer(output=output), buffer=buffer) for output in (1, 2)]
    assert client.commit(*changes).outcome == pb.OUTCOME_PRESENTED
    assert client.capture(glass=True) == picture((0, 0, 8, 8, RED))
    assert client.capture((64, 32), True, output=2) == picture((0, 0, 8, 8, RED), size=(64, 32))


def test_an_exclusive_stream_hides_the_scene_and_gives_it_back_intact(daemon, client):
    below = client.box(0, 0, 50, 50, RED, z=5)
    client.call(subscribe=dict(states=True))
    camera = Client(daemon)
    ring = Ring(camera, 16, 16, exclusive=True)
    camera.commit(dict(layer=camera.layer(), stream=ring.id))
    client.wait("state_changed", lambda event: event.state == "camera-active")
    ring.push(GREEN)
    client.wait("state_changed", lambda event: event.state == "camera-update")
    assert client.commit(dict(layer=below, position=dict(x=5))).outcome == pb.OUTCOME_NOT_SHOWN
    assert client.output()["state"] == "camera-cmd-queue"
    assert camera.glass() == picture((0, 0, 16, 16, GREEN))
    with pytest.raises(Refused, match="to itself"):
        client.commit(dict(layer=client.layer(), stream=Ring(client, 8, 8, exclusive=True).id))
    camera.close()
    client.until_alone()
    assert client.glass() == picture((5, 0, 50, 50, RED))


def test_status_comes_in_pages(client):
    client.commit(*[dict(layer=client.layer(name=f"layer {i}")) for i in range(70)])
    assert [layer["name"] for layer in client.records("LAYER")] == [f"layer {i}" for i in range(70)]
