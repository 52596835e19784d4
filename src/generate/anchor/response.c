#include "generate/anchor/response.h"

#include "base/headroom.h"

/* Sizing moves by steps of several percent, so its solves can be rougher than those of a simulation. */
#define TOLERANCE 0.002
#define ADJOINT_TOLERANCE 0.02

bool testbed_make(Testbed *testbed, const Mesh *part, const Settings *resolved, double size_mm,
                  const Control *control) {
    g_autoptr(Supports) none = supports_new();
    g_autoptr(Voxels) voxels =
        voxels_new(part, none, size_mm, rules_of(resolved).first_layer_mm, control, NULL);
    if (!voxels || voxels->well_filled == 0 || control_stopped(control))
        return false;
    *testbed = (Testbed){grids_make(voxels), resolved, simulation_elastic_medium(resolved),
                         simulation_strain(resolved, size_mm), settings_material(resolved).strength_mpa};
    return true;
}

void testbed_clear(Testbed *testbed) {
    grids_clear(&testbed->grids);
}

static void find_loads(Response *response) {
    const BeamModel *beams = &response->beams;
    uint32_t layer_count = response->testbed->grids.voxels->layer_count;
    g_autofree double *forces_n = g_new0(double, (size_t)layer_count + 1);
    response->loads = g_new0(double, beams->members.count + 1);
    response->member_loads = g_new0(double, beams->members.count + 1);
    for (size_t i = 0; i < beams->members.count; i++) {
        distortion_axial_forces(&response->structure, &response->distortion, i, forces_n);
        double most_n = 0;
        for (uint32_t layer = 0; layer < layer_count; layer++)
            most_n = greater(most_n, forces_n[layer]);
        MemberLoad load = {0};
        member_load_add(&load, beams, i, response->testbed->settings, most_n);
        response->member_loads[i] = member_load_worst(&load);
        double *worst = &response->loads[beams->members.items[i].beam];
        *worst = greater(*worst, response->member_loads[i]);
    }
}

bool testbed_try(const Testbed *testbed, const Supports *design, const Control *control, Response *response) {
    Rules rules = rules_of(testbed->settings);
    *response = (Response){.testbed = testbed, .beams = beam_model_make(design, &rules)};
    response->structure = tied_structure_make(&testbed->grids, &response->beams, testbed->medium);
    const TiedStructure *structure = &response->structure;
    /* The sensitivity is about as large as the distortion. */
    if (!headroom_check((MemoryNeed){solver_bytes(structure) + 2 * distortion_bytes(structure),
                                     .activity = stage_activity(STAGE_ANCHOR), .remedy = "lower the effort"},
                        NULL) ||
        !distortion_find(structure, (Shrinking){testbed->strain, TOLERANCE, 0, 0}, control,
                         &response->distortion))
        return false;
    response->warp_mm =
        distortion_warp_mm(testbed->grids.voxels, distortion_finished(&response->distortion)->corners);
    find_loads(response);
    return true;
}

void response_clear(Response *response) {
    g_free(response->loads);
    g_free(response->member_loads);
    distortion_clear(&response->distortion);
    tied_structure_clear(&response->structure);
    beam_model_clear(&response->beams);
    *response = (Response){0};
}

bool response_find_slopes(const Response *response, double warp_weight, const double *load_weights,
                          const Control *control, Sensitivity *slopes) {
    const BeamModel *beams = &response->beams;
    g_autofree double *per_mpa = g_new0(double, beams->members.count + 1);
    for (size_t i = 0; i < beams->members.count; i++) {
        uint32_t beam = beams->members.items[i].beam;
        MemberLoad of_one_mpa = {0};
        member_load_add(&of_one_mpa, beams, i, response->testbed->settings,
                        member_section_mm2(&beams->members.items[i]));
        if (response->member_loads[i] == response->loads[beam])
            per_mpa[i] = load_weights[beam] * member_load_worst(&of_one_mpa);
    }
    if (!sensitivity_find(&response->structure, &response->distortion, (Objective){warp_weight, per_mpa},
                          ADJOINT_TOLERANCE, control, slopes))
        return false;
    for (size_t i = 0; i < beams->members.count; i++)
        if (beams->members.items[i].beam != i)
            slopes->gains[beams->members.items[i].beam] += slopes->gains[i];
    return true;
}

