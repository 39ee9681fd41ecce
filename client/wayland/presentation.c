/* wp_presentation. A feedback's user data is the low bits of the daemon's commit number. */
#include "client/wayland/presentation.h"

#include <time.h>

#include "client/wayland/surface/surface.h"
#include "common/clock.h"
#include "presentation-time-protocol.h"

void presentation_note_sent(struct wl_list *sent, struct wl_list *feedbacks, uint64_t number)
{
	struct wl_resource *feedback;

	wl_resource_for_each(feedback, feedbacks)
		wl_resource_set_user_data(feedback, (void *)(uintptr_t)number);
	resources_move(sent, feedbacks);
}

/* It sets no flag: the daemon does not say whether a frame was synchronised with the scan. */
static void send_presented(struct server *server, struct wl_resource *feedback,
			   const struct display_feedback *outcome)
{
	uint32_t millihz = server->screen.refresh_millihz;
	uint64_t seconds = (uint64_t)(outcome->time / NS_PER_S);
	struct wl_resource *output;

	wl_resource_for_each(output, &server->outputs)
		if (wl_resource_get_client(output) == wl_resource_get_client(feedback))
			wp_presentation_feedback_send_sync_output(feedback, output);
	/* The sequence is 0, since the daemon counts frames and Wayland wants refresh cycles. */
	wp_presentation_feedback_send_presented(
		feedback, (uint32_t)(seconds >> 32), (uint32_t)seconds,
		(uint32_t)(outcome->time % NS_PER_S),
		millihz ? (uint32_t)(NS_PER_S * 1000 / millihz) : 0, 0, 0, 0);
}

void presentation_answer(struct server *server, struct wl_list *sent, uint64_t number,
			 const struct display_feedback *outcome)
{
	struct wl_resource *feedback, *next;

	wl_resource_for_each_safe(feedback, next, sent) {
		if ((uintptr_t)wl_resource_get_user_data(feedback) != (uintptr_t)number)
			continue;
		if (outcome && outcome->outcome == DISPLAY_OUTCOME_PRESENTED)
			send_presented(server, feedback, outcome);
		else
			wp_presentation_feedback_send_discarded(feedback);
		wl_resource_destroy(feedback);
	}
}

static void handle_feedback(struct wl_client *client, struct wl_resource *resource,
			    struct wl_resource *surface, uint32_t id)
{
	struct wl_resource *feedback = resource_create(
		resource, &wp_presentation_feedback_interface, id, NULL, NULL, NULL);

	if (feedback)
		resource_add_to_list(feedback, &surface_from_resource(surface)->pending.feedbacks);
}

static const struct wp_presentation_interface implementation = {
	.destroy = resource_handle_destroy,
	.feedback = handle_feedback,
};

static void bound(struct server *server, struct wl_resource *resource)
{
	wp_presentation_send_clock_id(resource, CLOCK_MONOTONIC);
}

bool presentation_init(struct server *server)
{
	return global_add(server, &wp_presentation_interface, 1, &implementation, bound);
}
