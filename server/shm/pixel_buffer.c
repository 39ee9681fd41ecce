/* Operations on all the memory planes of a shared picture. */
#include "server/shm/pixel_buffer.h"

uint64_t pixel_buffer_next_id(void)
{
	static uint64_t last_id;

	return ++last_id;
}

void pixel_buffer_unmap(struct pixel_buffer *buffer)
{
	while (buffer->n_memories > 0)
		shared_memory_unmap(&buffer->memories[--buffer->n_memories]);
}

int pixel_buffer_busy_fd(const struct pixel_buffer *buffer, bool writing)
{
	for (int i = 0; i < buffer->n_memories; i++)
		if (!shared_memory_is_ready(&buffer->memories[i], writing))
			return buffer->memories[i].dmabuf_fd;
	return -1;
}

void pixel_buffer_begin(const struct pixel_buffer *buffer, bool writing)
{
	for (int i = 0; i < buffer->n_memories; i++)
		shared_memory_begin(&buffer->memories[i], writing);
}

void pixel_buffer_end(const struct pixel_buffer *buffer, bool writing)
{
	for (int i = 0; i < buffer->n_memories; i++)
		shared_memory_end(&buffer->memories[i], writing);
}

bool pixel_buffer_is_dmabuf(const struct pixel_buffer *buffer)
{
	for (int i = 0; i < buffer->n_memories; i++)
		if (buffer->memories[i].dmabuf_fd < 0)
			return false;
	return buffer->n_memories > 0;
}

void pixel_buffer_describe(const struct pixel_buffer *buffer, struct plane *plane)
{
	const struct image *image = &buffer->image;

	plane->buffer_id = buffer->id;
	plane->format = image->format;
	plane->width = image->width;
	plane->height = image->height;
	plane->color_space = buffer->color_space;
	for (int i = 0; i < format_info(image->format)->n_planes; i++) {
		const struct shared_memory *memory =
			&buffer->memories[buffer->n_memories > 1 ? i : 0];

		plane->fds[i] = memory->dmabuf_fd;
		plane->offsets[i] = image->planes[i] - memory->data;
		plane->strides[i] = image->strides[i];
	}
}
