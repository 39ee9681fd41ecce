/*
 * Closes descriptors that came from clients. close() can wait for ever, on a
 * lingering socket or a file of a stalled mount, so that is a worker's job.
 */
#pragma once

struct janitor;
struct loop;

struct janitor *janitor_create(struct loop *loop);
void janitor_destroy(struct janitor *janitor);
void janitor_close(struct janitor *janitor, int fd);
