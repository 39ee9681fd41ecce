/* Turns calls and rows into operations. */
#include "panels/import/source/i2c.h"
#include "panels/import/source/shape.h"

#define COUNT_WAITS 0x80
#define COUNT_ENDS 0xff
/* What ESP-IDF's example waits for a count with bit 7 set. */
#define FLAGGED_WAIT_MS 100
#define MAX_PADDING 64

struct sender {
	struct operations *out;
	const struct loop *loop;
	struct callee *callee;
	const struct event *call;
	bool has_command, has_ended;
};

static const char *callee_name(const struct sender *sender)
{
	return sender->call->token->symbol->text;
}

static void send(struct sender *sender, enum operation_kind kind, struct value value)
{
	struct operations *out = sender->out;

	for (int shift = 24; sender->callee->bits == 32 && kind == OPERATION_DATA; shift -= 8) {
		struct value byte = value;

		if (value.kind == VALUE_INTEGER)
			byte.integer = (uint8_t)(value.integer >> shift);
		add_value(out, kind, byte, sender->call->token);
		if (!shift)
			return;
	}
	/* C drops the high bits of a value that is passed as a byte. */
	if (value.kind == VALUE_INTEGER && sender->callee->bits == 8 && kind == OPERATION_DATA &&
	    !out->source->is_python)
		value.integer &= 0xff;
	add_value(out, kind, value, sender->call->token);
	out->list.items[out->list.count - 1].bits = sender->callee->bits;
	out->list.items[out->list.count - 1].sends_two_bytes = sender->callee->sends_two_bytes;
	sender->has_command |= kind == OPERATION_COMMAND;
}

/* Cuts or pads the last list on the stack to its count. Returns whether the count asks to wait. */
static bool apply_count(struct sender *sender, const struct arguments *arguments)
{
	struct source *source = sender->out->source;
	size_t start = arguments->list ? arguments->list_start
				       : arguments->start + (sender->callee->role == ROLE_COMMAND);
	int64_t count = arguments->count->integer,
		size = (int64_t)source->stack.count - (int64_t)start;
	bool waits = count > size && count & COUNT_WAITS && count < COUNT_ENDS;

	/* A count before the command may include it. */
	if (!arguments->has_list && count == size + 1)
		return false;
	count -= waits ? COUNT_WAITS : 0;
	if (count == COUNT_ENDS && size < COUNT_ENDS) {
		sender->has_ended = true;
		source->stack.count = arguments->start;
	} else if (count < 0 || size < 0 || count > size + MAX_PADDING) {
		add_text(sender->out, OPERATION_ERROR, sender->call->token,
			 "the count %lld does not fit the bytes beside it", (long long)count);
	} else if (count > size) {
		add_text(sender->out, OPERATION_NOTE, sender->call->token,
			 "the count is %lld, but %lld bytes are given. Zeros fill the rest.",
			 (long long)count, (long long)size);
		for (; size < count; size++)
			APPEND(source, source->stack, value_integer(0, sender->call->token));
	} else {
		source->stack.count = start + count;
	}
	return waits;
}

static double row_delay_unit(const struct sender *sender, const struct value *time)
{
	const struct symbol *label = time->key;
	const struct definition *function = sender->call->definition;
	size_t index = time - sender->call->values;

	if (sender->loop && sender->loop->unit_ms)
		return sender->loop->unit_ms;
	if (!label && function && index < function->n_parameters)
		label = function->parameters[index].name;
	if (label && name_time_unit(label->text))
		return name_time_unit(label->text);
	return time->kind == VALUE_REAL ? 1000 : 1;
}

