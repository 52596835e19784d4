#include "gui/sidebar/settings-page.h"

#include "gui/document/wording.h"
#include "gui/sidebar/calibration-row.h"
#include "gui/sidebar/contacts-page.h"
#include "gui/sidebar/number-row.h"
#include "gui/sidebar/preset-row.h"
#include "gui/sidebar/scope-row.h"

#include <glib/gi18n.h>

/* A choice row is a switch or a drop-down for one setting, with a reset button. */

/* Binds a row to its setting. The row owns it. */
typedef struct {
    EspalierDocument *document;
    const SettingInfo *info;
    GtkSwitch *toggle; /* NULL in a drop-down */
    GtkWidget *reset;
} Binding;

static void binding_free(void *data) {
    Binding *binding = data;
    g_object_unref(binding->document);
    g_free(binding);
}

static double value_of(const Binding *binding) {
    return settings_get(espalier_document_get_settings(binding->document), binding->info);
}

static double default_of(const Binding *binding) {
    return settings_get(espalier_document_get_baseline(binding->document), binding->info);
}

static void refresh_choice(GObject *row) {
    const Binding *binding = g_object_get_data(row, "binding");
    g_autofree char *default_value = NULL;
    if (binding->toggle) {
        gtk_switch_set_active(binding->toggle, value_of(binding) != 0);
        default_value = g_strdup(default_of(binding) != 0 ? _("On") : _("Off"));
    } else {
        adw_combo_row_set_selected(ADW_COMBO_ROW(row), (guint)value_of(binding));
        default_value = wording_choice(binding->info->choices[(size_t)default_of(binding)]);
    }
    adw_action_row_set_subtitle(
        ADW_ACTION_ROW(row),
        wording_outweighed(espalier_document_get_settings(binding->document), binding->info));
    number_row_reset_button_update(binding->reset, value_of(binding) != default_of(binding), default_value);
}

static void on_chosen(GObject *row) {
    const Binding *binding = g_object_get_data(row, "binding");
    guint value = binding->toggle ? (guint)gtk_switch_get_active(binding->toggle)
                                  : adw_combo_row_get_selected(ADW_COMBO_ROW(row));
    if (value != GTK_INVALID_LIST_POSITION) /* it is invalid while the row is being destroyed */
        espalier_document_set_value(binding->document, binding->info, value);
}

static void on_reset(const Binding *binding) {
    espalier_document_set_value(binding->document, binding->info, default_of(binding));
}

static AdwActionRow *new_switch_row(Binding *binding) {
    binding->toggle = g_object_new(GTK_TYPE_SWITCH, "valign", GTK_ALIGN_CENTER, NULL);
    gtk_accessible_update_property(GTK_ACCESSIBLE(binding->toggle), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   _(binding->info->label), -1);
    AdwActionRow *row = g_object_new(ADW_TYPE_ACTION_ROW, "activatable-widget", binding->toggle, NULL);
    adw_action_row_add_suffix(row, GTK_WIDGET(binding->toggle));
    return row;
}

static AdwActionRow *new_drop_down_row(const Binding *binding) {
    g_autoptr(GtkStringList) choices = gtk_string_list_new(NULL);
    for (const char *const *choice = binding->info->choices; *choice; choice++)
        gtk_string_list_take(choices, wording_choice(*choice));
    return g_object_new(ADW_TYPE_COMBO_ROW, "model", choices, NULL);
}

