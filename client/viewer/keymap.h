/* Translates SDL's keys to Linux key codes. */
#pragma once

#include <SDL.h>

/* The KEY_* code of the key at that place on the keyboard, or 0. The layout plays no part. */
uint32_t keymap_lookup(SDL_Scancode scancode);
