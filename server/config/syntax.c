/* Reads the sections and keys of a config file and of the command line. */
#include "server/config/syntax.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/ini_file.h"
#include "common/text.h"
#include "common/utf8.h"

#define DEFAULT_OUTPUT_NAME "main"
/* Far more than there are valid keys; it bounds the work that a senseless file can cause. */
#define MAX_KEYS_PER_SECTION 256

struct reader {
	struct config *config;
	const char *path;
	struct settings *section;
	int result;
	struct error *error;
};

static int add_output(struct config *config, const char *name, struct settings **section,
		      struct error *error)
{
	struct output_config *output;
	size_t count = 0;

	list_for_each(struct output_config, other, &config->outputs, link)
		count++;
	if (count == CONFIG_MAX_OUTPUTS)
		return error_set(error, -E2BIG, "there can be %d outputs at most.",
				 CONFIG_MAX_OUTPUTS);
	if (strlen(name) >= OUTPUT_NAME_SIZE || !utf8_is_printable(name))
		return error_set(error, -EINVAL,
				 "an output's name takes up to %d bytes of printable text. Shorten "
				 "it, or save the file as UTF-8.",
				 OUTPUT_NAME_SIZE - 1);
	if (config_find_output(config, name))
		return error_set(error, -EEXIST,
				 "there is an output '%s' already. Give each its own name, as in "
				 "[output sub].",
				 name);
	output = calloc(1, sizeof(*output));
	if (!output)
		return error_no_memory(error);
	list_add(&config->outputs, &output->link);
	snprintf(output->name, sizeof(output->name), "%s", name);
	*section = output->settings = settings_create();
	return output->settings ? 0 : error_no_memory(error);
}

int config_ensure_output(struct config *config, struct error *error)
{
	struct settings *section;

	if (!list_empty(&config->outputs))
		return 0;
	return add_output(config, DEFAULT_OUTPUT_NAME, &section, error);
}

static int add_input(struct config *config, const char *name, struct settings **section,
		     struct error *error)
{
	struct input_config *input;
	size_t count = 0;

	list_for_each(struct input_config, other, &config->inputs, link)
		count++;
	if (count == CONFIG_MAX_INPUTS)
		return error_set(error, -E2BIG, "there can be %d inputs at most.",
				 CONFIG_MAX_INPUTS);
	/* It is part of the name of its calibration file. */
	if (strlen(name) >= INPUT_NAME_SIZE || !utf8_is_printable(name) || strchr(name, '/'))
		return error_set(
			error, -EINVAL,
			"an input's name takes up to %d bytes of printable text without '/'. "
			"Choose another, or save the file as UTF-8.",
			INPUT_NAME_SIZE - 1);
	if (config_find_input(config, name))
		return error_set(error, -EEXIST,
				 "there is an input '%s' already. Give each its own name, as in "
				 "[input buttons].",
				 name);
	input = input_config_create(name);
	if (!input)
		return error_no_memory(error);
	list_add(&config->inputs, &input->link);
	*section = input->settings;
	return 0;
}

int config_put_input_default(struct config *config, const char *name, const char *key,
			     const char *value, const char *origin, struct error *error)
{
	struct input_config *input = config_find_input(config, name);
	struct settings *section;
	int result = input ? 0 : add_input(config, name, &section, error);

	if (result < 0)
		return result;
	input = config_find_input(config, name);
	if (settings_has(input->settings, key))
		return 0;
	input->n_board_keys++;
	return settings_put(input->settings, key, value, origin) < 0 ? error_no_memory(error) : 0;
}

/* Takes [KIND], [KIND NAME], [KIND "NAME"], [KIND.NAME] and [KIND:NAME]. */
static bool parse_heading(const char *heading, const char *kind, char *name, size_t size)
{
	size_t word = strlen(kind), length;

	if (strncasecmp(heading, kind, word) != 0 || !strchr(" \t.:", heading[word]))
		return false;
	heading += word + strspn(heading + word, " \t.:\"");
	for (length = strlen(heading); length > 0 && strchr(" \t\"", heading[length - 1]);)
		length--;
	if (length > 0)
		snprintf(name, size, "%.*s", (int)length, heading);
	return true;
}

