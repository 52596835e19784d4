#include "gui/findings.h"

#include "gui/names.h"

#include <glib/gi18n.h>

#define FAULTS_LISTED 3

struct _EspalierFindings {
    GtkBox parent_instance;
    GtkLabel *faults, *unreachable, *sealed, *not_closed;
};

G_DEFINE_FINAL_TYPE(EspalierFindings, espalier_findings, GTK_TYPE_BOX)

/* These return NULL where there is nothing to say. */
static char *describe_faults(const Verdict *verdict) {
    if (verdict->count == 0)
        return NULL;
    GString *text = g_string_new(NULL);
    for (size_t i = 0; i < MIN(verdict->count, FAULTS_LISTED); i++) {
        g_autofree char *fault = fault_describe(&verdict->faults[i]);
        g_string_append_printf(text, "%s• %s", i > 0 ? "\n" : "", fault);
    }
    if (verdict->count > FAULTS_LISTED)
        g_string_append_printf(text, _("\nand %zu more, all marked in the view"),
                               verdict->count - FAULTS_LISTED);
    return g_string_free(text, FALSE);
}

static char *describe_unreachable(size_t count) {
    if (count == 0)
        return NULL;
    return g_strdup_printf(ngettext("%zu contact is unreachable with the restrictions set under Process.",
                                    "%zu contacts are unreachable with the restrictions set under Process.",
                                    count),
                           count);
}

static char *describe_sealed(size_t count) {
    if (count == 0)
        return NULL;
    return g_strdup_printf(ngettext("%zu contact is sealed in a cavity. Its support cannot be removed.",
                                    "%zu contacts are sealed in a cavity. Their supports cannot be removed.",
                                    count),
                           count);
}

/* Takes the text. The template ties each row's visibility to its label's. */
static bool show(GtkLabel *label, char *text) {
    bool any = text != NULL;
    gtk_label_set_text(label, any ? text : "");
    gtk_widget_set_visible(GTK_WIDGET(label), any);
    g_free(text);
    return any;
}

static void on_changed(EspalierFindings *self, EspalierDocument *document) {
    const Job *job = espalier_document_get_result(document);
    bool any = false;
    if (job) {
        any |= show(self->faults, describe_faults(job->verdict));
        any |= show(self->unreachable, describe_unreachable(job->summary.unreachable_contacts));
        any |= show(self->sealed, describe_sealed(job->summary.sealed_contacts));
        any |= !job->part->closed;
        gtk_widget_set_visible(GTK_WIDGET(self->not_closed), !job->part->closed);
    }
    gtk_widget_set_visible(GTK_WIDGET(self), any);
}

void espalier_findings_follow(EspalierFindings *self, EspalierDocument *document) {
    g_signal_connect_object(document, "changed", G_CALLBACK(on_changed), self, G_CONNECT_SWAPPED);
}

static void espalier_findings_class_init(EspalierFindingsClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_FOLDER "findings.ui");
    gtk_widget_class_bind_template_child(widget_class, EspalierFindings, faults);
    gtk_widget_class_bind_template_child(widget_class, EspalierFindings, unreachable);
    gtk_widget_class_bind_template_child(widget_class, EspalierFindings, sealed);
    gtk_widget_class_bind_template_child(widget_class, EspalierFindings, not_closed);
}

static void espalier_findings_init(EspalierFindings *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
}
