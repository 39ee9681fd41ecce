displayd-viewer(1)

# NAME

displayd-viewer - a live window on an output of displayd

# SYNOPSIS

*displayd-viewer* [_OPTION_]...

# DESCRIPTION

Shows what an output shows, so that an app can be built with no hardware. It
carries on when the daemon restarts. Only an administrator of the daemon may
use it.

# OPTIONS

*--zoom* _1-32_
	Screen pixels for each of the output's; by default up to 4, as the desktop
	has room. A picture that is larger than the window slides with the pointer.

*--damage*
	Outline what the latest frame changed.

*--output* _NAME_
	The output to show; by default, the first.

*--socket* _PATH_
	The daemon's socket; by default *$DISPLAYD_SOCKET*, or else the system's.

# KEYS

*+*, *-* and the wheel zoom. *d* turns the outlines on and off. *q* and *Esc* quit.

# SEE ALSO

*displayctl*(1), *displayd*(8)
