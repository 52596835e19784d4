/* Each layer's increment is independent of the others', as Munro, Ayas, Langelaar and van Keulen showed in
 * 2019 (Additive Manufacturing 28). So groups of layers are solved on any thread, and added up in order
 * afterwards. */
#include "analysis/simulate/distortion.h"

#include "base/ranking.h"

/* The single worst corner says more about the grid than about the part. */
#define WARP_QUANTILE 0.995

/* Every layer's displacements are kept, for a replay, while they are no more than this many points. */
#define MOST_KEPT_POINTS 8e6

typedef struct {
    size_t corner_count;
    double (*forces_n)[3];
} GroupForces;

typedef struct {
    const TiedStructure *structure;
    Shrinking shrinking;
    const Control *control;
    Distortion *distortion;
    bool keeps_every_layer;
    GroupForces *forces;
} Building;

double *distortion_grounding(const TiedStructure *structure) {
    const Voxels *voxels = structure->grids->voxels;
    double *grounding = g_new0(double, voxels->list.count + 1);
    for (size_t i = 0; i < voxels->list.count; i++)
        grounding[i] = voxels->list.items[i].on_plate ? solver_rigid_grounding(structure) : 0;
    return grounding;
}

/* Adds the forces of a layer's shrinking to `values`, which has `stride` numbers for each axis of each
 * corner. */
static void add_shrinking(const Building *building, int layer, double *values, size_t stride) {
    const Voxels *voxels = building->structure->grids->voxels;
    Vec3 force =
        cube_shrinking_force_n(&building->structure->medium, voxels->size_mm, building->shrinking.strain);
    const double along[] = {force.x, force.y, force.z};
    for (size_t i = voxels->layer_starts[layer]; i < voxels->layer_starts[layer + 1]; i++) {
        const Voxel *voxel = &voxels->list.items[i];
        for (int corner = 0; corner < CUBE_CORNERS; corner++)
            for (int axis = 0; axis < 3; axis++)
                values[(3 * (size_t)voxel->corners[corner] + (size_t)axis) * stride] +=
                    (2 * corner_side(corner, axis) - 1) * along[axis] * voxel->fill;
    }
}

static void keep_rise(const Building *building, const Lanes *solution, int lane, int layer) {
    const Voxels *voxels = building->structure->grids->voxels;
    for (size_t i = voxels->layer_starts[layer]; i < voxels->layer_starts[layer + 1]; i++) {
        double rise_mm = -INFINITY;
        for (int corner = FIRST_TOP_CORNER; corner < CUBE_CORNERS; corner++)
            rise_mm = greater(rise_mm, solution[3 * (size_t)voxels->list.items[i].corners[corner] + 2][lane]);
        building->distortion->top_rise_mm[i] = (float)rise_mm;
    }
}

/* Keeps what the group's layers up to one lane add. A corner or a joint moves only from the lane in which it
 * is built.
 */
static Deformed keep_stage(const TiedStructure *structure, const Solver *solver, const Moments *moments,
                           const size_t *corner_counts, int last_lane) {
    size_t joint_count = structure->joint_count, corner_count = corner_counts[last_lane];
    Deformed stage = deformed_make((uint32_t)moments->top_layers[last_lane], corner_count, joint_count);
    const Lanes *corners = solver_solution(solver), *joints = solver_joint_solution(solver);
    for (size_t i = 0; i < 3 * corner_count; i++)
        for (int lane = last_lane; lane >= 0 && i < 3 * corner_counts[lane]; lane--)
            stage.corners[i / 3][i % 3] += (float)corners[i][lane];
    for (size_t i = 0; i < 3 * joint_count; i++)
        for (int lane = last_lane; lane >= 0 && moments->top_layers[lane] >= structure->joint_layers[i / 3];
             lane--)
            stage.joints[i / 3][i % 3] += (float)joints[i / 3 * MOST_JOINT_UNKNOWNS + i % 3][lane];
    return stage;
}

static void keep_stages(const Building *building, const Solver *solver, size_t group,
                        const Moments *moments) {
    const Voxels *voxels = building->structure->grids->voxels;
    size_t corner_counts[LANES] = {0};
    for (int lane = 0; lane < LANES; lane++) {
        int layer = moments->top_layers[lane];
        if (layer < 0)
            continue;
        corner_counts[lane] = voxels->corner_ends[layer];
        keep_rise(building, solver_solution(solver), lane, layer);
        if (building->keeps_every_layer || lane == LANES - 1)
            building->distortion->stages.items[building->keeps_every_layer ? (size_t)layer : group] =
                keep_stage(building->structure, solver, moments, corner_counts, lane);
    }
}

static void keep_member_strains(const Building *building, const Solver *solver, const Moments *moments) {
    size_t count = building->structure->beams->members.count;
    for (size_t member = 0; member < count; member++) {
        Lanes strains[MEMBER_MODES];
        solver_member_strains(solver, member, strains);
        for (int lane = 0; lane < LANES; lane++)
            for (int mode = 0; mode < MEMBER_MODES && moments->top_layers[lane] >= 0; mode++)
                building->distortion
                    ->member_strains[(size_t)moments->top_layers[lane] * count + member][mode] =
                    (float)strains[mode][lane];
    }
}

