/* Follows a call into a function of the file, or records it as an event. */
#include "panels/dialect.h"
#include "panels/import/source/evaluate.h"

#define MAX_CALL_DEPTH 8
#define MAX_BASES 8
/* Selects the first page of a monochrome controller. */
#define PAGE_COMMAND 0xb0

const struct class *find_class(const struct symbol *name)
{
	return name ? name->class : NULL;
}

/* How many steps of inheritance lead from @class to @base; MAX_BASES if none do. */
static int distance(const struct class *class, const struct class *base)
{
	int steps = 0;

	for (; class && class != base && steps < MAX_BASES; steps++)
		class = find_class(class->base);
	return class ? steps : MAX_BASES;
}

bool is_derived(const struct class *class, const struct class *base)
{
	return distance(class, base) < MAX_BASES;
}

struct definition *find_function(struct source *source, const struct symbol *name,
				 const struct class *class, size_t n_arguments)
{
	struct definition *best = NULL;
	int best_cost = 0;

	for (struct definition *each = name->functions; each; each = each->same_name) {
		int cost = (each->class ? distance(class, each->class) : MAX_BASES - 1) * 2 +
			   (each->n_parameters != n_arguments) +
			   (each->body.at ? 0 : 4 * MAX_BASES);

		source_spend(source, 1);
		if (!best || cost < best_cost) {
			best = each;
			best_cost = cost;
		}
	}
	return best;
}

/* A C++ parameter's default may stand in the prototype alone. */
static struct value default_of(struct source *source, const struct definition *function,
			       size_t index)
{
	for (const struct definition *each = function; each;
	     each = source->is_python ? NULL : each->same_name) {
		source_spend(source, 1);
		if (each->n_parameters == function->n_parameters &&
		    each->class == function->class && each->parameters[index].initial.at)
			return evaluate_constant(source, each->parameters[index].initial);
	}
	return value_unknown(token_named(source, function->name, function->parameters[index].name));
}

static void bind_parameters(struct source *source, const struct definition *function,
			    const struct list *arguments)
{
	for (size_t i = 0; i < function->n_parameters; i++) {
		const struct parameter *parameter = &function->parameters[i];
		const struct value *given = NULL;

		source_spend(source, arguments->count);
		for (size_t j = 0; j < arguments->count; j++) {
			const struct value *argument = &arguments->items[j];

			if (argument->key ? argument->key == parameter->name : j == i)
				given = argument;
		}
		if (!parameter->name || parameter->name->is_fixed)
			continue;
		struct value value = given ? *given : default_of(source, function, i);

		if (parameter->is_variadic && given)
			value = value_list(source, given,
					   arguments->items + arguments->count - given,
					   given->token);
		variable_set(source, &parameter->name->value, value, true);
	}
}

struct value enter_function(struct source *source, struct definition *function,
			    const struct list *arguments)
{
	const struct class *outer = source->class;
	struct range body = function->body;
	size_t mark = source->undo.count;
	struct value result = value_unknown(function->name);

	APPEND(source, source->events, { EVENT_ENTER, 0, function->name, function });
	source->call_depth++;
	source->class = function->class;
	function->is_active = true;
	bind_parameters(source, function, arguments);
	if (function->is_macro && range_find(source, body, "; do {") == body.end)
		result = evaluate(source, body);
	else if (read_statements(source, body) == FLOW_RETURN)
		result = source->returned;
	source_spend(source, source->undo.count - mark);
	for (size_t i = source->undo.count; i-- > mark;) {
		struct undo *undo = &source->undo.items[i];

		if (undo->is_local)
			*undo->variable = undo->value;
		undo->is_local = false;
	}
	function->is_active = false;
	source->class = outer;
	source->call_depth--;
	return result;
}

const struct value *delay_argument(const struct event *call)
{
	/* usleep_range() takes the shortest and the longest time; others a handle first. */
	if (call->count > 1 && strstr(call->token->symbol->text, "range"))
		return &call->values[call->count - 2];
	return &call->values[call->count - 1];
}

