/* doctor --report: the facts about the machine and its outputs that a maintainer needs. */
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/utsname.h>

#include "client/displayctl/bringup/findings.h"
#include "client/displayctl/bringup/redact.h"
#include "client/displayctl/records.h"
#include "common/ini_file.h"
#include "common/text.h"

#define MAX_FILE_SIZE (1 << 20)

static void report_board(void)
{
	char *text;
	size_t size;

	if (file_read(DEVICE_TREE "/model", MAX_FILE_SIZE, &text, &size, NULL) < 0)
		return;
	findings_heading("  board: %.*s", (int)size, text);
	free(text);
}

static void report_distribution(void)
{
	static const char key[] = "PRETTY_NAME=\"";
	const char *name;
	char *text;

	if (text_read("/etc/os-release", MAX_FILE_SIZE, &text, NULL) < 0)
		return;
	name = strstr(text, key);
	if (name)
		findings_heading("  system: %.*s", (int)strcspn(name + strlen(key), "\"\n"),
				 name + strlen(key));
	free(text);
}

void report_machine(void)
{
	struct utsname kernel;

	findings_heading("Machine");
	findings_heading("  displayctl: %s", DISPLAYD_VERSION);
	report_board();
	report_distribution();
	if (uname(&kernel) == 0)
		findings_heading("  kernel: %s %s, %zu-bit programs", kernel.release,
				 kernel.machine, 8 * sizeof(void *));
}

void report_status(const struct display_status *status, size_t record)
{
	const struct display_field *field;

	findings_heading("Status of output %s", record_text(status, record, "name"));
	for (size_t i = 0; (field = display_status_get_field_at(status, record, i)); i++) {
		char text[FIELD_TEXT_SIZE];

		field_format(field, text);
		findings_heading("  %s: %s", field->name, text);
	}
}

static void report_entry(void *data, const struct ini_entry *entry)
{
	/* The other sections name groups and sockets, and nothing about the hardware. */
	if (strncasecmp(entry->section, "output", strlen("output")) != 0 &&
	    strncasecmp(entry->section, "input", strlen("input")) != 0)
		return;
	if (!entry->key) {
		findings_heading("  [%s]", entry->section);
		return;
	}
	if (text_same_name(entry->key, "splash") || strchr(entry->value, '/'))
		redact_add_path(entry->value);
	findings_heading("  %s = %s", entry->key, entry->value);
}

/* Lines that are not INI are skipped, because examine_config() reports them. */
void report_config(const char *path)
{
	char *text;

	if (text_read(path, MAX_FILE_SIZE, &text, NULL) < 0)
		return;
	findings_heading("Settings in %s", path);
	ini_file_parse(text, &(struct ini_visitor){ report_entry, NULL });
	free(text);
}
