/*
 * Stands in for server/stream/device.c, as a multi-planar grey camera or a single-planar MJPEG
 * one that can do what vivid will not: pad, offset and spoil its frames, and misbehave.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define FAKE_STRIDE 24
#define FAKE_OFFSET 8
#define FAKE_SIZE (FAKE_OFFSET + FAKE_STRIDE * 16)

struct fake_camera {
	/* Can be mapped, and is always readable. */
	int fd;
	/* It captures nothing until min_buffers have been queued. */
	uint32_t min_buffers, max_buffers, n_buffers;
	bool is_mjpeg, is_streaming;
	/* How long each call waits for the driver's lock. */
	int64_t delay;
	/* What VIDIOC_STREAMON gives. */
	int start_result;
	/* What VIDIOC_DQBUF gives instead of a frame, if not 0. */
	int failure;
	int n_calls;
};

extern struct fake_camera fake;

void fake_camera_init(void);
/* Fills the oldest queued buffer. False if there is none. */
bool fake_camera_shoot(uint8_t grey, uint32_t bytes_used, uint32_t flags);
bool fake_camera_send(const void *bytes, uint32_t size);
