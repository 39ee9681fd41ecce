/* play: a video from a file or a pipe, through a ring stream. */
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "client/displayctl/video/producer.h"
#include "common/clock.h"

#define DEFAULT_FPS 30
#define MIN_FPS 0.001
/* After a longer delay, the video goes on from where it is instead of racing to catch up. */
#define MAX_LAG (250 * NS_PER_MS)
#define PIPE_SIZE (1024 * 1024)

struct player {
	struct stream_layer layer;
	struct producer producer;
	struct input input;
	struct reader reader;
	const char *name;
	int fd, stop_fd;
	/* Negative if not given. */
	double fps;
	bool is_raw, loops;
	off_t origin;
	/* When the next frame is to be shown; 0 before the first. */
	int64_t due;
	/* The library's first failure, and whether the input had one. */
	int result;
	bool is_broken;
	struct error error;
};

static bool read_raw_options(struct player *player, const struct call *call)
{
	const char *format = option_text(call, "raw");
	int32_t width = 0, height = 0;

	if (!option_size(call, "size", &width, &height))
		return false;
	player->is_raw = format != NULL;
	if (format && !reader_open_raw(&player->reader, format, width, height))
		complain_of_usage(call, "--raw takes one of " RAW_FORMAT_NAMES ", not '%s'",
				  format);
	else if (format && !width && player->reader.video.format != FORMAT_MJPEG)
		complain_of_usage(call, "--raw needs --size WxH, the size of a frame");
	else if (!format && width)
		complain_of_usage(call, "--size is for --raw frames. To scale a video, use --box");
	else if (MAX(width, height) > IMAGE_MAX_SIDE)
		complain_of_usage(call, "--size may be at most %d a side", IMAGE_MAX_SIDE);
	else
		return true;
	return false;
}

static bool read_options(struct player *player, struct call *call)
{
	int matrix = 0, range = 0;

	if (!stream_layer_read_options(&player->layer, call) || !read_raw_options(player, call) ||
	    !option_real(call, "fps", 0, 100000, &player->fps) ||
	    !option_choice(call, "matrix", "bt601|bt709", &matrix) ||
	    !option_choice(call, "range", "limited|full", &range))
		return false;
	player->reader.is_bt709 = matrix == 1;
	player->reader.has_range = option_given(call, "range");
	player->reader.is_full_range = range == 1;
	player->loops = option_given(call, "loop");
	if (option_given(call, "every-frame"))
		player->layer.stream_flags |= DISPLAY_STREAM_EVERY_FRAME;
	return true;
}

static bool keeps_playing(const struct player *player)
{
	return player->result >= 0 && stream_layer_is_running(&player->layer);
}

/* While the pipe has no data, still handle the daemon's events and Ctrl-C. */
static ssize_t read_input(void *data, void *bytes, size_t size)
{
	struct player *player = data;
	struct display *display = player->layer.call->display;
	struct pollfd fds[] = { { player->fd, POLLIN },
				{ display_get_fd(display), POLLIN },
				{ player->stop_fd, POLLIN } };

	while (keeps_playing(player)) {
		ssize_t got;

		if (poll(fds, ARRAY_SIZE(fds), -1) < 0)
			continue;
		if (fds[1].revents)
			player->result = call_dispatch(player->layer.call, 0);
		if (!fds[0].revents)
			continue;
		got = read(player->fd, bytes, size);
		if (got >= 0 || (errno != EINTR && errno != EAGAIN))
			return got < 0 ? -errno : got;
	}
	return -ECANCELED;
}

static int open_input(struct player *player, const struct call *call)
{
	bool is_stdin = strcmp(call->operands[0], "-") == 0;

	player->name = is_stdin ? "standard input" : call->operands[0];
	player->fd = is_stdin ? STDIN_FILENO : open(player->name, O_RDONLY | O_CLOEXEC);
	if (player->fd < 0)
		return fail("cannot open %s: %s", player->name, strerror(errno));
	if (isatty(player->fd))
		return fail_usage(call, "%s is a terminal. Pipe a video in, or name a file",
				  player->name);
	player->origin = lseek(player->fd, 0, SEEK_CUR);
	if (player->loops && player->origin < 0)
		return fail_usage(call,
				  "--loop needs a file, and %s is a pipe. Let the source loop "
				  "instead: ffmpeg -stream_loop -1 -i FILE " FFMPEG_TO_PLAY,
				  player->name);
	/* Fewer, larger reads. It fails harmlessly on a file. */
	fcntl(player->fd, F_SETPIPE_SZ, PIPE_SIZE);
	return EXIT_SUCCESS;
}

static int64_t frame_period(const struct player *player)
{
	double fps = player->fps >= 0 ? player->fps : player->reader.fps;
	bool is_paced_by_panel = player->layer.stream_flags & DISPLAY_STREAM_EVERY_FRAME;

	if (player->fps < 0 && player->reader.duration > 0)
		return (int64_t)(player->reader.duration * NS_PER_S);
	if (player->fps < 0 && fps == 0 && !is_paced_by_panel)
		fps = DEFAULT_FPS;
	return fps > 0 ? (int64_t)(NS_PER_S / MAX(fps, MIN_FPS)) : 0;
}

