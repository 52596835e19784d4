/* Runs the two models on one grid, and reads their results against the limits. */
#include "analysis/simulate/simulate.h"

#include "analysis/simulate/heat.h"
#include "base/error.h"
#include "base/headroom.h"
#include "base/sets.h"

#include <glib/gi18n.h>
#include <stdlib.h>

/* A far tighter one moves the warp and the pulls of the test parts by under 1%. */
#define TOLERANCE 3e-4

/* The fitted strain grows with the voxel, by this share of its value at half a millimetre for each
 * millimetre. That lies between what NIST's bridge and the coupon show, and is not carried beyond the sizes
 * that resolve them. */
#define STRAIN_GROWTH_PER_MM 0.35
#define LARGEST_FITTED_VOXEL_MM 1.0

/* For a beam's ties and couplings, before the structure is known. */
#define TIE_BYTES_PER_BEAM 12000.0

/* A body that nothing holds down counts as this many times a limit. */
#define UNHELD_RISK 10.0

/* The shares of the progress at which the build, the cut and the heat are done. */
#define BUILT_SHARE 0.6
#define CUT_SHARE 0.85

static void simulation_clear(Simulation *simulation) {
    g_free(simulation->failure);
    voxels_unref(simulation->voxels);
    beam_model_clear(&simulation->beams);
    g_free(simulation->hosts);
    g_free(simulation->joints);
    distortion_clear(&simulation->distortion);
    deformed_clear(&simulation->cut);
    g_free(simulation->overheating);
    g_free(simulation->loads);
    g_free(simulation->stage_pulls);
    g_free(simulation->risks.items);
}

DEFINE_SHARED(Simulation, simulation, simulation_clear)

const char *risk_key(RiskKind kind) {
    static const char *const keys[RISK_KIND_COUNT] = {
        [RISK_UNHELD] = "unheld",         [RISK_WARP] = "warp",         [RISK_TORN_BEAM] = "torn_beam",
        [RISK_TORN_JOINT] = "torn_joint", [RISK_RECOATER] = "recoater", [RISK_HOT_SPOT] = "hot_spot"};
    return keys[kind];
}

const char *simulation_refusal(const Settings *resolved) {
    if (!material_of(resolved->material)->is_metal)
        return N_("The simulation is of a metal build, and the material is not a metal.");
    if (resolved->gap_mm > 0)
        return N_("Supports that leave a gap do not hold a metal part down, so they cannot be simulated.");
    return NULL;
}

static double strain_growth(double voxel_mm) {
    return 1 + STRAIN_GROWTH_PER_MM * (lesser(voxel_mm, LARGEST_FITTED_VOXEL_MM) - MATERIAL_FITTED_VOXEL_MM);
}

double simulation_strain(const Settings *resolved, double voxel_mm) {
    Material material = settings_material(resolved);
    if (resolved->inherent_strain > 0 && resolved->strain_voxel_size_mm == 0)
        return resolved->inherent_strain;
    if (resolved->inherent_strain > 0)
        return resolved->inherent_strain * strain_growth(voxel_mm) /
               strain_growth(resolved->strain_voxel_size_mm);
    if (material.fitted_strain > 0)
        return material.fitted_strain * strain_growth(voxel_mm);
    /* This just yields a layer on a rigid base. */
    return material.strength_mpa * (1 - material.poisson_ratio) / (1000 * material.modulus_gpa);
}

double simulation_voxel_count(const Settings *resolved) {
    static const double by_effort[] = {
        [EFFORT_QUICK] = 5000, [EFFORT_NORMAL] = 20000, [EFFORT_THOROUGH] = 60000};
    return by_effort[resolved->effort];
}

double simulation_voxel_mm(const Mesh *part, const Supports *supports, const Settings *resolved) {
    return resolved->voxel_size_mm > 0 ? resolved->voxel_size_mm
                                       : voxels_size_for(part, supports, simulation_voxel_count(resolved));
}

Medium simulation_elastic_medium(const Settings *resolved) {
    Material material = settings_material(resolved);
    return medium_elastic(1000 * material.modulus_gpa, material.poisson_ratio);
}

double risk_against_limit(const Risk *risk) {
    return risk->kind == RISK_UNHELD ? UNHELD_RISK : risk->value / risk->limit;
}

double simulation_worst_risk(const Simulation *simulation) {
    double worst = 1;
    for (size_t i = 0; i < simulation->risks.count; i++)
        worst = greater(worst, risk_against_limit(&simulation->risks.items[i]));
    return worst;
}

