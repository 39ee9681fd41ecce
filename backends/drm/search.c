/* Lists the connectors of all cards, and gives each output one of them. */
#include "backends/drm/search.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/text.h"

#define MAX_CARDS 16
#define MAX_CANDIDATES 64

struct candidate {
	struct card *card;
	uint32_t id;
	char name[CONNECTOR_NAME_MAX];
	bool is_built_in;
	drmModeConnection connection;
};

struct survey {
	struct card *cards[MAX_CARDS];
	struct candidate candidates[MAX_CANDIDATES];
	size_t n_cards, n_candidates;
};

static struct list searches = { &searches, &searches };
/* Guards that list and its members' connectors. Never held across a call to a device. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static int copy_setting(const struct settings *settings, const char *key, const char *prefix,
			char *into, size_t size, struct error *error)
{
	const char *text = settings_text(settings, key);

	if (settings_is(settings, key, "auto") ||
	    snprintf(into, size, "%s%s", strchr(text, '/') ? "" : prefix, text) < (int)size)
		return 0;
	error_format(error, "'%s' is too long: it has up to %zu bytes.", key, size - 1);
	settings_blame(settings, key, error);
	return -EINVAL;
}

int search_init(struct search *search, const struct settings *settings, struct error *error)
{
	int result = copy_setting(settings, "device", "/dev/dri/", search->device,
				  sizeof(search->device), error);

	if (result == 0)
		result = copy_setting(settings, "connector", "", search->connector,
				      sizeof(search->connector), error);
	pthread_mutex_lock(&lock);
	list_add(&searches, &search->link);
	pthread_mutex_unlock(&lock);
	return result;
}

void search_finish(struct search *search)
{
	pthread_mutex_lock(&lock);
	list_remove(&search->link);
	pthread_mutex_unlock(&lock);
}

static bool is_built_in(uint32_t type)
{
	return type == DRM_MODE_CONNECTOR_DPI || type == DRM_MODE_CONNECTOR_DSI ||
	       type == DRM_MODE_CONNECTOR_LVDS || type == DRM_MODE_CONNECTOR_eDP ||
	       type == DRM_MODE_CONNECTOR_SPI || type == DRM_MODE_CONNECTOR_Unknown;
}

/* Probing can disturb a display that another output is driving. */
static drmModeConnector *look_at(int fd, uint32_t id)
{
	drmModeConnector *connector = drmModeGetConnectorCurrent(fd, id);

	if (!connector || connector->connection == DRM_MODE_CONNECTED)
		return connector;
	drmModeFreeConnector(connector);
	return drmModeGetConnector(fd, id);
}

static void add_connector(struct survey *survey, struct card *card, uint32_t id)
{
	drmModeConnector *connector = look_at(card->fd, id);
	struct candidate *candidate = &survey->candidates[survey->n_candidates];
	const char *type;

	if (!connector)
		return;
	type = drmModeGetConnectorTypeName(connector->connector_type);
	*candidate = (struct candidate){ card, id, .connection = connector->connection,
					 .is_built_in = is_built_in(connector->connector_type) };
	snprintf(candidate->name, sizeof(candidate->name), "%s-%u", type ? type : "Unknown",
		 connector->connector_type_id);
	survey->n_candidates++;
	drmModeFreeConnector(connector);
}

static int add_card(struct survey *survey, const char *path, struct error *error)
{
	drmModeRes *resources;
	struct card *card;
	int result = card_open(path, &card, error);

	if (result < 0)
		return result;
	survey->cards[survey->n_cards++] = card;
	resources = drmModeGetResources(card->fd);
	for (int i = 0; resources && i < resources->count_connectors; i++)
		if (survey->n_candidates < MAX_CANDIDATES)
			add_connector(survey, card, resources->connectors[i]);
	drmModeFreeResources(resources);
	return 0;
}

/* Returns why a card that may have the display could not be asked. */
static int add_all_cards(struct survey *survey, struct error *error)
{
	glob_t paths = { 0 };
	int result = 0;

	glob("/dev/dri/card*", 0, NULL, &paths);
	for (size_t i = 0; i < MIN(paths.gl_pathc, MAX_CARDS); i++) {
		struct error why;
		int added = add_card(survey, paths.gl_pathv[i], &why);

		if (added < 0 && added != -ENOTTY)
			result = error_set(error, added, "%s", why.text);
	}
	globfree(&paths);
	if (result == 0 && survey->n_cards == 0)
		return error_set(
			error, -ENOENT,
			"no card in /dev/dri drives a display. Load its driver or enable it "
			"in the device tree; a kernel without DRM needs backend=fbdev.");
	return result;
}

