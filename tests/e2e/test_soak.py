"""What the daemon holds after a long time, and what it allocates per frame."""
import pytest

import probe
from wire import Client, Ring

pytestmark = pytest.mark.plain_build


def test_memory_and_descriptors_stay_flat_over_a_million_commits(start):
    daemon = start("--set", "refresh=0")
    pid, watcher = daemon.process.pid, Client(daemon)
    descriptors_at_rest = probe.count_descriptors(pid)
    samples = []
    for _ in probe.checkpoints(daemon, "churn", 200, 1000000):
        watcher.until_alone(others=200)
        samples.append((probe.resident_kb(pid), probe.count_descriptors(pid)))
    memory, descriptors = zip(*samples)
    assert len(samples) == 10
    assert max(memory[5:]) - max(memory[:2]) < 256, memory
    assert max(descriptors) <= descriptors_at_rest + 200 + 4, descriptors
    watcher.until_alone()
    assert watcher.records("LAYER") == []


@pytest.mark.parametrize("flags", [["--set", "refresh=0"],
                                   ["--backend", "sim", "--panel", "st7789"]])
def test_the_steady_frame_path_allocates_nothing(folder, flags):
    with probe.counting_allocations(folder, *flags) as (daemon, allocations):
        before, after = [allocations() for _ in probe.checkpoints(daemon, "steady", 2, 4, 40)]
    assert 0 < before == after


def test_a_scaled_stream_allocates_nothing_per_frame(folder):
    with probe.counting_allocations(folder, "--set", "refresh=0") as (daemon, allocations):
        client = Client(daemon)
        ring = Ring(client, 64, 48, every_frame=True)
        client.commit(dict(layer=client.layer(), stream=ring.id, size=dict(width=200, height=150)))
        counts = []
        for _ in range(2):
            for grey in range(200):
                ring.push((grey,) * 3)
            counts.append(allocations())
    # The stream makes each of its four pictures when it first needs it.
    assert counts[0] > 0 and counts[1] - counts[0] < 4
