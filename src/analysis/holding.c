/* The part is built up in coarse voxels. At each layer, every body that has formed is taken as rigid, and its
 * loads are shared among the patches that hold it, as in a group of bolts. */
#include "analysis/holding.h"

#include "analysis/simulate/voxels.h"
#include "analysis/strength.h"
#include "base/ranking.h"
#include "base/sets.h"
#include "model/rules.h"

#define VOXEL_COUNT 4000.0

/* The weight of a cubic millimetre at a density of 1 g/cm3. */
#define NEWTONS_PER_MM3 9.81e-6

void seat_add(Seat *seat, Vec3 at, double area_mm2, double count) {
    double all_mm2 = count * area_mm2, own_mm2 = area_mm2 / (4 * M_PI);
    seat->area_mm2 += all_mm2;
    seat->first_mm3 = vec_step(seat->first_mm3, at, all_mm2);
    seat->xx_mm4 += all_mm2 * (at.x * at.x + own_mm2);
    seat->xy_mm4 += all_mm2 * at.x * at.y;
    seat->yy_mm4 += all_mm2 * (at.y * at.y + own_mm2);
}

/* A seat about its own centroid, with the loads on it. */
typedef struct {
    Vec3 centre;
    double xx, xy, yy; /* the inverse of the second moments */
    double even_mpa;
    Vec3 moment_n_mm; /* of the upright loads, as their sum times their offset in plan */
    double drag_n_mm; /* the drag's moment, which may act in any level direction */
} LoadedSeat;

static Vec3 slope_under(const LoadedSeat *seat, Vec3 moment) {
    return (Vec3){seat->xx * moment.x + seat->xy * moment.y, seat->xy * moment.x + seat->yy * moment.y, 0};
}

static LoadedSeat load_seat(const Seat *seat, const Burden *burden, const Settings *settings) {
    Vec3 centre = vec_scale(seat->first_mm3, 1 / seat->area_mm2);
    double xx = seat->xx_mm4 - seat->area_mm2 * centre.x * centre.x,
           xy = seat->xy_mm4 - seat->area_mm2 * centre.x * centre.y,
           yy = seat->yy_mm4 - seat->area_mm2 * centre.y * centre.y;
    double determinant = greater(xx * yy - xy * xy, squared(EPSILON));
    double weight_n = NEWTONS_PER_MM3 * material_of(settings->material)->density_g_cm3 * burden->volume_mm3;
    double peel_n = settings->peel_stress_kpa / 1000 * burden->section_mm2;
    /* The recoater drags on a line across the section, as hard as on a row of tips. */
    double drag_n = settings->tip_load_n * sqrt(burden->section_mm2) /
                    (2 * settings->reach_mm + settings->tip_diameter_mm);
    return (LoadedSeat){
        centre,
        yy / determinant,
        -xy / determinant,
        xx / determinant,
        (weight_n + peel_n) / seat->area_mm2,
        vec_step(vec_scale(vec_sub(burden->middle, centre), weight_n), vec_sub(burden->top, centre), peel_n),
        drag_n * greater(burden->top.z - centre.z, 0)};
}

/* The force that a patch, or several on one beam, pass on. */
typedef struct {
    double steady_n;
    Vec3 dragged_n; /* its length is the force from a drag in the worst direction */
} Force;

static Force force_on(const LoadedSeat *seat, Vec3 at, double area_mm2) {
    Vec3 slope = slope_under(seat, vec_sub(at, seat->centre));
    return (Force){area_mm2 * (seat->even_mpa + vec_dot(slope, seat->moment_n_mm)),
                   vec_scale(slope, area_mm2 * seat->drag_n_mm)};
}

static double worst_n(Force force) {
    return fabs(force.steady_n) + vec_length(force.dragged_n);
}

static double patch_stress_mpa(const LoadedSeat *seat, Vec3 at, double area_mm2) {
    double softest = (seat->xx + seat->yy) / 2 + hypot((seat->xx - seat->yy) / 2, seat->xy);
    double steepest = vec_length(slope_under(seat, seat->moment_n_mm)) + softest * seat->drag_n_mm;
    return worst_n(force_on(seat, at, area_mm2)) / area_mm2 + sqrt(area_mm2 / M_PI) * steepest;
}

double seat_stress_mpa(const Seat *seat, const Burden *burden, Vec3 at, double area_mm2,
                       const Settings *resolved) {
    LoadedSeat loaded = load_seat(seat, burden, resolved);
    return patch_stress_mpa(&loaded, at, area_mm2);
}

/* Building the part up. */

