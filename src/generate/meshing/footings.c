#include "generate/meshing/footings.h"

#include "base/ranking.h"
#include "model/plate.h"

#include <stdlib.h>

/* A corner that turns the outline by less than this area is left out. */
#define STRAIGHT_MM2 1e-3

enum {
    ROUND_SIDES = 12
};

typedef struct {
    Struts *struts;
    const Solid *solid;
    const Rules *rules;
    Box plate;
} Layout;

/* Whether it would keep its clearance from the part. */
static bool plinth_is_clear(const Solid *solid, const Rules *rules, const Plinth *plinth) {
    Tubes tubes = {0};
    tubes_add_plinth(&tubes, plinth);
    g_autoptr(Mesh) mesh = tubes_finish(&tubes);
    Vec3 at;
    return !solid_near_convex(solid, mesh, 0, mesh->face_count, rules_clearance_mm(rules), &at);
}

static int along_x(const void *a, const void *b) {
    const Vec3 *first = a, *second = b;
    double difference = first->x != second->x ? first->x - second->x : first->y - second->y;
    return (difference > 0) - (difference < 0);
}

/* Andrew's monotone chain: the lower hull from left to right, then the upper on the way back. */
static Pad hull_of(Pad points) {
    qsort(points.items, points.count, sizeof *points.items, along_x);
    Pad hull = {0};
    for (int is_upper = 0; is_upper < 2; is_upper++) {
        size_t start = hull.count;
        for (size_t i = 0; i < points.count; i++) {
            Vec3 point = points.items[is_upper ? points.count - 1 - i : i];
            while (hull.count >= start + 2 &&
                   vec_cross(vec_sub(hull.items[hull.count - 1], hull.items[hull.count - 2]),
                             vec_sub(point, hull.items[hull.count - 2]))
                           .z <= STRAIGHT_MM2)
                hull.count--;
            LIST_ADD(&hull, point);
        }
        hull.count--;
    }
    return hull;
}

/* A foot near the plate's edge gets only the margin that there is room for. */
static Pad outline_round(const Layout *layout, const Stance *feet, size_t count, double margin_mm) {
    Pad points = {0};
    for (size_t i = 0; i < count; i++) {
        double radius = lesser(feet[i].radius_mm + margin_mm, plate_room_mm(&layout->plate, feet[i].at));
        for (int k = 0; k < ROUND_SIDES; k++)
            LIST_ADD(&points, (Vec3){feet[i].at.x + radius * cos(2 * M_PI * k / ROUND_SIDES),
                                     feet[i].at.y + radius * sin(2 * M_PI * k / ROUND_SIDES), 0});
    }
    Pad hull = hull_of(points);
    g_free(points.items);
    return hull;
}

static Plinth plinth_of(const Pad *pad, double thickness_mm) {
    return (Plinth){.outline = pad->items, .sides = pad->count, .height_mm = thickness_mm};
}

static bool try_pad(const Layout *layout, const Stance *feet, size_t count, double margin_mm) {
    Pad pad = outline_round(layout, feet, count, margin_mm);
    Plinth plinth = plinth_of(&pad, layout->rules->raft_mm);
    bool fits = pad.count >= 3 && plinth_is_clear(layout->solid, layout->rules, &plinth);
    if (fits)
        LIST_ADD(&layout->struts->raft, pad);
    else
        g_free(pad.items);
    return fits;
}

/* A foot that stands too near the part for any pad stands on the plate alone. */
static void lay_group(const Layout *layout, const Stance *feet, size_t count) {
    if (try_pad(layout, feet, count, layout->rules->raft_margin_mm))
        return;
    if (count == 1) {
        try_pad(layout, feet, 1, 0);
        return;
    }
    Box bounds = BOX_EMPTY;
    for (size_t i = 0; i < count; i++)
        bounds = box_with(bounds, feet[i].at);
    g_autofree Ranked *order = g_new0(Ranked, count);
    for (uint32_t i = 0; i < count; i++)
        order[i] = (Ranked){box_size(bounds).x > box_size(bounds).y ? feet[i].at.x : feet[i].at.y, i};
    ranked_sort(order, count);
    g_autofree Stance *sorted = g_new0(Stance, count);
    for (size_t i = 0; i < count; i++)
        sorted[i] = feet[order[i].index];
    lay_group(layout, sorted, count / 2);
    lay_group(layout, sorted + count / 2, count - count / 2);
}

/* Adds pads to the struts, within the plate and clear of the part; none unless the rules ask for a raft. */
static void raft_lay(Struts *struts, const Stance *feet, size_t count, const Solid *solid,
                     const Rules *rules) {
    struts->raft_thickness_mm = rules->raft_mm;
    if (rules->raft_mm > 0 && count > 0)
        lay_group(&(Layout){struts, solid, rules, plate_laid(rules->plate, solid->bounds)}, feet, count);
}

static void raft_add_shells(const Struts *struts, Tubes *tubes) {
    for (size_t i = 0; i < struts->raft.count; i++) {
        Plinth plinth = plinth_of(&struts->raft.items[i], struts->raft_thickness_mm);
        tubes_add_plinth(tubes, &plinth);
    }
}

