/* Reads, writes and compares settings through the table in settings_table.c. */
#include "model/settings.h"

#include "base/error.h"
#include "base/number.h"
#include "base/vec.h"

#include <stddef.h>
#include <string.h>

char *setting_value_text(const SettingInfo *info, double value) {
    if (info->kind == SETTING_CHOICE)
        return g_strdup(info->choices[(size_t)value]);
    if (info->kind == SETTING_SWITCH)
        return g_strdup(value != 0 ? "true" : "false");
    return g_strdup(number_text(value).text);
}

char *setting_range_text(const SettingInfo *info) {
    if (info->kind == SETTING_SWITCH)
        return g_strdup("true or false");
    if (info->kind != SETTING_CHOICE)
        return g_strdup_printf("%s to %s%s", number_text(info->minimum).text, number_text(info->maximum).text,
                               info->zero_is_automatic ? ", or 0 for automatic" : "");
    GString *list = g_string_new(info->choices[0]);
    for (const char *const *choice = info->choices + 1; *choice; choice++)
        g_string_append_printf(list, "%s%s", choice[1] ? ", " : " or ", *choice);
    return g_string_free(list, FALSE);
}

/* Sets the error that names the key, the value and the range, and returns false. */
static bool setting_refuse(const SettingInfo *info, const char *value, GError **error) {
    g_autofree char *range = setting_range_text(info);
    g_autofree char *shown = g_utf8_make_valid(value, -1);
    const char *kind = info->kind == SETTING_WHOLE ? "a whole number from " : "a number from ";
    bool is_number = info->kind == SETTING_WHOLE || info->kind == SETTING_REAL;
    g_autofree char *unit = *info->unit ? g_strdup_printf(" (%s)", info->unit) : g_strdup("");
    g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_SETTING,
                "The setting %s%s cannot be \"%s\": it must be %s%s.", info->key, unit, shown,
                is_number ? kind : "", range);
    return false;
}

/* The word's index in the list, or -1. */
static int find_word(const char *const *words, const char *word) {
    for (int i = 0; words[i]; i++)
        if (g_ascii_strcasecmp(words[i], word) == 0)
            return i;
    return -1;
}

static bool parse_value(const SettingInfo *info, const char *text, double *value) {
    static const char *const off_and_on[] = {"false", "true", "no", "yes", "off", "on", "0", "1", NULL};
    if (info->kind == SETTING_SWITCH || info->kind == SETTING_CHOICE) {
        int index = find_word(info->kind == SETTING_SWITCH ? off_and_on : info->choices, text);
        *value = info->kind == SETTING_SWITCH ? index % 2 : index;
        return index >= 0;
    }
    /* "1,000" and "1.000" may each mean one or a thousand. */
    if (info->kind == SETTING_WHOLE && strpbrk(text, ".,"))
        return false;
    return number_parse(text, strlen(text), value);
}

static bool setting_allows(const SettingInfo *info, double value) {
    bool in_range =
        (value >= info->minimum && value <= info->maximum) || (value == 0 && info->zero_is_automatic);
    return in_range && (info->kind == SETTING_REAL || value == floor(value));
}

bool setting_parse(const SettingInfo *info, const char *text, double *value) {
    g_autofree char *trimmed = g_strstrip(g_strdup(text));
    return parse_value(info, trimmed, value) && setting_allows(info, *value);
}

static bool refuse_key(const char *key, GError **error) {
    g_autofree char *shown = g_utf8_make_valid(key, -1);
    g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_SETTING,
                "There is no setting \"%s\". espalier-cli settings lists them.", shown);
    return false;
}

bool settings_set_text(Settings *settings, const char *key, const char *text, GError **error) {
    const SettingInfo *info = settings_find(key);
    if (!info)
        return refuse_key(key, error);
    double value;
    if (setting_parse(info, text, &value))
        return settings_set(settings, info, value, error);
    g_autofree char *trimmed = g_strstrip(g_strdup(text));
    return setting_refuse(info, trimmed, error);
}

const SettingInfo *settings_find(const char *key) {
    size_t count;
    const SettingInfo *table = settings_table(&count);
    for (size_t i = 0; i < count; i++)
        if (g_ascii_strcasecmp(table[i].key, key) == 0)
            return &table[i];
    return NULL;
}

static void store(Settings *settings, const SettingInfo *info, double value) {
    void *member = (char *)settings + info->offset;
    if (info->kind == SETTING_REAL)
        *(double *)member = value + 0.0; /* -0 becomes 0 */
    else if (info->kind == SETTING_SWITCH)
        *(bool *)member = value != 0;
    else
        *(int *)member = (int)value;
}

