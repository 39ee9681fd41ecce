/* camera: sets a V4L2 device up, and hands it to the daemon. */
#include <fcntl.h>
#include <linux/videodev2.h>
#include <math.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "client/displayctl/video/stream_layer.h"
#include "common/clock.h"
#include "common/v4l2_layout.h"

struct camera {
	const char *path;
	int fd;
	uint32_t type;
	/* What was asked for; zeros leave the device as it is. */
	enum pixel_format format;
	int32_t width, height;
	double fps;
};

static int control(const struct camera *camera, unsigned long request, void *argument)
{
	int result;

	do
		result = ioctl(camera->fd, request, argument);
	while (result < 0 && errno == EINTR);
	return result;
}

static bool read_options(struct camera *camera, const struct call *call)
{
	const char *name = option_text(call, "format");
	const struct v4l2_layout *layout = v4l2_layouts;

	camera->format = name ? format_from_name(name) : FORMAT_NONE;
	while (layout->fourcc && layout->format != camera->format)
		layout++;
	if (name && !layout->fourcc) {
		complain_of_usage(
			call,
			"--format takes yuyv, uyvy, nv12, nv21, i420, grey, mjpeg, rgb332, "
			"rgb565, rgb888, bgr888, xrgb8888 or xbgr8888, not '%s'",
			name);
		return false;
	}
	return option_size(call, "size", &camera->width, &camera->height) &&
	       option_real(call, "fps", 0.01, 1000, &camera->fps);
}

static int find_type(struct camera *camera)
{
	struct v4l2_capability answer = { 0 };

	if (control(camera, VIDIOC_QUERYCAP, &answer) < 0)
		return fail("%s is not a V4L2 camera. Cameras are named /dev/video0 and so on",
			    camera->path);
	camera->type = v4l2_capture_type(&answer);
	if (!camera->type)
		return fail("%s cannot capture video. A camera often has several device files: try "
			    "another /dev/video*",
			    camera->path);
	return EXIT_SUCCESS;
}

static bool offers(const struct camera *camera, uint32_t fourcc)
{
	struct v4l2_fmtdesc offer = { .type = camera->type };

	for (; control(camera, VIDIOC_ENUM_FMT, &offer) == 0; offer.index++)
		if (offer.pixelformat == fourcc)
			return true;
	return false;
}

/* 0 if there is none. */
static uint32_t choose_fourcc(const struct camera *camera, uint32_t present)
{
	const struct v4l2_layout *layout = v4l2_layout_find(present);

	if (layout && (!camera->format || layout->format == camera->format))
		return present;
	for (layout = v4l2_layouts; layout->fourcc; layout++)
		if ((!camera->format || layout->format == camera->format) &&
		    offers(camera, layout->fourcc))
			break;
	return layout->fourcc;
}

/* Both APIs begin with width, height, pixel format and field, so `pix` serves for either. */
static int set_format(const struct camera *camera)
{
	struct v4l2_format present = { camera->type }, wanted = { camera->type };
	struct v4l2_pix_format *pix = &wanted.fmt.pix;

	if (control(camera, VIDIOC_G_FMT, &present) < 0)
		return fail("cannot read the format of %s: %s", camera->path, strerror(errno));
	pix->pixelformat = choose_fourcc(camera, present.fmt.pix.pixelformat);
	if (!pix->pixelformat)
		return fail("%s does not offer %s. 'v4l2-ctl --list-formats' lists its formats",
			    camera->path,
			    camera->format ? format_info(camera->format)->name
					   : "any format that can be shown");
	if (V4L2_FIELD_IS_SEQUENTIAL(present.fmt.pix.field))
		pix->field = V4L2_FIELD_INTERLACED;
	if (pix->pixelformat == present.fmt.pix.pixelformat && !pix->field && !camera->width)
		return EXIT_SUCCESS;
	pix->width = camera->width ? (uint32_t)camera->width : present.fmt.pix.width;
	pix->height = camera->width ? (uint32_t)camera->height : present.fmt.pix.height;
	if (control(camera, VIDIOC_S_FMT, &wanted) < 0)
		return fail("cannot set the format of %s: %s%s", camera->path, strerror(errno),
			    errno == EBUSY ? ". Close the other program that uses the camera" : "");
	if (camera->width &&
	    ((int32_t)pix->width != camera->width || (int32_t)pix->height != camera->height))
		complain("%s gives %ux%u, which is its nearest size to %dx%d", camera->path,
			 pix->width, pix->height, camera->width, camera->height);
	return EXIT_SUCCESS;
}

static void set_rate(const struct camera *camera)
{
	struct v4l2_streamparm parameters = { camera->type };

	parameters.parm.capture.timeperframe =
		(struct v4l2_fract){ 1000, (uint32_t)lround(camera->fps * 1000) };
	if (control(camera, VIDIOC_S_PARM, &parameters) < 0)
		complain("cannot change the frame rate of %s: %s", camera->path, strerror(errno));
}

static int configure(struct camera *camera)
{
	int code = find_type(camera);

	if (code == EXIT_SUCCESS)
		code = set_format(camera);
	if (code == EXIT_SUCCESS && camera->fps > 0)
		set_rate(camera);
	return code;
}

static int preview(struct stream_layer *layer, int fd)
{
	struct display_stream *stream;
	int result;

	if (!stream_layer_open(layer))
		return EXIT_FAILURE;
	result = display_stream_create_camera(layer->call->display, fd, layer->stream_flags,
					      &stream);
	if (result == 0)
		result = stream_layer_show(layer, stream, 0);
	if (result == 0)
		result = stream_layer_wait_until(layer, TIME_NEVER);
	return stream_layer_close(layer, result);
}

static int run_camera(struct call *call)
{
	struct camera camera = { .path = call->operands[0] };
	struct stream_layer layer = { 0 };
	int code;

	if (!stream_layer_read_options(&layer, call) || !read_options(&camera, call))
		return EXIT_USAGE;
	camera.fd = stream_layer_open_device(camera.path, O_RDWR);
	if (camera.fd < 0)
		return EXIT_FAILURE;
	code = configure(&camera);
	if (code == EXIT_SUCCESS)
		code = preview(&layer, camera.fd);
	close(camera.fd);
	return code;
}

const struct command camera_command = {
	.name = "camera",
	.usage = "DEVICE",
	.summary = "Show a V4L2 camera's live picture",
	.details = "Runs until Ctrl-C. The daemon reads the frames directly from the camera.\n"
		   "The camera keeps its current size, format and rate unless you set them.",
	.options =
		(const struct command_option[]){
			{ "size", "WxH", "Ask the camera for this size" },
			{ "format", "FORMAT", "Ask for this format: yuyv, nv12, mjpeg, ..." },
			{ "fps", "N", "Ask for this frame rate" },
			STREAM_LAYER_OPTIONS,
			{ 0 } },
	.min_operands = 1,
	.max_operands = 1,
	.run = run_camera,
};