static GroupForces sum_forces(const Building *building, Solver *solver, const Moments *moments) {
    GroupForces sum = {solver_corner_count(solver),
                       g_malloc0_n(solver_corner_count(solver) + 1, sizeof *sum.forces_n)};
    const Lanes *resisting = solver_voxel_forces(solver);
    for (int lane = 0; lane < LANES; lane++)
        if (moments->top_layers[lane] >= 0)
            add_shrinking(building, moments->top_layers[lane], (double *)sum.forces_n, 1);
    for (size_t i = 0; i < 3 * sum.corner_count; i++)
        for (int lane = 0; lane < LANES; lane++)
            sum.forces_n[i / 3][i % 3] -= resisting[i][lane];
    return sum;
}

static bool build_group(size_t group, const Moments *moments, void *data) {
    const Building *building = data;
    g_autoptr(Solver) solver = solver_new(building->structure, moments);
    for (int lane = 0; lane < LANES; lane++)
        if (moments->top_layers[lane] >= 0)
            add_shrinking(building, moments->top_layers[lane], (double *)solver_loads(solver) + lane, LANES);
    if (!solver_run(solver, building->shrinking.tolerance, building->control))
        return false;
    keep_stages(building, solver, group, moments);
    keep_member_strains(building, solver, moments);
    building->forces[group] = sum_forces(building, solver, moments);
    return true;
}

static void add_points(float (*sum)[3], float (*more)[3], size_t count) {
    for (size_t i = 0; i < count; i++)
        for (int axis = 0; axis < 3; axis++)
            sum[i][axis] += more[i][axis];
}

/* So far a stage holds only what its own group adds. */
static void add_up_groups(const Building *building) {
    Distortion *distortion = building->distortion;
    const Voxels *voxels = building->structure->grids->voxels;
    const Deformed *below = NULL;
    for (Deformed *stage = distortion->stages.items;
         stage < distortion->stages.items + distortion->stages.count; stage++) {
        if (below) {
            add_points(stage->corners, below->corners, below->corner_count);
            add_points(stage->joints, below->joints, building->structure->joint_count);
        }
        if ((voxels->layer_count - 1 - stage->layer) % LANES == 0)
            below = stage;
    }
    distortion->unbalanced_n = g_malloc0_n(voxels->corners.count + 1, sizeof *distortion->unbalanced_n);
    for (const GroupForces *group = building->forces; group < building->forces + solver_group_count(voxels);
         group++)
        for (size_t i = 0; i < 3 * group->corner_count; i++)
            distortion->unbalanced_n[i / 3][i % 3] += group->forces_n[i / 3][i % 3];
}

static double points_in_all_layers(const TiedStructure *structure) {
    const Voxels *voxels = structure->grids->voxels;
    double count = 0;
    for (uint32_t layer = 0; layer < voxels->layer_count; layer++)
        count += (double)(voxels->corner_ends[layer] + structure->joint_count);
    return count;
}

double distortion_bytes(const TiedStructure *structure) {
    const Voxels *voxels = structure->grids->voxels;
    double points = points_in_all_layers(structure),
           in_groups = points / LANES + (double)voxels->corners.count;
    return 3 * sizeof(float) * (points > MOST_KEPT_POINTS ? in_groups : points) +
           3 * sizeof(double) * in_groups +
           MEMBER_MODES * sizeof(float) * (double)structure->beams->members.count * voxels->layer_count;
}

bool distortion_find(const TiedStructure *structure, Shrinking shrinking, const Control *control,
                     Distortion *distortion) {
    const Voxels *voxels = structure->grids->voxels;
    g_assert(voxels->layer_count > 0 && structure->medium.node_unknowns == MOST_NODE_UNKNOWNS);
    size_t groups = solver_group_count(voxels);
    g_autofree GroupForces *forces = g_new0(GroupForces, groups + 1);
    Building building = {
        structure, shrinking, control, distortion, points_in_all_layers(structure) <= MOST_KEPT_POINTS,
        forces};
    size_t stage_count = building.keeps_every_layer ? voxels->layer_count : groups;
    *distortion = (Distortion){
        .stages = {g_new0(Deformed, stage_count + 1), stage_count, stage_count},
        .member_strains = g_malloc0_n(voxels->layer_count * structure->beams->members.count + 1,
                                      sizeof *distortion->member_strains),
        .top_rise_mm = g_new0(float, voxels->list.count + 1),
    };
    g_autofree double *grounding = distortion_grounding(structure);
    bool is_solved = solver_for_all_layers(structure, grounding, build_group, &building, control,
                                           shrinking.from, shrinking.to);
    if (is_solved)
        add_up_groups(&building);
    for (size_t group = 0; group < groups; group++)
        g_free(forces[group].forces_n);
    return is_solved;
}

