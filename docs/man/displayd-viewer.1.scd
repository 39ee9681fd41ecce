displayd-viewer(1)

# NAME

displayd-viewer - show an output of displayd in a window, and send it input

# SYNOPSIS

*displayd-viewer* [_OPTION_]...

# DESCRIPTION

Shows the picture of an output in a window on your desktop. The mouse, the wheel
and the keyboard act as the output's touch panel, rotary encoder and keys. With
it, you can build and try an app without any hardware.

The window's title gives the position of the pixel under the mouse pointer. If
the daemon restarts, the viewer waits and then continues. Only an administrator
of the daemon may use the viewer.

# OPTIONS

*--zoom* _1-32_
	Show each pixel this many times larger. The default is the largest zoom up
	to 4 that fits on the desktop. If the picture is larger than the window,
	move the mouse to scroll it.

*--damage*
	Draw a magenta outline around the parts that the latest frame changed.

*--no-input*
	Only show the picture. Send no touches, keys or steps to the apps.

*--output* _NAME_
	The output to show. The default is the first one.

*--socket* _PATH_
	The daemon's socket. The default is *$DISPLAYD_SOCKET*, or else
	_/run/displayd/displayd.sock_.

# MOUSE AND KEYS

The left mouse button is a finger: click to tap, and drag to swipe.

While an app on the output asks for keys, it gets the keyboard, and it gets the
wheel as encoder steps. Keys are sent by their place on the keyboard, whatever
your desktop's layout is.

The keys below control the viewer. While an app asks for keys, hold *Ctrl* and
*Alt* to use them.

*+*, *-*, the wheel
	Zoom in and out.

*d*
	Turn the outlines on or off.

*q*, *Esc*
	Quit.

# SEE ALSO

*displayctl*(1), *displayd*(8)
