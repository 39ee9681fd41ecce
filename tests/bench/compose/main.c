/* bench-compose [SCENE]...: prints one JSON object of the scenes named, or of all. */
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "common/util.h"
#include "tests/bench/compose/scenes.h"

static const struct {
	const char *name;
	void (*run)(void);
} scenes[] = {
	{ "opacity4", bench_opacity4 }, { "alpha6", bench_alpha6 },
	{ "camera", bench_camera },	{ "rotate", bench_rotate },
	{ "keyed", bench_keyed },	{ "alpha6_1080p", bench_alpha6_1080p },
	{ "crowd", bench_crowd },	{ "scaled_roi", bench_scaled_roi },
	{ "sweep", bench_sweep },
};

static bool is_wanted(const char *name, int argc, char **argv)
{
	for (int i = 1; i < argc; i++)
		if (strcmp(argv[i], name) == 0)
			return true;
	return argc == 1;
}

int main(int argc, char **argv)
{
	int count = 0;

	for (size_t i = 0; i < ARRAY_SIZE(scenes); i++) {
		if (!is_wanted(scenes[i].name, argc, argv))
			continue;
		printf("%s\"%s\": {", count++ == 0 ? "{" : ",\n ", scenes[i].name);
		scenes[i].run();
		printf("}");
	}
	if (count > 0)
		return puts("}") < 0;
	fprintf(stderr, "No such scene. There are:");
	for (size_t i = 0; i < ARRAY_SIZE(scenes); i++)
		fprintf(stderr, " %s", scenes[i].name);
	fprintf(stderr, "\n");
	return 2;
}
