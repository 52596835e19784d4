/* Each file here is past a limit, and would take gigabytes to read. The test caps its own memory at 300 MB,
 * so each must be refused early. */
#include "io/input.h"
#include "io/read/precount.h"
#include "reading/outcome.h"
#include "support/one-part.h"

#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#ifdef __SANITIZE_ADDRESS__
/* AddressSanitizer maps terabytes, so it has to enforce the cap itself. It finds this function by name. */
const char *sanitizer_options(void) __asm__("__asan_default_options");
const char *sanitizer_options(void) {
    return "max_allocation_size_mb=150:hard_rss_limit_mb=300:quarantine_size_mb=16";
}

static void cap_memory(void) {
}
#else
static void cap_memory(void) {
    g_assert_no_errno(setrlimit(RLIMIT_DATA, &(struct rlimit){(rlim_t)300 * MILLION, (rlim_t)300 * MILLION}));
}
#endif

/* The file is sparse after its start, so it takes no room on the disk. */
static void assert_file_past_limit(const void *start, size_t start_size, off_t size, const char *limit) {
    const char *path = scratch_file("large", start, (gssize)start_size);
    g_assert_no_errno(truncate(path, size));
    g_autoptr(GError) error = NULL;
    g_assert_null(read_part_file(path, &(Control){0}, &error));
    assert_refusal(&error, ESPALIER_ERROR_LIMIT, limit);
}

static void test_file_size(void) {
    assert_file_past_limit("solid", 5, (off_t)MAX_FILE_BYTES + 1, "limit of 2 GB");
}

static void test_triangles_of_binary_stl(void) {
    uint32_t header[21] = {[20] = GUINT32_TO_LE(MAX_TRIANGLES + 1)};
    off_t size = (off_t)sizeof header + (off_t)50 * (MAX_TRIANGLES + 1);
    assert_file_past_limit(header, sizeof header, size, "more triangles than the limit of 20 million");
    assert_file_past_limit(header, sizeof header, size + 2, "more triangles than the limit of 20 million");
    header[20] = 0;
    assert_file_past_limit(header, sizeof header, size, "more triangles than the limit of 20 million");
}

static void test_counts_of_ply(void) {
    static const char faces[] = "ply\nformat binary_big_endian 1.0\nelement face 20000001\n";
    static const char vertices[] = "ply\nformat ascii 1.0\nelement vertex 99999999999999999999\n";
    assert_file_past_limit(faces, strlen(faces), GIGABYTE, "more triangles than the limit of 20 million");
    assert_file_past_limit(vertices, strlen(vertices), GIGABYTE,
                           "more vertices than the limit of 60 million");
}

/* If this file were loaded before it is counted, it would be refused for lack of memory instead. */
static void test_polygons_of_obj(void) {
    enum {
        CORNERS = 1002
    };
    g_autoptr(GString) face = g_string_new("f");
    for (int i = 0; i < CORNERS; i++)
        g_string_append(face, " 1");
    g_string_append(face, "\r\n");
    g_autoptr(GString) text = g_string_new("v 0 0 0\r\n");
    for (int triangles = 0; triangles < MAX_TRIANGLES + MILLION; triangles += CORNERS - 2)
        g_string_append_len(text, face->str, (gssize)face->len);
    assert_file_past_limit(text->str, text->len, GIGABYTE, "more triangles than the limit of 20 million");
}

static void test_triangles_of_3mf(void) {
    enum {
        TAGS = 30000
    }; /* enough to span several pieces of the unpacked entry */
    g_autoptr(GString) text = g_string_new("<triangles>");
    for (int i = 0; i < TAGS; i++)
        g_string_append(text, "<triangle v1='10' v2='11' v3='12'/>");
    g_autoptr(GBytes) bytes = package_of(text->str, NULL);
    g_autoptr(Zip) zip = zip_open("large", bytes, NULL);
    g_assert_true(precount_3mf_model(zip, "3D/3dmodel.model", MAX_TRIANGLES - TAGS, &(Control){0}, NULL));
    g_autoptr(GError) error = NULL;
    g_assert_false(
        precount_3mf_model(zip, "3D/3dmodel.model", MAX_TRIANGLES - TAGS + 1, &(Control){0}, &error));
    assert_refusal(&error, ESPALIER_ERROR_LIMIT, "more triangles than the limit of 20 million");
}

static void test_corners_of_a_polygon(void) {
    GString *text = g_string_new("v 0 0 0\nf");
    for (int i = 0; i <= MAX_POLYGON_CORNERS; i++)
        g_string_append(text, " 1");
    assert_unreadable(g_string_free_to_bytes(text), ESPALIER_ERROR_LIMIT,
                      "more corners than the limit of 20000");
}

