#include "gui/orient/candidate-row.h"

#include "gui/names.h"
#include "gui/orient/thumbnail.h"

#include <glib/gi18n.h>

struct _EspalierCandidateRow {
    GtkListBoxRow parent_instance;
    Pose pose;
    GtkImage *picture;
    GtkLabel *volume, *change, *figures, *origin, *shortfall;
    GtkWidget *tick;
};

G_DEFINE_FINAL_TYPE(EspalierCandidateRow, espalier_candidate_row, GTK_TYPE_LIST_BOX_ROW)

static void espalier_candidate_row_class_init(EspalierCandidateRowClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_FOLDER "orient/candidate-row.ui");
    gtk_widget_class_bind_template_child(widget_class, EspalierCandidateRow, picture);
    gtk_widget_class_bind_template_child(widget_class, EspalierCandidateRow, volume);
    gtk_widget_class_bind_template_child(widget_class, EspalierCandidateRow, change);
    gtk_widget_class_bind_template_child(widget_class, EspalierCandidateRow, figures);
    gtk_widget_class_bind_template_child(widget_class, EspalierCandidateRow, origin);
    gtk_widget_class_bind_template_child(widget_class, EspalierCandidateRow, shortfall);
    gtk_widget_class_bind_template_child(widget_class, EspalierCandidateRow, tick);
}

static void espalier_candidate_row_init(EspalierCandidateRow *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
    gtk_image_set_pixel_size(self->picture, THUMBNAIL_SIZE);
}

/* Takes over the text, and hides the label if the text is NULL. */
static void show_text(GtkLabel *label, char *text) {
    gtk_label_set_text(label, text ? text : "");
    gtk_widget_set_visible(GTK_WIDGET(label), text != NULL);
    g_free(text);
}

static char *volume_text(const Candidate *candidate) {
    if (candidate->figures.volume_mm3 == 0)
        return g_strdup(_("No supports"));
    return g_strdup_printf(_("%.1f mm³"), candidate->figures.volume_mm3);
}

static char *change_text(const Candidate *candidate, const Candidate *given) {
    if (!given || given == candidate || given->figures.volume_mm3 == 0)
        return NULL;
    double percent = round(100 * (candidate->figures.volume_mm3 / given->figures.volume_mm3 - 1));
    return g_strdup_printf(percent < 0 ? _("−%.0f%%") : _("+%.0f%%"), fabs(percent));
}

static char *figures_text(const Candidate *candidate) {
    unsigned long marks = (unsigned long)candidate->figures.touches;
    return g_strdup_printf(ngettext("%lu contact, %.1f mm high", "%lu contacts, %.1f mm high", marks), marks,
                           candidate->figures.height_mm);
}

static char *origin_text(const Candidate *candidate, Effort effort) {
    static const char *const origins[] = {
        [ORIGIN_GIVEN] = N_("As it was"),
        [ORIGIN_AXIS] = N_("On an axis"),
        [ORIGIN_FLAT] = N_("On a flat face"),
        [ORIGIN_TILTED] = N_("Tilted"),
    };
    const char *origin = _(origins[candidate->origin]);
    return candidate->effort == effort ? g_strdup(origin) : g_strdup_printf(_("%s, quick run"), origin);
}

static char *shortfall_text(const Candidate *candidate) {
    if (!candidate->verified)
        return g_strdup(_("Not verified"));
    if (candidate->waives)
        return g_strdup(_("Leaves an overhang unheld"));
    if (!candidate->comes_off)
        return g_strdup(_("Some supports are trapped"));
    return candidate_holds(candidate) ? NULL : g_strdup(_("May not hold"));
}

GtkWidget *espalier_candidate_row_new(const Candidate *candidate, const Candidate *given, Effort effort,
                                      GdkTexture *picture) {
    EspalierCandidateRow *self = g_object_new(ESPALIER_TYPE_CANDIDATE_ROW, NULL);
    self->pose = candidate->placement.pose;
    gtk_image_set_from_paintable(self->picture, GDK_PAINTABLE(picture));
    show_text(self->volume, volume_text(candidate));
    show_text(self->change, change_text(candidate, given));
    show_text(self->figures, figures_text(candidate));
    show_text(self->origin, origin_text(candidate, effort));
    show_text(self->shortfall, shortfall_text(candidate));

    Vec3 turn = pose_turns_deg(&candidate->placement.pose);
    g_autofree char *tooltip =
        g_strdup_printf(_("Turned by %.1f° about X, %.1f° about Y and %.1f° about Z\nScore %.2f\n"
                          "The contacts include the feet on the part"),
                        turn.x, turn.y, turn.z, candidate->score);
    gtk_widget_set_tooltip_text(GTK_WIDGET(self), tooltip);
    gtk_accessible_update_relation(GTK_ACCESSIBLE(self), GTK_ACCESSIBLE_RELATION_LABELLED_BY, self->origin,
                                   self->volume, self->figures, self->shortfall, NULL, -1);
    return GTK_WIDGET(self);
}

Pose espalier_candidate_row_get_pose(EspalierCandidateRow *self, const Pose *current) {
    Pose pose = self->pose;
    pose.scale = current->scale;
    return pose;
}

void espalier_candidate_row_tick_if_in(EspalierCandidateRow *self, const Pose *current) {
    Pose pose = espalier_candidate_row_get_pose(self, current);
    gtk_widget_set_visible(self->tick, pose_equal(&pose, current));
}
