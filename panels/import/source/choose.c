/* Chooses the init sequence among a file's sequences, by default or by name. */
#include "panels/import/source/choose.h"

#include "panels/dialect.h"

#define MAX_LISTED 260

static int line_of(const struct candidate *candidate)
{
	const struct token *name = candidate->definition->name;

	return name ? name->line : candidate->operations.list.items->place->line;
}

/* A table that is read several times has a definition for each time. */
static struct candidate *candidate_of(struct source *source, const struct choice *choice,
				      const struct definition *part)
{
	source_spend(source, part->list && !part->candidate ? choice->all.count : 1);
	for (size_t i = 0; part->list && !part->candidate && i < choice->all.count; i++) {
		if (choice->all.items[i]->definition->name == part->name)
			return choice->all.items[i];
	}
	return part->candidate;
}

static int rank(const struct candidate *candidate)
{
	return candidate->words & WORD_INIT ? 2 : candidate->words & WORD_START ? 1 : 0;
}

static bool has_error(const struct candidate *candidate)
{
	source_spend(candidate->operations.source, candidate->operations.list.count);
	for (size_t i = 0; i < candidate->operations.list.count; i++) {
		if (candidate->operations.list.items[i].kind == OPERATION_ERROR)
			return true;
	}
	return false;
}

/* Prefers a function to those that it calls, unless it is only a wrapper around an init function.
 */
static void drop_nested(struct source *source, struct choice *choice)
{
	for (size_t i = 0; i < choice->all.count; i++) {
		struct candidate *outer = choice->all.items[i];

		for (size_t j = 0; !(outer->words & NOT_INIT) && j < outer->operations.parts.count;
		     j++) {
			struct candidate *inner =
				candidate_of(source, choice, outer->operations.parts.items[j]);

			if (!inner || inner == outer || inner->words & NOT_INIT)
				continue;
			bool is_table = inner->definition->list;
			bool only_runs_it = !rank(outer) && rank(inner) == 2 &&
					    2 * inner->weight > outer->weight &&
					    (!is_table || has_error(outer));

			if (only_runs_it || (!is_table && outer->weight < inner->weight)) {
				outer->is_eligible = false;
			} else {
				inner->is_eligible = false;
				outer->words |= inner->words & (WORD_INIT | WORD_START);
			}
		}
	}
}

/* Whether the commands and parameters of @part stand in @whole, in order. */
static bool contains(const struct candidate *whole, const struct candidate *part)
{
	const struct operation *at = whole->operations.list.items,
			       *end = at + whole->operations.list.count;

	source_spend(whole->operations.source,
		     whole->operations.list.count + part->operations.list.count);
	for (size_t i = 0; i < part->operations.list.count; i++) {
		const struct operation *wanted = &part->operations.list.items[i];

		if (wanted->kind == OPERATION_ERROR)
			return false;
		if (wanted->kind > OPERATION_DATA || wanted->value.kind == VALUE_UNKNOWN)
			continue;
		while (at < end &&
		       (at->kind != wanted->kind || !value_equals(at->value, wanted->value)))
			at++;
		if (at++ == end)
			return false;
	}
	return true;
}

static bool is_rival(const struct candidate *best, const struct candidate *other)
{
	if (other == best || !other->is_eligible || 4 * other->weight <= best->weight)
		return false;
	if (other->weight <= best->weight && (rank(other) < rank(best) || contains(best, other)))
		return false;
	return !rank(best) || other->weight > 2 || other->weight >= best->weight;
}

static void choose_by_default(struct source *source, struct choice *choice)
{
	struct candidate *best = NULL;
	bool has_eligible = false;

	for (size_t i = 0; i < choice->all.count; i++)
		has_eligible |= choice->all.items[i]->is_eligible;
	/* A short program may have its sequence in main(). */
	for (size_t i = 0; !has_eligible && i < choice->all.count; i++) {
		struct candidate *each = choice->all.items[i];

		each->is_eligible = (each->words & NOT_INIT) == WORD_RUNTIME && each->weight > 2;
	}
	drop_nested(source, choice);
	for (size_t i = 0; i < choice->all.count; i++) {
		struct candidate *each = choice->all.items[i];

		/* "init" in the name multiplies the weight by four, and "enable" or the like by
		 * two. */
		if (each->is_eligible &&
		    (!best || each->weight << rank(each) > best->weight << rank(best)))
			best = each;
	}
	for (size_t i = 0; best && i < choice->all.count; i++) {
		if (is_rival(best, choice->all.items[i]))
			best = NULL;
	}
	if (best)
		APPEND(source, choice->init, best);
	else if (choice->all.count)
		source_abort(
			source, NULL,
			"it is not clear which is the init sequence. Choose with --sequence NAME, "
			"or several in order with --sequence NAME,NAME: %s",
			list_other_sequences(source, choice));
}

