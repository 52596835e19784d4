#include "gui/sidebar/scope-row.h"

#include "gui/sidebar/number-row.h"

#include <glib/gi18n.h>

/* The row owns it. */
typedef struct {
    EspalierDocument *document;
    AdwActionRow *row;
    GtkSwitch *toggle;
    GtkWidget *reset;
} Scope;

static void scope_free(void *scope) {
    g_object_unref(((Scope *)scope)->document);
    g_free(scope);
}

static char *overrides_text(const char *overrides) {
    g_auto(GStrv) words = g_strsplit_set(overrides ? overrides : "", "= ", -1);
    g_autoptr(GString) labels = g_string_new(NULL);
    for (guint i = 0; i < g_strv_length(words); i += 2)
        g_string_append_printf(labels, "%s%s", i ? ", " : "", _(settings_find(words[i])->label));
    return labels->len ? g_strdup_printf(_("Its own: %s"), labels->str)
                       : g_strdup(_("It has the settings of the plate"));
}

static void refresh(GObject *row) {
    const Scope *self = g_object_get_data(row, "scope");
    const BuildRequest *request = espalier_document_get_request(self->document);
    const BuildPart *part = request->build.count ? &request->build.parts[request->selected] : NULL;
    gtk_widget_set_visible(GTK_WIDGET(row), part && (request->build.count > 1 || part->overrides));
    gtk_switch_set_active(self->toggle, espalier_document_get_status(self->document).settings_are_of_part);
    if (!part)
        return;
    g_autofree char *title = g_strdup_printf(_("Only for %s"), build_part_name(part));
    g_autofree char *subtitle = overrides_text(part->overrides);
    adw_preferences_row_set_title(ADW_PREFERENCES_ROW(row), title);
    adw_action_row_set_subtitle(self->row, subtitle);
    number_row_reset_button_update(self->reset, part->overrides != NULL, _("the settings of the plate"));
}

static void on_toggled(const Scope *self) {
    bool of_part = gtk_switch_get_active(self->toggle);
    if (of_part != espalier_document_get_status(self->document).settings_are_of_part)
        espalier_document_set_scope(self->document, of_part);
}

static void on_reset(const Scope *self) {
    const BuildRequest *request = espalier_document_get_request(self->document);
    g_auto(Build) build = build_copy(&request->build);
    build_set_text(&build.parts[request->selected].overrides, NULL);
    espalier_document_set_build(self->document, &build, request->selected);
}

GtkWidget *espalier_scope_row_new(EspalierDocument *document) {
    Scope *self = g_new(Scope, 1);
    GtkSwitch *toggle = g_object_new(GTK_TYPE_SWITCH, "valign", GTK_ALIGN_CENTER, "name", "scope", NULL);
    *self = (Scope){g_object_ref(document),
                    g_object_new(ADW_TYPE_ACTION_ROW, "use-markup", FALSE, "title-lines", 1, "subtitle-lines",
                                 2, "activatable-widget", toggle, NULL),
                    toggle, number_row_reset_button_new(_("The part’s own settings"))};
    gtk_accessible_update_property(GTK_ACCESSIBLE(toggle), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   _("Settings for the selected part only"), -1);
    g_object_set_data_full(G_OBJECT(self->row), "scope", self, scope_free);
    gtk_widget_add_css_class(GTK_WIDGET(self->row), "choice-row");
    adw_action_row_add_suffix(self->row, GTK_WIDGET(toggle));
    adw_action_row_add_suffix(self->row, self->reset);
    refresh(G_OBJECT(self->row));
    g_signal_connect_swapped(toggle, "notify::active", G_CALLBACK(on_toggled), self);
    g_signal_connect_swapped(self->reset, "clicked", G_CALLBACK(on_reset), self);
    g_signal_connect_object(document, "changed", G_CALLBACK(refresh), self->row, G_CONNECT_SWAPPED);
    return GTK_WIDGET(self->row);
}
