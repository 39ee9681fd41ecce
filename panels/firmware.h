/* The firmware of Linux's panel-mipi-dbi driver: a header, then command, count and parameters. */
#pragma once

/* The magic, and the version. */
#define FIRMWARE_HEADER "MIPI DBI\0\0\0\0\0\0\0\1"
#define FIRMWARE_HEADER_SIZE 16
/* With one parameter, this command is a pause in milliseconds. */
#define FIRMWARE_PAUSE 0x00
#define FIRMWARE_MAX_VALUE 255
