/* The adjoint method. The objective's slope is put on the structure as a load in every layer. The work that
 * the strains from this load do with those of the build is then the change of the objective with a member's
 * stiffness. */
#include "analysis/simulate/sensitivity.h"

#define POWER 8

/* The objective's slope with a member's scaled stretch, in the layers up to that of its greatest stress. */
typedef struct {
    uint32_t member;
    int last_layer;
    double slope;
} StretchSlope;

typedef struct {
    const TiedStructure *structure;
    const Distortion *distortion;
    double tolerance;
    const Control *control;
    const double *slopes; /* with the height of each corner */
    LIST(StretchSlope) stretches;
    double *group_gains; /* as [group * members + member] */
    Sensitivity *sensitivity;
} Adjoint;

/* The few corners beyond the percentile count only as much as those on it. */
static double *find_slopes(const Voxels *voxels, float (*moved_mm)[3], double weight) {
    g_autofree bool *is_counted = distortion_counted_corners(voxels);
    double *slopes = g_new0(double, voxels->corners.count + 1);
    double warp_mm = greater(distortion_warp_mm(voxels, moved_mm), EPSILON_MM), sum = EPSILON;
    for (size_t i = 0; i < voxels->corners.count; i++) {
        double share = is_counted[i] ? clamped(moved_mm[i][2] / warp_mm, -1, 1) : 0;
        slopes[i] = pow(share, POWER - 1);
        sum += slopes[i] * share;
    }
    for (size_t i = 0; i < voxels->corners.count; i++)
        slopes[i] *= weight / (sum * warp_mm);
    return slopes;
}

/* The power of the section with which each stiffness grows. */
static void find_exponents(const TiedStructure *structure, Member member, double exponents[MEMBER_MODES]) {
    const double growth = 1.01;
    double before[MEMBER_MODES], after[MEMBER_MODES];
    member_stiffnesses(&structure->medium, structure->beams, &member, before);
    member.radius_mm *= sqrt(growth);
    member_stiffnesses(&structure->medium, structure->beams, &member, after);
    for (int mode = 0; mode < MEMBER_MODES; mode++)
        exponents[mode] = log(after[mode] / before[mode]) / log(growth);
}

static void load_with_slopes(const Adjoint *adjoint, const Moments *moments, Solver *solver) {
    const Voxels *voxels = adjoint->structure->grids->voxels;
    for (int lane = MAX(-moments->top_layers[0], 0); lane < LANES; lane++) {
        int layer = moments->top_layers[lane];
        for (size_t i = 0; i < voxels->corner_ends[layer]; i++)
            solver_loads(solver)[3 * i + 2][lane] = adjoint->slopes[i];
        for (size_t i = 0; i < adjoint->stretches.count; i++) {
            const StretchSlope *stretch = &adjoint->stretches.items[i];
            if (layer >= adjoint->structure->layers[stretch->member] && layer <= stretch->last_layer)
                solver_load_as_member(solver, stretch->member,
                                      (const double[MEMBER_MODES]){[MODE_STRETCH] = stretch->slope}, lane);
        }
    }
}

static double work_of_strains(const Adjoint *adjoint, const Moments *moments, const Solver *solver,
                              size_t member) {
    const BeamModel *beams = adjoint->structure->beams;
    Lanes strains[MEMBER_MODES];
    double exponents[MEMBER_MODES], work = 0;
    solver_member_strains(solver, member, strains);
    find_exponents(adjoint->structure, beams->members.items[member], exponents);
    for (int lane = MAX(-moments->top_layers[0], 0); lane < LANES; lane++) {
        const float *built =
            adjoint->distortion
                ->member_strains[(size_t)moments->top_layers[lane] * beams->members.count + member];
        for (int mode = 0; mode < MEMBER_MODES; mode++)
            work += exponents[mode] * built[mode] * strains[mode][lane];
    }
    return work;
}