/* A tip, or a voxel on the plate. */
typedef struct {
    Vec3 at;
    double area_mm2;
    uint32_t host;
    uint32_t ground; /* the voxel that its tree stands on, or NO_VOXEL for the plate */
    int32_t node;    /* NO_NODE for a voxel */
    Overload worst;
} Patch;

typedef struct {
    Seat seat;
    Burden burden; /* its centroids are first moments until all is added */
} Body;

typedef struct {
    const Supports *supports;
    const Settings *settings;
    const Voxels *voxels;
    Structure structure;
    LIST(Patch) patches;
    uint32_t *sets; /* of corners */
    Body *bodies;   /* for each set */
    Force *forces;  /* for each node */
    Overload *beams;
} Erection;

static void find_patches(Erection *erection) {
    const Supports *supports = erection->supports;
    const Voxels *voxels = erection->voxels;
    Rules rules = rules_of(erection->settings);
    for (uint32_t i = 0; i < voxels->layer_starts[1]; i++)
        if (voxels->list.items[i].on_plate) {
            Vec3 at = voxels_centre(voxels, &voxels->list.items[i]);
            LIST_ADD(&erection->patches, (Patch){{at.x, at.y, 0},
                                                 voxels->list.items[i].fill * squared(voxels->size_mm),
                                                 i,
                                                 NO_VOXEL,
                                                 .node = NO_NODE});
        }
    for (const Beam *beam = supports->beams.items; beam < supports->beams.items + supports->beams.count;
         beam++) {
        const Node *tip = supports_top(supports, beam);
        uint32_t host = tip->kind == NODE_TIP ? voxels_find_host(voxels, tip->at, false) : NO_VOXEL;
        if (host == NO_VOXEL)
            continue;
        const Node *foot = &supports->nodes.items[erection->structure.paths[beam->top].tree];
        double neck_mm = rules_thickened(&rules, beam->radius_mm).neck_radius_mm;
        LIST_ADD(&erection->patches,
                 (Patch){tip->at, M_PI * squared(neck_mm), host,
                         foot->kind == NODE_PART_FOOT ? voxels_find_host(voxels, foot->at, false) : NO_VOXEL,
                         .node = beam->top});
    }
}

static Body *body_of(const Erection *erection, uint32_t voxel) {
    return &erection->bodies[sets_find(erection->sets, erection->voxels->list.items[voxel].corners[0])];
}

/* A tree that stands on the very body that it is under holds nothing of it. */
static bool holds(const Erection *erection, const Patch *patch, size_t built) {
    return patch->host < built &&
           (patch->ground >= built || body_of(erection, patch->ground) != body_of(erection, patch->host));
}

static void form_bodies(Erection *erection, uint32_t layer) {
    const Voxels *voxels = erection->voxels;
    size_t first = voxels->layer_starts[layer], built = voxels->layer_starts[layer + 1];
    for (size_t i = first; i < built; i++)
        for (int corner = 1; corner < CUBE_CORNERS; corner++)
            sets_join(erection->sets, voxels->list.items[i].corners[0],
                      voxels->list.items[i].corners[corner]);
    for (uint32_t i = 0; i < built; i++)
        *body_of(erection, i) = (Body){0};
    for (uint32_t i = 0; i < built; i++) {
        const Voxel *voxel = &voxels->list.items[i];
        Burden *burden = &body_of(erection, i)->burden;
        double volume_mm3 = voxel->fill * pow(voxels->size_mm, 3);
        double section_mm2 = i >= first ? voxel->plan_share * squared(voxels->size_mm) : 0;
        Vec3 at = voxels_centre(voxels, voxel);
        *burden = (Burden){burden->volume_mm3 + volume_mm3, burden->section_mm2 + section_mm2,
                           vec_step(burden->middle, at, volume_mm3), vec_step(burden->top, at, section_mm2)};
    }
    for (const Patch *patch = erection->patches.items;
         patch < erection->patches.items + erection->patches.count; patch++)
        if (holds(erection, patch, built))
            seat_add(&body_of(erection, patch->host)->seat, patch->at, patch->area_mm2, 1);
}

static void note(Overload *worst, Vec3 at, double stress_mpa, double height_mm) {
    if (stress_mpa > worst->stress_mpa)
        *worst = (Overload){at, stress_mpa, height_mm};
}

