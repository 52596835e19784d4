#include "gui/sidebar/settings-page.h"

#include "gui/sidebar/choice-row.h"
#include "gui/sidebar/contacts-note.h"
#include "gui/sidebar/number-row.h"
#include "gui/sidebar/preset-row.h"

#include <glib/gi18n.h>

struct _EspalierSettingsPage {
    GtkBox parent_instance;
    EspalierDocument *document;
    bool is_for_model;
    AdwExpanderRow *groups[GROUP_COUNT];
    GtkLabel *changes[GROUP_COUNT];
    GtkWidget **rows; /* one for each setting of the table; NULL for those shown elsewhere */
};

G_DEFINE_FINAL_TYPE(EspalierSettingsPage, espalier_settings_page, GTK_TYPE_BOX)

static bool slices_a_model(const SettingInfo *info) {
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
        bool is_used = self->is_for_model ? slices_a_model(info) : setting_is_used(settings, info);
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
        bool is_number = info->kind == SETTING_REAL || info->kind == SETTING_WHOLE;
        self->rows[i] = is_number ? espalier_number_row_new(document, info) : choice_row_new(document, info);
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
    gtk_box_append(GTK_BOX(self), contacts_note_new(document));
    AdwPreferencesGroup *choices = add_list(self);
    AdwPreferencesGroup *numbers = add_list(self);
    AdwPreferencesGroup *folded = add_list(self);
    adw_preferences_group_add(choices, espalier_preset_row_new(document));
    /* The genetic algorithm's group comes first, since its sliders go with the plot of its history. */
    add_group(self, folded, GROUP_GA);
    for (SettingGroup group = 0; group < GROUP_COUNT; group++)
        if (group != GROUP_GA)
            add_group(self, folded, group);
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
