/* Works out what each called function does, from its name and from the shape of its calls. */
#include "panels/import/source/shape.h"

#define ROLE_WORDS (WORD_COMMAND | WORD_DATA | WORD_DELAY | WORD_END)
/* An argument that is the same in this many calls is no byte of the sequence. */
#define ENOUGH_CALLS 4

#define FOR_EACH_CALL(call, callee) \
	for (const struct event *const *each = (callee)->calls.items, *call; \
	     each < (callee)->calls.items + (callee)->calls.count && ((call) = *each); each++)

uint32_t pseudo_command(const struct value *value)
{
	uint32_t words = value_words(value), last;

	if (value->kind == VALUE_TEXT && value->text->length < NAME_MAX_LENGTH)
		words = name_words(value->text->text, &last);
	/* Real commands have these words too: SLEEP_OUT, SET_END_ROW. */
	if (words & WORD_DELAY && !(words & WORD_SLEEP))
		return WORD_DELAY;
	if (value->name &&
	    (value->name->last_word & WORD_END || strstr(value->name->text, "END_OF")))
		return WORD_END;
	return 0;
}

static const struct parameter *parameter_of(const struct event *call, size_t index)
{
	const struct definition *function = call->definition;

	if (!function || index >= function->n_parameters || call->values[index].key ||
	    function->parameters[index].is_variadic || !function->parameters[index].name)
		return NULL;
	return &function->parameters[index];
}

static bool is_list(const struct value *value)
{
	return value->kind == VALUE_LIST || value->kind == VALUE_NONE;
}

struct arguments sort_arguments(struct source *source, const struct callee *callee,
				const struct event *call)
{
	struct arguments out = { source->stack.count };

	for (size_t i = callee->n_handles; i < call->count; i++)
		out.has_list |= is_list(&call->values[i]);
	/* An unknown pointer stands where other calls have a list. */
	for (size_t i = call->count;
	     callee->takes_list && !out.has_list && i-- > callee->n_handles;) {
		bool is_command = callee->role == ROLE_COMMAND && i > callee->n_handles;

		if (call->values[i].kind != VALUE_UNKNOWN)
			continue;
		if (is_command)
			APPEND(source, source->stack, call->values[callee->n_handles]);
		APPEND(source, source->stack, call->values[i]);
		return out;
	}
	for (size_t i = callee->n_handles; i < call->count; i++) {
		const struct value *value = &call->values[i];
		const struct parameter *parameter = parameter_of(call, i);
		const struct symbol *label = parameter ? parameter->name : value->key;
		uint32_t words = label ? label->words : 0;
		bool is_first = source->stack.count == out.start && !out.list;

		source_spend(source, 1 + (value->kind == VALUE_LIST ? value->list->count : 0));
		if (value->kind == VALUE_LIST) {
			out.list = value->list;
			out.list_start = source->stack.count;
			for (size_t j = 0; j < value->list->count; j++)
				APPEND(source, source->stack, value->list->items[j]);
		} else if (value->kind == VALUE_NONE ||
			   (!is_first && ((parameter && parameter->bits == 1) ||
					  token_is_any(value->token, "true false True False")))) {
			continue;
		} else if (words & WORD_DELAY) {
			out.delay = value;
		} else if ((words & WORD_COUNT && call->count > callee->n_handles + 1) ||
			   (int)i == callee->inline_count) {
			out.count = value;
		} else if (!out.has_list || (is_first && callee->role == ROLE_COMMAND)) {
			APPEND(source, source->stack, *value);
		} else if (value->kind != VALUE_UNKNOWN && out.n_spare++ < ARRAY_SIZE(out.spare)) {
			out.spare[out.n_spare - 1] = value;
		}
	}
	return out;
}

static bool are_same(const struct value *a, const struct value *b)
{
	if (a->kind == VALUE_UNKNOWN && b->kind == VALUE_UNKNOWN)
		return a->token->symbol == b->token->symbol;
	return value_equals(*a, *b);
}

static bool is_constant_column(const struct callee *callee, size_t index)
{
	FOR_EACH_CALL(call, callee)
	{
		if (index >= call->count ||
		    !are_same(&call->values[index], &callee->calls.items[0]->values[index]))
			return false;
	}
	return true;
}

