/* What each connection, and each user, may make the daemon hold. */
#pragma once

#include <stdint.h>
#include <sys/types.h>

#include "common/list.h"
#include "common/settings.h"

enum resource {
	RESOURCE_CONNECTIONS,
	RESOURCE_LAYERS,
	RESOURCE_BUFFERS,
	/* Recordings count too. */
	RESOURCE_STREAMS,
	/* Mapped buffers, and the daemon's own copies of them. */
	RESOURCE_BYTES,
	RESOURCE_DESCRIPTORS,
	N_RESOURCES,
};

struct limits {
	int64_t per_client[N_RESOURCES], per_user[N_RESOURCES];
	size_t message_size;
	/* Also bounds the requests that await their reply. */
	size_t queued_events;
	/* Pixels that one request may have copied, converted or captured. */
	int64_t request_pixels;
};

/* The [limits] section. */
extern const struct setting_key limit_keys[];
void limits_read(struct limits *limits, const struct settings *settings);

struct quotas {
	struct limits limits;
	struct list users;
};

/* One connection's use. It lasts until all is refunded, which kept layers put off. */
struct account;

/* Starts out charged with one connection. */
int account_open(struct quotas *quotas, uid_t uid, struct account **account, struct error *error);
/* 0, or -EDQUOT with the limit's name. */
int account_charge(struct account *account, enum resource resource, int64_t amount,
		   struct error *error);
void account_refund(struct account *account, enum resource resource, int64_t amount);

uid_t account_uid(const struct account *account);
int64_t account_used(const struct account *account, enum resource resource);
int64_t account_room(const struct account *account, enum resource resource);

int limits_check_pixels(const struct limits *limits, int64_t pixels, struct error *error);
