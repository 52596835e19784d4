/* Intersects the vertical and diagonal lines of the lattice with each overhanging face, which gives the
 * sources of Vaissier et al., "Genetic-algorithm based framework for lattice support structure optimization
 * in additive manufacturing", 2019. */
#include "generate/lattice/sources.h"

#include "base/error.h"
#include "generate/lattice/lattice.h"

#define MAX_SOURCES 1e6

/* How many nodes along its line a source tries, before it looks for a foot. */
enum {
    NODES_TRIED = 3
};

typedef struct {
    const Obstacle *obstacle;
    const Settings *settings;
    LatticeFrame frame;
    Forest *stems;
    LIST(Contact) contacts;
    Grid grid; /* of the contacts */
} Search;

/* Finds the lower end of a tip's stem. `node` is the first node of the line below the tip. */
static bool find_stem_end(const Search *search, Vec3 tip, LatticeIndex node, int beam, TreeNode *end) {
    const Obstacle *obstacle = search->obstacle;
    Vec3 direction = vec_unit(vec_sub(lattice_position(&search->frame, lattice_below(node, beam)),
                                      lattice_position(&search->frame, node)));
    for (int i = 0; i < NODES_TRIED; i++, node = lattice_below(node, beam)) {
        *end = (TreeNode){.at = lattice_position(&search->frame, node), .below = NO_NODE, .kind = NODE_JOINT};
        if (obstacle_admits_beam(obstacle, tip, NODE_TIP, end->at, NODE_JOINT))
            return true;
    }
    Foot foot;
    if (!obstacle_find_foot(obstacle, tip, direction, vec_distance(tip, end->at) + obstacle->rules.arrival_mm,
                            &foot))
        return false;
    *end = (TreeNode){.at = foot.at, .below = NO_NODE, .kind = foot.kind};
    return obstacle_admits_beam(obstacle, tip, NODE_TIP, foot.at, foot.kind);
}

/* Whether there is a contact here already, as happens when a line passes through an edge between two faces.
 */
static bool is_known(const Search *search, Vec3 at) {
    for (GridScan scan = grid_scan(&search->grid, at, ROUNDING_MM); grid_next(&scan);)
        if (scan.point < search->contacts.count &&
            vec_distance(search->contacts.items[scan.point].at, at) < ROUNDING_MM)
            return true;
    return false;
}

/* Adds a source if the line meets the facet. The line runs along `beam` through the node `base`, which is at
 * most one layer above the plate. */
static void try_line(Search *search, const Facet *facet, LatticeIndex base, int beam) {
    const Solid *part = search->obstacle->part;
    LatticeIndex step = lattice_below((LatticeIndex){0, 0, 0}, beam);
    Vec3 start = lattice_position(&search->frame, base),
         up = vec_sub(start, lattice_position(&search->frame, lattice_below(base, beam)));
    Vec3 normal = triangle_normal(&facet->shape);
    double approach = vec_dot(up, normal);
    if (approach > -EPSILON_MM)
        return;
    double steps_up = vec_dot(vec_sub(facet->shape.corner[0], start), normal) / approach;
    Vec3 at = vec_step(start, up, steps_up);
    if (plan_distance(triangle_nearest_in_plan(&facet->shape, at), at) > EPSILON_MM || is_known(search, at) ||
        overhangs_point_rests(part, &search->obstacle->rules, at))
        return;
    /* With a gap, the line is cut back until its end lies that far under the surface. */
    double steps_back = search->obstacle->rules.gap_mm * normal.z / approach;
    Vec3 tip = vec_step(at, up, -steps_back);
    int32_t whole = (int32_t)ceil(steps_up - steps_back) - 1;
    TreeNode end;
    if (tip.z <= 0 || !find_stem_end(search, tip,
                                     (LatticeIndex){base.u - whole * step.u, base.v - whole * step.v,
                                                    base.layer - whole * step.layer},
                                     beam, &end))
        return;
    forest_add(search->stems, (TreeNode){.at = tip,
                                         .normal = normal,
                                         .below = (int32_t)search->stems->count + 1,
                                         .contact = (int32_t)search->contacts.count,
                                         .kind = NODE_TIP});
    forest_add(search->stems, end);
    grid_add(&search->grid, (uint32_t)search->contacts.count, at);
    Contact contact = contact_on_face(part, facet->face, at);
    contact.normal = normal;
    LIST_ADD(&search->contacts, contact);
}

/* Projects the face onto the plate along the beam's direction, and tries every line within the bounds of that
 * shadow. */
static void try_lines(Search *search, const Facet *facet, int beam) {
    LatticeIndex step = lattice_below((LatticeIndex){0, 0, 0}, beam);
    Box shadow = BOX_EMPTY;
    for (int k = 0; k < 3; k++) {
        Vec3 corner = lattice_units(&search->frame, facet->shape.corner[k]);
        shadow = box_with(shadow, (Vec3){corner.x + step.u * corner.z, corner.y + step.v * corner.z, 0});
    }
    for (int32_t u = (int32_t)ceil(shadow.low.x); u <= shadow.high.x; u++)
        for (int32_t v = (int32_t)ceil(shadow.low.y); v <= shadow.high.y; v++)
            if ((u & 1) == (v & 1) && (beam == 0 || (u & 1) == 0))
                try_line(search, facet, (LatticeIndex){u, v, u & 1}, beam);
}

Forest *lattice_sources(const Obstacle *obstacle, const Overhangs *overhangs, const Settings *settings,
                        Contacts **contacts, const Control *control, GError **error) {
    g_assert(settings->cell_size_mm > 0);
    /* Two verticals and four diagonals cross each cell's width. */
    double expected = 6 * overhangs_plan_area_mm2(overhangs) / squared(settings->cell_size_mm);
    if (expected > MAX_SOURCES) {
        g_set_error(
            error, ESPALIER_ERROR, ESPALIER_ERROR_LIMIT,
            "The lattice would meet the overhangs about %.0f times, and the limit is %.0f. Raise cell_size.",
            expected, MAX_SOURCES);
        return NULL;
    }
    Search search = {.obstacle = obstacle,
                     .settings = settings,
                     .frame = lattice_frame(obstacle, settings->cell_size_mm),
                     .stems = forest_new(),
                     .grid = grid_make(settings->cell_size_mm, (size_t)expected)};
    for (size_t i = 0; i < overhangs->face_count && !control_cancelled(control); i++)
        for (int beam = 0; beam < LATTICE_DEGREE; beam++)
            try_lines(&search, &overhangs->facets.items[i], beam);
    *contacts = contacts_new(search.contacts.count);
    for (size_t i = 0; i < search.contacts.count; i++)
        (*contacts)->items[i] = search.contacts.items[i];
    g_free(search.contacts.items);
    grid_clear(&search.grid);
    return search.stems;
}
