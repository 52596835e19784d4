/* Carries letters from any thread to the main loop. A letter not yet delivered gives way to a newer one. */
#pragma once

#include <glib.h>

typedef struct Mailbox Mailbox;

/* `deliver` gets each letter and `data`, and may free the mailbox. Every letter ends in `discard`. */
Mailbox *mailbox_new(GFunc deliver, void *data, GDestroyNotify discard);
void mailbox_post(Mailbox *self, void *letter);
void mailbox_free(Mailbox *self);
