/* Keeps a copy of a document's unsaved work in the user's state folder, to restore after a crash. */
#pragma once

#include "gui/document.h"

typedef struct Recovery Recovery;

Recovery *recovery_new(EspalierDocument *document);

/* Removes the copy. To keep work that the user has not agreed to drop, call recovery_set_aside first. */
void recovery_free(Recovery *self);

/* Brings the copy of any unsaved work up to date, and leaves it on disk as a leftover. */
void recovery_set_aside(Recovery *self);

/* A copy that was left behind by a crash, or by a script that opened another file or quit. */
typedef struct {
    GFile *copy, *original;
    GDateTime *time;
} Leftover;

/* The newest leftover, or NULL. */
Leftover *recovery_find_leftover(const Recovery *self);

/* Has the document open the leftover. Once read, the leftover serves as the copy of the restored work. */
void recovery_restore(Recovery *self, const Leftover *leftover);

void leftover_discard(const Leftover *leftover);
void leftover_free(Leftover *leftover);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Leftover, leftover_free)
