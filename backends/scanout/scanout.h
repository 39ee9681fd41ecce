/*
 * A backend for any kernel device that scans pictures out of memory, which is
 * what DRM and fbdev have in common. It paces frames, keeps damage per buffer,
 * orders power, backlight and the panel's registers, and picks a lost device up
 * again. A `struct scanout_device` supplies only the calls to the kernel.
 */
#pragma once

#include "backends/backend.h"
#include "backends/backlight/backlight.h"
#include "backends/bus/buses.h"

#define SCANOUT_MAX_IMAGES 2

struct scanout_device;

struct scanout_frame {
	/* Which of the device's images to show. */
	int image;
	/* What differs from the last frame. If nothing does, `image` is the one on show. */
	struct damage changed;
	/* What was composed into the image: the above, and what it had missed. */
	struct damage painted;
	/* Whether to show the planes that test_planes() last accepted, or none. */
	bool has_planes;
};

struct scanout_flip {
	int64_t time;
	/* False if the driver did not wait for a vblank, so that frames need our pacing. */
	bool is_vblank;
	/* The device compared the frame with the last one, and had nothing to send. */
	bool is_unchanged;
};

/* Failures are a negative errno, explained with their fix. */
struct scanout_device_ops {
	/* These may block, and run on the worker, one at a time. */

	/*
	 * Fills in the device's fields and shows nothing yet. close() follows a failure too.
	 * -ENOTCONN says that nothing will change without a hot-plug event.
	 */
	int (*open)(struct scanout_device *device, struct error *error);
	/* Returns once @frame is on the glass, and turns a dark display on for it. */
	int (*show)(struct scanout_device *device, const struct scanout_frame *frame,
		    struct scanout_flip *flip, struct error *error);
	/* May be repeated with another @mode. The images' pixels need not survive. */
	int (*darken)(struct scanout_device *device, enum power_mode mode, struct error *error);
	/* After a hot-plug event: fails unless the display is still what open() found. */
	int (*check)(struct scanout_device *device, struct error *error);
	/* Optional. Drops what forget_buffer() has marked. */
	void (*tidy)(struct scanout_device *device);
	/* Gives a display that is lit back to the console. Harmless if it is not open. */
	void (*close)(struct scanout_device *device);

	/* These never block, and run on the loop's thread. */

	/* Optional, and only while the device is open and none of the above is running. */
	bool (*test_planes)(struct scanout_device *device, const struct plane *planes,
			    int n_planes);
	/* Optional, at any time. True if that leaves work for tidy(). */
	bool (*forget_buffer)(struct scanout_device *device, uint64_t buffer_id);
	/* Once it is closed. */
	void (*destroy)(struct scanout_device *device);
};

struct scanout_device {
	const struct scanout_device_ops *ops;
	/* The kernel subsystem whose events concern it. */
	const char *subsystem;
	/* Set before open(), and may be NULL. */
	const struct panel *panel;

	/* The rest is set by open(). */
	char name[96];
	/* All of one size and format. The first is taken to be on show at the start. */
	struct image images[SCANOUT_MAX_IMAGES];
	int n_images;
	/* show() may correct it. */
	double refresh_hz;
	enum transform rotation;
	/* As the driver gives them, which may be nonsense if it does not know. */
	uint32_t width_mm, height_mm;
	int max_planes;
	/* It was showing someone else's picture. */
	bool was_lit;
	/* Where its backlight would lie in sysfs, and whether the system's only one is its own. */
	char sysfs_folder[96];
	bool is_built_in;
};

extern const struct setting_key scanout_keys[];

/* For a backend_type's `keys`, after its own table, which must have `device`. */
#define SCANOUT_KEY_TABLES \
	scanout_keys, backlight_keys, pin_keys, spi_keys, spidev_keys, gpio_spi_keys, i2c_keys

/* Takes over @device, even on failure. */
int scanout_create(const struct backend_setup *setup, struct scanout_device *device,
		   struct backend **backend, struct error *error);

/* Whether @path still leads to the node that @fd has open. Unplugging removes it. */
bool scanout_node_is_current(int fd, const char *path);
