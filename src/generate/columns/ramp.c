/* Fits ramps and tests lofts, both by clipping the solid's triangles. A ramp is first pushed toward the
 * surface level, then at the mean tilt of the faces there and at the tilts of the largest ones; the tilt that
 * gets farthest wins. A loft is clear if nothing is left of any triangle after clipping it to each section.
 */
#include "generate/columns/ramp.h"

#include "base/list.h"
#include "base/ranking.h"
#include "geometry/polygon.h"

/* A tilt is taken only if it moves the centre of the square farther by this much. */
#define LEAST_TILT_GAIN_MM 1e-5

/* Within this share of its half width, a point is at the centre of a square and does not limit the rim. */
#define CENTRE_SHARE 1e-3

enum {
    MAX_FACE_TILTS = 6
};

typedef struct {
    ClippedPolygon clipped;
    Vec3 normal;
    double plan_mm2;
    uint32_t face;
} Patch;

typedef struct {
    double side; /* 1 toward a ceiling, -1 toward a floor */
    double until_z;
    LIST(Ranked) faces;
    LIST(Patch) patches;
} Fitting;

static bool note_face(uint32_t face, void *data) {
    Fitting *fitting = data;
    LIST_ADD(&fitting->faces, (Ranked){0, face});
    return false;
}

/* Collects the pieces of faces within the box. Faces that point away from the square are skipped, since they
 * lie behind others that point toward it. */
static void gather_patches(Fitting *fitting, const Solid *solid, Box box) {
    bvh_visit_near(solid->bvh, vec_mix(box.low, box.high, 0.5), vec_length(box_size(box)) / 2, note_face,
                   fitting);
    ranked_sort(fitting->faces.items, fitting->faces.count);
    for (size_t i = 0; i < fitting->faces.count; i++) {
        uint32_t face = fitting->faces.items[i].index;
        Triangle triangle = mesh_triangle(solid->mesh, face);
        if (!boxes_overlap(triangle_bounds(&triangle), box))
            continue;
        Patch patch = {clipped_polygon_in_box(&triangle, box), triangle_normal(&triangle), 0, face};
        patch.plan_mm2 = clipped_polygon_plan_area(&patch.clipped);
        if (patch.clipped.count > 0 && fitting->side * patch.normal.z < VERTICAL_NZ)
            LIST_ADD(&fitting->patches, patch);
    }
}

/* Finds the least and the greatest vertical distance by which a patch lies beyond the ramp. */
static void measure_patch(const Fitting *fitting, const Ramp *ramp, const Patch *patch, double beyond[2]) {
    beyond[0] = INFINITY;
    beyond[1] = -INFINITY;
    for (int k = 0; k < patch->clipped.count; k++) {
        double distance =
            fitting->side * (patch->clipped.corner[k].z - ramp_z(ramp, patch->clipped.corner[k]));
        beyond[0] = lesser(beyond[0], distance);
        beyond[1] = greater(beyond[1], distance);
    }
}

/* Gives the ramp this normal, and pushes it as far as the patches and `until_z` allow. */
static Ramp pushed(const Fitting *fitting, Ramp ramp, Vec3 normal) {
    ramp.rise_x = -normal.x / normal.z;
    ramp.rise_y = -normal.y / normal.z;
    double room = fitting->side * (fitting->until_z - ramp.centre.z) - ramp_tilt_mm(&ramp), beyond[2];
    for (size_t i = 0; i < fitting->patches.count; i++) {
        measure_patch(fitting, &ramp, &fitting->patches.items[i], beyond);
        room = lesser(room, beyond[0]);
    }
    ramp.centre.z += fitting->side * room;
    return ramp;
}

static void try_tilt(const Fitting *fitting, Vec3 normal, Ramp *best) {
    if (fabs(normal.z) <= 0.1 * vec_length(normal))
        return;
    Ramp ramp = pushed(fitting, *best, normal);
    if (fitting->side * (ramp.centre.z - best->centre.z) > LEAST_TILT_GAIN_MM)
        *best = ramp;
}

/* Tries to improve on the level ramp with the mean tilt of the faces, and with the tilts of the largest ones.
 */
static Ramp best_ramp(Fitting *fitting, Ramp level) {
    Ramp best = level;
    Vec3 mean = {0, 0, 0};
    fitting->faces.count = 0;
    for (uint32_t i = 0; i < fitting->patches.count; i++) {
        const Patch *patch = &fitting->patches.items[i];
        if (fabs(patch->normal.z) > 0.1) {
            mean = vec_step(mean, patch->normal, patch->plan_mm2 / patch->normal.z);
            LIST_ADD(&fitting->faces, (Ranked){-patch->plan_mm2, i});
        }
    }
    try_tilt(fitting, mean, &best);
    ranked_sort(fitting->faces.items, fitting->faces.count);
    for (size_t i = 0; i < MIN(fitting->faces.count, MAX_FACE_TILTS); i++)
        try_tilt(fitting, fitting->patches.items[fitting->faces.items[i].index].normal, &best);
    return best;
}

