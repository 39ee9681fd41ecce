/* Recognises a picture file, works out its size and place on the screen, and decodes it. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "client/displayctl/picture/decoder.h"
#include "client/displayctl/picture/exif.h"
#include "client/displayctl/picture/pixbuf.h"

#define MAX_SIDE 65535
#define MAX_MEGAPIXELS 256
#define MAX_MEMORY_MIB 1024
/* A WebP file is read whole, because its orientation comes last. */
#define MAX_WEBP_SIZE ((size_t)128 << 20)
#define GIF_HEADER_SIZE 13

static const char *const type_names[] = { "PNG", "JPEG", "GIF", "BMP", "WebP" };

/* The header and the palette are followed by an extension or a frame. */
static bool is_gif(struct input *input)
{
	size_t block = GIF_HEADER_SIZE;

	if (!input_is_at(input, "GIF8", 0))
		return false;
	if (input_peek(input, block) >= block && input_bytes(input)[10] & 0x80)
		block += 6 << (input_bytes(input)[10] & 7);
	return input_peek(input, block + 1) <= block || strchr("!,", input_bytes(input)[block]);
}

int picture_identify(struct picture *picture, struct error *error)
{
	struct input *input = picture->input;

	if (input_is_at(input, "\x89PNG\r\n\x1a\n", 0))
		picture->type = PICTURE_PNG;
	else if (input_is_at(input, "\xff\xd8\xff", 0))
		picture->type = PICTURE_JPEG;
	else if (is_gif(input))
		picture->type = PICTURE_GIF;
	else if (input_is_at(input, "BM", 0))
		picture->type = PICTURE_BMP;
	else if (input_is_at(input, "RIFF", 0) && input_is_at(input, "WEBP", 8))
		picture->type = PICTURE_WEBP;
	else if (input->failure)
		return error_set(error, input->failure, "%s", strerror(-input->failure));
	else if (input_peek(input, 1) == 0)
		return error_set(error, -EINVAL, "the file is empty");
	else
		return error_set(
			error, -EINVAL,
			"this is not a PNG, JPEG, GIF, BMP or WebP file. To convert it, try "
			"'ffmpeg -i FILE -frames:v 1 -pix_fmt rgba out.png'.");
	return 0;
}

/* A board that runs out of memory kills a process, perhaps the daemon, so check first. */
static uint64_t usable_mib(void)
{
	FILE *file = fopen("/proc/meminfo", "re");
	uint64_t mib = MAX_MEMORY_MIB;
	char line[128];

	while (file && fgets(line, sizeof(line), file))
		if (strncmp(line, "MemAvailable:", 13) == 0)
			mib = MIN(mib, strtoull(line + 13, NULL, 10) >> 10);
	if (file)
		fclose(file);
	return mib;
}

static int32_t scale_side(int32_t side, int32_t to, int32_t from)
{
	return (int32_t)MAX(((int64_t)side * to + from / 2) / from, 1);
}

/* The largest size with the shape of @shape that fits in @room. */
static struct rect largest_inside(struct rect shape, struct rect room)
{
	if ((int64_t)shape.width * room.height > (int64_t)room.width * shape.height)
		room.height = scale_side(shape.height, room.width, shape.width);
	else
		room.width = scale_side(shape.width, room.height, shape.height);
	return room;
}

static struct rect centre_in(struct rect around, struct rect size)
{
	return (struct rect){ around.x + (around.width - size.width) / 2,
			      around.y + (around.height - size.height) / 2, size.width,
			      size.height };
}

/* Sets `bounds`, and returns the part of the @upright picture that goes there. */
static struct rect place(struct picture *picture, struct rect upright)
{
	struct rect box = picture->box, crop = upright;
	bool is_too_large = upright.width > box.width || upright.height > box.height;

	picture->bounds = box;
	if (picture->fit == PICTURE_FIT_STRETCH)
		return upright;
	if (picture->fit == PICTURE_FIT_FILL)
		return centre_in(upright, largest_inside(box, upright));
	if (picture->fit == PICTURE_FIT_CONTAIN ||
	    (picture->fit == PICTURE_FIT_SHRINK && is_too_large)) {
		picture->bounds = centre_in(box, largest_inside(upright, box));
		return upright;
	}
	if (picture->fit != PICTURE_FIT_WHOLE)
		crop = rect_intersect(upright, (struct rect){ 0, 0, box.width, box.height });
	picture->bounds = picture->is_always_centred ? centre_in(box, crop)
						     : rect_translate(crop, box.x, box.y);
	return picture->is_always_centred ? centre_in(upright, crop) : crop;
}

