/* Tests the command `support`, by running espalier-cli. */
#include "io/contacts_csv.h"
#include "io/read/stl.h"
#include "run.h"
#include "support/files.h"
#include "support/german.h"
#include "support/jobs.h"
#include "support/one-part.h"
#include "support/prisms.h"

#include <string.h>

static Part *written(const char *name) {
    Part *part = read_part_file(scratch_path(name), &(Control){0}, NULL);
    g_assert_nonnull(part);
    return part;
}

static void test_every_output(void) {
    write_slab("slab.stl");
    CliOutput output = cli(0, "support slab.stl -o both.stl --part-out part.stl --supports-out supports.stl "
                              "--report report.json --contacts-out contacts.csv");
    assert_contains(output.out, "Verified");
    g_assert_cmpstr(output.err, ==, ""); /* progress is shown only on a terminal */

    g_autoptr(Part) both = written("both.stl");
    g_autoptr(Part) part = written("part.stl");
    g_autoptr(Part) supports = written("supports.stl");
    g_assert_cmpuint(both->triangles_read, ==, part->triangles_read + supports->triangles_read);
    g_assert_cmpfloat(vec_distance(mesh_bounds(part->mesh).low, (Vec3){10, 20, 3}), <, 1e-6);
    g_assert_true(supports->closed);
    g_assert_cmpfloat(mesh_bounds(supports->mesh).low.z, ==, 0);

    g_autoptr(cJSON) report = json_from_file(scratch_path("report.json"));
    g_assert_true(cJSON_IsTrue(json_member(report, "verified")));
    g_assert_cmpfloat_with_epsilon(json_number(report, "block_volume_mm3"), 72, 1);
    g_assert_cmpfloat(json_number(report, "volume_mm3"), >, 0);
    g_assert_cmpfloat(json_number(report, "volume_mm3"), <, mesh_volume_mm3(supports->mesh));
    g_autoptr(Contacts) contacts = contacts_csv_read(scratch_path("contacts.csv"), NULL);
    g_assert_cmpfloat(json_number(report, "contacts"), ==, contacts->count);
    g_assert_cmpfloat_with_epsilon(contacts->items[0].at.z, 3, 1e-6);
}

static void test_history_and_gap(void) {
    write_slab("slab.stl");
    CliOutput output = cli(0, "support slab.stl --set lift=8 --history-out history.csv --report report.json");
    g_autoptr(cJSON) report = json_from_file(scratch_path("report.json"));
    g_autofree char *text = file_text(scratch_path("history.csv"));
    g_auto(GStrv) rows = g_strsplit(g_strchomp(text), "\n", -1);
    guint generations = g_strv_length(rows) - 1;
    g_assert_cmpstr(rows[0], ==, "generation,best_mm,mean_mm,worst_mm,lower_bound_mm");
    g_assert_cmpuint(generations, >, 0);
    g_assert_cmpfloat(json_number(report, "generations"), ==, generations);
    g_auto(GStrv) last = g_strsplit(rows[generations], ",", -1);
    double best_mm = g_ascii_strtod(last[1], NULL), bound_mm = g_ascii_strtod(last[4], NULL);
    g_assert_cmpfloat_with_epsilon(best_mm, json_number(report, "lattice_length_mm"), 1e-5);
    g_assert_cmpfloat(bound_mm, ==, json_number(report, "lower_bound_mm"));
    g_assert_cmpfloat(best_mm, <=, g_ascii_strtod(last[2], NULL));
    g_assert_cmpfloat(g_ascii_strtod(last[2], NULL), <=, g_ascii_strtod(last[3], NULL));
    g_assert_null(strstr(output.out, "best possible")); /* refinement replaces what the bound is of */
}

static void test_published(void) {
    write_slab("slab.stl");
    CliOutput output = cli(
        3,
        "support slab.stl --method published --set cell_size=2.12 --set stall_limit=1 --report report.json");
    assert_contains(output.out, "Not verified");
    g_autoptr(cJSON) report = json_from_file(scratch_path("report.json"));
    g_assert_cmpfloat(json_number(json_member(report, "settings"), "population"), ==, 500);
    const cJSON *whole = json_member(json_member(report, "search_space_log10"), "before_preoptimization");
    g_assert_cmpfloat(json_number(whole, "switch_node"), >, 0);
    g_assert_cmpfloat(json_number(whole, "switch_node"), <, json_number(whole, "activation"));
}

