/* The user's ways through the window, driven by real clicks and keys. */
#pragma once

#include "harness.h"

/* Opens a slab of 12 × 12 × 2 mm with few contacts. Its underside is at z = 3, and is seen from below. */
const Job *open_plain_slab(Harness *harness);

/* The place on the slab's underside that is farthest from every contact. */
Vec3 free_place(Harness *harness);

void click_label(void *ancestor, const char *text);
void *entry_of(Harness *harness, const char *row);

/* Answers the file chooser that is on show, or about to be. */
void choose_file(Harness *harness, const char *path);

/* Clicks an answer of the dialog that is on show, or about to be. */
void answer(Harness *harness, const char *text);

void add_editing_flows(void);
void add_file_flows(void);
void add_keeping_flows(void);
void add_plate_flows(void);
void add_settings_flows(void);
