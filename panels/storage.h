/* The memory that holds a panel's sequences and tables. */
#pragma once

#include "panels/panel.h"

/* A copy that lasts until storage_free(), or NULL. @blocks starts as NULL. */
void *storage_keep(struct panel_block **blocks, const void *data, size_t size);
void storage_free(struct panel_block *blocks);