static void test_no_supports_needed(void) {
    write_slab("slab.stl");
    assert_contains(cli(0, "support slab.stl --set lift=0 --supports-out none.stl").out, "needs no supports");
    g_autoptr(GBytes) bytes = file_bytes(scratch_path("none.stl"));
    g_assert_cmpuint(g_bytes_get_size(bytes), ==, STL_HEADER_BYTES);
}

static void test_missing_raft_is_named(void) {
    write_slab("slab.stl");
    assert_contains(cli(0, "support slab.stl --preset sla --set lift=0").err, "there is no raft");
    g_assert_null(g_strrstr(cli(0, "support slab.stl --preset sla --effort quick").err, "raft"));
}

static void test_order_of_settings(void) {
    write_slab("slab.stl");
    scratch_file("mine.json", "{\"angle\": 50, \"reach\": 2, \"seed\": 3, \"effort\": \"thorough\"}", -1);
    CliOutput output =
        cli(0, "support slab.stl --set reach=1 --set reach=0,75 --effort quick --seed 7 --method tree "
               "--preset mine.json --report /dev/stdout");
    g_autoptr(cJSON) report = json_from_file(scratch_file("report.json", output.out, -1));
    const cJSON *settings = json_member(report, "settings");
    g_assert_cmpfloat(json_number(settings, "angle"), ==, 50);
    g_assert_cmpfloat(json_number(settings, "reach"), ==, 0.75);
    g_assert_cmpfloat(json_number(settings, "seed"), ==, 7);
    g_assert_cmpfloat(json_number(settings, "cell_size"), ==, 2);
    g_assert_cmpstr(json_member(settings, "effort")->valuestring, ==, "quick");
}

static void test_same_bytes_on_any_threads(void) {
    write_slab("slab.stl");
    cli(0, "support slab.stl --threads 1 -o 1.stl --report 1.json");
    cli(0, "support slab.stl --threads 8 -o 8.stl --report 8.json");
    g_assert_true(files_equal(scratch_path("1.stl"), scratch_path("8.stl")));
    g_assert_true(files_equal(scratch_path("1.json"), scratch_path("8.json")));
}

static void test_contacts_out_and_in(void) {
    write_slab("slab.stl");
    cli(0, "support slab.stl --contacts-out first.csv");
    cli(0, "support slab.stl --seed 2 --contacts first.csv --contacts-out second.csv");
    g_autoptr(Contacts) first = contacts_csv_read(scratch_path("first.csv"), NULL);
    g_autoptr(Contacts) second = contacts_csv_read(scratch_path("second.csv"), NULL);
    g_assert_cmpuint(second->count, ==, first->count);
    for (size_t i = 0; i < first->count; i++)
        g_assert_cmpfloat(vec_distance(first->items[i].at, second->items[i].at), <, 1e-5);
}

static void test_faults_are_named_and_still_written(void) {
    write_slab("slab.stl");
    scratch_file("one.csv", "13;22;3\n", -1);
    CliOutput output = cli(3, "support slab.stl --contacts one.csv -o out.stl --report report.json");
    assert_contains(output.out, "Not verified");
    assert_contains(output.err, ", 3.00)");
    g_autoptr(Part) out = written("out.stl");
    g_assert_cmpuint(out->triangles_read, >, 12);
    g_autoptr(cJSON) report = json_from_file(scratch_path("report.json"));
    g_assert_true(cJSON_IsFalse(json_member(report, "verified")));
    g_assert_cmpfloat(json_number(report, "unsupported_mm2"), >, 20);
}

static void test_warnings(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){6, 6, 6});
    add_box(triangles, (Vec3){1, 1, 1}, (Vec3){5, 5, 5});
    turn_triangles(triangles, 12);
    scratch_stl("hollow.stl", triangles);
    assert_contains(cli(0, "support hollow.stl --set lift=0").err, "sealed in a cavity");
    cli(3, "support hollow.stl --set lift=0 --strict");
    assert_contains(cli(0, "support hollow.stl --set lift=0 --set cavity_supports=false").err,
                    "by your choice, where they would be trapped: ");
    g_array_set_size(triangles, 10 * 9);
    scratch_stl("open.stl", triangles);
    assert_contains(cli(0, "support open.stl").err, "open.stl: The mesh had a large opening");
}

static void test_weak_trees_take_one_line(void) {
    write_slab("slab.stl");
    const char *output = cli(0, "support slab.stl --method cone --set lift=60").err;
    assert_contains(output, "--preset lpbf-sturdy");
    assert_contains(output, "--report");
    g_assert_cmpstr(strchr(output, '\n'), ==, "\n");
}

