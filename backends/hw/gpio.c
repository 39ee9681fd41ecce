/* Requests GPIO lines from the kernel, and shares a line between its users. */
#include "backends/hw/gpio.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "common/gpio_address.h"
#include "common/list.h"

/* The kernel's default queue length. */
#define MAX_EDGES 16

/* A requested line, shared by all who name it under one key. */
struct line {
	struct list link;
	char name[48];
	const char *key;
	int fd, users;
	pthread_mutex_t lock;
	/* Electrical; -1 after a failure. */
	int level;
};

struct gpio {
	struct line *line;
	bool active_low;
};

static pthread_mutex_t lines_lock = PTHREAD_MUTEX_INITIALIZER;
static struct list lines = { &lines, &lines };

int gpio_check_setting(const struct settings *settings, const char *key, struct error *error)
{
	const char *text = settings_text(settings, key);
	struct gpio_address address = { 0 };

	if (!text || gpio_address_parse(text, &address, error) == 0)
		return 0;
	settings_blame(settings, key, error);
	return -EINVAL;
}

static int read_level(int fd)
{
	struct gpio_v2_line_values values = { .mask = 1 };

	if (ioctl(fd, GPIO_V2_LINE_GET_VALUES_IOCTL, &values) < 0)
		return -errno;
	return (int)(values.bits & 1);
}

static struct gpio_v2_line_config output_config(bool level)
{
	return (struct gpio_v2_line_config){
		.flags = GPIO_V2_LINE_FLAG_OUTPUT,
		.num_attrs = 1,
		.attrs[0] = { { .id = GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES, .values = level }, 1 },
	};
}

/* Until a line is requested, the kernel reports the direction that its last user gave it. */
static bool is_driven(const struct gpio_location *location)
{
	struct gpio_v2_line_info info = { .offset = location->info.offset };

	return ioctl(location->chip_fd, GPIO_V2_GET_LINEINFO_IOCTL, &info) == 0 &&
	       (info.flags & GPIO_V2_LINE_FLAG_OUTPUT);
}

/* The line was requested as it is, so that a running panel sees no glitch. */
static int start_driving(struct line *line, const struct gpio_location *location,
			 bool initial_level)
{
	struct gpio_v2_line_config config;

	line->level = is_driven(location) ? read_level(line->fd) : -1;
	if (line->level < 0)
		line->level = initial_level;
	config = output_config(line->level);
	return ioctl(line->fd, GPIO_V2_LINE_SET_CONFIG_IOCTL, &config) < 0 ? -errno : 0;
}

static bool needs_interrupts(enum gpio_mode mode)
{
	return mode == GPIO_EDGES || mode == GPIO_CHANGES;
}

static uint64_t request_flags(enum gpio_mode mode, bool active_low, enum gpio_bias bias)
{
	static const uint64_t bias_flags[] = {
		[GPIO_BIAS_PULL_UP] = GPIO_V2_LINE_FLAG_BIAS_PULL_UP,
		[GPIO_BIAS_PULL_DOWN] = GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN,
		[GPIO_BIAS_NONE] = GPIO_V2_LINE_FLAG_BIAS_DISABLED,
	};

	if (mode == GPIO_CHANGES)
		return GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_EDGE_RISING |
		       GPIO_V2_LINE_FLAG_EDGE_FALLING | bias_flags[bias];
	if (mode == GPIO_EDGES)
		return GPIO_V2_LINE_FLAG_INPUT | (active_low ? GPIO_V2_LINE_FLAG_EDGE_FALLING
							     : GPIO_V2_LINE_FLAG_EDGE_RISING);
	return mode == GPIO_INPUT ? GPIO_V2_LINE_FLAG_INPUT : 0;
}

static int request_line(struct line *line, const struct gpio_location *location,
			const struct gpio_request *wanted, bool active_low)
{
	struct gpio_v2_line_request request = {
		.offsets = { location->info.offset },
		.num_lines = 1,
		.config.flags = request_flags(wanted->mode, active_low, wanted->bias),
		.event_buffer_size = wanted->mode == GPIO_CHANGES ? GPIO_MAX_CHANGES : 0,
	};
	int result;

	snprintf(request.consumer, sizeof(request.consumer), "displayd %s", wanted->key);
	if (ioctl(location->chip_fd, GPIO_V2_GET_LINE_IOCTL, &request) < 0)
		return -errno;
	line->fd = request.fd;
	if (wanted->mode > GPIO_EDGES)
		result = start_driving(line, location,
				       (wanted->mode == GPIO_OUTPUT_ACTIVE) != active_low);
	else
		result = fcntl(line->fd, F_SETFL, O_NONBLOCK) < 0 ? -errno : 0;
	if (result < 0)
		close(line->fd);
	return result;
}

static int explain_refusal(int code, const struct gpio_location *location, enum gpio_mode mode,
			   struct error *error)
{
	/* pinctrl says EINVAL of a pin that it has given to another function. */
	if (code == -EBUSY || (location->info.flags & GPIO_V2_LINE_FLAG_USED))
		return error_set(error, code,
				 "line %s is in use by '%s'. Stop that program, remove the overlay "
				 "or driver that claims the line, or wire another",
				 location->name,
				 location->info.consumer[0] ? location->info.consumer
							    : "the kernel");
	return error_set(error, code, "line %s cannot be used%s: %s. Wire another line",
			 location->name, needs_interrupts(mode) ? " for interrupts" : "",
			 strerror(-code));
}

/* A line of a chip that has been unplugged keeps its name, but is of no use. */
static struct line *find_line(const char *name)
{
	list_for_each(struct line, line, &lines, link)
		if (!strcmp(line->name, name) && read_level(line->fd) != -ENODEV)
			return line;
	return NULL;
}