Deformed deformed_make(uint32_t layer, size_t corner_count, size_t joint_count) {
    return (Deformed){layer, corner_count, g_malloc0_n(corner_count + 1, sizeof(float[3])),
                      g_malloc0_n(joint_count + 1, sizeof(float[3]))};
}

void deformed_clear(Deformed *deformed) {
    g_free(deformed->corners);
    g_free(deformed->joints);
}

void distortion_clear(Distortion *distortion) {
    for (size_t i = 0; i < distortion->stages.count; i++)
        deformed_clear(&distortion->stages.items[i]);
    g_free(distortion->stages.items);
    g_free(distortion->member_strains);
    g_free(distortion->top_rise_mm);
    g_free(distortion->unbalanced_n);
    *distortion = (Distortion){0};
}

void distortion_axial_forces(const TiedStructure *structure, const Distortion *distortion, size_t member,
                             double *forces_n) {
    const BeamModel *beams = structure->beams;
    double stiffnesses[MEMBER_MODES], force_n = 0;
    member_stiffnesses(&structure->medium, beams, &beams->members.items[member], stiffnesses);
    for (uint32_t layer = 0; layer < structure->grids->voxels->layer_count; layer++) {
        force_n += sqrt(stiffnesses[MODE_STRETCH]) *
                   distortion->member_strains[layer * beams->members.count + member][MODE_STRETCH];
        forces_n[layer] = force_n;
    }
}

/* Cutting off. What is left is loaded with the forces that the severed voxels and beams had balanced. */

static void load_with_member(const TiedStructure *structure, const Distortion *distortion, size_t member,
                             Solver *solver) {
    double strains[MEMBER_MODES] = {0};
    for (uint32_t layer = 0; layer < structure->grids->voxels->layer_count; layer++)
        for (int mode = 0; mode < MEMBER_MODES; mode++)
            strains[mode] -=
                distortion->member_strains[layer * structure->beams->members.count + member][mode];
    solver_load_as_member(solver, member, strains, 0);
}

bool distortion_cut(const TiedStructure *structure, const Distortion *distortion, double from_x, double to_x,
                    double tolerance, const Control *control, Deformed *added) {
    const Voxels *voxels = structure->grids->voxels;
    const BeamModel *beams = structure->beams;
    g_autofree double *grounding = distortion_grounding(structure);
    for (size_t i = 0; i < voxels->layer_starts[1]; i++) {
        double x = voxels_centre(voxels, &voxels->list.items[i]).x;
        grounding[i] = x >= from_x && x <= to_x ? 0 : grounding[i];
    }
    g_autofree uint16_t *layers = g_new0(uint16_t, beams->members.count + 1);
    for (size_t i = 0; i < beams->members.count; i++) {
        uint32_t foot = beams->members.items[i].bottom;
        const ModelNode *node = &beams->nodes.items[foot];
        bool is_cut = node->fixing == FIXING_PLATE && structure->hosts[foot] == NO_VOXEL &&
                      node->at.x >= from_x && node->at.x <= to_x;
        layers[i] = is_cut ? NEVER_BUILT : structure->layers[i];
    }
    Moments moments = {.grounding = grounding, .member_layers = layers};
    for (int lane = 0; lane < LANES; lane++)
        moments.top_layers[lane] = (int)voxels->layer_count - 1;
    g_autoptr(Solver) solver = solver_new(structure, &moments);
    for (size_t i = 0; i < 3 * voxels->corners.count; i++)
        solver_loads(solver)[i][0] = distortion->unbalanced_n[i / 3][i % 3];
    for (size_t i = 0; i < beams->members.count; i++)
        if (layers[i] != NEVER_BUILT)
            load_with_member(structure, distortion, i, solver);
    if (!solver_run(solver, tolerance, control))
        return false;
    *added = keep_stage(structure, solver, &moments, &voxels->corners.count, 0);
    return true;
}

bool *distortion_counted_corners(const Voxels *voxels) {
    bool *is_counted = g_new0(bool, voxels->corners.count + 1);
    for (size_t i = 0; i < voxels->list.count; i++)
        for (int corner = 0; corner < CUBE_CORNERS; corner++)
            is_counted[voxels->list.items[i].corners[corner]] |=
                voxels_is_well_filled(voxels, &voxels->list.items[i]);
    return is_counted;
}

double distortion_warp_mm(const Voxels *voxels, float (*moved_mm)[3]) {
    g_autofree bool *is_counted = distortion_counted_corners(voxels);
    g_autofree Ranked *heights = g_new0(Ranked, voxels->corners.count + 1);
    size_t count = 0;
    for (uint32_t i = 0; i < voxels->corners.count; i++)
        if (is_counted[i])
            heights[count++] = (Ranked){fabsf(moved_mm[i][2]), i};
    ranked_sort(heights, count);
    return heights[count ? (size_t)round(WARP_QUANTILE * (double)(count - 1)) : 0].key;
}
