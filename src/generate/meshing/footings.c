/* A flare is a cone round a beam's foot. The raft is the convex hull of all feet on the plate; where the part
 * is in the way, the feet are halved into groups until each group's hull is clear. */
#include "generate/meshing/footings.h"

#include "base/ranking.h"
#include "model/plate.h"

/* A flare that is too near the part or the plate's edge is tried again at this share of its size. */
#define SHRINKING 0.7

/* A corner of the raft is left out if the outline turns there by less than this cross product. */
#define STRAIGHT_MM2 1e-3

enum {
    FLARE_SIZES = 4,
    ROUND_SIDES = 12, /* of the raft's margin round a foot */
};

typedef struct {
    Supports *supports;
    const Solid *obstacle;
    const Rules *rules;
    Box plate;
    Tubes *tubes;
} Footings;

/* The circle in plan on which a support stands, at the top of the raft. */
typedef struct {
    Vec3 at;
    double radius_mm;
} FootCircle;

/* Adds the shell as a solid if it keeps its clearance from the obstacle. */
static bool try_plinth(const Footings *footings, const Plinth *plinth) {
    Tubes alone = {0};
    tubes_add_plinth(&alone, plinth);
    g_autoptr(Mesh) mesh = tubes_finish(&alone);
    Vec3 at;
    if (solid_near_convex(footings->obstacle, mesh, 0, mesh->face_count, rules_clearance_mm(footings->rules),
                          &at))
        return false;
    FaceRange faces = {(uint32_t)footings->tubes->faces.count, (uint32_t)mesh->face_count};
    LIST_ADD(&footings->supports->solids, (SupportSolid){.kind = SOLID_FOOTING, .faces = faces});
    tubes_add_mesh(footings->tubes, mesh);
    return true;
}

/* A flare is upright, with its top centred on the beam's axis. It goes on down through the raft at the same
 * slope. `size` is a share of the height that the rules ask for. */
static Strut flare_of(const Footings *footings, int32_t index, double size) {
    const Rules *rules = footings->rules;
    const Beam *beam = &footings->supports->beams.items[index];
    Vec3 top = supports_top(footings->supports, beam)->at;
    double height = lesser(rules->raft_mm + size * rules->foot_height_mm, top.z);
    double widening = (rules->foot_radius_mm - rules->beam_radius_mm) * height / rules->foot_height_mm;
    Vec3 crown = vec_mix(supports_bottom(footings->supports, beam)->at, top, height / top.z);
    return (Strut){{{crown.x, crown.y, 0}, VEC_DOWN, beam->radius_mm + widening, END_PLATE},
                   {crown, VEC_UP, beam->radius_mm, END_CROWN},
                   index,
                   STRUT_FLARE,
                   false};
}

static bool try_flare(const Footings *footings, const Strut *flare) {
    double corner = rules_corner_radius(flare->lower.radius_mm);
    Vec3 outline[BEAM_SIDES];
    for (int k = 0; k < BEAM_SIDES; k++) {
        double turn = footings->supports->beams.items[flare->beam].twist + 2 * M_PI * k / BEAM_SIDES;
        outline[k] = vec_step(flare->lower.at, (Vec3){cos(turn), sin(turn), 0}, corner);
    }
    Plinth plinth = {outline, BEAM_SIDES, flare->upper.at.z, flare->lower.at,
                     1 - flare->upper.radius_mm / flare->lower.radius_mm};
    if (plate_room_mm(&footings->plate, flare->lower.at) < corner || !try_plinth(footings, &plinth))
        return false;
    LIST_ADD(&footings->supports->struts->list, *flare);
    return true;
}

/* Gives a beam's foot the largest flare that fits, if any, and returns what then stands on the raft. */
static FootCircle flare_foot(const Footings *footings, int32_t index) {
    const Rules *rules = footings->rules;
    for (int size = 0; size < FLARE_SIZES && rules->foot_radius_mm > rules->beam_radius_mm; size++) {
        Strut flare = flare_of(footings, index, pow(SHRINKING, size));
        double sunk_share = lesser(rules->raft_mm / flare.upper.at.z, 1);
        if (try_flare(footings, &flare))
            return (FootCircle){flare.lower.at, flare.lower.radius_mm + sunk_share * (flare.upper.radius_mm -
                                                                                      flare.lower.radius_mm)};
    }
    const Beam *beam = &footings->supports->beams.items[index];
    return (FootCircle){supports_bottom(footings->supports, beam)->at, beam->radius_mm};
}

