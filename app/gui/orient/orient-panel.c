#include "gui/orient/orient-panel.h"

#include "gui/laboratory/study.h"
#include "gui/names.h"
#include "gui/orient/candidate-row.h"
#include "gui/orient/thumbnail.h"
#include "gui/sidebar/number-row.h"
#include "pipeline/orient/orient.h"

#include <glib/gi18n.h>

#define SCROLL_MARGIN 24

/* What the search's thread hands back. */
typedef struct {
    Orientation *orientation;
    GdkTexture *pictures[MAX_CANDIDATES];
} Outcome;

struct _EspalierOrientPanel {
    GtkBox parent_instance;
    EspalierDocument *document;
    Study *study; /* while it runs */
    char *refusal;
    /* What the candidates on show were found with; no edits while there are none. */
    Settings searched_settings;
    Edits *searched_edits;
    bool given_won;

    AdwPreferencesGroup *weights;
    GtkWidget *search; /* cancels while a search runs */
    GtkProgressBar *search_progress;
    GtkLabel *search_note;
    GtkListBox *candidates;
};

G_DEFINE_FINAL_TYPE(EspalierOrientPanel, espalier_orient_panel, GTK_TYPE_BOX)

static void outcome_free(void *data) {
    Outcome *outcome = data;
    for (size_t i = 0; i < outcome->orientation->count; i++)
        g_object_unref(outcome->pictures[i]);
    orientation_free(outcome->orientation);
    g_free(outcome);
}

static void *search_and_draw(const JobRequest *request, const Control *control, GError **error) {
    Orientation *orientation = orient_search(request, control, error);
    if (!orientation)
        return NULL;
    Outcome *outcome = g_new0(Outcome, 1);
    outcome->orientation = orientation;
    for (size_t i = 0; i < orientation->count; i++)
        outcome->pictures[i] = thumbnail_draw(job_request_target(request).part, &orientation->candidates[i],
                                              request->settings.lift_mm);
    return outcome;
}

static Pose current_pose(EspalierOrientPanel *self) {
    return edits_pose(espalier_document_get_edits(self->document));
}

/* Turning the part outdates nothing, since each candidate has a whole pose. */
static bool is_outdated(EspalierOrientPanel *self) {
    const Settings *then = &self->searched_settings, *now = espalier_document_get_settings(self->document);
    Pose pose = self->searched_edits->pose;
    pose.scale = current_pose(self).scale;
    g_autoptr(Edits) turned_back = edits_with_pose(espalier_document_get_edits(self->document), &pose);
    return settings_first_change(then, now) != STAGE_DONE || then->weight_volume != now->weight_volume ||
           then->weight_contacts != now->weight_contacts || then->weight_height != now->weight_height ||
           !edits_same_surface(self->searched_edits, turned_back);
}

static const char *note_text(EspalierOrientPanel *self, bool has_weights) {
    if (!has_weights)
        return _("Raise one of the weights above zero.");
    if (self->refusal || !self->searched_edits)
        return self->refusal;
    if (is_outdated(self))
        return _("The settings or the part have changed since this search.");
    return self->given_won ? _("No better orientation was found.")
                           : _("Click one to turn the part. The best is first.");
}

static void refresh(EspalierOrientPanel *self) {
    bool has_weights = figures_weights_total(espalier_document_get_settings(self->document)) > 0;
    const char *note = note_text(self, has_weights);
    gtk_label_set_text(self->search_note, note ? note : "");
    gtk_widget_set_css_classes(GTK_WIDGET(self->search_note),
                               (const char *[]){self->refusal ? "error" : "dim-label", NULL});
    gtk_widget_set_visible(GTK_WIDGET(self->search_note), note && !self->study);
    gtk_widget_set_visible(GTK_WIDGET(self->search_progress), self->study != NULL);
    gtk_button_set_label(GTK_BUTTON(self->search), self->study ? _("Ca_ncel") : _("Fi_nd"));
    gtk_widget_set_sensitive(self->search,
                             self->study || (has_weights && espalier_document_get_part(self->document)));
    gtk_widget_set_visible(GTK_WIDGET(self->candidates), self->searched_edits != NULL);

    Pose pose = current_pose(self);
    GtkListBoxRow *row;
    for (int i = 0; (row = gtk_list_box_get_row_at_index(self->candidates, i)); i++)
        espalier_candidate_row_tick_if_in(ESPALIER_CANDIDATE_ROW(row), &pose);
}

static void forget_candidates(EspalierOrientPanel *self) {
    for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index(self->candidates, 0));)
        gtk_list_box_remove(self->candidates, GTK_WIDGET(row));
    g_clear_pointer(&self->searched_edits, edits_unref);
}

static void show_candidates(EspalierOrientPanel *self, const Outcome *outcome) {
    const Orientation *orientation = outcome->orientation;
    const Job *job = orientation->job;
    const Candidate *given = orientation_given(orientation);
    forget_candidates(self);
    for (size_t i = 0; i < orientation->count; i++)
        gtk_list_box_append(self->candidates,
                            espalier_candidate_row_new(&orientation->candidates[i], given,
                                                       (Effort)job->settings.effort, outcome->pictures[i]));
    self->searched_settings = job->settings;
    self->searched_edits = edits_with_pose(job_edits(job), &job->placement.pose);
    self->given_won = given == orientation->candidates;
}

