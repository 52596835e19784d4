#include "specimens.h"

Simulation *simulate_shape(const GArray *triangles, const Supports *supports, const char *changes) {
    g_autoptr(Mesh) mesh = triangles_mesh(triangles);
    g_autoptr(Supports) none = supports_new();
    Settings settings = settings_from(changes);
    settings = settings_resolved(&settings);
    Simulation *simulation = simulation_run(mesh, supports ? supports : none, &settings, &(Control){0});
    g_assert_nonnull(simulation);
    return simulation;
}

Vec3 moved_at(const Simulation *simulation, const Deformed *stage, Vec3 at) {
    g_assert_cmpstr(simulation->failure, ==, NULL);
    const Voxels *voxels = simulation->voxels;
    for (size_t i = 0; i < stage->corner_count; i++)
        if (vec_distance(voxels_position(voxels, voxels->corners.items[i].at), at) < FLOAT_ROUNDING_MM)
            return deformed_corner(stage, i);
    g_error("There is no corner at (%g, %g, %g)", at.x, at.y, at.z);
}

int32_t add_node(Supports *supports, NodeKind kind, Vec3 at) {
    return supports_add_node(supports, (Node){.at = at, .normal = VEC_DOWN, .kind = kind});
}

void add_pillar(Supports *supports, Vec3 tip, double radius_mm) {
    int32_t top = add_node(supports, NODE_TIP, tip);
    supports_add_beam(supports, top, add_node(supports, NODE_PLATE_FOOT, (Vec3){tip.x, tip.y, 0}), radius_mm);
}
