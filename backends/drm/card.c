/* Opens DRM cards, shares them between outputs, and delivers their flip events. */
#include "backends/drm/card.h"

#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#include "backends/hw/devnode.h"
#include "common/clock.h"

/* A modeset includes the waits of the kernel's panel driver. */
#define FLIP_PATIENCE (5 * NS_PER_S)

static struct list cards = { &cards, &cards };
static pthread_mutex_t cards_lock = PTHREAD_MUTEX_INITIALIZER;

static struct card *find_open(const char *path)
{
	list_for_each(struct card, card, &cards, link)
		if (scanout_node_is_current(card->fd, path))
			return card;
	return NULL;
}

static int open_node(const char *path, struct error *error)
{
	int fd = devnode_open(
		path, "Load the display's driver, or set 'device' to one of /dev/dri/card*", error);

	if (fd < 0 || drmIsKMS(fd))
		return fd;
	close(fd);
	return error_set(
		error, -ENOTTY,
		"%s drives no display. Set 'device' to another of /dev/dri/card*, or leave "
		"it out.",
		path);
}

static int create(const char *path, struct card **made, struct error *error)
{
	int fd = open_node(path, error);
	struct stat node = { 0 };
	struct card *card;

	if (fd < 0)
		return fd;
	card = calloc(1, sizeof(*card));
	if (!card) {
		close(fd);
		return error_no_memory(error);
	}
	fstat(fd, &node);
	card->fd = fd;
	card->number = minor(node.st_rdev);
	card->has_atomic = drmSetClientCap(fd, DRM_CLIENT_CAP_ATOMIC, 1) == 0;
	snprintf(card->path, sizeof(card->path), "%s", path);
	pthread_mutex_init(&card->lock, NULL);
	list_init(&card->waiters);
	list_add(&cards, &card->link);
	*made = card;
	return 0;
}

int card_open(const char *path, struct card **card, struct error *error)
{
	int result = 0;

	pthread_mutex_lock(&cards_lock);
	*card = find_open(path);
	if (!*card)
		result = create(path, card, error);
	if (*card)
		(*card)->n_users++;
	pthread_mutex_unlock(&cards_lock);
	return result;
}

void card_close(struct card *card)
{
	pthread_mutex_lock(&cards_lock);
	if (card && --card->n_users == 0) {
		list_remove(&card->link);
		close(card->fd);
		pthread_mutex_destroy(&card->lock);
		free(card);
	}
	pthread_mutex_unlock(&cards_lock);
}

int card_explain(const struct card *card, int code, const char *doing, struct error *error)
{
	if (code == -ENODEV || !scanout_node_is_current(card->fd, card->path))
		return error_set(error, -ENODEV,
				 "%s is gone. It will be used again when it returns.", card->path);
	if (code == -EACCES)
		return error_set(
			error, code,
			"another process is DRM master of %s. Stop it: it may be a desktop, "
			"a boot splash or a second displayd, and 'sudo fuser -v %s' names it.",
			card->path, card->path);
	return error_set(error, code, "%s cannot %s: %s. The kernel's log (dmesg) may say why.",
			 card->path, doing, strerror(-code));
}

/* Whoever opens a card that has no master becomes it; taking over later needs privileges. */
int card_become_master(struct card *card, struct error *error)
{
	if (drmIsMaster(card->fd) || drmSetMaster(card->fd) == 0)
		return 0;
	return card_explain(card, -EACCES, "be driven", error);
}

bool card_claim(struct card *card, uint32_t object_id, const void *owner)
{
	struct card_claim *place = NULL;
	bool is_ours;

	pthread_mutex_lock(&card->lock);
	for (size_t i = 0; i < ARRAY_SIZE(card->claims); i++)
		if (card->claims[i].object_id == object_id || (!place && !card->claims[i].owner))
			place = &card->claims[i];
	if (place && !place->owner)
		*place = (struct card_claim){ object_id, owner };
	is_ours = place && place->owner == owner;
	pthread_mutex_unlock(&card->lock);
	return is_ours;
}

void card_release(struct card *card, uint32_t object_id, const void *owner)
{
	pthread_mutex_lock(&card->lock);
	for (size_t i = 0; i < ARRAY_SIZE(card->claims); i++)
		if (card->claims[i].owner == owner &&
		    (!object_id || card->claims[i].object_id == object_id))
			card->claims[i] = (struct card_claim){ 0 };
	pthread_mutex_unlock(&card->lock);
}

uint32_t card_expect_flip(struct card *card, struct flip_waiter *waiter)
{
	pthread_mutex_lock(&card->lock);
	waiter->ticket = ++card->last_ticket;
	waiter->has_flipped = false;
	list_add(&card->waiters, &waiter->link);
	pthread_mutex_unlock(&card->lock);
	return waiter->ticket;
}

/* A commit brings an event for each CRTC that it touches. Before Linux 4.12 they name none. */
static void deliver(struct card *card, const struct drm_event_vblank *event,
		    const struct flip_waiter *reader)
{
	list_for_each(struct flip_waiter, waiter, &card->waiters, link) {
		if (event->user_data != waiter->ticket ||
		    (event->crtc_id && event->crtc_id != waiter->crtc_id))
			continue;
		waiter->has_flipped = true;
		waiter->sequence = event->sequence;
		waiter->time = event->tv_sec * NS_PER_S + event->tv_usec * NS_PER_US;
		if (waiter != reader)
			eventfd_write(waiter->wake_fd, 1);
	}
}

/* 1 once @waiter's flip has come, else 0 or a negative errno. We ask for no other events. */
static int read_events(struct card *card, struct flip_waiter *waiter)
{
	struct drm_event_vblank events[8];
	ssize_t size;
	int result;

	pthread_mutex_lock(&card->lock);
	size = read(card->fd, events, sizeof(events));
	result = size < 0 && errno != EAGAIN && errno != EINTR ? -errno : 0;
	for (ssize_t i = 0; i < size / (ssize_t)sizeof(events[0]); i++)
		deliver(card, &events[i], waiter);
	if (waiter->has_flipped)
		result = 1;
	pthread_mutex_unlock(&card->lock);
	return result;
}

int card_await_flip(struct card *card, struct flip_waiter *waiter, int result)
{
	struct pollfd fds[] = { { card->fd, POLLIN }, { waiter->wake_fd, POLLIN } };
	int64_t give_up = clock_now() + FLIP_PATIENCE;
	eventfd_t wakes;

	while (result == 0) {
		int64_t left = give_up - clock_now();

		if (poll(fds, ARRAY_SIZE(fds), (int)(MAX(left, 0) / NS_PER_MS) + 1) > 0 &&
		    fds[1].revents)
			eventfd_read(waiter->wake_fd, &wakes);
		result = read_events(card, waiter);
		if (result == 0 && left <= 0)
			result = -ETIMEDOUT;
	}
	pthread_mutex_lock(&card->lock);
	list_remove(&waiter->link);
	pthread_mutex_unlock(&card->lock);
	return MIN(result, 0);
}
