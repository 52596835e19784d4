/* Reference counting. A stage's output never changes once it is returned, so jobs and threads can share
 * it. */
#pragma once

#include <glib.h>

/* Declares prefix_ref and prefix_unref, which both accept NULL, and enables g_autoptr(Type). */
#define DECLARE_SHARED(Type, prefix)                                                                         \
    struct Type *prefix##_ref(struct Type *self);                                                            \
    void prefix##_unref(struct Type *self);                                                                  \
    G_DEFINE_AUTOPTR_CLEANUP_FUNC(Type, prefix##_unref)

/* Defines both functions for a Type allocated with g_atomic_rc_box_new0. `clear` frees its members. */
#define DEFINE_SHARED(Type, prefix, clear)                                                                   \
    struct Type *prefix##_ref(struct Type *self) {                                                           \
        return self ? g_atomic_rc_box_acquire(self) : NULL;                                                  \
    }                                                                                                        \
    void prefix##_unref(struct Type *self) {                                                                 \
        if (self)                                                                                            \
            g_atomic_rc_box_release_full(self, (GDestroyNotify)(clear));                                     \
    }
