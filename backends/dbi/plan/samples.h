/* The last few values of a measurement. Quantiles of them ignore an outlier. */
#pragma once

#define SAMPLES_KEPT 15

/* All zeros is empty. */
struct samples {
	int count, next;
	double values[SAMPLES_KEPT];
};

void samples_add(struct samples *samples, double value);
/* The value that @share of them, from 0 to 1, do not exceed. 0 if there are none. */
double samples_quantile(const struct samples *samples, double share);

/* The same for any @values, at least one, which it sorts. */
double quantile(double *values, int count, double share);
