/* Imports upstream's dma-bufs as the slots of a ring. */
#include "client/gstreamer/importer.h"

#include <gst/allocators/gstdmabuf.h>
#include <sys/stat.h>

#include "client/gstreamer/formats.h"

struct description {
	struct display_buffer_info info;
	int fds[DISPLAY_MAX_PLANES];
	unsigned int n_fds;
	ino_t inode;
};

static bool describe_plane(struct description *description, GstBuffer *buffer, size_t offset)
{
	unsigned int index, count, plane = description->n_fds++;
	GstMemory *memory;
	gsize skip;

	if (!gst_buffer_find_memory(buffer, offset, 1, &index, &count, &skip))
		return false;
	memory = gst_buffer_peek_memory(buffer, index);
	if (!gst_is_dmabuf_memory(memory))
		return false;
	description->fds[plane] = gst_dmabuf_memory_get_fd(memory);
	description->info.offsets[plane] = memory->offset + skip;
	return true;
}

static bool describe(struct description *description, GstBuffer *buffer, const GstVideoInfo *info)
{
	const GstVideoMeta *meta = gst_buffer_get_video_meta(buffer);
	GstVideoInfo layout = *info;
	struct stat status;

	for (unsigned int i = 0; meta && i < meta->n_planes; i++) {
		layout.offset[i] = meta->offset[i];
		layout.stride[i] = meta->stride[i];
	}
	*description = (struct description){ formats_describe(&layout) };
	for (unsigned int i = 0; i < GST_VIDEO_INFO_N_PLANES(info); i++)
		if (!describe_plane(description, buffer, layout.offset[formats_plane(info, i)]))
			return false;
	if (description->n_fds == 0 || fstat(description->fds[0], &status) < 0)
		return false;
	description->inode = status.st_ino;
	return true;
}

static void drop_stream(struct importer *importer)
{
	display_stream_destroy(g_steal_pointer(&importer->stream));
	for (unsigned int i = 0; i < importer->n_slots; i++)
		gst_clear_buffer(&importer->imports[i].in_flight);
	importer->n_slots = 0;
}

void importer_reset(struct importer *importer)
{
	drop_stream(importer);
	while (importer->n_imports > 0)
		display_buffer_destroy(importer->buffers[--importer->n_imports]);
	importer->is_disabled = false;
}

static bool disable(struct importer *importer)
{
	importer_reset(importer);
	importer->is_disabled = true;
	return false;
}

void importer_release_finished(struct importer *importer)
{
	int slot;

	while (importer->stream &&
	       (slot = display_stream_acquire(importer->stream, DISPLAY_ANY_SLOT, 0)) >= 0)
		gst_clear_buffer(&importer->imports[slot].in_flight);
}

static bool add(struct importer *importer, const struct description *description)
{
	unsigned int index = importer->n_imports;

	if (index == DISPLAY_MAX_SLOTS ||
	    display_buffer_import(importer->connection->display, &description->info,
				  description->fds, description->n_fds,
				  &importer->buffers[index]) < 0)
		return false;
	importer->imports[importer->n_imports++] =
		(struct import){ description->inode, description->info.offsets[0] };
	return true;
}

static bool make_stream(struct importer *importer)
{
	if (display_stream_create_ring(importer->connection->display, importer->buffers,
				       importer->n_imports, importer->flags, &importer->stream) < 0)
		return false;
	importer->n_slots = importer->n_imports;
	return true;
}

static int find(const struct importer *importer, const struct description *description)
{
	for (unsigned int i = 0; i < importer->n_imports; i++)
		if (importer->imports[i].inode == description->inode &&
		    importer->imports[i].offset == description->info.offsets[0])
			return (int)i;
	return -1;
}

bool importer_submit(struct importer *importer, GstBuffer *buffer, const GstVideoInfo *info)
{
	struct description description;
	int slot;

	if (importer->is_disabled || !describe(&description, buffer, info))
		return false;
	slot = find(importer, &description);
	if (slot < 0) {
		drop_stream(importer);
		return add(importer, &description) ? false : disable(importer);
	}
	if (importer->n_imports < 2)
		return false;
	if (!importer->stream && !make_stream(importer))
		return disable(importer);
	importer_release_finished(importer);
	/* If the daemon has it still, this is the same frame again. */
	if (display_stream_submit(importer->stream, slot, 0) == 0)
		importer->imports[slot].in_flight = gst_buffer_ref(buffer);
	return true;
}
