/* Tests the command lines that end before any job starts, such as requests for help and wrong usage. */
#include "run.h"
#include "support/files.h"
#include "support/jobs.h"

#include <unistd.h>

static void test_help_and_version(void) {
    assert_contains(cli(0, "--help").out, "support");
    assert_contains(cli(0, "support --help").out, "--supports-out");
    assert_contains(cli(0, "info --help").out, "--json");
    g_assert_cmpstr(cli(0, "--version").out, ==, "espalier-cli " ESPALIER_VERSION "\n");
}

static void test_info(void) {
    write_slab("-slab.STL");
    assert_contains(cli(0, "info -- -slab.STL").out, "6 x 4 x 1 mm");
    cli(0, "info ./-slab.STL --json > info.json");
    g_autoptr(cJSON) info = json_from_file(scratch_path("info.json"));
    g_assert_cmpfloat(json_number(info, "triangles"), ==, 12);
    g_assert_cmpfloat(json_number(info, "volume_mm3"), ==, 24);
    g_assert_cmpfloat(cJSON_GetArrayItem(json_member(info, "size_mm"), 1)->valuedouble, ==, 4);
    g_assert_true(cJSON_IsTrue(json_member(info, "closed")));
    g_assert_cmpfloat(json_number(json_member(info, "repairs"), "closed_holes"), ==, 0);
    g_assert_true(cJSON_IsNull(json_member(info, "likely_units")));
    assert_contains(cli(0, "info ./-slab.STL --units inch").out, "152.4 x 101.6 x 25.4 mm");
}

static void test_settings_page_is_current(void) {
    g_autofree char *page = file_text(source_path("docs/settings.md"));
    if (!g_str_equal(cli(0, "settings").out, page))
        g_test_fail_printf("docs/settings.md is stale: run espalier-cli settings > docs/settings.md");
}

static void assert_refused(int status, const char *const (*cases)[2], size_t count) {
    size_t files_before = scratch_file_count();
    for (size_t i = 0; i < count; i++) {
        CliOutput output = cli(status, cases[i][0]);
        assert_contains(output.err, cases[i][1]);
        g_assert_cmpstr(output.out, ==, "");
        g_assert_cmpuint(scratch_file_count(), ==, files_before);
    }
}

static void test_bad_usage(void) {
    static const char *const cases[][2] = {
        {"", "Usage"},
        {"prune slab.stl", "no command \"prune\""},
        {"info", "Name the part's file"},
        {"support slab.stl out.stl", "\"out.stl\" is one argument too many"},
        {"support slab.stl slab.stl -o out.stl", "every output is a folder"},
        {"support slab.stl slab.stl -o out --format obj", "stl or 3mf"},
        {"support slab.stl slab.stl -o out --set angle=95", "from 20 to 70"},
        {"support slab.stl -o out.stl --format 3mf", "follows its extension"},
        {"support slab.stl -o out.3mf --ascii", "--ascii is for STL"},
        {"support slab.stl -o out.stl --beam-lattice", "none ends in .3mf"},
        {"support slab.stl --units yards", "mm, inch"},
        {"support slab.stl --orient --contacts slab.csv", "one pose only"},
        {"support slab.stl --fast", "--fast"},
        {"support slab.stl -o", "-o"},
        {"support slab.stl -o out.stl --set angle=95", "from 20 to 70"},
        {"support slab.stl --set angle", "KEY=VALUE"},
        {"support slab.stl --set größe=1", "no setting \"größe\""},
        {"support slab.stl --effort max", "quick, normal or thorough"},
        {"support slab.stl --method wood", "tree"},
        {"support slab.stl --seed -1", "seed"},
        {"support slab.stl --threads many", "--threads cannot be \"many\""},
        {"support slab.stl --preset resin", "lpbf"},
        {"support slab.stl -o out.stl --supports-out ./out.stl", "named twice"},
    };
    write_slab("slab.stl");
    assert_refused(2, cases, G_N_ELEMENTS(cases));
}

static void test_never_overwrites_an_input(void) {
    static const char *const cases[][2] = {
        {"support slab.stl -o ./slab.stl", "never overwritten"},
        {"support slab.stl --report link.stl", "never overwritten"},
        {"support slab.stl --preset mine.json --report mine.json", "never overwritten"},
    };
    write_slab("slab.stl");
    write_slab("copy.stl");
    scratch_file("mine.json", "{}", -1);
    g_assert_no_errno(symlink("slab.stl", scratch_path("link.stl")));
    assert_refused(2, cases, G_N_ELEMENTS(cases));
    g_assert_true(files_equal(scratch_path("slab.stl"), scratch_path("copy.stl")));
}

static void test_bad_files(void) {
    static const char *const cases[][2] = {
        {"info missing.stl", "missing.stl: there is no such file"},
        {"info '\033[2J.stl'", "?[2J.stl"},
        {"support empty.stl -o out.stl", "empty.stl: the file is empty"},
        {"support notes.txt -o out.stl", "notes.txt: it is not an STL, OBJ, PLY or 3MF mesh"},
        {"support slab.stl --preset notes.txt", "notes.txt: line 1 is not valid JSON"},
        {"support slab.stl --contacts notes.txt", "notes.txt: line 1 has 2 fields"},
        {"support slab.stl -o out.stl --report nowhere/report.json", "its folder does not exist"},
        {"support slab.stl -o out.obj", "STL or 3MF"},
    };
    write_slab("slab.stl");
    scratch_file("empty.stl", "", 0);
    scratch_file("notes.txt", "1,2\n", -1);
    assert_refused(1, cases, G_N_ELEMENTS(cases));
}

static void test_full_standard_output(void) {
    assert_contains(cli(1, "settings > /dev/full").err, "Cannot write to standard output");
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/cli/help-and-version", test_help_and_version);
    g_test_add_func("/cli/info", test_info);
    g_test_add_func("/cli/settings-page-is-current", test_settings_page_is_current);
    g_test_add_func("/cli/bad-usage", test_bad_usage);
    g_test_add_func("/cli/never-overwrites-an-input", test_never_overwrites_an_input);
    g_test_add_func("/cli/bad-files", test_bad_files);
    g_test_add_func("/cli/full-standard-output", test_full_standard_output);
    return g_test_run();
}