/* Names that occur twice become CLASS.NAME, or NAME:LINE. */
static const char *full_name(struct source *source, const struct candidate *candidate, bool by_line)
{
	const struct class *class = candidate->definition->class;

	if (class && !by_line)
		return source_format(source, "%s.%s", class->name->text, candidate->name);
	return source_format(source, "%s:%d", candidate->name, line_of(candidate));
}

static size_t find_named(struct source *source, const struct choice *choice, const char *name,
			 struct candidate **found)
{
	size_t count = 0;

	source_spend(source, choice->all.count);
	for (size_t i = 0; i < choice->all.count; i++) {
		struct candidate *each = choice->all.items[i];

		if (strcmp(each->name, name) == 0 ||
		    (strpbrk(name, ".:") &&
		     strcmp(full_name(source, each, strchr(name, ':')), name) == 0)) {
			*found = each;
			count++;
		}
	}
	return count;
}

const char *list_other_sequences(struct source *source, const struct choice *choice)
{
	const char *text = "";
	struct candidate *found;

	/* The likely ones come first, in case the list is cut. */
	for (size_t i = 0; i < 2 * choice->all.count; i++) {
		const struct candidate *each = choice->all.items[i % choice->all.count];
		bool is_likely = !(each->words & NOT_INIT) &&
				 (each->weight > 2 || each->definition->list || rank(each));
		const char *name = each->name;

		if (each->is_used || is_likely != (i < choice->all.count))
			continue;
		if (strlen(text) > MAX_LISTED)
			return source_format(source, "%s, and more", text);
		for (int by_line = 0; by_line < 2 && find_named(source, choice, name, &found) > 1;
		     by_line++)
			name = full_name(source, each, by_line);
		text = source_format(source, "%s%s%s (line %d)", text, *text ? ", " : "", name,
				     line_of(each));
	}
	return *text ? text : NULL;
}

static void choose_by_name(struct source *source, struct choice *choice, const char *names)
{
	while (*(names += strspn(names, ", "))) {
		const char *name = source_format(source, "%.*s", (int)strcspn(names, ", "), names);
		struct candidate *found = NULL;
		size_t count = find_named(source, choice, name, &found);

		if (count != 1 && !choice->all.count)
			source_abort(source, NULL,
				     "the file holds no sequence, so none is named %s", name);
		if (count != 1)
			source_abort(source, NULL, "%s named %s. Choose from: %s",
				     count ? "several sequences are" : "no sequence is", name,
				     list_other_sequences(source, choice));
		APPEND(source, choice->init, found);
		names += strcspn(names, ", ");
	}
}

/* displayd wakes a panel with sleep-out alone, so this may hold only display-off and sleep-in. */
static bool is_sleep_sequence(const struct candidate *candidate)
{
	bool sleeps = false;

	for (size_t i = 0; i < candidate->operations.list.count; i++) {
		const struct operation *operation = &candidate->operations.list.items[i];
		bool is_known =
			operation->kind <= OPERATION_DATA && operation->value.kind == VALUE_INTEGER;
		int64_t byte = is_known ? operation->value.integer : -1;

		sleeps |= operation->kind == OPERATION_COMMAND && byte == DCS_SLEEP_IN;
		if (operation->kind == OPERATION_COMMAND
			    ? byte != DCS_SLEEP_IN && byte != DCS_DISPLAY_OFF
		    : operation->kind == OPERATION_DELAY ? operation->value.kind != VALUE_REAL
							 : byte != 0)
			return false;
	}
	return sleeps && candidate->words & WORD_SLEEP && !candidate->is_used;
}

static void mark_used(struct source *source, struct choice *choice, struct candidate *candidate)
{
	candidate->is_used = true;
	for (size_t i = 0; i < candidate->operations.parts.count; i++) {
		struct candidate *part =
			candidate_of(source, choice, candidate->operations.parts.items[i]);

		if (part)
			part->is_used = true;
	}
}

void choose_sequences(struct source *source, struct choice *choice)
{
	find_candidates(source, choice);
	if (source->import->options->sequences)
		choose_by_name(source, choice, source->import->options->sequences);
	else
		choose_by_default(source, choice);
	for (size_t i = 0; i < choice->init.count; i++)
		mark_used(source, choice, choice->init.items[i]);
	for (size_t i = 0; i < choice->all.count && !choice->sleep; i++) {
		if (is_sleep_sequence(choice->all.items[i])) {
			choice->sleep = choice->all.items[i];
			mark_used(source, choice, choice->sleep);
		}
	}
}
