"""What a front end for other toolkits needs: scaled ROIs, pools, and the physical size."""
import mmap
import os

import pytest

from wire import Client, fourcc, memfd, rect, solid

MIB = 1 << 20


@pytest.mark.parametrize("copy", [False, True])
def test_a_scaled_layer_repaints_only_around_its_roi(daemon, copy):
    client = Client(daemon)
    layer, buffer = client.layer(), client.buffer(480, 640, solid(480, 640, (0, 0, 255)))
    client.commit(dict(layer=layer, buffer=buffer, copy=copy, size=dict(width=240, height=320)))
    before = client.output()["composed_pixels"]
    for y in range(200, 216):
        start = 4 * (480 * y + 100)
        client.maps[buffer][start:start + 64] = solid(16, 1, (255, 0, 0))
    client.commit(dict(layer=layer, buffer=buffer, copy=copy, roi=[rect(100, 200, 16, 16)]))
    assert 64 <= client.output()["composed_pixels"] - before <= 100
    glass = client.glass()
    assert glass.getchannel("R").getbbox() == (50, 100, 58, 108)
    assert sorted(glass.getcolors()) == [(64, (255, 0, 0)), (240 * 320 - 64, (0, 0, 255))]


def test_only_the_used_part_of_a_pool_is_charged(daemon):
    client, pool = Client(daemon), memfd(512 * MIB)
    colors = [(255, 0, 0), (0, 255, 0), (0, 0, 255)]
    with mmap.mmap(pool, 0) as memory:
        for index, color in enumerate(colors):
            offset, buffer = (1 + index) * 128 * MIB + 100, client.new_id()
            memory[offset:offset + 1600] = solid(20, 20, color)
            client.call([pool], create_buffer=dict(
                id=buffer, format=fourcc("XR24"), width=20, height=20,
                planes=[dict(offset=offset, stride=80)]))
            client.commit(dict(layer=client.layer(), buffer=buffer, position=dict(x=20 * index)))
    os.close(pool)
    assert client.records("CLIENT")[0]["mapped_bytes"] == 3 * 1700
    glass = client.glass()
    assert [glass.getpixel((20 * index + 19, 19)) for index in range(3)] == colors


@pytest.mark.parametrize("settings, size", [
    ([], (37, 49)), (["rotate=90"], (49, 37)), (["size-mm=43x58"], (43, 58))])
def test_an_output_tells_its_physical_size(start, folder, settings, size):
    (folder / "my.panel").write_text("[panel]\nversion = 1\nextends = ili9341\nsize-mm = 37x49\n")
    daemon = start("--backend", "sim", "--panel", folder / "my.panel",
                   *(f"--set={setting}" for setting in settings))
    told = Client(daemon).wait("output").size_mm
    assert (told.width, told.height) == size


def test_an_unknown_physical_size_is_left_out(daemon):
    assert not Client(daemon).wait("output").HasField("size_mm")
