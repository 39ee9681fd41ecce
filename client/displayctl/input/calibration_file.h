/* Saves a calibration to the file that the daemon reads. Both functions return an exit code. */
#pragma once

/* Fails if saving would fail, or would replace a file that holds something else. */
int calibration_file_check(const char *path);
/* Replaces the file in one step, so that a power cut leaves the old or the new calibration. */
int calibration_file_save(const char *path, const char *numbers);
