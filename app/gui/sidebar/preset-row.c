#include "gui/sidebar/preset-row.h"

#include "gui/names.h"
#include "gui/sidebar/preset-store.h"
#include "gui/widgets/dialogs.h"
#include "gui/widgets/menus.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>

struct _EspalierPresetRow {
    AdwActionRow parent_instance;
    EspalierDocument *document;
    GPtrArray *presets;
    const StoredPreset *base; /* the preset that the settings last matched */
    GSimpleActionGroup *actions;
    GtkLabel *preset_name;
    GMenu *built_in, *saved;
};

G_DEFINE_FINAL_TYPE(EspalierPresetRow, espalier_preset_row, ADW_TYPE_ACTION_ROW)

static GSimpleAction *action_named(EspalierPresetRow *self, const char *name) {
    return G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(self->actions), name));
}

static bool is_in_force(EspalierPresetRow *self, const StoredPreset *preset) {
    return preset->is_readable &&
           settings_equal(&preset->settings, espalier_document_get_settings(self->document));
}

static void refresh(EspalierPresetRow *self) {
    for (guint i = 0; i < self->presets->len && !is_in_force(self, self->base); i++)
        if (is_in_force(self, self->presets->pdata[i]))
            self->base = self->presets->pdata[i];
    bool is_unchanged = is_in_force(self, self->base);
    g_autofree char *changed = g_strdup_printf(_("%s, changed"), self->base->label);
    gtk_label_set_text(self->preset_name, is_unchanged ? self->base->label : changed);
    g_simple_action_set_state(action_named(self, "choose"),
                              g_variant_new_string(is_unchanged ? self->base->id : ""));
    g_simple_action_set_enabled(action_named(self, "delete"), !self->base->is_built_in);
    espalier_document_set_baseline(self->document, &self->base->settings);
}

/* Reads the preset store anew. The preset with this id becomes the base if it is still there. */
static void reload_presets(EspalierPresetRow *self, const char *base_id) {
    g_autofree char *wanted = g_strdup(base_id); /* the id may belong to the list that is freed next */
    g_clear_pointer(&self->presets, g_ptr_array_unref);
    self->presets = preset_store_list();
    self->base = self->presets->pdata[0];
    g_menu_remove_all(self->built_in);
    g_menu_remove_all(self->saved);
    for (guint i = 0; i < self->presets->len; i++) {
        const StoredPreset *preset = self->presets->pdata[i];
        menu_append_plain(preset->is_built_in ? self->built_in : self->saved, preset->label, "preset.choose",
                          preset->id);
        if (preset->is_readable && g_strcmp0(preset->id, wanted) == 0)
            self->base = preset;
    }
}

static void on_choose(GSimpleAction *action G_GNUC_UNUSED, GVariant *id, void *data) {
    EspalierPresetRow *self = data;
    if (espalier_document_load_preset(self->document, g_variant_get_string(id, NULL))) {
        reload_presets(self, g_variant_get_string(id, NULL));
        refresh(self);
    }
}

static char *typed_path(AdwMessageDialog *dialog) {
    return preset_store_path(gtk_editable_get_text(GTK_EDITABLE(adw_message_dialog_get_extra_child(dialog))));
}

static void on_name_typed(AdwMessageDialog *dialog) {
    g_autofree char *path = typed_path(dialog);
    bool is_taken = path && g_file_test(path, G_FILE_TEST_EXISTS);
    adw_message_dialog_set_response_enabled(dialog, "save", path != NULL);
    adw_message_dialog_set_response_label(dialog, "save", is_taken ? _("_Replace") : _("_Save"));
    adw_message_dialog_set_response_appearance(dialog, "save",
                                               is_taken ? ADW_RESPONSE_DESTRUCTIVE : ADW_RESPONSE_SUGGESTED);
}

static void save(EspalierPresetRow *self, const char *response G_GNUC_UNUSED, AdwMessageDialog *dialog) {
    g_autofree char *path = typed_path(dialog);
    g_autoptr(GError) error = NULL;
    if (!path)
        return;
    if (!preset_store_save(espalier_document_get_settings(self->document), path, &error)) {
        espalier_document_fail(self->document, error->message);
        return;
    }
    reload_presets(self, path);
    refresh(self);
}

