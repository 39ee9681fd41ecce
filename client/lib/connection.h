/* One socket to one daemon. Each call returns -ENOTCONN after it has closed. */
#pragma once

#include "client/lib/util.h"

struct outgoing {
	Displayd__Request request;
	const int *fds;
	size_t n_fds;
	/* Optional: where the request names `output`, whose number may differ with each daemon. */
	uint32_t *output_field;
	const struct output *output;
};

bool connection_init(struct display *display);
void connection_finish(struct display *display);

/* Leaves the state at CONNECTION_HANDSHAKE. Returns connect()'s errno, and sets no text. */
int connection_open(struct display *display, const char *path);
void connection_close(struct display *display);
/* Closes the connection after an error, stores the reason, and tells the listener. */
void connection_abort(struct display *display, int code, const char *format, ...) PRINTF_LIKE(3, 4);
/* Makes the reason for the close the app's latest error, and returns -ENOTCONN. */
int connection_failure(struct display *display);

/* Gives @request a serial. Returns its 64-bit number, whose low half is the serial. */
uint64_t connection_assign_serial(struct display *display, Displayd__Request *request);

/* Reads while the socket is full. */
int connection_send(struct display *display, const struct outgoing *outgoing, int64_t deadline);
/* Never waits or reads. */
bool connection_try_send(struct display *display, const Displayd__Request *request);
/* Sends, and waits for the answer. After 0 that is display->connection.reply. */
int connection_call(struct display *display, struct outgoing *outgoing, int64_t deadline);

/* Handles the packets that have arrived. Returns false if there were none. */
bool connection_read(struct display *display);

/* Returns 0, or the negative errno and the text of the error in @reply. */
int reply_get_error(const Displayd__Reply *reply, struct error *error);
