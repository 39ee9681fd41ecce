/* Lists the keys of an [output] section, and finds its backend. */
#include "server/config/output_keys.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "backends/backend.h"

const struct setting_key output_keys[] = {
	{ "backend", SETTING_TEXT, .fallback = "memory" },
	{ "board", SETTING_TEXT },
	{ "rotate", SETTING_WORD, .words = "0|90|180|270" },
	{ "background", SETTING_COLOR, .fallback = "000000" },
	{ "pan", SETTING_POINT, -COORDINATE_MAX, COORDINATE_MAX, NULL, "0,0" },
	{ "gamma", SETTING_TEXT },
	{ "size-mm", SETTING_SIZE, 1, 10000 },
	{ "dither", SETTING_BOOL, .words = "auto|photos", .fallback = "auto" },
	{ "splash", SETTING_TEXT },
	{ "idle-timeout-s", SETTING_REAL, 0, 1000000, NULL, "0" },
	{ 0 },
};

int output_keys_find_backend(const struct settings *settings, const struct backend_type **backend,
			     struct error *error)
{
	const char *name = settings_text(settings, "backend");
	char names[128] = "";

	for (const struct backend_type *const *type = backend_types; *type; type++) {
		size_t used = strlen(names);

		if (strcasecmp((*type)->name, name ? name : output_keys[0].fallback) == 0) {
			*backend = *type;
			return 0;
		}
		snprintf(names + used, sizeof(names) - used, "%s%s", used ? "|" : "",
			 (*type)->name);
	}
	error_format(error, "this displayd has no backend '%.80s'. Use one of %s.", name, names);
	settings_blame(settings, "backend", error);
	return -EINVAL;
}

static size_t append_tables(const struct setting_key **tables, size_t count,
			    const struct backend_type *type)
{
	for (size_t i = 0; type->keys[i]; i++, count++)
		if (tables)
			tables[count] = type->keys[i];
	return count;
}

/* Returns how many tables there are, and fills @tables unless it is NULL. */
static size_t list_tables(const struct setting_key **tables, const struct backend_type *own)
{
	size_t count = append_tables(tables, 1, own);

	if (tables)
		tables[0] = output_keys;
	for (const struct backend_type *const *type = backend_types; *type; type++)
		count = append_tables(tables, count, *type);
	return count;
}

const struct setting_key **output_keys_tables(const struct backend_type *own)
{
	const struct setting_key **tables = calloc(list_tables(NULL, own) + 1, sizeof(void *));

	if (tables)
		list_tables(tables, own);
	return tables;
}

bool output_keys_have(const struct backend_type *backend, const char *key)
{
	const struct setting_key *const own[] = { output_keys, NULL };

	return settings_find_key(own, key) || settings_find_key(backend->keys, key);
}