static void on_save(GSimpleAction *action G_GNUC_UNUSED, GVariant *nothing G_GNUC_UNUSED, void *data) {
    EspalierPresetRow *self = data;
    AdwMessageDialog *dialog = question_new(self, _("Save as a Preset"),
                                            _("A preset holds every setting, but nothing of the part."));
    GtkWidget *entry =
        g_object_new(GTK_TYPE_ENTRY, "name", "preset_entry", "placeholder-text", _("Name"), "text",
                     self->base->is_built_in ? "" : self->base->label, "activates-default", TRUE, NULL);
    gtk_accessible_update_property(GTK_ACCESSIBLE(entry), GTK_ACCESSIBLE_PROPERTY_LABEL, _("Name"), -1);
    adw_message_dialog_set_extra_child(dialog, entry);
    question_add(dialog, "save", _("_Save"), ADW_RESPONSE_SUGGESTED, G_CALLBACK(save), self);
    g_signal_connect_object(entry, "changed", G_CALLBACK(on_name_typed), dialog, G_CONNECT_SWAPPED);
    on_name_typed(dialog);
    gtk_window_present(GTK_WINDOW(dialog));
    gtk_widget_grab_focus(entry);
}

static void delete_preset(EspalierPresetRow *self, const char *response G_GNUC_UNUSED, GObject *dialog) {
    const char *path = g_object_get_data(dialog, "path");
    if (g_unlink(path) != 0) {
        g_autofree char *message = g_strdup_printf(_("Cannot delete %s: %s."), path, g_strerror(errno));
        espalier_document_fail(self->document, message);
    }
    reload_presets(self, self->base->id);
    refresh(self);
}

static void on_delete(GSimpleAction *action G_GNUC_UNUSED, GVariant *nothing G_GNUC_UNUSED, void *data) {
    EspalierPresetRow *self = data;
    g_autofree char *body =
        g_strdup_printf(_("“%s” will be deleted for good. The present settings stay."), self->base->label);
    AdwMessageDialog *dialog = question_new(self, _("Delete the Preset?"), body);
    g_object_set_data_full(G_OBJECT(dialog), "path", g_strdup(self->base->id), g_free);
    question_add(dialog, "delete", _("_Delete"), ADW_RESPONSE_DESTRUCTIVE, G_CALLBACK(delete_preset), self);
    gtk_window_present(GTK_WINDOW(dialog));
}

static void finalize(GObject *object) {
    EspalierPresetRow *self = ESPALIER_PRESET_ROW(object);
    g_object_unref(self->document);
    g_object_unref(self->actions);
    g_ptr_array_unref(self->presets);
    G_OBJECT_CLASS(espalier_preset_row_parent_class)->finalize(object);
}

static void espalier_preset_row_class_init(EspalierPresetRowClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = finalize;
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_FOLDER "preset-row.ui");
    gtk_widget_class_bind_template_child(widget_class, EspalierPresetRow, preset_name);
    gtk_widget_class_bind_template_child(widget_class, EspalierPresetRow, built_in);
    gtk_widget_class_bind_template_child(widget_class, EspalierPresetRow, saved);
}

static void espalier_preset_row_init(EspalierPresetRow *self) {
    static const GActionEntry actions[] = {
        {.name = "choose", .activate = on_choose, .parameter_type = "s", .state = "''"},
        {.name = "save", .activate = on_save},
        {.name = "delete", .activate = on_delete},
    };
    gtk_widget_init_template(GTK_WIDGET(self));
    self->actions = g_simple_action_group_new();
    g_action_map_add_action_entries(G_ACTION_MAP(self->actions), actions, G_N_ELEMENTS(actions), self);
    gtk_widget_insert_action_group(GTK_WIDGET(self), "preset", G_ACTION_GROUP(self->actions));
}

GtkWidget *espalier_preset_row_new(EspalierDocument *document) {
    EspalierPresetRow *self = g_object_new(ESPALIER_TYPE_PRESET_ROW, NULL);
    self->document = g_object_ref(document);
    reload_presets(self, NULL);
    refresh(self);
    g_signal_connect_object(document, "settings-changed", G_CALLBACK(refresh), self, G_CONNECT_SWAPPED);
    return GTK_WIDGET(self);
}
