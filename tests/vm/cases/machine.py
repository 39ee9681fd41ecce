"""The harness itself: a screen dump shows what the guest drew, and devices come and go."""
import pathlib

from vm import only_on, wait_until

DEVICES = ["virtio-gpu-pci,id=gpu,addr=0x10,xres=320,yres=240,max_outputs=2"]


@only_on("6.1")
def test_screendump_and_hotplug(vm):
    framebuffer = pathlib.Path("/dev/fb0")
    vm.load("virtio_gpu")
    wait_until(framebuffer.exists)
    vm.release_console()
    framebuffer.write_bytes(bytes([0x30, 0x20, 0x10, 0]) * 320 * 240)
    wait_until(lambda: vm.screendump().getcolors() == [(320 * 240, (0x10, 0x20, 0x30))])
    vm.unplug_pci("0000:00:10.0")
    assert not framebuffer.exists()
    vm.replug_pci()
    wait_until(framebuffer.exists)
