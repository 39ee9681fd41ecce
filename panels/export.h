/* Writes a panel in the forms that kernel drivers read. Nothing is written after a failure. */
#pragma once

#include <stdio.h>

#include "panels/panel.h"

/* Firmware for Linux's panel-mipi-dbi driver. */
int panel_export_firmware(const struct panel *panel, FILE *out, struct error *error);
/* A node with timings and Rockchip's panel-init-sequence. */
int panel_export_device_tree(const struct panel *panel, FILE *out, struct error *error);
/* Why the kernel's driver would not show a true picture with either, or NULL. */
const char *panel_export_caveat(const struct panel *panel);