Settings settings_defaults(void) {
    Settings settings = {0};
    size_t count;
    const SettingInfo *table = settings_table(&count);
    for (size_t i = 0; i < count; i++)
        store(&settings, &table[i], table[i].default_value);
    return settings;
}

double settings_get(const Settings *settings, const SettingInfo *info) {
    const void *member = (const char *)settings + info->offset;
    if (info->kind == SETTING_REAL)
        return *(const double *)member;
    return info->kind == SETTING_SWITCH ? *(const bool *)member : *(const int *)member;
}

bool settings_set(Settings *settings, const SettingInfo *info, double value, GError **error) {
    if (!setting_allows(info, value))
        return setting_refuse(info, number_text(value).text, error);
    store(settings, info, value);
    return true;
}

/* The automatic values. The published ones are from table 3 of Vaissier et al. and their rule for stopping.
 * Local search lets the method `tree` do with far less. */
enum {
    PUBLISHED_POPULATION = 500,
    PUBLISHED_SPAN = 500,
    PUBLISHED_STALL_LIMIT = 100,
    TREE_POPULATION = 8,
    TREE_SPAN = 2,
    TREE_STALL_LIMIT = 2,
};

/* An assumption; see docs/strength.md. */
#define RESIN_PEEL_KPA 20.0

Settings settings_resolved(const Settings *settings) {
    Settings resolved = *settings;
    if (resolved.cell_size_mm == 0)
        resolved.cell_size_mm = resolved.beam_diameter_mm + 2 * resolved.reach_mm;
    resolved.tip_diameter_mm = lesser(resolved.tip_diameter_mm, resolved.beam_diameter_mm);
    bool is_published = resolved.method == METHOD_PUBLISHED;
    if (resolved.population == 0)
        resolved.population = is_published ? PUBLISHED_POPULATION : TREE_POPULATION;
    if (resolved.span == 0)
        resolved.span = is_published ? PUBLISHED_SPAN : TREE_SPAN;
    if (resolved.stall_limit == 0)
        resolved.stall_limit = is_published ? PUBLISHED_STALL_LIMIT : TREE_STALL_LIMIT;
    if (is_published) {
        resolved.use_lattice = true;
        resolved.optimize_pattern = resolved.thin_contacts = resolved.local_search = false;
        resolved.refine = resolved.slide_tips = false;
        resolved.bridge_diameter_mm = resolved.detail_size_mm = 0;
    }
    if (resolved.method == METHOD_CONE)
        resolved.use_lattice = resolved.refine = resolved.slide_tips = false;
    resolved.anchoring &= resolved.method != METHOD_COLUMN && !is_published;
    resolved.simulate |= resolved.anchoring;
    if (resolved.peel_stress_kpa == 0 && resolved.material == MATERIAL_RESIN)
        resolved.peel_stress_kpa = RESIN_PEEL_KPA;
    if (resolved.density_g_cm3 == 0)
        resolved.density_g_cm3 = material_of(resolved.material)->density_g_cm3;
    if (resolved.price_per_kg == 0)
        resolved.price_per_kg = material_of(resolved.material)->price_per_kg;
    return resolved;
}

Material settings_material(const Settings *settings) {
    Material material = *material_of(settings->material);
    if (settings->strength_mpa > 0)
        material.strength_mpa = settings->strength_mpa;
    if (settings->modulus_gpa > 0)
        material.modulus_gpa = settings->modulus_gpa;
    if (settings->poisson_ratio > 0)
        material.poisson_ratio = settings->poisson_ratio;
    return material;
}

bool settings_equal(const Settings *a, const Settings *b) {
    size_t count;
    const SettingInfo *table = settings_table(&count);
    for (size_t i = 0; i < count; i++)
        if (settings_get(a, &table[i]) != settings_get(b, &table[i]))
            return false;
    return true;
}

static Stage first_stage_affected(const SettingInfo *info, const Settings *resolved) {
    if (info->role == ROLE_ANCHORS && resolved->anchoring)
        return STAGE_MESH;
    return info->role == ROLE_LEAVES_OUT && !resolved->cavity_supports ? STAGE_CONTACTS : info->first_stage;
}

Stage settings_first_change(const Settings *before, const Settings *after) {
    Settings was = settings_resolved(before), now = settings_resolved(after);
    size_t count;
    const SettingInfo *table = settings_table(&count);
    Stage first = vec_equal(was.plate_shift_mm, now.plate_shift_mm) ? STAGE_DONE : STAGE_CONTACTS;
    for (size_t i = 0; i < count; i++)
        if (settings_get(&was, &table[i]) != settings_get(&now, &table[i]))
            first = MIN(first, first_stage_affected(&table[i], &now));
    /* The published method takes its contacts from the lattice. */
    return first == STAGE_LATTICE && now.method == METHOD_PUBLISHED ? STAGE_CONTACTS : first;
}

