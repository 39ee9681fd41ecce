/* The memory behind a panel's sequences and tables. */
#pragma once

#include "panels/panel.h"

/* A copy that lasts until storage_free(), or NULL. @blocks starts as NULL. */
void *storage_keep(struct panel_block **blocks, const void *data, size_t size);
void storage_free(struct panel_block *blocks);

/* 0, -ENOMEM, or -E2BIG beyond PANEL_MAX_STEPS. The owner frees `steps`. */
int sequence_append(struct panel_sequence *sequence, const struct panel_step *step);
/* The same for a pause, which joins the command before it if that has none yet. */
int sequence_append_delay(struct panel_sequence *sequence, const struct panel_step *pause);
/* The last step that sends @command with @size bytes, or with any number if that is SIZE_MAX. */
const struct panel_step *sequence_find(const struct panel_sequence *sequence, int32_t command,
				       size_t size);
