/* Chooses the kernels that this processor can run. */
#include "server/compose/kernels/kernels.h"

#if defined(__arm__)
#include <asm/hwcap.h>
#include <sys/auxv.h>
#endif

const struct kernels *kernels_supported(size_t rank)
{
	const struct kernels *sets[3];
	size_t count = 0;

#if defined(__x86_64__)
	if (__builtin_cpu_supports("avx2"))
		sets[count++] = &avx2_kernels;
	sets[count++] = &sse2_kernels;
#elif defined(__AARCH64EL__)
	sets[count++] = &neon_kernels;
#elif defined(__ARMEL__) && defined(__ARM_PCS_VFP)
	if (getauxval(AT_HWCAP) & HWCAP_NEON)
		sets[count++] = &neon_kernels;
#endif
	sets[count++] = &scalar_kernels;
	return rank < count ? sets[rank] : NULL;
}
