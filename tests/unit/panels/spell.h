/* Commands as text, such as "11 +120|3A 55". Each result lasts until the next call. */
#pragma once

#include "panels/dialect.h"

const char *spell_sequence(const struct panel_sequence *sequence);
const char *spell_commands(const struct dialect_commands *commands);

/* A panel from the lines that follow its version. Fails the test if they have a fault. */
struct panel *panel_from(const char *lines);