int picture_plan(struct picture *picture, uint32_t width, uint32_t height,
		 enum transform orientation, uint64_t bytes, struct error *error)
{
	enum transform transform = transform_combine(orientation, picture->transform);
	struct rect upright = { 0, 0, (int32_t)width, (int32_t)height };
	bool swaps = transform_swaps_axes(transform);
	uint64_t usable = usable_mib();

	if (MAX(width, height) > MAX_SIDE || (uint64_t)width * height > MAX_MEGAPIXELS * 1000000ULL)
		return error_set(
			error, -EFBIG,
			"the picture is %ux%u. The limit is %d megapixels, and %d pixels a "
			"side. Save a smaller copy.",
			width, height, MAX_MEGAPIXELS, MAX_SIDE);
	if (picture->fit == PICTURE_FIT_WHOLE && MAX(width, height) > IMAGE_MAX_SIDE)
		return error_set(
			error, -EFBIG,
			"the picture is %ux%u, and a side may be %d at most. Add --fit fit "
			"to scale it down.",
			width, height, IMAGE_MAX_SIDE);
	upright = rect_transform(upright, transform, upright.width, upright.height);
	picture->crop = rect_transform(place(picture, upright), transform_invert(transform),
				       upright.width, upright.height);
	picture->transform = transform;
	picture->width = swaps ? picture->bounds.height : picture->bounds.width;
	picture->height = swaps ? picture->bounds.width : picture->bounds.height;
	bytes += 4 * rect_area(picture->bounds);
	if (picture->width != picture->crop.width || picture->height != picture->crop.height)
		bytes += sizeof(scaler_sum) *
			 MIN(rect_area(picture->bounds), rect_area(picture->crop));
	if (bytes >> 20 > usable)
		return error_set(
			error, -ENOMEM,
			"this %ux%u picture needs %llu MiB of memory, and only %llu MiB can "
			"be used. %s",
			width, height, (unsigned long long)(bytes >> 20),
			(unsigned long long)usable,
			picture->fit == PICTURE_FIT_WHOLE
				? "Add --fit fit to scale it down."
				: "Save a smaller copy, or a JPEG that is not progressive.");
	return 0;
}

int picture_divisor(const struct picture *picture)
{
	int divisor = 8;

	/* The scaler still halves the size, which hides the rounding of the crop. */
	while (divisor > 1 && (picture->crop.width < 2 * divisor * picture->width ||
			       picture->crop.height < 2 * divisor * picture->height))
		divisor /= 2;
	return picture->key == DISPLAY_NO_KEY ? divisor : 1;
}

int picture_start(struct picture *picture, int divisor, struct error *error)
{
	struct rect crop = { picture->crop.x / divisor, picture->crop.y / divisor,
			     DIV_ROUND_UP(picture->crop.width, divisor),
			     DIV_ROUND_UP(picture->crop.height, divisor) };

	if (scaler_init(&picture->scaler, crop, picture->width, picture->height, picture->key) < 0)
		return error_no_memory(error);
	return 0;
}

/* 0 beyond the end of the input. */
static uint32_t peek_le32(struct input *input, size_t offset)
{
	const uint8_t *at;

	if (input_peek(input, offset + 4) < offset + 4)
		return 0;
	at = input_bytes(input) + offset;
	return FOURCC(at[0], at[1], at[2], at[3]);
}

/* The size in a BMP's header is often wrong, so it is worked out where the pixels allow that. */
static uint64_t min_bmp_size(struct input *input)
{
	enum {
		FILE_SIZE = 2,
		PIXELS = 10,
		HEADER_SIZE = 14,
		WIDTH = 18,
		HEIGHT = 22,
		DEPTH = 28,
		COMPRESSION = 30
	};
	uint32_t compression = peek_le32(input, COMPRESSION);
	uint64_t row_bits = (uint64_t)peek_le32(input, WIDTH) * (peek_le32(input, DEPTH) & 0xffff);

	if (peek_le32(input, HEADER_SIZE) < 40 || compression == 1 || compression == 2)
		return peek_le32(input, FILE_SIZE);
	return peek_le32(input, PIXELS) +
	       DIV_ROUND_UP(row_bits, 32) * 4 * llabs((int32_t)peek_le32(input, HEIGHT));
}