/* Negative if the input failed. */
static int play_frame(struct player *player)
{
	const struct video_format *video = &player->reader.video;
	const struct image *slot = NULL;
	int result;

	/* A new ring clears the picture, so the previous frame has its time first. */
	if (!producer_fits(&player->producer, video))
		player->result = stream_layer_wait_until(&player->layer, player->due);
	if (player->result >= 0)
		player->result = producer_acquire(&player->producer, video, &slot);
	if (!keeps_playing(player))
		return 0;
	result = reader_read(&player->reader, slot, &player->error);
	if (result < 0)
		return result;
	player->result = stream_layer_wait_until(&player->layer, player->due);
	if (player->result >= 0)
		player->result = producer_submit(&player->producer, video->compressed_size);
	player->due = player->due ? MAX(player->due, clock_now() - MAX_LAG) : clock_now();
	player->due += frame_period(player);
	return 0;
}

static int play_once(struct player *player)
{
	uint64_t n_before = player->reader.n_frames;
	int result = player->is_raw ? 0 : reader_open(&player->reader, &player->error);

	while (result >= 0 && keeps_playing(player) &&
	       (result = reader_next(&player->reader, &player->error)) > 0)
		result = play_frame(player);
	if (result == 0 && player->reader.n_frames == n_before)
		return error_set(&player->error, -ENODATA, "it has no whole frame%s",
				 player->reader.n_skipped ? " of at most 8192 pixels a side" : "");
	return result;
}

static void play(struct player *player)
{
	int result = play_once(player);

	while (result >= 0 && player->loops && keeps_playing(player)) {
		lseek(player->fd, player->origin, SEEK_SET);
		input_reset(&player->input);
		result = play_once(player);
	}
	player->is_broken = result < 0 && keeps_playing(player);
	if (keeps_playing(player))
		player->result = producer_flush(&player->producer);
	if (keeps_playing(player))
		player->result = stream_layer_wait_until(&player->layer, player->due);
}

static int report(const struct player *player)
{
	uint64_t n_corrupt = player->producer.n_corrupt + player->reader.n_skipped;

	if (player->is_broken)
		return fail("cannot play %s: %s", player->name, player->error.text);
	if (n_corrupt > 0 && player->producer.n_corrupt == player->reader.n_frames)
		return fail("cannot play %s: every JPEG in it is corrupt", player->name);
	if (n_corrupt > 0)
		complain("skipped %llu corrupt frame%s of %s", (unsigned long long)n_corrupt,
			 n_corrupt == 1 ? "" : "s", player->name);
	return EXIT_SUCCESS;
}

static int run_play(struct call *call)
{
	struct player player = { .producer = { &player.layer },
				 .input = { read_input, &player },
				 .reader = { .input = &player.input },
				 .fps = -1 };
	int code = read_options(&player, call) ? open_input(&player, call) : EXIT_USAGE;

	if (code != EXIT_SUCCESS)
		return code;
	if (!stream_layer_open(&player.layer))
		return EXIT_FAILURE;
	player.stop_fd = stop_catch_signals();
	play(&player);
	reader_finish(&player.reader);
	input_finish(&player.input);
	code = stream_layer_close(&player.layer, player.result);
	return code == EXIT_SUCCESS ? report(&player) : code;
}

const struct command play_command = {
	.name = "play",
	.usage = "FILE|-",
	.summary = "Play Y4M, MJPEG, GIF or raw frames from a file or a pipe",
	.details =
		"The picture is removed when the video ends. For other formats, use ffmpeg:\n"
		"  ffmpeg -i clip.mp4 " FFMPEG_TO_PLAY "\n"
		"Raw formats: rgb332, rgb565, rgb888, bgr888, xrgb8888, xbgr8888, argb8888,\n"
		"abgr8888, grey, yuyv, uyvy, nv12, nv21, i420, or ffmpeg's names, such as rgb24.",
	.options =
		(const struct command_option[]){
			{ "raw", "FORMAT", "The input is frames of this format, with no header" },
			{ "size", "WxH", "The size of a raw frame" },
			{ "fps", "N", "Frame rate; 0 for live input (default: the file's)" },
			{ "every-frame", NULL, "Show every frame, even if the video slows down" },
			{ "loop", NULL, "Start again at the end, until Ctrl-C" },
			{ "matrix", "bt601|bt709", "The YUV colour matrix (default: bt601)" },
			{ "range", "limited|full", "The YUV range (default: Y4M's, or limited)" },
			STREAM_LAYER_OPTIONS,
			{ 0 } },
	.min_operands = 1,
	.max_operands = 1,
	.run = run_play,
};
