/* Menu items for names that the user chose. */
#pragma once

#include <gio/gio.h>

/* Appends an item whose label is shown as it is: an underscore does not mark a mnemonic. */
void menu_append_plain(GMenu *menu, const char *label, const char *action, const char *target);
