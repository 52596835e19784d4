/* Pieces of a text file, the same in every locale. Each is added after its `lead`. */
#pragma once

#include <glib.h>

/* With enough digits to give the same float back. */
void text_add_float(GString *text, const char *lead, double value);

void text_add_count(GString *text, const char *lead, size_t count);

/* Valid UTF-8, as the value of an attribute. What XML cannot hold becomes U+FFFD. */
void text_add_xml(GString *text, const char *lead, const char *value);
