/* An open frame buffer device, set up for one page or two. Every call may block. */
#pragma once

#include "backends/fbdev/layout.h"
#include "backends/scanout/mapping.h"
#include "common/error.h"

struct screen {
	const char *path;
	/* -1 while closed. */
	int fd, tty_fd;
	unsigned int number;
	struct fb_fix_screeninfo fix;
	struct fb_var_screeninfo var, found_var;
	bool has_console, has_changed_var;
	/*
	 * Deferred I/O: the driver notices which memory pages are written, and sends their rows
	 * over a slow bus. It needs no pan, and under DRM a pan sends the whole picture.
	 */
	bool is_deferred;
	struct layout layout;
	struct mapping mapping;
	int n_pages;
	/* From one page's first row to the next one's. */
	uint32_t page_rows;
};

/* A @bits of 0 keeps the depth. Call screen_close() after a failure too. */
int screen_open(struct screen *screen, uint32_t bits, int max_pages, struct error *error);
/* With @restores, the device and the console get back the settings that they had. */
void screen_close(struct screen *screen, bool restores);

uint8_t *screen_page(const struct screen *screen, int page);

/* These return 0 or a negative errno. */

/* Has a driver with deferred I/O send what was written now, and not when its timer runs out. */
int screen_flush(struct screen *screen);
/* Has the driver show @page, which differs in @changed from what it shows. */
int screen_pan(struct screen *screen, int page, struct rect changed);
int screen_wait_for_vsync(struct screen *screen);
int screen_blank(struct screen *screen, int level);
/* -ENODEV once it is gone, and -ESTALE if another program has changed its mode. */
int screen_check(struct screen *screen);

/* Explains that @doing failed with the negative errno @code. */
int screen_explain(const struct screen *screen, int code, const char *doing, struct error *error);