bool waits_in_ticks(const struct event *call)
{
	return token_is(call->token, "vTaskDelay") && call->token[1].span == 2 &&
	       call->token[2].kind == TOKEN_INTEGER;
}

double delay_unit(const struct source *source, const struct event *call)
{
	const struct definition *function = call->definition;
	double unit = name_time_unit(call->token->symbol->text);

	if (!unit && call->token->macro)
		unit = name_time_unit(call->token->macro->text);
	if (!unit && function && function->n_parameters &&
	    function->parameters[function->n_parameters - 1].name)
		unit = name_time_unit(function->parameters[function->n_parameters - 1].name->text);
	if (!unit && token_is(call->token, "sleep") && (source->is_python || !function))
		return 1000;
	/* Nobody waits for a fraction of a millisecond with wait(0.12). */
	if (!unit && delay_argument(call)->kind == VALUE_REAL && delay_argument(call)->real < 2)
		return 1000;
	return unit ? unit : waits_in_ticks(call) ? TICK_MS : 1;
}

static bool has_number(const struct list *arguments)
{
	for (size_t i = 0; i < arguments->count; i++) {
		if (arguments->items[i].kind == VALUE_INTEGER ||
		    arguments->items[i].kind == VALUE_LIST)
			return true;
	}
	return false;
}

static bool has_table(const struct list *arguments)
{
	for (size_t i = 0; i < arguments->count; i++) {
		const struct value *value = &arguments->items[i];

		if (value->kind == VALUE_LIST)
			return value->list->whole->table;
		if (value->kind == VALUE_INTEGER || value_is_undefined(value))
			return false;
	}
	return false;
}

/* Whether all arguments are numbers, but for a handle before them. */
static bool is_constant_call(const struct event *call)
{
	for (size_t i = call->count > 1; i < call->count; i++) {
		if (call->values[i].kind != VALUE_INTEGER)
			return false;
	}
	return true;
}

/* Whether to keep the events of the function's body, from @first on, in place of @call. */
static bool prefers_body(struct source *source, size_t first, const struct event *call)
{
	const struct event *only_call = NULL;
	size_t n_calls = 0;

	source_spend(source, source->events.count - first);
	for (size_t i = first; i < source->events.count; i++) {
		const struct event *event = &source->events.items[i];

		if (event->kind == EVENT_LOOP && event->loop->list && event->loop->sends_commands)
			return true;
		if (event->kind == EVENT_I2C_WRITE &&
		    (event->words || (event->count > 1 && event->values[1].kind == VALUE_INTEGER)))
			return true;
		if (event->kind != EVENT_CALL)
			continue;
		if (event->words & WORD_COMMAND &&
		    (!(call->words & WORD_COMMAND) || is_constant_call(event)))
			return true;
		only_call = n_calls++ ? NULL : event;
	}
	/* A wrapper around a delay. */
	return only_call && only_call->words & WORD_DELAY && !(call->words & WORD_WRITE) &&
	       call->count == 1 && call->values->kind == VALUE_INTEGER &&
	       delay_argument(only_call)->kind == VALUE_INTEGER &&
	       delay_argument(only_call)->integer >= call->values->integer &&
	       call->values->integer > 1;
}

static uint32_t parameter_words(const struct definition *function, size_t index)
{
	const struct symbol *name = function->parameters[index].name;

	return name ? name->last_word : 0;
}

