#include "support/solids.h"

#include "support/jobs.h"

static void add_corners(GArray *triangles, Vec3 a, Vec3 b, Vec3 c) {
    const float coordinates[] = {(float)a.x, (float)a.y, (float)a.z, (float)b.x, (float)b.y,
                                 (float)b.z, (float)c.x, (float)c.y, (float)c.z};
    g_array_append_vals(triangles, coordinates, G_N_ELEMENTS(coordinates));
}

static Vec3 spoke(int step, int sides) {
    double turn = 2 * M_PI * (step % sides) / sides;
    return (Vec3){cos(turn), sin(turn), 0};
}

void add_cone(GArray *triangles, Vec3 base_centre, double radius, int sides, Vec3 apex) {
    size_t first = triangles_count(triangles);
    for (int k = 0; k < sides; k++) {
        Vec3 here = vec_step(base_centre, spoke(k, sides), radius),
             next = vec_step(base_centre, spoke(k + 1, sides), radius);
        add_corners(triangles, base_centre, here, next);
        add_corners(triangles, apex, next, here);
    }
    if (apex.z > base_centre.z)
        turn_triangles(triangles, first);
}

/* Revolves a profile about the z axis. Each point has its radius in x and its height in z, and the points run
 * upward on the outside. */
static void add_revolved(GArray *triangles, const Vec3 *profile, int count, Vec3 centre, Vec3 scale,
                         int sides) {
    for (int i = 0; i + 1 < count; i++) {
        for (int k = 0; k < sides; k++) {
            Vec3 corners[4];
            for (int corner = 0; corner < 4; corner++) {
                Vec3 point = profile[i + corner / 2], out = vec_scale(spoke(k + corner % 2, sides), point.x);
                corners[corner] =
                    vec_add(centre, (Vec3){out.x * scale.x, out.y * scale.y, point.z * scale.z});
            }
            add_corners(triangles, corners[0], corners[1], corners[3]);
            add_corners(triangles, corners[0], corners[3], corners[2]);
        }
    }
}

void add_ellipsoid(GArray *triangles, Vec3 centre, Vec3 radii, int sides) {
    int steps = sides / 2;
    g_autofree Vec3 *profile = g_new0(Vec3, steps + 1);
    for (int i = 0; i <= steps; i++)
        profile[i] = (Vec3){i % steps ? sin(M_PI * i / steps) : 0, 0, -cos(M_PI * i / steps)};
    add_revolved(triangles, profile, steps + 1, centre, radii, sides);
}

void add_ring(GArray *triangles, Vec3 centre, double radius, double thickness, int sides) {
    int steps = MAX(sides / 2, 3);
    g_autofree Vec3 *profile = g_new0(Vec3, steps + 1);
    for (int i = 0; i <= steps; i++)
        profile[i] = (Vec3){radius + thickness / 2 * spoke(i, steps).x, 0, thickness / 2 * spoke(i, steps).y};
    add_revolved(triangles, profile, steps + 1, centre, (Vec3){1, 1, 1}, sides);
}

void move_triangles(GArray *triangles, size_t first, Vec3 axis, double angle_rad, Vec3 shift) {
    axis = vec_unit(axis);
    for (size_t i = 9 * first; i < triangles->len; i += 3) {
        float *at = &g_array_index(triangles, float, i);
        Vec3 point = {at[0], at[1], at[2]};
        Vec3 moved = vec_step(vec_step(shift, point, cos(angle_rad)), vec_cross(axis, point), sin(angle_rad));
        moved = vec_step(moved, axis, vec_dot(axis, point) * (1 - cos(angle_rad)));
        at[0] = (float)moved.x;
        at[1] = (float)moved.y;
        at[2] = (float)moved.z;
    }
}

static double between(Random *random, double low, double high) {
    return low + (high - low) * random_unit(random);
}

static Vec3 random_vector(Random *random, double low, double high) {
    double x = between(random, low, high), y = between(random, low, high);
    return (Vec3){x, y, between(random, low, high)};
}

static void add_random_shell(GArray *triangles, Random *random) {
    Vec3 size = random_vector(random, 1, 6), origin = {0, 0, 0};
    int sides = 6 + (int)random_below(random, 24);
    uint32_t kind = random_below(random, 7);
    if (kind == 0) {
        add_ellipsoid(triangles, origin, size, sides);
    } else if (kind == 1) {
        add_ring(triangles, origin, size.x + 1, size.y / 3, sides);
    } else if (kind == 2) {
        add_cone(triangles, origin, size.x, sides / 2, (Vec3){0, 0, -size.z});
    } else {
        size.z = kind == 3 ? size.z / 30 : size.z; /* a thin wall */
        add_box(triangles, vec_scale(size, -1), size);
    }
    if (kind == 4) {
        size_t first = triangles_count(triangles);
        add_box(triangles, vec_scale(size, -0.7), vec_scale(size, 0.7));
        turn_triangles(triangles, first);
    }
}

