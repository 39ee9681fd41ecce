"""A button that you press with a finger, or with the Enter key."""
from PIL import Image, ImageDraw

import displayd
from displayd import Key, Touch, TouchPhase

WIDTH, HEIGHT = 120, 48


def draw_button(is_held: bool) -> Image.Image:
    image = Image.new("RGB", (WIDTH, HEIGHT), "#104080" if is_held else "#2080ff")
    ImageDraw.Draw(image).text((36, 18), "Press me", fill="white")
    return image


with displayd.Display(reconnect=True) as display:
    layer = display.create_layer()
    layer.set_image(draw_button(False))
    layer.set_position(4, 8)
    layer.set_wants_touches(True)
    layer.set_wants_keys(True)
    display.commit()

    for event in display.events():
        if isinstance(event, Touch):
            # A finger that slides off the button does not click. Nor does a cancel.
            is_inside = 0 <= event.x < WIDTH and 0 <= event.y < HEIGHT
            is_held = is_inside and event.phase in (TouchPhase.DOWN, TouchPhase.MOTION)
            is_click = is_inside and event.phase == TouchPhase.UP
        elif isinstance(event, Key) and event.name == "KEY_ENTER":
            is_held = event.pressed
            is_click = not event.pressed and not event.cancelled
        else:
            continue
        layer.set_image(draw_button(is_held))
        display.commit()
        if is_click:
            print("clicked", flush=True)