/* Whether `info` describes this member of Settings. */
#define IS(member) (info->offset == offsetof(Settings, member))

bool settings_apply_changes(const char *changes, Settings *settings, GError **error) {
    Settings changed = *settings;
    g_auto(GStrv) words = g_strsplit_set(changes, "= ", -1);
    for (char **word = words; word[0]; word += word[1] ? 2 : 1)
        if (!settings_set_text(&changed, word[0], word[1] ? word[1] : "", error))
            return false;
    *settings = changed;
    return true;
}

bool setting_is_of_part(const SettingInfo *info) {
    bool is_of_machine = IS(plate_width_mm) || IS(plate_depth_mm) || IS(plate_origin) ||
                         IS(layer_height_mm) || IS(cut_from_mm) || IS(cut_to_mm);
    bool is_of_material = IS(material) || IS(density_g_cm3) || IS(price_per_kg) || IS(strength_mpa) ||
                          IS(modulus_gpa) || IS(poisson_ratio);
    return !is_of_machine && !is_of_material && info->first_stage != STAGE_DONE;
}

char *settings_overrides(const Settings *shared, const Settings *own) {
    size_t count;
    const SettingInfo *table = settings_table(&count);
    GString *changes = g_string_new(NULL);
    for (const SettingInfo *info = table; info < table + count; info++) {
        if (!setting_is_of_part(info) || settings_get(shared, info) == settings_get(own, info))
            continue;
        g_autofree char *value = setting_value_text(info, settings_get(own, info));
        g_string_append_printf(changes, "%s%s=%s", changes->len ? " " : "", info->key, value);
    }
    return g_string_free(changes, FALSE);
}

void settings_take_unread(Settings *settings, const Settings *from) {
    size_t count;
    const SettingInfo *table = settings_table(&count);
    for (const SettingInfo *info = table; info < table + count; info++)
        if (info->first_stage == STAGE_DONE)
            settings_set(settings, info, settings_get(from, info), NULL);
}

static bool shapes_beams(const SettingInfo *info) {
    return IS(beam_diameter_mm) || IS(tip_diameter_mm) || IS(foot_cost_mm) || IS(foot_diameter_mm) ||
           IS(sturdiness) || IS(tip_load_n) || IS(max_slenderness) || IS(max_heat_path_k_w) ||
           IS(peel_stress_kpa);
}

static bool tunes_the_cover(const SettingInfo *info) {
    return IS(pattern) || IS(optimize_pattern) || IS(thin_contacts);
}

static bool tunes_the_pruning(const SettingInfo *info) {
    return IS(cell_size_mm) || (info->group == GROUP_GA && info->first_stage == STAGE_EVOLVE);
}

bool setting_is_used(const Settings *settings, const SettingInfo *info) {
    Settings resolved = settings_resolved(settings);
    Method method = resolved.method;
    if (info->group == GROUP_COLUMNS)
        return method == METHOD_COLUMN;
    if (IS(anchoring))
        return (method == METHOD_TREE || method == METHOD_CONE) &&
               (resolved.anchoring || material_of(resolved.material)->is_metal);
    if (IS(anchor_diameter_mm))
        return resolved.anchoring;
    if (IS(simulate))
        return !resolved.anchoring && (resolved.simulate || material_of(resolved.material)->is_metal);
    if (info->group == GROUP_SIMULATION)
        return resolved.simulate;
    if (IS(raft_thickness_mm) || IS(raft_margin_mm))
        return resolved.raft;
    if (IS(foot_height_mm))
        return method != METHOD_COLUMN && resolved.foot_diameter_mm > 0;
    if (shapes_beams(info) || IS(effort) || IS(work) || IS(seed))
        return method != METHOD_COLUMN;
    if (IS(bridge_diameter_mm) || IS(detail_size_mm))
        return method != METHOD_PUBLISHED;
    if (tunes_the_cover(info))
        return method != METHOD_COLUMN && method != METHOD_PUBLISHED;
    if (tunes_the_pruning(info))
        return resolved.use_lattice && method != METHOD_COLUMN;
    if (IS(local_search))
        return method == METHOD_TREE && resolved.use_lattice;
    if (IS(slide_tips))
        return method == METHOD_TREE && resolved.refine && resolved.gap_mm == 0;
    return method == METHOD_TREE || !(IS(use_lattice) || IS(refine));
}

bool setting_is_outweighed(const Settings *settings, const SettingInfo *info) {
    return settings->method == METHOD_TREE && settings->refine &&
           (tunes_the_pruning(info) || IS(local_search));
}
