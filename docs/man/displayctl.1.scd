displayctl(1)

# NAME

displayctl - show pictures, text and video through displayd, and control its panels

# SYNOPSIS

*displayctl* _COMMAND_ [_ARGUMENT_]...

# OPTIONS

Every command takes these options, before or after its name.

*--output* _NAME_
	The output to use. The default is the first.

*--socket* _PATH_
	The daemon's socket. The default is *$DISPLAYD_SOCKET*, or else
	_/run/displayd/displayd.sock_. A command waits half a second for a daemon
	that is just starting.

*--help*
	Explain the command. Without a command, list them all.

*displayctl --version* prints the version. For pictures, text and video, a _FILE_
of *-* is standard input or output. Words after *--* are never read as options.

Only the daemon's administrators may capture or record the whole screen, change
power or settings, use raw registers, set a control, send input, or calibrate.

# PLACING A LAYER

Each picture, text or video is a layer, and is placed in a rectangle called its
box. If other layers cover a new layer completely, or it is outside the screen,
the command says so on standard error. This is not a failure.

*--at* _X,Y_
	The top-left corner of the box, after any rotation. The default is 0,0.

*--box* _WxH_
	The size of the box. For *show* and *text*, the default box ends at the right
	and bottom edges of the screen. For video, it has the size of the screen, and
	follows the output's rotation.

*--fit* fit|fill|stretch|none
	How to scale the picture. *fit* shows all of it, as large as possible and
	centred. *fill* covers the whole box and crops the rest. *stretch* covers the
	box and distorts the picture. *none* does not scale, and crops to the box.

*--z* _Z_
	A layer with a larger z is in front. If z is equal, the newer layer is in
	front. The default is 0.

*--opacity* _0-255_
	0 is invisible. The default, 255, is opaque.

*--rotate* 0|90|180|270 and *--mirror*
	Mirror the picture left to right, and then rotate it clockwise.

# PICTURES AND TEXT

*show*, *text* and *pattern* leave a kept layer. It stays until *hide*, *clear*
or a restart of the daemon. Each user has their own layer names, and a new layer
replaces the one with the same name. These commands return when the panel shows
the result, or at once if the panel sleeps or is absent.

*show* _FILE_
	Show a PNG, JPEG, GIF, BMP or WebP file. JPEG and WebP photos are turned
	upright by their EXIF tag. JPEG may be progressive or CMYK, and may lack its
	end marker if no pixels are missing. For an animation, it shows the first
	frame. Gamma and colour profiles are ignored, and of a
	16-bit sample only the high byte is used.

	Without *--fit* and *--box*, a PNG is shown whole and unscaled, and may have
	8192 pixels a side; a note tells you if the screen cuts it off. Other formats
	shrink to fit if they are too large. An unscaled picture starts at the box's
	top-left corner. With *--box*, every picture is centred, and the default is
	*--fit fit*.

	*displayctl* does the scaling, so the daemon keeps only the scaled picture.
	A picture may have 256 megapixels and 65535 pixels a side. It is refused if
	decoding needs more memory than is free, or more than 1 GiB. A GIF or WebP
	file may have 128 MiB.

	*--name* _NAME_: the layer's name. The default is the file's name.++
*--key* _RRGGBB_: make this colour transparent.++
*--at*, *--box*, *--fit*, *--z*, *--opacity*, *--rotate*, *--mirror*: see *PLACING A LAYER*.

*text* _TEXT_|-
	Show text. Lines wrap at the edge of the box: at a space, after a hyphen, or
	between Chinese or Japanese characters. A note tells you if the text is too
	long for the box. Characters that the font lacks come from other fonts. The
	first letter of a line decides whether it runs left to right or right to left.

	Standard input may be UTF-8, UTF-16 or UTF-32, with any line ends, and up to
	1 MiB. Tab stops are 8 characters apart. Terminal colour codes are removed.

	On a monochrome panel, text has no grey edges and is never dithered. The
	brighter of its two colours becomes white, and the other black. With no
	background, text is white unless its colour is nearly black.

	*--name* _NAME_: the layer's name. The default is _text_.++
*--font* _NAME_: a Fontconfig name, such as _monospace:bold_. The default is _sans-serif_.++
*--font-size* _PX_: 1 to 1024 pixels. The default is 16, or 12 if a side of the screen is 64 or less.++
*--color* _RRGGBB_: the colour of the text. The default is white.++
*--background* _RRGGBB_: the colour behind the text, or with *--box* of the whole box. The default is transparent.++
*--align* _left|center|right_ and *--valign* _top|center|bottom_: its place in the box. The default is top left.++
*--at*, *--box*, *--z*, *--opacity*: see *PLACING A LAYER*.

