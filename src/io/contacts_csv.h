/* Contacts as rows of x, y and z: millimetres, in the coordinates of the exported part. */
#pragma once

#include "model/contacts.h"

/* Every digit is kept, so reading the file gives the very same points. */
bool contacts_csv_write(const Contacts *contacts, const char *path, GError **error);

/* Fills in the positions only. Fields may be parted by commas, semicolons, tabs or spaces. A header is
 * optional; with one, the columns may come in any order and among others. Errors name the line. */
Contacts *contacts_csv_read(const char *path, GError **error);
Contacts *contacts_csv_parse(const char *name, GBytes *bytes, GError **error);
