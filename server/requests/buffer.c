/* Handles the requests that create and destroy buffers. */
#include <inttypes.h>
#include <stdlib.h>

#include "server/requests/handlers.h"
#include "server/scene/buffer.h"

/* Keeps offsets within 32 bits on every machine. */
#define MAX_EXTENT INT32_MAX

static int read_format(struct request *request, const Displayd__CreateBuffer *message,
		       struct image *image)
{
	uint32_t fourcc = message->format;
	int result = request_check_range(request, message->width, 1, IMAGE_MAX_SIDE, "the width");

	if (result == 0)
		result = request_check_range(request, message->height, 1, IMAGE_MAX_SIDE,
					     "the height");
	if (result == 0)
		result = request_check_range(request, message->color_matrix, 0,
					     DISPLAYD__COLOR_MATRIX__COLOR_MATRIX_BT709,
					     "color_matrix");
	if (result < 0)
		return result;
	*image = (struct image){ format_from_fourcc(fourcc), (int32_t)message->width,
				 (int32_t)message->height };
	if (image->format == FORMAT_NONE)
		return error_set(
			&request->error, -ENOTSUP,
			"unknown pixel format 0x%08x. Use a DRM fourcc that Welcome lists.",
			fourcc);
	if (message->n_planes != format_info(image->format)->n_planes)
		return error_set(&request->error, -EINVAL,
				 "%s needs the offset and stride of %d plane(s), and %zu came.",
				 format_info(image->format)->name,
				 format_info(image->format)->n_planes, message->n_planes);
	if (request->packet->n_fds != 1 && request->packet->n_fds != message->n_planes)
		return error_set(&request->error, -EINVAL,
				 "a buffer needs one descriptor, or one per plane, and %zu came.",
				 request->packet->n_fds);
	return 0;
}

/* The bytes of a file that a buffer uses. `end` is 0 until a plane has been added. */
struct extent {
	size_t start, end;
};

/* Adds a plane to @extent. Its last row need not be padded. */
static int measure_plane(struct request *request, const struct image *image, int index,
			 const Displayd__Plane *plane, struct extent *extent)
{
	bool is_compressed = image->format == FORMAT_MJPEG;
	uint64_t row = is_compressed ? MAX(plane->stride, 1)
				     : format_row_bytes(image->format, index, image->width);
	uint64_t rows = is_compressed ? 1 : format_plane_rows(image->format, index, image->height);
	uint64_t end = plane->offset + (rows - 1) * plane->stride + row;

	if (plane->stride < row)
		return error_set(&request->error, -EINVAL,
				 "the stride of %u bytes is too small: a row of %d pixels of %s "
				 "takes %" PRIu64 ".",
				 plane->stride, image->width, format_info(image->format)->name,
				 row);
	if (end > MAX_EXTENT || plane->stride > MAX_EXTENT)
		return error_set(
			&request->error, -EINVAL,
			"offset %u and stride %u overflow: a buffer must end within 2 GiB.",
			plane->offset, plane->stride);
	extent->start = extent->end ? MIN(extent->start, plane->offset) : plane->offset;
	extent->end = MAX(extent->end, (size_t)end);
	return 0;
}

static int map_memory(struct request *request, struct buffer *buffer, int fd, struct extent extent)
{
	struct shared_memory *memory = &buffer->pixels.memories[buffer->pixels.n_memories];
	int result = shared_memory_map(memory, fd, extent.start, extent.end, buffer->is_writable,
				       &request->error);

	if (result < 0)
		return result;
	result = account_charge(buffer->account, RESOURCE_BYTES, (int64_t)memory->size,
				&request->error);
	if (result == 0) {
		result = account_charge(buffer->account, RESOURCE_DESCRIPTORS,
					memory->dmabuf_fd >= 0, &request->error);
		if (result < 0)
			account_refund(buffer->account, RESOURCE_BYTES, (int64_t)memory->size);
	}
	if (result < 0)
		shared_memory_unmap(memory);
	else
		buffer->pixels.n_memories++;
	return result;
}

static int map_planes(struct request *request, struct buffer *buffer)
{
	const Displayd__CreateBuffer *message = request->message->create_buffer;
	const struct packet *packet = request->packet;
	struct image *image = &buffer->pixels.image;
	struct extent extents[IMAGE_MAX_PLANES] = { 0 };
	int result = read_format(request, message, image);

	for (size_t i = 0; result == 0 && i < message->n_planes; i++)
		result = measure_plane(request, image, (int)i, message->planes[i],
				       &extents[packet->n_fds > 1 ? i : 0]);
	for (size_t i = 0; result == 0 && i < packet->n_fds; i++)
		result = map_memory(request, buffer, packet->fds[i], extents[i]);
	for (size_t i = 0; result == 0 && i < message->n_planes; i++) {
		const struct shared_memory *memory =
			&buffer->pixels.memories[packet->n_fds > 1 ? i : 0];

		image->planes[i] = memory->data + (message->planes[i]->offset - memory->offset);
		image->strides[i] = message->planes[i]->stride;
	}
	return result;
}

int handle_create_buffer(struct request *request)
{
	const Displayd__CreateBuffer *message = request->message->create_buffer;
	struct client *client = request->client;
	int result = id_map_reserve(&client->buffers, "buffer", message->id, &request->error);
	struct buffer *buffer;

	if (result == 0)
		result = account_charge(client->account, RESOURCE_BUFFERS, 1, &request->error);
	if (result < 0)
		return result;
	buffer = malloc(sizeof(*buffer));
	if (!buffer) {
		account_refund(client->account, RESOURCE_BUFFERS, 1);
		return error_no_memory(&request->error);
	}
	*buffer = (struct buffer){
		.pixels = { .id = pixel_buffer_next_id(),
			    .straight_alpha = message->straight_alpha,
			    .color_space = { message->color_matrix, message->full_range } },
		.server = client->server,
		.account = client->account,
		.client = client,
		.id = message->id,
		.is_writable = message->writable,
		.references = 1,
	};
	result = map_planes(request, buffer);
	if (result < 0)
		buffer_unref(buffer);
	else
		id_map_insert(&client->buffers, buffer->id, buffer);
	return result;
}

int handle_destroy_buffer(struct request *request)
{
	struct client *client = request->client;
	struct buffer *buffer =
		buffer_find(client, request->message->destroy_buffer->id, &request->error);

	if (!buffer)
		return -ENOENT;
	id_map_remove(&client->buffers, buffer->id);
	buffer_disown(buffer);
	return 0;
}