/* A copy of the mesh, followed by the pads' shells. */
static Mesh *raft_added(const Mesh *supports, const Struts *struts) {
    Tubes tubes = {0};
    for (size_t i = 0; i < supports->vertex_count; i++)
        LIST_ADD(&tubes.vertices, mesh_vertex(supports, i));
    for (size_t i = 0; i < supports->face_count; i++)
        LIST_ADD(&tubes.faces,
                 (TubeFace){{supports->faces[i][0], supports->faces[i][1], supports->faces[i][2]}});
    raft_add_shells(struts, &tubes);
    return tubes_finish(&tubes);
}

/* A flare that is too near the part or the plate's edge shrinks by this factor, a few times. */
#define SHRINKING 0.7

enum {
    FLARE_SIZES = 4
};

typedef struct {
    const Forest *forest;
    const Solid *solid;
    const Rules *rules;
    Box plate;
    Tubes *tubes;
    Struts *struts;
} Ground;

/* Upright, with its top round the beam's axis. It goes on down through the raft, at the same slope. */
static Strut flare_of(const Ground *ground, int32_t index, double size) {
    const Rules *rules = ground->rules;
    const TreeNode *top = &ground->forest->nodes[index];
    double radius = node_radius_mm(top, rules->beam_radius_mm);
    double height = lesser(rules->raft_mm + size * rules->foot_height_mm, top->at.z);
    double widening = (rules->foot_radius_mm - rules->beam_radius_mm) * height / rules->foot_height_mm;
    Vec3 crown = vec_mix(ground->forest->nodes[top->below].at, top->at, height / top->at.z);
    return (Strut){{{crown.x, crown.y, 0}, VEC_DOWN, radius + widening, END_PLATE},
                   {crown, VEC_UP, radius, END_CROWN},
                   index,
                   STRUT_FLARE};
}

static bool try_flare(const Ground *ground, const Strut *flare) {
    double corner = rules_corner_radius(flare->lower.radius_mm);
    Vec3 outline[BEAM_SIDES];
    for (int k = 0; k < BEAM_SIDES; k++) {
        /* A twist of its own, as for a beam. */
        double turn = flare->node + 2 * M_PI * k / BEAM_SIDES;
        outline[k] = vec_step(flare->lower.at, (Vec3){cos(turn), sin(turn), 0}, corner);
    }
    Plinth plinth = {outline, BEAM_SIDES, flare->upper.at.z, flare->lower.at,
                     1 - flare->upper.radius_mm / flare->lower.radius_mm};
    if (plate_room_mm(&ground->plate, flare->lower.at) < corner ||
        !plinth_is_clear(ground->solid, ground->rules, &plinth))
        return false;
    tubes_add_plinth(ground->tubes, &plinth);
    LIST_ADD(&ground->struts->list, *flare);
    return true;
}

/* Flares the foot of the beam below a node, if it can be, and returns what then stands on the raft. */
static Stance set_foot(const Ground *ground, int32_t index) {
    const Rules *rules = ground->rules;
    for (int size = 0; size < FLARE_SIZES && rules->foot_radius_mm > rules->beam_radius_mm; size++) {
        Strut flare = flare_of(ground, index, pow(SHRINKING, size));
        double sunk_share = lesser(rules->raft_mm / flare.upper.at.z, 1);
        if (try_flare(ground, &flare))
            return (Stance){flare.lower.at, flare.lower.radius_mm +
                                                sunk_share * (flare.upper.radius_mm - flare.lower.radius_mm)};
    }
    const TreeNode *top = &ground->forest->nodes[index];
    return (Stance){ground->forest->nodes[top->below].at, node_radius_mm(top, rules->beam_radius_mm)};
}

void footings_add(const Forest *forest, const Solid *solid, const Rules *rules, Tubes *tubes,
                  Struts *struts) {
    Ground ground = {forest, solid, rules, plate_laid(rules->plate, solid->bounds), tubes, struts};
    LIST(Stance) feet = {0};
    for (int32_t i = 0; i < (int32_t)forest->count; i++) {
        const TreeNode *top = &forest->nodes[i];
        if (top->below != NO_NODE && forest->nodes[top->below].kind == NODE_PLATE_FOOT && top->at.z > 0)
            LIST_ADD(&feet, set_foot(&ground, i));
    }
    raft_lay(struts, feet.items, feet.count, solid, rules);
    raft_add_shells(struts, tubes);
    g_free(feet.items);
}

Mesh *columns_on_raft(const Columns *columns, const Solid *solid, const Rules *rules, Struts *struts) {
    if (rules->raft_mm == 0)
        return mesh_ref(columns->mesh);
    LIST(Stance) feet = {0};
    for (const Column *column = columns->items; column < columns->items + columns->count; column++) {
        Stance foot = {{column->foot.x, column->foot.y, 0}, 0};
        for (size_t corner = 0; corner < 3 * (size_t)column->face_count; corner++) {
            Vec3 at =
                mesh_vertex(columns->mesh, columns->mesh->faces[column->first_face + corner / 3][corner % 3]);
            if (at.z == 0)
                foot.radius_mm = greater(foot.radius_mm, plan_distance(at, foot.at));
        }
        if (foot.radius_mm > 0)
            LIST_ADD(&feet, foot);
    }
    raft_lay(struts, feet.items, feet.count, solid, rules);
    g_free(feet.items);
    return raft_added(columns->mesh, struts);
}
