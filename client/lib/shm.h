/* Memory that is shared with the daemon. */
#pragma once

#include "client/lib/util.h"

/* Maps a new, zeroed, sealed memfd. Returns its descriptor, or a negative errno. */
int shm_allocate(struct display *display, const char *name, size_t size, void **memory);
/* Unmaps @memory unless it is NULL, and closes the descriptors. */
void shm_free(void *memory, size_t size, const int *fds, size_t n_fds);
