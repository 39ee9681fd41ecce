displayd.conf(5)

# NAME

displayd.conf - the config file of the display server

# DESCRIPTION

This INI file tells *displayd*(8) which displays to drive. Each *[output* _NAME_*]*
section is one display. For a known board, one key is enough, and
*displayctl setup* writes it for you:

```
[output main]
board = pirate-audio
```

For a module that you have wired yourself, name the panel and the wires:

```
[output main]
backend = spidev
panel = ili9341
device = /dev/spidev0.0
dc-gpio = GPIO25
reset-gpio = GPIO24
rotate = 90
```

Check the file with *displayd --config* _FILE_ *--check*. Apply a change with
*systemctl reload displayd*.

# FILES

_/etc/displayd/displayd.conf_
	The file that *displayd.service* reads.

_/usr/share/doc/displayd/configuration.md_
	The reference for every section and key.

_/usr/share/doc/displayd/boards.md_
	The shipped boards, and the format of board files.

_/etc/displayd/boards/_, _/usr/share/displayd/boards/_
	Your own board files, which are searched first, and the shipped ones.

# SEE ALSO

*displayd*(8), *displayctl*(1), *displayd-panel*(5)