static enum transform webp_orientation(struct input *input, size_t file_size)
{
	size_t size = input_peek(input, file_size);
	const uint8_t *data = input_bytes(input);

	/* After the RIFF header, each chunk is a name, a length, and data padded to even size. */
	for (uint64_t at = 12; at + 8 <= size;) {
		uint64_t length = peek_le32(input, at + 4);

		if (memcmp(data + at, "EXIF", 4) == 0)
			return exif_orientation(data + at + 8, MIN(length, size - at - 8));
		at += 8 + length + length % 2;
	}
	return TRANSFORM_NORMAL;
}

struct pixbuf_plan {
	struct picture *picture;
	enum transform orientation;
};

static int plan_pixbuf(void *data, int32_t width, int32_t height, struct error *error)
{
	const struct pixbuf_plan *plan = data;
	struct picture *picture = plan->picture;
	/* gdk-pixbuf keeps the whole picture, and for GIF its palette indices too. */
	uint64_t bytes = (uint64_t)width * height * (picture->type == PICTURE_GIF ? 5 : 4);

	return picture_plan(picture, width, height, plan->orientation, bytes, error);
}

static int add_rows(struct picture *picture, const struct image *image, struct error *error)
{
	uint8_t *row = malloc(4 * (size_t)image->width);
	size_t bytes = format_info(image->format)->bytes;

	if (!row)
		return error_no_memory(error);
	memset(row, 0xff, 4 * (size_t)image->width);
	for (int32_t y = 0; y < image->height; y++) {
		const uint8_t *from = image_pixel(image, 0, y);

		for (size_t x = 0; bytes == 3 && x < (size_t)image->width; x++)
			memcpy(row + 4 * x, from + 3 * x, 3);
		scaler_add(&picture->scaler, bytes == 3 ? row : from, y, 0, 1);
	}
	free(row);
	return 0;
}

static int decode_with_pixbuf(struct picture *picture, struct error *error)
{
	struct input *input = picture->input;
	struct pixbuf_plan plan = { picture };
	struct pixbuf_request request = { type_names[picture->type], MAX_SIDE, plan_pixbuf, &plan };
	struct pixbuf_file *file;
	struct image image;
	int result;

	if (picture->type == PICTURE_WEBP) {
		request.min_file_size = 8 + (uint64_t)peek_le32(input, 4);
		if (request.min_file_size > MAX_WEBP_SIZE)
			return error_set(
				error, -EFBIG,
				"a WebP file may have %zu MiB at most. Save a smaller copy.",
				MAX_WEBP_SIZE >> 20);
		plan.orientation = webp_orientation(input, request.min_file_size);
	} else if (picture->type == PICTURE_BMP) {
		request.min_file_size = min_bmp_size(input);
	}
	result = pixbuf_file_create(input, &request, &file, error);
	if (result < 0)
		return result;
	image = pixbuf_file_image(file);
	result = picture_start(picture, 1, error);
	if (result == 0)
		result = add_rows(picture, &image, error);
	pixbuf_file_destroy(file);
	return result;
}

int picture_load(struct picture *picture, struct error *error)
{
	int failure, result = picture->type == PICTURE_PNG    ? picture_decode_png(picture, error)
			      : picture->type == PICTURE_JPEG ? picture_decode_jpeg(picture, error)
							      : decode_with_pixbuf(picture, error);

	failure = picture->input->failure;
	if (result < 0)
		return failure ? error_set(error, failure, "%s", strerror(-failure)) : result;
	picture->is_premultiplied = scaler_changes_size(&picture->scaler);
	if (picture->is_premultiplied)
		picture->key = DISPLAY_NO_KEY;
	return scaler_take_result(&picture->scaler, &picture->image) < 0 ? error_no_memory(error)
									 : 0;
}

void picture_finish(struct picture *picture)
{
	scaler_finish(&picture->scaler);
	image_finish(&picture->image);
}