Vec3 simulation_node_moved(const Simulation *simulation, const Deformed *stage, uint32_t node) {
    uint32_t host = simulation->hosts[node], joint = simulation->joints[node];
    if (joint != NO_JOINT)
        return deformed_joint(stage, joint);
    Vec3 moved = {0, 0, 0};
    if (host == NO_VOXEL)
        return moved;
    double weights[CUBE_CORNERS];
    voxel_weights_at(simulation->voxels, host, simulation->beams.nodes.items[node].at, weights);
    for (int k = 0; k < CUBE_CORNERS; k++) {
        uint32_t corner = simulation->voxels->list.items[host].corners[k];
        if (corner < stage->corner_count)
            moved = vec_step(moved, deformed_corner(stage, corner), weights[k]);
    }
    return moved;
}

/* Reading the results. */

static void add_risk_if_over(Simulation *simulation, RiskKind kind, Vec3 at, double value, double limit) {
    if (value <= limit)
        return;
    LIST_ADD(&simulation->risks, (Risk){kind, at, value, limit});
    simulation->figures.risks[kind]++;
}

/* In the sets below, the plate is 0, and the corners and then the joints follow. */
static uint32_t set_of_node(const TiedStructure *structure, uint32_t node) {
    const Voxels *voxels = structure->grids->voxels;
    if (structure->hosts[node] != NO_VOXEL)
        return 1 + voxels->list.items[structure->hosts[node]].corners[0];
    return structure->joints[node] == NO_JOINT
               ? 0
               : 1 + (uint32_t)voxels->corners.count + structure->joints[node];
}

/* Adds a risk for each body that nothing joins to the plate. Returns whether any of the part is joined to it.
 */
static bool find_unheld_bodies(Simulation *simulation, const TiedStructure *structure) {
    const Voxels *voxels = simulation->voxels;
    g_autofree uint32_t *bodies = sets_new(1 + voxels->corners.count + structure->joint_count);
    for (const Voxel *voxel = voxels->list.items; voxel < voxels->list.items + voxels->list.count; voxel++)
        for (int corner = 0; corner < CUBE_CORNERS; corner++)
            sets_join(bodies, voxel->on_plate ? 0 : 1 + voxel->corners[0], 1 + voxel->corners[corner]);
    for (size_t i = 0; i < simulation->beams.members.count; i++) {
        const Member *member = &simulation->beams.members.items[i];
        sets_join(bodies, set_of_node(structure, member->top), set_of_node(structure, member->bottom));
    }
    g_autofree bool *is_seen = g_new0(bool, 1 + voxels->corners.count);
    for (const Voxel *voxel = voxels->list.items; voxel < voxels->list.items + voxels->list.count; voxel++) {
        uint32_t body = sets_find(bodies, 1 + voxel->corners[0]);
        if (is_seen[body] || !voxels_is_well_filled(voxels, voxel))
            continue;
        is_seen[body] = true;
        add_risk_if_over(simulation, RISK_UNHELD, voxels_centre(voxels, voxel), body != 0, 0);
    }
    return is_seen[0];
}

static const ModelNode *fixed_end(const BeamModel *beams, const Member *member) {
    const ModelNode *top = &beams->nodes.items[member->top], *bottom = &beams->nodes.items[member->bottom];
    return top->fixing != FIXING_JOINT ? top : bottom->fixing != FIXING_JOINT ? bottom : NULL;
}

void member_load_add(MemberLoad *load, const BeamModel *beams, size_t member, const Settings *resolved,
                     double force_n) {
    const Member *own = &beams->members.items[member];
    float share = (float)(force_n / (settings_material(resolved).strength_mpa * member_section_mm2(own)));
    load->pull = fmaxf(load->pull, share);
    load->push = fmaxf(load->push, -share);
    load->joint_pull = fixed_end(beams, own) ? load->pull / (float)resolved->joint_strength : 0;
}

