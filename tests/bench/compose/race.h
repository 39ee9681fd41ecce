/* Times several ways to draw one scene, in turns, once their pictures are seen to agree. */
#pragma once

#include "tests/bench/compose/work.h"

enum team {
	TEAM_OURS,
	TEAM_SCALAR,
	TEAM_PIXMAN,
	TEAM_LIBYUV,
	TEAM_MEMCPY,
	/* Our own code, told which pixels have changed. */
	TEAM_ROI,
	N_TEAMS
};

/* A team may enter several pipelines. Its fastest counts. */
struct entrant {
	enum team team;
	void (*draw)(void *data, const struct image *target);
	/* May be NULL. */
	void (*destroy)(void *data);
	void *data;
	/* In 8-bit levels, on top of one step of the target's format. 0 asks for the same bytes. */
	int tolerance;
};

#define RACE_MAX_ENTRANTS 12

struct race {
	const char *name;
	struct work *work;
	struct entrant entrants[RACE_MAX_ENTRANTS];
	int n_entrants;
	/* Median microseconds of this thread's processor time; 0 for a team that did not enter. */
	double us[N_TEAMS];
};

void race_enter(struct race *race, struct entrant entrant);
void race_enter_scalar(struct race *race);
void race_enter_memcpy(struct race *race);
/* We always take part. Destroys the entrants. Exits if a picture differs from ours. */
void race_run(struct race *race, int rounds);

/* Enters nothing if pixman cannot draw the scene. */
void race_enter_pixman(struct race *race);

void race_enter_libyuv_opacity(struct race *race);
void race_enter_libyuv_alpha(struct race *race);
void race_enter_libyuv_camera(struct race *race);
void race_enter_libyuv_rotate(struct race *race);
