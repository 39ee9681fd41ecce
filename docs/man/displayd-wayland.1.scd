displayd-wayland(1)

# NAME

displayd-wayland - run Wayland apps on an output of displayd

# SYNOPSIS

*displayd-wayland* [_OPTION_]... [*--* _COMMAND_ [_ARG_]...]

# DESCRIPTION

*displayd-wayland* is a Wayland compositor that shows each surface as a layer of
*displayd*(8). Apps run unchanged, and get the daemon's touches and keys. It is
an ordinary client of the daemon, so its user must be in the group *display*.

With a _COMMAND_, it runs that command and exits when the command does. Without
one, it prints *WAYLAND_DISPLAY=*_NAME_ when apps can connect, and runs until it
gets a signal.

Each main window fills the screen, and the newest is on top. A window that
cannot shrink enough is scaled to fit. If the daemon restarts, the apps keep
running and their windows come back.

# OPTIONS

*--output* _NAME_
	The output to use. The default is the first one.

*--at* _X_,_Y_
	The top-left corner of the part of the output to use. The default is 0,0.

*--size* _WIDTH_x_HEIGHT_
	The size of that part. Apps see it as the size of the screen. By default it
	reaches to the right and bottom edges.

*--z* _Z_
	The z of all windows. Native layers with a larger z are above the apps, and
	those with a smaller z are below them. The default is 0.

*--layout* _NAME_
	The XKB keyboard layout, such as *de*. The default is *$XKB_DEFAULT_LAYOUT*,
	or else *us*.

*--variant* _NAME_
	The variant of the layout that *--layout* names, such as *nodeadkeys*.

*--xkb-options* _LIST_
	XKB options, separated by commas, such as *ctrl:nocaps*.

*--wayland-display* _NAME_
	The name of the Wayland socket in *$XDG_RUNTIME_DIR*, or an absolute path. The
	default is the first free one of *wayland-0*, *wayland-1* and so on.

*--socket* _PATH_
	The daemon's socket. The default is *$DISPLAYD_SOCKET*, or else
	/run/displayd/displayd.sock.

*--version*
	Show the version.

*--help*
	Show a summary of the options.

# ENVIRONMENT

*XDG_RUNTIME_DIR*
	The folder for the Wayland socket. If it is not set, a private folder is made
	in /tmp, passed to the command, and removed at the end.

The command gets *WAYLAND_DISPLAY*, and *XDG_SESSION_TYPE=wayland*. *DISPLAY* is
removed, so that the app does not open on an X11 desktop instead.

# SIGNALS

*SIGTERM*, *SIGINT* and *SIGHUP* are passed on to the command. A second signal
kills the command. Without a command, they end *displayd-wayland* with status 0.

# EXIT STATUS

The command's exit status, or 128 plus the number of the signal that ended it.
Otherwise:

*1*
	The daemon, the output, the keyboard layout or the Wayland socket cannot be used.

*2*
	The options are wrong.

*126*, *127*
	The command cannot be run, or was not found.

# KIOSK SERVICE

*displayd-kiosk@*_NAME_*.service* runs one app at boot, and starts it again when
it ends. It runs the program _NAME_ with no arguments, unless the file
/etc/displayd/kiosk/_NAME_.env says otherwise. That file may set:

*COMMAND*
	The program and its arguments.

*OPTIONS*
	Options for *displayd-wayland*.

Any other variable in the file is passed to the app. The app runs as a temporary
user whose only group is *display*. It can write to its home folder,
/var/lib/displayd-kiosk/_NAME_, which is kept between boots.

# SEE ALSO

*displayctl*(1), *displayd*(8), /usr/share/doc/displayd/wayland.md
