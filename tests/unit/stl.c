/* Tests reading binary and ASCII STL, whole and damaged. */
#include "io/read/stl.h"
#include "base/error.h"
#include "support/files.h"
#include "support/one-part.h"
#include "support/prisms.h"

#include <string.h>

#define FACET(a, b, c)                                                                                       \
    "facet normal 0 0 0\nouter loop\nvertex " a "\nvertex " b "\nvertex " c "\nendloop\nendfacet\n"
#define FIRST_FACETS                                                                                         \
    "solid a vertex test\n" FACET("0 0 0", "0 2 0", "1.5 0 0") FACET("0 0 0", "1.5 0 0", "0 0 4")            \
        FACET("0 0 0", "0 0 4", "0 2 0")
#define TETRAHEDRON FIRST_FACETS FACET("1.5 0 0", "0 2 0", "0 0 4") "endsolid\n"

static void assert_volume(const void *contents, gssize size, double volume_mm3) {
    g_autoptr(GError) error = NULL;
    g_autoptr(Part) part =
        read_part_file(scratch_file("Geräte 方块.STL", contents, size), &(Control){0}, &error);
    g_assert_no_error(error);
    g_assert_cmpstr(part->name, ==, "Geräte 方块.STL");
    g_assert_true(part->closed);
    g_assert_cmpfloat_with_epsilon(mesh_volume_mm3(part->mesh), volume_mm3, 1e-9);
}

static void assert_refused(const char *path, const char *cause) {
    g_autoptr(GError) error = NULL;
    g_assert_null(read_part_file(path, &(Control){0}, &error));
    g_autofree char *name = g_filename_display_basename(path);
    assert_contains(error->message, name);
    assert_refusal(&error, ESPALIER_ERROR_INPUT, cause);
}

static void test_ascii_spellings(void) {
    static const char *const changes[][2] = {
        {"\n", "\r\n"},
        {"\n", "\r"},
        {".", ","},
        {"vertex", "VERTEX"},
        {" ", " \t "},
        {"endsolid", ""},
        {"solid a", "\xef\xbb\xbfsolid \xe4"},
        {"normal 0", "normal nan"},
        {"1.5", "+15E-001"},
        {"solid a", "# exported today\nsolid a"},
    };
    assert_volume(TETRAHEDRON, -1, 2);
    assert_volume("solid padded\0\0\n" TETRAHEDRON, sizeof "solid padded\0\0\n" TETRAHEDRON, 2);
    for (size_t i = 0; i < G_N_ELEMENTS(changes); i++) {
        g_autoptr(GString) text = g_string_new(TETRAHEDRON);
        g_string_replace(text, changes[i][0], changes[i][1], 0);
        assert_volume(text->str, -1, 2);
    }
    g_autofree char *one_line =
        g_strdelimit(g_strconcat("solid a", strchr(TETRAHEDRON, '\n'), NULL), "\n", ' ');
    assert_volume(one_line, -1, 2);
}

static void test_ascii_in_utf16(void) {
    static const char *const encodings[] = {"UTF-16LE", "UTF-16BE"};
    for (size_t i = 0; i < G_N_ELEMENTS(encodings); i++) {
        gsize size;
        g_autofree char *text =
            g_convert("\xef\xbb\xbf" TETRAHEDRON, -1, encodings[i], "UTF-8", NULL, &size, NULL);
        assert_volume(text, (gssize)size, 2);
    }
}

static void test_bad_ascii(void) {
    static const char *const cases[][2] = {
        {FIRST_FACETS, "cut off at line 23"},
        {FIRST_FACETS "facet\nvertex 1 2", "cut off inside a facet, at line 24"},
        {"solid\n" FACET("0 0 0", "1 nan 0", "0 1 0") "endsolid", "\"nan\" in line 5 is not a finite number"},
        {"solid\n" FACET("0 0 0", "1e39 0 0", "0 1 0") "endsolid", "\"1e39\" in line 5"},
        {"solid\n" FACET("0 0 0", "1 0 0", "1 1 0\nvertex 0 1 0") "endsolid", "has 4 vertices"},
        {"solid empty\nendsolid empty\n", "holds no triangles"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        assert_refused(scratch_file("bad.stl", cases[i][0], -1), cases[i][1]);
}

static GByteArray *binary_box(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){1, 2, 3}, (Vec3){3, 5, 7});
    return g_bytes_unref_to_array(file_bytes(scratch_stl("box.stl", triangles)));
}

