#include "gui/sidebar/parts-page.h"

#include "gui/sidebar/number-row.h"
#include "gui/sidebar/settings-page.h"
#include "gui/view/handles.h"
#include "model/build_changes.h"
#include "model/machines.h"

#include <glib/gi18n.h>

#define POSITION(key, label, help)                                                                           \
    { key, label, "mm", help, SETTING_REAL, .minimum = -1000, .maximum = 1000, .step = 1 }

static const SettingInfo positions[] = {
    POSITION("move_x", N_("Moved along X"), N_("From where the part lies in its file.")),
    POSITION("move_y", N_("Moved along Y"), N_("From where the part lies in its file.")),
};

struct _EspalierPartsPage {
    EspalierToolPage parent_instance;
    bool refreshing;
    Grip grip;
    Vec3 gripped_offset_mm;
    Pose gripped_pose;

    GtkListBox *part_list;
    AdwPreferencesGroup *position, *machine_group;
    AdwComboRow *machine, *file_plate;
    EspalierNumberRow *position_rows[2];
};

G_DEFINE_FINAL_TYPE(EspalierPartsPage, espalier_parts_page, ESPALIER_TYPE_TOOL_PAGE)

static const BuildRequest *request_of(EspalierPartsPage *self) {
    return espalier_document_get_request(tool_page_document(self));
}

static const BuildPart *selected_part(EspalierPartsPage *self) {
    const BuildRequest *request = request_of(self);
    return request->build.count ? &request->build.parts[request->selected] : NULL;
}

/* Moving and turning. */

static void move_to(EspalierPartsPage *self, Vec3 offset_mm) {
    if (!selected_part(self) || vec_equal(selected_part(self)->offset_mm, offset_mm))
        return;
    size_t selected = request_of(self)->selected;
    g_auto(Build) build = build_copy(&request_of(self)->build);
    build_fix_plate(&build);
    build.parts[selected].offset_mm = offset_mm;
    espalier_document_set_build(tool_page_document(self), &build, selected);
}

static void on_position(const SettingInfo *info, double mm, void *self) {
    Vec3 offset_mm = selected_part(self) ? selected_part(self)->offset_mm : (Vec3){0};
    *(info == positions ? &offset_mm.x : &offset_mm.y) = mm;
    move_to(self, offset_mm);
}

static bool press(Pointer pointer, void *data) {
    EspalierPartsPage *self = data;
    EspalierViewport *viewport = espalier_view_get_viewport(tool_page_view(self));
    Handle handle = handles_at(viewport, pointer.x_pt, pointer.y_pt);
    if (handle == HANDLE_NONE && espalier_view_select_at(tool_page_view(self), pointer.x_pt, pointer.y_pt))
        handle = HANDLE_BODY;
    if (handle == HANDLE_NONE)
        return false;
    self->grip = handles_grip(viewport, handle, pointer);
    self->gripped_offset_mm = selected_part(self)->offset_mm;
    self->gripped_pose = edits_pose(selected_part(self)->edits);
    espalier_document_begin_gesture(tool_page_document(self));
    return true;
}

static void drag(Pointer pointer, void *data) {
    EspalierPartsPage *self = data;
    EspalierViewport *viewport = espalier_view_get_viewport(tool_page_view(self));
    if (!espalier_viewport_get_scene(viewport))
        return;
    /* A picture that was fitted anew after each step would slide away under the pointer. */
    espalier_viewport_get_navigation(viewport)->fitted = false;
    navigation_draw_quickly(espalier_viewport_get_navigation(viewport));
    if (self->grip.handle > HANDLE_TURN_Z) {
        move_to(self, vec_add(self->gripped_offset_mm, handles_move_mm(viewport, &self->grip, pointer)));
        return;
    }
    Pose pose = pose_rotated(&self->gripped_pose, axis_direction((int)self->grip.handle),
                             handles_turn_deg(viewport, &self->grip, pointer));
    Pose now = edits_pose(selected_part(self)->edits);
    if (!pose_equal(&pose, &now))
        espalier_document_set_pose(tool_page_document(self), &pose);
}

