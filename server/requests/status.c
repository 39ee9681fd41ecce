/* What the status records say. docs/protocol.md lists the fields, which are promised for good. */
#include <unistd.h>

#include "panels/panel.h"
#include "server/input/input.h"
#include "server/output/output.h"
#include "server/requests/handlers.h"
#include "server/requests/status_page.h"
#include "server/scene/layer.h"
#include "server/scene/stream_binding.h"

static void describe_traffic(struct status_page *page, const struct output *output)
{
	struct backend_stats stats = { 0 };

	output->backend->ops->get_stats(output->backend, &stats);
	status_integer(page, "frames", (int64_t)stats.frames);
	status_integer(page, "torn_frames", (int64_t)stats.torn_frames);
	status_integer(page, "bus_bytes", (int64_t)stats.bus_bytes);
	status_integer(page, "bus_busy_us", stats.bus_busy_time / NS_PER_US);
	status_integer(page, "bus_errors", (int64_t)stats.bus_errors);
	status_integer(page, "recoveries", (int64_t)stats.recoveries);
	status_integer(page, "violations", (int64_t)stats.violations);
	status_text(page, "sync", stats.sync);
	status_flag(page, "paced", stats.is_paced);
	status_text(page, "te", stats.te);
	status_text(page, "miso", stats.miso);
	status_text(page, "advice", stats.advice);
	status_integer(page, "bus_hz", stats.bus_hz);
	status_integer(page, "full_frame_us", stats.full_frame_time / NS_PER_US);
	status_integer(page, "composed_pixels", (int64_t)output->repaint.composed_pixels);
	status_integer(page, "compose_us", output->repaint.total_time / NS_PER_US);
}

/* A config may hold the keys of other backends too. */
static const char *configured_device(const struct output_config *config)
{
	if (!settings_find_key(config->backend->keys, "device"))
		return NULL;
	return settings_text(config->settings, "device");
}

static void describe_output(struct status_page *page, const struct output *output)
{
	static const char *const power_names[] = { "on", "screen-off", "sleep", "off" };
	const struct backend_status *status = &output->backend->status;
	struct rect viewport = output_viewport(output);

	status_integer(page, "id", output->id);
	status_text(page, "name", output->name);
	status_text(page, "state", state_name(output->state));
	status_integer(page, "width", viewport.width);
	status_integer(page, "height", viewport.height);
	status_integer(page, "width_mm", output_size_mm(output).width);
	status_integer(page, "height_mm", output_size_mm(output).height);
	status_integer(page, "rotation", (int64_t)(output_transform(output) & 3) * 90);
	status_real(page, "refresh_hz", output->info.refresh_hz);
	status_text(page, "backend", output->config->backend->name);
	status_text(page, "device", configured_device(output->config));
	status_text(page, "panel", output->info.panel ? output->info.panel->name : NULL);
	status_text(page, "panel_file", output->info.panel ? output->info.panel->path : NULL);
	status_text(page, "format", format_info(output->info.format)->name);
	status_text(page, "power", power_names[output->power.wanted]);
	status_integer(page, "backlight", status->backlight);
	status_integer(page, "planes", output->planes.count);
	describe_traffic(page, output);
	status_text(page, "problem", status->phase == PHASE_ABSENT ? status->problem.text : NULL);
}

static void describe_frames(struct status_page *page, struct stream_stats stats)
{
	status_integer(page, "stream_frames", (int64_t)stats.frames);
	status_integer(page, "dropped", (int64_t)stats.dropped);
	status_integer(page, "corrupt", (int64_t)stats.corrupt);
}

static struct stream_stats count_frames(const struct client *client)
{
	struct stream_stats sum = client->counts.ended_streams;

	for (size_t i = 0; i < client->streams.count; i++)
		stream_binding_add_stats(client->streams.entries[i].object, &sum);
	return sum;
}

static void describe_client(struct status_page *page, const struct client *client)
{
	status_integer(page, "id", (int64_t)client->handle);
	status_text(page, "name", client->name);
	status_integer(page, "pid", client->peer.pid);
	status_integer(page, "uid", client->peer.uid);
	status_flag(page, "administrator", client->is_administrator);
	status_integer(page, "layers", (int64_t)client->layers.count);
	status_integer(page, "buffers", (int64_t)client->buffers.count);
	status_integer(page, "mapped_bytes", account_used(client->account, RESOURCE_BYTES));
	status_integer(page, "commits", (int64_t)client->counts.commits);
	status_integer(page, "presented", (int64_t)client->counts.presented);
	status_integer(page, "superseded", (int64_t)client->counts.superseded);
	status_integer(page, "not_shown", (int64_t)client->counts.not_shown);
	describe_frames(page, count_frames(client));
}