static GtkWidget *choice_row_new(EspalierDocument *document, const SettingInfo *info) {
    Binding *binding = g_new(Binding, 1);
    *binding = (Binding){.document = g_object_ref(document),
                         .info = info,
                         .reset = number_row_reset_button_new(_(info->label))};
    AdwActionRow *row = info->kind == SETTING_SWITCH ? new_switch_row(binding) : new_drop_down_row(binding);
    g_object_set(row, "name", info->key, "use-markup", FALSE, "title", _(info->label), "tooltip-text",
                 _(info->help), NULL);
    g_object_set_data_full(G_OBJECT(row), "binding", binding, binding_free);
    gtk_widget_add_css_class(GTK_WIDGET(row), "choice-row");
    adw_action_row_add_suffix(row, binding->reset);
    refresh_choice(G_OBJECT(row));

    if (binding->toggle)
        g_signal_connect_swapped(binding->toggle, "notify::active", G_CALLBACK(on_chosen), row);
    else
        g_signal_connect(row, "notify::selected", G_CALLBACK(on_chosen), NULL);
    g_signal_connect_swapped(binding->reset, "clicked", G_CALLBACK(on_reset), binding);
    g_signal_connect_object(document, "settings-changed", G_CALLBACK(refresh_choice), row, G_CONNECT_SWAPPED);
    return GTK_WIDGET(row);
}

GtkWidget *espalier_settings_page_new_row(EspalierDocument *document, const SettingInfo *info) {
    bool is_number = info->kind == SETTING_REAL || info->kind == SETTING_WHOLE;
    return is_number ? espalier_number_row_new(document, info) : choice_row_new(document, info);
}

/* The page. */

struct _EspalierSettingsPage {
    GtkBox parent_instance;
    EspalierDocument *document;
    bool is_for_model;
    AdwExpanderRow *groups[GROUP_COUNT];
    GtkLabel *changes[GROUP_COUNT];
    GtkWidget **rows; /* one for each setting of the table; NULL for those shown elsewhere */
};

G_DEFINE_FINAL_TYPE(EspalierSettingsPage, espalier_settings_page, GTK_TYPE_BOX)

static bool is_used_for_model(const SettingInfo *info) {
    static const char *const keys[] = {"angle", "effort", "layer_height", "seed", NULL};
    return info->group == GROUP_LASER || g_strv_contains(keys, info->key);
}

static void refresh(EspalierSettingsPage *self) {
    const Settings *settings = espalier_document_get_settings(self->document);
    const Settings *baseline = espalier_document_get_baseline(self->document);
    unsigned used[GROUP_COUNT] = {0};
    unsigned changed[GROUP_COUNT] = {0};
    size_t count = 0;
    const SettingInfo *table = settings_table(&count);
    for (size_t i = 0; i < count; i++) {
        const SettingInfo *info = &table[i];
        if (!self->rows[i])
            continue;
        bool is_used = self->is_for_model ? is_used_for_model(info) : setting_is_used(settings, info);
        gtk_widget_set_visible(self->rows[i], is_used);
        if (is_used && !info->is_basic) {
            used[info->group]++;
            changed[info->group] += settings_get(settings, info) != settings_get(baseline, info);
        }
    }
    for (SettingGroup group = 0; group < GROUP_COUNT; group++) {
        g_autofree char *text =
            g_strdup_printf(ngettext("%u changed", "%u changed", changed[group]), changed[group]);
        gtk_label_set_text(self->changes[group], changed[group] ? text : "");
        gtk_widget_set_visible(GTK_WIDGET(self->groups[group]), used[group] > 0);
    }
}

static void add_group(EspalierSettingsPage *self, AdwPreferencesGroup *folded, SettingGroup group) {
    self->groups[group] = g_object_new(ADW_TYPE_EXPANDER_ROW, "title", _(setting_group_label(group)), NULL);
    self->changes[group] =
        g_object_new(GTK_TYPE_LABEL, "css-classes", (const char *[]){"caption", "dim-label", NULL}, NULL);
    adw_expander_row_add_action(self->groups[group], GTK_WIDGET(self->changes[group]));
    adw_preferences_group_add(folded, GTK_WIDGET(self->groups[group]));
}