/* Returns true if the call is a row such as { REGFLAG_DELAY, 120, {} }. */
static bool send_pseudo_command(struct sender *sender)
{
	const struct event *call = sender->call;
	const struct value *first = &call->values[sender->callee->n_handles];
	uint32_t pseudo =
		call->definition || call->token->kind == TOKEN_NAME ? 0 : pseudo_command(first);
	double unit = sender->loop && sender->loop->unit_ms ? sender->loop->unit_ms : 1;

	if (pseudo == WORD_DELAY && first->name && name_time_unit(first->name->text))
		unit = name_time_unit(first->name->text);
	sender->has_ended |= pseudo == WORD_END;
	for (const struct value *each = first + 1;
	     pseudo == WORD_DELAY && each < call->values + call->count; each++) {
		/* { DELAY, 1, { 120 } } has a count first. */
		if (each->kind == VALUE_INTEGER && each->integer == 1 &&
		    each + 1 < call->values + call->count && each[1].kind == VALUE_LIST &&
		    each[1].list->count == 1 && value_truth(each[1].list->items[0]))
			continue;
		const struct value *time =
			each->kind == VALUE_LIST && each->list->count ? each->list->items : each;

		if (value_truth(*time)) {
			add_delay(sender->out, *time, unit, call->token);
			break;
		}
	}
	return pseudo;
}

/* The table that is the first thing passed to a function, or NULL. */
static const struct list *table_argument(const struct sender *sender)
{
	for (size_t i = 0; i < sender->call->count; i++) {
		const struct value *value = &sender->call->values[i];

		if (value->kind == VALUE_LIST)
			return value->list->table && value->list->count ? value->list : NULL;
		if (i >= sender->callee->n_handles && value->kind != VALUE_UNKNOWN)
			break;
	}
	return NULL;
}

/* Adds @list only if it is plainly a sequence, and not one command with its parameters. */
static bool send_table(struct sender *sender, const struct list *list)
{
	struct operations *out = sender->out;
	size_t count = out->list.count;
	bool was_evident = out->is_evident;

	out->is_evident = false;
	bool is_table = add_table(out, list, NULL, sender->call->token) &&
			(out->is_evident ||
			 (sender->callee->role == ROLE_UNKNOWN &&
			  (list->table->name->symbol->words & (WORD_INIT | WORD_COMMAND) ||
			   sender->call->words & (WORD_WRITE | WORD_INIT))));

	if (!is_table)
		out->list.count = count;
	out->is_evident |= was_evident;
	sender->has_command |= is_table;
	return is_table;
}

static void send_arguments(struct sender *sender)
{
	struct source *source = sender->out->source;
	const struct callee *callee = sender->callee;
	struct arguments arguments = sort_arguments(source, callee, sender->call);
	const struct token *place = sender->call->token;
	/* write(data=...) has no command, although other calls of write() have. */
	bool starts_with_command = callee->role == ROLE_COMMAND &&
				   (callee->follows_dc_pin || place->kind != TOKEN_NAME ||
				    !value_has_key(sender->call->values, WORD_DATA));

	for (size_t i = 0; i < arguments.n_spare; i++) {
		bool can_wait = source->is_python || arguments.count || callee->spare_count >= 0;

		if (i < 2 && (int)i == callee->spare_count && !arguments.count)
			arguments.count = arguments.spare[i];
		else if (i < 2 && can_wait && !arguments.delay && callee->role == ROLE_COMMAND &&
			 !callee->follows_dc_pin &&
			 (place->kind != TOKEN_NAME || !sender->call->definition))
			arguments.delay = arguments.spare[i];
		else if (place->kind != TOKEN_NAME || !can_wait)
			add_text(sender->out, OPERATION_ERROR, place,
				 "the numbers beside this list are neither its count nor a delay");
	}
	bool waits = arguments.count && arguments.count->kind == VALUE_INTEGER &&
		     apply_count(sender, &arguments);

	if (arguments.list && arguments.list->whole->table)
		APPEND(source, sender->out->parts, arguments.list->whole->table);
	for (size_t i = arguments.start; i < source->stack.count; i++)
		send(sender,
		     (i == arguments.start || callee->follows_dc_pin) && starts_with_command
			     ? OPERATION_COMMAND
			     : OPERATION_DATA,
		     source->stack.items[i]);
	source->stack.count = arguments.start;
	if (arguments.delay)
		add_delay(sender->out, *arguments.delay, row_delay_unit(sender, arguments.delay),
			  place);
	if (waits && sender->loop && sender->loop->fixed_ms) {
		add_delay(sender->out, value_integer(1, place), sender->loop->fixed_ms, place);
	} else if (waits && (!sender->loop || sender->loop->unit_ms)) {
		add_delay(sender->out, value_integer(FLAGGED_WAIT_MS, place), 1, place);
		add_text(sender->out, OPERATION_NOTE, place,
			 "bit 7 of the count is taken to mean a wait of %d ms.", FLAGGED_WAIT_MS);
	}
}

