/* Finds the blocks to support. The octree is refined along the surface down to the size of a block. Walking
 * up each stack gives its rooms, and a room becomes a block if enough of its ceiling overhangs. Last, each
 * wall limits the blocks that lie within the clearance of it.
 *
 * After sections 2.3 and 2.4 of Boyard et al., "Support optimization for additive manufacturing: application
 * to FDM", 2018. */
#include "generate/columns/blocks.h"

#include "base/headroom.h"
#include "base/parallel.h"
#include "geometry/polygon.h"
#include "model/column_rules.h"
#include "model/plate.h"
#include "model/self_support.h"

#define MAX_BOUNDARY_OCTANTS 1e7
#define MAX_STACKS 1.6e7

/* The octree's own memory; pipeline/needs.c forecasts that of the heads. */
#define BYTES_PER_OCTANT 100
#define BYTES_PER_STACK 16

int octree_level(double edge_mm, double resolution_mm) {
    int level = 0;
    while (ldexp(resolution_mm, level) < edge_mm)
        level++;
    return level;
}

bool octree_check_size(const Solid *part, double leaf_mm, GError **error) {
    Vec3 size = box_size(part->bounds);
    double stacks = ceil(size.x / leaf_mm) * ceil(size.y / leaf_mm), octants = 0;
    for (size_t face = 0; face < part->mesh->face_count; face++) {
        Triangle triangle = mesh_triangle(part->mesh, face);
        Vec3 area = triangle_area_vector(&triangle);
        octants += (fabs(area.x) + fabs(area.y) + fabs(area.z)) / squared(leaf_mm);
    }
    if (octants > MAX_BOUNDARY_OCTANTS)
        return column_rules_refuse(octants, "octants on the part's surface", MAX_BOUNDARY_OCTANTS, error);
    if (stacks > MAX_STACKS)
        return column_rules_refuse(stacks, "stacks of octants", MAX_STACKS, error);
    return headroom_check((MemoryNeed){BYTES_PER_OCTANT * octants + BYTES_PER_STACK * stacks,
                                       .activity = "Building the columns", .remedy = "raise resolution"},
                          error);
}

typedef struct {
    Octree *octree;
    const Solid *obstacle;
    const Control *control;
    Indices faces; /* a stack of runs: the faces in each octant from the root to the current one */
} OctreeBuilder;

/* Classifies an octant, and divides it if the surface passes through. Its parent's faces are those from index
 * `from` on. */
static void divide(OctreeBuilder *builder, uint32_t index, Vec3 low, int levels_left, size_t from) {
    Octree *octree = builder->octree;
    double edge = ldexp(octree->leaf_mm, levels_left);
    Vec3 skin = {STACK_SKIN_MM, STACK_SKIN_MM, 0}, high = vec_add(low, (Vec3){edge, edge, edge});
    Box box = {vec_add(low, skin), vec_sub(high, skin)};
    Octant octant = {.low_z = INFINITY, .high_z = -INFINITY, .kind = OCTANT_BOUNDARY};
    size_t own = builder->faces.count;
    for (size_t i = from; i < own; i++) {
        uint32_t face = builder->faces.items[i];
        Triangle triangle = mesh_triangle(builder->obstacle->mesh, face);
        if (!boxes_overlap(triangle_bounds(&triangle), box))
            continue;
        ClippedPolygon clipped = clipped_polygon_in_box(&triangle, box);
        if (clipped.count == 0)
            continue;
        Box bounds = clipped_polygon_bounds(&clipped);
        octant.low_z = (float)lesser(octant.low_z, bounds.low.z);
        octant.high_z = (float)greater(octant.high_z, bounds.high.z);
        LIST_ADD(&builder->faces, face);
    }
    if (builder->faces.count == own) {
        octant.kind =
            solid_contains(builder->obstacle, vec_mix(low, high, 0.5)) ? OCTANT_INSIDE : OCTANT_OUTSIDE;
    } else if (levels_left > 0 && !control_cancelled(builder->control)) {
        octant.children = (uint32_t)octree->octants.count;
        for (int k = 0; k < 8; k++)
            LIST_ADD(&octree->octants, (Octant){0});
        for (uint32_t k = 0; k < 8; k++)
            divide(builder, octant.children + k, vec_step(low, (Vec3){k & 1, (k >> 1) & 1, k >> 2}, edge / 2),
                   levels_left - 1, own);
    }
    octree->octants.items[index] = octant;
    builder->faces.count = own;
}

