/* Key codes and their names, such as 28 and KEY_ENTER. */
#pragma once

#include <stdint.h>

#include "common/error.h"

/* Valid codes go from 1 to this. */
#define KEY_CODE_MAX 0x2ff
#define KEY_NAME_SIZE 40

/* Fills and returns @name. A code without a name gets one such as KEY_0x054. */
const char *key_name(uint32_t code, char name[KEY_NAME_SIZE]);

/* Takes any letter case, and KEY_ may be left out. The error suggests the nearest name. */
int key_from_name(const char *text, uint32_t *code, struct error *error);
