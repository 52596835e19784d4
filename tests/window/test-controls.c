/* The parts of the window that need no display. */
#include "gui/document/pace.h"
#include "gui/mailbox.h"
#include "gui/sidebar/slider-scale.h"

static void test_every_slider_position_is_a_valid_value(void) {
    size_t count = 0;
    const SettingInfo *table = settings_table(&count);
    for (const SettingInfo *info = table; info < table + count; info++) {
        if (info->kind != SETTING_REAL && info->kind != SETTING_WHOLE)
            continue;
        double low = slider_scale_position(info, info->minimum);
        double high = slider_scale_position(info, info->maximum);
        g_assert_cmpfloat(slider_scale_value(info, low), ==, info->minimum);
        g_assert_cmpfloat(slider_scale_value(info, high), ==, info->maximum);
        if (info->default_value >= info->minimum)
            g_assert_cmpfloat(slider_scale_value(info, slider_scale_position(info, info->default_value)), ==,
                              info->default_value);
        double previous = info->minimum;
        for (int pixel = 0; pixel <= 200; pixel++) {
            Settings settings = settings_defaults();
            double value = slider_scale_value(info, low + (high - low) * pixel / 200);
            g_assert_true(settings_set(&settings, info, value, NULL));
            g_assert_cmpfloat(value, >=, previous);
            previous = value;
        }
    }
}

static void test_pauses_are_bounded(void) {
    Pace pace = {0};
    int64_t total_us = 0;
    for (Stage stage = 0; stage <= STAGE_DONE; stage++) {
        int64_t first_us = pace_next_pause_us(&pace, stage);
        g_assert_cmpint(first_us > 0, ==, stage == STAGE_EVOLVE || stage == STAGE_REFINE);
        total_us += first_us;
        for (int preview = 0; preview < 10000; preview++)
            total_us += pace_next_pause_us(&pace, stage);
    }
    g_assert_cmpint(total_us, <=, 1600000);
}

static void note_letter(void *letter, void *notes) {
    g_string_append(notes, letter);
}

static void drain_main_loop(void) {
    while (g_main_context_iteration(NULL, FALSE)) {
    }
}

static void test_newest_letter_wins(void) {
    g_autoptr(GString) notes = g_string_new(NULL);
    Mailbox *mailbox = mailbox_new(note_letter, notes, g_free);
    mailbox_post(mailbox, g_strdup("a"));
    mailbox_post(mailbox, g_strdup("b"));
    drain_main_loop();
    mailbox_post(mailbox, g_strdup("c"));
    drain_main_loop();
    mailbox_post(mailbox, g_strdup("d"));
    mailbox_free(mailbox);
    drain_main_loop();
    g_assert_cmpstr(notes->str, ==, "bc");
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/controls/slider-scale", test_every_slider_position_is_a_valid_value);
    g_test_add_func("/controls/pace", test_pauses_are_bounded);
    g_test_add_func("/controls/mailbox", test_newest_letter_wins);
    return g_test_run();
}