Octree octree_build(const Solid *obstacle, Box extent, double leaf_mm, const Control *control) {
    g_assert(leaf_mm > 0);
    Vec3 size = box_size(extent);
    Octree octree = {
        .origin = {extent.low.x, extent.low.y, 0},
        .leaf_mm = leaf_mm,
        .level = octree_level(greater(greater(size.x, size.y), extent.high.z), leaf_mm),
        .width = (int)ceil(size.x / leaf_mm),
        .depth = (int)ceil(size.y / leaf_mm),
    };
    OctreeBuilder builder = {&octree, obstacle, control, {0}};
    for (uint32_t face = 0; face < obstacle->mesh->face_count; face++)
        LIST_ADD(&builder.faces, face);
    LIST_ADD(&octree.octants, (Octant){0});
    divide(&builder, 0, octree.origin, octree.level, 0);
    g_free(builder.faces.items);
    return octree;
}

void octree_clear(Octree *octree) {
    g_free(octree->octants.items);
}

typedef struct {
    const Octree *octree;
    const Solid *obstacle;
    int x, y;
    Rooms *rooms;
    Room room;         /* the room that the walk is in */
    OctantKind filled; /* what fills it; OCTANT_BOUNDARY until a whole octant has shown that */
} StackWalk;

static void meet_surface(StackWalk *walk, const Octant *octant) {
    Room room = walk->room;
    room.ceiling_z = octant->low_z;
    if (room.ceiling_z - room.floor_z > THINNEST_MM && walk->filled != OCTANT_INSIDE) {
        Vec3 middle = octree_stack_centre(walk->octree, walk->x, walk->y);
        middle.z = (room.floor_z + room.ceiling_z) / 2;
        if (walk->filled == OCTANT_OUTSIDE || !solid_contains(walk->obstacle, middle))
            LIST_ADD(walk->rooms, room);
    }
    walk->room = (Room){.floor_z = octant->high_z, .on_part = true};
    walk->filled = OCTANT_BOUNDARY;
}

static void walk_octant(StackWalk *walk, uint32_t index, int levels_left) {
    const Octant *octant = &walk->octree->octants.items[index];
    if (octant->kind != OCTANT_BOUNDARY) {
        walk->filled = octant->kind;
    } else if (octant->children == 0) {
        meet_surface(walk, octant);
    } else {
        int bit = levels_left - 1;
        uint32_t lower = octant->children + ((walk->x >> bit) & 1) + 2 * ((walk->y >> bit) & 1);
        walk_octant(walk, lower, bit);
        walk_octant(walk, lower + 4, bit);
    }
}

void octree_rooms(const Octree *octree, const Solid *obstacle, int x, int y, Rooms *rooms) {
    rooms->count = 0;
    walk_octant(&(StackWalk){octree, obstacle, x, y, rooms, .filled = OCTANT_BOUNDARY}, 0, octree->level);
}

/* Blocks. */

/* A room with a smaller share of overhang in its ceiling is left to the reach of its neighbours, or to a
 * post. */
#define LEAST_SHARE 0.4

/* A ceiling or a floor is searched for over this many blocks of height, which is enough for the steepest
 * angle. */
#define FOLLOWED_BLOCKS 4

typedef LIST(Block) Row;

typedef struct {
    const Octree *octree;
    const Solid *part, *obstacle;
    const ColumnRules *terms;
    const Control *control;
    Row *rows;
} BlockSearch;

/* Whether the ceiling straight above a point is self-supporting. */
static bool holds_itself(const BlockSearch *search, Vec3 at) {
    const Rules *rules = &search->terms->rules;
    Hit hit;
    return solid_cast(search->part, at, VEC_UP, FOLLOWED_BLOCKS * search->terms->block_mm, &hit) &&
           self_support_holds(search->part, rules, hit.face, hit.at);
}

static void add_block(const BlockSearch *search, int x, int y, const Room *room) {
    const ColumnRules *terms = search->terms;
    Vec3 at = octree_stack_centre(search->octree, x, y);
    double half = terms->block_mm / 2 - STACK_SKIN_MM, followed = FOLLOWED_BLOCKS * terms->block_mm;
    at.z = room->ceiling_z - THINNEST_MM / 2;
    RampFit ceiling = ramp_fit(search->obstacle, terms, at, half, at.z + followed);
    if (ceiling.overhang_share < LEAST_SHARE || ceiling.blocked ||
        plate_room_mm(&terms->plate, at) < terms->block_mm / 2 ||
        (!ceiling.painted && holds_itself(search, at)))
        return;
    Block block = {.x = x,
                   .y = y,
                   .ceiling = ceiling.ramp,
                   .floor = {{at.x, at.y, 0}, half, 0, 0},
                   .on_part = room->on_part,
                   .footing = true,
                   .painted = ceiling.painted};
    if (room->on_part) {
        at.z = room->floor_z + THINNEST_MM / 2;
        RampFit floor = ramp_fit(search->obstacle, terms, at, half, at.z - followed);
        block.floor = floor.ramp;
        block.footing = floor.seated && !floor.bars_feet && !terms->plate_only;
        block.clear_z = room->floor_z + greater(terms->rules.gap_mm, THINNEST_MM);
    }
    block.ceiling.half_mm = block.floor.half_mm = terms->block_mm / 2;
    LIST_ADD(&search->rows[y], block);
}

