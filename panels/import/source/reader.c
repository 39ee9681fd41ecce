/* The importer for C, C++ and Python source. source.h describes its stages. */
#include <stdlib.h>

#include "common/text.h"
#include "panels/import/importer.h"
#include "panels/import/scan.h"
#include "panels/import/source/choose.h"
#include "panels/import/source/lexer.h"

/* The budget of work, which keeps the time linear whatever macros and calls expand to. */
#define STEPS_PER_BYTE 32
#define LEAST_STEPS 4000000
#define BYTES_PER_BUCKET 16
#define LEAST_BUCKETS 256

/* Two at each end of the tokens let every stage look at a token's neighbours. */
static void add_end_tokens(struct source *source)
{
	for (int i = 0; i < 2; i++)
		APPEND(source, source->tokens, { TOKEN_END });
}

/* -D NAME=VALUE sets a macro, a variable or a member, and the file cannot change it. */
static void read_define(struct source *source, const char *define)
{
	const char *equals = strchrnul(define, '='), *name = equals;
	struct lexer lexer = lexer_start(source, *equals ? equals + 1 : "1", 0);
	ARRAY(struct token) tokens = { 0 };

	while (name > define && scan_word_length(name - 1))
		name--;
	for (int i = 0; i < 2; i++)
		APPEND(source, tokens, { TOKEN_END });
	for (int ends = 0; ends < 2; ends += !tokens.items[tokens.count - 1].kind)
		APPEND(source, tokens, lexer_next(&lexer));
	struct range range = { tokens.items + 2, tokens.items + tokens.count - 2 };

	match_brackets(source, range);
	struct value value = evaluate_constant(source, range);

	if (name == equals)
		source_abort(source, NULL, "-D takes NAME or NAME=VALUE, not '%s'", define);
	struct symbol *symbol = source_intern_name(source, name, equals - name);

	/* A value that names one of the file's own constants is expanded where it is used. */
	symbol->is_macro = value.kind == VALUE_UNKNOWN;
	symbol->expansion = range;
	symbol->value = value;
	symbol->is_fixed = true;
}

static void read_tokens(struct source *source, const char *text, int file)
{
	struct lexer lexer = lexer_start(source, text, file);

	if (source->is_python)
		convert_python_blocks(&lexer);
	else
		preprocess(&lexer);
}

/* Finds the #if that left out most. If it holds nearly the whole file, it becomes source->guard. */
static int explain_absence(struct source *source)
{
	const struct assumption *largest = NULL;
	size_t n_tokens = 0;

	for (size_t i = 0; i < source->tokens.count; i++)
		n_tokens += source->tokens.items[i].kind && !source->tokens.items[i].file;
	for (size_t i = 0; i < source->assumptions.count; i++) {
		const struct assumption *each = &source->assumptions.items[i];

		n_tokens += each->place.file ? 0 : each->n_left_out;
		if (!each->place.file && each->n_left_out > (largest ? largest->n_left_out : 0))
			largest = each;
	}
	if (!largest || 10 * largest->n_left_out < n_tokens) {
		if (!source->first_i2c_write)
			return IMPORTER_DECLINES;
		source_abort(
			source, source->first_i2c_write,
			"no commands were found in I2C writes such as this one. They need "
			"constant bytes, an address from 3C to 3F, and the control byte 00 or 80");
	}
	if (!largest->has_branches && 3 * largest->n_left_out > 2 * n_tokens)
		snprintf(source->guard, sizeof(source->guard), "%s", largest->name->text);
	source_abort(source, &largest->place,
		     "no init sequence is here unless this #if holds one, and %s is not defined; "
		     "add --header or -D %s",
		     largest->name->text, largest->name->text);
}

static int read_all(struct source *source, const char *text, const char *guard)
{
	struct import *import = source->import;
	const struct import_options *options = import->options;
	struct choice choice = { 0 };

	for (size_t i = 0; i < options->n_defines; i++)
		read_define(source, options->defines[i]);
	if (*guard)
		read_define(source, guard);
	add_end_tokens(source);
	for (size_t i = 0; i < options->n_headers; i++) {
		source->paths[1 + i] = options->headers[i].path;
		read_tokens(source, options->headers[i].text, 1 + i);
	}
	read_tokens(source, text, 0);
	add_end_tokens(source);
	match_brackets(source, (struct range){ source->tokens.items,
					       source->tokens.items + source->tokens.count });
	choose_sequences(source, &choice);
	if (!choice.init.count)
		return explain_absence(source);
	/* That importer knows displayio's arguments too. */
	if (choice.init.items[0]->operations.is_circuitpython && !options->sequences &&
	    !options->from)
		return IMPORTER_DECLINES;
	import->kind = source->is_python ? "Python source" : "C source";
	if (*guard)
		import_note(import,
			    "%s is taken to be defined, because the whole file depends on it.",
			    guard);
	if (strstr(text, "mipi_dsi_") || strstr(text, "lcd_dsi_") || strstr(text, "dsi_set_cmdq"))
		import_note(import, "The source is for a DSI panel, and its timings are not read. "
				    "For a video-mode panel, set 'mode = video' and add [timing].");
	assemble_panel(source, &choice, text);
	find_geometry(source, &choice);
	return 0;
}

static int read_or_abort(struct source *source, const char *text, const char *guard)
{
	if (setjmp(source->on_abort))
		return -EINVAL;
	return read_all(source, text, guard);
}

/* A driver often stands inside one #ifdef that its build sets. It gets a second try with that. */
static int read_source(struct import *import, const struct import_input *input)
{
	char guard[NAME_MAX_LENGTH + 1] = "";
	size_t size = strlen(input->text);
	int result = 0;

	for (size_t i = 0; i < import->options->n_headers; i++)
		size += strlen(import->options->headers[i].text);
	for (int attempt = 0; attempt == 0 || (attempt == 1 && *guard); attempt++) {
		struct source source = { import,
					 text_is_python(import->path, input->text),
					 { import->path },
					 .steps_left = LEAST_STEPS + (int64_t)size * STEPS_PER_BYTE,
					 .n_buckets = LEAST_BUCKETS + size / BYTES_PER_BUCKET };

		result = read_or_abort(&source, input->text, guard);
		import->path = source.paths[0];
		import->line = 0;
		memcpy(guard, source.guard, sizeof(guard));
		source_finish(&source);
	}
	return result;
}

static enum probe_score probe_source(const struct import_input *input)
{
	return strpbrk(input->text, "({[=") ? PROBE_LIKELY : PROBE_NO;
}

const struct importer source_importer = {
	.name = "source",
	.probe = probe_source,
	.read = read_source,
};
