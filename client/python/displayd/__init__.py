"""Show pictures on a display that displayd controls, and read its touches and keys.

    with displayd.Display() as display:
        layer = display.create_layer(name="logo", keep=True)
        layer.set_image(Image.open("logo.png"))
        display.commit()

Only one thread at a time may use a Display and its layers. A call during another thread's call
raises RuntimeError.
"""
from ._display import Display, Feedback, Outcome, Output, Power
from ._input import Event, Focus, Key, Step, Touch, TouchPhase
from ._layer import Layer, Transform
from ._native import DisplayError
from ._pixels import Fit, Format, Picture

__all__ = ["Display", "DisplayError", "Event", "Feedback", "Fit", "Focus", "Format", "Key", "Layer",
           "Outcome", "Output", "Picture", "Power", "Step", "Touch", "TouchPhase", "Transform"]
