#include "model/cut_ridges.h"

/* Material is sought this far from the line, and at about this interval along it. */
#define PROBE_MM 0.01
#define PITCH_MM 0.1

/* Finds the segment that two triangles share. Returns false if it is shorter than a probe. */
static bool find_crossing(const Triangle *a, const Triangle *b, Segment *crossing) {
    Segment in_a, in_b;
    if (!triangle_cut_by_plane(a, b->corner[0], triangle_normal(b), &in_a) ||
        !triangle_cut_by_plane(b, a->corner[0], triangle_normal(a), &in_b))
        return false;
    *crossing = (Segment){segment_nearest_point(in_a, in_b.from), segment_nearest_point(in_a, in_b.to)};
    return vec_distance(crossing->from, crossing->to) > PROBE_MM;
}

/* The way from the line along one face, to the side that lies behind the other. */
static Vec3 flank_of(Vec3 along, Vec3 own_normal, Vec3 other_normal) {
    Vec3 flank = vec_unit(vec_cross(along, own_normal));
    return vec_dot(flank, other_normal) < 0 ? flank : vec_scale(flank, -1);
}

/* Whether, of the four wedges round a point of the line, only the one between the flanks is material. */
static bool is_ridge_at(const Solid *solid, Vec3 at, const Vec3 flanks[2]) {
    Vec3 into = vec_unit(vec_add(flanks[0], flanks[1])), aside = vec_unit(vec_sub(flanks[0], flanks[1]));
    return solid_contains(solid, vec_step(at, into, PROBE_MM)) &&
           !solid_contains(solid, vec_step(at, into, -PROBE_MM)) &&
           !solid_contains(solid, vec_step(at, aside, PROBE_MM)) &&
           !solid_contains(solid, vec_step(at, aside, -PROBE_MM));
}

static void add_ridges(CutRidges *ridges, const Solid *solid, const Rules *rules, const uint32_t faces[2]) {
    Triangle shapes[2] = {mesh_triangle(solid->mesh, faces[0]), mesh_triangle(solid->mesh, faces[1])};
    Vec3 normals[2] = {triangle_normal(&shapes[0]), triangle_normal(&shapes[1])};
    Segment line;
    if (rules_overhangs(rules, normals[0]) || rules_overhangs(rules, normals[1]) ||
        !find_crossing(&shapes[0], &shapes[1], &line) ||
        fabs(line.to.z - line.from.z) >= rules->overhang_slope * plan_distance(line.from, line.to))
        return;
    Vec3 along = vec_unit(vec_sub(line.to, line.from));
    const Vec3 flanks[2] = {flank_of(along, normals[0], normals[1]), flank_of(along, normals[1], normals[0])};
    if (lesser(flanks[0].z, flanks[1].z) <= EPSILON)
        return;
    uint32_t flatter = faces[normals[1].z < normals[0].z];
    int pieces = (int)ceil(vec_distance(line.from, line.to) / PITCH_MM);
    for (int first = 0, end = 0; first < pieces; first = end + 1) {
        end = first;
        while (end < pieces && is_ridge_at(solid, vec_mix(line.from, line.to, (end + 0.5) / pieces), flanks))
            end++;
        Vec3 to = vec_mix(line.from, line.to, (double)end / pieces);
        if (end > first)
            LIST_ADD(ridges,
                     (Facet){{{vec_mix(line.from, line.to, (double)first / pieces), to, to}}, flatter});
    }
}

static bool share_a_corner(const Mesh *mesh, uint32_t a, uint32_t b) {
    for (int k = 0; k < 9; k++)
        if (mesh->faces[a][k / 3] == mesh->faces[b][k % 3])
            return true;
    return false;
}

CutRidges cut_ridges_find(const Solid *solid, const Rules *rules, const Control *control) {
    CutRidges ridges = {0};
    Indices near = {0};
    for (uint32_t face = 0;
         solid->may_be_void && face < solid->mesh->face_count && !control_cancelled(control); face++) {
        if (!solid->may_be_void[face])
            continue;
        Triangle shape = mesh_triangle(solid->mesh, face);
        solid_neighbours(solid, &shape, 0, &near);
        for (size_t i = 0; i < near.count; i++) {
            uint32_t other = near.items[i];
            if ((other > face || !solid->may_be_void[other]) && !share_a_corner(solid->mesh, face, other))
                add_ridges(&ridges, solid, rules, (uint32_t[]){face, other});
        }
    }
    g_free(near.items);
    return ridges;
}
