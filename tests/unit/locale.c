/* Tests that the engine reads and writes the same text in a locale with a decimal comma, since GTK switches
 * the user's locale on. */
#include "io/contacts_csv.h"
#include "io/export/build_report.h"
#include "io/export/report.h"
#include "io/preset.h"
#include "support/files.h"
#include "support/german.h"
#include "support/jobs.h"
#include "support/one-part.h"

#include <locale.h>

/* glibc's setlocale leaks its copy of LOCPATH. LeakSanitizer looks this function up by name. */
const char *leak_suppressions(void) __asm__("__lsan_default_suppressions");
const char *leak_suppressions(void) {
    return "leak:__argz_add_sep";
}

static void write_texts(const Job *job, const char *report, const char *contacts) {
    g_assert_true(build_report_write(RESULT_OF(job), scratch_path(report), NULL));
    g_assert_true(contacts_csv_write(job->contacts, scratch_path(contacts), NULL));
}

static void assert_reads_points(void) {
    Settings settings;
    g_assert_true(preset_load(scratch_path("c.json"), &settings, NULL));
    g_assert_cmpfloat(settings.angle_deg, ==, 40.5);
    g_assert_true(settings_set_text(&settings, "reach", "0.75", NULL));
    g_assert_cmpfloat(settings.reach_mm, ==, 0.75);
    g_autoptr(Contacts) contacts = contacts_csv_read(scratch_path("c.csv"), NULL);
    g_assert_cmpfloat(contacts->items[0].at.x, ==, 1.25);
    /* The long number is too precise for the parser's fast path. */
    const char *text =
        "solid\nfacet\nvertex 0.25 0 0\nvertex 10.750000000000000000 0 0\nvertex 1 1 0\nendsolid";
    g_autoptr(Part) part = read_part_file(scratch_file("part.stl", text, -1), &(Control){0}, NULL);
    g_assert_cmpfloat(box_size(mesh_bounds(part->mesh)).x, ==, 10.5);
    g_autoptr(Part) obj = read_part_file(
        scratch_file("part.obj", "v .25 0 0\nv 1,75 0 0\nv 1 1 0\nf 1 2 3", -1), &(Control){0}, NULL);
    g_autofree char *doubt = part_unit_doubt_text(obj);
    g_assert_cmpstr(doubt, ==,
                    "The part is only 1.5 mm long. If it was drawn in inches, it is 38.1 mm long.");
}

static void test_german(void) {
    g_autoptr(Job) job = made_up_job("Gerät.stl");
    write_texts(job, "c.json", "c.csv");
    if (!german_locale_offer())
        return;
    g_assert_nonnull(setlocale(LC_ALL, ""));
    g_assert_cmpstr(localeconv()->decimal_point, ==, ",");
    write_texts(job, "de.json", "de.csv");
    g_assert_true(files_equal(scratch_path("de.json"), scratch_path("c.json")));
    g_assert_true(files_equal(scratch_path("de.csv"), scratch_path("c.csv")));
    assert_reads_points();
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/locale/german", test_german);
    return g_test_run();
}
