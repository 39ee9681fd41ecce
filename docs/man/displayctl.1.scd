displayctl(1)

# NAME

displayctl - show pictures and video through displayd, and control its panels

# SYNOPSIS

*displayctl* _COMMAND_ [_ARGUMENT_]...

# OPTIONS

Every command takes these, before or after its name.

*--output* _NAME_
	The output to use; by default, the first.

*--socket* _PATH_
	The daemon's socket; by default *$DISPLAYD_SOCKET*, or else
	_/run/displayd/displayd.sock_. A daemon that is just starting has half a
	second to appear.

*--help*
	Explain the command, or without one list them all.

*displayctl --version* prints the version. For pictures and video, a _FILE_ of *-*
is standard input or output; *capture* then writes PPM. Captures, recordings,
power, settings, raw registers and setting a control are for the daemon's
administrators.

# PICTURES

*show* _FILE.png_
	Show any PNG file on a layer that outlives the command. The same name
	replaces the layer. Returns once the panel has the picture, or at once while
	the panel sleeps or is absent.

	*--name* _NAME_: the layer's name; by default, the file's base name.++
*--at* _X,Y_: its top-left corner as it appears; by default 0,0.++
*--z* _Z_: larger is nearer the viewer; by default 0.++
*--opacity* _0-255_: how much it covers.++
*--key* _RRGGBB_: a colour to leave transparent.++
*--rotate* _0|90|180|270_: turn it clockwise.++
*--mirror*: mirror it left to right, before turning it.

*hide* _NAME_
	Remove a layer that was left on screen. The ".png" of its name may be left
	out, and the path that was shown will do too. An administrator removes
	another's with *--user* _USER_.

*capture* _FILE.png_|_FILE.ppm_
	Save the composed picture as clients see it, 8 bits a channel, before gamma.

	*--glass*: instead, what a simulated panel shows, unrotated.++
*--at* _X,Y_ and *--size* _WxH_: the part of the canvas to take.++
*--layer* _NAME_: only this layer; may be given again.++
*--background* _RRGGBB_: instead of the output's background.

# VIDEO

*play* _FILE_
	Play Y4M, MJPEG or raw frames. The picture goes when the video ends.

	*--raw* _FORMAT_ and *--size* _WxH_: the input is frames with no header.++
*--fps* _N_: frames a second, or 0 for as they come; by default Y4M's, or 30.++
*--every-frame*: drop no frame, even if the video slows down.++
*--loop*: start again at the end, until interrupted.++
*--matrix* _bt601|bt709_ and *--range* _limited|full_: what YUV means.++
*--fit* _fit|fill|stretch|none_: how the picture fills its box; by default fit.++
*--box* _WxH_ and *--at* _X,Y_: the box; by default the screen.++
*--z*, *--opacity*, *--rotate* and *--mirror*: as for *show*.++
*--exclusive*: take the whole output, and hide other layers meanwhile.

*camera* _DEVICE_
	Show a V4L2 camera until interrupted. The daemon takes the frames from the
	device itself. *--size* _WxH_, *--format* _FORMAT_ and *--fps* _N_ are asked
	of the camera.
	*--fit*, *--box*, *--at*, *--z*, *--opacity*, *--rotate*, *--mirror* and
	*--exclusive* are as for *play*.

*mirror* _FRAMEBUFFER_
	Show a framebuffer such as _/dev/fb0_, scaled, until interrupted. It is
	looked at *--fps* _N_ times a second, by default 30.
	*--fit*, *--box*, *--at*, *--z*, *--opacity*, *--rotate*, *--mirror* and
	*--exclusive* are as for *play*.

*record* _FILE.y4m_
	Record what the output shows, until interrupted. It fails if the output
	changes its size, and the video up to then is whole.

	*--fps* _N_: the video's frame rate; by default 30.++
*--seconds* _N_ or *--frames* _N_: when to end.++
*--every-frame*: write each new picture once, instead of keeping real time.++
*--chroma* _420|444_: 444 keeps thin coloured lines sharp.

# INPUT

