#include "generate/footprint.h"

/* The longest semi-axis of the ellipse that counts, in tip radii. The limit keeps a tip from gaining by
 * grazing the part. */
#define LONGEST_SEMIAXIS 1.5

/* How far the real surface may lie from the tangent plane at an end of the ellipse, measured along the beam
 * in tip radii. */
#define CURVE_ALLOWANCE 0.6

/* Whether a point lies on a face that looks down. That spares a ray on all but the finest meshes. */
static bool lies_on(const Triangle *face, Vec3 point) {
    Vec3 landed = point;
    return triangle_lands_on(face, &landed) && fabs(landed.z - point.z) < FLOAT_ROUNDING_MM;
}

Lobes footprint_lobes(const Solid *solid, const Rules *rules, Vec3 tip, Vec3 normal, uint32_t face,
                      Vec3 below) {
    Lobes lobes = {.count = 0};
    Vec3 up = vec_unit(vec_sub(tip, below));
    double approach = -vec_dot(up, normal);
    if (approach < 0.3 || normal.z > STEEP_NZ || rules->gap_mm > 0 ||
        !footprint_has_lobes(rules, vec_distance(tip, below)))
        return lobes;

    /* These are the rows of the matrix that projects the beam's cross-section along the beam onto the tangent
     * plane, seen in plan. Its singular values give the axes of the ellipse. */
    Vec3 row_x = vec_step((Vec3){1, 0, 0}, normal, up.x / approach),
         row_y = vec_step((Vec3){0, 1, 0}, normal, up.y / approach);
    double xx = vec_dot(row_x, row_x), xy = vec_dot(row_x, row_y), yy = vec_dot(row_y, row_y);
    double mean = (xx + yy) / 2, spread = sqrt(squared((xx - yy) / 2) + squared(xy));
    double inner_radius =
        rules->tip_radius_mm * rules->corner_radius_mm / rules->beam_radius_mm * cos(M_PI / BEAM_SIDES);
    double major = inner_radius * lesser(sqrt(mean + spread), LONGEST_SEMIAXIS);
    if (major <= rules->tip_radius_mm)
        return lobes;
    double end_radius = lesser(squared(inner_radius) * (mean - spread) / major, major);
    Vec3 axis = vec_unit(xx >= yy ? (Vec3){mean + spread - yy, xy, 0} : (Vec3){xy, mean + spread - xx, 0});
    lobes.cover_radius_mm = end_radius + rules->reach_mm;

    double allowance = CURVE_ALLOWANCE * rules->tip_radius_mm;
    Triangle own = mesh_triangle(solid->mesh, face);
    for (int side = -1; side <= 1; side += 2) {
        Vec3 end = vec_step(tip, axis, side * major);
        end.z -= side * major * vec_dot(axis, normal) / normal.z;
        Hit hit = {.at = end};
        if (lies_on(&own, end) ||
            (solid_cast(solid, vec_step(end, up, -allowance), up, 2 * allowance, &hit) &&
             vec_dot(hit.normal, up) < 0 && solid->downskin[hit.face] == solid->downskin[face])) {
            Vec3 centre = vec_step(hit.at, axis, -side * end_radius);
            centre.z += (tip.z - hit.at.z) * end_radius / major;
            lobes.centre[lobes.count++] = centre;
        }
    }
    return lobes;
}

typedef struct {
    const Mesh *mesh;
    Vec3 contact, normal;
    double thickness_mm;
} WallSearch;

static bool measure_face(uint32_t face, void *data) {
    WallSearch *search = data;
    Triangle triangle = mesh_triangle(search->mesh, face);
    Vec3 normal = triangle_normal(&triangle);
    if (footprint_is_far_side(normal, search->normal)) {
        Vec3 across = vec_sub(triangle_nearest_point(&triangle, search->contact), search->contact);
        if (vec_dot(across, normal) >
            -FLOAT_ROUNDING_MM) /* skips a floor below the contact, which also faces up */
            search->thickness_mm = lesser(search->thickness_mm, vec_length(across));
    }
    return false;
}

double footprint_bite_mm(const Solid *solid, Vec3 contact, Vec3 normal, Vec3 axis, double bite_mm) {
    WallSearch search = {solid->mesh, contact, normal, INFINITY};
    bvh_visit_near(solid->bvh, contact, bite_mm, measure_face, &search);
    bool comes_out =
        search.thickness_mm < bite_mm && !solid_contains(solid, vec_step(contact, axis, bite_mm));
    return comes_out ? search.thickness_mm / 2 : bite_mm;
}