/* Object N holds `copies` of object N - 1, down to a cube. The build has two items: `lower_item`, then the
 * top object. */
static GBytes *tower(int levels, int copies, int lower_item) {
    g_autoptr(GString) text = g_string_new("<model><resources>" CUBE(0));
    for (int level = 1; level <= levels; level++) {
        g_string_append_printf(text, "<object id='%d'><components>", level);
        for (int i = 0; i < copies; i++)
            g_string_append_printf(text, "<component objectid='%d'/>", level - 1);
        g_string_append(text, "</components></object>");
    }
    g_string_append_printf(text,
                           "</resources><build><item objectid='%d'/><item objectid='%d'/></build></model>",
                           lower_item, levels);
    return package_of(text->str, NULL);
}

static void test_components(void) {
    assert_unreadable(tower(21, 2, 0), ESPALIER_ERROR_LIMIT, "more triangles than the limit of 20 million");
    assert_unreadable(tower(60, 16, 0), ESPALIER_ERROR_LIMIT, "more triangles than the limit of 20 million");
    assert_unreadable(tower(5000, 1, 0), ESPALIER_ERROR_LIMIT, "nest deeper than the limit of 64");
    assert_unreadable(tower(MAX_NESTING + 1, 1, 40), ESPALIER_ERROR_LIMIT,
                      "nest deeper than the limit of 64");
    g_autoptr(Part) deepest = read_well(tower(MAX_NESTING, 1, 40));
    g_assert_cmpuint(deepest->triangles_read, ==, 24);
}

static void test_xml(void) {
    g_autoptr(GString) text = g_string_new("<model>");
    for (int i = 0; i < MAX_NESTING; i++)
        g_string_append(text, "<a>");
    assert_unreadable(package_of(text->str, NULL), ESPALIER_ERROR_LIMIT, "nest deeper than the limit of 64");
    g_autofree char *name = g_strnfill(MAX_TAG_BYTES + MILLION, 'a');
    name[0] = '<';
    assert_unreadable(package_of(name, "compression=store"), ESPALIER_ERROR_LIMIT,
                      "longer than the limit of 8 MB");
}

/* A package of a cube, whose entry states a false unpacked size. */
static GBytes *claiming(uint32_t unpacked_bytes) {
    gsize size;
    char *file = g_bytes_unref_to_data(package_of(MODEL("", CUBE(1), ITEM(1)), "!zip64"), &size),
         *record = file;
    while (memcmp(record, "PK\x01\x02", 4) != 0)
        record++;
    unpacked_bytes = GUINT32_TO_LE(unpacked_bytes);
    memcpy(record + 24, &unpacked_bytes, sizeof unpacked_bytes);
    return g_bytes_new_take(file, size);
}

static void test_unpacked_size(void) {
    assert_unreadable(claiming(MAX_UNPACKED_BYTES + 1), ESPALIER_ERROR_LIMIT,
                      "unpacked, it is larger than the limit of 2 GB");
    assert_unreadable(claiming(GIGABYTE), ESPALIER_ERROR_LIMIT, "limit of 200 times its size");
    assert_unreadable(claiming(100), ESPALIER_ERROR_INPUT, "damaged");
}

static void test_entries(void) {
    g_autoptr(GString) text = g_string_new(NULL);
    for (int i = 0; i <= MAX_ZIP_ENTRIES; i++)
        g_string_append_printf(text, ENTRY("%d"), i);
    assert_unreadable(package_of(text->str, "compression=store"), ESPALIER_ERROR_LIMIT,
                      "more files than the limit of 10000");
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    cap_memory();
    g_test_add_func("/limits/file-size", test_file_size);
    g_test_add_func("/limits/triangles-of-binary-stl", test_triangles_of_binary_stl);
    g_test_add_func("/limits/counts-of-ply", test_counts_of_ply);
    g_test_add_func("/limits/polygons-of-obj", test_polygons_of_obj);
    g_test_add_func("/limits/triangles-of-3mf", test_triangles_of_3mf);
    g_test_add_func("/limits/corners-of-a-polygon", test_corners_of_a_polygon);
    g_test_add_func("/limits/components", test_components);
    g_test_add_func("/limits/xml", test_xml);
    g_test_add_func("/limits/unpacked-size", test_unpacked_size);
    g_test_add_func("/limits/entries", test_entries);
    return g_test_run();
}
