#include "reading/outcome.h"

#include <string.h>

/* A pyramid of 2 mm3 on a base of 1.5 by 2. */
#define POINTS(start) start "0 0 0\n" start "1.5 0 0\n" start "1.5 2 0\n" start "0 2 0\n" start "0 0 2\n"
#define OBJ "# v is for vertex\no pyramid\n" POINTS("v ") "f 4 3 2 1\nf 1 2 5\nf 2 3 5\nf 3 4 5\nf 4 1 5\n"
#define PLY_HEADER(format, real, whole)                                                                      \
    "ply\nformat " format " 1.0\ncomment element face 9\nelement vertex 5\nproperty " real                   \
    " x\nproperty " real " y\nproperty " real " z\nelement face 5\nproperty list uchar " whole               \
    " vertex_indices\nend_header\n"
#define PLY PLY_HEADER("ascii", "float", "int") POINTS("") "4 3 2 1 0\n3 0 1 4\n3 1 2 4\n3 2 3 4\n3 3 0 4\n"

static GBytes *changed(const char *text, const char *from, const char *to) {
    GString *copy = g_string_new(text);
    g_assert_cmpuint(g_string_replace(copy, from, to, 0), >, 0);
    return g_string_free_to_bytes(copy);
}

static void assert_pyramid(GBytes *bytes) {
    g_autoptr(Part) clean = read_well(bytes_of(OBJ)), part = read_well(bytes);
    assert_solid(part, (Vec3){1.5, 2, 2}, 2);
    assert_same_mesh(part->mesh, clean->mesh);
    g_assert_null(part->notes[0]);
}

static void test_spellings_of_any_text(void) {
    static const char *const changes[][2] = {
        {"\n", "\r\n"}, {"\n", "\r"}, {"\n", " \n\n "}, {".", ","}, {" ", " \t "}};
    static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE"};
    static const char *const marked[] = {"\xef\xbb\xbf" OBJ, "\xef\xbb\xbf" PLY};
    for (size_t format = 0; format < G_N_ELEMENTS(marked); format++) {
        const char *text = marked[format] + 3;
        assert_pyramid(g_bytes_new_take(g_ascii_strup(text, -1), strlen(text)));
        for (size_t i = 0; i < G_N_ELEMENTS(changes); i++)
            assert_pyramid(changed(text, changes[i][0], changes[i][1]));
        for (size_t i = 0; i < 2 * G_N_ELEMENTS(encodings); i++) {
            gsize size;
            char *encoded =
                g_convert(i % 2 ? text : marked[format], -1, encodings[i / 2], "UTF-8", NULL, &size, NULL);
            assert_pyramid(g_bytes_new_take(encoded, size));
        }
    }
}

