/* Reads statements in order. It follows constant conditions, and records the others. */
#include "panels/import/source/evaluate.h"

/* The branches of a condition that is not constant. */
struct branches {
	struct value condition;
	size_t count;
	/* What each branch left in the variables that it set. */
	ARRAY(struct undo) changes;
};

void record_event(struct source *source, enum event_kind kind, const struct token *token)
{
	APPEND(source, source->events, { kind, 0, token });
}

void record_branch(struct source *source, struct value condition)
{
	APPEND(source, source->events,
	       { EVENT_BRANCH, 0, condition.token, NULL,
		 source_copy(source, &condition, 1, sizeof(condition)), 1 });
}

static void read_branch(struct source *source, struct branches *branches, struct range body)
{
	size_t mark = source->undo.count;

	if (branches->count++)
		record_event(source, EVENT_ELSE, body.at - 1);
	else
		record_branch(source, branches->condition);
	if (read_statements(source, body) == FLOW_RETURN) {
		record_event(source, EVENT_RETURN, body.at);
		source->label = NULL;
	} else {
		source_spend(source, source->undo.count - mark);
		for (size_t i = mark; i < source->undo.count; i++) {
			struct value *variable = source->undo.items[i].variable;

			APPEND(source, branches->changes, { variable, *variable });
		}
	}
	variables_restore(source, mark);
}

static void end_branches(struct source *source, struct branches *branches)
{
	const struct value *condition = &branches->condition;

	if (branches->count)
		record_event(source, EVENT_END_BRANCH, condition->token);
	for (size_t i = 0; i < branches->changes.count; i++) {
		const struct undo *change = &branches->changes.items[i];
		struct value merged =
			value_merge(*change->variable, change->value, condition->token);

		merged.is_undeclared |=
			merged.token == condition->token && condition->is_undeclared;
		variable_set(source, change->variable, merged, false);
	}
}

/* The bracket after a keyword such as `if`, or NULL if @range does not start that way. */
static struct token *header_of(struct range range, const char *keywords)
{
	if (range.at >= range.end || !token_is_any(range.at, keywords))
		return NULL;
	struct token *bracket = range.at + 1 + token_is(range.at + 1, "constexpr");

	return token_is(bracket, "(") && bracket->span && token_skip(bracket) <= range.end ? bracket
											   : NULL;
}

static struct token *statement_end(struct source *source, struct range range)
{
	struct token *header;

	if (range.at >= range.end)
		return range.end;
	source_descend(source, range.at);
	bool has_else = false;

	while ((header = header_of(range, "if"))) {
		range.at = statement_end(source, (struct range){ token_skip(header), range.end });
		has_else = range.at < range.end && token_is(range.at, "else");
		if (!has_else) {
			source->depth--;
			return range.at;
		}
		range.at++;
	}
	if ((header = header_of(range, "for while switch"))) {
		range.at = statement_end(source, (struct range){ token_skip(header), range.end });
	} else if (range.at < range.end && token_is(range.at, "do") && !source->is_python) {
		range.at = statement_end(source, (struct range){ range.at + 1, range.end });
		if (header_of(range, "while"))
			range.at = plain_statement_end(source, range);
	} else if (range.at < range.end) {
		range.at = plain_statement_end(source, range);
	}
	source->depth--;
	return range.at;
}

/* Reads a whole chain of `if` and `else if`. */
static enum flow read_if(struct source *source, struct range range)
{
	struct branches branches = { 0 };

	while (range.at < range.end) {
		struct token *header = header_of(range, "if");
		struct value condition = header ? evaluate(source, token_inside(header))
						: value_integer(1, range.at);
		struct range body = { header ? token_skip(header) : range.at, range.end };
		enum truth truth = value_truth(condition);

		body.end = header ? statement_end(source, body) : range.end;
		if (truth == TRUTH_YES && !branches.count)
			return read_statements(source, body);
		if (!branches.count)
			branches.condition = condition;
		if (truth != TRUTH_NO)
			read_branch(source, &branches, body);
		range.at = truth == TRUTH_YES ? range.end : body.end + 1;
	}
	end_branches(source, &branches);
	return FLOW_NEXT;
}

