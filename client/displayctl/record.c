/* record: an output's picture as a Y4M video. */
#include <errno.h>
#include <libyuv/convert_from_argb.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "client/displayctl/pixels.h"
#include "common/clock.h"

#define N_BUFFERS 4

struct recorder {
	struct call *call;
	double fps;
	/* Negative for no limit. */
	int32_t frames_left;
	bool keeps_every_frame, has_full_chroma;

	struct display_recording *recording;
	int32_t width, height;
	FILE *file;
	int write_errno;
	/* The latest picture: its Y, U and V planes. */
	uint8_t *yuv;
	size_t luma_size, chroma_size;
	bool has_picture;
	uint64_t dropped;
};

static bool check_file_type(const struct call *call)
{
	static const char *const others[] = { ".avi", ".gif", ".mkv", ".mov", ".mp4", ".webm" };
	const char *dot = strrchr(call->operands[0], '.');

	for (size_t i = 0; dot && i < ARRAY_SIZE(others); i++) {
		if (strcasecmp(dot, others[i]) != 0)
			continue;
		/* H.264 needs even sides, and crop with no size rounds them down. */
		complain_of_usage(
			call,
			"record writes only Y4M. Use 'displayctl record - | ffmpeg -i - %s "
			"FILE%s'.",
			strcasecmp(dot, ".gif") == 0 ? "-pix_fmt rgb8"
						     : "-vf crop -pix_fmt yuv420p",
			dot);
		return false;
	}
	return pixels_check_target(call);
}

static bool read_options(const struct call *call, struct recorder *recorder)
{
	int chroma = 0;
	double seconds = 0;

	if (!option_real(call, "fps", 0.01, 1000, &recorder->fps) ||
	    !option_real(call, "seconds", 0.001, 1e6, &seconds) ||
	    !option_choice(call, "chroma", "420|444", &chroma))
		return false;
	recorder->has_full_chroma = chroma == 1;
	recorder->keeps_every_frame = option_given(call, "every-frame");
	if (seconds > 0 && (recorder->keeps_every_frame || option_given(call, "frames"))) {
		complain_of_usage(
			call, "--seconds can be combined with neither --frames nor --every-frame");
		return false;
	}
	if (seconds > 0)
		recorder->frames_left = (int32_t)MAX(lround(seconds * recorder->fps), 1);
	return option_integer(call, "frames", 1, INT32_MAX, &recorder->frames_left);
}

static int start_recording(struct recorder *recorder)
{
	const struct call *call = recorder->call;
	struct display_selection selection = { sizeof(selection), .output = call->output->id };
	struct display_buffer *buffers[N_BUFFERS];
	int result = 0;

	recorder->width = call->output->width;
	recorder->height = call->output->height;
	for (int i = 0; result == 0 && i < N_BUFFERS; i++)
		result = pixels_create(call, FORMAT_XRGB8888, recorder->width, recorder->height,
				       DISPLAY_BUFFER_WRITABLE, &buffers[i]);
	if (result < 0)
		return result;
	return display_recording_create(call->display, &selection, buffers, N_BUFFERS,
					&recorder->recording);
}

static int32_t chroma_side(const struct recorder *recorder, int32_t side)
{
	return recorder->has_full_chroma ? side : (side + 1) / 2;
}

static bool open_video(struct recorder *recorder, const char *path)
{
	recorder->luma_size = (size_t)recorder->width * recorder->height;
	recorder->chroma_size = (size_t)chroma_side(recorder, recorder->width) *
				chroma_side(recorder, recorder->height);
	recorder->yuv = malloc(recorder->luma_size + 2 * recorder->chroma_size);
	if (recorder->yuv)
		recorder->file = strcmp(path, "-") == 0 ? stdout : fopen(path, "wbe");
	if (!recorder->file)
		return false;
	fprintf(recorder->file, "YUV4MPEG2 W%d H%d F%ld:1000 Ip A1:1 C%s XCOLORRANGE=LIMITED\n",
		recorder->width, recorder->height, lround(recorder->fps * 1000),
		recorder->has_full_chroma ? "444" : "420jpeg");
	return true;
}

static void convert(struct recorder *recorder, const struct display_buffer *buffer)
{
	struct image image = pixels_view(buffer);
	uint8_t *u = recorder->yuv + recorder->luma_size, *v = u + recorder->chroma_size;
	int32_t chroma_width = chroma_side(recorder, image.width);

	(recorder->has_full_chroma ? ARGBToI444 : ARGBToI420)(
		image.planes[0], (int)image.strides[0], recorder->yuv, image.width, u, chroma_width,
		v, chroma_width, image.width, image.height);
	recorder->has_picture = true;
}

static bool has_new_size(const struct recorder *recorder)
{
	const struct display_output_info *output = recorder->call->output;

	return output->width != recorder->width || output->height != recorder->height;
}