*input* watch
	Put a transparent layer on the screen that takes touches and keys, and print
	its events until interrupted. Each line is one JSON object. The first is
	{"type":"ready"}, printed when the layer is in place. After that, _type_ is
	one of _down_, _motion_, _up_, _cancel_, _key_ and _step_.

	A touch has _x_ and _y_ in the layer's pixels, and the finger's number in
	_touch_. A key has _key_, such as KEY_ENTER, and _pressed_; a release that
	the user did not make also has _cancelled_. A step has _steps_. A key or step
	from a device has the name of its section in _input_. All have _time_ns_.

	*--at* _X,Y_ and *--size* _WxH_: the layer's place; by default the screen.++
*--z* _Z_: a larger z is in front; by default 0.++
*--count* _N_: end after this many events.

*input* tap _X,Y_ | swipe _X,Y_ _X,Y_ | key _KEY_NAME_ | step _STEPS_
	Send input to the apps, as a device would. This is for administrators, and
	needs no input device. Points are on the screen as apps see it, after
	rotation. *key* presses and releases a key such as KEY_ENTER. *step* turns a
	rotary encoder, clockwise if _STEPS_ is positive. The command returns when
	the daemon has routed the events.

	*--duration* _MS_: how long the finger or key stays down; by default 200 for
	a swipe, and 0 for a tap or a key.

*calibrate* [_INPUT_]
	Calibrate a touch panel. This is for administrators. _INPUT_ is the name of
	an [input _NAME_] section; by default, the only one with a touch device.
	Five targets appear one after another. Touch the centre of each.

	If a touch is off by more than 4 % of the screen's longer side, the command
	fails and changes nothing. Otherwise it prints the calibration, and the
	daemon uses it until it reloads or restarts. It holds for every rotation.

	*--save*: also write it to the section's calibration file, which the daemon
	reads at every start. A file that holds anything else is not replaced.++
*--timeout* _SECONDS_: how long to wait for each touch; by default 60.

# STATUS

These three cover every output, unless *--output* names one.

*status*
	List outputs, inputs, layers and clients, with their counters. *--json* prints JSON.

*top*
	Show frame rates, bus use, drops and tears, per output and client, every
	*--interval* _SECONDS_. *--count* _N_ ends it after so many updates.

*watch*
	Print the present state, and then each change of it. *--count* _N_ ends it
	after so many lines, *--json* prints an object a line, and *--reconnect*
	carries on when the daemon restarts.

# POWER

*sleep*
	Turn the backlight off and put the panel to sleep. What clients commit
	meanwhile shows on waking. With *--all*, every output.

*wake*
	Undo *sleep*, *screen off* or *power off*. With *--all*, every output.

*screen* on|off
	Blank the screen, leaving the panel awake. With *--all*, every output.

*power* on|off
	Cut the panel's supply, or bring it back. With *--all*, every output.

*backlight* _0-255_
	Set the backlight's level, over *--fade* _MS_ or the configured time.

*suspend* _FILE_
	Put every panel to sleep, and note in _FILE_ which were awake.

*resume* _FILE_
	Wake the panels that *suspend* noted, and remove _FILE_.

# SETTINGS

These last until the daemon restarts. *displayd.conf*(5) has lasting ones.

*rotate* 0|90|180|270
	Set the output's rotation, clockwise.

*pan* _X,Y_
	Choose the point of the canvas at the screen's top-left corner.

*background* _RRGGBB_
	Set the colour behind all layers.

*gamma* _GAMMA_ | _RED_ _GREEN_ _BLUE_ | off
	Map each level v, from 0 to 1, to v^(1/_GAMMA_).

*dither* on|off
	Dither, instead of cutting colours down to the panel's depth.

*partial* [_FIRST_ _COUNT_ | off]
	Light only these rows of the unrotated glass, or print the rows that are lit.

# ENGINEERING

*reinit*
	Reset, initialise and repaint the panel.

*control* [_NAME_ [_VALUE_]...]
	List, get or set the controls that the panel's file declares.

*reg* read _REGISTER_ [_COUNT_]
	Print _COUNT_ bytes of a raw register; by default 1. Registers are hex.

