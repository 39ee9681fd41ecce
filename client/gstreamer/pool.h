/* The buffer pool that the sink proposes: upstream draws or decodes straight into a ring. */
#pragma once

#include "client/gstreamer/link.h"

#define DISPLAYD_TYPE_POOL displayd_pool_get_type()
G_DECLARE_FINAL_TYPE(DisplaydPool, displayd_pool, DISPLAYD, POOL, GstBufferPool)

/* Its rings get the DISPLAY_STREAM_* @flags. */
GstBufferPool *displayd_pool_new(struct link *link, uint32_t flags, GstCaps *caps);