static void read_member(Simulation *simulation, const Settings *settings, size_t index,
                        const double *forces_n) {
    const BeamModel *beams = &simulation->beams;
    const Member *member = &beams->members.items[index];
    MemberLoad *load = &simulation->loads[index];
    for (size_t layer = 0, stage = 0; layer < simulation->voxels->layer_count; layer++) {
        member_load_add(load, beams, index, settings, forces_n[layer]);
        if (simulation->distortion.stages.items[stage].layer == layer)
            simulation->stage_pulls[stage++ * beams->members.count + index] = member_load_worst(load);
    }
    SimulatedFigures *figures = &simulation->figures;
    figures->worst_pull = greater(figures->worst_pull, load->pull);
    figures->worst_push = greater(figures->worst_push, load->push);
    figures->worst_joint_pull = greater(figures->worst_joint_pull, load->joint_pull);
    Segment axis = member_axis(beams, member);
    add_risk_if_over(simulation, RISK_TORN_BEAM, vec_mix(axis.from, axis.to, 0.5), load->pull, 1);
    if (fixed_end(beams, member))
        add_risk_if_over(simulation, RISK_TORN_JOINT, fixed_end(beams, member)->at, load->joint_pull, 1);
}

static void read_members(Simulation *simulation, const TiedStructure *structure, const Settings *settings) {
    size_t count = simulation->beams.members.count;
    simulation->loads = g_new0(MemberLoad, count + 1);
    simulation->stage_pulls = g_new0(float, count * simulation->distortion.stages.count + 1);
    g_autofree double *forces_n = g_new0(double, (size_t)simulation->voxels->layer_count + 1);
    for (size_t i = 0; i < count; i++) {
        distortion_axial_forces(structure, &simulation->distortion, i, forces_n);
        read_member(simulation, settings, i, forces_n);
    }
}

/* A layer of voxels stands for many of powder, and the recoater meets what one of those adds. */
static void read_voxels(Simulation *simulation, const Settings *settings) {
    const Voxels *voxels = simulation->voxels;
    SimulatedFigures *figures = &simulation->figures;
    for (size_t i = 0; i < voxels->list.count; i++) {
        if (!voxels_is_well_filled(voxels, &voxels->list.items[i]))
            continue;
        Vec3 at = voxels_centre(voxels, &voxels->list.items[i]);
        double rise_mm = simulation->distortion.top_rise_mm[i] * settings->layer_height_mm / voxels->size_mm;
        figures->recoater_rise_mm = greater(figures->recoater_rise_mm, rise_mm);
        figures->overheating = greater(figures->overheating, simulation->overheating[i]);
        add_risk_if_over(simulation, RISK_RECOATER, at, rise_mm,
                         settings->max_rise * settings->layer_height_mm);
        add_risk_if_over(simulation, RISK_HOT_SPOT, at, simulation->overheating[i],
                         settings->max_overheating);
    }
}

static void read_corners(Simulation *simulation, double warp_limit_mm) {
    const Voxels *voxels = simulation->voxels;
    float(*moved)[3] = distortion_finished(&simulation->distortion)->corners;
    g_autofree bool *is_counted = distortion_counted_corners(voxels);
    g_autofree float(*freed)[3] = g_malloc0_n(voxels->corners.count + 1, sizeof *freed);
    for (size_t i = 0; i < voxels->corners.count; i++) {
        freed[i][2] = moved[i][2] + simulation->cut.corners[i][2];
        if (is_counted[i])
            simulation->figures.most_moved_mm = greater(
                simulation->figures.most_moved_mm, vec_length((Vec3){moved[i][0], moved[i][1], moved[i][2]}));
    }
    simulation->figures.warp_mm = distortion_warp_mm(voxels, moved);
    simulation->figures.cut_warp_mm = distortion_warp_mm(voxels, freed);
    simulation->figures.warp_limit_mm = warp_limit_mm;
    size_t worst = 0;
    for (size_t i = 0; i < voxels->corners.count; i++)
        worst =
            !is_counted[worst] || (is_counted[i] && fabsf(moved[i][2]) > fabsf(moved[worst][2])) ? i : worst;
    if (warp_limit_mm > 0)
        add_risk_if_over(simulation, RISK_WARP, voxels_position(voxels, voxels->corners.items[worst].at),
                         simulation->figures.warp_mm, warp_limit_mm);
}

static int worst_first(const void *first, const void *second) {
    const Risk *a = first, *b = second;
    const double keys[][2] = {
        {a->kind, b->kind}, {b->value, a->value}, {a->at.z, b->at.z}, {a->at.y, b->at.y}, {a->at.x, b->at.x}};
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
        if (keys[i][0] != keys[i][1])
            return keys[i][0] < keys[i][1] ? -1 : 1;
    return 0;
}

/* Running. Each step sets the error unless it was stopped. */

