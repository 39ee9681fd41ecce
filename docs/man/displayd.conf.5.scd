displayd.conf(5)

# NAME

displayd.conf - outputs and limits of the display server

# DESCRIPTION

An INI file, with comments after *;* or *#*. Each *[output* _NAME_*]* section is
one panel. *[displayd]* and *[limits]* are optional. Check a file with
*displayd --config* _FILE_ *--check*.

```
[output main]
backend = spidev
panel = ili9341
device = /dev/spidev0.0
spi-hz = 40000000
dc-gpio = GPIO25
reset-gpio = GPIO24
rotate = 90
```

# KEYS OF AN OUTPUT

*backend* = memory|sim|spidev|i2c|ioctl|drm|fbdev
	How pixels reach the glass.

*panel* = _NAME_|_FILE_|auto
	See *displayd-panel*(5).

*device* = _PATH_, *spi-hz* = _N_, *refresh* = auto|_HZ_, *sync* = auto|te|scanline|none
	The bus, its clock, the panel's refresh rate, and what updates are timed
	against.

*rotate* = 0|90|180|270, *background* = _RRGGBB_, *pan* = _X_,_Y_
	Rotation is clockwise.

*gamma* = _EXPONENT_, *dither* = yes|no|auto
	Applied after composing.

*splash* = _FILE.ppm_
	Shown until the first commit.

*idle-timeout-s* = _SECONDS_
	Sleep after so long without an update.

# KEYS OF THE DAEMON

*admin-group* = _GROUP_
	Who, besides root, may use power, raw registers and screen capture.

*socket* = _PATH_, *socket-group* = _GROUP_
	Where to listen without socket activation, and who may connect.

*log-level* = error|warning|info|debug, *exit-power* = keep|screen-off|sleep|off
	What is logged, and what the panels do when the daemon ends.

# SEE ALSO

*displayd*(8). _/usr/share/doc/displayd/configuration.md_ leads to every key of
every backend, and _security.md_ beside it has the limits.