static void release(Pointer pointer G_GNUC_UNUSED, void *self) {
    espalier_document_end_gesture(tool_page_document(self));
}

/* The list. */

static GtkWidget *row_new(void) {
    GtkWidget *row = g_object_new(ADW_TYPE_ACTION_ROW, "use-markup", FALSE, "title-lines", 1, NULL);
    GtkWidget *icon = gtk_image_new(), *state = g_object_new(GTK_TYPE_LABEL, "name", "part_state", NULL);
    gtk_widget_set_css_classes(state, (const char *[]){"caption", "numeric", "dim-label", NULL});
    adw_action_row_add_prefix(ADW_ACTION_ROW(row), icon);
    adw_action_row_add_suffix(ADW_ACTION_ROW(row), state);
    g_object_set_data(G_OBJECT(row), "icon", icon);
    g_object_set_data(G_OBJECT(row), "state", state);
    return row;
}

/* `job` is NULL until the build is finished. */
static void show_row(GObject *row, const BuildPart *part, const Job *job) {
    const char *icon = "content-loading-symbolic", *style = "dim-label";
    g_autofree char *state = NULL;
    if (job && answers_are_clear(job)) {
        icon = "object-select-symbolic";
        style = "success";
        state = g_strdup_printf(_("%.1f mm³"), job->summary.volume_mm3);
    } else if (job) {
        icon = "dialog-warning-symbolic";
        style = job_verified(job) ? "warning" : "error";
        state = g_strdup(job->verdict_alone ? _("Does not fit") : _(answers_headline(job)));
    }
    adw_preferences_row_set_title(ADW_PREFERENCES_ROW(row), build_part_name(part));
    gtk_image_set_from_icon_name(g_object_get_data(row, "icon"), icon);
    gtk_widget_set_css_classes(g_object_get_data(row, "icon"), (const char *[]){style, NULL});
    gtk_label_set_text(g_object_get_data(row, "state"), state ? state : "");
}

static void show_list(EspalierPartsPage *self) {
    const BuildRequest *request = request_of(self);
    const BuildResult *result = espalier_document_get_build_result(tool_page_document(self));
    int count = (int)request->build.count;
    for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index(self->part_list, count));)
        gtk_list_box_remove(self->part_list, GTK_WIDGET(row));
    for (int i = 0; i < count; i++) {
        if (!gtk_list_box_get_row_at_index(self->part_list, i))
            gtk_list_box_append(self->part_list, row_new());
        show_row(G_OBJECT(gtk_list_box_get_row_at_index(self->part_list, i)), &request->build.parts[i],
                 result ? result->jobs[i] : NULL);
    }
    gtk_list_box_select_row(self->part_list,
                            gtk_list_box_get_row_at_index(self->part_list, (int)request->selected));
}

static void on_row_selected(EspalierPartsPage *self, GtkListBoxRow *row) {
    if (row && !self->refreshing)
        espalier_document_select(tool_page_document(self), (size_t)gtk_list_box_row_get_index(row));
}

/* The machine, and the plates of the file. */

static void show_file_plate(EspalierPartsPage *self, const BuildPart *part) {
    guint count = part->source ? part->part->plate_count : 0;
    gtk_widget_set_visible(GTK_WIDGET(self->file_plate), count > 1);
    if (count < 2)
        return;
    GtkStringList *numbers = GTK_STRING_LIST(adw_combo_row_get_model(self->file_plate));
    guint listed = g_list_model_get_n_items(G_LIST_MODEL(numbers));
    if (listed > count)
        gtk_string_list_splice(numbers, count, listed - count, NULL);
    for (guint number = listed + 1; number <= count; number++)
        gtk_string_list_take(numbers, g_strdup_printf("%u", number));
    adw_combo_row_set_selected(self->file_plate, part->part->plate_number - 1);
}