static enum flow read_switch(struct source *source, struct value subject, struct range body)
{
	struct branches branches = { subject };
	struct token *start = NULL;

	for (struct token *at = body.at, *colon;
	     (at = range_find(source, (struct range){ at, body.end }, "case default")) < body.end;
	     at = colon + 1) {
		colon = range_find(source, (struct range){ at, body.end }, ":");
		if (colon == body.end)
			break;
		struct value label =
			token_is(at, "case")
				? evaluate_constant(source, (struct range){ at + 1, colon })
				: subject;

		if (label.kind == VALUE_UNKNOWN && branches.condition.kind != VALUE_UNKNOWN)
			branches.condition = label;
		if (branches.condition.kind == VALUE_UNKNOWN) {
			if (!token_is_any(colon + 1, "case default"))
				read_branch(source, &branches,
					    (struct range){ colon + 1, body.end });
		} else if (value_equals(label, subject)) {
			start = colon + 1;
			if (token_is(at, "case"))
				break;
		}
	}
	end_branches(source, &branches);
	if (branches.count || !start)
		return FLOW_NEXT;
	return read_statements(source, (struct range){ start, body.end }) == FLOW_RETURN
		       ? FLOW_RETURN
		       : FLOW_NEXT;
}

/* `do { } while (0)` is no loop. */
static enum flow read_do(struct source *source, struct range range)
{
	struct range body = { range.at + 1, range.end };

	body.end = statement_end(source, body);
	struct token *header = header_of((struct range){ body.end, range.end }, "while");

	if (!header || (header->span == 2 && header[1].kind == TOKEN_INTEGER && !header[1].integer))
		return read_statements(source, body) == FLOW_RETURN ? FLOW_RETURN : FLOW_NEXT;
	read_loop(source, range.at, token_inside(header), body);
	return FLOW_NEXT;
}

static enum flow read_statement(struct source *source, struct range range)
{
	struct token *first = range.at, *header = header_of(range, "if for while switch");
	struct range body = { header ? token_skip(header) : first + 1, range.end };

	if (header && token_is(first, "if"))
		return read_if(source, range);
	if (header && token_is(first, "switch"))
		return read_switch(source, evaluate(source, token_inside(header)),
				   body.at < body.end ? token_inside(body.at) : body);
	if (header) {
		read_loop(source, first, token_inside(header), body);
		return FLOW_NEXT;
	}
	if (token_is(first, "do") && !source->is_python)
		return read_do(source, range);
	if (token_is_any(first, "break continue") && token_is(first + 1, ";"))
		return FLOW_BREAK;
	if (token_is_any(first, "return goto") && source->call_depth) {
		body.end = range_find(source, body, ";");
		source->returned = evaluate(source, body);
		source->label = token_is(first, "goto") ? body.at->symbol : NULL;
		return FLOW_RETURN;
	}
	return read_plain_statement(source, range);
}

/* Only a jump forwards is followed. Any other goto ends the function. */
static bool skip_to_label(struct source *source, struct range *range)
{
	for (struct token *at = range->at; at < range->end; at = token_skip(at)) {
		source_spend(source, 1);
		if (at->symbol == source->label && token_is(at + 1, ":")) {
			range->at = at;
			source->label = NULL;
			return true;
		}
	}
	return false;
}

enum flow read_statements(struct source *source, struct range range)
{
	enum flow flow = FLOW_NEXT;

	if (range.at >= range.end)
		return flow;
	source_descend(source, range.at);
	while (range.at < range.end && flow == FLOW_NEXT) {
		struct token *first = range.at;

		source_spend(source, 1);
		if (!source->is_python && (token_is(first, "case") || (first->kind == TOKEN_NAME &&
								       token_is(first + 1, ":")))) {
			range.at = range_find(source, range, ": ;") + 1;
			continue;
		}
		range.at = MAX(statement_end(source, range), first + 1);
		flow = read_statement(source, (struct range){ first, range.at });
		if (flow == FLOW_RETURN && source->label && skip_to_label(source, &range))
			flow = FLOW_NEXT;
	}
	source->depth--;
	return flow;
}