static bool check_memory(double bytes, GError **error) {
    return headroom_check(
        (MemoryNeed){bytes, .activity = stage_activity(STAGE_SIMULATE), .remedy = "raise voxel_size"}, error);
}

static bool refuse(const char *sentence, GError **error) {
    g_set_error_literal(error, ESPALIER_ERROR, ESPALIER_ERROR_LIMIT, sentence);
    return false;
}

static bool refuse_unsolved(GError **error) {
    return refuse("The simulation did not converge, so it gives no figures. Try another voxel_size.", error);
}

static bool run_distortion(Simulation *simulation, const Grids *grids, const Settings *settings,
                           const Control *control, GError **error) {
    g_auto(TiedStructure) structure =
        tied_structure_make(grids, &simulation->beams, simulation_elastic_medium(settings));
    if (!find_unheld_bodies(simulation, &structure))
        return refuse("Nothing joins the part to the plate, so it cannot be simulated.", error);
    if (!check_memory(solver_bytes(&structure) + distortion_bytes(&structure), error))
        return false;
    Distortion *distortion = &simulation->distortion;
    bool cuts_all = settings->cut_from_mm == settings->cut_to_mm;
    if (!distortion_find(&structure, (Shrinking){simulation->strain, TOLERANCE, 0, BUILT_SHARE}, control,
                         distortion) ||
        !distortion_cut(&structure, distortion,
                        cuts_all ? -INFINITY : lesser(settings->cut_from_mm, settings->cut_to_mm),
                        cuts_all ? INFINITY : greater(settings->cut_from_mm, settings->cut_to_mm), TOLERANCE,
                        control, &simulation->cut))
        return refuse_unsolved(error);
    read_members(simulation, &structure, settings);
    read_corners(simulation, settings->max_warp_mm);
    simulation->hosts = g_steal_pointer(&structure.hosts);
    simulation->joints = g_steal_pointer(&structure.joints);
    g_free(g_steal_pointer(&distortion->member_strains));
    g_free(g_steal_pointer(&distortion->unbalanced_n));
    return true;
}

static bool run_heat(Simulation *simulation, const Grids *grids, const Settings *settings,
                     const Control *control, GError **error) {
    /* The result is a ratio, so the conductivity does not matter. */
    g_auto(TiedStructure) structure = tied_structure_make(grids, &simulation->beams, medium_thermal(1));
    simulation->overheating = g_new0(float, simulation->voxels->list.count + 1);
    return heat_find(&structure, (Heating){settings->powder_conductivity, TOLERANCE, CUT_SHARE, 1}, control,
                     simulation->overheating) ||
           refuse_unsolved(error);
}

static bool run(Simulation *simulation, const Mesh *part, const Supports *supports, const Settings *settings,
                const Control *control, GError **error) {
    if (simulation_refusal(settings))
        return refuse(simulation_refusal(settings), error);
    Rules rules = rules_of(settings);
    double size_mm = simulation_voxel_mm(part, supports, settings);
    simulation->voxels = voxels_new(part, supports, size_mm, rules.first_layer_mm, control, error);
    if (!simulation->voxels || !check_memory(TIE_BYTES_PER_BEAM * (double)supports->beams.count, error))
        return false;
    if (simulation->voxels->well_filled == 0)
        return refuse("The part is too thin to fill any voxel. Lower voxel_size.", error);
    simulation->strain = simulation_strain(settings, size_mm);
    simulation->beams = beam_model_make(supports, &rules);
    g_auto(Grids) grids = grids_make(simulation->voxels);
    if (!run_distortion(simulation, &grids, settings, control, error) ||
        !run_heat(simulation, &grids, settings, control, error))
        return false;
    read_voxels(simulation, settings);
    if (simulation->risks.items)
        qsort(simulation->risks.items, simulation->risks.count, sizeof(Risk), worst_first);
    return true;
}

Simulation *simulation_run(const Mesh *part, const Supports *supports, const Settings *resolved,
                           const Control *control) {
    g_autoptr(Simulation) simulation = g_atomic_rc_box_new0(Simulation);
    g_autoptr(GError) error = NULL;
    if (run(simulation, part, supports, resolved, control, &error))
        return g_steal_pointer(&simulation);
    if (control_stopped(control))
        return NULL;
    Simulation *failed = g_atomic_rc_box_new0(Simulation);
    failed->failure = g_strdup(error->message);
    return failed;
}