static void search_row(size_t y, void *data) {
    const BlockSearch *search = data;
    Rooms rooms = {0};
    for (int x = 0; x < search->octree->width && !control_cancelled(search->control); x++) {
        octree_rooms(search->octree, search->obstacle, x, (int)y, &rooms);
        for (size_t i = 0; i < rooms.count; i++)
            add_block(search, x, (int)y, &rooms.items[i]);
    }
    g_free(rooms.items);
}

/* If the wall comes within the clearance of the block's room, no pillar may stand in the block, and a head
 * must stay above the wall. */
static void keep_off_wall(Block *block, const ColumnRules *terms, const Triangle *wall) {
    double half = terms->block_mm / 2 + terms->clearance_mm - STACK_SKIN_MM;
    Vec3 centre = block->ceiling.centre, out = {half, half, centre.z + terms->arrival_mm};
    ClippedPolygon clipped = clipped_polygon_in_box(wall, (Box){vec_sub(centre, out), vec_add(centre, out)});
    clipped_polygon_cut(&clipped, vec_step(centre, VEC_DOWN, terms->rules.gap_mm + LEVEL_MM),
                        ramp_normal(&block->ceiling));
    if (clipped.count == 0)
        return;
    block->clear_z = greater(block->clear_z, clipped_polygon_bounds(&clipped).high.z);
    clipped_polygon_cut(&clipped, vec_step(block->floor.centre, VEC_UP, LEVEL_MM),
                        vec_scale(ramp_normal(&block->floor), -1));
    block->footing &= clipped.count == 0;
}

static int stack_at(double offset_mm, double block_mm, int count) {
    return (int)clamped(floor(offset_mm / block_mm), 0, count - 1);
}

static void clear_wall(Blocks *blocks, Vec3 origin, const ColumnRules *terms, const Triangle *wall) {
    double edge = terms->block_mm;
    Box bounds = box_grown(triangle_bounds(wall), terms->clearance_mm);
    int last_y = stack_at(bounds.high.y - origin.y, edge, blocks->depth);
    for (int y = stack_at(bounds.low.y - origin.y, edge, blocks->depth); y <= last_y; y++) {
        Box row = bounds;
        row.low.y = origin.y + y * edge - terms->clearance_mm;
        row.high.y = origin.y + (y + 1) * edge + terms->clearance_mm;
        ClippedPolygon clipped = clipped_polygon_in_box(wall, row);
        row = box_grown(clipped_polygon_bounds(&clipped), terms->clearance_mm);
        size_t from = blocks_stack(blocks, stack_at(row.low.x - origin.x, edge, blocks->width), y),
               to = blocks_stack(blocks, stack_at(row.high.x - origin.x, edge, blocks->width), y);
        for (uint32_t i = blocks->first[from]; i < blocks->first[to + 1]; i++)
            keep_off_wall(&blocks->list.items[i], terms, wall);
    }
}

Blocks blocks_find(const Octree *octree, const Solid *part, const Solid *obstacle, const ColumnRules *terms,
                   const Control *control) {
    g_assert(octree->leaf_mm == terms->block_mm);
    Blocks blocks = {.width = octree->width, .depth = octree->depth};
    size_t stacks = blocks_stack(&blocks, 0, blocks.depth);
    blocks.first = g_new0(uint32_t, stacks + 1);
    g_autofree Row *rows = g_new0(Row, (size_t)blocks.depth + 1);
    parallel_for(control, (size_t)blocks.depth, search_row,
                 &(BlockSearch){octree, part, obstacle, terms, control, rows});
    for (int y = 0; y < blocks.depth; y++) {
        for (size_t i = 0; i < rows[y].count; i++) {
            blocks.first[blocks_stack(&blocks, rows[y].items[i].x, y) + 1]++;
            LIST_ADD(&blocks.list, rows[y].items[i]);
        }
        g_free(rows[y].items);
    }
    for (size_t stack = 0; stack < stacks; stack++)
        blocks.first[stack + 1] += blocks.first[stack];

    for (size_t face = 0;
         face < obstacle->mesh->face_count && blocks.list.count && !control_cancelled(control); face++) {
        Triangle triangle = mesh_triangle(obstacle->mesh, face);
        if (fabs(triangle_normal(&triangle).z) < WALL_NZ)
            clear_wall(&blocks, octree->origin, terms, &triangle);
    }
    return blocks;
}

void blocks_clear(Blocks *blocks) {
    g_free(blocks->list.items);
    g_free(blocks->first);
}
