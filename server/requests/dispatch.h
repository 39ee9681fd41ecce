/* Unpacks a request, checks its rights, and calls its handler. */
#pragma once

struct request;

/* Unpacks, checks and handles request->packet, and answers it. Returns the handler's result. */
int request_dispatch(struct request *request);
