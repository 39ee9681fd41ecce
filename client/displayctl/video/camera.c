/* camera: sets a V4L2 device up, and hands it to the daemon. */
#include <fcntl.h>
#include <linux/videodev2.h>
#include <math.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "client/displayctl/video/stage.h"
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
		return fail("%s does not stream captured video. A camera often has several nodes: "
			    "try its other /dev/video*",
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
		return fail("%s does not offer %s. See v4l2-ctl --list-formats", camera->path,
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
			    errno == EBUSY ? ". Close whatever else uses it" : "");
	if (camera->width &&
	    ((int32_t)pix->width != camera->width || (int32_t)pix->height != camera->height))
		complain("%s gives %ux%u, its nearest to %dx%d", camera->path, pix->width,
			 pix->height, camera->width, camera->height);
	return EXIT_SUCCESS;
}

static void set_rate(const struct camera *camera)
{
	struct v4l2_streamparm parameters = { camera->type };

	parameters.parm.capture.timeperframe =
		(struct v4l2_fract){ 1000, (uint32_t)lround(camera->fps * 1000) };
	if (control(camera, VIDIOC_S_PARM, &parameters) < 0)
		complain("%s keeps its own frame rate: %s", camera->path, strerror(errno));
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

static int preview(struct stage *stage, int fd)
{
	struct display_stream *stream;
	int result;

	if (!stage_open(stage))
		return EXIT_FAILURE;
	result = display_stream_create_camera(stage->call->display, fd, stage->stream_flags,
					      &stream);
	if (result == 0)
		result = stage_show(stage, stream, 0);
	if (result == 0)
		result = stage_wait_until(stage, TIME_NEVER);
	return stage_close(stage, result);
}

static int run_camera(struct call *call)
{
	struct camera camera = { .path = call->operands[0] };
	struct stage stage = { 0 };
	int code;

	if (!stage_read_options(&stage, call) || !read_options(&camera, call))
		return EXIT_USAGE;
	camera.fd = stage_open_device(camera.path, O_RDWR);
	if (camera.fd < 0)
		return EXIT_FAILURE;
	code = configure(&camera);
	if (code == EXIT_SUCCESS)
		code = preview(&stage, camera.fd);
	close(camera.fd);
	return code;
}

const struct command camera_command = {
	.name = "camera",
	.usage = "DEVICE",
	.summary = "Show a V4L2 camera's live picture",
	.details = "Runs until Ctrl-C. The daemon takes the frames from the device itself.\n"
		   "What no option sets stays as the device has it.",
	.options =
		(const struct command_option[]){
			{ "size", "WxH", "Ask the camera for this size" },
			{ "format", "FORMAT", "Ask it for yuyv, nv12, mjpeg, ..." },
			{ "fps", "N", "Ask it for this frame rate" },
			STAGE_OPTIONS,
			{ 0 } },
	.min_operands = 1,
	.max_operands = 1,
	.run = run_camera,
};
