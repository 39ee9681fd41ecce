"""Put pictures on a display that displayd owns.

    with displayd.Display() as display:
        layer = display.create_layer(name="logo", keep=True)
        layer.set_image(Image.open("logo.png"))
        display.commit()

A Display and its layers belong to one thread at a time: a call that overlaps another thread's
raises RuntimeError.
"""
from ._display import Display, Feedback, Outcome, Output, Power
from ._layer import Fit, Layer, Transform
from ._native import DisplayError
from ._pixels import Format, Picture

__all__ = ["Display", "DisplayError", "Feedback", "Fit", "Format", "Layer", "Outcome", "Output",
           "Picture", "Power", "Transform"]
