/* Any bytes as a calibration file. A matrix that is accepted must survive being saved. */
#include <math.h>
#include <stdlib.h>

#include "common/calibration.h"
#include "common/text.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct calibration_source source, saved;
	char numbers[CALIBRATION_TEXT_SIZE], *text;
	struct error error;

	if (text_decode(data, size, &text, &error) < 0)
		return 0;
	if (calibration_parse(text, &source, &error) == 0 && !source.is_pointercal &&
	    calibration_parse(calibration_format(&source.matrix, numbers), &saved, &error) == 0)
		for (size_t i = 0; i < ARRAY_SIZE(saved.matrix.m); i++)
			if (!(fabs(saved.matrix.m[i] - source.matrix.m[i]) < 1e-6))
				abort();
	free(text);
	return 0;
}
