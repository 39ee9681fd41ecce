/*
 * Closes descriptors that came from clients. close() can wait for ever, on a
 * lingering socket or a file of a stalled mount, so that is a worker's job.
 */
#pragma once

struct fd_closer;
struct loop;

struct fd_closer *fd_closer_create(struct loop *loop);
void fd_closer_destroy(struct fd_closer *closer);
void fd_closer_close(struct fd_closer *closer, int fd);