/* How far the ramp's rim could bend toward the surface while its centre stays put, without passing `until_z`.
 */
static double room_for_rim_mm(const Fitting *fitting, const Ramp *ramp) {
    double rim = fitting->side * (fitting->until_z - ramp->centre.z) - ramp_tilt_mm(ramp);
    for (size_t i = 0; i < fitting->patches.count; i++) {
        const ClippedPolygon *clipped = &fitting->patches.items[i].clipped;
        for (const Vec3 *at = clipped->corner; at < clipped->corner + clipped->count; at++) {
            double out = greater(fabs(at->x - ramp->centre.x), fabs(at->y - ramp->centre.y)) / ramp->half_mm;
            if (out > CENTRE_SHARE)
                rim = lesser(rim, fitting->side * (at->z - ramp_z(ramp, *at)) / out);
        }
    }
    return rim;
}

/* Returns a bit for each corner of the ramp that lies straight under or over the face. */
static unsigned corners_met(const Ramp *ramp, const Mesh *mesh, uint32_t face) {
    Triangle triangle = mesh_triangle(mesh, face);
    unsigned met = 0;
    for (int k = 0; k < 4; k++) {
        Vec3 corner = ramp_corner(ramp, k);
        met |=
            (unsigned)(plan_distance(triangle_nearest_in_plan(&triangle, corner), corner) < FLOAT_ROUNDING_MM)
            << k;
    }
    return met;
}

/* Describes the faces near a fitted ramp. The floors of overlapping shells may coincide and count twice, so a
 * seat needs a floor under each corner as well as enough area. */
static RampFit describe(const Fitting *fitting, const Solid *solid, const ColumnRules *terms, Ramp ramp) {
    RampFit fit = {.ramp = ramp, .rim_mm = room_for_rim_mm(fitting, &ramp), .flattest = {1, 0, 0}};
    double seated_share = 0, beyond[2];
    unsigned seated_corners = 0;
    for (size_t i = 0; i < fitting->patches.count; i++) {
        const Patch *patch = &fitting->patches.items[i];
        Paint paint = solid_paint(solid, patch->face);
        double share = patch->plan_mm2 / squared(2 * ramp.half_mm);
        measure_patch(fitting, &ramp, patch, beyond);
        if (beyond[0] > TOUCH_MM + greater(terms->seat_mm, ramp.half_mm))
            continue;
        if (paint == PAINT_SUPPORT ||
            rules_overhangs(&terms->rules, mesh_surface_normal(solid->mesh, patch->face)))
            fit.overhang_share += share;
        if (fitting->side < 0 && beyond[1] <= terms->seat_mm / 2) {
            seated_share += share;
            seated_corners |= corners_met(&ramp, solid->mesh, patch->face);
        }
        fit.painted |= paint == PAINT_SUPPORT;
        fit.blocked |= paint == PAINT_NO_SUPPORT;
        fit.bars_feet |= paint == PAINT_NO_SUPPORT || paint == PAINT_NO_FEET;
        fit.flattest = fabs(patch->normal.z) > fabs(fit.flattest.z) ? patch->normal : fit.flattest;
    }
    fit.seated = seated_share > 0.9999 && seated_corners == 15;
    return fit;
}

RampFit ramp_fit(const Solid *solid, const ColumnRules *terms, Vec3 start, double half_mm, double until_z) {
    g_assert(half_mm > 0);
    Fitting fitting = {.side = until_z > start.z ? 1 : -1, .until_z = until_z};
    Box box = {{start.x - half_mm, start.y - half_mm, lesser(start.z, until_z)},
               {start.x + half_mm, start.y + half_mm, greater(start.z, until_z)}};
    gather_patches(&fitting, solid, box);
    Ramp level = pushed(&fitting, (Ramp){start, half_mm, 0, 0}, VEC_UP);
    RampFit fit = describe(&fitting, solid, terms, best_ramp(&fitting, level));
    fit.level_z = level.centre.z;
    g_free(fitting.faces.items);
    g_free(fitting.patches.items);
    return fit;
}

/* Lofts. */

/* The ends of a loft may sink into the surface by this much, and its sides must keep this far away. */
#define LOFT_SKIN_MM 0.002

typedef struct {
    const Solid *solid;
    KeepOut keep_out;
    Ramp upper, lower;
    Box bounds; /* of the stretch that is being searched */
} Section;

static bool is_chosen(const Section *section, uint32_t face, const Triangle *triangle) {
    return section->keep_out.faces == FACES_ALL ||
           (section->keep_out.faces == FACES_WALLS ? fabs(triangle_normal(triangle).z) < WALL_NZ
                                                   : solid_is_blocked(section->solid, face));
}

