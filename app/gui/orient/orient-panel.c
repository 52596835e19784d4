#include "gui/orient/orient-panel.h"

#include "gui/document/wording.h"
#include "gui/names.h"
#include "gui/orient/candidate-row.h"
#include "gui/orient/thumbnail.h"
#include "gui/sidebar/number-row.h"
#include "gui/task.h"
#include "pipeline/orient/orient.h"

#include <glib/gi18n.h>

#define SCROLL_MARGIN_PX 24

typedef struct {
    JobRequest request;
    Orientation *orientation;
    GdkTexture *pictures[MAX_CANDIDATES];
    GError *error;
} SearchWork;

struct _EspalierOrientPanel {
    GtkBox parent_instance;
    EspalierDocument *document;
    Task *task; /* the search, while it runs */
    char *refusal;
    /* The settings and edits that the candidates on show were found with. The edits are NULL while there
     * are no candidates. */
    Settings searched_settings;
    Edits *searched_edits;
    bool given_won; /* no pose beat the one that the part had */

    AdwPreferencesGroup *weights;
    GtkWidget *search; /* the button; it cancels while a search runs */
    GtkProgressBar *search_progress;
    GtkLabel *search_note;
    GtkListBox *candidates;
};

G_DEFINE_FINAL_TYPE(EspalierOrientPanel, espalier_orient_panel, GTK_TYPE_BOX)

static void search_work_free(void *data) {
    SearchWork *work = data;
    job_request_clear(&work->request);
    for (size_t i = 0; i < MAX_CANDIDATES; i++)
        g_clear_object(&work->pictures[i]);
    g_clear_pointer(&work->orientation, orientation_free);
    g_clear_error(&work->error);
    g_free(work);
}

static void search_and_draw(void *data, Control *control) {
    SearchWork *work = data;
    const JobRequest *request = &work->request;
    work->orientation = orient_search(request, control, &work->error);
    for (size_t i = 0; work->orientation && i < work->orientation->count; i++)
        work->pictures[i] = thumbnail_draw(job_request_target(request).part,
                                           &work->orientation->candidates[i], request->settings.lift_mm);
}

static Pose current_pose(EspalierOrientPanel *self) {
    return edits_pose(espalier_document_get_edits(self->document));
}

/* Turning the part does not outdate the candidates, since each has a whole pose of its own. */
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
    gtk_widget_set_visible(GTK_WIDGET(self->search_note), note && !self->task);
    gtk_widget_set_visible(GTK_WIDGET(self->search_progress), self->task != NULL);
    gtk_button_set_label(GTK_BUTTON(self->search), self->task ? _("Ca_ncel") : _("Fi_nd"));
    gtk_widget_set_sensitive(self->search,
                             self->task || (has_weights && espalier_document_get_part(self->document)));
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

static void show_candidates(EspalierOrientPanel *self, const SearchWork *work) {
    const Orientation *orientation = work->orientation;
    const Job *job = orientation->job;
    const Candidate *given = orientation_given(orientation);
    forget_candidates(self);
    for (size_t i = 0; i < orientation->count; i++)
        gtk_list_box_append(self->candidates,
                            espalier_candidate_row_new(&orientation->candidates[i], given,
                                                       (Effort)job->settings.effort, work->pictures[i]));
    self->searched_settings = job->settings;
    self->searched_edits = edits_with_pose(job_edits(job), &job->placement.pose);
    self->given_won = given == orientation->candidates;
}

/* Scrolls the note and the list into view. It runs each frame until the rows have been laid out. */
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
                                  list.origin.y + list.size.height + SCROLL_MARGIN_PX);
    return G_SOURCE_REMOVE;
}

static void show_fraction(void *owner, double fraction) {
    gtk_progress_bar_set_fraction(ESPALIER_ORIENT_PANEL(owner)->search_progress, fraction);
}

static void finish_search(void *owner, void *data, bool cancelled) {
    EspalierOrientPanel *self = owner;
    const SearchWork *work = data;
    if (cancelled) {
        /* The earlier candidates, if any, stay. */
    } else if (work->error) {
        forget_candidates(self);
        self->refusal = wording_with_labels(work->error->message);
    } else {
        show_candidates(self, work);
        if (gtk_widget_get_mapped(GTK_WIDGET(self)))
            gtk_widget_add_tick_callback(GTK_WIDGET(self), scroll_to_candidates, NULL, NULL);
    }
    refresh(self);
}

static void on_clicked(EspalierOrientPanel *self) {
    static const TaskKind kind = {search_and_draw, finish_search, search_work_free,
                                  .show_fraction = show_fraction};
    if (self->task) {
        task_cancel(self->task);
        return;
    }
    g_auto(JobRequest) request = espalier_document_make_study_request(self->document);
    g_clear_pointer(&self->refusal, g_free);
    gtk_progress_bar_set_fraction(self->search_progress, 0);
    SearchWork work = {.request = job_request_copy(&request)};
    task_start(&self->task, &kind, g_memdup2(&work, sizeof work), self);
    refresh(self);
}

static void on_row_activated(EspalierOrientPanel *self, EspalierCandidateRow *row) {
    Pose current = current_pose(self), pose = espalier_candidate_row_get_pose(row, &current);
    espalier_document_set_pose(self->document, &pose);
}

static void on_selected(EspalierOrientPanel *self) {
    forget_candidates(self);
    g_clear_pointer(&self->refusal, g_free);
    task_cancel(self->task);
    refresh(self);
}

static void dispose(GObject *object) {
    EspalierOrientPanel *self = ESPALIER_ORIENT_PANEL(object);
    task_end(&self->task);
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
    g_signal_connect_object(document, "selected", G_CALLBACK(on_selected), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "settings-changed", G_CALLBACK(refresh), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "edits-changed", G_CALLBACK(refresh), self, G_CONNECT_SWAPPED);
    refresh(self);
    return GTK_WIDGET(self);
}
