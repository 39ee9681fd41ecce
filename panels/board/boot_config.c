/* Splits config.txt into settings, and follows its filters and overlay scopes. */
#include "panels/board/boot_config.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/util.h"

#define BLANKS " \t"

static void copy_trimmed(char *out, size_t size, const char *text, size_t length)
{
	while (length && strchr(BLANKS "\"", *text)) {
		text++;
		length--;
	}
	while (length && strchr(BLANKS "\"", text[length - 1]))
		length--;
	snprintf(out, size, "%.*s", (int)MIN(length, size - 1), text);
}

static void make_lower(char *text)
{
	for (; *text; text++)
		*text = tolower((unsigned char)*text);
}

/* Filters of one kind replace each other, and those of different kinds add up. */
static void read_filter(struct boot_line *state, const char *text)
{
	char name[sizeof(state->model)];

	copy_trimmed(name, sizeof(name), text + 1, strcspn(text + 1, "]"));
	make_lower(name);
	if (strcmp(name, "all") == 0) {
		state->model[0] = '\0';
		state->has_condition = state->is_disabled = false;
	} else if (strcmp(name, "none") == 0) {
		state->is_disabled = true;
	} else if ((!strncmp(name, "pi", 2) || !strncmp(name, "cm", 2)) &&
		   isdigit((unsigned char)name[2])) {
		memcpy(state->model, name, sizeof(name));
	} else {
		state->has_condition = true;
	}
}

/* Most settings are KEY=VALUE. A few, such as include, have a space instead. */
static void read_setting(struct boot_line *line, const char *text)
{
	size_t length = strcspn(text, "=" BLANKS), end;
	const char *value = text + length + strspn(text + length, BLANKS);

	copy_trimmed(line->key, sizeof(line->key), text, length);
	make_lower(line->key);
	if (strcmp(line->key, "device_tree_overlay") == 0)
		snprintf(line->key, sizeof(line->key), "dtoverlay");
	else if (strcmp(line->key, "device_tree_param") == 0)
		snprintf(line->key, sizeof(line->key), "dtparam");
	value += *value == '=';
	value += strspn(value, BLANKS);
	for (end = strcspn(value, "#"); end && strchr(BLANKS, value[end - 1]);)
		end--;
	if (end >= 2 && *value == '"' && memchr(value + 1, '"', end - 1) == value + end - 1)
		line->value = strndup(value + 1, end - 2);
	else
		line->value = strndup(value, end);
}

int boot_config_parse(struct boot_config *config, const char *data, size_t size)
{
	struct boot_line state = { .overlay = BOOT_NO_OVERLAY };

	config->lines = NULL;
	if (text_lines_split(&config->text, data, size) < 0)
		return -ENOMEM;
	config->lines = calloc(config->text.count + 1, sizeof(*config->lines));
	for (size_t i = 0; config->lines && i < config->text.count; i++) {
		const char *text = config->text.list[i].text;
		struct boot_line *line = &config->lines[i];

		if (*text == '[')
			read_filter(&state, text);
		*line = state;
		read_setting(line, *text == '[' || *text == '#' ? "" : text);
		if (!line->value) {
			boot_config_finish(config);
			return -ENOMEM;
		}
		/* An empty dtoverlay ends the scope of the one before. */
		if (boot_line_is(line, "dtoverlay"))
			line->overlay = state.overlay = *line->value ? i : BOOT_NO_OVERLAY;
	}
	if (config->lines)
		return 0;
	boot_config_finish(config);
	return -ENOMEM;
}

void boot_config_finish(struct boot_config *config)
{
	for (size_t i = 0; config->lines && i < config->text.count; i++)
		free(config->lines[i].value);
	free(config->lines);
	config->lines = NULL;
	text_lines_finish(&config->text);
}

bool boot_line_is(const struct boot_line *line, const char *key)
{
	return !line->is_disabled && strcmp(line->key, key) == 0;
}

bool boot_line_is_unconditional(const struct boot_line *line)
{
	return !line->is_disabled && !line->has_condition && !line->model[0];
}

const char *boot_overlay_name(const struct boot_line *line, char name[BOOT_WORD_MAX])
{
	char *suffix;

	copy_trimmed(name, BOOT_WORD_MAX, line->value, strcspn(line->value, ",:"));
	make_lower(name);
	suffix = strstr(name, "-overlay");
	if (!suffix)
		suffix = strstr(name, ".dtb");
	if (suffix)
		*suffix = '\0';
	return name;
}

/* A comma inside quotes belongs to the value. */
static size_t parameter_length(const char *text)
{
	bool is_quoted = false;
	size_t length = 0;

	for (; text[length] && (is_quoted || text[length] != ','); length++)
		is_quoted ^= text[length] == '"';
	return length;
}

bool boot_parameter_next(struct boot_parameter *parameter)
{
	const char *at = parameter->rest;
	size_t length, name_length;

	if (!at) {
		at = parameter->line->value;
		if (strcmp(parameter->line->key, "dtoverlay") == 0)
			at += strcspn(at, ",:");
	}
	at += strspn(at, ",:" BLANKS);
	length = parameter_length(at);
	parameter->rest = at + length;
	name_length = strcspn(at, "=,");
	name_length = MIN(name_length, length);
	copy_trimmed(parameter->name, BOOT_WORD_MAX, at, name_length);
	make_lower(parameter->name);
	if (name_length < length)
		copy_trimmed(parameter->value, BOOT_WORD_MAX, at + name_length + 1,
			     length - name_length - 1);
	else
		snprintf(parameter->value, BOOT_WORD_MAX, "on");
	return length > 0;
}

bool boot_overlay_parameter(const struct boot_config *config, size_t index, const char *name,
			    char value[BOOT_WORD_MAX])
{
	bool is_found = false;

	for (size_t i = index; i < config->text.count && config->lines[i].overlay == index; i++) {
		struct boot_parameter parameter = { &config->lines[i] };

		if (i != index && !boot_line_is(parameter.line, "dtparam"))
			continue;
		while (boot_parameter_next(&parameter)) {
			if (strcasecmp(parameter.name, name) != 0)
				continue;
			memcpy(value, parameter.value, BOOT_WORD_MAX);
			is_found = true;
		}
	}
	return is_found;
}
