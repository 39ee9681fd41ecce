/*
 * usage: rig-bridge PANEL INTERFACE spi|sda|8080|6800 SPI_MODE HAS_BACKLIGHT LOG_FILE
 *
 * Serves /dev/dbi-rig until standard input ends. Each line there is a command,
 * and is answered with a JSON report. tests/vm/guest/rig.py is the other end.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "common/clock.h"
#include "panels/panel.h"
#include "tests/vm/bridge/bridge.h"

enum trouble {
	TROUBLE_NONE,
	/* Transfers end with EIO. */
	TROUBLE_FAIL,
	/* The bus hangs, so that a test can act in the middle of a frame. */
	TROUBLE_STALL,
};

struct server {
	struct bridge bridge;
	struct panel *module;
	int fd;
	/* It begins once `grace` more bytes have passed. */
	enum trouble trouble;
	int64_t grace;
	bool is_stalled;
	unsigned int failures, edges;
	struct {
		_Alignas(struct rig_change) struct rig_request head;
		uint8_t payload[RIG_MAX_PAYLOAD];
	} request;
	struct {
		struct rig_reply head;
		uint8_t payload[RIG_MAX_PAYLOAD];
	} reply;
};

static void answer_request(struct server *server, bool fails)
{
	const struct rig_request *request = &server->request.head;
	struct rig_reply *reply = &server->reply.head;

	*reply = (struct rig_reply){ .status = fails ? -EIO : 0 };
	server->failures += fails;
	if (request->kind == RIG_LINES)
		reply->levels =
			bridge_follow_lines(&server->bridge, (void *)server->request.payload,
					    request->size / sizeof(struct rig_change));
	else if (!fails)
		reply->status = bridge_transfer(&server->bridge, request, server->request.payload,
						server->reply.payload);
	if (write(server->fd, reply, sizeof(*reply) + (request->wants_data ? request->size : 0)) <
	    0)
		err(1, "cannot answer the module");
}

static void take_request(struct server *server)
{
	const struct rig_request *request = &server->request.head;
	bool is_transfer, in_trouble;

	if (read(server->fd, &server->request, sizeof(server->request)) < 0)
		err(1, "cannot read from the module");
	is_transfer = request->kind != RIG_LINES && request->kind != RIG_SPI_DESELECT;
	if (is_transfer)
		server->grace -= request->size;
	in_trouble = is_transfer && server->grace < 0;
	server->is_stalled = in_trouble && server->trouble == TROUBLE_STALL;
	if (!server->is_stalled)
		answer_request(server, in_trouble && server->trouble == TROUBLE_FAIL);
}

static void set_trouble(struct server *server, enum trouble trouble, const char *grace)
{
	server->trouble = trouble;
	server->grace = strtol(grace, NULL, 10);
	if (server->is_stalled)
		answer_request(server, false);
	server->is_stalled = false;
}

static void save_glass(struct server *server, const char *path)
{
	struct image image;
	FILE *file = fopen(path, "wb");

	if (!file ||
	    image_init(&image, FORMAT_XRGB8888, server->module->width, server->module->height) <
		    0 ||
	    sim_panel_read_glass(server->bridge.panel, clock_now(), &image) < 0)
		errx(1, "cannot save the glass in %s", path);
	for (int32_t y = 0; y < image.height; y++)
		fwrite(image_pixel(&image, 0, y), 4, image.width, file);
	fclose(file);
	image_finish(&image);
}

static void print_report(struct server *server)
{
	struct sim_report report;

	sim_panel_report(server->bridge.panel, clock_now(), &report);
	fflush(server->bridge.log);
	printf("{\"width\": %d, \"height\": %d, \"lit\": %d, \"awake\": %d, \"powered\": %d, "
	       "\"resets\": %" PRIu64 ", \"violations\": %" PRIu64 ", \"collisions\": %u, "
	       "\"stalled\": %d, \"failures\": %u, \"edges\": %u, \"stray_edge\": %d}\n",
	       server->module->width, server->module->height, report.lit, report.awake,
	       report.powered, report.resets, report.violations, server->bridge.collisions,
	       server->is_stalled, server->failures, server->edges, server->bridge.has_stray_edge);
	fflush(stdout);
}

