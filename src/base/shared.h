/* Stage outputs never change once returned, so jobs and threads share them by counting references. */
#pragma once

#include <glib.h>

/* Declares prefix_ref and prefix_unref, which both take NULL, and g_autoptr(Type). */
#define DECLARE_SHARED(Type, prefix)                                                                         \
    struct Type *prefix##_ref(struct Type *self);                                                            \
    void prefix##_unref(struct Type *self);                                                                  \
    G_DEFINE_AUTOPTR_CLEANUP_FUNC(Type, prefix##_unref)

/* For a Type made with g_atomic_rc_box_new0; `clear` frees its members. */
#define DEFINE_SHARED(Type, prefix, clear)                                                                   \
    struct Type *prefix##_ref(struct Type *self) {                                                           \
        return self ? g_atomic_rc_box_acquire(self) : NULL;                                                  \
    }                                                                                                        \
    void prefix##_unref(struct Type *self) {                                                                 \
        if (self)                                                                                            \
            g_atomic_rc_box_release_full(self, (GDestroyNotify)(clear));                                     \
    }