static void on_file_plate(EspalierPartsPage *self) {
    guint index = adw_combo_row_get_selected(self->file_plate);
    if (!self->refreshing && index != GTK_INVALID_LIST_POSITION)
        espalier_document_take_plate(tool_page_document(self), index + 1);
}

/* The list has "No limit" first and "Other" last. */
static guint machine_choice(const Settings *settings) {
    size_t count;
    const Machine *machines = machines_list(&count), *machine = machine_of(settings);
    if (machine)
        return (guint)(machine - machines) + 1;
    return settings->plate_width_mm + settings->plate_depth_mm + settings->build_height_mm > 0
               ? (guint)count + 1
               : 0;
}

static void on_machine(EspalierPartsPage *self) {
    size_t count;
    const Machine *machines = machines_list(&count);
    guint choice = adw_combo_row_get_selected(self->machine);
    if (self->refreshing || choice > count)
        return;
    Settings settings = *espalier_document_get_settings(tool_page_document(self));
    machine_apply(choice == 0 ? &(Machine){0} : &machines[choice - 1], &settings);
    espalier_document_set_settings(tool_page_document(self), &settings);
}

static void refresh(EspalierPartsPage *self) {
    const BuildPart *part = selected_part(self);
    if (!part || !gtk_widget_get_mapped(GTK_WIDGET(self)))
        return;
    self->refreshing = true;
    show_list(self);
    espalier_number_row_show(self->position_rows[0], part->offset_mm.x, 0);
    espalier_number_row_show(self->position_rows[1], part->offset_mm.y, 0);
    adw_combo_row_set_selected(self->machine, machine_choice(&request_of(self)->settings));
    if (espalier_document_get_status(tool_page_document(self)).state != STATE_READING)
        show_file_plate(self, part);
    self->refreshing = false;
}

#define BIND(member) gtk_widget_class_bind_template_child(widget_class, EspalierPartsPage, member)

static void espalier_parts_page_class_init(EspalierPartsPageClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    ESPALIER_TOOL_PAGE_CLASS(class)->tool = (ViewTool){press, drag, release, .has_handles = true};
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_FOLDER "parts-page.ui");
    BIND(part_list);
    BIND(position);
    BIND(machine_group);
    BIND(machine);
    BIND(file_plate);
    gtk_widget_class_bind_template_callback(widget_class, on_row_selected);
    gtk_widget_class_bind_template_callback(widget_class, on_machine);
    gtk_widget_class_bind_template_callback(widget_class, on_file_plate);
}

static void espalier_parts_page_init(EspalierPartsPage *self) {
    self->refreshing = true;
    gtk_widget_init_template(GTK_WIDGET(self));
    size_t count;
    const Machine *machines = machines_list(&count);
    g_autoptr(GtkStringList) names = gtk_string_list_new(NULL);
    gtk_string_list_append(names, _("No limit"));
    for (size_t i = 0; i < count; i++)
        gtk_string_list_append(names, machines[i].name);
    gtk_string_list_append(names, _("Other"));
    adw_combo_row_set_model(self->machine, G_LIST_MODEL(names));
}

GtkWidget *espalier_parts_page_new(EspalierDocument *document, EspalierView *view) {
    static const char *const keys[] = {"plate_width", "plate_depth", "build_height", "recoater", "part_gap"};
    EspalierPartsPage *self = tool_page_new(ESPALIER_TYPE_PARTS_PAGE, document, view);
    for (size_t i = 0; i < G_N_ELEMENTS(positions); i++) {
        self->position_rows[i] = espalier_number_row_new_custom(document, &positions[i], on_position, self);
        adw_preferences_group_add(self->position, GTK_WIDGET(self->position_rows[i]));
    }
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
        adw_preferences_group_add(self->machine_group,
                                  espalier_settings_page_new_row(document, settings_find(keys[i])));
    g_signal_connect_object(document, "changed", G_CALLBACK(refresh), self, G_CONNECT_SWAPPED);
    g_signal_connect_after(self, "map", G_CALLBACK(refresh), NULL);
    return GTK_WIDGET(self);
}
