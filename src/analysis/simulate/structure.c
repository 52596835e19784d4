/* A beam's end in the part moves with the material of its host voxel, and turns with it. A member is measured
 * at its middle, where its six modes are independent. */
#include "analysis/simulate/structure.h"

#include "base/sets.h"

/* A shorter member would only be rigid, at a cost in rounding. */
#define SHORTEST_MEMBER_MM 0.005

/* The share of a round section that counts in shear. */
#define SHEAR_SHARE 0.9

void beam_stiffnesses(const Medium *medium, double length_mm, double radius_mm,
                      double stiffnesses[MEMBER_MODES]) {
    double length = greater(length_mm, SHORTEST_MEMBER_MM);
    double section = M_PI * squared(radius_mm), inertia = section * squared(radius_mm) / 4;
    double shear_modulus = medium->modulus / 2 / (1 + medium->poisson_ratio);
    stiffnesses[MODE_STRETCH] = medium->modulus * section / length;
    stiffnesses[MODE_SHEAR] = stiffnesses[MODE_SHEAR + 1] =
        1 / (length * squared(length) / (12 * medium->modulus * inertia) +
             length / (SHEAR_SHARE * shear_modulus * section));
    stiffnesses[MODE_TWIST] = 2 * shear_modulus * inertia / length;
    stiffnesses[MODE_BEND] = stiffnesses[MODE_BEND + 1] = medium->modulus * inertia / length;
}

void member_stiffnesses(const Medium *medium, const BeamModel *beams, const Member *member,
                        double stiffnesses[MEMBER_MODES]) {
    Segment axis = member_axis(beams, member);
    beam_stiffnesses(medium, vec_distance(axis.from, axis.to), member->radius_mm, stiffnesses);
}

/* The point of a voxel that is nearest to a point. */
static Vec3 nearest_in_voxel(const Voxels *voxels, uint32_t voxel, Vec3 point) {
    Vec3 low = voxels_position(voxels, voxels->list.items[voxel].at);
    return (Vec3){clamped(point.x, low.x, low.x + voxels->size_mm),
                  clamped(point.y, low.y, low.y + voxels->size_mm),
                  clamped(point.z, low.z, low.z + voxels->size_mm)};
}

/* The factors along each axis of a corner's shape function, at a point given in the cube's own units. */
static Vec3 shape_factors(int corner, Vec3 local) {
    return (Vec3){corner_side(corner, 0) ? local.x : 1 - local.x,
                  corner_side(corner, 1) ? local.y : 1 - local.y,
                  corner_side(corner, 2) ? local.z : 1 - local.z};
}

static Vec3 local_point(Vec3 origin, const uint16_t at[3], double size_mm, Vec3 point) {
    return vec_sub(vec_scale(vec_sub(point, origin), 1 / size_mm), (Vec3){at[0], at[1], at[2]});
}

void voxel_weights_at(const Voxels *voxels, uint32_t voxel, Vec3 point, double weights[CUBE_CORNERS]) {
    Vec3 local = local_point(voxels->origin, voxels->list.items[voxel].at, voxels->size_mm,
                             nearest_in_voxel(voxels, voxel, point));
    for (int corner = 0; corner < CUBE_CORNERS; corner++) {
        Vec3 factors = shape_factors(corner, local);
        weights[corner] = factors.x * factors.y * factors.z;
    }
}

/* The columns of one member, while they are written. */
typedef struct {
    const TiedStructure *structure;
    MemberStrains strains;
    double *next;
    Vec3 middle, axes[3];
    double roots[MEMBER_MODES];
} StrainWriter;

/* Writes the strains that come from a movement and a turn of one end. `sign` is 1 for the top. */
static void write_column(StrainWriter *writer, double sign, Vec3 at, Vec3 moved, Vec3 turned) {
    moved = vec_add(moved, vec_cross(turned, vec_sub(writer->middle, at)));
    for (int mode = 0; mode < MEMBER_MODES; mode++)
        *writer->next++ =
            sign * writer->roots[mode] * vec_dot(writer->axes[mode % 3], mode < 3 ? moved : turned);
}