/* The radius is 0 for a column that does not stand on the plate. */
static FootCircle foot_of_column(const Mesh *mesh, const SupportSolid *column) {
    FootCircle foot = {{column->foot.x, column->foot.y, 0}, 0};
    for (size_t corner = 0; corner < 3 * (size_t)column->faces.count; corner++) {
        Vec3 at = mesh_vertex(mesh, mesh->faces[column->faces.first + corner / 3][corner % 3]);
        if (at.z == 0)
            foot.radius_mm = greater(foot.radius_mm, plan_distance(at, foot.at));
    }
    return foot;
}

/* A foot near the plate's edge gets only as much margin as there is room for. */
static Pad outline_round(const Footings *footings, const FootCircle *feet, size_t count, double margin_mm) {
    Pad points = {0};
    for (size_t i = 0; i < count; i++) {
        double radius = lesser(feet[i].radius_mm + margin_mm, plate_room_mm(&footings->plate, feet[i].at));
        for (int k = 0; k < ROUND_SIDES; k++)
            LIST_ADD(&points, (Vec3){feet[i].at.x + radius * cos(2 * M_PI * k / ROUND_SIDES),
                                     feet[i].at.y + radius * sin(2 * M_PI * k / ROUND_SIDES), 0});
    }
    polygon_plan_hull(&points, STRAIGHT_MM2);
    return points;
}

static bool try_pad(const Footings *footings, const FootCircle *feet, size_t count, double margin_mm) {
    Pad pad = outline_round(footings, feet, count, margin_mm);
    Plinth plinth = {.outline = pad.items, .sides = pad.count, .height_mm = footings->rules->raft_mm};
    bool fits = pad.count >= 3 && try_plinth(footings, &plinth);
    if (fits)
        LIST_ADD(&footings->supports->struts->raft, pad);
    else
        g_free(pad.items);
    return fits;
}

/* A foot that is too near the part for any pad is left to stand on the bare plate. */
static void lay_raft(const Footings *footings, const FootCircle *feet, size_t count) {
    if (try_pad(footings, feet, count, footings->rules->raft_margin_mm))
        return;
    if (count == 1) {
        try_pad(footings, feet, 1, 0);
        return;
    }
    Box bounds = BOX_EMPTY;
    for (size_t i = 0; i < count; i++)
        bounds = box_with(bounds, feet[i].at);
    g_autofree Ranked *order = g_new0(Ranked, count);
    for (uint32_t i = 0; i < count; i++)
        order[i] = (Ranked){box_size(bounds).x > box_size(bounds).y ? feet[i].at.x : feet[i].at.y, i};
    ranked_sort(order, count);
    g_autofree FootCircle *sorted = g_new0(FootCircle, count);
    for (size_t i = 0; i < count; i++)
        sorted[i] = feet[order[i].index];
    lay_raft(footings, sorted, count / 2);
    lay_raft(footings, sorted + count / 2, count - count / 2);
}

void footings_add(Supports *supports, const Solid *obstacle, Box plate, const Rules *rules, Tubes *tubes) {
    g_assert(supports->struts);
    Footings footings = {supports, obstacle, rules, plate, tubes};
    LIST(FootCircle) feet = {0};
    for (size_t i = 0; i < supports->solids.count; i++) {
        FootCircle foot = foot_of_column(supports->mesh, &supports->solids.items[i]);
        if (foot.radius_mm > 0)
            LIST_ADD(&feet, foot);
    }
    for (int32_t i = 0; i < (int32_t)supports->beams.count; i++) {
        const Beam *beam = &supports->beams.items[i];
        if (supports_bottom(supports, beam)->kind == NODE_PLATE_FOOT &&
            supports_top(supports, beam)->at.z > 0)
            LIST_ADD(&feet, flare_foot(&footings, i));
    }
    supports->struts->raft_thickness_mm = rules->raft_mm;
    if (rules->raft_mm > 0 && feet.count > 0)
        lay_raft(&footings, feet.items, feet.count);
    g_free(feet.items);
}