/* The words of the callee's name, or failing that of its parameters, that tell what it does. */
static uint32_t callee_words(const struct token *name, const struct token *receiver,
			     const struct definition *function)
{
	uint32_t words = name->symbol->words | (name->macro ? name->macro->words : 0);

	/* A macro that holds the whole call, as CMD_MASK may hold BITS(7, 4), is a value. */
	if (name->macro && name[1].macro == name->macro)
		words &= name->symbol->words | ~(WORD_COMMAND | WORD_DATA);
	if (receiver && receiver->kind == TOKEN_NAME && receiver->symbol->words & WORD_HOST)
		return WORD_HOST;
	if (name_dcs_helper(name->symbol->text) >= 0)
		return WORD_COMMAND;
	if (words & (WORD_READ | WORD_HOST) && !(words & (WORD_WRITE | WORD_DELAY)))
		return WORD_HOST;
	/* device_register() sends nothing. */
	if (!(words & WORD_WRITE) && strstr(name->symbol->text, "_register") &&
	    !strstr(name->symbol->text, "set_"))
		return WORD_HOST;
	/* picture_parameter_set() sends no parameter, but lcd_data() and lcd_data_byte() do. */
	if (!(words & (WORD_WRITE | WORD_COMMAND)) && !name->macro &&
	    !(name->symbol->last_word & (WORD_DATA | WORD_8_BIT | WORD_16_BIT | WORD_COUNT)))
		words &= ~WORD_DATA;
	/* SWITCH_PAGE_CMD(1) sends more than the command 01. */
	if (words & WORD_PAGE)
		return words & ~(WORD_COMMAND | WORD_DATA);
	for (size_t i = 0; function && words & WORD_WRITE && i < MIN(function->n_parameters, 2);
	     i++) {
		if (!(words & WORD_DATA) && parameter_words(function, i) & WORD_COMMAND &&
		    i + 1 < function->n_parameters)
			words |= WORD_COMMAND;
	}
	/* Whatever its name is, _wcd(command, data) sends a command. */
	if (function && function->n_parameters == 2 && !(words & (WORD_INIT | WORD_DELAY)) &&
	    parameter_words(function, 0) & WORD_COMMAND && parameter_words(function, 1) & WORD_DATA)
		words |= WORD_COMMAND;
	return words;
}

static struct definition *resolve(struct source *source, const struct token *name,
				  const struct token *receiver, size_t n_arguments)
{
	const struct class *class = source->object_class;
	bool is_super = receiver && token_is(receiver, ")") &&
			(token_is(receiver - 2, "super") || token_is(receiver - 1, "self"));
	bool is_qualified = receiver && token_is(receiver + 1, "::");
	bool is_foreign =
		receiver && !is_super && !is_qualified && !token_is_any(receiver, "self this cls");

	if (is_super)
		class = source->class ? find_class(source->class->base) : NULL;
	else if (is_qualified)
		class = find_class(receiver->symbol);
	struct definition *function = find_function(source, name->symbol, class, n_arguments);

	if (!function || !function->class)
		return is_super || (is_foreign && !source->is_python) ? NULL : function;
	if (!class)
		return is_super ? NULL : function;
	/* A method of another object, such as the bus, is not one of the driver's own. */
	return is_derived(class, function->class) != is_foreign ? function : NULL;
}

static bool can_enter(const struct source *source, const struct definition *function)
{
	return function && function->body.at && !function->is_active &&
	       source->call_depth < MAX_CALL_DEPTH;
}

/*
 * update_gamma() and set_address_mode() are named like drawing functions. They are kept if they
 * set MADCTL, the format or a vendor's register, and neither set an address nor loop.
 */
static void follow_if_setting(struct source *source, struct definition *function,
			      const struct list *arguments)
{
	size_t first = source->events.count, mark = source->undo.count;
	bool sets = false, draws = false;

	if (!can_enter(source, function) || source->is_in_drawing)
		return;
	source->is_in_drawing = true;
	enter_function(source, function, arguments);
	source->is_in_drawing = false;
	for (size_t i = first; i < source->events.count; i++) {
		const struct event *event = &source->events.items[i];
		size_t at = 0;

		draws |= event->kind == EVENT_LOOP && !event->loop->list;
		if (event->kind != EVENT_CALL || !(event->words & WORD_COMMAND))
			continue;
		while (at + 1 < event->count && event->values[at].kind == VALUE_UNKNOWN)
			at++;
		int64_t command =
			event->values[at].kind == VALUE_INTEGER ? event->values[at].integer : 0;

		draws |= command <= DCS_WRITE;
		sets |= command == DCS_MADCTL || command == DCS_COLMOD || command > PAGE_COMMAND;
	}
	if (sets && !draws)
		return;
	source->events.count = first;
	variables_restore(source, mark);
}

