#include "reading/outcome.h"
#include "support/one-part.h"

#include <string.h>

GBytes *bytes_of(const char *text) {
    return g_bytes_new(text, strlen(text));
}

Part *read_well(GBytes *bytes) {
    g_autoptr(GError) error = NULL;
    Part *part = read_part_bytes("good", bytes, &(Control){0}, &error);
    g_bytes_unref(bytes);
    g_assert_no_error(error);
    return part;
}

void assert_unreadable(GBytes *bytes, EspalierError code, const char *cause) {
    g_autoptr(GError) error = NULL;
    g_assert_null(read_part_bytes("bad", bytes, &(Control){0}, &error));
    g_bytes_unref(bytes);
    assert_contains(error->message, "Cannot read bad: ");
    assert_contains(error->message, cause);
    assert_refusal(&error, (int)code, cause);
}

void assert_solid(const Part *part, Vec3 size, double volume_mm3) {
    g_assert_true(part->closed);
    g_assert_cmpfloat(vec_distance(box_size(mesh_bounds(part->mesh)), size), <, 1e-5 * vec_length(size));
    g_assert_cmpfloat(fabs(mesh_volume_mm3(part->mesh) - volume_mm3), <, 1e-5 * volume_mm3);
}

void assert_says(char **sentences, const char *words) {
    g_autofree char *all = g_strjoinv(" ", sentences);
    assert_contains(all, words);
}
