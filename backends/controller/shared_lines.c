/* Decides when a panel may use a reset or supply line that other panels share. */
#include "backends/controller/shared_lines.h"

#include <pthread.h>
#include <string.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct list attached = { &attached, &attached };

static bool share(const struct shared_lines *lines, const struct shared_lines *other,
		  enum dbi_pin pin)
{
	const char *name = lines->names[pin];

	return other != lines && name[0] && !strcmp(name, other->names[pin]);
}

/* The state of the other panels on the reset line. */
struct neighbours {
	bool busy, resetting;
};

static struct neighbours find_neighbours(const struct shared_lines *lines)
{
	struct neighbours seen = { 0 };

	list_for_each(struct shared_lines, other, &attached, link) {
		if (share(lines, other, DBI_PIN_RESET)) {
			seen.busy |= other->is_busy;
			seen.resetting |= other->has_turn;
		}
	}
	return seen;
}

static void wake_neighbours(const struct shared_lines *lines)
{
	list_for_each(struct shared_lines, other, &attached, link)
		if (share(lines, other, DBI_PIN_RESET))
			arbiter_kick(other->waker);
}

static void stop_using(struct shared_lines *lines)
{
	if (lines->is_busy)
		wake_neighbours(lines);
	lines->is_busy = false;
}

static bool is_powered(const struct shared_lines *lines)
{
	return !lines->has_supply || lines->needs[DBI_PIN_SUPPLY];
}

static void end_turn(struct shared_lines *lines)
{
	if (!lines->has_turn)
		return;
	lines->has_turn = false;
	list_for_each(struct shared_lines, other, &attached, link)
		if (share(lines, other, DBI_PIN_RESET))
			other->was_reset = is_powered(other);
	wake_neighbours(lines);
}

void shared_lines_attach(struct shared_lines *lines)
{
	pthread_mutex_lock(&lock);
	lines->is_attached = true;
	memcpy(lines->names, lines->bus->pin_names, sizeof(lines->names));
	lines->has_supply = lines->bus->info.has_pin[DBI_PIN_SUPPLY];
	lines->was_reset = false;
	list_add(&attached, &lines->link);
	pthread_mutex_unlock(&lock);
}

void shared_lines_detach(struct shared_lines *lines)
{
	pthread_mutex_lock(&lock);
	if (lines->is_attached) {
		end_turn(lines);
		stop_using(lines);
		list_remove(&lines->link);
	}
	lines->is_attached = false;
	pthread_mutex_unlock(&lock);
}

/* Never hold another panel in reset, or cut its supply. */
static bool would_harm_others(const struct shared_lines *lines, enum dbi_pin pin, bool active)
{
	list_for_each(struct shared_lines, other, &attached, link)
		if (share(lines, other, pin) &&
		    (pin == DBI_PIN_RESET ? !lines->has_turn : !active && other->needs[pin]))
			return true;
	return false;
}

int shared_lines_set(struct shared_lines *lines, enum dbi_pin pin, bool active)
{
	bool is_allowed;

	if (!lines->bus->info.has_pin[pin])
		return 0;
	pthread_mutex_lock(&lock);
	lines->needs[pin] = active;
	lines->was_reset &= is_powered(lines);
	is_allowed = !would_harm_others(lines, pin, active);
	pthread_mutex_unlock(&lock);
	return is_allowed ? lines->bus->ops->set_pin(lines->bus, pin, active) : 0;
}

bool shared_lines_use(struct shared_lines *lines)
{
	bool is_safe;

	pthread_mutex_lock(&lock);
	is_safe = !lines->was_reset && !find_neighbours(lines).resetting;
	lines->is_busy |= is_safe;
	pthread_mutex_unlock(&lock);
	return is_safe;
}

void shared_lines_yield(struct shared_lines *lines)
{
	pthread_mutex_lock(&lock);
	stop_using(lines);
	pthread_mutex_unlock(&lock);
}

static enum reset_turn decide_turn(struct shared_lines *lines, bool spare_others)
{
	struct neighbours others = find_neighbours(lines);

	if (others.resetting)
		return RESET_WAIT;
	if (lines->was_reset || (spare_others && others.busy))
		return RESET_SKIP;
	if (!lines->has_turn)
		wake_neighbours(lines);
	lines->has_turn = true;
	return others.busy ? RESET_WAIT : RESET_PULSE;
}

enum reset_turn shared_lines_ask_reset(struct shared_lines *lines, bool spare_others)
{
	enum reset_turn turn;

	pthread_mutex_lock(&lock);
	stop_using(lines);
	turn = decide_turn(lines, spare_others);
	if (turn != RESET_WAIT) {
		lines->is_busy = true;
		lines->was_reset = false;
	}
	pthread_mutex_unlock(&lock);
	return turn;
}

void shared_lines_end_reset(struct shared_lines *lines)
{
	pthread_mutex_lock(&lock);
	end_turn(lines);
	pthread_mutex_unlock(&lock);
}
