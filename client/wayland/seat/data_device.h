/* wl_data_device: the clipboard. */
#pragma once

#include "client/wayland/seat/seat.h"

bool data_device_init(struct server *server);
/* Offers the clipboard to the app that has, or is about to get, the keyboard. */
void selection_send(struct seat *seat, struct wl_client *client);