static void add_rows(EspalierSettingsPage *self, EspalierDocument *document, AdwPreferencesGroup *choices,
                     AdwPreferencesGroup *numbers) {
    size_t count = 0;
    const SettingInfo *table = settings_table(&count);
    self->rows = g_new0(GtkWidget *, count);
    for (size_t i = 0; i < count; i++) {
        const SettingInfo *info = &table[i];
        if (info->group == GROUP_ORIENTATION) /* the orientation panel shows these */
            continue;
        self->rows[i] = espalier_settings_page_new_row(document, info);
        if (info->is_basic)
            adw_preferences_group_add(info->kind == SETTING_CHOICE ? choices : numbers, self->rows[i]);
        else
            adw_expander_row_add_row(self->groups[info->group], self->rows[i]);
    }
}

static AdwPreferencesGroup *add_list(EspalierSettingsPage *self) {
    GtkWidget *list = adw_preferences_group_new();
    gtk_box_append(GTK_BOX(self), list);
    return ADW_PREFERENCES_GROUP(list);
}

EspalierSettingsPage *espalier_settings_page_new(EspalierDocument *document) {
    EspalierSettingsPage *self = g_object_new(ESPALIER_TYPE_SETTINGS_PAGE, "orientation",
                                              GTK_ORIENTATION_VERTICAL, "spacing", 12, NULL);
    self->document = g_object_ref(document);
    gtk_box_append(GTK_BOX(self), espalier_contacts_page_new_note(document));
    AdwPreferencesGroup *choices = add_list(self);
    AdwPreferencesGroup *numbers = add_list(self);
    AdwPreferencesGroup *folded = add_list(self);
    GtkWidget *preset_row = espalier_preset_row_new(document);
    adw_preferences_group_add(choices, espalier_scope_row_new(document));
    adw_preferences_group_add(choices, preset_row);
    /* The genetic algorithm's group comes first, since its sliders go with the plot of its history. */
    add_group(self, folded, GROUP_GA);
    for (SettingGroup group = 0; group < GROUP_COUNT; group++)
        if (group != GROUP_GA)
            add_group(self, folded, group);
    adw_expander_row_add_row(self->groups[GROUP_SIMULATION],
                             espalier_calibration_row_new(document, preset_row));
    add_rows(self, document, choices, numbers);
    g_signal_connect_object(document, "settings-changed", G_CALLBACK(refresh), self, G_CONNECT_SWAPPED);
    refresh(self);
    return self;
}

void espalier_settings_page_set_for_model(EspalierSettingsPage *self, bool is_for_model) {
    if (is_for_model == self->is_for_model)
        return;
    self->is_for_model = is_for_model;
    adw_expander_row_set_expanded(self->groups[GROUP_LASER], is_for_model);
    refresh(self);
}

char **espalier_settings_page_get_unfolded(EspalierSettingsPage *self) {
    g_autoptr(GStrvBuilder) labels = g_strv_builder_new();
    for (SettingGroup group = 0; group < GROUP_COUNT; group++)
        if (adw_expander_row_get_expanded(self->groups[group]))
            g_strv_builder_add(labels, setting_group_label(group));
    return g_strv_builder_end(labels);
}

void espalier_settings_page_set_unfolded(EspalierSettingsPage *self, const char *const *labels) {
    for (SettingGroup group = 0; group < GROUP_COUNT; group++)
        adw_expander_row_set_expanded(self->groups[group],
                                      g_strv_contains(labels, setting_group_label(group)));
}

static void finalize(GObject *object) {
    EspalierSettingsPage *self = ESPALIER_SETTINGS_PAGE(object);
    g_object_unref(self->document);
    g_free(self->rows);
    G_OBJECT_CLASS(espalier_settings_page_parent_class)->finalize(object);
}

static void espalier_settings_page_class_init(EspalierSettingsPageClass *class) {
    G_OBJECT_CLASS(class)->finalize = finalize;
}

static void espalier_settings_page_init(EspalierSettingsPage *self G_GNUC_UNUSED) {
}
