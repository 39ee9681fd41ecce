displayd-panel(5)

# NAME

displayd-panel - the text file that describes a panel

# DESCRIPTION

A _.panel_ file tells *displayd*(8) the size of a display, the commands that its
controller uses, and how to start it. It is an INI file. Most files extend a
shipped panel and change a few values:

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

*displayctl panel check* _FILE_ reports every error with its line.
*displayctl panel import* _FILE_ makes a panel file from a vendor's init sequence.

# FILES

_/usr/share/doc/displayd/panel-format.md_
	The reference for every section, key, default and limit.

_/etc/displayd/panels/_
	Your own panel files. This folder is searched first.

_/usr/share/displayd/panels/_
	The shipped panel files. None has been tried on a real display.

# SEE ALSO

*displayctl*(1), *displayd.conf*(5), *displayd*(8)
