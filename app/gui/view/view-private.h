/* Shared by view.c and view-actions.c. */
#pragma once

#include "gui/view/legend.h"
#include "gui/view/marks.h"
#include "gui/view/view.h"

struct _EspalierView {
    AdwBin parent_instance;
    GSimpleActionGroup *actions;
    bool updating; /* the controls are being set from the view options, not by the user */

    EspalierViewport *viewport;
    EspalierMarks *marks;
    EspalierLegend *legend;
    GtkDrawingArea *compass;
    GtkWidget *controls, *legend_holder, *section_bar;
    GtkAdjustment *section_position;
    AdwStatusPage *no_picture;
};

void view_add_actions(EspalierView *self);
void view_update_actions(EspalierView *self);
