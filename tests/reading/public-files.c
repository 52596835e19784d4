/* Every row of ../shared/formats/expected.tsv is a test. */
#include "reading/outcome.h"
#include "support/one-part.h"

#define TABLE "formats/expected.tsv"

/* The columns of the table. */
enum {
    FILE_NAME,
    TRIANGLES,
    SIZE_X,
    SIZE_Y,
    SIZE_Z,
};

static const char *const refusals[][2] = {
    {"stl/binary-truncated.stl", "cut off after 5 of its 12 triangles"},
    {"3mf/bambu-sliced-no-mesh.3mf", "a sliced file"},
    {"3mf/beam-pyramid.3mf", "only a beam lattice"},
};

static const char *const warnings[][2] = {
    {"stl/ascii-empty-solid.stl", "not closed"},
    {"stl/ascii-whitespace.stl", "not closed"},
    {"stl/简化字.stl", "not closed"},
    {"obj/concave-polygon.obj", "not closed"},
    {"obj/leading-dot.obj", "not closed"},
    {"3mf/production-orca-modifiers.3mf", "Negative volumes left out: 1"},
    {"3mf/beam-box.3mf", "beam lattice (12 beams)"},
    {"3mf/beam-spinal-implant.3mf", "beam lattice (11821 beams)"},
};

static const char *look_up(const char *const pairs[][2], size_t count, const char *file) {
    for (size_t i = 0; i < count; i++)
        if (g_str_equal(pairs[i][0], file))
            return pairs[i][1];
    return NULL;
}

static void test_row(const void *data) {
    char *const *row = data;
    g_autofree char *path = g_build_filename(shared_path("formats"), row[FILE_NAME], NULL);
    g_autoptr(GError) error = NULL;
    g_autoptr(Part) part = read_part_file(path, &(Control){0}, &error);
    const char *refusal = look_up(refusals, G_N_ELEMENTS(refusals), row[FILE_NAME]);
    if (refusal) {
        assert_refusal(&error, ESPALIER_ERROR_INPUT, refusal);
        return;
    }
    g_assert_no_error(error);
    size_t triangles = g_ascii_strtoull(row[TRIANGLES], NULL, 10);
    Vec3 size = {g_ascii_strtod(row[SIZE_X], NULL), g_ascii_strtod(row[SIZE_Y], NULL),
                 g_ascii_strtod(row[SIZE_Z], NULL)};
    /* The table counts four helper volumes of 1,440 triangles. Five cubes of 25.6 mm remain. */
    if (g_str_has_suffix(path, "orca-modifiers.3mf")) {
        triangles -= (size_t)4 * 1440;
        size = (Vec3){177.6 - 78.4 + 25.6, 152.8 - 103.2 + 25.6, 25.6};
    }
    /* The table counts an object of 80 triangles that is a support. */
    if (g_str_has_suffix(path, "core-support-object.3mf")) {
        triangles -= 80;
        assert_says(part->notes, "they are supports: 1");
    }
    g_assert_cmpuint(part->triangles_read, ==, triangles);
    g_assert_cmpfloat(vec_distance(box_size(mesh_bounds(part->mesh)), size), <, 1e-6 * vec_length(size));
    const char *warning = look_up(warnings, G_N_ELEMENTS(warnings), row[FILE_NAME]);
    g_assert_cmpuint(g_strv_length(part->warnings), ==, warning != NULL);
    if (warning)
        assert_says(part->warnings, warning);
}

static void test_table_is_there(void) {
    const char *table = shared_path(TABLE);
    if (table) {
        g_autofree char *text = file_text(table);
        g_assert_true(g_str_has_prefix(text, "file\ttriangles\tsize_x\tsize_y\tsize_z\t"));
        g_auto(GStrv) lines = g_strsplit(text, "\n", 3);
        g_assert_true(lines[1] && *lines[1]); /* or no file would be checked */
    }
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/public-files/table-is-there", test_table_is_there);
    g_autofree char *text = NULL;
    g_file_get_contents(source_path("../shared/" TABLE), &text, NULL, NULL);
    g_auto(GStrv) lines = g_strsplit(text ? text : "", "\n", -1);
    for (size_t i = 1; lines[0] && lines[i] && *lines[i]; i++) {
        char **row = g_strsplit(lines[i], "\t", -1);
        g_autofree char *name = g_strconcat("/public-files/", row[FILE_NAME], NULL);
        g_test_add_data_func_full(name, row, test_row, (GDestroyNotify)g_strfreev);
    }
    return g_test_run();
}
