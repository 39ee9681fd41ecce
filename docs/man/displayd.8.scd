displayd(8)

# NAME

displayd - display server for small LCDs

# SYNOPSIS

*displayd* [_OPTION_]...

# DESCRIPTION

*displayd* drives the displays of a device. Apps connect to its Unix socket and
give it layers. It combines the layers into one picture, and sends only the
changed pixels to the display, timed to avoid tearing.

With no options, it serves one 240x320 output in memory and drives no display.

# OPTIONS

*--config* _FILE_
	Read the settings from _FILE_. See *displayd.conf*(5). The options below
	override the file.

*--socket* _PATH_
	Listen on this socket. The default is *$DISPLAYD_SOCKET*, or else
	_/run/displayd/displayd.sock_.

*--board* _NAME_|_FILE_
	Use this board for the first output. It supplies the backend, the panel, the
	wiring and the inputs. Any other option or key overrides the board's.
	*displayctl board list* prints the names.

*--backend* memory|sim|spidev|i2c|ioctl|drm|fbdev
	The kind of device that the first output sends its pixels to. *sim* is a
	simulated display; with *--board*, it simulates that board.

*--panel* _NAME_|_FILE_|auto
	The panel of the first output. *displayctl panel list* prints the names.
	*auto* reads the controller's ID.

*--set* [_OUTPUT_.]_KEY_=_VALUE_
	Set a key of an output's section. Without _OUTPUT_, it is the first output.

*--trace* _FILE_
	Write the bus traffic of the first command-mode (DBI) output to _FILE_.
	*displayctl trace plot* draws it.

*--check*
	Check the settings and the files that they name, and exit. It refuses what a
	start would refuse, but opens no device and no socket.

*--verbose*
	Also log refused requests and other details.

*--version*
	Print the version, and exit.

*--help*
	Print a summary of the options, and exit.

# SIGNALS

SIGHUP makes the daemon read the config file again. If the file has a mistake,
the old settings stay. SIGTERM and SIGINT stop the daemon.

# EXIT STATUS

0 after a normal stop, 1 after a failure, and 2 for a wrong option.

# FILES

_/etc/displayd/displayd.conf_
	The config file of *displayd.service*.

_/run/displayd/displayd.sock_
	The socket of *displayd.socket*. Members of the group *display* may connect.

_/run/displayd/displayd.sock.state/_
	Records which panel file each panel was initialised from. It is always beside
	the socket, and may be deleted.

_/usr/share/doc/displayd/_
	The manual.

# SEE ALSO

*displayctl*(1), *displayd.conf*(5), *displayd-panel*(5)
