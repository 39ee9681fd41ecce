/* Keeps the last few measurements, and finds their quantiles. */
#include "backends/dbi/plan/samples.h"

#include "common/util.h"

void samples_add(struct samples *samples, double value)
{
	samples->values[samples->next] = value;
	samples->next = (samples->next + 1) % SAMPLES_KEPT;
	samples->count = MIN(samples->count + 1, SAMPLES_KEPT);
}

double samples_quantile(const struct samples *samples, double share)
{
	struct samples sorted = *samples;

	return samples->count ? quantile(sorted.values, sorted.count, share) : 0;
}

/* By insertion, since the values are few and qsort() may allocate. */
double quantile(double *values, int count, double share)
{
	for (int i = 1; i < count; i++) {
		double value = values[i];
		int at = i;

		for (; at > 0 && values[at - 1] > value; at--)
			values[at] = values[at - 1];
		values[at] = value;
	}
	return values[(int)(share * (count - 1))];
}