/* The note and the list start below the fold. This runs each frame until the rows have been laid out. */
static gboolean scroll_to_candidates(GtkWidget *widget, GdkFrameClock *clock G_GNUC_UNUSED,
                                     void *data G_GNUC_UNUSED) {
    EspalierOrientPanel *self = ESPALIER_ORIENT_PANEL(widget);
    GtkWidget *first = gtk_widget_get_first_child(GTK_WIDGET(self->candidates));
    GtkWidget *viewport = gtk_widget_get_ancestor(widget, GTK_TYPE_VIEWPORT);
    if (!first || !viewport)
        return G_SOURCE_REMOVE;
    if (gtk_widget_get_height(first) == 0)
        return G_SOURCE_CONTINUE;
    GtkWidget *page = gtk_viewport_get_child(GTK_VIEWPORT(viewport));
    graphene_rect_t note, list;
    if (gtk_widget_compute_bounds(GTK_WIDGET(self->search_note), page, &note) &&
        gtk_widget_compute_bounds(GTK_WIDGET(self->candidates), page, &list))
        gtk_adjustment_clamp_page(gtk_scrollable_get_vadjustment(GTK_SCROLLABLE(viewport)), note.origin.y,
                                  list.origin.y + list.size.height + SCROLL_MARGIN);
    return G_SOURCE_REMOVE;
}

static void receive(void *letter, void *data) {
    const StudyNews *news = letter;
    EspalierOrientPanel *self = data;
    gtk_progress_bar_set_fraction(self->search_progress, news->fraction);
    if (!news->last)
        return;
    if (study_cancelled(self->study)) {
        /* The earlier candidates, if any, stay. */
    } else if (news->error) {
        forget_candidates(self);
        self->refusal = g_strdup(news->error->message);
    } else {
        show_candidates(self, news->outcome);
        if (gtk_widget_get_mapped(GTK_WIDGET(self)))
            gtk_widget_add_tick_callback(GTK_WIDGET(self), scroll_to_candidates, NULL, NULL);
    }
    g_clear_pointer(&self->study, study_free);
    refresh(self);
}

static void on_clicked(EspalierOrientPanel *self) {
    if (self->study) {
        study_cancel(self->study);
        return;
    }
    JobRequest request = espalier_document_get_request(self->document);
    g_clear_pointer(&self->refusal, g_free);
    gtk_progress_bar_set_fraction(self->search_progress, 0);
    self->study = study_start(search_and_draw, outcome_free, &request, receive, self);
    refresh(self);
}

static void on_row_activated(EspalierOrientPanel *self, EspalierCandidateRow *row) {
    Pose current = current_pose(self), pose = espalier_candidate_row_get_pose(row, &current);
    espalier_document_set_pose(self->document, &pose);
}

static void on_opened(EspalierOrientPanel *self) {
    forget_candidates(self);
    g_clear_pointer(&self->refusal, g_free);
    if (self->study)
        study_cancel(self->study);
    refresh(self);
}

static void dispose(GObject *object) {
    EspalierOrientPanel *self = ESPALIER_ORIENT_PANEL(object);
    g_clear_pointer(&self->study, study_free);
    g_clear_pointer(&self->searched_edits, edits_unref);
    g_clear_pointer(&self->refusal, g_free);
    g_clear_object(&self->document);
    G_OBJECT_CLASS(espalier_orient_panel_parent_class)->dispose(object);
}

static void espalier_orient_panel_class_init(EspalierOrientPanelClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = dispose;
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_FOLDER "orient/orient-panel.ui");
    gtk_widget_class_bind_template_child(widget_class, EspalierOrientPanel, weights);
    gtk_widget_class_bind_template_child(widget_class, EspalierOrientPanel, search);
    gtk_widget_class_bind_template_child(widget_class, EspalierOrientPanel, search_progress);
    gtk_widget_class_bind_template_child(widget_class, EspalierOrientPanel, search_note);
    gtk_widget_class_bind_template_child(widget_class, EspalierOrientPanel, candidates);
    gtk_widget_class_bind_template_callback(widget_class, on_clicked);
    gtk_widget_class_bind_template_callback(widget_class, on_row_activated);
}

static void espalier_orient_panel_init(EspalierOrientPanel *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
}

static void add_weight_rows(EspalierOrientPanel *self) {
    size_t count;
    const SettingInfo *table = settings_table(&count);
    for (const SettingInfo *info = table; info < table + count; info++)
        if (info->group == GROUP_ORIENTATION)
            adw_preferences_group_add(self->weights, espalier_number_row_new(self->document, info));
}

GtkWidget *espalier_orient_panel_new(EspalierDocument *document) {
    EspalierOrientPanel *self = g_object_new(ESPALIER_TYPE_ORIENT_PANEL, NULL);
    self->document = g_object_ref(document);
    add_weight_rows(self);
    g_signal_connect_object(document, "opened", G_CALLBACK(on_opened), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "settings-changed", G_CALLBACK(refresh), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "edits-changed", G_CALLBACK(refresh), self, G_CONNECT_SWAPPED);
    refresh(self);
    return GTK_WIDGET(self);
}
