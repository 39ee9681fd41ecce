displayd-panel(5)

# NAME

displayd-panel - the text file that describes a panel

# DESCRIPTION

A _.panel_ file is INI, with comments after *#* or *;*. Commands, parameters and
registers are hex. Other numbers are decimal, and times are milliseconds. A file
may extend another, whose keys and sequences it replaces.

```
[panel]
version = 1
extends = st7789
size = 170x320
offset = 35,0

[init]
inherit = yes
command = BB 2B
```

*displayctl panel check* _FILE_ reports every fault with its line.
*displayctl panel import* _FILE_ makes a panel file from a vendor's sequence.

# [panel]

*version* = 1
	Required.

*extends* = _NAME_|_FILE_
	Looked up beside this file first.

*mode* = command|video, *dialect* = dcs|index|ssd1788|ssd1306
	Whether the controller keeps the picture, and which commands it speaks.

*size*, *gram* = _W_x_H_, *offset* = _X_,_Y_
	The glass as the controller scans it, the controller's memory, and the
	address of the top-left pixel.

*rotate* = 0|90|180|270
	Clockwise, unless the config says otherwise.

*mirror-x*, *mirror-y*, *invert* = yes|no, *color-order* = rgb|bgr
	What the module needs for a true picture.

*formats*, *serial-formats* = _FORMAT_...
	Best first, such as rgb565, rgb666, rgb444 or mono.

*id*, *health* = _COMMAND_: _ANSWER_|none
	What the controller answers; *xx* is any value.

# SEQUENCES

*[init]*, *[on]*, *[off]*, *[sleep]* and *[wake]* are lists of steps. In command
mode, display-on is left out of *[init]* and comes after the first frame.

*command* = _HEX_...
	A command and its parameters.

*delay* = _MS_
	A wait.

*inherit* = yes
	The extended file's steps.

*generic* = _HEX_..., *packet* = _TYPE_ _HEX_...
	Other DSI writes.

# OTHER SECTIONS

*[bus]*
	Interface, SPI mode, clock limits and dummy bits.

*[power]*, *[waits]*
	Supply and reset timing, and the waits that the controller needs.

*[refresh]*
	Rates with their register values, and the flicker floor.

*[registers]*
	Window, address and data registers of the index dialect.

*[backlight]*, *[control* _NAME_*]*
	The brightness register, and engineering controls.

*[timing]*
	Porches, sync, clock and DSI lanes of a video-mode panel.

# FILES

_/etc/displayd/panels/_
	Your own panels, searched first.

_/usr/share/displayd/panels/_
	The shipped ones. None is verified on glass.

_/usr/share/doc/displayd/panel-format.md_
	Every key, default and limit.

# SEE ALSO

*displayctl*(1), *displayd.conf*(5), *displayd*(8)
