#include "models.h"

#include "io/preset.h"

GArray *model_chip(void) {
    GArray *triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){2, 2, 1});
    return triangles;
}

GArray *model_porch(void) {
    GArray *triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){2, 6, 11});
    add_box(triangles, (Vec3){1, 0, 10}, (Vec3){16, 6, 11});
    add_box(triangles, (Vec3){1, 0, 5}, (Vec3){7, 6, 5.3});
    return triangles;
}

Job *support_with_preset(const GArray *triangles, const char *preset, const char *changes) {
    g_autoptr(Part) part = part_of(triangles);
    JobRequest request = {BUILD_OF_ONE(.part = part), .settings = settings_defaults()};
    g_assert_true(preset_load(preset, &request.settings, NULL));
    request.settings.effort = EFFORT_QUICK;
    settings_change(&request.settings, changes);
    return run_job(&request);
}

double section_radius_mm(const Mesh *mesh, Vec3 centre) {
    double radius = 0;
    for (size_t face = 0; face < mesh->face_count; face++) {
        Triangle triangle = mesh_triangle(mesh, face);
        Segment cut;
        if (triangle_cut_by_plane(&triangle, centre, VEC_UP, &cut))
            radius = greater(radius, greater(plan_distance(cut.from, centre), plan_distance(cut.to, centre)));
    }
    return radius;
}

void assert_struts_match_mesh(const Job *job) {
    const Struts *struts = job->supports->struts;
    double volume = 0;
    for (const Strut *strut = struts->list.items; strut < struts->list.items + struts->list.count; strut++) {
        double low = strut->lower.radius_mm, high = strut->upper.radius_mm;
        volume += M_PI / 3 * vec_distance(strut->lower.at, strut->upper.at) *
                  (low * low + low * high + high * high);
    }
    for (const Pad *pad = struts->raft.items; pad < struts->raft.items + struts->raft.count; pad++)
        for (size_t k = 0; k < pad->count; k++)
            volume +=
                vec_cross(pad->items[k], pad->items[(k + 1) % pad->count]).z / 2 * struts->raft_thickness_mm;
    g_assert_cmpfloat_with_epsilon(volume / mesh_volume_mm3(job->supports->mesh), 1, 0.005);
}

const Node *first_node(const Supports *supports, NodeKind kind) {
    for (size_t i = 0; i < supports->nodes.count; i++)
        if (supports->nodes.items[i].kind == kind)
            return &supports->nodes.items[i];
    g_error("The supports have no node of kind %d", kind);
}
