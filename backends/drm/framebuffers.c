/* Makes dumb buffers, and imports clients' dma-bufs as frame buffers. */
#include "backends/drm/framebuffers.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#include "common/text.h"

#define FDINFO_LIMIT 4096

#ifndef DRM_IOCTL_MODE_CLOSEFB
struct drm_mode_closefb {
	uint32_t fb_id, pad;
};
#define DRM_IOCTL_MODE_CLOSEFB DRM_IOWR(0xD0, struct drm_mode_closefb)
#endif

int dumb_create(int fd, struct image *image, struct dumb_buffer *buffer)
{
	const struct format_info *format = format_info(image->format);
	uint32_t handles[4] = { 0 }, strides[4] = { 0 }, offsets[4] = { 0 };
	uint64_t size, map_offset;
	int result = drmModeCreateDumbBuffer(fd, image->width, image->height, 8 * format->bytes, 0,
					     &buffer->handle, &strides[0], &size);

	handles[0] = buffer->handle;
	if (result == 0)
		result = drmModeAddFB2(fd, image->width, image->height, format->fourcc, handles,
				       strides, offsets, &buffer->fb_id, 0);
	if (result == 0)
		result = drmModeMapDumbBuffer(fd, buffer->handle, &map_offset);
	if (result == 0)
		result = mapping_open(&buffer->mapping, fd, map_offset, size);
	image->planes[0] = buffer->mapping.data;
	image->strides[0] = strides[0];
	return result;
}

void dumb_destroy(int fd, struct dumb_buffer *buffer)
{
	mapping_close(&buffer->mapping);
	if (buffer->fb_id)
		drmModeRmFB(fd, buffer->fb_id);
	if (buffer->handle)
		drmModeDestroyDumbBuffer(fd, buffer->handle);
	*buffer = (struct dumb_buffer){ 0 };
}

void dumb_leave_on_glass(int fd, struct dumb_buffer *buffer)
{
	if (drmIoctl(fd, DRM_IOCTL_MODE_CLOSEFB, &(struct drm_mode_closefb){ buffer->fb_id }) == 0)
		buffer->fb_id = 0;
}

/* Planes in one dma-buf get the same handle, which must be closed only once. */
static void close_handles(int fd, const uint32_t handles[4])
{
	for (int i = 0; i < IMAGE_MAX_PLANES; i++) {
		bool is_repeat = false;

		for (int earlier = 0; earlier < i; earlier++)
			is_repeat |= handles[earlier] == handles[i];
		if (handles[i] && !is_repeat)
			drmCloseBufferHandle(fd, handles[i]);
	}
}

static uint32_t import(int fd, const struct plane *plane)
{
	const struct format_info *format = format_info(plane->format);
	uint32_t handles[4] = { 0 }, strides[4] = { 0 }, offsets[4] = { 0 }, fb_id = 0;
	int result = 0;

	for (int i = 0; i < format->n_planes && result == 0; i++) {
		result = drmPrimeFDToHandle(fd, plane->fds[i], &handles[i]);
		strides[i] = plane->strides[i];
		offsets[i] = plane->offsets[i];
	}
	if (result == 0)
		drmModeAddFB2(fd, plane->width, plane->height, format->fourcc, handles, strides,
			      offsets, &fb_id, 0);
	close_handles(fd, handles);
	return fb_id;
}

static struct import *find(struct imports *imports, uint64_t buffer_id)
{
	for (struct import *entry = imports->list; entry < imports->list + MAX_IMPORTS; entry++)
		if (entry->buffer_id == buffer_id)
			return entry;
	return NULL;
}

/*
 * USB cameras' drivers fill videobuf2's vmalloc memory with the CPU. The kernel flushes the
 * cache once, at the import, so a plane would show parts of older frames.
 */
static bool is_vmalloc_buffer(int fd)
{
	char path[48], *text;
	size_t size;
	bool is;

	snprintf(path, sizeof(path), "/proc/self/fdinfo/%d", fd);
	if (file_read(path, FDINFO_LIMIT, &text, &size, NULL) < 0)
		return false;
	is = strstr(text, "exp_name:\tvideobuf2_vmalloc\n");
	free(text);
	return is;
}

bool imports_is_cpu_cached(struct imports *imports, const struct plane *plane)
{
	bool is_imported;

	pthread_mutex_lock(&imports->lock);
	is_imported = find(imports, plane->buffer_id);
	pthread_mutex_unlock(&imports->lock);
	return !is_imported && is_vmalloc_buffer(plane->fds[0]);
}

uint32_t imports_get(struct imports *imports, int fd, const struct plane *plane)
{
	struct import *entry;
	uint32_t fb_id;

	pthread_mutex_lock(&imports->lock);
	entry = find(imports, plane->buffer_id);
	if (!entry && (entry = find(imports, 0)) && (entry->fb_id = import(fd, plane)))
		entry->buffer_id = plane->buffer_id;
	fb_id = entry ? entry->fb_id : 0;
	pthread_mutex_unlock(&imports->lock);
	return fb_id;
}

bool imports_forget(struct imports *imports, uint64_t buffer_id)
{
	struct import *entry;

	pthread_mutex_lock(&imports->lock);
	entry = find(imports, buffer_id);
	if (entry)
		entry->is_forgotten = true;
	pthread_mutex_unlock(&imports->lock);
	return entry;
}

static void remove_some(struct imports *imports, int fd, bool all, const uint32_t *shown,
			int n_shown)
{
	uint32_t doomed[MAX_IMPORTS];
	int n_doomed = 0;

	pthread_mutex_lock(&imports->lock);
	for (struct import *entry = imports->list; entry < imports->list + MAX_IMPORTS; entry++) {
		bool stays = !entry->fb_id || !(all || entry->is_forgotten);

		for (int i = 0; i < n_shown; i++)
			stays |= shown[i] == entry->fb_id;
		if (stays)
			continue;
		doomed[n_doomed++] = entry->fb_id;
		*entry = (struct import){ 0 };
	}
	pthread_mutex_unlock(&imports->lock);
	while (n_doomed > 0)
		drmModeRmFB(fd, doomed[--n_doomed]);
}

void imports_sweep(struct imports *imports, int fd, const uint32_t *shown, int n_shown)
{
	remove_some(imports, fd, false, shown, n_shown);
}

void imports_clear(struct imports *imports, int fd)
{
	remove_some(imports, fd, true, NULL, 0);
}
