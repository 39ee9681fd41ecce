/* Counts what each connection and user holds, against the limits. */
#include "server/quota.h"

#include <inttypes.h>
#include <stdlib.h>

#include "proto/framing.h"

#define MIB (INT64_C(1) << 20)

struct user {
	struct list link;
	struct quotas *quotas;
	uid_t uid;
	int64_t used[N_RESOURCES];
};

struct account {
	struct user *user;
	int64_t used[N_RESOURCES];
};

const struct setting_key limit_keys[] = {
	{ "user-connections", SETTING_INTEGER, 1, 65536, NULL, "256" },
	{ "client-layers", SETTING_INTEGER, 1, 65536, NULL, "512" },
	{ "user-layers", SETTING_INTEGER, 1, 65536, NULL, "2048" },
	{ "client-buffers", SETTING_INTEGER, 1, 65536, NULL, "1024" },
	{ "user-buffers", SETTING_INTEGER, 1, 65536, NULL, "4096" },
	{ "client-streams", SETTING_INTEGER, 0, 1024, NULL, "8" },
	{ "user-streams", SETTING_INTEGER, 0, 1024, NULL, "32" },
	{ "client-mapped-mib", SETTING_INTEGER, 1, 65536, NULL, "256" },
	{ "user-mapped-mib", SETTING_INTEGER, 1, 65536, NULL, "768" },
	{ "client-descriptors", SETTING_INTEGER, 0, 65536, NULL, "128" },
	{ "user-descriptors", SETTING_INTEGER, 0, 65536, NULL, "512" },
	{ "message-bytes", SETTING_INTEGER, 4096, PROTOCOL_MAX_MESSAGE_SIZE, NULL, "131072" },
	{ "queued-events", SETTING_INTEGER, 16, 65536, NULL, "2048" },
	{ "request-megapixels", SETTING_INTEGER, 1, 65536, NULL, "8" },
	{ 0 },
};

static const struct {
	const char *client_key, *user_key, *noun;
	int64_t unit;
} resources[N_RESOURCES] = {
	[RESOURCE_CONNECTIONS] = { "user-connections", "user-connections", "connections", 1 },
	[RESOURCE_LAYERS] = { "client-layers", "user-layers", "layers", 1 },
	[RESOURCE_BUFFERS] = { "client-buffers", "user-buffers", "buffers", 1 },
	[RESOURCE_STREAMS] = { "client-streams", "user-streams", "streams and recordings", 1 },
	[RESOURCE_BYTES] = { "client-mapped-mib", "user-mapped-mib", "MiB of pixels", MIB },
	[RESOURCE_DESCRIPTORS] = { "client-descriptors", "user-descriptors", "descriptors", 1 },
};

void limits_read(struct limits *limits, const struct settings *settings)
{
	for (int i = 0; i < N_RESOURCES; i++) {
		int64_t unit = resources[i].unit;

		limits->per_client[i] = settings_integer(settings, resources[i].client_key) * unit;
		limits->per_user[i] = settings_integer(settings, resources[i].user_key) * unit;
	}
	limits->message_size = settings_integer(settings, "message-bytes");
	limits->queued_events = settings_integer(settings, "queued-events");
	limits->request_pixels = settings_integer(settings, "request-megapixels") * MIB;
}

static int refuse(const char *who, int64_t limit, const char *noun, const char *key,
		  struct error *error)
{
	return error_set(error, -EDQUOT,
			 "limit reached: one %s may have %" PRId64 " %s. Use fewer, or raise '%s' "
			 "under [limits] in displayd's config file.",
			 who, limit, noun, key);
}

int limits_check_pixels(const struct limits *limits, int64_t pixels, struct error *error)
{
	if (pixels <= limits->request_pixels)
		return 0;
	return refuse("request", limits->request_pixels / MIB,
		      "megapixels copied, scaled or captured", "request-megapixels", error);
}

static bool is_unused(const int64_t used[N_RESOURCES])
{
	for (int i = 0; i < N_RESOURCES; i++)
		if (used[i])
			return false;
	return true;
}

static struct user *get_user(struct quotas *quotas, uid_t uid)
{
	struct user *added;

	list_for_each(struct user, user, &quotas->users, link)
		if (user->uid == uid)
			return user;
	added = malloc(sizeof(*added));
	if (added) {
		*added = (struct user){ .quotas = quotas, .uid = uid };
		list_add(&quotas->users, &added->link);
	}
	return added;
}

static void close_if_unused(struct account *account)
{
	struct user *user = account->user;

	if (is_unused(account->used))
		free(account);
	if (is_unused(user->used)) {
		list_remove(&user->link);
		free(user);
	}
}

int account_open(struct quotas *quotas, uid_t uid, struct account **account, struct error *error)
{
	struct account *opened = calloc(1, sizeof(*opened));
	int result;

	if (opened)
		opened->user = get_user(quotas, uid);
	if (!opened || !opened->user) {
		free(opened);
		return error_no_memory(error);
	}
	result = account_charge(opened, RESOURCE_CONNECTIONS, 1, error);
	if (result == 0) {
		*account = opened;
		return 0;
	}
	/* The limit is at least 1, so the user has other connections and stays. */
	free(opened);
	return result;
}

int account_charge(struct account *account, enum resource resource, int64_t amount,
		   struct error *error)
{
	const struct limits *limits = &account->user->quotas->limits;
	int64_t unit = resources[resource].unit;

	if (amount && amount > limits->per_client[resource] - account->used[resource])
		return refuse("connection", limits->per_client[resource] / unit,
			      resources[resource].noun, resources[resource].client_key, error);
	if (amount && amount > limits->per_user[resource] - account->user->used[resource])
		return refuse("user", limits->per_user[resource] / unit, resources[resource].noun,
			      resources[resource].user_key, error);
	account->used[resource] += amount;
	account->user->used[resource] += amount;
	return 0;
}

void account_refund(struct account *account, enum resource resource, int64_t amount)
{
	account->used[resource] -= amount;
	account->user->used[resource] -= amount;
	close_if_unused(account);
}

uid_t account_uid(const struct account *account)
{
	return account->user->uid;
}

int64_t account_used(const struct account *account, enum resource resource)
{
	return account->used[resource];
}

int64_t account_room(const struct account *account, enum resource resource)
{
	const struct limits *limits = &account->user->quotas->limits;
	int64_t room = MIN(limits->per_client[resource] - account->used[resource],
			   limits->per_user[resource] - account->user->used[resource]);

	return MAX(room, 0);
}