static void keep_adjoints(const Adjoint *adjoint, const Moments *moments, const Solver *solver) {
    size_t joint_count = adjoint->structure->joint_count;
    const Lanes *corners = solver_solution(solver), *joints = solver_joint_solution(solver);
    for (size_t k = 0; k < adjoint->distortion->stages.count; k++) {
        const Deformed *stage = &adjoint->distortion->stages.items[k];
        int lane = (int)stage->layer - moments->top_layers[0];
        if (lane < 0 || lane >= LANES)
            continue;
        Deformed kept = deformed_make(stage->layer, stage->corner_count, joint_count);
        for (size_t i = 0; i < 3 * stage->corner_count; i++)
            kept.corners[i / 3][i % 3] = (float)corners[i][lane];
        for (size_t i = 0; i < 3 * joint_count; i++)
            kept.joints[i / 3][i % 3] = (float)joints[i / 3 * MOST_JOINT_UNKNOWNS + i % 3][lane];
        adjoint->sensitivity->adjoints.items[k] = kept;
    }
}

static bool solve_group(size_t group, const Moments *moments, void *data) {
    const Adjoint *adjoint = data;
    size_t count = adjoint->structure->beams->members.count;
    g_autoptr(Solver) solver = solver_new(adjoint->structure, moments);
    load_with_slopes(adjoint, moments, solver);
    if (!solver_run(solver, adjoint->tolerance, adjoint->control))
        return false;
    for (size_t member = 0; member < count; member++)
        adjoint->group_gains[group * count + member] = work_of_strains(adjoint, moments, solver, member);
    keep_adjoints(adjoint, moments, solver);
    return true;
}

static bool solve(Adjoint *adjoint) {
    const TiedStructure *structure = adjoint->structure;
    size_t count = structure->beams->members.count, groups = solver_group_count(structure->grids->voxels);
    size_t stages = adjoint->distortion->stages.count;
    *adjoint->sensitivity =
        (Sensitivity){g_new0(double, count + 1), {g_new0(Deformed, stages + 1), stages, stages}};
    g_autofree double *grounding = distortion_grounding(structure);
    g_autofree double *group_gains = adjoint->group_gains = g_new0(double, (groups * count) + 1);
    if (!solver_for_all_layers(structure, grounding, solve_group, adjoint, adjoint->control, 0, 0))
        return false;
    for (size_t i = 0; i < groups * count; i++)
        adjoint->sensitivity->gains[i % count] += group_gains[i];
    return true;
}

static void find_stretch_slopes(Adjoint *adjoint, const double *weights) {
    const TiedStructure *structure = adjoint->structure;
    const BeamModel *beams = structure->beams;
    int layer_count = (int)structure->grids->voxels->layer_count;
    g_autofree double *forces_n = g_new0(double, (size_t)layer_count + 1);
    for (uint32_t i = 0; i < beams->members.count; i++) {
        if (weights[i] == 0)
            continue;
        distortion_axial_forces(structure, adjoint->distortion, i, forces_n);
        int worst = 0;
        for (int layer = 0; layer < layer_count; layer++)
            worst = forces_n[layer] > forces_n[worst] ? layer : worst;
        double stiffnesses[MEMBER_MODES];
        member_stiffnesses(&structure->medium, beams, &beams->members.items[i], stiffnesses);
        LIST_ADD(&adjoint->stretches, (StretchSlope){i, worst,
                                                     weights[i] * sqrt(stiffnesses[MODE_STRETCH]) /
                                                         member_section_mm2(&beams->members.items[i])});
    }
}

bool sensitivity_find(const TiedStructure *structure, const Distortion *distortion, Objective objective,
                      double tolerance, const Control *control, Sensitivity *sensitivity) {
    g_autofree double *slopes =
        find_slopes(structure->grids->voxels, distortion_finished(distortion)->corners, objective.of_warp);
    Adjoint adjoint = {structure, distortion, tolerance, control, slopes, .sensitivity = sensitivity};
    find_stretch_slopes(&adjoint, objective.of_stresses);
    bool is_solved = solve(&adjoint);
    g_free(adjoint.stretches.items);
    return is_solved;
}

void sensitivity_clear(Sensitivity *sensitivity) {
    for (size_t i = 0; i < sensitivity->adjoints.count; i++)
        deformed_clear(&sensitivity->adjoints.items[i]);
    g_free(sensitivity->adjoints.items);
    g_free(sensitivity->gains);
    *sensitivity = (Sensitivity){0};
}
