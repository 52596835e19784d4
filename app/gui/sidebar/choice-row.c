#include "gui/sidebar/choice-row.h"

#include "gui/document/wording.h"
#include "gui/sidebar/reset-button.h"

#include <glib/gi18n.h>

/* Binds a row to its setting. The row owns it. */
typedef struct {
    EspalierDocument *document;
    const SettingInfo *info;
    GtkSwitch *toggle; /* NULL in a drop-down */
    GtkWidget *reset;
} Tie;

static void tie_free(void *data) {
    Tie *tie = data;
    g_object_unref(tie->document);
    g_free(tie);
}

static double value_of(const Tie *tie) {
    return settings_get(espalier_document_get_settings(tie->document), tie->info);
}

static double standard_of(const Tie *tie) {
    return settings_get(espalier_document_get_baseline(tie->document), tie->info);
}

static void refresh(GObject *row) {
    const Tie *tie = g_object_get_data(row, "tie");
    g_autofree char *default_value = NULL;
    if (tie->toggle) {
        gtk_switch_set_active(tie->toggle, value_of(tie) != 0);
        default_value = g_strdup(standard_of(tie) != 0 ? _("On") : _("Off"));
    } else {
        adw_combo_row_set_selected(ADW_COMBO_ROW(row), (guint)value_of(tie));
        default_value = wording_choice(tie->info->choices[(size_t)standard_of(tie)]);
    }
    reset_button_update(tie->reset, value_of(tie) != standard_of(tie), default_value);
}

static void on_chosen(GObject *row) {
    const Tie *tie = g_object_get_data(row, "tie");
    guint value = tie->toggle ? (guint)gtk_switch_get_active(tie->toggle)
                              : adw_combo_row_get_selected(ADW_COMBO_ROW(row));
    if (value != GTK_INVALID_LIST_POSITION) /* it is invalid while the row is being destroyed */
        espalier_document_set_value(tie->document, tie->info, value);
}

static void on_reset(const Tie *tie) {
    espalier_document_set_value(tie->document, tie->info, standard_of(tie));
}

static AdwActionRow *new_switch_row(Tie *tie) {
    tie->toggle = g_object_new(GTK_TYPE_SWITCH, "valign", GTK_ALIGN_CENTER, NULL);
    gtk_accessible_update_property(GTK_ACCESSIBLE(tie->toggle), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   _(tie->info->label), -1);
    AdwActionRow *row = g_object_new(ADW_TYPE_ACTION_ROW, "activatable-widget", tie->toggle, NULL);
    adw_action_row_add_suffix(row, GTK_WIDGET(tie->toggle));
    return row;
}

static AdwActionRow *new_drop_down_row(const Tie *tie) {
    g_autoptr(GtkStringList) choices = gtk_string_list_new(NULL);
    for (const char *const *choice = tie->info->choices; *choice; choice++)
        gtk_string_list_take(choices, wording_choice(*choice));
    return g_object_new(ADW_TYPE_COMBO_ROW, "model", choices, NULL);
}

GtkWidget *choice_row_new(EspalierDocument *document, const SettingInfo *info) {
    Tie *tie = g_new(Tie, 1);
    *tie = (Tie){.document = g_object_ref(document), .info = info, .reset = reset_button_new(_(info->label))};
    AdwActionRow *row = info->kind == SETTING_SWITCH ? new_switch_row(tie) : new_drop_down_row(tie);
    g_object_set(row, "name", info->key, "use-markup", FALSE, "title", _(info->label), "tooltip-text",
                 _(info->help), NULL);
    g_object_set_data_full(G_OBJECT(row), "tie", tie, tie_free);
    gtk_widget_add_css_class(GTK_WIDGET(row), "choice-row");
    adw_action_row_add_suffix(row, tie->reset);
    refresh(G_OBJECT(row));

    if (tie->toggle)
        g_signal_connect_swapped(tie->toggle, "notify::active", G_CALLBACK(on_chosen), row);
    else
        g_signal_connect(row, "notify::selected", G_CALLBACK(on_chosen), NULL);
    g_signal_connect_swapped(tie->reset, "clicked", G_CALLBACK(on_reset), tie);
    g_signal_connect_object(document, "settings-changed", G_CALLBACK(refresh), row, G_CONNECT_SWAPPED);
    return GTK_WIDGET(row);
}
