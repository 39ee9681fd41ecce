#include "backends/controller/shared_lines.h"

#include <pthread.h>
#include <string.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct list attached = { &attached, &attached };

static bool share(const struct pins *pins, const struct pins *other, enum dbi_pin pin)
{
	const char *name = pins->names[pin];

	return other != pins && name[0] && !strcmp(name, other->names[pin]);
}

/* What goes on among the others on the reset line. */
struct neighbours {
	bool busy, resetting;
};

static struct neighbours look_around(const struct pins *pins)
{
	struct neighbours seen = { 0 };

	list_for_each(struct pins, other, &attached, link) {
		if (share(pins, other, DBI_PIN_RESET)) {
			seen.busy |= other->is_busy;
			seen.resetting |= other->has_turn;
		}
	}
	return seen;
}

static void wake_neighbours(const struct pins *pins)
{
	list_for_each(struct pins, other, &attached, link)
		if (share(pins, other, DBI_PIN_RESET))
			arbiter_kick(other->waker);
}

static void stop_using(struct pins *pins)
{
	if (pins->is_busy)
		wake_neighbours(pins);
	pins->is_busy = false;
}

static bool is_powered(const struct pins *pins)
{
	return !pins->has_supply || pins->needs[DBI_PIN_SUPPLY];
}

static void end_turn(struct pins *pins)
{
	if (!pins->has_turn)
		return;
	pins->has_turn = false;
	list_for_each(struct pins, other, &attached, link)
		if (share(pins, other, DBI_PIN_RESET))
			other->was_reset = is_powered(other);
	wake_neighbours(pins);
}

void pins_attach(struct pins *pins)
{
	pthread_mutex_lock(&lock);
	pins->is_attached = true;
	memcpy(pins->names, pins->bus->pin_names, sizeof(pins->names));
	pins->has_supply = pins->bus->info.has_pin[DBI_PIN_SUPPLY];
	pins->was_reset = false;
	list_add(&attached, &pins->link);
	pthread_mutex_unlock(&lock);
}

void pins_detach(struct pins *pins)
{
	pthread_mutex_lock(&lock);
	if (pins->is_attached) {
		end_turn(pins);
		stop_using(pins);
		list_remove(&pins->link);
	}
	pins->is_attached = false;
	pthread_mutex_unlock(&lock);
}

/* Holding another's panel in reset, or cutting its supply, is out of the question. */
static bool would_harm_others(const struct pins *pins, enum dbi_pin pin, bool active)
{
	list_for_each(struct pins, other, &attached, link)
		if (share(pins, other, pin) &&
		    (pin == DBI_PIN_RESET ? !pins->has_turn : !active && other->needs[pin]))
			return true;
	return false;
}

int pins_set(struct pins *pins, enum dbi_pin pin, bool active)
{
	bool is_allowed;

	if (!pins->bus->info.has_pin[pin])
		return 0;
	pthread_mutex_lock(&lock);
	pins->needs[pin] = active;
	pins->was_reset &= is_powered(pins);
	is_allowed = !would_harm_others(pins, pin, active);
	pthread_mutex_unlock(&lock);
	return is_allowed ? pins->bus->ops->set_pin(pins->bus, pin, active) : 0;
}

bool pins_use(struct pins *pins)
{
	bool is_safe;

	pthread_mutex_lock(&lock);
	is_safe = !pins->was_reset && !look_around(pins).resetting;
	pins->is_busy |= is_safe;
	pthread_mutex_unlock(&lock);
	return is_safe;
}

void pins_yield(struct pins *pins)
{
	pthread_mutex_lock(&lock);
	stop_using(pins);
	pthread_mutex_unlock(&lock);
}

static enum reset_turn decide_turn(struct pins *pins, bool spare_others)
{
	struct neighbours others = look_around(pins);

	if (others.resetting)
		return RESET_WAIT;
	if (pins->was_reset || (spare_others && others.busy))
		return RESET_SKIP;
	if (!pins->has_turn)
		wake_neighbours(pins);
	pins->has_turn = true;
	return others.busy ? RESET_WAIT : RESET_PULSE;
}

enum reset_turn pins_ask_reset(struct pins *pins, bool spare_others)
{
	enum reset_turn turn;

	pthread_mutex_lock(&lock);
	stop_using(pins);
	turn = decide_turn(pins, spare_others);
	if (turn != RESET_WAIT) {
		pins->is_busy = true;
		pins->was_reset = false;
	}
	pthread_mutex_unlock(&lock);
	return turn;
}

void pins_end_reset(struct pins *pins)
{
	pthread_mutex_lock(&lock);
	end_turn(pins);
	pthread_mutex_unlock(&lock);
}
