/* One socket to one daemon. Each call gives -ENOTCONN once that is lost. */
#pragma once

#include "client/lib/display.h"
#include "common/clock.h"

struct outgoing {
	Displayd__Request request;
	const int *fds;
	size_t n_fds;
	/* Optional: where the request names `output`, whose number may differ with each daemon. */
	uint32_t *output_field;
	const struct output *output;
};

bool link_init(struct display *display);
void link_finish(struct display *display);

/* Leaves the link in LINK_GREETING. The result is connect()'s errno, and comes with no text. */
int link_open(struct display *display, const char *path);
void link_close(struct display *display);
/* The daemon has gone or makes no sense: closes the link, and lets the session know. */
void link_lose(struct display *display, int code, const char *format, ...) PRINTF_LIKE(3, 4);
/* Makes the loss the latest failure. */
int link_failure(struct display *display);

/* Gives @request a serial. Returns the number of which that is the low half. */
uint64_t link_number(struct display *display, Displayd__Request *request);

/* Reads while the socket is full. */
int link_send(struct display *display, const struct outgoing *outgoing, int64_t deadline);
/* Never waits or reads. */
bool link_try_send(struct display *display, const Displayd__Request *request);
/* Sends, and waits for the answer. After 0 that is display->link.reply. */
int link_call(struct display *display, struct outgoing *outgoing, int64_t deadline);

/* Takes in what has arrived. False if that was nothing. */
bool link_read(struct display *display);

/* Any negative time means no limit. */
int64_t deadline_after(int64_t timeout_ms);
/* The events of @fd, which may be -1 to only sleep; 0 at the deadline; or -EINTR. */
int poll_until(int fd, short events, int64_t deadline);
