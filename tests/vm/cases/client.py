"""libdisplay-client with a real dma-buf, which the host's tests cannot make."""
import ctypes
import os
import sys

from harness import BUILD, SOURCE, Daemon
from rig import noise
from scanout_checks import RGB888, dma_buf

KERNELS = ["6.12"]


def test_a_dma_buf_is_back_after_a_restart(vm):
    library = ctypes.CDLL(BUILD / "client/lib/libdisplay-client.so.1")
    sys.path.append(str(SOURCE / "client/python"))
    import displayd
    from displayd._pixels import lay_out

    vm.load("vgem")
    picture = noise((32, 24), 1, RGB888)
    first = vm.start("--set", "size=32x24")
    display = vm.enter_context(displayd.Display(first.socket, reconnect=True))
    layer, buffer = display.create_layer(), ctypes.c_void_p()
    # The package has no dma-bufs, and lends only its connection and its layer.
    fd = ctypes.c_int(dma_buf(picture))
    info, _ = lay_out(displayd.Format.XRGB8888, picture.size, None, 0)
    with display._connection as handle:
        assert library.display_buffer_import(ctypes.c_void_p(handle), ctypes.byref(info),
                                             ctypes.byref(fd), ctypes.c_size_t(1),
                                             ctypes.byref(buffer)) == 0
    os.close(fd.value)
    library.display_layer_set_buffer(ctypes.c_void_p(layer._layer), buffer)
    library.display_buffer_destroy(buffer)
    display.commit()

    first.kill()
    second = Daemon(first.folder, "--set", "size=32x24")
    vm.callback(second.stop)
    assert display.capture().data == picture.tobytes()
