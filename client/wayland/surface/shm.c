/* wl_shm: pools, buffers, and reading memory that the app can take away. */
#include "client/wayland/surface/shm.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

struct pool {
	struct app *app;
	int fd;
	int32_t size;
};

static const struct {
	uint32_t code;
	enum pixel_format format;
} formats[] = {
	{ WL_SHM_FORMAT_ARGB8888, FORMAT_ARGB8888 }, { WL_SHM_FORMAT_XRGB8888, FORMAT_XRGB8888 },
	{ WL_SHM_FORMAT_ABGR8888, FORMAT_ABGR8888 }, { WL_SHM_FORMAT_XBGR8888, FORMAT_XBGR8888 },
	{ WL_SHM_FORMAT_RGB565, FORMAT_RGB565 },     { WL_SHM_FORMAT_YUV420, FORMAT_I420 },
};

static struct shm_buffer *volatile buffer_being_read;
static volatile sig_atomic_t has_faulted;

/* Reading past the end of a file raises SIGBUS. Zeros take the file's place, and the copy ends. */
static void handle_sigbus(int number, siginfo_t *info, void *context)
{
	struct shm_buffer *buffer = buffer_being_read;

	if (buffer &&
	    (uintptr_t)info->si_addr - (uintptr_t)buffer->mapping < buffer->mapping_size &&
	    mmap(buffer->mapping, buffer->mapping_size, PROT_READ,
		 MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) != MAP_FAILED) {
		has_faulted = true;
		return;
	}
	signal(SIGBUS, SIG_DFL);
	raise(SIGBUS);
}

void shm_buffer_read(struct shm_buffer *buffer, const struct image *to, const struct damage *part)
{
	has_faulted = false;
	buffer_being_read = buffer;
	if (!part)
		image_copy_whole(to, &buffer->image);
	for (int i = 0; part && i < part->count; i++)
		image_copy(to, &buffer->image, part->rects[i]);
	buffer_being_read = NULL;
	if (has_faulted && buffer->resource)
		wl_resource_post_error(buffer->resource, WL_SHM_ERROR_INVALID_FD,
				       "the pool's file is shorter than this buffer");
}

struct shm_buffer *shm_buffer_ref(struct shm_buffer *buffer)
{
	if (buffer)
		buffer->n_references++;
	return buffer;
}

void shm_buffer_unref(struct shm_buffer *buffer)
{
	if (!buffer || --buffer->n_references > 0)
		return;
	if (buffer->mapping) {
		munmap(buffer->mapping, buffer->mapping_size);
		app_refund(buffer->app, LIMIT_MAPPED_BYTES, (int64_t)buffer->mapping_size);
	}
	app_refund(buffer->app, LIMIT_BUFFERS, 1);
	free(buffer);
}

void shm_buffer_release(struct shm_buffer *buffer)
{
	if (buffer && --buffer->n_committed == 0 && buffer->resource)
		wl_buffer_send_release(buffer->resource);
	shm_buffer_unref(buffer);
}

static const struct wl_buffer_interface buffer_implementation = {
	.destroy = resource_handle_destroy,
};

static void buffer_destroyed(struct wl_resource *resource)
{
	struct shm_buffer *buffer = wl_resource_get_user_data(resource);

	buffer->resource = NULL;
	shm_buffer_unref(buffer);
}

/* Fills in the strides and each plane's offset. Returns the size, or 0 if a row does not fit. */
static int64_t lay_out(struct image *image, int32_t stride, int64_t offsets[IMAGE_MAX_PLANES])
{
	int64_t size = 0;

	for (int i = 0; i < format_info(image->format)->n_planes; i++) {
		/* wl_shm has one stride. Chroma rows are half as long, and follow the luma. */
		image->strides[i] = i == 0 ? (uint32_t)stride : ((uint32_t)stride + 1) / 2;
		if (image->strides[i] < format_row_bytes(image->format, i, image->width))
			return 0;
		offsets[i] = size;
		size += (int64_t)image->strides[i] *
			format_plane_rows(image->format, i, image->height);
	}
	return size;
}

static bool map_buffer(struct shm_buffer *buffer, struct wl_resource *pool_resource, int32_t offset,
		       int64_t size)
{
	struct pool *pool = wl_resource_get_user_data(pool_resource);
	int64_t start = offset - offset % sysconf(_SC_PAGESIZE), length = offset - start + size;
	void *mapping;

	if (!app_charge(pool->app, LIMIT_MAPPED_BYTES, length))
		return false;
	mapping = mmap(NULL, (size_t)length, PROT_READ, MAP_SHARED, pool->fd, start);
	if (mapping == MAP_FAILED) {
		app_refund(pool->app, LIMIT_MAPPED_BYTES, length);
		wl_resource_post_error(pool_resource, WL_SHM_ERROR_INVALID_FD,
				       "cannot map the buffer: %s", strerror(errno));
		return false;
	}
	buffer->mapping = mapping;
	buffer->mapping_size = (size_t)length;
	return true;
}