/* Calls such as power_init(), set_gamma() and delay() probably belong to the sequence. */
static bool may_matter(const struct event *call)
{
	return !(call->words & (WORD_HOST | WORD_WRITE)) &&
	       (call->words & (WORD_INIT | WORD_RUNTIME) ||
		strcasestr(call->token->symbol->text, "delay"));
}

struct value follow_call(struct source *source, struct token *name, const struct token *receiver,
			 const struct list *arguments)
{
	struct value result;

	if (evaluate_builtin(source, name, arguments, &result))
		return result;
	if (record_transfer(source, name, arguments) || record_i2c_call(source, name, arguments))
		return value_unknown(name);
	apply_side_effects(source, name, arguments);
	struct definition *function = resolve(source, name, receiver, arguments->count);
	struct event call = { EVENT_CALL,
			      callee_words(name, receiver, function),
			      name,
			      function,
			      values_with_command_first(source, arguments->items, arguments->count),
			      arguments->count };

	if (call.count && call.words & WORD_WRITE && value_has_key(call.values, WORD_COMMAND))
		call.words |= WORD_COMMAND;
	/* Delay100ms() waits for one of the units that its name states. */
	if (!call.count && call.words & WORD_DELAY && name_time_unit(name->symbol->text)) {
		result = value_integer(1, name);
		call.values = source_copy(source, &result, 1, sizeof(result));
		call.count = 1;
		APPEND(source, source->events, call);
		return value_unknown(name);
	}
	bool has_constants = has_number(arguments);
	bool sends =
		call.words & (WORD_COMMAND | WORD_DATA) && has_constants && !has_table(arguments);
	size_t first = source->events.count;

	result = value_unknown(name);
	if (call.words & (WORD_DRAW | WORD_WINDOW) && !source->follows_drawing &&
	    !(call.words & (WORD_COMMAND | WORD_DATA | WORD_INIT)) &&
	    !(function && function->is_macro)) {
		follow_if_setting(source, function, arguments);
		return result;
	}
	for (size_t i = 0; i < arguments->count; i++) {
		/* ST's library switches peripherals with SPI_Cmd(SPI1, ENABLE). */
		if (token_is_any(arguments->items[i].token, "ENABLE DISABLE") && !function)
			return result;
	}
	if (can_enter(source, function) && (!sends || function->is_macro)) {
		result = enter_function(source, function, arguments);
		if (result.kind == VALUE_UNKNOWN && !value_is_undefined(&result))
			result = value_unknown(name);
		/* What a function sends in order to read is no part of the sequence. */
		if ((name->symbol->words & (WORD_READ | WORD_WRITE | WORD_INIT)) == WORD_READ) {
			source->events.count = first;
			return result;
		}
		bool is_primitive = call.words & (WORD_COMMAND | WORD_DATA | WORD_DELAY) &&
				    !(call.words & WORD_INIT) && call.count;
		/* A function that only works out a number. One that writes may return 0, too. */
		bool only_computes =
			result.kind == VALUE_INTEGER &&
			(function->is_macro || (!is_primitive && !(call.words & WORD_WRITE) &&
						source->events.count == first + 1));

		if ((!has_constants && !is_primitive) || only_computes ||
		    (!sends && (call.words & (WORD_COMMAND | WORD_DATA)) != WORD_DATA &&
		     prefers_body(source, first, &call)))
			return result;
		source->events.count = first;
	}
	if ((call.count && (call.words & (WORD_COMMAND | WORD_DATA | WORD_DELAY) ||
			    !(call.words & (WORD_HOST | WORD_INIT | WORD_START)))) ||
	    (has_table(arguments) && call.words & (WORD_INIT | WORD_START)))
		APPEND(source, source->events, call);
	else if (may_matter(&call))
		record_event(source, EVENT_UNREAD, name);
	return result;
}
