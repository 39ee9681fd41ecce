/* The buffer pool that the sink proposes: upstream draws or decodes straight into a ring. */
#pragma once

#include "client/gstreamer/presenter.h"

#define DISPLAYD_TYPE_POOL displayd_pool_get_type()
G_DECLARE_FINAL_TYPE(DisplaydPool, displayd_pool, DISPLAYD, POOL, GstBufferPool)

GstBufferPool *displayd_pool_new(const struct presenter *presenter, GstCaps *caps);
