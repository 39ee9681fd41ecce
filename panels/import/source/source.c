/* The source reader's memory, limits and symbol table. */
#include "panels/import/source/source.h"

#include <stdalign.h>
#include <stdarg.h>
#include <stdlib.h>

#define MAX_MEMORY ((size_t)512 << 20)
#define BLOCK_SIZE 65536

struct block {
	alignas(max_align_t) struct block *next;
	struct block **link;
};

void source_abort(struct source *source, const struct token *token, const char *format, ...)
{
	struct import *import = source->import;
	char text[sizeof(import->error->text)];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	import->line = token ? token->line : 0;
	import->path = source->paths[token ? token->file : 0];
	import_error(import, "%s", text);
	longjmp(source->on_abort, 1);
}

static void *resize_block(struct source *source, void *memory, size_t size, size_t growth)
{
	struct block *block = memory ? (struct block *)memory - 1 : NULL;

	source->allocated += growth;
	if (source->allocated > MAX_MEMORY)
		source_abort(source, NULL,
			     "reading this takes more than the limit of %zu MiB of memory; import "
			     "only the part that holds the init sequence",
			     MAX_MEMORY >> 20);
	block = realloc(block, sizeof(*block) + size);
	if (!block)
		source_abort(source, NULL, "out of memory");
	if (!memory)
		*block = (struct block){ source->blocks, &source->blocks };
	*block->link = block;
	if (block->next)
		block->next->link = &block->next;
	return block + 1;
}

void *source_allocate(struct source *source, size_t count, size_t size)
{
	size = count > MAX_MEMORY / size ? MAX_MEMORY : MAX(count, 1) * size;
	size = ROUND_UP(size, alignof(max_align_t));
	if (size > BLOCK_SIZE / 8)
		return memset(resize_block(source, NULL, size, size), 0, size);
	if (size > source->free_size) {
		source->free_space = resize_block(source, NULL, BLOCK_SIZE, BLOCK_SIZE);
		source->free_size = BLOCK_SIZE;
	}
	source->free_size -= size;
	return memset(source->free_space + source->free_size, 0, size);
}

void *source_copy(struct source *source, const void *items, size_t count, size_t size)
{
	void *copy = source_allocate(source, count, size);

	source_spend(source, count);
	return count ? memcpy(copy, items, count * size) : copy;
}

void *source_grow(struct source *source, void *items, size_t *capacity, size_t size)
{
	size_t more = *capacity / 2 + 4;

	*capacity += more;
	return resize_block(source, items, *capacity * size, more * size);
}

char *source_format(struct source *source, const char *format, ...)
{
	char text[400];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	return source_copy(source, text, strlen(text) + 1, 1);
}

void source_finish(struct source *source)
{
	while (source->blocks) {
		struct block *block = source->blocks;

		source->blocks = block->next;
		free(block);
	}
}

void source_spend(struct source *source, size_t steps)
{
	source->steps_left -= (int64_t)steps;
	if (source->steps_left < 0)
		source_abort(source, NULL,
			     "its macros or calls expand to more than the limit; import only the "
			     "part that holds the init sequence");
}

void source_descend(struct source *source, const struct token *token)
{
	if (++source->depth > SOURCE_MAX_DEPTH)
		source_abort(source, token, "this is nested deeper than the limit of %d",
			     SOURCE_MAX_DEPTH);
}

struct symbol *source_intern(struct source *source, const char *text, size_t length)
{
	uint32_t hash = 2166136261u;

	if (!source->buckets)
		source->buckets =
			source_allocate(source, source->n_buckets, sizeof(struct symbol *));
	for (size_t i = 0; i < length; i++)
		hash = (hash ^ (uint8_t)text[i]) * 16777619u;
	struct symbol **bucket = &source->buckets[(hash ^ hash >> 16) % source->n_buckets], *symbol;

	for (symbol = *bucket; symbol; symbol = symbol->next_in_bucket) {
		if (symbol->length == length && memcmp(symbol->text, text, length) == 0)
			return symbol;
		source_spend(source, 1);
	}
	symbol = source_allocate(source, 1, sizeof(*symbol) + length + 1);
	memcpy(symbol->text, text, length);
	symbol->length = length;
	symbol->next_in_bucket = *bucket;
	*bucket = symbol;
	return symbol;
}

struct symbol *source_intern_name(struct source *source, const char *text, size_t length)
{
	struct symbol *symbol = source_intern(source, text, MIN(length, NAME_MAX_LENGTH));

	if (!symbol->words) {
		symbol->words = name_words(symbol->text, &symbol->last_word);
		APPEND(source, source->names, symbol);
	}
	return symbol;
}

const char *source_place(struct source *source, const struct token *token)
{
	if (token->file)
		return source_format(source, "line %d of %s", token->line,
				     source->paths[token->file]);
	return source_format(source, "line %d", token->line);
}

struct token *token_named(struct source *source, const struct token *place,
			  const struct symbol *name)
{
	/* Like every token, it has two more after it. */
	struct token *token = source_allocate(source, 3, sizeof(*token));

	*token = (struct token){ name->words ? TOKEN_NAME : TOKEN_PUNCTUATOR, place->file,
				 .line = place->line, .symbol = (struct symbol *)name };
	return token;
}

const char *token_spelling(const struct token *token)
{
	if (token->kind == TOKEN_TEXT || token->kind == TOKEN_BYTES)
		return "a string";
	return token->symbol ? token->symbol->text : "a number";
}

bool token_is_any(const struct token *token, const char *texts)
{
	if (token->kind != TOKEN_NAME && token->kind != TOKEN_PUNCTUATOR)
		return false;
	const struct symbol *symbol = token->symbol;

	for (const char *at = texts; (at = strchr(at, symbol->text[0])); at++) {
		if ((at == texts || at[-1] == ' ') &&
		    strncmp(at, symbol->text, symbol->length) == 0 &&
		    (!at[symbol->length] || at[symbol->length] == ' '))
			return true;
	}
	return false;
}

struct token *range_find(struct source *source, struct range range, const char *texts)
{
	for (; range.at < range.end && !token_is_any(range.at, texts);
	     range.at = token_skip(range.at))
		source_spend(source, 1);
	return MIN(range.at, range.end);
}
