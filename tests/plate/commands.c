/* Several parts on the command line. */
#include "cli/run.h"
#include "plate/shapes.h"

#include <string.h>

#define QUICK " --effort quick --set reach=2 "

static void test_report(void) {
    write_slab("a.stl");
    write_slab("b.stl");
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){9, 9, 2});
    scratch_stl("c.stl", triangles);
    CliOutput output = cli(0, "support a.stl b.stl c.stl --arrange --machine eos-m290 --report r.json -o "
                              "out.stl --contacts-out c.csv" QUICK);
    assert_contains(output.out, "b.stl");
    g_autoptr(cJSON) report = json_from_file(scratch_path("r.json"));
    const cJSON *parts = json_member(report, "parts");
    g_assert_cmpint(cJSON_GetArraySize(parts), ==, 3);
    g_assert_cmpstr(json_member(cJSON_GetArrayItem(parts, 1), "name")->valuestring, ==, "b.stl");
    const char *const sums[] = {"volume_mm3", "contacts", "cost"};
    for (size_t i = 0; i < G_N_ELEMENTS(sums); i++) {
        double sum = 0;
        for (const cJSON *part = parts->child; part; part = part->next)
            sum += json_number(part, sums[i]);
        assert_near(json_number(report, sums[i]), sum, 1e-6);
    }
    g_assert_cmpfloat(json_number(report, "thickest_beam_mm"), ==, 0.5);
    g_assert_cmpfloat(json_number(json_member(report, "settings"), "build_height"), ==, 325);
    g_autofree char *contacts = file_text(scratch_path("c.csv"));
    g_auto(GStrv) lines = g_strsplit(g_strstrip(contacts), "\n", -1);
    g_assert_cmpuint(g_strv_length(lines) - 1, >=, (guint)json_number(report, "contacts"));

    output = cli(3, "support a.stl b.stl c.stl --arrange --set plate_width=20 --set plate_depth=12 --report "
                    "r.json" QUICK);
    assert_contains(output.err, "There is no room in this build for: ");
    g_autoptr(cJSON) full = json_from_file(scratch_path("r.json"));
    g_assert_true(cJSON_IsFalse(json_member(full, "verified")));
    g_assert_cmpstr(json_member(json_member(full, "answers"), "overhangs_held")->valuestring, ==, "no");
    g_assert_cmpstr(json_member(json_member(full, "faults")->child, "kind")->valuestring, ==,
                    "part_off_plate");
}

static bool holds_text(GBytes *bytes, const char *text) {
    const char *data = g_bytes_get_data(bytes, NULL);
    for (size_t at = 0; at + strlen(text) <= g_bytes_get_size(bytes); at++)
        if (memcmp(data + at, text, strlen(text)) == 0)
            return true;
    return false;
}

static void test_names_in_layers(void) {
    write_slab("a.stl");
    write_slab("<b>,$$.stl");
    const char *const cases[][3] = {{"l.cli --ascii", "l.cli", "$$LABEL/6,<b>___.stl: supports\n"},
                                    {"l.svg", "l.svg", "<title>&lt;b&gt;,$$.stl</title>"},
                                    {"l.ovf", "l.ovf", "<b>,$$.stl"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *arguments = g_strconcat(
            "slice a.stl '<b>,$$.stl' --arrange --set layer_height=0.5" QUICK "-o ", cases[i][0], NULL);
        cli(0, arguments);
        g_autoptr(GBytes) bytes = file_bytes(scratch_path(cases[i][1]));
        g_assert_true(holds_text(bytes, cases[i][2]));
    }
}

static void test_simulate(void) {
    write_slab("a.stl");
    cli(0, "simulate a.stl a.stl --arrange --set voxel_size=1 -o both.vtu --beams-out both.csv --report "
           "r.json" QUICK);
    g_autofree char *fields = file_text(scratch_path("both.vtu"));
    assert_contains(fields, "</Piece>\n<Piece ");
    g_autoptr(cJSON) report = json_from_file(scratch_path("r.json"));
    const cJSON *all = json_member(report, "simulation"),
                *one = json_member(json_member(report, "parts")->child, "simulation");
    g_assert_cmpfloat(json_number(all, "warp_mm"), ==, json_number(one, "warp_mm"));
    g_assert_cmpfloat(json_number(all, "voxels"), ==, 2 * json_number(one, "voxels"));
}

static void test_usage(void) {
    write_slab("a.stl");
    write_slab("b.stl");
    assert_contains(cli(2, "support a.stl b.stl --arrange -o b.stl").err, "an input");
    assert_contains(cli(2, "slice a.stl b.stl -o l.cli").err, "--arrange");
    assert_contains(cli(2, "support a.stl --machine lathe").err, "eos-m290");
    assert_contains(cli(2, "support a.stl --join --split").err, "undo each other");
    assert_contains(cli(1, "support a.stl --plate 2").err, "a.stl");
    cli(0, "support a.stl b.stl --arrange --project-out p.3mf" QUICK);
    assert_contains(cli(2, "orient p.3mf").err, "several parts");
    g_assert_null(strstr(cli(0, "support p.3mf --join" QUICK).out, "b.stl"));
}

void add_command_tests(void) {
    g_test_add_func("/plate/commands/report", test_report);
    g_test_add_func("/plate/commands/names-in-layers", test_names_in_layers);
    g_test_add_func("/plate/commands/simulate", test_simulate);
    g_test_add_func("/plate/commands/usage", test_usage);
}
