/* Tests the table of settings, and setting values through it. */
#include "model/settings.h"
#include "base/error.h"
#include "support/files.h"

#include <math.h>

static Settings defaults_with(const char *key, const char *text) {
    Settings settings = settings_defaults();
    g_autoptr(GError) error = NULL;
    settings_set_text(&settings, key, text, &error);
    g_assert_no_error(error);
    return settings;
}

static void test_documented_defaults(void) {
    Settings settings = settings_defaults();
    g_assert_cmpfloat(settings.angle_deg, ==, 45);
    g_assert_cmpfloat(settings.reach_mm, ==, 0.5);
    g_assert_cmpfloat(settings.beam_diameter_mm, ==, 0.5);
    g_assert_cmpfloat(settings.lift_mm, ==, 3);
    g_assert_cmpint(settings.effort, ==, EFFORT_NORMAL);
    g_assert_false(settings.plate_only);
    g_assert_cmpfloat(settings_resolved(&settings).cell_size_mm, ==, 1.5);
}

static void assert_sets_only(const SettingInfo *info, double value) {
    g_autofree char *text = setting_value_text(info, value);
    Settings settings = defaults_with(info->key, text);
    size_t count;
    const SettingInfo *table = settings_table(&count);
    for (const SettingInfo *other = table; other < table + count; other++)
        g_assert_cmpfloat(settings_get(&settings, other), ==, other == info ? value : other->default_value);
}

static void test_every_row_has_its_own_member(void) {
    size_t count;
    const SettingInfo *table = settings_table(&count);
    for (const SettingInfo *info = table; info < table + count; info++) {
        assert_sets_only(info, info->minimum);
        assert_sets_only(info, info->maximum);
        assert_sets_only(info, info->default_value);
    }
}

static void test_every_row_keeps_its_range(void) {
    size_t count;
    const SettingInfo *table = settings_table(&count);
    g_autoptr(GError) error = NULL;
    for (const SettingInfo *info = table; info < table + count; info++) {
        const double outside[] = {info->minimum - 0.001, info->maximum + 1, NAN, INFINITY};
        for (size_t i = 0; i < G_N_ELEMENTS(outside); i++) {
            Settings settings = settings_defaults();
            g_assert_false(settings_set(&settings, info, outside[i], &error));
            assert_refusal(&error, ESPALIER_ERROR_SETTING, info->key);
            g_assert_cmpfloat(settings_get(&settings, info), ==, info->default_value);
        }
    }
}

static void test_typed_values(void) {
    g_assert_cmpfloat(defaults_with("reach", " 0,75 ").reach_mm, ==, 0.75);
    g_assert_cmpint(defaults_with("effort", "Quick").effort, ==, EFFORT_QUICK);
    g_assert_true(defaults_with("plate_only", "yes").plate_only);
    g_assert_false(defaults_with("refine", "0").refine);
}

static void test_errors_name_key_value_and_range(void) {
    static const char *const cases[][3] = {
        {"angle", "95", "angle (°) cannot be \"95\": it must be a number from 20 to 70."},
        {"cell_size", "0.1", "0.3 to 25, or 0 for automatic"},
        {"population", "2.5", "a whole number from 2 to 1000"},
        {"stall_limit", "1,000", "\"1,000\""},
        {"effort", "max", "quick, normal or thorough"},
        {"refine", "maybe", "true or false"},
        {"reach", "", "cannot be \"\""},
        {"reach", "\xff", "reach"},
        {"angel", "45", "no setting \"angel\". espalier-cli settings lists"},
    };
    g_autoptr(GError) error = NULL;
    Settings settings = settings_defaults();
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_assert_false(settings_set_text(&settings, cases[i][0], cases[i][1], &error));
        assert_refusal(&error, ESPALIER_ERROR_SETTING, cases[i][2]);
    }
}

static Stage first_change(const char *key, const char *text) {
    Settings before = settings_defaults(), after = defaults_with(key, text);
    return settings_first_change(&before, &after);
}

static void test_first_change(void) {
    g_assert_cmpint(first_change("lift", "4"), ==, STAGE_PLACE);
    g_assert_cmpint(first_change("reach", "1"), ==, STAGE_OVERHANGS);
    g_assert_cmpint(first_change("cell_size", "1"), ==, STAGE_LATTICE);
    g_assert_cmpint(first_change("population", "77"), ==, STAGE_EVOLVE);
    /* Each of these two values resolves to the one that was in use already, so nothing reruns. */
    g_assert_cmpint(first_change("cell_size", "1.5"), ==, STAGE_DONE);
    g_assert_cmpint(first_change("tip_diameter", "2"), ==, STAGE_DONE);
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/settings/documented-defaults", test_documented_defaults);
    g_test_add_func("/settings/every-row-has-its-own-member", test_every_row_has_its_own_member);
    g_test_add_func("/settings/every-row-keeps-its-range", test_every_row_keeps_its_range);
    g_test_add_func("/settings/typed-values", test_typed_values);
    g_test_add_func("/settings/errors-name-key-value-and-range", test_errors_name_key_value_and_range);
    g_test_add_func("/settings/first-change", test_first_change);
    return g_test_run();
}
