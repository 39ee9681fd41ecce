#pragma once

/* Each measures one scene and prints the members of its JSON object. */
void bench_opacity4(void);
void bench_alpha6(void);
void bench_alpha6_1080p(void);
void bench_camera(void);
void bench_rotate(void);
void bench_keyed(void);
void bench_crowd(void);
void bench_scaled_roi(void);
void bench_sweep(void);