static Vec3 unit_along(int axis) {
    return (Vec3){axis == 0, axis == 1, axis == 2};
}

static void write_tied_end(StrainWriter *writer, uint32_t node, double sign, int level) {
    const TiedStructure *structure = writer->structure;
    const Grids *grids = structure->grids;
    uint32_t index = structure->hosts[node];
    Vec3 at = nearest_in_voxel(grids->voxels, index, structure->beams->nodes.items[node].at);
    for (int finer = 0; finer < level; finer++)
        index = grids->grids[finer].cells[index].parent;
    const Cell *cell = &grids->grids[level].cells[index];
    double size_mm = grids->grids[level].size_mm;
    Vec3 local = local_point(grids->voxels->origin, cell->at, size_mm, at);
    for (int corner = 0; corner < CUBE_CORNERS; corner++) {
        writer->strains.blocks[writer->strains.block_count++] = cell->corners[corner];
        Vec3 factors = shape_factors(corner, local);
        double weight = factors.x * factors.y * factors.z;
        if (structure->medium.node_unknowns == 1) {
            *writer->next++ = sign * writer->roots[0] * weight;
            continue;
        }
        Vec3 half_gradient = {(corner_side(corner, 0) - 0.5) * factors.y * factors.z / size_mm,
                              (corner_side(corner, 1) - 0.5) * factors.x * factors.z / size_mm,
                              (corner_side(corner, 2) - 0.5) * factors.x * factors.y / size_mm};
        for (int axis = 0; axis < 3; axis++)
            write_column(writer, sign, at, vec_scale(unit_along(axis), weight),
                         vec_cross(half_gradient, unit_along(axis)));
    }
}

static void write_joint_end(StrainWriter *writer, uint32_t node, double sign) {
    const TiedStructure *structure = writer->structure;
    uint32_t joint = structure->joints[node];
    if (structure->medium.node_unknowns == 1) {
        writer->strains.blocks[writer->strains.block_count++] = joint;
        *writer->next++ = sign * writer->roots[0];
        return;
    }
    Vec3 at = structure->beams->nodes.items[node].at, still = {0, 0, 0};
    for (uint32_t turns = 0; turns < 2; turns++) {
        writer->strains.blocks[writer->strains.block_count++] = 2 * joint + turns;
        for (int axis = 0; axis < 3; axis++)
            write_column(writer, sign, at, turns ? still : unit_along(axis),
                         turns ? unit_along(axis) : still);
    }
}

MemberStrains tied_structure_strains(const TiedStructure *structure, size_t member, int grid,
                                     double *columns) {
    const Member *own = &structure->beams->members.items[member];
    Segment axis = member_axis(structure->beams, own);
    double *next = columns;
    StrainWriter writer = {structure, {.columns = columns}, next, .middle = vec_mix(axis.from, axis.to, 0.5)};
    Vec3 up = vec_equal(axis.from, axis.to) ? VEC_UP : vec_unit(vec_sub(axis.from, axis.to));
    writer.axes[0] = up;
    writer.axes[1] = vec_unit(vec_cross(up, unit_along(fabs(up.x) > 0.9)));
    writer.axes[2] = vec_cross(up, writer.axes[1]);
    member_stiffnesses(&structure->medium, structure->beams, own, writer.roots);
    for (int mode = 0; mode < MEMBER_MODES; mode++)
        writer.roots[mode] = sqrt(writer.roots[mode]);
    const uint32_t ends[] = {own->top, own->bottom};
    for (int end = 0; end < 2; end++)
        if (structure->hosts[ends[end]] != NO_VOXEL)
            write_tied_end(&writer, ends[end], 1 - 2 * end, grid);
    writer.strains.node_count = writer.strains.block_count;
    for (int end = 0; end < 2; end++)
        if (structure->joints[ends[end]] != NO_JOINT)
            write_joint_end(&writer, ends[end], 1 - 2 * end);
    return writer.strains;
}

