/* Works out what the arguments of a function mean, from all of its calls. */
#include "panels/import/source/shape.h"

#define ROLE_WORDS (WORD_COMMAND | WORD_DATA | WORD_DELAY | WORD_END)
#define ENOUGH_ROWS 8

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

/* The number of a screen or a bus, or the I2C address of an OLED in 7 or 8 bits. */
static bool may_be_address(const struct value *value)
{
	return value->kind != VALUE_INTEGER || (uint64_t)value->integer <= 2 ||
	       value->integer / 2 == 0x3c / 2 || value->integer == 0x78 || value->integer == 0x7a;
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
		      : callee->calls.count >= ENOUGH_CALLS - 1 &&
				may_be_address(&callee->calls.items[0]->values[index]));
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
	/* In a short table, the 0s and 1s after the commands may be their parameters. */
	bool is_named_command =
		first->token->kind == TOKEN_NAME
			? (first->words & (WORD_COMMAND | WORD_DATA)) == WORD_COMMAND
			: is_last &&
				  (callee->calls.count < ENOUGH_ROWS || first->values[index].key);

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

void find_handles(struct callee *callee, const struct callee *model)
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

void find_counts(struct source *source, struct callee *callee)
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
			/* In Python, a number after the bytes is a delay unless it is their length
			 * in many rows. */
			if (source->is_python &&
			    arguments.spare[i] == &call->values[call->count - 1] &&
			    callee->calls.count < ENOUGH_CALLS)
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

/* Whether @at, in a function's body, passes its parameter @name to a function that takes a byte. */
static bool passes_as_byte(const struct token *at, const struct symbol *name)
{
	const struct definition *callee = at->kind == TOKEN_NAME ? at->symbol->functions : NULL;

	return callee && callee->n_parameters &&
	       callee->parameters[callee->n_parameters - 1].bits == 8 && token_is(at + 1, "(") &&
	       at[1].span > 1 && at[at[1].span].symbol == name;
}

/* The 32 of stm32 and esp32 is no width. */
static bool is_32_bit_name(const char *name)
{
	return strcasestr(name, "write32") || strcasestr(name, "write_32") ||
	       strcasestr(name, "data32") || strcasestr(name, "data_32");
}

/* The width of a function's value shows in its name, or in the type of its last parameter. */
void find_width(struct source *source, struct callee *callee)
{
	const struct event *call = callee->calls.items[0];
	const struct definition *function = call->definition;
	const struct parameter *last = parameter_of(call, call->count - 1);
	uint32_t words = call->token->symbol->last_word;
	bool is_narrowed = false;

	if (is_32_bit_name(call->token->symbol->text)) {
		callee->bits = 32;
		return;
	}
	callee->bits = words & WORD_16_BIT ? 16 : words & WORD_8_BIT ? 8 : last ? last->bits : 0;
	callee->sends_two_bytes = callee->bits == 16 && (words & WORD_16_BIT || !function->body.at);
	FOR_EACH_CALL(other, callee)
	{
		const struct value *value = &other->values[other->count - 1];

		callee->sends_two_bytes |=
			callee->bits == 16 && value->kind == VALUE_INTEGER && value->integer > 0xff;
	}
	if (!function || !function->body.at || callee->bits == 8)
		return;
	source_spend(source, function->body.end - function->body.at);
	for (const struct token *at = function->body.at; at < function->body.end; at++) {
		if (token_is(at, ">>") && at[1].kind == TOKEN_INTEGER && at[1].integer == 8)
			callee->sends_two_bytes = true;
		is_narrowed |= last && passes_as_byte(at, last->name);
	}
	if (is_narrowed && !callee->sends_two_bytes && callee->bits == 16)
		callee->bits = 8;
}

bool has_single_values(const struct callee *callee)
{
	FOR_EACH_CALL(call, callee)
	{
		if (call->count != callee->n_handles + 1 ||
		    is_list(&call->values[callee->n_handles]))
			return false;
	}
	return true;
}