static void load_patches(Erection *erection, size_t built, double height_mm) {
    for (Patch *patch = erection->patches.items; patch < erection->patches.items + erection->patches.count;
         patch++) {
        if (!holds(erection, patch, built))
            continue;
        Body body = *body_of(erection, patch->host);
        if (body.burden.section_mm2 == 0) /* it is finished, or waits to be joined */
            continue;
        body.burden.middle = vec_scale(body.burden.middle, 1 / body.burden.volume_mm3);
        body.burden.top = vec_scale(body.burden.top, 1 / body.burden.section_mm2);
        LoadedSeat seat = load_seat(&body.seat, &body.burden, erection->settings);
        note(&patch->worst, patch->at, patch_stress_mpa(&seat, patch->at, patch->area_mm2), height_mm);
        if (patch->node != NO_NODE)
            erection->forces[patch->node] = force_on(&seat, patch->at, patch->area_mm2);
    }
}

/* Passes the tips' forces down their trees, and leaves all forces at 0. */
static void load_trunks(Erection *erection, double height_mm) {
    const Supports *supports = erection->supports;
    for (size_t k = supports->nodes.count; k-- > 0;) {
        int32_t node = erection->structure.upward[k];
        const LoadPath *path = &erection->structure.paths[node];
        Force force = erection->forces[node];
        erection->forces[node] = (Force){0};
        if (path->beam == NO_BEAM)
            continue;
        Force *below = &erection->forces[path->below];
        *below = (Force){below->steady_n + force.steady_n, vec_add(below->dragged_n, force.dragged_n)};
        const Node *top = &supports->nodes.items[node];
        if (top->kind == NODE_JOINT)
            note(&erection->beams[path->beam], vec_mix(top->at, supports->nodes.items[path->below].at, 0.5),
                 worst_n(force) / (M_PI * squared(supports->beams.items[path->beam].radius_mm)), height_mm);
    }
}

static void list_overloads(const Erection *erection, Holding *holding) {
    size_t patch_count = erection->patches.count;
    LIST(Ranked) order = {0};
    for (uint32_t i = 0; i < patch_count + erection->supports->beams.count; i++) {
        const Overload *worst =
            i < patch_count ? &erection->patches.items[i].worst : &erection->beams[i - patch_count];
        holding->worst_mpa = greater(holding->worst_mpa, worst->stress_mpa);
        if (worst->stress_mpa > holding->limit_mpa)
            LIST_ADD(&order, (Ranked){-worst->stress_mpa, i});
    }
    ranked_sort(order.items, order.count);
    for (size_t k = 0; k < order.count; k++) {
        uint32_t i = order.items[k].index;
        LIST_ADD(&holding->overloads,
                 i < patch_count ? erection->patches.items[i].worst : erection->beams[i - patch_count]);
    }
    g_free(order.items);
}

static void erect(const Voxels *voxels, const Supports *supports, const Settings *settings, Holding *holding,
                  const Control *control) {
    g_auto(Structure) structure = structure_make(supports, settings);
    g_autofree uint32_t *sets = sets_new(voxels->corners.count);
    g_autofree Body *bodies = g_new0(Body, voxels->corners.count + 1);
    g_autofree Force *forces = g_new0(Force, supports->nodes.count + 1);
    g_autofree Overload *beams = g_new0(Overload, supports->beams.count + 1);
    Erection erection = {supports, settings, voxels, structure, {0}, sets, bodies, forces, beams};
    find_patches(&erection);
    for (uint32_t layer = 0; layer < voxels->layer_count && !control_cancelled(control); layer++) {
        double height_mm = voxels->origin.z + (layer + 0.5) * voxels->size_mm;
        form_bodies(&erection, layer);
        load_patches(&erection, voxels->layer_starts[layer + 1], height_mm);
        load_trunks(&erection, height_mm);
    }
    list_overloads(&erection, holding);
    g_free(erection.patches.items);
}

static void holding_clear(Holding *holding) {
    g_free(holding->overloads.items);
}

DEFINE_SHARED(Holding, holding, holding_clear)

Holding *holding_estimate(const Mesh *part, const Supports *supports, const Settings *resolved,
                          const Control *control, GError **error) {
    g_autoptr(Holding) holding = g_atomic_rc_box_new0(Holding);
    holding->limit_mpa = settings_material(resolved).strength_mpa;
    if (supports_count_columns(supports) > 0)
        return g_steal_pointer(&holding);
    /* A stop still wants the estimate, so only a cancel may cut the voxels short. */
    g_autoptr(Supports) none = supports_new();
    g_autoptr(Voxels) voxels =
        voxels_new(part, none, voxels_size_for(part, none, VOXEL_COUNT), rules_of(resolved).first_layer_mm,
                   &(Control){.threads = control->threads}, error);
    if (!voxels)
        return NULL;
    if (voxels->list.count > 0)
        erect(voxels, supports, resolved, holding, control);
    return g_steal_pointer(&holding);
}
