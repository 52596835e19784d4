#include "gui/sidebar/place-page.h"

#include "gui/document/wording.h"
#include "gui/names.h"
#include "gui/orient/orient-panel.h"
#include "gui/sidebar/angles.h"
#include "gui/sidebar/number-row.h"

#include <glib/gi18n.h>

#define TURN(key, label, help)                                                                               \
    { key, label, "°", help, SETTING_REAL, .minimum = -180, .maximum = 180, .step = 15 }

static const SettingInfo turns[] = {
    TURN("about_x", N_("About X"), N_("The first turn, about the plate's X axis.")),
    TURN("about_y", N_("About Y"), N_("The second turn, about the plate's Y axis.")),
    TURN("about_z", N_("About Z"), N_("The last turn, about the vertical.")),
};

static const SettingInfo scale = {"scale",
                                  N_("Scale"),
                                  "%",
                                  N_("Scales the part alone: beams keep their sizes."),
                                  SETTING_REAL,
                                  .minimum = 1,
                                  .maximum = 5000,
                                  .step = 1,
                                  .default_value = 100};

struct _EspalierPlacePage {
    EspalierToolPage parent_instance;
    Angles angles; /* kept as typed, since several sets of angles give the same pose */
    bool refreshing;
    EspalierNumberRow *turn_rows[3], *scale_row;
    AdwPreferencesGroup *turning, *sizing;
    GtkToggleButton *lay;
    GtkWidget *reset_pose;
    AdwBin *orienting;
    AdwComboRow *file_unit;
    GtkLabel *notes;
};

G_DEFINE_FINAL_TYPE(EspalierPlacePage, espalier_place_page, ESPALIER_TYPE_TOOL_PAGE)

static Pose pose_of(EspalierPlacePage *self) {
    return edits_pose(espalier_document_get_edits(tool_page_document(self)));
}

static void show_pose(EspalierPlacePage *self) {
    Pose pose = pose_of(self);
    Pose as_typed = angles_pose(self->angles, pose.scale);
    if (!pose_equal(&pose, &as_typed))
        self->angles = angles_of(&pose);
    for (int axis = 0; axis < 3; axis++)
        espalier_number_row_show(self->turn_rows[axis], self->angles.deg[axis], 0);
    espalier_number_row_show(self->scale_row, 100 * pose.scale, scale.default_value);
    gtk_widget_set_sensitive(self->reset_pose, !pose_equal(&pose, &POSE_AS_GIVEN));
}

static void set_pose(EspalierPlacePage *self, Pose pose) {
    if (espalier_document_get_part(tool_page_document(self)))
        espalier_document_set_pose(tool_page_document(self), &pose);
    show_pose(self);
}

static void on_turned(const SettingInfo *info, double deg, void *data) {
    EspalierPlacePage *self = data;
    self->angles.deg[info - turns] = deg;
    set_pose(self, angles_pose(self->angles, pose_of(self).scale));
}

static void on_scaled(const SettingInfo *info G_GNUC_UNUSED, double percent, void *self) {
    Pose pose = pose_of(self);
    pose.scale = percent / 100;
    set_pose(self, pose);
}

static void on_reset(EspalierPlacePage *self) {
    self->angles = (Angles){0};
    set_pose(self, POSE_AS_GIVEN);
}

static bool lay_face(Pointer pointer, void *data) {
    EspalierPlacePage *self = data;
    Pick pick;
    if (!tool_page_pick(self, pointer, &pick))
        return false;
    /* Take the normal from the part's own mesh, since the placed one is rounded and may be of an earlier
     * pose. */
    Triangle face = mesh_triangle(espalier_document_get_part(tool_page_document(self))->mesh, pick.face);
    Pose pose = pose_of(self);
    set_pose(self, pose_laid(&pose, pose_turn(&pose, triangle_normal(&face))));
    gtk_toggle_button_set_active(self->lay, FALSE);
    return true;
}

static void on_lay_toggled(EspalierPlacePage *self) {
    tool_page_set_armed(self, gtk_toggle_button_get_active(self->lay));
}

static void on_unmap(EspalierPlacePage *self) {
    gtk_toggle_button_set_active(self->lay, FALSE);
}

static void show_file(EspalierPlacePage *self) {
    const Part *part = espalier_document_get_part(tool_page_document(self));
    g_autofree char *remarks = wording_remarks(part, "\n");
    gtk_label_set_text(self->notes, *remarks ? remarks : _("The mesh is closed, and needed no repair."));
    self->refreshing = true;
    adw_combo_row_set_selected(self->file_unit, part->unit);
    self->refreshing = false;
}

static void on_unit_chosen(EspalierPlacePage *self) {
    guint unit = adw_combo_row_get_selected(self->file_unit);
    if (!self->refreshing && unit < UNIT_COUNT)
        espalier_document_set_unit(tool_page_document(self), unit);
}

#define BIND(member) gtk_widget_class_bind_template_child(widget_class, EspalierPlacePage, member)

static void espalier_place_page_class_init(EspalierPlacePageClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    ESPALIER_TOOL_PAGE_CLASS(class)->tool = (ViewTool){.press = lay_face};
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_FOLDER "place-page.ui");
    BIND(turning);
    BIND(sizing);
    BIND(lay);
    BIND(reset_pose);
    BIND(orienting);
    BIND(file_unit);
    BIND(notes);
    gtk_widget_class_bind_template_callback(widget_class, on_reset);
    gtk_widget_class_bind_template_callback(widget_class, on_lay_toggled);
    gtk_widget_class_bind_template_callback(widget_class, on_unmap);
    gtk_widget_class_bind_template_callback(widget_class, on_unit_chosen);
}

static void espalier_place_page_init(EspalierPlacePage *self) {
    self->refreshing = true;
    gtk_widget_init_template(GTK_WIDGET(self));
    g_autoptr(GtkStringList) units = gtk_string_list_new(NULL);
    for (Unit unit = 0; unit < UNIT_COUNT; unit++)
        gtk_string_list_append(units, wording_unit(unit));
    adw_combo_row_set_model(self->file_unit, G_LIST_MODEL(units));
}

GtkWidget *espalier_place_page_new(EspalierDocument *document, EspalierView *view) {
    EspalierPlacePage *self = tool_page_new(ESPALIER_TYPE_PLACE_PAGE, document, view);
    tool_page_set_armed(self, false);
    for (int axis = 0; axis < 3; axis++) {
        self->turn_rows[axis] = espalier_number_row_new_custom(document, &turns[axis], on_turned, self);
        adw_preferences_group_add(self->turning, GTK_WIDGET(self->turn_rows[axis]));
    }
    self->scale_row = espalier_number_row_new_custom(document, &scale, on_scaled, self);
    adw_preferences_group_add(self->sizing, GTK_WIDGET(self->scale_row));
    adw_preferences_group_add(self->sizing, espalier_number_row_new(document, settings_find("lift")));
    adw_bin_set_child(self->orienting, espalier_orient_panel_new(document));
    g_signal_connect_object(document, "edits-changed", G_CALLBACK(show_pose), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "selected", G_CALLBACK(show_file), self, G_CONNECT_SWAPPED);
    return GTK_WIDGET(self);
}
