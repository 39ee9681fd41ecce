/* Splits C or Python text into tokens. */
#include "panels/import/source/lexer.h"

#include <ctype.h>
#include <stdlib.h>

#include "panels/import/scan.h"

#define TAB_WIDTH 8
#define MAX_NUMBER_LENGTH 70

struct lexer lexer_start(struct source *source, const char *text, int file)
{
	return (struct lexer){ source, text, 1, file, .at_line_start = true };
}

static void advance_to(struct lexer *lexer, const char *to)
{
	while (lexer->at < to)
		lexer->line += *lexer->at++ == '\n';
}

/* In GBK and Shift-JIS a character's second byte may be a backslash, which joins no lines. */
static void skip_line_comment(struct lexer *lexer, bool can_continue)
{
	const char *end = strchrnul(lexer->at, '\n');

	while (can_continue && *end && end[-1] == '\\' && (unsigned char)end[-2] < 0x80)
		end = strchrnul(end + 1, '\n');
	advance_to(lexer, end);
}

static void skip_block_comment(struct lexer *lexer)
{
	const char *end = lexer->at + 2;

	while (*end && (end[0] != '*' || end[1] != '/'))
		end++;
	if (!*end)
		source_abort(lexer->source,
			     &(struct token){ .file = lexer->file, .line = lexer->line },
			     "this comment is never closed");
	advance_to(lexer, end + 2);
}

static void skip_space(struct lexer *lexer)
{
	bool is_python = lexer->source->is_python;

	for (;;) {
		const char *at = lexer->at;

		if (*at == '\n' && !lexer->in_directive) {
			advance_to(lexer, at + 1);
			lexer->at_line_start = true;
			lexer->indent = 0;
		} else if (*at == ' ' || *at == '\t') {
			if (lexer->at_line_start)
				lexer->indent +=
					*at == ' ' ? 1 : TAB_WIDTH - lexer->indent % TAB_WIDTH;
			lexer->at++;
		} else if (*at == '\\' && at[1 + strspn(at + 1, " \t")] == '\n') {
			advance_to(lexer, strchr(at, '\n') + 1);
		} else if (*at == '#' &&
			   (is_python || (!lexer->at_line_start && !lexer->in_directive))) {
			skip_line_comment(lexer, false);
		} else if (!is_python && at[0] == '/' && at[1] == '/') {
			skip_line_comment(lexer, true);
		} else if (!is_python && at[0] == '/' && at[1] == '*') {
			skip_block_comment(lexer);
		} else {
			return;
		}
	}
}

static bool parse_number(const char *text, bool is_python, struct token *token)
{
	int letter = text[0] == '0' ? tolower((unsigned char)text[1]) : 0;
	int base = letter == 'x' ? 16 : letter == 'b' ? 2 : letter == 'o' ? 8 : 0;
	bool has_h = !base || tolower((unsigned char)text[strlen(text) - 1]) == 'h';
	const char *digits = base ? text + 2 : text;
	char *end;

	errno = 0;
	token->kind = TOKEN_INTEGER;
	/* Data sheets write 11h. */
	token->integer = strtoll(text, &end, 16);
	if (has_h && tolower((unsigned char)*end) == 'h' && !end[1])
		return !errno;
	errno = 0;
	token->integer = (int64_t)strtoull(digits, &end, base ? base : is_python ? 10 : 0);
	if (end > digits && !end[strspn(end, "uUlL")])
		return !errno;
	token->kind = TOKEN_REAL;
	token->real = strtod(text, &end);
	return !base && strpbrk(text, ".eE") && !end[strspn(end, "fF")] && token->real < 1e15;
}

static void take_number(struct lexer *lexer, struct token *token)
{
	const char *start = lexer->at, *at = start;
	char text[MAX_NUMBER_LENGTH + 1] = "";
	size_t length = 0;

	for (;; at++) {
		bool is_separator = *at == '_' || (*at == '\'' && isxdigit((unsigned char)at[1]));
		bool is_exponent_sign = (*at == '-' || *at == '+') && length > 1 &&
					tolower((unsigned char)at[-1]) == 'e' &&
					tolower((unsigned char)text[1]) != 'x';

		if (!isalnum((unsigned char)*at) && *at != '.' && !is_separator &&
		    !is_exponent_sign)
			break;
		if (!is_separator && length < MAX_NUMBER_LENGTH)
			text[length++] = *at;
	}
	lexer->at = at;
	if (length == MAX_NUMBER_LENGTH || !parse_number(text, lexer->source->is_python, token)) {
		token->kind = TOKEN_INVALID;
		token->symbol = source_intern(lexer->source, text, length);
	}
}

/* The closing quote of the string whose contents start at @at, or where it breaks off. */
static const char *closing_quote(const char *at, char quote, bool is_triple)
{
	while (*at && (is_triple || *at != '\n') &&
	       (*at != quote || (is_triple && (at[1] != quote || at[2] != quote))))
		at += at[0] == '\\' && at[1] && (unsigned char)at[-1] < 0x80 ? 2 : 1;
	return at;
}