static void test_binary_habits(void) {
    g_autoptr(GByteArray) file = binary_box();
    assert_volume(file->data, file->len, 24);
    g_strlcpy((char *)file->data, "solid box", STL_TITLE_BYTES);
    assert_volume(file->data, file->len, 24);
    g_byte_array_append(file, (const guint8 *)"\r\n", 2);
    assert_volume(file->data, file->len, 24);
    static const guint8 wrong_counts[] = {0, 5, 66};
    for (size_t i = 0; i < G_N_ELEMENTS(wrong_counts); i++) {
        file->data[STL_TITLE_BYTES] = wrong_counts[i];
        assert_volume(file->data, file->len - 2, 24);
    }
}

static void test_binary_with_more_than_it_counts(void) {
    static const guint8 counts[] = {0, 5};
    for (size_t i = 0; i < G_N_ELEMENTS(counts); i++) {
        g_autoptr(GByteArray) file = g_byte_array_append(binary_box(), (const guint8 *)"\n", 1);
        file->data[STL_TITLE_BYTES] = counts[i];
        assert_volume(file->data, file->len, 24);
    }
    static const char trailer[STL_FACET_BYTES] = "written by some program with a lot to say of it..";
    g_autoptr(GByteArray) file = g_byte_array_append(binary_box(), (const guint8 *)trailer, sizeof trailer);
    assert_volume(file->data, file->len, 24);
}

static void test_binary_not_finite(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){1, 2, 3}, (Vec3){3, 5, 7});
    g_array_index(triangles, float, 20) = NAN;
    assert_refused(scratch_stl("nan.stl", triangles), "a coordinate of triangle 3 is not a number");
    g_array_index(triangles, float, 20) = -INFINITY;
    assert_refused(scratch_stl("infinite.stl", triangles), "a coordinate of triangle 3 is infinite");
}

static void test_cut_off_anywhere(void) {
    g_autoptr(GByteArray) file = binary_box();
    for (gssize size = 30; size < file->len; size++)
        assert_refused(scratch_file("cut.stl", file->data, size), "cut off");
    /* An ASCII file that is cut off after its last vertex has lost no geometry, so it is accepted. */
    const char *text = TETRAHEDRON;
    for (gssize size = strstr(text, "endfacet") - text; size <= strrchr(text, '4') - text; size++)
        assert_refused(scratch_file("cut.stl", text, size), "cut off");
}

static void test_not_a_mesh(void) {
    assert_refused(scratch_path("missing \xff.stl"), "there is no such file");
    assert_refused(scratch_path("."), "it is a folder");
    assert_refused("/dev/null", "a device");
    assert_refused(scratch_file("empty.stl", "", 0), "the file is empty");
    assert_refused(source_path("LICENSE"), "not an STL, OBJ, PLY or 3MF mesh");
    assert_refused("/bin/sh", "not an STL, OBJ, PLY or 3MF mesh");
    assert_refused(scratch_file("step.stl", "ISO-10303-21;\nHEADER;", -1), "STEP");
    assert_refused(scratch_file("zip.stl", "PK\x03\x04", -1), "ZIP archive is cut off");
}

static void test_cancel(void) {
    Control control = {0};
    control_request(&control, REQUEST_CANCEL);
    g_autoptr(GError) error = NULL;
    g_assert_null(read_part_file(scratch_file("part.stl", TETRAHEDRON, -1), &control, &error));
    g_assert_error(error, ESPALIER_ERROR, ESPALIER_ERROR_CANCELLED);
}

static void test_samples(void) {
    static const char *const samples[] = {"resources/samples/bracket.stl", "resources/samples/impeller.stl",
                                          "resources/samples/manifold.stl"};
    for (size_t i = 0; i < G_N_ELEMENTS(samples); i++) {
        g_autoptr(GBytes) bytes = file_bytes(source_path(samples[i]));
        g_autoptr(Part) part = read_part_bytes("sample", bytes, &(Control){0}, NULL);
        g_assert_nonnull(part);
        g_assert_true(part->closed);
        g_assert_cmpuint(part->mesh->face_count, ==, part->triangles_read);
    }
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/stl/ascii-spellings", test_ascii_spellings);
    g_test_add_func("/stl/ascii-in-utf16", test_ascii_in_utf16);
    g_test_add_func("/stl/bad-ascii", test_bad_ascii);
    g_test_add_func("/stl/binary-habits", test_binary_habits);
    g_test_add_func("/stl/binary-with-more-than-it-counts", test_binary_with_more_than_it_counts);
    g_test_add_func("/stl/binary-not-finite", test_binary_not_finite);
    g_test_add_func("/stl/cut-off-anywhere", test_cut_off_anywhere);
    g_test_add_func("/stl/not-a-mesh", test_not_a_mesh);
    g_test_add_func("/stl/cancel", test_cancel);
    g_test_add_func("/stl/samples", test_samples);
    return g_test_run();
}