static bool enters(uint32_t face, void *data) {
    static const Vec3 outward[] = {{1, 0, 0}, {0, 1, 0}, {-1, 0, 0}, {0, -1, 0}};
    const Section *section = data;
    const Ramp *upper = &section->upper, *lower = &section->lower;
    Triangle triangle = mesh_triangle(section->solid->mesh, face);
    if (!boxes_overlap(triangle_bounds(&triangle), section->bounds) || !is_chosen(section, face, &triangle))
        return false;
    ClippedPolygon clipped = clipped_polygon_of(&triangle);
    Vec3 axis = vec_sub(upper->centre, lower->centre);
    for (int side = 0; side < 4; side++) {
        Vec3 out = outward[side];
        double run = (vec_dot(axis, out) + upper->half_mm - lower->half_mm) / axis.z;
        clipped_polygon_cut(
            &clipped,
            vec_step(lower->centre, out, lower->half_mm + section->keep_out.widened_mm + LOFT_SKIN_MM),
            vec_step(out, VEC_DOWN, run));
    }
    clipped_polygon_cut(&clipped, upper->centre, ramp_normal(upper));
    clipped_polygon_cut(&clipped, lower->centre, vec_scale(ramp_normal(lower), -1));
    clipped_polygon_cut(&clipped, (Vec3){0, 0, section->keep_out.high_z}, VEC_UP);
    clipped_polygon_cut(&clipped, (Vec3){0, 0, section->keep_out.low_z}, VEC_DOWN);
    return clipped.count > 0;
}

static bool section_is_clear(Section *section) {
    const Ramp *upper = &section->upper, *lower = &section->lower;
    double half = greater(upper->half_mm, lower->half_mm) + section->keep_out.widened_mm + LOFT_SKIN_MM;
    Vec3 out = {
        half, half,
        greater(ramp_tilt_mm(upper) * half / upper->half_mm, ramp_tilt_mm(lower) * half / lower->half_mm)};
    int pieces = 1 + (int)(vec_distance(upper->centre, lower->centre) / (2 * half + 1));
    for (int i = 0; i < pieces; i++) {
        Vec3 from = vec_mix(lower->centre, upper->centre, (double)i / pieces);
        Box box = box_with((Box){from, from}, vec_mix(lower->centre, upper->centre, (i + 1.0) / pieces));
        box = section->bounds = (Box){vec_sub(box.low, out), vec_add(box.high, out)};
        if (box.high.z >= section->keep_out.low_z && box.low.z <= section->keep_out.high_z &&
            bvh_visit_near(section->solid->bvh, vec_mix(box.low, box.high, 0.5),
                           vec_length(box_size(box)) / 2, enters, section))
            return false;
    }
    return true;
}

bool loft_is_clear(const Loft *loft, const Solid *solid, KeepOut keep_out) {
    for (int i = loft->count - 1; i > 0; i--) {
        Section section = {solid, keep_out, loft->rings[i - 1], loft->rings[i], BOX_EMPTY};
        section.upper.centre.z += keep_out.raised_mm - (i == 1 ? LOFT_SKIN_MM : 0);
        section.lower.centre.z += keep_out.raised_mm + (i == loft->count - 1 ? LOFT_SKIN_MM : 0);
        if (!section_is_clear(&section))
            return false;
    }
    return true;
}

static void add_face(Mesh *mesh, size_t *count, uint32_t a, uint32_t b, uint32_t c) {
    uint32_t *face = mesh->faces[(*count)++];
    face[0] = a;
    face[1] = b;
    face[2] = c;
}

Mesh *loft_mesh(const Loft *loft) {
    g_assert(loft->count >= 2 && loft->count <= LOFT_MAX_RINGS);
    uint32_t rim = loft->rim_mm > 0 ? 4 : 0, corners = rim + 4 * (uint32_t)loft->count, top = corners,
             bottom = corners + 1;
    Mesh *mesh = mesh_new(corners + 2, 2 * (size_t)corners);
    mesh_set_vertex(mesh, top, loft->rings[0].centre);
    mesh_set_vertex(mesh, bottom, loft->rings[loft->count - 1].centre);
    size_t faces = 0;
    for (uint32_t own = 0; own < corners; own++) {
        uint32_t next = own - own % 4 + (own + 1) % 4;
        Vec3 at = ramp_corner(&loft->rings[own < rim ? 0 : (own - rim) / 4], (int)(own % 4));
        mesh_set_vertex(mesh, own, vec_step(at, VEC_UP, own < rim ? loft->rim_mm : 0));
        add_face(mesh, &faces, own, next, own < 4 ? top : next - 4);
        add_face(mesh, &faces, next, own, own + 4 < corners ? own + 4 : bottom);
    }
    return mesh;
}