/* The other end waits for each answer, so there is never a second line in stdin's buffer. */
static bool take_command(struct server *server)
{
	char line[512], word[32] = "", argument[400] = "";

	if (!fgets(line, sizeof(line), stdin) || sscanf(line, "%31s %399[^\n]", word, argument) < 1)
		return false;
	if (!strcmp(word, "glass"))
		save_glass(server, argument);
	else if (!strcmp(word, "fail-after"))
		set_trouble(server, TROUBLE_FAIL, argument);
	else if (!strcmp(word, "stall-after"))
		set_trouble(server, TROUBLE_STALL, argument);
	else if (!strcmp(word, "heal"))
		set_trouble(server, TROUBLE_NONE, argument);
	else if (!strcmp(word, "glitch"))
		sim_panel_inject(server->bridge.panel, SIM_FAULT_RESET_GLITCH, clock_now(), 0);
	else if (strcmp(word, "report") != 0)
		errx(1, "unknown command '%s'", word);
	print_report(server);
	return true;
}

/* Returns how long it is until TE may next rise. */
static struct timespec pass_on_te(struct server *server)
{
	int64_t now = clock_now(), edge;
	int64_t wait = MIN(sim_panel_next_blank(server->bridge.panel, now) - now, NS_PER_S);

	if (sim_panel_take_te(server->bridge.panel, now, &edge, 1)) {
		server->edges++;
		ioctl(server->fd, RIG_IOC_PULSE_TE);
	}
	return (struct timespec){ wait / NS_PER_S, wait % NS_PER_S };
}

static void serve(struct server *server)
{
	struct pollfd sources[] = { { server->fd, POLLIN }, { STDIN_FILENO, POLLIN } };

	print_report(server);
	do {
		struct timespec timeout = pass_on_te(server);

		if (ppoll(sources, ARRAY_SIZE(sources), &timeout, NULL) < 0)
			err(1, "ppoll");
		if (sources[0].revents)
			take_request(server);
	} while (!sources[1].revents || take_command(server));
}

/* The position of @word in a list that ends with NULL. */
static int choose(const char *word, const char *const *words)
{
	for (int i = 0; words[i]; i++)
		if (!strcmp(word, words[i]))
			return i;
	errx(2, "unknown word '%s'", word);
}

static void read_wiring(struct bridge *bridge, char **words)
{
	static const char *const interfaces[] = {
		[SIM_SPI_4_WIRE] = "4-wire", [SIM_SPI_3_WIRE] = "3-wire",
		[SIM_SPI_16_BIT] = "16-bit", [SIM_SPI_START_BYTE] = "start-byte",
		[SIM_I2C] = "i2c",	     [SIM_PARALLEL_8] = "8",
		[SIM_PARALLEL_9] = "9",	     [SIM_PARALLEL_16] = "16",
		[SIM_PARALLEL_18] = "18",    NULL,
	};

	bridge->interface = choose(words[0], interfaces);
	bridge->answers_on_sda = !strcmp(words[1], "sda");
	bridge->protocol =
		bridge->answers_on_sda
			? PROTOCOL_SPI
			: choose(words[1], (const char *const[]){ "spi", "8080", "6800", NULL });
	bridge->spi_mode = choose(words[2], (const char *const[]){ "0", "1", "2", "3", NULL });
	bridge->has_backlight = choose(words[3], (const char *const[]){ "0", "1", NULL });
	bridge->levels = RIG_PULLED_UP;
}

static void create_panel(struct server *server, const char *name)
{
	struct sim_options options = { .name = "rig",
				       .prefers_known_module = true,
				       .interface = server->bridge.interface,
				       .has_backlight = server->bridge.has_backlight,
				       .answers_on_sda = server->bridge.answers_on_sda };
	struct error error;

	if (panel_load(name, &server->module, &error) < 0)
		errx(1, "%s", error.text);
	options.module = server->module;
	if (sim_panel_create(&options, clock_now(), &server->bridge.panel, &error) < 0)
		errx(1, "%s", error.text);
}

int main(int argc, char **argv)
{
	static struct server server;

	if (argc != 7)
		errx(2, "wrong usage: see the top of %s", __FILE__);
	read_wiring(&server.bridge, argv + 2);
	create_panel(&server, argv[1]);
	server.bridge.log = fopen(argv[6], "a");
	server.fd = open("/dev/dbi-rig", O_RDWR | O_CLOEXEC);
	if (!server.bridge.log || server.fd < 0)
		err(1, "cannot open %s", server.bridge.log ? "/dev/dbi-rig" : argv[6]);
	/* Hardware does not wait for the CPU. */
	sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){ .sched_priority = 90 });
	serve(&server);
	return 0;
}
