#include "reading/fuzz/targets.h"

#include "geometry/mesh.h"
#include "io/contacts_csv.h"
#include "io/layered_model_json.h"
#include "io/preset.h"
#include "reading/package.h"
#include "support/files.h"
#include "support/one-part.h"

#include <unistd.h>

#define NAME "fuzzed"

static bool check_part(const Part *part) {
    if (!part)
        return false;
    const Mesh *mesh = part->mesh;
    g_assert_cmpuint(mesh->face_count, >, 0);
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        g_assert_cmpuint(mesh_edge_start(mesh, edge), <, mesh->vertex_count);
        g_assert_cmpuint(mesh_edge_start(mesh, edge), !=, mesh_edge_end(mesh, edge));
        g_assert_true(isfinite(vec_length(mesh_vertex(mesh, mesh_edge_start(mesh, edge)))));
    }
    g_assert_cmpint(part->closed, ==, mesh_is_closed(mesh));
    g_assert_true(part->closed || part->warnings[0]);
    return true;
}

static bool check_build(const Build *build) {
    g_assert_cmpuint(build->count, >, 0);
    for (size_t i = 0; i < build->count; i++) {
        g_assert_true(check_part(build->parts[i].part));
        g_assert_true(isfinite(vec_length(build->parts[i].offset_mm)));
        g_assert_true(g_utf8_validate(build_part_name(&build->parts[i]), -1, NULL));
    }
    return true;
}

/* Formats are detected by content, so the targets that use this differ only in their seeds. */
static bool read_part(GBytes *bytes, GError **error) {
    g_auto(Build) build = {0};
    return read_parts_bytes(NAME, bytes, default_read_options(), &build, &(Control){0}, error) &&
           check_build(&build);
}

/* A mutated archive would always fail its checksums, so the fuzzer mutates the text, which is then packed. */
static GBytes *packed(GBytes *bytes) {
    gsize size;
    const char *data = g_bytes_get_data(bytes, &size);
    g_autofree char *text = g_strndup(size ? data : "", size);
    return package_of(text, "compression=store");
}

static bool read_3mf(GBytes *bytes, GError **error) {
    g_autoptr(GBytes) package = packed(bytes);
    return read_part(package, error);
}

static bool read_project(GBytes *bytes, GError **error) {
    g_autoptr(GBytes) package = packed(bytes);
    g_autoptr(Project) project =
        project_open_bytes(NAME, package, default_read_options(), &(Control){.threads = 1}, error);
    return project && check_build(&project->request.build);
}

/* Each byte is a corner, on a grid so coarse that faces often meet, touch and repeat. One bit moves the
 * corner slightly, to leave a gap. */
static bool repair(GBytes *bytes, GError **error) {
    gsize size;
    const uint8_t *data = g_bytes_get_data(bytes, &size);
    g_autofree float *coordinates = g_new(float, 3 * size + 1);
    for (size_t i = 0; i < 3 * size; i++)
        coordinates[i] = (float)(data[i / 3] >> 2 * (i % 3) & 3) + (data[i / 3] & 0x80 ? 1e-4F : 0);
    g_autoptr(Part) part = part_from_triangles(NAME, coordinates, size / 3, &(Control){0}, error);
    return check_part(part);
}

static bool read_preset(GBytes *bytes, GError **error) {
    g_autofree char *path = NULL;
    int file = g_file_open_tmp(NAME "-XXXXXX.json", &path, NULL);
    gsize size;
    const void *data = g_bytes_get_data(bytes, &size);
    g_assert_cmpint(write(file, data, size), ==, (gssize)size);
    g_assert_no_errno(close(file));
    Settings settings = settings_defaults();
    bool loaded = preset_load(path, &settings, error);
    g_assert_no_errno(unlink(path));
    return loaded;
}

static bool read_contacts(GBytes *bytes, GError **error) {
    g_autoptr(Contacts) contacts = contacts_csv_parse(NAME, bytes, error);
    for (size_t i = 0; contacts && i < contacts->count; i++)
        g_assert_true(isfinite(vec_length(contacts->items[i].at)));
    return contacts != NULL;
}

static bool read_layered_model(GBytes *bytes, GError **error) {
    g_autoptr(LayeredModel) model = layered_model_parse(NAME, bytes, error);
    return model != NULL;
}

const FuzzTarget *fuzz_targets(void) {
    static const FuzzTarget targets[] = {
        {"stl", read_part},
        {"obj", read_part},
        {"ply", read_part},
        {"zip", read_part},
        {"3mf", read_3mf},
        {"repair", repair},
        {"contacts", read_contacts},
        {"preset", read_preset},
        {"project", read_project},
        {"layered", read_layered_model},
        {NULL, NULL},
    };
    return targets;
}

bool fuzz_try(const FuzzTarget *target, GBytes *bytes) {
    g_autoptr(GError) error = NULL;
    bool accepted = target->read(bytes, &error);
    g_assert_cmpint(accepted, ==, error == NULL);
    if (error) {
        assert_contains(error->message, NAME);
        g_assert_true(g_utf8_validate(error->message, -1, NULL));
    }
    return accepted;
}
