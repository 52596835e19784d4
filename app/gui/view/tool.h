/* Editing tools. */
#pragma once

#include "render/pick.h"

#include <gtk/gtk.h>

typedef struct {
    double x_pt, y_pt;
    GdkModifierType held;
} Pointer;

/* An editing tool takes over the primary button. The other buttons and the wheel still move the camera. */
typedef struct {
    /* Return true to take the press, and with it the drag and the release. Return false to let the drag
     * orbit. */
    bool (*press)(Pointer pointer, void *data);
    /* Either may be NULL. */
    void (*drag)(Pointer pointer, void *data);
    void (*release)(Pointer pointer, void *data);
    void *data;
    bool takes_contacts; /* the tool edits contacts, so the one under the pointer gets a ring */
} ViewTool;
