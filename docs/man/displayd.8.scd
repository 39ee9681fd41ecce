displayd(8)

# NAME

displayd - display server for small LCDs

# SYNOPSIS

*displayd* [_OPTION_]...

# DESCRIPTION

*displayd* owns a device's LCD panels. Apps hand it layers over a Unix socket. It
composes them, and puts each update on the glass whole, in as few bus bytes as it
can. With no options, it serves one 240x320 output in memory.

# OPTIONS

*--config* _FILE_
	Read outputs and limits from _FILE_. See *displayd.conf*(5).

*--socket* _PATH_
	Listen there. The default is *$DISPLAYD_SOCKET*, or else
	_/run/displayd/displayd.sock_.

*--backend* memory|sim|spidev|i2c|ioctl|drm|fbdev
	How the first output reaches its panel.

*--panel* _NAME_|_FILE_|auto
	The first output's panel. *displayctl panel list* prints the names.

*--set* [_OUTPUT_.]_KEY_=_VALUE_
	Override a key of an output's section; by default, the first one's.

*--trace* _FILE_
	Log the bus traffic of the first DBI output, for *displayctl trace plot*.

*--check*
	Check the settings and the files that they name, and exit. It refuses what a
	start would refuse, but opens no device and no socket.

*--verbose*
	Log refused requests and other details.

*--version*, *--help*
	Print that, and exit.

# SIGNALS

SIGHUP reads the config file again; if it has a mistake, the old settings stay.
SIGTERM and SIGINT end the daemon.

# EXIT STATUS

0 after a clean end, 1 on failure, 2 on wrong usage.

# FILES

_/etc/displayd/displayd.conf_
	The config file of *displayd.service*. Members of the group *display* may
	connect to *displayd.socket*.

_/run/displayd/displayd.sock.state/_
	Records which panel file each panel was initialised from. It is always beside
	the socket, and may be deleted.

_/usr/share/doc/displayd/_
	The manual.

# SEE ALSO

*displayctl*(1), *displayd.conf*(5), *displayd-panel*(5)
