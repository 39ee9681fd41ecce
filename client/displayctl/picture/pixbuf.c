/* Loads gdk-pixbuf when it is first needed, and feeds a file to it. */
#include "client/displayctl/picture/pixbuf.h"

#include "client/displayctl/shared_library.h"

#ifdef HAVE_GDK_PIXBUF

/* The animation API takes a GTimeVal, which GLib has deprecated. */
#define GLIB_DISABLE_DEPRECATION_WARNINGS
#define GDK_PIXBUF_DISABLE_DEPRECATION_WARNINGS
#include <gdk-pixbuf/gdk-pixbuf.h>
#include <stdlib.h>

/* gdk-pixbuf keeps all the compressed frames of a GIF in memory. */
#define MAX_GIF_MIB 128
#define MAX_FILE_MIB 1024
/* How long to show a frame for which the file gives no time. */
#define DEFAULT_FRAME_MS 100

#define FUNCTIONS(X) \
	X(g_error_free) \
	X(g_object_unref) \
	X(g_signal_connect_data) \
	X(gdk_pixbuf_loader_new_with_type) \
	X(gdk_pixbuf_loader_set_size) \
	X(gdk_pixbuf_loader_write) \
	X(gdk_pixbuf_loader_close) \
	X(gdk_pixbuf_loader_get_pixbuf) \
	X(gdk_pixbuf_loader_get_animation) \
	X(gdk_pixbuf_animation_get_iter) \
	X(gdk_pixbuf_animation_iter_advance) \
	X(gdk_pixbuf_animation_iter_get_pixbuf) \
	X(gdk_pixbuf_animation_iter_get_delay_time) \
	X(gdk_pixbuf_animation_iter_on_currently_loading_frame) \
	X(gdk_pixbuf_get_has_alpha) \
	X(gdk_pixbuf_get_width) \
	X(gdk_pixbuf_get_height) \
	X(gdk_pixbuf_get_rowstride) \
	X(gdk_pixbuf_get_pixels)

static struct {
	FUNCTIONS(LIBRARY_POINTER)
} lib;

struct pixbuf_file {
	GdkPixbufLoader *loader;
	/* Owned by the loader or the iterator. */
	GdkPixbuf *frame;
	GdkPixbufAnimationIter *iterator;
	/* The iterator runs on this clock, which starts at 0. */
	int64_t time_ms;

	/* While loading. */
	const struct pixbuf_request *request;
	struct error *error;
	int32_t width, height;
	int result;
};

static void handle_size(GdkPixbufLoader *loader, int width, int height, void *data)
{
	struct pixbuf_file *file = data;
	const struct pixbuf_request *request = file->request;

	if (file->width > 0 || file->result < 0)
		return;
	file->width = width;
	file->height = height;
	if (MIN(width, height) < 1 || MAX(width, height) > request->max_side)
		file->result = error_set(
			file->error, -EFBIG,
			"the picture is %dx%d, and a side may be 1 to %d. Save a smaller copy.",
			width, height, request->max_side);
	else if (request->check_size)
		file->result = request->check_size(request->data, width, height, file->error);
	/* This makes the decoder stop before it allocates the pixels. */
	if (file->result < 0)
		lib.gdk_pixbuf_loader_set_size(loader, 0, 0);
}

static void feed(struct pixbuf_file *file, struct input *input, GError **cause)
{
	int max_mib = strcmp(file->request->type, "GIF") == 0 ? MAX_GIF_MIB : MAX_FILE_MIB;
	size_t total = 0, size;

	while (file->result == 0 && !*cause && (size = input_peek(input, 1)) > 0) {
		total += size;
		if (total > (size_t)max_mib << 20)
			file->result =
				error_set(file->error, -EFBIG,
					  "a %s file may have %d MiB at most. Save a smaller copy.",
					  file->request->type, max_mib);
		else if (!lib.gdk_pixbuf_loader_write(file->loader, input_bytes(input), size,
						      cause))
			return;
		input_skip(input, size);
	}
	if (file->result == 0 && !*cause && total < file->request->min_file_size)
		file->result = error_set(file->error, -EINVAL,
					 "this %s file is damaged: the file ends too soon",
					 file->request->type);
	lib.gdk_pixbuf_loader_close(file->loader, *cause ? NULL : cause);
}