static void test_units_and_repairs(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){0.5, 0.25, 0.25});
    turn_triangles(triangles, 11);
    scratch_stl("small.stl", triangles);
    CliOutput output = cli(0, "support small.stl --set lift=0");
    assert_contains(output.err, "small.stl: Repaired");
    assert_contains(output.err, "--units inch");
    g_assert_null(strstr(cli(0, "support small.stl --set lift=0 --units inch -o out.3mf").err, "--units"));
    g_autoptr(Part) part = written("out.3mf");
    g_assert_cmpfloat_with_epsilon(box_size(mesh_bounds(part->mesh)).x, 12.7, 1e-5);
}

static void test_failed_write_leaves_the_old_file(void) {
    write_slab("slab.stl");
    const char *path = scratch_file("out.stl", "old", -1);
    CliOutput output = cli_after("ulimit -f 2;", 1, "support slab.stl -o out.stl --report report.json");
    assert_contains(output.err, "Cannot write out.stl");
    g_assert_cmpstr(output.out, ==, "");
    g_autofree char *text = file_text(path);
    g_assert_cmpstr(text, ==, "old");
    g_assert_cmpuint(scratch_file_count(), ==, 2);
}

static void test_any_path_in_any_locale(void) {
    write_slab("方块 1\xe4.STL");
    cli_after("export LC_ALL=C;", 0, "support '方块 1\xe4.STL' -o 'Ä \xff.STL' --report c.json");
    g_autoptr(cJSON) report = json_from_file(scratch_path("c.json"));
    g_assert_cmpstr(json_member(report, "part")->valuestring, ==, "方块 1\uFFFD.STL");
    if (!german_locale_offer())
        return;
    cli(0, "support '方块 1\xe4.STL' -o de.stl --report de.json --set reach=0.5");
    g_assert_true(files_equal(scratch_path("de.stl"), scratch_path("Ä \xff.STL")));
    g_assert_true(files_equal(scratch_path("de.json"), scratch_path("c.json")));
}

static void test_strict(void) {
    write_slab("slab.stl");
    CliOutput output = cli(0, "support slab.stl --effort quick --set lift=60 --report r.json");
    g_assert_true(g_str_has_prefix(output.out, "May not hold: "));
    assert_contains(output.out, "Is every overhang held?  Yes.");
    assert_contains(output.out, "Will the supports hold?  No.");
    assert_contains(output.out, "Can they be taken off?   Yes.");
    g_autoptr(cJSON) report = json_from_file(scratch_path("r.json"));
    g_assert_true(cJSON_IsTrue(json_member(report, "verified")));
    g_assert_cmpstr(json_member(json_member(report, "answers"), "supports_hold")->valuestring, ==, "no");

    cli(3, "support slab.stl --effort quick --set lift=60 --strict -o out.stl");
    g_assert_true(g_file_test(scratch_path("out.stl"), G_FILE_TEST_EXISTS));
    assert_contains(cli(3, "support slab.stl --effort quick --set lift=60 --strict -o batch/").out,
                    "1 in doubt");
    cli(0, "support slab.stl --effort quick --set lift=60 -o batch/");
    cli(0, "support slab.stl --effort quick --set lift=60 --strict --set sturdiness=true");
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/cli/every-output", test_every_output);
    g_test_add_func("/cli/history-and-gap", test_history_and_gap);
    g_test_add_func("/cli/published", test_published);
    g_test_add_func("/cli/no-supports-needed", test_no_supports_needed);
    g_test_add_func("/cli/missing-raft-is-named", test_missing_raft_is_named);
    g_test_add_func("/cli/order-of-settings", test_order_of_settings);
    g_test_add_func("/cli/same-bytes-on-any-threads", test_same_bytes_on_any_threads);
    g_test_add_func("/cli/contacts-out-and-in", test_contacts_out_and_in);
    g_test_add_func("/cli/faults-are-named-and-still-written", test_faults_are_named_and_still_written);
    g_test_add_func("/cli/strict", test_strict);
    g_test_add_func("/cli/warnings", test_warnings);
    g_test_add_func("/cli/weak-trees-take-one-line", test_weak_trees_take_one_line);
    g_test_add_func("/cli/units-and-repairs", test_units_and_repairs);
    g_test_add_func("/cli/failed-write-leaves-the-old-file", test_failed_write_leaves_the_old_file);
    g_test_add_func("/cli/any-path-in-any-locale", test_any_path_in_any_locale);
    return g_test_run();
}
