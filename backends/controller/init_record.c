/* Keeps a small file for each module, which holds the fingerprint of its panel file. */
#include "backends/controller/init_record.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/log.h"
#include "common/text.h"
#include "panels/panel.h"

/* Sixteen hexadecimal digits and a newline. */
#define RECORD_SIZE 17
#define FNV_OFFSET_BASIS UINT64_C(0xcbf29ce484222325)
#define FNV_PRIME UINT64_C(0x100000001b3)

void init_record_init(struct init_record *record, const struct backend_setup *setup,
		      const struct dbi_bus *bus)
{
	snprintf(record->folder, sizeof(record->folder), "%s",
		 setup->state_folder ? setup->state_folder : "");
	snprintf(record->output_name, sizeof(record->output_name), "%s", setup->name);
	snprintf(record->file, sizeof(record->file), "init-%s",
		 bus->device_name[0] ? bus->device_name : record->output_name);
	for (char *at = record->file; *at; at++)
		if (!isalnum((unsigned char)*at) && !strchr("._", *at))
			*at = '-';
}

/* FNV-1a. */
static uint64_t mix(uint64_t hash, const void *data, size_t size)
{
	for (size_t i = 0; i < size; i++)
		hash = (hash ^ ((const uint8_t *)data)[i]) * FNV_PRIME;
	return hash;
}

uint64_t init_record_fingerprint(const struct panel *panel)
{
	uint64_t hash = FNV_OFFSET_BASIS;
	char *text;
	size_t size;

	for (uint32_t kind = 0; kind < N_SEQUENCES; kind++) {
		for (size_t i = 0; i < panel->sequences[kind].count; i++) {
			const struct panel_step *step = &panel->sequences[kind].steps[i];
			char head[64];
			int length = snprintf(head, sizeof(head), "%u %d %u %u %zu:", kind,
					      step->has_command, step->command, step->delay_ms,
					      step->size);

			hash = mix(mix(hash, head, length), step->data, step->size);
		}
	}
	if (panel->path && file_read(panel->path, PANEL_MAX_FILE_SIZE, &text, &size, NULL) == 0) {
		hash = mix(hash, text, size);
		free(text);
	}
	return hash;
}

/* Follows no symbolic link, because the folder may be in /tmp. */
static int open_record(const struct init_record *record, int flags)
{
	int folder = open(record->folder, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC), fd;

	if (folder < 0)
		return -errno;
	/* The old file may belong to another user. */
	if (flags & O_CREAT)
		unlinkat(folder, record->file, 0);
	fd = openat(folder, record->file, flags | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC, 0644);
	if (fd < 0)
		fd = -errno;
	close(folder);
	return fd;
}

static void format_record(char text[RECORD_SIZE + 1], uint64_t fingerprint)
{
	snprintf(text, RECORD_SIZE + 1, "%016" PRIx64 "\n", fingerprint);
}

bool init_record_differs(const struct init_record *record, uint64_t fingerprint)
{
	char ours[RECORD_SIZE + 1], found[RECORD_SIZE];
	int fd = record->folder[0] ? open_record(record, O_RDONLY) : -ENOENT;
	bool differs;

	if (fd < 0)
		return false;
	format_record(ours, fingerprint);
	differs = read(fd, found, RECORD_SIZE) != RECORD_SIZE ||
		  memcmp(found, ours, RECORD_SIZE) != 0;
	close(fd);
	if (differs)
		log_info("%s: the panel file has changed, so the panel is initialised again",
			 record->output_name);
	return differs;
}

void init_record_write(struct init_record *record, uint64_t fingerprint)
{
	char text[RECORD_SIZE + 1];
	int fd, result;

	if (!record->folder[0])
		return;
	mkdir(record->folder, 0755);
	format_record(text, fingerprint);
	result = fd = open_record(record, O_WRONLY | O_CREAT | O_EXCL);
	if (fd >= 0) {
		result = write(fd, text, RECORD_SIZE) == RECORD_SIZE ? 0 : -ENOSPC;
		close(fd);
	}
	if (result < 0 && !record->has_warned)
		log_warning("%s: cannot write to %s: %s. After you edit the panel file and restart "
			    "displayd, run 'displayctl reinit'.",
			    record->output_name, record->folder, strerror(-result));
	record->has_warned |= result < 0;
}
