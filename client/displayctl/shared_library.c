/* Looks up a list of functions with dlopen() and dlsym(). */
#include "client/displayctl/shared_library.h"

#include <dlfcn.h>
#include <string.h>

int shared_library_load(const char *file, const char *package, const char *const *names,
			void *pointers, struct error *error)
{
	void *library = dlopen(file, RTLD_LAZY);

	for (size_t i = 0; names[i]; i++) {
		void *function = library ? dlsym(library, names[i]) : NULL;

		if (!function)
			return error_set(error, -ENOTSUP,
					 "a library is missing (%s). Install the package %s.",
					 dlerror(), package);
		memcpy((char *)pointers + i * sizeof(function), &function, sizeof(function));
	}
	return 0;
}