/* A foot in a raft is tied to the raft's voxel, if that is well enough filled to be there. An end that finds
 * no voxel of the part is left free. */
static void find_hosts(TiedStructure *structure) {
    const Voxels *voxels = structure->grids->voxels;
    bool has_raft = false;
    for (size_t i = 0; voxels->layer_count > 0 && i < voxels->layer_starts[1]; i++)
        has_raft |= voxels->list.items[i].is_raft;
    for (size_t i = 0; i < structure->beams->nodes.count; i++) {
        const ModelNode *node = &structure->beams->nodes.items[i];
        bool on_plate = node->fixing == FIXING_PLATE;
        uint32_t host = node->fixing == FIXING_PART || (on_plate && has_raft)
                            ? voxels_find_host(voxels, node->at, on_plate)
                            : NO_VOXEL;
        if (on_plate && host != NO_VOXEL &&
            vec_distance(nearest_in_voxel(voxels, host, node->at), node->at) > FLOAT_ROUNDING_MM)
            host = NO_VOXEL;
        structure->hosts[i] = host;
        structure->joints[i] = host == NO_VOXEL && !on_plate ? (uint32_t)structure->joint_count++ : NO_JOINT;
    }
    structure->joint_layers = g_new0(int, structure->joint_count + 1);
    for (size_t i = 0; i < structure->beams->nodes.count; i++)
        if (structure->joints[i] != NO_JOINT)
            structure->joint_layers[structure->joints[i]] =
                (int)floor((structure->beams->nodes.items[i].at.z - voxels->origin.z) / voxels->size_mm);
}

static void find_member_layers(TiedStructure *structure) {
    const Voxels *voxels = structure->grids->voxels;
    for (uint32_t i = 0; i < structure->beams->members.count; i++) {
        const Member *member = &structure->beams->members.items[i];
        const uint32_t hosts[] = {structure->hosts[member->top], structure->hosts[member->bottom]};
        for (int end = 0; end < 2; end++)
            if (hosts[end] != NO_VOXEL)
                structure->layers[i] = MAX(structure->layers[i], voxels->list.items[hosts[end]].at[2]);
        if (hosts[0] != NO_VOXEL || hosts[1] != NO_VOXEL)
            LIST_ADD(&structure->tied, i);
    }
}

/* A tree carries nothing until its first end is fused to the voxels, so the solver can leave it out till
 * then. */
static void delay_idle_trees(TiedStructure *structure) {
    const BeamModel *beams = structure->beams;
    g_autofree uint32_t *trees = sets_new(beams->nodes.count);
    g_autofree uint16_t *first_layers = g_new0(uint16_t, beams->nodes.count + 1);
    for (size_t i = 0; i < beams->members.count; i++)
        sets_join(trees, beams->members.items[i].top, beams->members.items[i].bottom);
    for (size_t i = 0; i < beams->nodes.count; i++)
        first_layers[i] = NEVER_BUILT;
    for (size_t i = 0; i < structure->tied.count; i++) {
        uint16_t *first = &first_layers[sets_find(trees, beams->members.items[structure->tied.items[i]].top)];
        *first = MIN(*first, structure->layers[structure->tied.items[i]]);
    }
    for (size_t i = 0; i < beams->members.count; i++)
        structure->layers[i] =
            MAX(structure->layers[i], first_layers[sets_find(trees, beams->members.items[i].top)]);
}

/* Each mode adds a matrix v v', which is at most the diagonal one of |v at a node| times the sum of those. */
static void bound_nodes(const Medium *medium, const MemberStrains *strains, double *bounds) {
    for (int mode = 0; mode < medium->joint_unknowns; mode++) {
        double lengths[MOST_MEMBER_BLOCKS] = {0}, sum = 0;
        for (int node = 0; node < strains->node_count; node++) {
            for (int k = 0; k < medium->node_unknowns; k++)
                lengths[node] += squared(
                    strains->columns[(node * medium->node_unknowns + k) * medium->joint_unknowns + mode]);
            lengths[node] = sqrt(lengths[node]);
            sum += lengths[node];
        }
        for (int node = 0; node < strains->node_count; node++)
            bounds[node] += lengths[node] * sum;
    }
}

