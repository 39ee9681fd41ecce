/* Works out what each called function does, from its name and from the shape of its calls. */
#include "panels/import/source/shape.h"

#define SHORTEST_DELAY_MS 5
#define MAX_PINS 32

/* The first value of @call that may be a byte, or -1. */
static int64_t first_byte(const struct callee *callee, const struct event *call)
{
	const struct value *value = &call->values[MIN(callee->n_handles, call->count - 1)];

	if (value->kind == VALUE_LIST && value->list->count)
		value = value->list->items;
	return value->kind == VALUE_INTEGER ? value->integer : -1;
}

/* Sleep-out, display-on, MADCTL or pixel format; or an SSD controller's display-off or -on. */
static bool sends_common_command(const struct callee *callee)
{
	FOR_EACH_CALL(call, callee)
	{
		int64_t byte = first_byte(callee, call);

		if (byte > 0 && byte <= 0xff && strchr("\x11\x29\x36\x3a\xae\xaf", (int)byte))
			return true;
	}
	return false;
}

static bool is_vendor_command(int64_t byte)
{
	return byte >= DCS_FIRST_VENDOR_COMMAND && byte <= 0xff;
}

struct callees {
	ARRAY(struct callee *) all;
	struct callee **of_event, *command;
	const struct event *events;
	size_t n_events;
};

/* If no name says so, the first function that sends a common command sends all commands. */
static void guess_command(struct callees *callees)
{
	struct callee *fallback = NULL;

	for (size_t i = 0; i < callees->all.count && !callees->command; i++) {
		struct callee *callee = callees->all.items[i];

		if (callee->role == ROLE_SELECTED)
			callees->command = callee;
		if (callee->role != ROLE_UNKNOWN || first_byte(callee, callee->calls.items[0]) < 0)
			continue;
		if (sends_common_command(callee) && callee->calls.count > 1)
			callees->command = callee;
		else if (!fallback && callee->calls.count > 1 &&
			 is_vendor_command(first_byte(callee, callee->calls.items[0])))
			fallback = callee;
		if (fallback && callees->command)
			callees->command = fallback;
	}
	callees->command = callees->command ? callees->command : fallback;
	if (callees->command && callees->command->role == ROLE_UNKNOWN) {
		callees->command->role = ROLE_COMMAND;
		callees->command->is_guessed = true;
	}
}

/* The first function that follows a command with parameters sends them. */
static void guess_data(struct callees *callees)
{
	bool awaits_data = false;

	for (size_t i = 0; i < callees->all.count; i++) {
		if (callees->all.items[i]->role == ROLE_DATA)
			return;
	}
	if (callees->command->role == ROLE_SELECTED || !has_single_values(callees->command))
		return;
	for (size_t i = 0; i < callees->n_events; i++) {
		struct callee *callee = callees->of_event[i];

		if (!callee)
			continue;
		int64_t byte = first_byte(callee, &callees->events[i]);

		if (callee->role == ROLE_UNKNOWN && awaits_data && byte >= 0) {
			callee->role = ROLE_DATA;
			callee->is_guessed = true;
			return;
		}
		awaits_data = callee->role == ROLE_COMMAND && dcs_parameter_count(byte) != 0;
	}
}

/* A function of one number is a delay if it follows a guessed call or a command like sleep-out. */
static void guess_delay(struct callees *callees)
{
	bool may_wait = false;

	for (size_t i = 0; i < callees->all.count; i++) {
		if (callees->all.items[i]->role == ROLE_DELAY)
			return;
	}
	for (size_t i = 0; i < callees->n_events; i++) {
		struct callee *callee = callees->of_event[i];
		const struct event *call = &callees->events[i];

		if (!callee)
			continue;
		int64_t number = first_byte(callee, call);

		if (callee->role == ROLE_UNKNOWN && may_wait && !(call->words & WORD_WRITE) &&
		    call->count == callee->n_handles + 1 && number >= SHORTEST_DELAY_MS) {
			callee->role = ROLE_DELAY;
			callee->is_guessed = true;
			return;
		}
		may_wait = callee->role == ROLE_COMMAND
				   ? callee->is_guessed || dcs_parameter_count(number) == 0
				   : callee->is_guessed;
	}
}

