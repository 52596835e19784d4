/* Appends numbers and XML text to a string, the same in every locale. Each function first appends its
 * `lead`. */
#pragma once

#include <glib.h>

/* Rounds to a float, and writes enough digits to read the same float back. */
void text_add_float(GString *text, const char *lead, double value);

void text_add_count(GString *text, const char *lead, size_t count);

/* Writes four decimals, much faster than printf would. A layer file holds millions of these numbers. */
void text_add_decimal(GString *text, char lead, double value);

/* Escapes valid UTF-8 for an attribute or an element. Characters that XML cannot hold become U+FFFD. */
void text_add_xml(GString *text, const char *lead, const char *value);
