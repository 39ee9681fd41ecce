/* Stands where the server would, on the virtual clock, and keeps a folder of fake sysfs files. */
#pragma once

#include "backends/scanout/scanout.h"
#include "common/clock.h"
#include "tests/support/test_main.h"
#include "tests/support/virtual_runtime.h"

#define WIDTH 31
#define HEIGHT 20

struct host {
	struct loop *loop;
	struct loop_source *timer;
	struct settings *settings;
	struct backend *backend;
	/* The scene, as words of the backend's format. */
	uint32_t picture[HEIGHT][WIDTH];
	struct damage damage;
	bool owes_frame, has_frame_in_flight;
	/* Changes a pixel after every frame. */
	bool animates;
	/* Offers a plane with every frame. */
	bool has_plane;
	int n_shown, n_not_shown, n_requests_done, n_warnings;
	int n_phases_seen[N_POWER_PHASES];
	int64_t shown_at;
	/* What is written here arrives as the kernel's events. */
	int uevent_fd;
	char folder[64];
};

extern struct host host;

void host_set_up(void);
void host_tear_down(void);

/* @pairs is KEY=VALUE;KEY=VALUE, in which '@' stands for the folder. */
int host_configure(const struct setting_key *const *keys, const char *pairs, struct error *error);
/* Creates the backend, and runs for a second. */
void host_start(const struct backend_type *type, const char *pairs);

void host_paint(struct rect rect, uint32_t word);
void host_send_uevent(const char *subsystem);

/* Paths are inside the folder, which gets the parent if it lacks it. */
void put_file(const char *path, const char *text);
long read_number(const char *path);
/* A class device, as "backlight=@/NAME". */
void put_backlight(const char *name, const char *type, const char *brightness);