/* The kernel's helpers take the device, and then the command's parameter if it has one. */
static void send_helper(struct sender *sender, int command)
{
	const struct event *call = sender->call;
	bool has_words = is_window_command(command) || command == 0x44;

	send(sender, OPERATION_COMMAND, value_integer(command, call->token));
	for (size_t i = 1; i < call->count; i++) {
		struct value value = call->values[i];

		if (value.kind == VALUE_INTEGER && has_words) {
			send(sender, OPERATION_DATA,
			     value_integer(value.integer >> 8, value.token));
			value.integer &= 0xff;
		}
		send(sender, OPERATION_DATA, value);
	}
}

static void send_selected(struct sender *sender)
{
	const struct callee *callee = sender->callee;
	enum role role = selected_role(callee, sender->call);
	const struct value *value =
		&sender->call->values[2 * callee->n_handles + 1 - callee->selector];
	bool is_list = value->kind == VALUE_LIST;

	if (role == ROLE_DELAY)
		add_delay(sender->out, *value, 1, sender->call->token);
	for (size_t i = 0;
	     (role == ROLE_COMMAND || role == ROLE_DATA) && i < (is_list ? value->list->count : 1);
	     i++)
		send(sender, role == ROLE_COMMAND && !i ? OPERATION_COMMAND : OPERATION_DATA,
		     is_list ? value->list->items[i] : *value);
}

static void note_role(struct sender *sender)
{
	struct callee *callee = sender->callee;
	const struct event *call = sender->call;
	bool has_constant = false;

	for (size_t i = 0; i < call->count; i++)
		has_constant |=
			call->values[i].kind == VALUE_INTEGER || call->values[i].kind == VALUE_LIST;
	if (callee->is_noted)
		return;
	if (callee->follows_dc_pin)
		add_text(sender->out, OPERATION_NOTE, call->token,
			 "%s() is taken to send %s while the D/C pin is %s.", callee_name(sender),
			 callee->role == ROLE_DATA ? "parameters" : "commands",
			 callee->role == ROLE_DATA ? "high" : "low");
	else if (callee->role == ROLE_DELAY && waits_in_ticks(call))
		add_text(sender->out, OPERATION_NOTE, call->token,
			 "this delay is in ticks, which are taken to be %d ms.", TICK_MS);
	else if (callee->is_guessed)
		add_text(sender->out, OPERATION_NOTE, call->token, "%s() is taken to %s.",
			 callee_name(sender),
			 callee->role == ROLE_COMMAND ? "send a command"
			 : callee->role == ROLE_DATA  ? "send parameters"
						      : "wait for milliseconds");
	else if (callee->role == ROLE_UNKNOWN && has_constant &&
		 (sender->has_command || call->words & WORD_WRITE))
		add_text(sender->out, OPERATION_NOTE, call->token,
			 "calls of %s() are left out, because what it does is not known.",
			 callee_name(sender));
	else if (callee->inline_count >= 0 && callee->calls.count < ENOUGH_CALLS)
		add_text(sender->out, OPERATION_NOTE, call->token,
			 "value %d is taken for a count, and is not sent.",
			 callee->inline_count + 1);
	else if (callee->n_handles && call->values->kind == VALUE_INTEGER && call->values->integer)
		add_text(sender->out, OPERATION_NOTE, call->token,
			 "the first value, 0x%llX, is the same each time. It is taken for a device "
			 "address and left out.",
			 (long long)call->values->integer);
	else
		return;
	callee->is_noted = true;
}