static const char *source_name(const struct layer_content *content)
{
	if (content->binding)
		return stream_info(content->binding->stream)->is_camera ? "camera" : "ring";
	if (content->format == FORMAT_NONE)
		return "none";
	return content->buffer ? "buffer" : "copy";
}

static bool may_see(const struct client *viewer, uid_t owner)
{
	return viewer->is_administrator || viewer->peer.uid == owner;
}

static void describe_layer(struct status_page *page, const struct layer *layer,
			   const struct client *viewer)
{
	const struct layer *cover;
	const struct layer_content *content = &layer->content;
	struct rect bounds = layer->placement.bounds;
	struct stream_stats stats = { 0 };

	status_integer(page, "handle", (int64_t)layer->handle);
	status_text(page, "name", layer->name);
	status_text(page, "output", layer->output->name);
	status_integer(page, "client", layer->client ? (int64_t)layer->client->handle : 0);
	status_integer(page, "uid", account_uid(layer->account));
	status_flag(page, "kept", layer->is_kept);
	status_integer(page, "x", bounds.x);
	status_integer(page, "y", bounds.y);
	status_integer(page, "width", bounds.width);
	status_integer(page, "height", bounds.height);
	status_integer(page, "z", layer->style.z);
	status_flag(page, "visible", layer->style.is_visible);
	status_integer(page, "opacity", layer->style.opacity);
	status_flag(page, "covered", scene_covers(layer, &cover));
	status_integer(
		page, "covered_by",
		cover && may_see(viewer, account_uid(cover->account)) ? (int64_t)cover->handle : 0);
	status_text(page, "source", source_name(content));
	status_text(page, "format", content->format ? format_info(content->format)->name : NULL);
	status_flag(page, "on_plane", layer->is_on_plane);
	status_flag(page, "focused", layer->output->router.focus.layer_handle == layer->handle);
	if (content->binding)
		stream_binding_add_stats(content->binding, &stats);
	describe_frames(page, stats);
}

static void describe_daemon(struct status_page *page, const struct server *server)
{
	status_text(page, "version", DISPLAYD_VERSION);
	status_integer(page, "protocol", PROTOCOL_VERSION);
	status_integer(page, "pid", getpid());
	status_real(page, "uptime_s", (double)(clock_now() - server->started_at) / NS_PER_S);
}

static void fill(struct status_page *page, const struct client *viewer, Displayd__RecordKind kind)
{
	const struct server *server = viewer->server;
	uint64_t position = 0;

	if (kind == DISPLAYD__RECORD_KIND__RECORD_KIND_OUTPUT) {
		list_for_each(const struct output, output, &server->outputs, link)
			if (status_begin(page, position++))
				describe_output(page, output);
	} else if (kind == DISPLAYD__RECORD_KIND__RECORD_KIND_CLIENT) {
		list_for_each(const struct client, client, &server->clients, link)
			if (may_see(viewer, client->peer.uid) && status_begin(page, client->handle))
				describe_client(page, client);
	} else if (kind == DISPLAYD__RECORD_KIND__RECORD_KIND_LAYER) {
		list_for_each(const struct layer, layer, &server->layers, link)
			if (layer->is_in_scene && may_see(viewer, account_uid(layer->account)) &&
			    status_begin(page, layer->handle))
				describe_layer(page, layer, viewer);
	} else if (kind == DISPLAYD__RECORD_KIND__RECORD_KIND_INPUT) {
		list_for_each(const struct input, input, &server->inputs.inputs, link)
			if (status_begin(page, position++))
				status_describe_input(page, input, viewer);
	} else if (status_begin(page, 0)) {
		describe_daemon(page, server);
	}
}

int handle_get_status(struct request *request)
{
	const Displayd__GetStatus *message = request->message->get_status;
	int result = request_check_range(request, message->kind, 0,
					 DISPLAYD__RECORD_KIND__RECORD_KIND_INPUT, "the kind");
	struct status_page *page;

	if (result < 0)
		return result;
	page = status_page_create(message->start);
	if (!page)
		return error_no_memory(&request->error);
	fill(page, request->client, message->kind);
	status_page_send(page, request->client, request->serial);
	return REQUEST_ANSWERED;
}