/* Inheriting priority also makes its users take turns, transfer by transfer. */
static void init_lock(pthread_mutex_t *lock)
{
	pthread_mutexattr_t attributes;

	pthread_mutexattr_init(&attributes);
	pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_RECURSIVE);
	pthread_mutexattr_setprotocol(&attributes, PTHREAD_PRIO_INHERIT);
	if (pthread_mutex_init(lock, &attributes) != 0) {
		/* A kernel without CONFIG_FUTEX_PI. */
		pthread_mutexattr_setprotocol(&attributes, PTHREAD_PRIO_NONE);
		pthread_mutex_init(lock, &attributes);
	}
	pthread_mutexattr_destroy(&attributes);
}

static int add_line(struct gpio *gpio, const struct gpio_location *location,
		    const struct gpio_request *request, struct error *error)
{
	struct line *line = calloc(1, sizeof(*line));
	int result = line ? request_line(line, location, request, gpio->active_low) : -ENOMEM;

	if (result < 0) {
		free(line);
		return explain_refusal(result, location, request->mode, error);
	}
	memcpy(line->name, location->name, sizeof(line->name));
	line->key = request->key;
	line->users = 1;
	init_lock(&line->lock);
	list_add(&lines, &line->link);
	gpio->line = line;
	return 0;
}

static int attach(struct gpio *gpio, const struct gpio_location *location,
		  const struct gpio_request *request, struct error *error)
{
	struct line *line = find_line(location->name);

	if (!line)
		return add_line(gpio, location, request, error);
	if (strcmp(line->key, request->key) != 0 || needs_interrupts(request->mode))
		return error_set(error, -EBUSY,
				 "line %s is the %s already. Give each a line of its own",
				 line->name, line->key);
	line->users++;
	gpio->line = line;
	return 0;
}

static int open_line(struct gpio *gpio, const struct gpio_request *request, struct error *error)
{
	struct gpio_address address = { .active_low = request->active_low };
	struct gpio_location location = { 0 };
	int result = gpio_address_parse(request->line, &address, error);

	if (result == 0)
		result = gpio_address_find(&address, &location, error);
	if (result < 0)
		return result;
	gpio->active_low = address.active_low;
	pthread_mutex_lock(&lines_lock);
	result = attach(gpio, &location, request, error);
	pthread_mutex_unlock(&lines_lock);
	close(location.chip_fd);
	return result;
}

int gpio_open(const struct gpio_request *request, struct gpio **gpio, struct error *error)
{
	int result;

	*gpio = calloc(1, sizeof(**gpio));
	result = *gpio ? open_line(*gpio, request, error) : error_no_memory(error);
	if (result < 0) {
		error_prefix(error, "%s = %s: ", request->key, request->line);
		free(*gpio);
		*gpio = NULL;
	}
	return result;
}

void gpio_close(struct gpio *gpio)
{
	if (!gpio)
		return;
	pthread_mutex_lock(&lines_lock);
	if (--gpio->line->users == 0) {
		list_remove(&gpio->line->link);
		close(gpio->line->fd);
		pthread_mutex_destroy(&gpio->line->lock);
		free(gpio->line);
	}
	pthread_mutex_unlock(&lines_lock);
	free(gpio);
}

const char *gpio_name(const struct gpio *gpio)
{
	return gpio->line->name;
}

void gpio_lock(struct gpio *gpio)
{
	if (gpio)
		pthread_mutex_lock(&gpio->line->lock);
}

void gpio_unlock(struct gpio *gpio)
{
	if (gpio)
		pthread_mutex_unlock(&gpio->line->lock);
}

int gpio_set(struct gpio *gpio, bool active)
{
	struct gpio_v2_line_values values = { .bits = active != gpio->active_low, .mask = 1 };
	struct line *line = gpio->line;
	int result = 0;

	pthread_mutex_lock(&line->lock);
	if (line->level != (int)values.bits &&
	    ioctl(line->fd, GPIO_V2_LINE_SET_VALUES_IOCTL, &values) < 0)
		result = -errno;
	line->level = result < 0 ? -1 : (int)values.bits;
	pthread_mutex_unlock(&line->lock);
	return result;
}

int gpio_get(struct gpio *gpio)
{
	int level = read_level(gpio->line->fd);

	return level < 0 ? level : level != gpio->active_low;
}

static int read_events(const struct gpio *gpio, struct gpio_v2_line_event *events, size_t capacity)
{
	ssize_t size = read(gpio->line->fd, events, capacity * sizeof(*events));

	if (size < 0)
		return errno == EAGAIN || errno == EINTR ? 0 : -errno;
	return (int)((size_t)size / sizeof(*events));
}

int gpio_take_edges(struct gpio *gpio, int64_t *times, size_t capacity)
{
	struct gpio_v2_line_event events[MAX_EDGES];
	int n_events = read_events(gpio, events, ARRAY_SIZE(events));
	size_t n_taken;

	if (n_events < 0)
		return n_events;
	n_taken = MIN((size_t)n_events, capacity);
	for (size_t i = 0; i < n_taken; i++)
		times[i] = (int64_t)events[n_events - n_taken + i].timestamp_ns;
	return (int)n_taken;
}

int gpio_fd(const struct gpio *gpio)
{
	return gpio->line->fd;
}

int gpio_take_changes(struct gpio *gpio, struct gpio_change changes[GPIO_MAX_CHANGES])
{
	struct gpio_v2_line_event events[GPIO_MAX_CHANGES];
	int count = read_events(gpio, events, ARRAY_SIZE(events));

	for (int i = 0; i < count; i++)
		changes[i] = (struct gpio_change){
			(int64_t)events[i].timestamp_ns,
			(events[i].id == GPIO_V2_LINE_EVENT_RISING_EDGE) != gpio->active_low,
		};
	return count;
}
