"""What every bus must do with the real daemon and a simulated panel."""
import concurrent.futures
import ctypes
import os
import pathlib

from harness import BUILD
from rig import Rig, bind, noise, settings, unbind
from vm import wait_until

RGB565, RGB666, MONO = (5, 6, 5), (6, 6, 6), (1,)
PR_CAPBSET_DROP, CAP_DAC_OVERRIDE = 24, 1


def small_panel(vm, base):
    """A glass that is quick to fill, with odd sizes and offsets, on the controller of `base`."""
    path = vm.folder / f"small-{base}.panel"
    path.write_text(f"[panel]\nversion = 1\nextends = {base}\nsize = 61x45\noffset = 7,9\n")
    return path


def start(vm, backend, panel, options=None, **keys):
    return vm.start("--backend", backend, "--panel", panel, "--trace", vm.folder / "trace",
                    *settings(**{"backlight": "none", **keys}), **(options or {}))


def wait_for(daemon, **fields):
    return wait_until(lambda: fields.items() <= (output := daemon.output()).items() and output,
                      lambda: f"{fields} in {daemon.output()}")


def show(daemon, picture, *arguments):
    path = daemon.folder / "picture.png"
    picture.save(path, compress_level=0)
    daemon.ctl("show", path, *arguments)


def check_glass(rig, daemon, bits=RGB565):
    """A whole frame, and then a patch whose rows lie apart in memory."""
    picture, patch = noise(rig.size, 1, bits), noise((23, 11), 2, bits)
    wait_for(daemon, state="standby")
    show(daemon, picture)
    rig.wait_for_glass(picture)
    show(daemon, patch, "--name", "patch", "--at", "5,13")
    picture.paste(patch, (5, 13))
    rig.wait_for_glass(picture)
    rig.assert_no_violation()


def check_te(vm, rig, daemon):
    """Ends the daemon, to have the whole trace."""
    edges = rig.report()["edges"]
    wait_until(lambda: rig.report()["edges"] > edges + 3, "TE to run")
    show(daemon, noise((8, 8), 3), "--name", "dot")
    daemon.stop()
    lines = [line.split() for line in (vm.folder / "trace").read_text().splitlines()]
    times = [int(words[0]) for words in lines if words[1] == "te"]
    assert len(times) >= 3 and times == sorted(set(times)), f"TE edges in the trace: {times}"


def check_found_by_id(vm, rig, backend, name, **keys):
    daemon = start(vm, backend, "auto", **keys)
    wait_for(daemon, state="standby", panel=name)
    check_glass(rig, daemon)
    check_te(vm, rig, daemon)


def check_problem(daemon, *phrases):
    """The output waits, says why, and serves clients all the same. Returns what one has shown."""
    wait_for(daemon, state="idle")
    wait_until(lambda: all(phrase in daemon.log for phrase in phrases), f"{phrases} in the log")
    picture = noise(daemon.capture().size, 4)
    show(daemon, picture)
    assert daemon.capture().tobytes() == picture.tobytes(), "the picture was not composed"
    return picture


def check_permission(vm, rig, device, backend, panel, **keys):
    def obey_file_modes():
        ctypes.CDLL(None).prctl(PR_CAPBSET_DROP, CAP_DAC_OVERRIDE, 0, 0, 0)

    os.chmod(device, 0)
    daemon = start(vm, backend, panel, {"preexec_fn": obey_file_modes}, **keys)
    picture = check_problem(daemon, device, "Install displayd's udev rules")
    os.chmod(device, 0o600)
    rig.wait_for_glass(picture)


def check_error_mid_frame(rig, daemon):
    wait_for(daemon, state="standby")
    rig.tell(f"fail-after {rig.size[0] * rig.size[1]}")
    show(daemon, noise(rig.size, 5))
    picture = check_problem(daemon, "Input/output error")
    rig.tell("heal")
    rig.wait_for_glass(picture)
    assert wait_for(daemon, state="standby")["bus_errors"] > 0


def check_vanishing_mid_frame(rig, daemon, driver):
    wait_for(daemon, state="standby")
    rig.tell(f"stall-after {rig.size[0] * rig.size[1]}")
    with concurrent.futures.ThreadPoolExecutor() as pool:
        try:
            shown = pool.submit(show, daemon, noise(rig.size, 6))
            wait_until(lambda: rig.report()["stalled"], "the frame to be half sent")
            unbound = pool.submit(unbind, "spi", driver, "spi0.0")
            wait_until(lambda: not pathlib.Path("/sys/bus/spi/devices/spi0.0/driver").exists())
            assert daemon.output()["state"] == "sw-update", "a stuck bus holds up the daemon"
        finally:
            rig.tell("heal")
    shown.result()
    unbound.result()
    picture = check_problem(daemon, "the bus failed")
    bind("spi", driver, "spi0.0")
    rig.wait_for_glass(picture)
    wait_for(daemon, state="standby")


def check_without_chip_select(rig, daemon):
    """For mode 3, with no read before the reset."""
    check_glass(rig, daemon)
    assert not rig.report()["stray_edge"], "the clock first rose after the reset"


def check_shared_dc(vm, backend, devices, keys="", **board):
    """An output on another controller, which has a worker of its own, keeps moving D/C."""
    panel = small_panel(vm, "st7789")
    rig = Rig(vm, panel, delay_ms=10, **board)
    config = vm.folder / "displayd.conf"
    config.write_text("".join(
        f"[output {name}]\nbackend = {backend}\ndevice = {device}\npanel = {panel}\n{keys}"
        "backlight = none\nhealth-check-ms = 0\nsync = none\nmiso = no\n"
        for name, device in zip(["main", "sub"], devices)))
    daemon = vm.start("--config", config)
    vm.spawn(BUILD / "displayctl", "pattern", "--moving", "--output", "sub", env=daemon.env)
    wait_until(lambda: daemon.output(1)["frames"] > 2, "the other output to run")
    daemon.ctl("pattern", "--frames", 5)
    rig.assert_no_violation()
    check_glass(rig, daemon)


def check_advice(vm, backend, advice, panel="st7789", **keys):
    daemon = start(vm, backend, panel, **keys)
    wait_until(lambda: advice in daemon.log, advice)
    daemon.stop()