static GridTies tie_to_grid(const TiedStructure *structure, int grid) {
    const Medium *medium = &structure->medium;
    size_t count = structure->tied.count,
           per_block = (size_t)medium->node_unknowns * (size_t)medium->joint_unknowns;
    size_t blocks = 0;
    for (size_t i = 0; i < count; i++) {
        const Member *member = &structure->beams->members.items[structure->tied.items[i]];
        bool is_tied_twice =
            structure->hosts[member->top] != NO_VOXEL && structure->hosts[member->bottom] != NO_VOXEL;
        blocks += is_tied_twice ? MOST_MEMBER_BLOCKS : CUBE_CORNERS + 2;
    }
    GridTies ties = {g_new0(MemberStrains, count + 1), g_new0(double, blocks *per_block + 1),
                     g_malloc0_n(count + 1, sizeof *ties.bounds)};
    double *next = ties.columns;
    for (size_t i = 0; i < count; i++) {
        ties.tied[i] = tied_structure_strains(structure, structure->tied.items[i], grid, next);
        next += per_block * (size_t)ties.tied[i].block_count;
        bound_nodes(medium, &ties.tied[i], ties.bounds[i]);
    }
    return ties;
}

static void find_sparsities(TiedStructure *structure) {
    int last = structure->grids->count - 1;
    const CellGrid *coarsest = &structure->grids->grids[last];
    uint32_t joint_blocks = (uint32_t)tied_structure_joint_blocks(structure);
    Couplings joints = couplings_make(joint_blocks),
              all = couplings_make(joint_blocks + coarsest->node_count);
    for (size_t i = 0; i < structure->beams->members.count; i++) {
        double columns[MOST_MEMBER_COLUMNS * MEMBER_MODES];
        MemberStrains strains = tied_structure_strains(structure, i, last, columns);
        couplings_add(&joints, strains.blocks + strains.node_count, strains.block_count - strains.node_count);
        for (int k = 0; k < strains.node_count; k++)
            strains.blocks[k] += joint_blocks;
        couplings_add(&all, strains.blocks, strains.block_count);
    }
    for (size_t i = 0; i < coarsest->cell_count; i++) {
        uint32_t blocks[CUBE_CORNERS];
        for (int k = 0; k < CUBE_CORNERS; k++)
            blocks[k] = joint_blocks + coarsest->cells[i].corners[k];
        couplings_add(&all, blocks, CUBE_CORNERS);
    }
    structure->of_joints = sparsity_make(joints, 0);
    structure->of_coarsest = sparsity_make(all, joint_blocks);
}

TiedStructure tied_structure_make(const Grids *grids, const BeamModel *beams, Medium medium) {
    TiedStructure structure = {grids,
                               beams,
                               medium,
                               .hosts = g_new0(uint32_t, beams->nodes.count + 1),
                               .joints = g_new0(uint32_t, beams->nodes.count + 1),
                               .layers = g_new0(uint16_t, beams->members.count + 1)};
    find_hosts(&structure);
    find_member_layers(&structure);
    delay_idle_trees(&structure);
    for (int grid = 0; grid < MAX(grids->count - 1, 1); grid++)
        structure.ties[grid] = tie_to_grid(&structure, grid);
    find_sparsities(&structure);
    return structure;
}

void tied_structure_clear(TiedStructure *structure) {
    for (int grid = 0; grid < MOST_GRIDS; grid++) {
        g_free(structure->ties[grid].tied);
        g_free(structure->ties[grid].columns);
        g_free(structure->ties[grid].bounds);
    }
    g_free(structure->hosts);
    g_free(structure->joints);
    g_free(structure->joint_layers);
    g_free(structure->layers);
    g_free(structure->tied.items);
    sparsity_clear(&structure->of_joints);
    sparsity_clear(&structure->of_coarsest);
    *structure = (TiedStructure){0};
}
