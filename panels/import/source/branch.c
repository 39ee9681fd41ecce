/* Decides what to do with branches whose condition is not constant. */
#include "panels/import/source/operations.h"

struct resolver {
	struct operations *operations;
	/* The input. The output goes to operations->list. */
	const struct operation *at, *end;
	size_t n_commands;
};

/* What one branch holds. */
struct branch {
	size_t start, end;
	size_t n_commands, n_essential;
	bool starts_with_data, returns;
};

static void copy_operations(struct resolver *resolver, struct branch *branch);

static void count_operations(const struct resolver *resolver, struct branch *branch)
{
	const struct operation *list = resolver->operations->list.items;

	source_spend(resolver->operations->source, branch->end - branch->start);
	for (size_t i = branch->start; i < branch->end; i++) {
		const struct value *value = &list[i].value;

		if (list[i].kind == OPERATION_DATA && !branch->n_commands)
			branch->starts_with_data = true;
		branch->n_essential += list[i].kind == OPERATION_ERROR;
		if (list[i].kind != OPERATION_COMMAND)
			continue;
		branch->n_commands++;
		branch->n_essential +=
			value->kind != VALUE_INTEGER || !is_picture_command(value->integer);
	}
}

static bool are_alike(const struct operation *list, const struct branch *a, const struct branch *b)
{
	if (a->end - a->start != b->end - b->start)
		return false;
	for (size_t i = 0; i < a->end - a->start; i++) {
		const struct operation *one = &list[a->start + i], *other = &list[b->start + i];

		if (one->kind != other->kind || one->kind >= OPERATION_NOTE ||
		    !value_equals(one->value, other->value))
			return false;
	}
	return true;
}

/* Removes the operations from @start on, except for those of @branch, which may be NULL. */
static void keep_only(struct operations *operations, size_t start, const struct branch *branch)
{
	size_t count = branch ? branch->end - branch->start : 0;

	if (count)
		memmove(operations->list.items + start, operations->list.items + branch->start,
			count * sizeof(*operations->list.items));
	operations->list.count = start + count;
}

static void resolve(struct resolver *resolver, const struct operation *head)
{
	struct operations *out = resolver->operations;
	struct branch first = { 0 }, largest = { 0 };
	size_t start = out->list.count, n_branches = 0, n_essential = 0;
	bool are_all_alike = true, starts_with_data = false;

	source_descend(out->source, head->place);
	do {
		struct branch branch = { out->list.count };

		copy_operations(resolver, &branch);
		branch.end = out->list.count;
		count_operations(resolver, &branch);
		if (!n_branches++)
			first = largest = branch;
		if (branch.n_commands > largest.n_commands)
			largest = branch;
		are_all_alike &= are_alike(out->list.items, &first, &branch);
		starts_with_data |= branch.starts_with_data;
		/* What follows a branch that returns is its alternative. */
		n_essential +=
			branch.n_essential ? 1 + (branch.returns && branch.n_commands > 1) : 0;
	} while (resolver->at < resolver->end && resolver->at++->kind == OPERATION_ELSE);
	out->source->depth--;

	/* Delays alone are kept: waiting for longer does no harm. */
	if ((n_branches > 1 && are_all_alike) || (!largest.n_commands && !starts_with_data)) {
		keep_only(out, start, largest.returns ? NULL : &largest);
		return;
	}
	const char *cause = explain_unknown_value(out->source, &head->value);
	bool is_taken = n_essential == 1 && 2 * largest.n_commands > resolver->n_commands;

	keep_only(out, start, is_taken || n_essential > 1 ? &largest : NULL);
	if (n_essential > 1)
		add_text(out, OPERATION_ERROR, head->place,
			 "the commands depend on a condition: %s", cause);
	else if (is_taken)
		add_text(out, OPERATION_NOTE, head->place,
			 "the branch that holds most commands is taken, although %s.", cause);
	else if (starts_with_data)
		add_value(out, OPERATION_DATA, head->value, head->place);
	if (n_essential <= 1 && !is_taken && largest.n_commands)
		add_text(out, OPERATION_NOTE, head->place,
			 "the commands that depend on this condition are left out: %s.", cause);
}

/* Copies up to the end of @branch, or to the end of all if that is NULL. */
static void copy_operations(struct resolver *resolver, struct branch *branch)
{
	struct operations *out = resolver->operations;

	while (resolver->at < resolver->end) {
		const struct operation *operation = resolver->at;

		if (branch &&
		    (operation->kind == OPERATION_ELSE || operation->kind == OPERATION_END_BRANCH))
			return;
		resolver->at++;
		if (operation->kind == OPERATION_BRANCH)
			resolve(resolver, operation);
		else if (operation->kind == OPERATION_RETURN && branch)
			branch->returns = true;
		else if (operation->kind < OPERATION_BRANCH)
			APPEND(out->source, out->list, *operation);
	}
}

void resolve_branches(struct operations *operations)
{
	size_t count = operations->list.count;
	bool has_branches = false;

	if (!count)
		return;
	struct resolver resolver = { operations, operations->list.items,
				     operations->list.items + count };

	for (size_t i = 0; i < count; i++) {
		resolver.n_commands += resolver.at[i].kind == OPERATION_COMMAND;
		has_branches |= resolver.at[i].kind >= OPERATION_BRANCH;
	}
	if (!has_branches)
		return;
	memset(&operations->list, 0, sizeof(operations->list));
	copy_operations(&resolver, NULL);
}