/* @role, as @event changes it. It is ROLE_IGNORED while the D/C pin's level is not known. */
static enum role role_by_pin(const struct event *event, enum role role)
{
	if (event->kind != EVENT_DC_PIN)
		return role;
	return event->values->kind != VALUE_INTEGER ? ROLE_IGNORED
	       : event->values->integer		    ? ROLE_DATA
						    : ROLE_COMMAND;
}

/* The function that is the next call after the D/C pin is set, with differing levels; or NULL. */
static struct callee *find_switched_callee(const struct callees *callees)
{
	enum role role = ROLE_IGNORED, previous_role = ROLE_IGNORED;
	struct callee *previous = NULL;
	bool follows_pin = false;

	for (size_t i = 0; i < callees->n_events; i++) {
		struct callee *callee = callees->of_event[i];

		role = role_by_pin(&callees->events[i], role);
		follows_pin |= callees->events[i].kind == EVENT_DC_PIN;
		if (!callee || callee->role == ROLE_DELAY)
			continue;
		if (follows_pin && first_byte(callee, callee->calls.items[0]) >= 0 &&
		    (callee->role == ROLE_UNKNOWN ||
		     (callee->role == ROLE_DATA && !callees->command))) {
			if (callee == previous && (role != previous_role || role == ROLE_IGNORED))
				return callee;
			previous = callee;
			previous_role = role;
		}
		follows_pin = false;
	}
	return NULL;
}

static void split_by_dc_pin(struct source *source, struct callees *callees)
{
	struct callee *callee = find_switched_callee(callees), *parts[ROLE_DATA + 1] = { 0 };
	enum role role = ROLE_IGNORED;

	for (size_t i = 0; callee && i < callees->n_events; i++) {
		role = role_by_pin(&callees->events[i], role);
		if (callees->of_event[i] != callee)
			continue;
		if (!parts[role]) {
			parts[role] = source_copy(source, callee, 1, sizeof(*callee));
			parts[role]->role = role;
			parts[role]->follows_dc_pin = true;
			APPEND(source, callees->all, parts[role]);
		}
		callees->of_event[i] = parts[role];
	}
	if (callee)
		callee->role = ROLE_IGNORED;
	if (!callees->command)
		callees->command = parts[ROLE_COMMAND];
}

/* The statement that gives a pin another level than it had at an earlier call of @callee. */
static const struct token *find_changing_pin(const struct callees *callees,
					     const struct callee *callee)
{
	struct {
		const struct event *now, *at_call;
	} pins[MAX_PINS] = { 0 };
	bool has_data = false, has_called = false;

	for (size_t i = 0; i < callees->all.count; i++)
		has_data |= callees->all.items[i]->role == ROLE_DATA;
	for (size_t i = 0; i < callees->n_events; i++) {
		const struct event *event = &callees->events[i];

		for (size_t j = 0; event->kind == EVENT_PIN && j < MAX_PINS; j++) {
			if (!pins[j].now ||
			    value_equals(pins[j].now->values[0], event->values[0])) {
				pins[j].now = event;
				break;
			}
		}
		for (size_t j = 0; callees->of_event[i] == callee && j < MAX_PINS && pins[j].now;
		     j++) {
			/* A pin that is first set after a call may have had the other level. */
			if (pins[j].at_call ? !value_equals(pins[j].at_call->values[1],
							    pins[j].now->values[1])
					    : has_called && !has_data)
				return pins[j].now->token;
			pins[j].at_call = pins[j].now;
		}
		has_called |= callees->of_event[i] == callee;
	}
	return NULL;
}