*reg* write _REGISTER_ [_BYTE_]...
	Write a raw register. Bytes are hex, and a 16-bit value is two, high first.

# SETTING UP A BOARD

These commands do not need the daemon. _docs/boards.md_ describes boards.

*board* list
	List the known boards, each with its size and description.

*board* show _NAME_|_FILE_
	Print a board's panel, wiring, inputs and boot settings.

*setup* _BOARD_|_FILE_
	Show the changes that this machine needs for the board: to the daemon's
	config, to a Raspberry Pi's _config.txt_ and _cmdline.txt_, and to the user's
	groups. *--output* _NAME_ chooses the config's section, or adds one.

	*--apply*: make all the changes or none, and keep a backup of each file.
	If no reboot is needed, reload the service. This needs root.++
*--root* _DIR_: work on the system image that is mounted there.++
*--user* _USER_: add this user to the group *display*. The default is the user
	who runs *sudo*, or in an image the user with ID 1000.

# PORTING A PANEL

*panel* list
	List the panels that are installed. No *panel* command needs the daemon.

*panel* check _FILE_
	Report every fault of a panel file, with its line.

*panel* show _NAME_|_FILE_
	Describe a panel, with its rates and clocks.

*panel* import _FILE_
	Convert a vendor's init sequence, and print a panel file. Notes on what was
	assumed or left out go to standard error. _docs/importing.md_ describes the
	formats. These options supply what the file does not say.

	*--size* _WxH_: the picture's size, as the sequence rotates it.++
*--offset* _X,Y_: the address of its top-left pixel.++
*--gram* _WxH_: the size of the controller's memory, upright.++
*--format* _FORMAT_: the pixel format, such as rgb565.++
*--color-order* _rgb|bgr_: the module's colour order.++
*--extends* _NAME_: take dialect, ID, rates and controls from this panel.++
*--node* _NAME_: the device tree node or label to read.++
*--sequence* _NAME_[,_NAME_]...: the functions or tables to read, in this order; or the id of an ESPHome display.++
*--header* _FILE_: read this file first, as if it were included. Up to 16 times.++
*--define* _NAME_[=_VALUE_], *-D* _NAME_[=_VALUE_]: set a macro, variable, parameter or ESPHome substitution. The default value is 1.++
*--from* _SOURCE_: the format, if it is not recognised: source, circuitpython, mipi-dbi, mipi-dbi-binary, device-tree, dtb, fbtft, esphome or config-txt.

*panel* export _NAME_|_FILE_
	Print panel-mipi-dbi firmware for a DBI panel, or a device tree node for a
	video-mode one. *--to* _mipi-dbi|device-tree_ chooses the form.

*pattern*
	Show a picture that exposes wrong offsets, mirroring, colour order,
	inversion and depth, until *displayctl hide pattern*. *--moving* shows two
	pictures in turn, until interrupted or for *--frames* _N_. Sliding squares
	show tearing. Stripes that scroll between a red and a blue bar show whether
	the controller scrolls correctly.

*doctor*
	Check devices, permissions, wiring, ID, TE and bus speed, and say what to
	fix. If no daemon runs, it checks the wiring in *--config* _FILE_, by default
	the service's.

	*--report* adds what a bug report needs: the version, board, system, kernel,
	the status of each output, and the output and input settings. It replaces
	your user name, the host name and your own paths with USER, HOST and PATH.
	It exits with 0 even if it finds a fault.

*trace* plot _FILE_
	Draw scan position and writes over time as SVG, from a file of
	*displayd --trace*. It begins at *--frame* _N_, and draws at most
	*--strips* _N_ strips of *--span* _MS_ each.

# EXIT STATUS

0 on success, 1 on failure, and 2 on wrong usage. The cause is on standard error.

# EXAMPLES

```
displayctl show logo.png --at 10,20
ffmpeg -i clip.mp4 -f yuv4mpegpipe - | displayctl play -
displayctl capture screen.png
```

# SEE ALSO

*displayd*(8), *displayd.conf*(5), *displayd-panel*(5), *displayd-viewer*(1)
