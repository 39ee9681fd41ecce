/* A surface's pixels, in memory that we share with the daemon. */
#include "client/wayland/surface/picture.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

static bool is_allocated(const struct picture_copy *copy)
{
	return copy->image.format != FORMAT_NONE;
}

static bool is_busy(const struct picture_copy *copy)
{
	return copy->imports[0].is_busy || copy->imports[1].is_busy;
}

static void drop_imports(struct picture_copy *copy)
{
	for (size_t i = 0; i < ARRAY_SIZE(copy->imports); i++) {
		display_buffer_destroy(copy->imports[i].buffer);
		copy->imports[i] = (struct picture_import){ 0 };
	}
}

static void free_copy(struct picture_copy *copy)
{
	if (!is_allocated(copy))
		return;
	drop_imports(copy);
	munmap(copy->image.planes[0], copy->size);
	close(copy->fd);
	copy->image.format = FORMAT_NONE;
}

static bool allocate_copy(struct picture_copy *copy, const struct image *like)
{
	struct image image = { like->format, like->width, like->height };
	int n_planes = format_info(image.format)->n_planes;
	int fd = memfd_create("wayland-surface", MFD_CLOEXEC | MFD_ALLOW_SEALING);
	size_t offsets[IMAGE_MAX_PLANES] = { 0 }, size = 0;
	uint8_t *memory = MAP_FAILED;

	if (fd < 0)
		return false;
	for (int i = 0; i < n_planes; i++) {
		image.strides[i] = ROUND_UP(format_row_bytes(image.format, i, image.width), 4);
		offsets[i] = size;
		size += (size_t)image.strides[i] * format_plane_rows(image.format, i, image.height);
	}
	if (ftruncate(fd, (off_t)size) == 0 && fcntl(fd, F_ADD_SEALS, F_SEAL_SHRINK) == 0)
		memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	if (memory == MAP_FAILED) {
		close(fd);
		return false;
	}
	for (int i = 0; i < n_planes; i++)
		image.planes[i] = memory + offsets[i];
	*copy = (struct picture_copy){ image, fd, size, { 1, { image_rect(&image) } } };
	return true;
}

void picture_clear(struct picture *picture)
{
	for (int i = 0; i < PICTURE_MAX_COPIES; i++)
		free_copy(&picture->copies[i]);
	picture->latest = NULL;
	picture->unsent.count = 0;
}

static struct picture_copy *find_free_copy(struct picture *picture)
{
	struct picture_copy *unallocated = NULL;

	if (picture->latest && !is_busy(picture->latest))
		return picture->latest;
	for (int i = 0; i < PICTURE_MAX_COPIES; i++) {
		if (!is_allocated(&picture->copies[i]))
			unallocated = &picture->copies[i];
		else if (!is_busy(&picture->copies[i]))
			return &picture->copies[i];
	}
	return unallocated;
}

/* Brings @copy up to date everywhere but in @damage, which is about to be overwritten. */
static void catch_up(struct picture_copy *copy, const struct picture_copy *latest,
		     const struct damage *damage)
{
	for (int i = 0; i < damage->count; i++)
		damage_subtract(&copy->stale, damage->rects[i]);
	for (int i = 0; i < copy->stale.count; i++)
		image_copy(&copy->image, &latest->image, copy->stale.rects[i]);
}

int picture_update(struct picture *picture, struct shm_buffer *buffer, const struct damage *damage)
{
	const struct image *source = &buffer->image;
	struct damage whole = { 1, { image_rect(source) } };
	struct picture_copy *copy;

	if (picture->latest &&
	    !image_matches(&picture->latest->image, source->format, image_rect(source)))
		picture_clear(picture);
	if (!picture->latest)
		damage = &whole;
	if (damage->count == 0)
		return 0;
	copy = find_free_copy(picture);
	if (!copy)
		return -EBUSY;
	if (!is_allocated(copy) && !allocate_copy(copy, source))
		return -ENOMEM;
	if (!picture->latest || format_is(source->format, FORMAT_VIDEO)) {
		shm_buffer_read(buffer, &copy->image, NULL);
	} else {
		catch_up(copy, picture->latest, damage);
		shm_buffer_read(buffer, &copy->image, damage);
	}
	for (int i = 0; i < PICTURE_MAX_COPIES; i++)
		if (&picture->copies[i] != copy && is_allocated(&picture->copies[i]))
			damage_add_all(&picture->copies[i].stale, damage);
	copy->stale.count = 0;
	damage_add_all(&picture->unsent, damage);
	picture->latest = copy;
	return 0;
}

static enum pixel_format without_alpha(enum pixel_format format)
{
	return format == FORMAT_ABGR8888 ? FORMAT_XBGR8888 : FORMAT_XRGB8888;
}

struct picture_import *picture_import(struct picture *picture, struct display *display,
				      bool ignores_alpha)
{
	struct picture_copy *copy = picture->latest;
	const struct image *image = &copy->image;
	bool drops_alpha = ignores_alpha && format_is(image->format, FORMAT_ALPHA);
	enum pixel_format format = drops_alpha ? without_alpha(image->format) : image->format;
	struct picture_import *import = &copy->imports[drops_alpha];
	struct display_buffer_info info = { .struct_size = sizeof(info),
					    .format = format_info(format)->fourcc,
					    .width = image->width,
					    .height = image->height };

	if (import->buffer)
		return import;
	for (int i = 0; i < format_info(format)->n_planes; i++) {
		info.strides[i] = image->strides[i];
		info.offsets[i] = (uint32_t)(image->planes[i] - image->planes[0]);
	}
	return display_buffer_import(display, &info, &copy->fd, 1, &import->buffer) < 0 ? NULL
											: import;
}

void picture_note_release(struct picture *picture, const struct display_buffer *buffer)
{
	for (int i = 0; i < PICTURE_MAX_COPIES; i++)
		for (size_t j = 0; j < ARRAY_SIZE(picture->copies[i].imports); j++)
			if (picture->copies[i].imports[j].buffer == buffer)
				picture->copies[i].imports[j].is_busy = false;
}

void picture_trim(struct picture *picture, bool is_forced)
{
	for (int i = 0; i < PICTURE_MAX_COPIES; i++) {
		struct picture_copy *copy = &picture->copies[i];

		if (is_busy(copy) && !is_forced)
			continue;
		if (copy == picture->latest)
			drop_imports(copy);
		else
			free_copy(copy);
	}
}