*hide* _NAME_
	Remove one kept layer. You can leave out an ending such as ".png", or give
	the path of the file. With *--user* _USER_, an administrator removes the
	layer of another user.

*clear*
	Remove all your kept layers on the output. Other users' layers stay, even if
	you are an administrator.

*capture* _FILE.png_|_FILE.ppm_
	Save a screenshot: all layers together, as apps see them, with 8 bits per
	channel. It is taken before gamma correction, and before colours are reduced
	to the panel's depth. Standard output gets PPM.

	*--glass*: save a simulated panel's own picture, without rotation.++
*--at* _X,Y_ and *--size* _WxH_: the part of the canvas to save.++
*--layer* _NAME_: save only this layer. It can be repeated.++
*--background* _RRGGBB_: use this colour instead of the output's background.

# VIDEO

*play*, *camera* and *mirror* remove their picture when they end. They share two
options:

*--exclusive*
	Hide the layers of all other apps while the command runs. This is for
	administrators.

*--reconnect*
	Keep running when the daemon restarts, and show the video again when it is
	back. Without this option, the command fails when the daemon stops.

*play* _FILE_
	Play Y4M, MJPEG, an animated GIF, or raw frames. _docs/video.md_ describes
	the formats. If the input ends in the middle of a frame, the complete frames
	are shown, and then the command fails.

	*--raw* _FORMAT_ and *--size* _WxH_: the input is frames with no header.++
*--fps* _N_: frames per second. The default is the timing in a Y4M or GIF file, or else 30. Use 0 for a live source: each frame is shown when it arrives.++
*--every-frame*: show every frame, even if the video slows down. If no rate is known, play as fast as the panel allows.++
*--loop*: repeat until interrupted. This needs a file, not a pipe. Without it, a GIF plays once.++
*--matrix* _bt601|bt709_: the YUV colour matrix. The default is bt601. Y4M does not store it, and HD video is usually bt709.++
*--range* _limited|full_: the range of YUV values. The default is Y4M's, or full for grey, or else limited.++
*--at*, *--box*, *--fit*, *--z*, *--opacity*, *--rotate*, *--mirror*: see *PLACING A LAYER*. The default is *--fit fit*.++
*--exclusive*, *--reconnect*: see above.

*camera* _DEVICE_
	Show a V4L2 camera until interrupted. The daemon reads the frames directly
	from the camera. *--size* _WxH_, *--format* _FORMAT_ and *--fps* _N_ ask the
	camera for a mode. Otherwise it keeps its current mode, unless the daemon
	cannot show that format. If the camera stores the two fields of an interlaced
	frame one after the other, it is asked to interleave them.

	*--at*, *--box*, *--fit*, *--z*, *--opacity*, *--rotate*, *--mirror*,
	*--exclusive* and *--reconnect* are as for *play*.

*mirror* _FRAMEBUFFER_
	Show a framebuffer such as _/dev/fb0_, scaled, until interrupted. It checks
	for changes *--fps* _N_ times per second; the default is 30.

	*--at*, *--box*, *--fit*, *--z*, *--opacity*, *--rotate*, *--mirror*,
	*--exclusive* and *--reconnect* are as for *play*.

*record* _FILE.y4m_
	Record the output as Y4M in limited-range BT.601, until interrupted. While
	nothing changes, it repeats the picture, so the video runs in real time. If
	the output changes its size, the command fails, and the video up to that point
	is valid.

	*--fps* _N_: the video's frame rate. The default is 30.++
*--seconds* _N_ or *--frames* _N_: when to end.++
*--every-frame*: write one frame for each change, and report how many were missed.++
*--chroma* _420|444_: 444 keeps thin coloured lines sharp. The default is 420.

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

These three commands cover every output, unless *--output* names one.

*status*
	List outputs, inputs, layers and clients, with their counters. *--json*
	prints an object with the arrays _outputs_, _inputs_, _layers_ and _clients_,
	and the object _daemon_. _docs/protocol.md_ lists their fields.

*top*
	Show rates for each output and client, every *--interval* _SECONDS_; the
	default is 1. *--count* _N_ ends it after that many updates.

	FPS: for an output, updates sent. For a client, commits and video frames shown.++
kB/s and BUS%: the bytes on the bus, and the share of the time that it was busy. Both are 0 on drm and fbdev, where the kernel owns the bus.++
COMPOSE%: the share of the time spent composing.++
TORN: torn frames. The simulator counts them; on hardware this is an estimate.++
DROPPED: commits and video frames that a newer one replaced before they were shown.