/* @model is a call of the command function, whose handles are known; or NULL. */
static bool is_handle(const struct callee *callee, size_t index, const struct event *model)
{
	bool are_variables = true;

	FOR_EACH_CALL(call, callee)
	{
		if (call->count < index + 2)
			return false;
		const struct value *value = &call->values[index];
		const struct parameter *parameter = parameter_of(call, index);

		if (value->kind == VALUE_LIST || (value_words(value) & WORD_COMMAND && !model) ||
		    (parameter && parameter->name->last_word & (WORD_COMMAND | WORD_DATA)))
			return false;
		are_variables &= value->kind != VALUE_INTEGER && !value_is_undefined(value);
	}
	if (are_variables)
		return true;
	return is_constant_column(callee, index) &&
	       (model ? are_same(&model->values[index], &callee->calls.items[0]->values[index])
		      : callee->calls.count >= ENOUGH_CALLS - 1);
}

static uint32_t role_word(const struct value *value)
{
	return value->name ? value->name->last_word & ROLE_WORDS : 0;
}

enum role selected_role(const struct callee *callee, const struct event *call)
{
	const struct value *selector = &call->values[callee->selector];
	uint32_t word = role_word(selector);

	if (callee->command_mark)
		return are_same(selector, callee->command_mark) ? ROLE_COMMAND : ROLE_DATA;
	return word & WORD_COMMAND ? ROLE_COMMAND
	       : word & WORD_DATA  ? ROLE_DATA
	       : word & WORD_DELAY ? ROLE_DELAY
				   : ROLE_IGNORED;
}

/* Finds calls such as write(CMD, 0x11), write(0x05, DATA) or write(0, 0x11). */
static bool find_selector(struct callee *callee, size_t index)
{
	const struct event *first = callee->calls.items[0];
	bool are_named = true, are_flags = true, has_data = false;
	const struct symbol *command = NULL;

	FOR_EACH_CALL(call, callee)
	{
		if (call->count != callee->n_handles + 2)
			return false;
		const struct value *value = &call->values[index];

		are_named &= role_word(value) && (!(role_word(value) & WORD_COMMAND) || !command ||
						  command == value->name);
		if (role_word(value) & WORD_COMMAND)
			command = value->name;
		has_data |= role_word(value) & WORD_DATA;
		are_flags &= value->kind == VALUE_INTEGER && (uint64_t)value->integer <= 1;
	}
	bool is_last = index > callee->n_handles, is_constant = is_constant_column(callee, index);
	bool has_many = callee->calls.count >= ENOUGH_CALLS;
	bool is_named_command = (first->words & (WORD_COMMAND | WORD_DATA)) == WORD_COMMAND;

	if (are_named && command && (has_data || is_last || has_many))
		callee->command_mark = NULL;
	else if (are_flags && (is_constant ? is_last && has_many && callee->role != ROLE_DATA
					   : callee->calls.count > 2 && !is_named_command &&
						     callee->role != ROLE_DATA))
		callee->command_mark = &first->values[index];
	else
		return false;
	callee->selector = index;
	callee->role = ROLE_SELECTED;
	return true;
}

static void find_handles(struct callee *callee, const struct callee *model)
{
	size_t most = !model ? SIZE_MAX : callee->role == ROLE_DATA ? model->n_handles : SIZE_MAX;

	for (;; callee->n_handles++) {
		size_t index = callee->n_handles;
		bool has_model = model && index < model->n_handles;

		if (find_selector(callee, index) || find_selector(callee, index + 1) ||
		    index == most || index == ENOUGH_CALLS ||
		    !is_handle(callee, index, has_model ? model->calls.items[0] : NULL))
			return;
	}
}

/* Whether argument @index of every call counts those after @index + @skip. Zeros may pad. */
static bool counts_the_rest(const struct callee *callee, size_t index, size_t skip)
{
	size_t n_calls = 0;
	bool is_above_one = false, is_above_zero = false;

	FOR_EACH_CALL(call, callee)
	{
		if (call->count > callee->n_handles &&
		    pseudo_command(&call->values[callee->n_handles]))
			continue;
		if (call->count <= index + skip || call->values[index].kind != VALUE_INTEGER ||
		    (uint64_t)call->values[index].integer > call->count - index - skip - 1)
			return false;
		int64_t count = call->values[index].integer;

		for (size_t i = callee->n_handles; i < call->count; i++) {
			if (is_list(&call->values[i]) ||
			    (i > index + skip + count && value_truth(call->values[i]) != TRUTH_NO))
				return false;
		}
		n_calls++;
		is_above_zero |= count > 0;
		is_above_one |= count > 1;
	}
	return n_calls > 2 ? is_above_zero : n_calls == 2 && is_above_one;
}