static void send_call(struct sender *sender)
{
	const struct event *call = sender->call;
	enum role role = sender->callee->role;
	int helper = name_dcs_helper(callee_name(sender));
	const struct list *table = call->token->kind == TOKEN_NAME ? table_argument(sender) : NULL;

	if (sender->callee->follows_dc_pin && role == ROLE_IGNORED) {
		add_text(sender->out, OPERATION_ERROR, call->token,
			 "the level of the D/C pin is not known here, so %s() may send a command "
			 "or a parameter",
			 callee_name(sender));
		return;
	}
	if (sender->callee->unnamed_pin && call == sender->callee->calls.items[0])
		add_text(sender->out, OPERATION_ERROR, call->token,
			 "no command has a parameter in the calls of %s(), but the pin that %s "
			 "sets changes "
			 "between them. If that is the D/C pin, give it a name with DC in it",
			 callee_name(sender),
			 source_place(sender->out->source, sender->callee->unnamed_pin));
	if (table && (role == ROLE_COMMAND || role == ROLE_UNKNOWN) && send_table(sender, table))
		return;
	if (table && role == ROLE_UNKNOWN && call->words & (WORD_WRITE | WORD_INIT))
		note_unread_table(sender->out, table, call->token);
	else
		note_role(sender);
	if (helper >= 0) {
		send_helper(sender, helper);
	} else if (role == ROLE_DELAY) {
		const struct value *time = delay_argument(call);

		/* wait_until_idle(device) is no delay. */
		if (time->kind != VALUE_UNKNOWN || value_is_undefined(time) ||
		    name_time_unit(callee_name(sender)) || !strcasestr(callee_name(sender), "wait"))
			add_delay(sender->out, *time, delay_unit(sender->out->source, call),
				  call->token);
	} else if (role == ROLE_SELECTED) {
		send_selected(sender);
	} else if (role == ROLE_DATA || (role == ROLE_COMMAND && !send_pseudo_command(sender))) {
		send_arguments(sender);
	}
}

void add_events(struct operations *out, const struct event *events, size_t count,
		const struct loop *loop)
{
	struct callee **callees = find_callees(out->source, events, count);
	struct sender sender = { out, loop };
	struct i2c_transfer transfer = { out };

	for (size_t i = 0; i < count && !sender.has_ended; i++) {
		const struct event *event = &events[i];

		if (add_i2c_event(&transfer, event)) {
			sender.has_command |= transfer.has_command;
			continue;
		}
		switch (event->kind) {
		case EVENT_CALL:
			sender.callee = callees[i];
			sender.call = event;
			send_call(&sender);
			break;
		case EVENT_ENTER:
			APPEND(out->source, out->parts, event->definition);
			break;
		case EVENT_LOOP:
			sender.has_command = add_loop(out, event, sender.has_command);
			break;
		case EVENT_UNCLOSED:
			add_text(out, OPERATION_ERROR, event->token,
				 "this %s is never closed. Is the file cut short?",
				 event->token->symbol->text);
			break;
		case EVENT_DC_PIN:
		case EVENT_PIN:
			break;
		case EVENT_UNREAD:
			if (sender.has_command)
				add_text(out, OPERATION_NOTE, event->token,
					 "%s() is left out, because what it does is not known.",
					 event->token->symbol->text);
			break;
		default:
			add_value(out, OPERATION_BRANCH + (event->kind - EVENT_BRANCH),
				  event->count ? event->values[0] : value_unknown(event->token),
				  event->token);
		}
	}
}