/* Finds one function that sends all bytes while a pin without a telling name changes. */
static void find_unnamed_pin(struct source *source, struct callees *callees)
{
	bool has_pin = false;

	for (size_t i = 0; i < callees->n_events; i++)
		has_pin |= callees->events[i].kind == EVENT_PIN;
	for (size_t i = 0; has_pin && i < callees->all.count; i++) {
		struct callee *callee = callees->all.items[i];
		const struct event *first = callee->calls.items[0];

		if (callee->calls.count < 2 ||
		    (callees->command
			     ? callee != callees->command || !callee->is_guessed
			     : callee->role == ROLE_DELAY || first_byte(callee, first) < 0 ||
				       !(first->words & (WORD_WRITE | WORD_DATA))))
			continue;
		source_spend(source, callees->n_events);
		callee->unnamed_pin = find_changing_pin(callees, callee);
		if (callee->unnamed_pin) {
			callee->role = ROLE_COMMAND;
			return;
		}
	}
}

static enum role role_by_name(const struct event *call)
{
	return call->words & WORD_DELAY && !(call->words & WORD_WRITE) ? ROLE_DELAY
	       : call->words & WORD_COMMAND			       ? ROLE_COMMAND
	       : call->words & WORD_DATA			       ? ROLE_DATA
								       : ROLE_UNKNOWN;
}

static void group_calls(struct source *source, struct callees *callees)
{
	for (size_t i = 0; i < callees->n_events; i++) {
		const struct event *call = &callees->events[i];

		if (call->kind != EVENT_CALL)
			continue;
		struct callee **callee = &call->token->symbol->callee;

		if (!*callee) {
			*callee = source_allocate(source, 1, sizeof(**callee));
			**callee = (struct callee){ .role = role_by_name(call),
						    .inline_count = -1,
						    .spare_count = -1 };
			APPEND(source, callees->all, *callee);
		}
		APPEND(source, (*callee)->calls, call);
		callees->of_event[i] = *callee;
	}
	for (size_t i = 0; i < callees->all.count; i++) {
		struct callee *callee = callees->all.items[i];

		callee->calls.items[0]->token->symbol->callee = NULL;
		if (callee->role == ROLE_COMMAND &&
		    name_dcs_helper(callee->calls.items[0]->token->symbol->text) < 0 &&
		    (!callees->command || callee->calls.count > callees->command->calls.count ||
		     callees->command->calls.items[0]->words & WORD_DATA))
			callees->command = callee;
	}
}

struct callee **find_callees(struct source *source, const struct event *events, size_t count)
{
	struct callees callees = { .of_event =
					   source_allocate(source, count, sizeof(struct callee *)),
				   .events = events,
				   .n_events = count };

	source_spend(source, 4 * count);
	group_calls(source, &callees);
	if (callees.command)
		find_handles(callees.command, NULL);
	for (size_t i = 0; i < callees.all.count; i++) {
		struct callee *callee = callees.all.items[i];
		uint32_t words = callee->calls.items[0]->words;

		if (callee == callees.command || callee->role == ROLE_DELAY)
			continue;
		find_handles(callee, callees.command);
		/* write_reg_data(), beside write_reg(). */
		if (callee->role == ROLE_COMMAND && words & WORD_DATA &&
		    has_single_values(callee) && callees.command &&
		    has_single_values(callees.command) &&
		    !(callees.command->calls.items[0]->words & WORD_DATA))
			callee->role = ROLE_DATA;
		/* init_registers(2), beside the command function, is a sequence of its own. */
		if (callee->role == ROLE_COMMAND &&
		    (words & (WORD_INIT | WORD_WRITE)) == WORD_INIT && callee->calls.count == 1)
			callee->role = ROLE_UNKNOWN;
	}
	split_by_dc_pin(source, &callees);
	guess_command(&callees);
	if (callees.command) {
		guess_data(&callees);
		guess_delay(&callees);
	}
	find_unnamed_pin(source, &callees);
	for (size_t i = 0; i < callees.all.count; i++) {
		struct callee *callee = callees.all.items[i];

		if (callee->role == ROLE_COMMAND || callee->role == ROLE_DATA) {
			find_counts(source, callee);
			find_width(source, callee);
		}
	}
	return callees.of_event;
}
