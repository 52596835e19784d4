/* Tests the command `tune`, by running espalier-cli. */
#include "run.h"
#include "support/files.h"
#include "support/jobs.h"

#include <string.h>

#define SMALL " --effort quick --set reach=1.5"

static unsigned count_in(const char *text, const char *part) {
    unsigned count = 0;
    for (const char *at = text; (at = strstr(at, part)); at++)
        count++;
    return count;
}

static void test_every_output(void) {
    write_slab("a<b>.stl");
    CliOutput output =
        cli(0, "tune 'a<b>.stl' --csv t.csv --plot t.svg --report t.json --preset-out p.json" SMALL);
    g_assert_cmpuint(count_in(output.out, "% *\n"), ==, 8);
    g_assert_cmpstr(output.err, ==, "");
    g_autofree char *csv = file_text(scratch_path("t.csv"));
    g_assert_cmpuint(count_in(csv, "\n"), ==, 1 + 6 * 4 + 3 + 2);
    g_assert_cmpuint(count_in(csv, ",true\n"), ==, 8);
    g_autofree char *svg = file_text(scratch_path("t.svg"));
    assert_contains(svg, ">a&lt;b&gt;.stl<");
    g_assert_cmpuint(count_in(svg, ">three parents<"), ==, 2);

    g_autoptr(cJSON) study = json_from_file(scratch_path("t.json"));
    g_assert_cmpint(cJSON_GetArraySize(json_member(study, "experiments")), ==, 32);
    cli(0, "support 'a<b>.stl' --preset p.json --report r.json");
    g_autoptr(cJSON) report = json_from_file(scratch_path("r.json"));
    const cJSON *used = json_member(report, "settings");
    g_assert_cmpfloat(json_number(used, "reach"), ==, 1.5);
    g_assert_cmpint(cJSON_GetArraySize(json_member(study, "best")), ==, 8);
    for (const cJSON *best = json_member(study, "best")->child; best; best = best->next)
        g_assert_true(cJSON_Compare(best, json_member(used, best->string), true));
}

static void test_published_takes_table_2(void) {
    write_slab("slab.stl");
    CliOutput output =
        cli(0, "tune slab.stl --method published --set stall_limit=1 --set cell_size=3 --csv /dev/stdout");
    g_assert_true(g_str_has_prefix(output.out, "factor,level,"));
    assert_contains(output.out, "\npopulation,1000,");
}

static void test_sweeps(void) {
    write_slab("slab.stl");
    assert_contains(cli(0, "tune slab.stl --sweeps --csv s.csv --plot s.svg --report s.json" SMALL).out,
                    "beam_diameter");
    g_autofree char *csv = file_text(scratch_path("s.csv"));
    g_assert_cmpuint(count_in(csv, ",true\n"), ==, 14);
    g_autofree char *svg = file_text(scratch_path("s.svg"));
    g_assert_cmpuint(count_in(svg, "<circle"), ==, 14);

    g_autoptr(cJSON) study = json_from_file(scratch_path("s.json"));
    const cJSON *point = cJSON_GetArrayItem(json_member(study, "beam_diameter"), 4);
    g_assert_cmpfloat(json_number(point, "value"), ==, 1);
    cli(0, "support slab.stl --set beam_diameter=1 --set tip_diameter=1 --report r.json" SMALL);
    g_autoptr(cJSON) report = json_from_file(scratch_path("r.json"));
    g_assert_cmpfloat(json_number(point, "volume_mm3"), ==, json_number(report, "volume_mm3"));
}

static void test_trade(void) {
    write_slab("slab.stl");
#define LIFTED " --preset lpbf-anchored --effort quick --set lift=8 --set reach=0.5 --set work=0.3"
    assert_contains(cli(0, "tune slab.stl --trade --csv t.csv --plot t.svg --report t.json" LIFTED).out,
                    "anchoring=false");
    g_autoptr(cJSON) study = json_from_file(scratch_path("t.json"));
    const cJSON *designs = json_member(study, "designs");
    int count = cJSON_GetArraySize(designs);
    g_assert_cmpint(count, >=, 4);
    const cJSON *lightest = designs->child, *stiffest = cJSON_GetArrayItem(designs, count - 1);
    g_assert_cmpfloat(json_number(stiffest, "volume_mm3"), >, json_number(lightest, "volume_mm3"));
    g_assert_cmpfloat(json_number(stiffest, "warp_mm"), <, 0.8 * json_number(lightest, "warp_mm"));
    g_autofree char *csv = file_text(scratch_path("t.csv"));
    g_assert_cmpint(count_in(csv, "\n"), ==, count + 1);

    g_autofree char *command = g_strdup_printf("support slab.stl --report r.json" LIFTED " --set max_warp=%g",
                                               json_number(stiffest, "max_warp"));
    cli(0, command);
    g_autoptr(cJSON) report = json_from_file(scratch_path("r.json"));
    g_assert_cmpfloat(json_number(stiffest, "volume_mm3"), ==, json_number(report, "volume_mm3"));
}

static void test_refusals(void) {
    write_slab("slab.stl");
    assert_contains(cli(1, "tune absent.stl").err, "absent.stl");
    assert_contains(cli(1, "tune slab.stl --set lift=0").err, "slab.stl gets no supports");
    assert_contains(cli(1, "tune slab.stl --plot nowhere/t.svg").err, "nowhere/t.svg");
    assert_contains(cli(2, "tune slab.stl --set use_lattice=false").err, "use_lattice");
    assert_contains(cli(2, "tune slab.stl --csv slab.stl").err, "never overwritten");
    assert_contains(cli(2, "tune slab.stl --sweeps --preset-out p.json").err, "--preset-out");
    assert_contains(cli(2, "tune slab.stl --sweeps --trade").err, "one at a time");
    assert_contains(cli(1, "tune slab.stl --trade --preset sla").err,
                    "slab.stl: The simulation is of a metal");
    g_assert_cmpuint(scratch_file_count(), ==, 1);
}

static void test_failed_write_keeps_file_and_table(void) {
    write_slab("slab.stl");
    const char *path = scratch_file("t.svg", "old", -1);
    CliOutput output = cli_after("ulimit -f 2;", 1, "tune slab.stl --plot t.svg" SMALL);
    assert_contains(output.err, "Cannot write t.svg");
    assert_contains(output.out, "Best levels");
    g_autofree char *text = file_text(path);
    g_assert_cmpstr(text, ==, "old");
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/tune/every-output", test_every_output);
    g_test_add_func("/tune/published-takes-table-2", test_published_takes_table_2);
    g_test_add_func("/tune/sweeps", test_sweeps);
    g_test_add_func("/tune/trade", test_trade);
    g_test_add_func("/tune/refusals", test_refusals);
    g_test_add_func("/tune/failed-write-keeps-file-and-table", test_failed_write_keeps_file_and_table);
    return g_test_run();
}
