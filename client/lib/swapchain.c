/* Two buffers for one layer, with pacing and buffer age. */
#include "client/lib/swapchain.h"

#include <stdlib.h>

#include "client/lib/session.h"

/* Two are enough: the daemon releases one as soon as it reads the commit of the other. */
#define N_PAGES 2

struct page {
	struct display_buffer *buffer;
	/* 0 if it holds no picture. */
	int age;
	/* Where it differs from the latest picture. */
	struct damage stale;
};

struct display_swapchain {
	struct list link;
	struct display *display;
	/* NULL once the layer is destroyed. */
	struct display_layer *layer;
	struct page pages[N_PAGES], *acquired, *latest;
	bool uses_rois;
};

int display_swapchain_create(struct display_layer *layer, const struct display_buffer_info *info,
			     struct display_swapchain **made)
{
	struct display_swapchain *swapchain = calloc(1, sizeof(*swapchain));
	int result = 0;

	*made = NULL;
	if (!swapchain)
		return out_of_memory(layer->display);
	swapchain->display = layer->display;
	swapchain->layer = layer;
	list_add(&layer->display->swapchains, &swapchain->link);
	for (int i = 0; result == 0 && i < N_PAGES; i++)
		result = display_buffer_create(layer->display, info, &swapchain->pages[i].buffer);
	if (result < 0)
		display_swapchain_destroy(swapchain);
	else
		*made = swapchain;
	return result;
}

void display_swapchain_destroy(struct display_swapchain *swapchain)
{
	if (!swapchain)
		return;
	for (int i = 0; i < N_PAGES; i++)
		display_buffer_destroy(swapchain->pages[i].buffer);
	list_remove(&swapchain->link);
	free(swapchain);
}

void swapchains_forget_layer(const struct display_layer *layer)
{
	list_for_each(struct display_swapchain, swapchain, &layer->display->swapchains, link)
		if (swapchain->layer == layer)
			swapchain->layer = NULL;
}

void swapchains_finish(struct display *display)
{
	list_for_each_safe(struct display_swapchain, swapchain, &display->swapchains, link)
		display_swapchain_destroy(swapchain);
}

static struct page *find_free_page(struct display_swapchain *swapchain)
{
	for (int i = 0; i < N_PAGES; i++)
		if (!swapchain->pages[i].buffer->is_busy)
			return &swapchain->pages[i];
	return NULL;
}

/* A client that has never named an ROI redraws everything, and would gain nothing. */
static void bring_up_to_date(struct display_swapchain *swapchain, struct page *page)
{
	if (!swapchain->latest || page == swapchain->latest || (page->age && !swapchain->uses_rois))
		return;
	buffer_copy(page->buffer, swapchain->latest->buffer, &page->stale);
	page->age = 1;
}

static int lacks_layer(struct display_swapchain *swapchain)
{
	return failure(swapchain->display, -EINVAL, "the swapchain's layer has been destroyed");
}

int display_swapchain_acquire(struct display_swapchain *swapchain, int timeout_ms,
			      struct display_buffer **buffer)
{
	int64_t deadline = deadline_after(timeout_ms);
	int result = swapchain->layer ? display_layer_wait_frame(swapchain->layer, timeout_ms, NULL)
				      : lacks_layer(swapchain);

	*buffer = NULL;
	while (result == 0 && !swapchain->acquired) {
		swapchain->acquired = find_free_page(swapchain);
		if (swapchain->acquired)
			bring_up_to_date(swapchain, swapchain->acquired);
		else
			result = session_wait(swapchain->display, deadline, "a free buffer");
	}
	if (result < 0)
		return result;
	*buffer = swapchain->acquired->buffer;
	return swapchain->acquired->age;
}

static void age_page(struct page *page, const struct display_layer *layer)
{
	if (page->age && page->age < INT32_MAX)
		page->age++;
	if (page->age && layer->has_rois)
		damage_add_all(&page->stale, &layer->rois);
	else
		damage_add(&page->stale, buffer_rect(page->buffer));
}

int display_swapchain_present(struct display_swapchain *swapchain, uint64_t *number)
{
	struct display_layer *layer = swapchain->layer;
	struct page *page = swapchain->acquired;

	if (!layer)
		return lacks_layer(swapchain);
	if (!page)
		return failure(
			swapchain->display, -EBUSY,
			"there is nothing to present. Call display_swapchain_acquire() first.");
	for (int i = 0; i < N_PAGES; i++)
		age_page(&swapchain->pages[i], layer);
	page->age = 1;
	page->stale.count = 0;
	layer->needs_all_pixels |= !swapchain->latest;
	swapchain->uses_rois |= layer->has_rois;
	swapchain->latest = page;
	swapchain->acquired = NULL;
	display_layer_set_buffer(layer, page->buffer);
	display_layer_request_frame(layer);
	return display_commit(swapchain->display, number);
}