static bool wants_more(const struct recorder *recorder)
{
	return recorder->frames_left != 0 && !recorder->write_errno && !stop_requested() &&
	       !has_new_size(recorder);
}

static void write_frame(struct recorder *recorder)
{
	size_t size = recorder->luma_size + 2 * recorder->chroma_size;

	if (fputs("FRAME\n", recorder->file) < 0 ||
	    fwrite(recorder->yuv, 1, size, recorder->file) < size || fflush(recorder->file) != 0)
		recorder->write_errno = errno;
	recorder->frames_left -= recorder->frames_left > 0;
}

static int take_frames(struct recorder *recorder)
{
	const struct display_recorded_frame *frame;
	int result = 0;

	for (int i = 0; result == 0 && i < N_BUFFERS && wants_more(recorder); i++) {
		result = display_recording_acquire(recorder->recording, 0, &frame);
		if (result < 0)
			break;
		convert(recorder, frame->buffer);
		recorder->dropped += frame->dropped;
		result = display_recording_release(recorder->recording, frame);
		if (recorder->keeps_every_frame && !has_new_size(recorder))
			write_frame(recorder);
	}
	return result == -ETIMEDOUT ? 0 : result;
}

/* The daemon sends a frame only when something changes, and Y4M has a fixed rate. */
static int record_frames(struct recorder *recorder)
{
	int64_t due = TIME_NEVER;
	int result = 0;

	while (result >= 0 && wants_more(recorder)) {
		result = take_frames(recorder);
		if (due == TIME_NEVER && recorder->has_picture && !recorder->keeps_every_frame)
			due = clock_now();
		if (result == 0 && clock_now() >= due && wants_more(recorder)) {
			write_frame(recorder);
			due += (int64_t)(NS_PER_S / recorder->fps);
		} else if (result == 0 && wants_more(recorder)) {
			result = call_dispatch(recorder->call, milliseconds_until(due));
		}
	}
	return MIN(result, 0);
}

/* Having a handler is what makes a frame that was read early wake the loop. */
static void ignore_event(void *data, const struct display_event *event)
{
}

static int record_to(struct recorder *recorder, const char *path)
{
	int code;

	if (!open_video(recorder, path))
		return fail("cannot write %s: %s", path, strerror(errno));
	code = call_result(recorder->call, record_frames(recorder));
	if (code == EXIT_SUCCESS && recorder->frames_left != 0 && has_new_size(recorder))
		code = fail("the recording stopped: the output's size changed to %dx%d, and a Y4M "
			    "video cannot change its size",
			    recorder->call->output->width, recorder->call->output->height);
	if (recorder->file != stdout && fclose(recorder->file) != 0 && !recorder->write_errno)
		recorder->write_errno = errno;
	if (recorder->keeps_every_frame && recorder->dropped)
		complain("missed %llu frames, because writing was too slow",
			 (unsigned long long)recorder->dropped);
	/* A reader that has had enough is no failure, and nor is Ctrl-C in a full pipe. */
	if (recorder->write_errno == EPIPE || recorder->write_errno == EINTR)
		clearerr(stdout);
	else if (recorder->write_errno)
		return fail("cannot write %s: %s", path, strerror(recorder->write_errno));
	return code;
}

static int run_record(struct call *call)
{
	struct recorder recorder = { .call = call, .fps = 30, .frames_left = -1 };
	int code;

	if (!check_file_type(call) || !read_options(call, &recorder))
		return EXIT_USAGE;
	if (!call_connect(call, 0))
		return EXIT_FAILURE;
	stop_catch_signals();
	signal(SIGPIPE, SIG_IGN);
	display_set_event_handler(call->display, ignore_event, NULL);
	code = call_result(call, start_recording(&recorder));
	if (code == EXIT_SUCCESS)
		code = record_to(&recorder, call->operands[0]);
	free(recorder.yuv);
	return code;
}

const struct command record_command = {
	.name = "record",
	.usage = "FILE.y4m",
	.summary = "Record what an output shows, as Y4M video",
	.details =
		"Runs until Ctrl-C. With -, it writes to standard output:\n"
		"  displayctl record - --seconds 5 | ffmpeg -i - -vf crop -pix_fmt yuv420p a.mp4",
	.options =
		(const struct command_option[]){
			{ "fps", "N", "The video's frame rate (default: 30)" },
			{ "seconds", "N", "End after this many seconds" },
			{ "frames", "N", "End after this many frames" },
			{ "every-frame", NULL, "Write one frame per change, not at a fixed rate" },
			{ "chroma", "420|444",
			  "444 keeps thin coloured lines sharp (default: 420)" },
			{ 0 } },
	.min_operands = 1,
	.max_operands = 1,
	.run = run_record,
};