GArray *random_solid(Random *random) {
    GArray *triangles = triangles_new();
    /* Boxes that are square to the axes and lie on a millimetre grid test flush faces and edges. */
    bool is_square = random_chance(random, 0.3);
    for (uint32_t shells = 1 + random_below(random, is_square ? 8 : 5); shells > 0; shells--) {
        size_t first = triangles_count(triangles);
        Vec3 shift = random_vector(random, -5, 5), axis = random_vector(random, -1, 1),
             size = random_vector(random, 1, 7);
        if (is_square) {
            Vec3 low = {round(shift.x), round(shift.y), round(shift.z)};
            add_box(triangles, low, vec_add(low, (Vec3){round(size.x), round(size.y), round(size.z)}));
            continue;
        }
        add_random_shell(triangles, random);
        move_triangles(triangles, first, axis, random_chance(random, 0.3) ? 0 : between(random, 0, M_PI),
                       shift);
    }
    if (random_chance(random, 0.4)) {
        Vec3 axis = random_vector(random, -1, 1);
        double angle = between(random, 0, M_PI);
        move_triangles(triangles, 0, axis, angle, random_vector(random, -100, 100));
    }
    return triangles;
}

char *random_settings(Random *random) {
    static const struct {
        const char *key;
        double low, high, chance;
    } ranges[] = {
        {"angle", 25, 65, 0.5},          {"reach", 0.25, 1.5, 0.5},  {"beam_diameter", 0.25, 1.2, 0.5},
        {"tip_diameter", 0.2, 1.2, 0.4}, {"lift", 0, 4, 0.4},        {"lift", 0, 0, 0.3},
        {"clearance", 0, 0.4, 0.4},      {"bite", 0.02, 0.3, 0.3},   {"gap", 0.05, 0.3, 0.1},
        {"foot_cost", 0, 10, 0.2},       {"cell_size", 0.8, 4, 0.2}, {"layer_height", 0.02, 0.2, 0.2},
    };
    GString *changes = g_string_new(NULL);
    g_string_printf(changes, "seed=%u", random_below(random, 1000));
    for (size_t i = 0; i < G_N_ELEMENTS(ranges); i++)
        if (random_chance(random, ranges[i].chance))
            g_string_append_printf(changes, " %s=%.2f", ranges[i].key,
                                   between(random, ranges[i].low, ranges[i].high));
    static const char *const switches[] = {"use_lattice=false", "refine=false", "pattern=square"};
    for (size_t i = 0; i < G_N_ELEMENTS(switches); i++)
        if (random_chance(random, 0.1))
            g_string_append_printf(changes, " %s", switches[i]);
    return g_string_free(changes, false);
}

void settings_change(Settings *settings, const char *changes) {
    g_auto(GStrv) words = g_strsplit_set(changes, " =", -1);
    for (size_t i = 0; words[i] && words[i + 1]; i += 2) {
        g_autoptr(GError) error = NULL;
        settings_set_text(settings, words[i], words[i + 1], &error);
        g_assert_no_error(error);
    }
}

Settings settings_from(const char *changes) {
    Settings settings = settings_defaults();
    settings.effort = EFFORT_QUICK;
    settings_change(&settings, changes);
    return settings;
}

Part *part_of(const GArray *triangles) {
    g_autoptr(GError) error = NULL;
    Part *part = part_from_triangles("solid", (const float *)triangles->data, triangles_count(triangles),
                                     &(Control){0}, &error);
    g_assert_no_error(error);
    return part;
}

Job *support_triangles(const GArray *triangles, const char *changes) {
    g_autoptr(Part) part = part_of(triangles);
    return run_job(&(JobRequest){BUILD_OF_ONE(.part = part), .settings = settings_from(changes)});
}

void assert_verified(const Job *job) {
    for (size_t i = 0; i < MIN(job->verdict->count, 5); i++) {
        g_autofree char *sentence = fault_describe(&job->verdict->faults[i]);
        g_test_message("%s", sentence);
    }
    g_assert_true(job_verified(job));
}

size_t count_faults(const Verdict *verdict, FaultKind kind) {
    size_t count = 0;
    for (size_t i = 0; i < verdict->count; i++)
        count += verdict->faults[i].kind == kind;
    return count;
}

size_t count_nodes(const Supports *supports, NodeKind kind, Vec3 low, Vec3 high) {
    size_t count = 0;
    for (size_t i = 0; i < supports->nodes.count; i++) {
        const Node *node = &supports->nodes.items[i];
        count += node->kind == kind && boxes_overlap((Box){low, high}, (Box){node->at, node->at});
    }
    return count;
}

void drop_faces_at_height(Mesh *mesh, double z_mm) {
    size_t kept = 0;
    for (size_t face = 0; face < mesh->face_count; face++) {
        Triangle triangle = mesh_triangle(mesh, face);
        for (int k = 0; k < 3; k++)
            mesh->faces[kept][k] = mesh->faces[face][k];
        kept += triangle_centre(&triangle).z != z_mm;
    }
    mesh->face_count = kept;
}

void assert_near(double value, double expected, double share) {
    g_test_message("%.6g against %.6g", value, expected);
    g_assert_cmpfloat_with_epsilon(value, expected, share * fabs(expected));
}

uint32_t part_face_at(const Part *part, Vec3 point) {
    for (uint32_t face = 0; face < part->mesh->face_count; face++) {
        Triangle triangle = mesh_triangle(part->mesh, face);
        if (vec_distance(triangle_nearest_point(&triangle, point), point) < 1e-5)
            return face;
    }
    g_assert_not_reached();
}
