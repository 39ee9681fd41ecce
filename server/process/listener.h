/* The socket that clients connect to. */
#pragma once

#include <sys/types.h>

#include "common/error.h"

struct listener;
struct server;

/* Whether listener_open() could take @path, leaving aside who may write there or listens. */
int listener_check_path(const char *path, struct error *error);
/* Replaces a stale socket, and refuses a live one. @group may be NO_GROUP. */
int listener_open(const char *path, gid_t group, struct listener **listener, struct error *error);
/* For the socket that a service manager made. */
int listener_adopt(int fd, struct listener **listener, struct error *error);
/* Takes NULL. */
void listener_close(struct listener *listener);

/* Gives the socket's path with ".state" added. NULL for a socket without a path. */
const char *listener_state_folder(struct listener *listener);

/* Accepts for @server from now on. */
int listener_serve(struct listener *listener, struct server *server, struct error *error);