static int open_section(struct reader *reader, const char *heading)
{
	char name[OUTPUT_NAME_SIZE + 1] = DEFAULT_OUTPUT_NAME;
	struct suggestion suggestion = { .typed = heading };

	if (parse_heading(heading, "output", name, sizeof(name)))
		return add_output(reader->config, name, &reader->section, reader->error);
	if (parse_heading(heading, "input", name, sizeof(name)))
		return add_input(reader->config, name, &reader->section, reader->error);
	reader->section = text_same_name(heading, "displayd") ? reader->config->daemon
			  : text_same_name(heading, "limits") ? reader->config->limits
							      : NULL;
	if (reader->section)
		return 0;
	suggestion_consider(&suggestion, "output NAME");
	suggestion_consider(&suggestion, "input NAME");
	suggestion_consider(&suggestion, "displayd");
	suggestion_consider(&suggestion, "limits");
	return error_set(reader->error, -EINVAL,
			 "unknown section [%.80s]. The nearest valid one is [%s].", heading,
			 suggestion.best);
}

static int check_version(const char *text, struct error *error)
{
	int64_t version;

	if (!text_to_integer(text, &version) || version <= CONFIG_VERSION)
		return 0;
	return error_set(error, -ENOTSUP,
			 "the file is of version %s, and this displayd reads up to version %d. "
			 "Upgrade displayd.",
			 text, CONFIG_VERSION);
}

static int add_setting(struct reader *reader, const struct ini_entry *entry, const char *origin)
{
	if (!reader->section)
		return error_set(reader->error, -EINVAL,
				 "'%.80s' stands before any section. Put a heading such as "
				 "[output main] above it.",
				 entry->key);
	if (settings_has(reader->section, entry->key))
		return error_set(reader->error, -EINVAL,
				 "'%.80s' is set twice in this section. Remove one of the lines.",
				 entry->key);
	if (settings_key_at(reader->section, MAX_KEYS_PER_SECTION - 1))
		return error_set(reader->error, -E2BIG, "a section can have %d keys at most.",
				 MAX_KEYS_PER_SECTION);
	if (settings_put(reader->section, entry->key, entry->value, origin) < 0)
		return error_no_memory(reader->error);
	if (reader->section == reader->config->daemon && text_same_name(entry->key, "version"))
		return check_version(entry->value, reader->error);
	return 0;
}

static void read_entry(void *data, const struct ini_entry *entry)
{
	struct reader *reader = data;
	char origin[PATH_MAX + 16];

	if (reader->result < 0)
		return;
	snprintf(origin, sizeof(origin), "%s:%d", reader->path, entry->line);
	reader->result = entry->key ? add_setting(reader, entry, origin)
				    : open_section(reader, entry->section);
	if (reader->result < 0)
		error_prefix(reader->error, "%s: ", origin);
}

static void read_fault(void *data, int line, const char *message)
{
	struct reader *reader = data;

	if (reader->result == 0)
		reader->result =
			error_set(reader->error, -EINVAL, "%s:%d: %s", reader->path, line, message);
}

int config_read_file(struct config *config, const char *path, struct error *error)
{
	struct reader reader = { .config = config, .path = path, .error = error };
	char *text;
	int result = text_read(path, CONFIG_MAX_SIZE, &text, error);

	if (result < 0)
		return result;
	ini_file_parse(text, &(struct ini_visitor){ read_entry, read_fault, &reader });
	free(text);
	return reader.result;
}

int config_read_override(struct config *config, const char *assignment, struct error *error)
{
	struct output_config *output =
		CONTAINER_OF(config->outputs.next, struct output_config, link);
	const char *equals = strchr(assignment, '=');
	char path[OUTPUT_NAME_SIZE + 64], *key = path, *dot;

	if (!equals || equals == assignment)
		return error_set(error, CONFIG_WRONG_USAGE, "--set takes KEY=VALUE, not '%.80s'.",
				 assignment);
	snprintf(path, sizeof(path), "%.*s", (int)(equals - assignment), assignment);
	dot = strrchr(path, '.');
	if (dot) {
		*dot = '\0';
		key = dot + 1;
		output = config_find_output(config, path);
	}
	if (!output)
		return error_set(error, CONFIG_WRONG_USAGE,
				 "--set %.80s: the config file has no section [output %s].",
				 assignment, path);
	if (settings_put(output->settings, key, equals + 1, OVERRIDE_ORIGIN) < 0)
		return error_no_memory(error);
	return 0;
}
