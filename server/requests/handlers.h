/* The handler of each request. dispatch.c has the route table. */
#pragma once

#include "server/ipc/request.h"

request_handler handle_hello, handle_subscribe;
request_handler handle_create_buffer, handle_destroy_buffer;
request_handler handle_create_layer, handle_commit;
request_handler handle_capture;
request_handler handle_start_recording, handle_queue_recording_buffer, handle_stop_recording;
request_handler handle_create_stream, handle_destroy_stream;
request_handler handle_get_status, handle_configure_output;
request_handler handle_set_power, handle_set_backlight, handle_set_partial_mode, handle_reinit;
request_handler handle_list_controls, handle_set_control;
request_handler handle_read_register, handle_write_register;
request_handler handle_inject_input, handle_grab_raw_touch, handle_configure_input;