static void test_obj_habits(void) {
    static const char *const changes[][2] = {
        {"f 1 2 5", "f 1/1/1 2//7 5/2"},
        {"f 1 2 5", "f -5 -4 -1 # 3"},
        {"f 1 2 5", "f 1 2 5#3 4"},
        {"f 1 2 5", "f 1/1 2/1 5/1# \\"},
        {"0 0 2\n", "0 0 2#apex\n"},
        {"f 1 2 5", "f 1 \\\r\n 2\\\n5"},
        {"0 0 2\n", "0 0 2 0.5 0.5 1\nvn 0 0 1\nvt 1 1\nl 1 2\nf 1 2\n"},
        {"f 4 1 5\n", "f 4 1 5"},
        {"o pyramid", "mtllib C:\\lost\\\xe4.mtl"},
        {"f 4 1 5\n", "f 4 1 6\nv 0 0 2\nv 1e9 0 0\n"},
        {"v 0 0 2\nf 4 3 2 1", "f -1 -2 -3 -4\nv 0 0 2"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(changes); i++)
        assert_pyramid(changed(OBJ, changes[i][0], changes[i][1]));
    g_autoptr(Part) curved = read_well(bytes_of(OBJ "surf 0 1 0 1 1 2 3 4\n"));
    assert_says(curved->warnings, "free-form surfaces are left out");
}

#define STRIPS(count)                                                                                        \
    "ply\nformat ascii 1.0\nelement vertex 5\nproperty float x\nproperty float y\nproperty float z\n"        \
    "element tristrips " #count "\nproperty list int int vertex_indices\nend_header\n" POINTS("")

/* A strip ends at -1 or with its list, or leads to the next through repeated corners. */
static void test_ply_strips(void) {
    static const char *const files[] = {STRIPS(1) "14 0 3 1 2 -1 0 1 4 2 -1 2 3 4 0\n",
                                        STRIPS(2) "4 0 3 1 2\n10 0 1 4 2 2 2 2 3 4 0\n"};
    for (size_t i = 0; i < G_N_ELEMENTS(files); i++) {
        g_autoptr(Part) part = read_well(bytes_of(files[i]));
        assert_solid(part, (Vec3){1.5, 2, 2}, 2);
        g_assert_cmpuint(part->triangles_read, ==, 6);
        g_assert_null(part->notes[0]);
    }
    assert_unreadable(bytes_of(STRIPS(1) "3 0 1 -2\n"), ESPALIER_ERROR_INPUT, "strip 1 names vertex -2");
}

static double area_facing_up(const Mesh *mesh) {
    double area = 0;
    for (size_t face = 0; face < mesh->face_count; face++) {
        Triangle triangle = mesh_triangle(mesh, face);
        g_assert_cmpfloat(triangle_area_vector(&triangle).z, >, 0);
        area += triangle_area_vector(&triangle).z;
    }
    return area;
}

/* A square of side 4 with a hole of side 2, bridged into one polygon, is read starting from each corner. */
static void test_concave_polygons(void) {
    static const int corners[] = {1, 2, 3, 4, 1, 5, 8, 7, 6, 5};
    for (size_t first = 0; first < G_N_ELEMENTS(corners); first++) {
        GString *text =
            g_string_new("v 0 0 0\nv 4 0 0\nv 4 4 0\nv 0 4 0\nv 1 1 0\nv 3 1 0\nv 3 3 0\nv 1 3 0\nf");
        for (size_t i = 0; i < G_N_ELEMENTS(corners); i++)
            g_string_append_printf(text, " %d", corners[(first + i) % G_N_ELEMENTS(corners)]);
        g_autoptr(Part) part = read_well(g_string_free_to_bytes(text));
        g_assert_cmpuint(part->triangles_read, ==, 8);
        g_assert_cmpfloat(area_facing_up(part->mesh), ==, 12);
    }
}

static void test_bad_text(void) {
    static const char *const cases[][4] = {
        {OBJ, "1.5 2 0", "1.5 nan 0", "\"nan\" in line 5 is not a finite number"},
        {OBJ, "1.5 2 0", "1.5 2", "line 5 has fewer than three coordinates"},
        {OBJ, "2 3 5", "2 3 6", "\"6\" in line 10 is not the number of a vertex"},
        {OBJ, "2 3 5", "2 0 5", "\"0\" in line 10"},
        {OBJ, "2 3 5", "2 -6 5", "\"-6\" in line 10"},
        {OBJ, "4 1 5\n", "4 1", "cut off at line 12"},
        {OBJ, "f ", "p ", "points but no triangles"},
        {PLY, "1.5 2 0", "1.5 -inf 0", "\"-inf\" in line 13"},
        {PLY, "1.5 2 0", "1.5 2", "the values up to line 14"},
        {PLY, "3 1 2 4", "3 1 2 5", "face 3 names vertex 5"},
        {PLY, "3 1 2 4", "-3 1 2 4", "no valid length"},
        {PLY, "3 3 0 4\n", "", "cut off"},
        {PLY, "end_header", "", "cut off inside its header"},
        {PLY, "float y", "half y", "\"half\" in line 6"},
        {PLY, "float y", "float w", "lack one of the properties x, y and z"},
        {PLY, "vertex_indices", "colours", "lack the list vertex_indices"},
        {PLY, "ascii", "binary", "\"binary\" in line 2"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        assert_unreadable(changed(cases[i][0], cases[i][1], cases[i][2]), ESPALIER_ERROR_INPUT, cases[i][3]);
}

static void append_value(GString *file, uint64_t bits, int bytes, bool big_endian) {
    for (int i = 0; i < bytes; i++)
        g_string_append_c(file, (char)(bits >> 8 * (big_endian ? bytes - 1 - i : i)));
}

static GBytes *binary_pyramid(bool big_endian, double height) {
    const union {
        double numbers[15];
        uint64_t bits[15];
    } points = {{0, 0, 0, 1.5, 0, 0, 1.5, 2, 0, 0, 2, 0, 0, 0, height}};
    static const char *const faces[] = {"3210", "014", "124", "234", "304"};
    GString *file = g_string_new(big_endian ? PLY_HEADER("binary_big_endian", "double", "short")
                                            : PLY_HEADER("binary_little_endian", "double", "short"));
    for (size_t i = 0; i < G_N_ELEMENTS(points.bits); i++)
        append_value(file, points.bits[i], 8, big_endian);
    for (size_t i = 0; i < G_N_ELEMENTS(faces); i++) {
        append_value(file, strlen(faces[i]), 1, big_endian);
        for (const char *corner = faces[i]; *corner; corner++)
            append_value(file, (uint64_t)(*corner - '0'), 2, big_endian);
    }
    return g_string_free_to_bytes(file);
}

static void test_binary_ply(void) {
    assert_pyramid(binary_pyramid(false, 2));
    assert_pyramid(binary_pyramid(true, 2));
    assert_unreadable(binary_pyramid(true, NAN), ESPALIER_ERROR_INPUT,
                      "a coordinate of vertex 5 is not a number");
    g_autoptr(GBytes) whole = binary_pyramid(false, 2);
    for (size_t lost = 1; lost < 160; lost++)
        assert_unreadable(g_bytes_new_from_bytes(whole, 0, g_bytes_get_size(whole) - lost),
                          ESPALIER_ERROR_INPUT, "cut off");
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/obj-ply/spellings-of-any-text", test_spellings_of_any_text);
    g_test_add_func("/obj-ply/obj-habits", test_obj_habits);
    g_test_add_func("/obj-ply/ply-strips", test_ply_strips);
    g_test_add_func("/obj-ply/concave-polygons", test_concave_polygons);
    g_test_add_func("/obj-ply/bad-text", test_bad_text);
    g_test_add_func("/obj-ply/binary-ply", test_binary_ply);
    return g_test_run();
}