/* As the kernel names it, with or without its card, as in "card0-DPI-1". */
static bool is_named(const struct search *search, const struct candidate *candidate)
{
	char long_name[2 * CONNECTOR_NAME_MAX];

	snprintf(long_name, sizeof(long_name), "card%u-%s", candidate->card->number,
		 candidate->name);
	return (text_same_name(search->connector, candidate->name) ||
		text_same_name(search->connector, long_name)) &&
	       (!search->device[0] || scanout_node_is_current(candidate->card->fd, search->device));
}

static bool is_reserved(const struct search *search, const struct candidate *candidate)
{
	list_for_each(const struct search, other, &searches, link) {
		if (other->card == candidate->card && other->connector_id == candidate->id)
			return true;
		if (!search->connector[0] && is_named(other, candidate))
			return true;
	}
	return false;
}

/* Higher is better, and 0 is unusable. A panel's driver often cannot detect the panel. */
static int rank(const struct search *search, const struct candidate *candidate)
{
	if (candidate->connection == DRM_MODE_DISCONNECTED || is_reserved(search, candidate))
		return 0;
	if (search->connector[0])
		return is_named(search, candidate);
	return candidate->is_built_in ? 2 : candidate->connection == DRM_MODE_CONNECTED;
}

/* How many outputs earlier in the config ask for the same, and have no connector yet. */
static int count_ahead(const struct search *search)
{
	int count = 0;

	list_for_each(const struct search, other, &searches, link) {
		if (other == search)
			break;
		count += !other->card && strcmp(other->device, search->device) == 0 &&
			 text_same_name(other->connector, search->connector);
	}
	return count;
}

static bool choose(struct search *search, const struct survey *survey)
{
	int ahead = count_ahead(search);

	for (int wanted = 2; wanted > 0; wanted--) {
		for (size_t i = 0; i < survey->n_candidates; i++) {
			const struct candidate *candidate = &survey->candidates[i];

			if (rank(search, candidate) != wanted || ahead-- > 0)
				continue;
			search->card = candidate->card;
			search->connector_id = candidate->id;
			search->is_built_in = candidate->is_built_in;
			memcpy(search->name, candidate->name, sizeof(search->name));
			return true;
		}
	}
	return false;
}

/* No hot-plug event comes when another output releases its connector. */
static bool is_any_reserved(const struct search *search, const struct survey *survey)
{
	for (size_t i = 0; i < survey->n_candidates; i++)
		if (is_reserved(search, &survey->candidates[i]))
			return true;
	return false;
}

static int explain_none(const struct search *search, const struct survey *survey,
			struct error *error)
{
	char found[320] = " none";
	size_t length = 0;

	for (size_t i = 0; i < survey->n_candidates && length + 80 < sizeof(found); i++) {
		const struct candidate *candidate = &survey->candidates[i];
		const char *note = is_reserved(search, candidate) ? " (another output's)" : "";

		if (candidate->connection != DRM_MODE_CONNECTED && !*note)
			note = " (not connected)";
		length += snprintf(found + length, sizeof(found) - length, "%s card%u-%s%s",
				   i ? "," : "", candidate->card->number, candidate->name, note);
	}
	return error_set(error, is_any_reserved(search, survey) ? -EBUSY : -ENOTCONN,
			 "no free display is connected%s%s. Plug it in, or set 'connector' to one "
			 "of:%s.",
			 search->connector[0] ? " to " : "", search->connector, found);
}

int search_take(struct search *search, struct error *error)
{
	struct survey survey = { 0 };
	int result = search->device[0] ? add_card(&survey, search->device, error)
				       : add_all_cards(&survey, error);

	pthread_mutex_lock(&lock);
	if (!choose(search, &survey) && result == 0)
		result = explain_none(search, &survey, error);
	pthread_mutex_unlock(&lock);
	for (size_t i = 0, kept = 0; i < survey.n_cards; i++)
		if (survey.cards[i] != search->card || kept++)
			card_close(survey.cards[i]);
	return search->card ? card_become_master(search->card, error) : result;
}

void search_give_back(struct search *search)
{
	struct card *card = search->card;

	pthread_mutex_lock(&lock);
	search->card = NULL;
	search->connector_id = 0;
	pthread_mutex_unlock(&lock);
	card_close(card);
}
