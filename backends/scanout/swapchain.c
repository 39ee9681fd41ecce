/* Tracks the damage that each of the images has missed. */
#include "backends/scanout/swapchain.h"

void swapchain_reset(struct swapchain *chain, struct rect whole, int n_images, int front)
{
	*chain = (struct swapchain){ whole, n_images, front, .is_glass_unknown = true };
}

void swapchain_begin(struct swapchain *chain, struct damage *damage, struct scanout_frame *frame)
{
	if (chain->is_glass_unknown)
		*damage = (struct damage){ 1, { chain->whole } };
	chain->is_glass_unknown = false;
	frame->changed = *damage;
	if (damage->count > 0) {
		chain->front = (chain->front + 1) % chain->n_images;
		damage_add_all(damage, &chain->missed[chain->front]);
		for (int i = 0; i < chain->n_images; i++)
			damage_add_all(&chain->missed[i], &frame->changed);
		chain->missed[chain->front].count = 0;
	}
	frame->image = chain->front;
	frame->painted = *damage;
}
