#pragma once

#include "gui/layers/canvas.h"
#include "gui/layers/chore.h"
#include "gui/layers/layer-view.h"
#include "gui/mailbox.h"
#include "io/layers/formats.h"

/* What layers are made from: a finished job or a model, never both. */
typedef struct {
    Job *job;
    LayeredModel *model;
    Settings settings;
} Source;

struct _EspalierLayerView {
    GtkBox parent_instance;
    EspalierDocument *document;

    GFile *next_model_file, *model_file;
    LayeredModel *model;
    Source source;  /* of the slicer, made or in the making */
    Slicer *slicer; /* NULL until it is made */
    Chore reading, slicing, planning, estimating;

    GtkFileChooserNative *chooser;
    LayerFormat chosen_format;
    GFile *export_file; /* while an export waits or runs */
    LayerFormat export_format;
    Chore exporting;
    Mailbox *export_progress;

    EspalierLayerCanvas *canvas;
    GtkFlowBox *layer_legend;
    GtkAdjustment *layer_number;
    GtkLabel *layer_notice, *layer_total, *build_time, *layer_figures;
    GtkWidget *layer_controls, *layer_export;
    GtkStack *layer_export_stack;
    GtkProgressBar *layer_progress;
};

/* sources.c: makes the slicer afresh if the model, the result or the settings have changed. */
void layer_view_init_sources(EspalierLayerView *self);
void layer_view_follow_source(EspalierLayerView *self);
void layer_view_drop_source(EspalierLayerView *self);

/* layer-view.c: after the slicer has changed. Without one, the notice says why. */
void layer_view_show_slicer(EspalierLayerView *self, const char *notice);

/* exporting.c */
void layer_view_init_exporting(EspalierLayerView *self);
void layer_view_choose_export(EspalierLayerView *self, LayerFormat format);

/* Starts an export that waits, if there is a slicer. */
void layer_view_resume_export(EspalierLayerView *self);

/* Ends an export that waits, for a reason; or with NULL, also one that runs. */
void layer_view_drop_export(EspalierLayerView *self, const char *reason);