Track track_make(const Response *response, const Sensitivity *slopes) {
    size_t count = response->distortion.stages.count;
    return (Track){response, slopes, 0, g_new0(Vec3, count + 1), g_new0(Vec3, count + 1)};
}

void track_clear(Track *track) {
    g_free(track->moves);
    g_free(track->adjoints);
}

static size_t stage_of_layer(const Response *response, uint32_t layer) {
    size_t stage = 0;
    while (stage < response->distortion.stages.count &&
           response->distortion.stages.items[stage].layer < layer)
        stage++;
    return stage;
}

static Vec3 moved_in_voxel(const Deformed *deformed, const Voxel *voxel, const double *weights) {
    Vec3 moved = {0, 0, 0};
    for (int k = 0; k < CUBE_CORNERS; k++)
        if (voxel->corners[k] < deformed->corner_count)
            moved = vec_step(moved, deformed_corner(deformed, voxel->corners[k]), weights[k]);
    return moved;
}

bool track_follow_part(Track *track, Vec3 at) {
    const Response *response = track->response;
    const Voxels *voxels = response->testbed->grids.voxels;
    uint32_t host = voxels_find_host(voxels, at, false);
    if (host == NO_VOXEL)
        return false;
    const Voxel *voxel = &voxels->list.items[host];
    const Deformed *stages = response->distortion.stages.items;
    double weights[CUBE_CORNERS];
    voxel_weights_at(voxels, host, at, weights);
    track->first = stage_of_layer(response, voxel->at[2]);
    Vec3 before = track->first ? moved_in_voxel(&stages[track->first - 1], voxel, weights) : (Vec3){0, 0, 0};
    for (size_t k = track->first; k < response->distortion.stages.count; k++) {
        Vec3 after = moved_in_voxel(&stages[k], voxel, weights);
        track->moves[k] = vec_sub(after, before);
        track->adjoints[k] = moved_in_voxel(&track->slopes->adjoints.items[k], voxel, weights);
        before = after;
    }
    return true;
}

void track_follow_joint(Track *track, size_t beam) {
    const Response *response = track->response;
    uint32_t joint = response->structure.joints[response->beams.members.items[beam].top];
    const Deformed *stages = response->distortion.stages.items;
    track->first = stage_of_layer(response, response->structure.layers[beam]);
    for (size_t k = track->first; k < response->distortion.stages.count; k++) {
        Vec3 before = k ? deformed_joint(&stages[k - 1], joint) : (Vec3){0, 0, 0};
        track->moves[k] = vec_sub(deformed_joint(&stages[k], joint), before);
        track->adjoints[k] = deformed_joint(&track->slopes->adjoints.items[k], joint);
    }
}

/* The ends are taken not to turn, which leaves the beam its stiffnesses in stretch and in shear. */
Forecast track_forecast(const Track *upper, const Track *lower, Segment axis, double radius_mm) {
    const Response *response = upper->response;
    const Settings *settings = response->testbed->settings;
    const Medium *medium = &response->testbed->medium;
    double stiffnesses[MEMBER_MODES];
    beam_stiffnesses(medium, vec_distance(axis.from, axis.to), radius_mm, stiffnesses);
    Vec3 up = vec_unit(vec_sub(axis.from, axis.to));
    double stretch_mm = 0, most_mm = 0, gain = 0;
    for (size_t k = lower ? MAX(upper->first, lower->first) : upper->first;
         k < response->distortion.stages.count; k++) {
        Vec3 move = lower ? vec_sub(upper->moves[k], lower->moves[k]) : upper->moves[k];
        Vec3 adjoint = lower ? vec_sub(upper->adjoints[k], lower->adjoints[k]) : upper->adjoints[k];
        double along = vec_dot(move, up) * vec_dot(adjoint, up);
        gain +=
            stiffnesses[MODE_STRETCH] * along + stiffnesses[MODE_SHEAR] * (vec_dot(move, adjoint) - along);
        stretch_mm += vec_dot(move, up);
        most_mm = greater(most_mm, stretch_mm);
    }
    double strength_n =
        response->testbed->strength_mpa * lesser(settings->joint_strength, 1) * M_PI * squared(radius_mm);
    return (Forecast){stiffnesses[MODE_STRETCH] * most_mm / strength_n, gain};
}