/* A string counts as bytes if it has the prefix b, or an \x escape. */
static void take_string(struct lexer *lexer, struct token *token, bool is_bytes)
{
	char quote = *lexer->at;
	bool is_triple = lexer->source->is_python && lexer->at[1] == quote && lexer->at[2] == quote;
	size_t quotes = is_triple ? 3 : 1, size = 0;
	const char *at = lexer->at + quotes, *end = closing_quote(at, quote, is_triple);
	char *bytes = source_allocate(lexer->source, end - at, 1);
	bool is_valid = *end == quote;

	while (at < end) {
		int byte = (unsigned char)*at++;

		if (byte == '\\' && *at == '\n') {
			at++;
			continue;
		}
		is_bytes |= byte == '\\' && *at == 'x' && !is_triple;
		if (byte == '\\')
			byte = scan_escape(&at);
		is_valid &= byte >= 0;
		bytes[size++] = byte;
	}
	advance_to(lexer, end + (*end == quote ? quotes : 0));
	token->kind = !is_bytes ? TOKEN_TEXT : is_valid ? TOKEN_BYTES : TOKEN_INVALID;
	token->symbol = token->kind == TOKEN_INVALID ? source_intern(lexer->source, "\\x", 2)
						     : source_intern(lexer->source, bytes, size);
	if (quote == '\'' && !lexer->source->is_python && size == 1)
		*token = (struct token){ TOKEN_INTEGER, token->file, token->starts_line,
					 .line = token->line, .integer = (uint8_t)bytes[0] };
}

/* In C, an apostrophe that opens no character constant is part of pasted prose. */
static bool opens_string(const struct lexer *lexer, const char *at)
{
	if (*at != '\'' || lexer->source->is_python)
		return *at == '"' || *at == '\'';
	return at[1] && at[1] != '\n' &&
	       (at[2] == '\'' || (at[1] == '\\' && memchr(at + 2, '\'', strnlen(at + 2, 4))));
}

static void take_punctuator(struct lexer *lexer, struct token *token)
{
	static const char *const long_ones[] = {
		"<<=", ">>=", "...", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "->",
		"::",  "++",  "--",  "+=", "-=", "*=", "/=", "|=", "&=", "^=", "%=", "//"
	};
	const unsigned char *bytes = (const unsigned char *)lexer->at;
	const char *text = lexer->at;
	size_t length = 1;
	char narrow;

	for (size_t i = 0; length == 1 && !strchr("(),;{}", *text) && i < ARRAY_SIZE(long_ones);
	     i++) {
		if (strncmp(text, long_ones[i], strlen(long_ones[i])) == 0)
			length = strlen(long_ones[i]);
	}
	lexer->at += length;
	/* Text from Chinese and Japanese documents has full-width punctuation. */
	if (bytes[0] == 0xef && bytes[1] == 0xbc && bytes[2] > 0x80 && bytes[2] < 0xa0) {
		narrow = bytes[2] - 0x60;
		text = &narrow;
		lexer->at += 2;
	}
	token->kind = TOKEN_PUNCTUATOR;
	token->symbol = source_intern(lexer->source, text, length);
}

struct token lexer_next(struct lexer *lexer)
{
	skip_space(lexer);
	struct token token = { TOKEN_END, lexer->file, lexer->at_line_start, .line = lexer->line };
	const char *at = lexer->at;
	size_t length = scan_word_length(at);

	if (!*at || *at == '\n')
		return token;
	lexer->at_line_start = false;
	if (isdigit((unsigned char)*at) || (*at == '.' && isdigit((unsigned char)at[1]))) {
		take_number(lexer, &token);
	} else if (length <= 2 && strspn(at, "bBrRfFuU") >= length &&
		   opens_string(lexer, at + length)) {
		lexer->at += length;
		take_string(lexer, &token, length && tolower((unsigned char)*at) == 'b');
	} else if (length) {
		token.kind = TOKEN_NAME;
		token.symbol = source_intern_name(lexer->source, at, length);
		lexer->at += length;
	} else {
		take_punctuator(lexer, &token);
	}
	return token;
}

static bool starts_with_any(const char *line, const char *const *starts)
{
	while (*starts && strncmp(line, *starts, strlen(*starts)) != 0)
		starts++;
	return *starts;
}

bool text_is_python(const char *path, const char *text)
{
	static const char *const python[] = { "def ",  "import ", "from ", "self.",
					      "elif ", "\"\"\"",  "time.", NULL };
	static const char *const c[] = { "#define", "#include", "#if",	   "#endif", "//",
					 "/*",	    "void ",	"static ", "const ", NULL };
	const char *suffix = strrchr(path, '.');
	long balance = 0;

	if (suffix && strcasecmp(suffix, ".py") == 0)
		return true;
	for (const char *line = text, *end; *line; line = end + (*end == '\n')) {
		line += strspn(line, " \t");
		end = strchrnul(line, '\n');
		size_t length = end - line;

		if (starts_with_any(line, python) || memmem(line, length, "b'\\x", 4) ||
		    memmem(line, length, "b\"\\x", 4) || memmem(line, length, "= [", 3) ||
		    (length > 3 && memcmp(end - 3, "= (", 3) == 0))
			balance++;
		else if (starts_with_any(line, c) || (*line != '#' && memchr(line, ';', length)))
			balance--;
	}
	return balance > 0;
}
