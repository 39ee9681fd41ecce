"""A luma.core device that draws on a layer of displayd. It needs luma.core and Pillow.

In a luma program, replace the line that makes the device:

    from displayd.luma import Device; device = Device()
"""
from __future__ import annotations

import errno
import os
import sys
import threading
import warnings
from typing import Any

from luma.core.device import device
from luma.core.interface.serial import noop

from ._display import Display
from ._layer import Layer
from ._native import DisplayError
from ._pixels import Image


class Device(device):  # type: ignore[misc]
    """Takes the arguments of luma's own devices, and ignores those that describe the wiring.

    `width` and `height` default to the size of the output. `mode` defaults to "1" on a
    monochrome panel, and to "RGB" on others. If `persist` is set to True, the last picture stays
    on screen when the program ends.
    """

    def __init__(self, serial_interface: object = None, width: int | None = None,
                 height: int | None = None, rotate: int = 0, mode: str | None = None, *,
                 output: str | None = None, socket: str | os.PathLike[str] | None = None,
                 z: int = 0, **wiring: Any) -> None:
        self._display = Display(socket, reconnect=True)
        self._output, self._z = output, z
        self._layer = self._create_layer()
        self._image: Image | None = None
        self._is_visible = True
        self._has_committed = False
        # luma programs often draw from a timer thread.
        self._lock = threading.RLock()
        record = next(record for record in self._display.status()
                      if output in (None, record["name"]))
        self.capabilities(width or record["width"], height or record["height"], rotate,
                          mode or ("1" if record.get("format") == "mono" else "RGB"))
        super().__init__(serial_interface=noop())

    def _create_layer(self, name: str | None = None) -> Layer:
        layer = self._display.create_layer(output=self._output, name=name, keep=bool(name))
        layer.set_z(self._z)
        return layer

    def _commit(self) -> None:
        self._display.commit()
        if not self._has_committed:
            self._has_committed = True
            # The picture that an earlier run left would come back when this one is hidden.
            self._display.remove_kept_layer(_kept_name(), output=self._output)
            try:
                self._display.commit()
            except DisplayError as error:
                if error.errno != errno.ENOENT:
                    raise

    def display(self, image: Image) -> None:
        """Shows a Pillow image of the device's size, and returns when it is visible."""
        if image.size != self.size:
            raise ValueError("the image is {}x{}, and the device is {}x{}".format(
                *image.size, *self.size))
        with self._lock:
            self._image = image = self.preprocess(image).copy()
            self._layer.set_image(image)
            self._commit()

    def _set_visible(self, visible: bool) -> None:
        with self._lock:
            self._is_visible = visible
            self._layer.set_visible(visible)
            self._commit()

    def show(self) -> None:
        self._set_visible(True)

    def hide(self) -> None:
        """Hides this program's picture. The panel stays on for other apps."""
        self._set_visible(False)

    def contrast(self, level: int) -> None:
        """Sets the brightness, from 0 to 255, if the user is an administrator of displayd."""
        try:
            with self._lock:
                self._display.set_backlight(level, output=self._output)
        except DisplayError as error:
            if error.errno not in (errno.EPERM, errno.EOPNOTSUPP):
                raise
            warnings.warn(f"the brightness is unchanged: {error.strerror}", stacklevel=2)

    def backlight(self, value: bool | float) -> None:
        """As in luma.lcd: True, False, or a percentage."""
        self.contrast(255 * value if isinstance(value, bool) else round(value * 255 / 100))

    def cleanup(self) -> None:
        """Disconnects. luma calls this when the program ends."""
        with self._lock, self._display:
            if self.persist and self._is_visible and self._image:
                self._create_layer(_kept_name()).set_image(self._image)
                self._image = None
                self._display.commit()


def _kept_name() -> str:
    """Each run of a program replaces the picture that its last run left."""
    return os.path.basename(sys.argv[0] if sys.argv else "").lstrip("-")[:30] or "luma"