static void find_counts(struct source *source, struct callee *callee)
{
	size_t first = callee->n_handles, n_calls = 0, equal[2] = { 0 }, fitting[2] = { 0 };

	FOR_EACH_CALL(call, callee)
	{
		for (size_t i = first; i < call->count && call->token->kind == TOKEN_NAME; i++)
			callee->takes_list |= !source->is_python && is_list(&call->values[i]);
	}

	if (callee->role == ROLE_COMMAND && counts_the_rest(callee, first + 1, 0))
		callee->inline_count = first + 1;
	else if (counts_the_rest(callee, first, 0) || counts_the_rest(callee, first, 1))
		callee->inline_count = first;
	FOR_EACH_CALL(call, callee)
	{
		struct arguments arguments = sort_arguments(source, callee, call);
		int64_t size = arguments.list ? arguments.list->count : 0;

		source->stack.count = arguments.start;
		if (arguments.count || !arguments.n_spare || pseudo_command(&call->values[first]))
			continue;
		n_calls++;
		for (size_t i = 0; i < MIN(arguments.n_spare, 2); i++) {
			int64_t number = arguments.spare[i]->integer;

			if (arguments.spare[i]->kind != VALUE_INTEGER)
				continue;
			equal[i] += number == size;
			fitting[i] += number <= size || number == 0xff ||
				      (number & 0x80 && number - 0x80 <= size);
		}
	}
	int best = equal[1] > equal[0] && fitting[1] >= fitting[0];

	if (n_calls && (source->is_python ? equal[best] == n_calls : 2 * fitting[best] >= n_calls))
		callee->spare_count = best;
}

/* The width of a function's value shows in its name, or in the type of its last parameter. */
static void find_width(struct source *source, struct callee *callee)
{
	const struct event *call = callee->calls.items[0];
	const struct definition *function = call->definition;
	const struct parameter *last = parameter_of(call, call->count - 1);
	uint32_t words = call->token->symbol->last_word;

	callee->bits = words & WORD_16_BIT ? 16 : words & WORD_8_BIT ? 8 : last ? last->bits : 0;
	callee->sends_two_bytes = callee->bits == 16 && (words & WORD_16_BIT || !function->body.at);
	if (!function || callee->bits == 8)
		return;
	source_spend(source, function->body.end - function->body.at);
	for (const struct token *at = function->body.at; at < function->body.end; at++) {
		if (token_is(at, ">>") && at[1].kind == TOKEN_INTEGER && at[1].integer == 8)
			callee->sends_two_bytes = true;
	}
}

static bool has_single_values(const struct callee *callee)
{
	FOR_EACH_CALL(call, callee)
	{
		if (call->count != callee->n_handles + 1 ||
		    is_list(&call->values[callee->n_handles]))
			return false;
	}
	return true;
}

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

struct callees {
	ARRAY(struct callee *) all;
	struct callee **of_event, *command;
	const struct event *events;
	size_t n_events;
};

/* With no telling names, the first function that sends a common command sends all commands. */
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
		else if (!fallback && callee->calls.count >= ENOUGH_CALLS &&
			 first_byte(callee, callee->calls.items[0]) >= 0xb0)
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

/* A function that follows a command sends data; or it waits, if the command takes none. */
static void guess_others(struct callees *callees)
{
	const struct callee *previous = NULL;
	bool has_data = false, takes_none = false;

	for (size_t i = 0; i < callees->all.count; i++)
		has_data |= callees->all.items[i]->role == ROLE_DATA;
	has_data |= callees->command->role == ROLE_SELECTED || !has_single_values(callees->command);
	for (int round = 0; round < 2; round++) {
		for (size_t i = 0; i < callees->n_events; i++) {
			struct callee *callee = callees->of_event[i];
			const struct event *call = &callees->events[i];

			if (!callee)
				continue;
			if (callee->role == ROLE_UNKNOWN && previous &&
			    previous->role == ROLE_COMMAND && first_byte(callee, call) >= 0 &&
			    (round ? takes_none && !(call->words & WORD_WRITE) &&
					     call->count == callee->n_handles + 1 &&
					     first_byte(callee, call) >= 5
				   : !takes_none && !has_data)) {
				callee->role = round ? ROLE_DELAY : ROLE_DATA;
				callee->is_guessed = has_data = true;
			}
			previous = callee;
			takes_none = dcs_parameter_count(first_byte(callee, call)) == 0;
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
	}
	guess_command(&callees);
	if (callees.command)
		guess_others(&callees);
	for (size_t i = 0; i < callees.all.count; i++) {
		struct callee *callee = callees.all.items[i];

		if (callee->role == ROLE_COMMAND || callee->role == ROLE_DATA) {
			find_counts(source, callee);
			find_width(source, callee);
		}
	}
	return callees.of_event;
}