static void handle_create_buffer(struct wl_client *client, struct wl_resource *resource,
				 uint32_t id, int32_t offset, int32_t width, int32_t height,
				 int32_t stride, uint32_t code)
{
	struct pool *pool = wl_resource_get_user_data(resource);
	struct image image = { .width = width, .height = height };
	int64_t offsets[IMAGE_MAX_PLANES] = { 0 }, size = 0;
	struct wl_resource *buffer_resource;
	struct shm_buffer *buffer;

	for (size_t i = 0; i < ARRAY_SIZE(formats); i++)
		if (formats[i].code == code)
			image.format = formats[i].format;
	if (image.format == FORMAT_NONE) {
		wl_resource_post_error(resource, WL_SHM_ERROR_INVALID_FORMAT,
				       "format 0x%x is not offered", code);
		return;
	}
	if (MIN(width, height) > 0 && MAX(width, height) <= IMAGE_MAX_SIDE && stride > 0)
		size = lay_out(&image, stride, offsets);
	if (size == 0 || offset < 0 || offset + size > pool->size) {
		wl_resource_post_error(
			resource, WL_SHM_ERROR_INVALID_STRIDE,
			"a buffer of %dx%d with stride %d at offset %d does not fit a "
			"pool of %d bytes, or a side is not 1 to %d",
			width, height, stride, offset, pool->size, IMAGE_MAX_SIDE);
		return;
	}
	if (!app_charge(pool->app, LIMIT_BUFFERS, 1))
		return;
	buffer = resource_create_object(resource, &wl_buffer_interface, id, &buffer_implementation,
					sizeof(*buffer), buffer_destroyed, &buffer_resource);
	if (!buffer)
		return;
	*buffer = (struct shm_buffer){ pool->app, buffer_resource, .n_references = 1 };
	if (!map_buffer(buffer, resource, offset, size))
		return;
	for (int i = 0; i < format_info(image.format)->n_planes; i++)
		image.planes[i] =
			(uint8_t *)buffer->mapping + (buffer->mapping_size - size) + offsets[i];
	buffer->image = image;
}

static void handle_resize(struct wl_client *client, struct wl_resource *resource, int32_t size)
{
	struct pool *pool = wl_resource_get_user_data(resource);

	if (size < pool->size)
		wl_resource_post_error(resource, WL_SHM_ERROR_INVALID_FD, "a pool cannot shrink");
	else
		pool->size = size;
}

static const struct wl_shm_pool_interface pool_implementation = {
	.create_buffer = handle_create_buffer,
	.destroy = resource_handle_destroy,
	.resize = handle_resize,
};

static void pool_destroyed(struct wl_resource *resource)
{
	struct pool *pool = wl_resource_get_user_data(resource);

	app_refund(pool->app, LIMIT_POOLS, 1);
	close(pool->fd);
	free(pool);
}

static bool can_map(int fd)
{
	void *page = mmap(NULL, 1, PROT_READ, MAP_SHARED, fd, 0);

	return page != MAP_FAILED && munmap(page, 1) == 0;
}

static void handle_create_pool(struct wl_client *client, struct wl_resource *resource, uint32_t id,
			       int32_t fd, int32_t size)
{
	struct app *app = app_from_resource(resource);
	struct wl_resource *pool_resource;
	struct pool *pool = NULL;

	if (size <= 0)
		wl_resource_post_error(resource, WL_SHM_ERROR_INVALID_STRIDE,
				       "a pool cannot have %d bytes", size);
	else if (!can_map(fd))
		wl_resource_post_error(resource, WL_SHM_ERROR_INVALID_FD,
				       "cannot map the pool's file: %s", strerror(errno));
	else if (app_charge(app, LIMIT_POOLS, 1))
		pool = resource_create_object(resource, &wl_shm_pool_interface, id,
					      &pool_implementation, sizeof(*pool), pool_destroyed,
					      &pool_resource);
	if (pool)
		*pool = (struct pool){ app, fd, size };
	else
		close(fd);
}

static const struct wl_shm_interface shm_implementation = { .create_pool = handle_create_pool };

static void shm_bound(struct server *server, struct wl_resource *resource)
{
	for (size_t i = 0; i < ARRAY_SIZE(formats); i++)
		wl_shm_send_format(resource, formats[i].code);
}

bool shm_init(struct server *server)
{
	struct sigaction action = { .sa_sigaction = handle_sigbus,
				    .sa_flags = SA_SIGINFO | SA_NODEFER };

	return sigaction(SIGBUS, &action, NULL) == 0 &&
	       global_add(server, &wl_shm_interface, 1, &shm_implementation, shm_bound);
}
