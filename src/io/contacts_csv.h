/* Reads and writes contacts as CSV rows of x, y and z, in millimetres and in the coordinates of the exported
 * part. */
#pragma once

#include "model/contacts.h"

/* Writes enough digits that reading the file gives exactly the same points. */
bool contacts_csv_write(const Contacts *contacts, const char *path, GError **error);

/* Reads only the contacts' positions. Fields may be separated by commas, semicolons, tabs or spaces. A header
 * is optional; with one, the columns may come in any order and among others. Errors name the line. */
Contacts *contacts_csv_read(const char *path, GError **error);
Contacts *contacts_csv_parse(const char *name, GBytes *bytes, GError **error);
