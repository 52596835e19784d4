/* An export writes the build as it was when it began, and finishes even if the window closes. */
#include "gui/layers/private.h"

#include <glib/gi18n.h>
#include <string.h>

typedef struct {
    Slicer *slicer;
    GFile *file;
    LayerFormat format;
    size_t index;
    unsigned faults;
    Mailbox *progress;
    GError *error;
} Export;

static void show_exporting(EspalierLayerView *self) {
    gtk_stack_set_visible_child_name(self->layer_export_stack, self->export_file ? "busy" : "ready");
    gtk_progress_bar_set_fraction(self->layer_progress, 0);
}

static void show_progress(void *fraction, void *owner) {
    gtk_progress_bar_set_fraction(((EspalierLayerView *)owner)->layer_progress, *(double *)fraction);
}

static void post_progress(const Progress *progress, void *mailbox) {
    mailbox_post(mailbox, g_memdup2(&progress->fraction, sizeof progress->fraction));
}

static void *prepare_export(void *owner) {
    EspalierLayerView *self = owner;
    if (!self->export_file || !self->slicer)
        return NULL;
    Export export = {.slicer = slicer_ref(self->slicer),
                     .file = g_object_ref(self->export_file),
                     .format = self->export_format,
                     .index = (size_t)gtk_adjustment_get_value(self->layer_number) - 1,
                     .faults = self->source.job ? (unsigned)self->source.job->verdict->count : 0,
                     .progress = self->export_progress};
    return g_memdup2(&export, sizeof export);
}

static void run_export(void *work, Control *control) {
    Export *export = work;
    control->on_progress = post_progress;
    control->data = export->progress;
    ScanTotals tally;
    layers_write(export->slicer, export->format, export->index, g_file_peek_path(export->file), control,
                 &tally, &export->error);
}

static void finish_export(void *owner, void *work) {
    EspalierLayerView *self = owner;
    Export *export = work;
    g_clear_object(&self->export_file);
    show_exporting(self);
    g_autofree char *name = files_display_name(export->file);
    if (export->error)
        g_signal_emit_by_name(self, "failed", export->error->message);
    else
        g_signal_emit_by_name(self, "exported", name, export->faults);
}

static void free_export(void *work) {
    Export *export = work;
    slicer_unref(export->slicer);
    g_object_unref(export->file);
    g_clear_error(&export->error);
    g_free(export);
}

/* A run that was cancelled may still be winding down. */
static bool is_writing(const EspalierLayerView *self) {
    return self->exporting.is_running && !control_cancelled(&self->exporting.control);
}

void layer_view_resume_export(EspalierLayerView *self) {
    if (!is_writing(self))
        chore_request(&self->exporting);
}

static void refuse(EspalierLayerView *self, GFile *file, const char *reason) {
    g_autofree char *name = files_display_name(file);
    g_autofree char *message = g_strdup_printf(_("%s was not written. %s"), name, reason);
    g_signal_emit_by_name(self, "failed", message);
}

void layer_view_drop_export(EspalierLayerView *self, const char *reason) {
    if (!self->export_file || (reason && is_writing(self)))
        return;
    g_autoptr(GFile) file = g_steal_pointer(&self->export_file);
    chore_cancel(&self->exporting);
    show_exporting(self);
    if (reason)
        refuse(self, file, reason);
}

static void export_as(EspalierLayerView *self, GFile *file, LayerFormat format) {
    GFile *source = self->model_file ? self->model_file : espalier_document_get_source(self->document);
    if (self->export_file) {
        refuse(self, file, _("Other layers are still being exported."));
    } else if (!g_file_peek_path(file)) {
        refuse(self, file, _("It is not in a folder of this computer."));
    } else if (files_same(file, source) || files_same(file, espalier_document_get_project(self->document))) {
        refuse(self, file, _("It is the file that is open, which is never overwritten."));
    } else {
        self->export_file = g_object_ref(file);
        self->export_format = format;
        show_exporting(self);
        layer_view_follow_source(self);
    }
}

static bool format_of(GFile *file, LayerFormat *format) {
    g_autofree char *name = files_display_name(file);
    return layer_format_of_path(name, format);
}

bool espalier_layer_view_writes(GFile *file) {
    LayerFormat format;
    return format_of(file, &format);
}

void espalier_layer_view_export(EspalierLayerView *self, GFile *file) {
    LayerFormat format;
    if (format_of(file, &format))
        export_as(self, file, format);
    else
        refuse(self, file, _("The name of a file of layers ends in .cli, .ovf or .svg."));
}

/* A name that was given another format's ending gets that format. */
static void on_response(EspalierLayerView *self, int response) {
    g_autoptr(GtkFileChooserNative) chooser = g_steal_pointer(&self->chooser);
    g_autoptr(GFile) file =
        response == GTK_RESPONSE_ACCEPT ? gtk_file_chooser_get_file(GTK_FILE_CHOOSER(chooser)) : NULL;
    if (!file)
        return;
    LayerFormat format;
    bool differs = format_of(file, &format) &&
                   !g_str_equal(layer_format_extension(format), layer_format_extension(self->chosen_format));
    export_as(self, file, differs ? format : self->chosen_format);
}

static char *suggested_name(EspalierLayerView *self, GFile *source, LayerFormat format) {
    g_autofree char *stem = files_display_name(source);
    char *dot = strrchr(stem, '.');
    if (dot && dot != stem)
        *dot = '\0';
    if (format == LAYER_FORMAT_SVG)
        return g_strdup_printf("%s-%.0f.svg", stem, gtk_adjustment_get_value(self->layer_number));
    return g_strconcat(stem, layer_format_extension(format), NULL);
}

void layer_view_choose_export(EspalierLayerView *self, LayerFormat format) {
    GFile *source = self->model_file ? self->model_file : espalier_document_get_source(self->document);
    if (self->chooser || self->export_file || !source)
        return;
    self->chosen_format = format;
    self->chooser =
        gtk_file_chooser_native_new(_("Export Layers"), GTK_WINDOW(gtk_widget_get_root(GTK_WIDGET(self))),
                                    GTK_FILE_CHOOSER_ACTION_SAVE, _("_Export"), NULL);
    GtkFileChooser *chooser = GTK_FILE_CHOOSER(self->chooser);
    g_autoptr(GFile) folder = g_file_is_native(source) ? g_file_get_parent(source) : NULL;
    if (folder)
        gtk_file_chooser_set_current_folder(chooser, folder, NULL);
    g_autofree char *name = suggested_name(self, source, format);
    gtk_file_chooser_set_current_name(chooser, name);
    g_signal_connect_swapped(chooser, "response", G_CALLBACK(on_response), self);
    gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(chooser), TRUE);
    gtk_native_dialog_show(GTK_NATIVE_DIALOG(chooser));
}

void espalier_layer_view_choose_export(EspalierLayerView *self) {
    layer_view_choose_export(self, LAYER_FORMAT_CLI);
}

void layer_view_init_exporting(EspalierLayerView *self) {
    static const ChoreKind exporting = {prepare_export, run_export, finish_export, free_export};
    self->exporting = (Chore){.kind = &exporting, .owner = self};
    self->export_progress = mailbox_new(show_progress, self, g_free);
}
