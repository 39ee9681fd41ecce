/* Stands in for png_file.c in a build without libpng. */
#include <errno.h>

#include "client/displayctl/png_file.h"

static int refuse(struct error *error)
{
	return error_set(error, -ENOTSUP,
			 "this displayctl was built without PNG. Rebuild it with -Dpng=enabled.");
}

int png_file_read(FILE *file, struct image *image, struct error *error)
{
	return refuse(error);
}

int png_file_write(FILE *file, const struct image *image, struct error *error)
{
	return refuse(error);
}
