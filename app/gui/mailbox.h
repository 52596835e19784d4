/* Carries a task's reports from its thread to the main loop. A letter that has not been delivered yet is
 * replaced by a newer one, so a slow main loop never builds up a backlog. */
#pragma once

#include <glib.h>

typedef struct Mailbox Mailbox;

/* `deliver` gets each letter and `data`, and may free the mailbox. `discard` frees every letter, whether
 * it was delivered or not. */
Mailbox *mailbox_new(GFunc deliver, void *data, GDestroyNotify discard);
void mailbox_post(Mailbox *self, void *letter);
void mailbox_free(Mailbox *self);