static int load(struct pixbuf_file *file, struct input *input, struct error *error)
{
	const char *type = file->request->type;
	char name[8] = "";
	GError *cause = NULL;

	for (size_t i = 0; type[i]; i++)
		name[i] = (char)(type[i] | ('a' - 'A'));
	file->loader = lib.gdk_pixbuf_loader_new_with_type(name, &cause);
	if (file->loader) {
		lib.g_signal_connect_data(file->loader, "size-prepared", G_CALLBACK(handle_size),
					  file, NULL, 0);
		feed(file, input, &cause);
	} else {
		file->result = error_set(
			error, -ENOTSUP, "gdk-pixbuf has no %s loader. Install the package %s.",
			type,
			strcmp(name, "webp") == 0 ? "webp-pixbuf-loader" : "libgdk-pixbuf-2.0-0");
	}
	if (file->result == 0 && !cause)
		file->frame = lib.gdk_pixbuf_loader_get_pixbuf(file->loader);
	if (file->result == 0 &&
	    (!file->frame || lib.gdk_pixbuf_get_width(file->frame) != file->width ||
	     lib.gdk_pixbuf_get_height(file->frame) != file->height))
		file->result = error_set(error, -EINVAL, "this %s file is damaged: %s", type,
					 cause ? cause->message : "it holds no complete picture");
	if (cause)
		lib.g_error_free(cause);
	return file->result;
}

int pixbuf_file_create(struct input *input, const struct pixbuf_request *request,
		       struct pixbuf_file **file, struct error *error)
{
	static const char *const names[] = { FUNCTIONS(LIBRARY_NAME) NULL };
	int result = shared_library_load("libgdk_pixbuf-2.0.so.0", "libgdk-pixbuf-2.0-0", names,
					 &lib, error);

	*file = NULL;
	if (result < 0)
		return result;
	*file = malloc(sizeof(**file));
	if (!*file)
		return error_no_memory(error);
	**file = (struct pixbuf_file){ .request = request, .error = error };
	result = load(*file, input, error);
	if (result < 0) {
		pixbuf_file_destroy(*file);
		*file = NULL;
	}
	return result;
}

void pixbuf_file_rewind(struct pixbuf_file *file)
{
	if (file->iterator)
		lib.g_object_unref(file->iterator);
	file->iterator = NULL;
	file->time_ms = 0;
}

void pixbuf_file_destroy(struct pixbuf_file *file)
{
	if (!file)
		return;
	pixbuf_file_rewind(file);
	if (file->loader)
		lib.g_object_unref(file->loader);
	free(file);
}

struct image pixbuf_file_image(const struct pixbuf_file *file)
{
	return (struct image){ lib.gdk_pixbuf_get_has_alpha(file->frame) ? FORMAT_ABGR8888
									 : FORMAT_BGR888,
			       file->width,
			       file->height,
			       { lib.gdk_pixbuf_get_pixels(file->frame) },
			       { lib.gdk_pixbuf_get_rowstride(file->frame) } };
}

int pixbuf_file_next_frame(struct pixbuf_file *file, struct image *frame)
{
	GTimeVal time = { (glong)(file->time_ms / 1000), (glong)(file->time_ms % 1000 * 1000) };
	int duration;

	if (!file->iterator)
		file->iterator = lib.gdk_pixbuf_animation_get_iter(
			lib.gdk_pixbuf_loader_get_animation(file->loader), &time);
	/* Once the whole file is loaded, the "currently loading" frame is the last one. */
	else if (lib.gdk_pixbuf_animation_iter_on_currently_loading_frame(file->iterator) ||
		 !lib.gdk_pixbuf_animation_iter_advance(file->iterator, &time))
		return 0;
	file->frame = lib.gdk_pixbuf_animation_iter_get_pixbuf(file->iterator);
	if (!file->frame)
		return 0;
	*frame = pixbuf_file_image(file);
	duration = lib.gdk_pixbuf_animation_iter_get_delay_time(file->iterator);
	duration = duration > 0 ? duration : DEFAULT_FRAME_MS;
	file->time_ms += duration;
	return duration;
}

#else

int pixbuf_file_create(struct input *input, const struct pixbuf_request *request,
		       struct pixbuf_file **file, struct error *error)
{
	*file = NULL;
	return error_not_built(error, "GIF, BMP and WebP", "pixbuf");
}

void pixbuf_file_destroy(struct pixbuf_file *file)
{
}

struct image pixbuf_file_image(const struct pixbuf_file *file)
{
	return (struct image){ 0 };
}

int pixbuf_file_next_frame(struct pixbuf_file *file, struct image *frame)
{
	return 0;
}

void pixbuf_file_rewind(struct pixbuf_file *file)
{
}

#endif
