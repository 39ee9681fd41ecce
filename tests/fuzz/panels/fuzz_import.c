/* Any bytes as a vendor's sequence, with and without a size. */
#include <stdlib.h>

#include "panels/import.h"

#ifndef SOURCE
#define SOURCE NULL
#endif

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct import_options options = { .from = SOURCE };
	struct error error;
	char *text;

	if (panel_import("fuzz", data, size, &options, &text, &error) < 0) {
		options.width = 240;
		options.height = 135;
		panel_import("fuzz", data, size, &options, &text, &error);
	}
	free(text);
	return 0;
}