*watch*
	Print the current state, and then a line for each change. *--count* _N_ ends
	it after that many lines. *--json* prints one object per line, with _time_ns_,
	_output_, _event_ and _value_. *--reconnect* keeps it running when the daemon
	restarts.

# POWER

*sleep*
	Turn the backlight off and put the panel to sleep. Apps can still draw, and
	their pictures show after waking. *--all* applies it to every output.

*wake*
	Undo *sleep*, *screen off* or *power off*. *--all* applies it to every output.

*screen* on|off
	Turn the picture and the backlight off or on. The panel stays awake. *--all*
	applies it to every output.

*power* on|off
	Turn the panel's power supply off, or turn it on and initialise the panel.
	*--all* applies it to every output.

*backlight* _0-255_
	Set the backlight's brightness. The change takes *--fade* _MS_, or the time
	in the config.

*suspend* _FILE_
	Put all panels to sleep, and save in _FILE_ which were awake.

*resume* _FILE_
	Wake only the panels that *suspend* saved in _FILE_, and remove _FILE_.

# SETTINGS

These last until the daemon restarts. For permanent settings, see
*displayd.conf*(5).

*rotate* 0|90|180|270
	Set the output's rotation, clockwise.

*pan* _X,Y_
	Layers lie on a canvas. Move the screen so that this point of the canvas is
	its top-left corner.

*background* _RRGGBB_
	Set the colour behind all layers.

*gamma* _GAMMA_ | _RED_ _GREEN_ _BLUE_ | off
	Correct the picture while composing. A level v from 0 to 1 becomes
	v^(1/_GAMMA_), so a gamma above 1 is brighter.

*dither* on|off
	Dither colours that the panel cannot show exactly. This makes gradients
	smoother.

*partial* [_FIRST_ _COUNT_ | off]
	Show only these rows, to save power. Rows are counted on the panel without
	rotation. With no argument, print the rows that are shown.

# ENGINEERING

*reinit*
	Reset, initialise and repaint the panel.

*control* [_NAME_ [_VALUE_]...]
	List the controls that the panel file defines, such as contrast. With _NAME_,
	print one. With values, set it.

*reg* read _REGISTER_ [_COUNT_]
	Print _COUNT_ bytes of a raw register; the default is 1. _REGISTER_ is hex.

*reg* write _REGISTER_ [_BYTE_]...
	Write a raw register. The daemon does not check what you write. Bytes are hex.
	A 16-bit value is two bytes, high byte first: *reg write 07 01 33*.

# SETTING UP A BOARD

These commands do not need the daemon. _docs/boards.md_ describes boards.

*board* list
	List the known boards, each with its size and description.

*board* show _NAME_|_FILE_
	Print a board's panel, wiring, inputs and boot settings. For a board of your
	own, this and *setup* first run *displayd --check*, and stop at a wrong key or
	value. If *displayd* is not installed, they warn and go on.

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

*panel* check _NAME_|_FILE_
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
	Show a test picture that reveals a wrong offset, mirroring, colour order,
	inversion or colour depth. It covers other layers until you run
	*displayctl hide pattern* or *displayctl clear*.

	*--moving* shows two animations in turn, until interrupted or for *--frames*
	_N_. Sliding squares reveal tearing. Stripes that scroll between a red and a
	blue bar show whether the controller scrolls correctly.

*doctor*
	Check devices, permissions, wiring, ID, TE and bus speed, and say what to
	fix. If no daemon runs, it checks the wiring in *--config* _FILE_, by default
	the service's.

	*--report* adds what a bug report needs: the version, board, system, kernel,
	the status of each output, and the output and input settings. It replaces
	your user name, the host name and your own paths with USER, HOST and PATH.
	It exits with 0 even if it finds a fault.

*trace* plot _FILE_
	Draw the scan position and the writes over time, as SVG. _FILE_ comes from
	*displayd --trace*. The plot begins at update *--frame* _N_. It has at most
	*--strips* _N_ rows, and each row covers *--span* _MS_.

# EXIT STATUS

0 on success, 1 on failure, and 2 on wrong usage. The cause is on standard error.

# EXAMPLES

```
displayctl show photo.jpg
displayctl text 'Hello, world' --align center
ffmpeg -i clip.mp4 -pix_fmt yuv420p -f yuv4mpegpipe - | displayctl play -
displayctl clear
```

_docs/displayctl.md_ and _docs/video.md_ have more.

# SEE ALSO

*displayd*(8), *displayd.conf*(5), *displayd-panel*(5), *displayd-viewer*(1)
