/* Grows the lattice downward from the tips, a layer at a time. It has nodes only where a tip can reach, and
 * no farther sideways than a tree is likely to lean. A beam that meets the part or the plate ends in a foot.
 * Nodes that lead to no foot are trimmed afterwards.
 *
 * Except for the method `published`, the cells grow with the distance from the part. The nodes of a cell of
 * twice the size are among those of the finer cells, so paths can pass between the two and meet.
 *
 * The cell is that of Vaissier et al., "Genetic-algorithm based framework for lattice support structure
 * optimization in additive manufacturing", 2019. */
#include "generate/lattice/lattice.h"

#include "base/error.h"
#include "base/grid.h"
#include "base/headroom.h"
#include "base/parallel.h"
#include "base/ranking.h"

/* Added to the distance beyond which the beams of a node need no test against the obstacle. */
#define OPEN_MARGIN_MM 1e-3

enum {
    JOIN_BEAMS = LATTICE_DEGREE - 1,
    JOIN_LAYERS = 4,
    JOIN_TRIES = 12,
    COARSEST_SCALE = 32
};

/* The lattice may spread this far from this tip, in plan. A node keeps the limit that leaves it the most
 * room. */
typedef struct {
    Vec3 tip;
    double spread_mm;
} SpreadLimit;

typedef struct {
    uint32_t node;
    LatticeIndex index;
    SpreadLimit limit;
} OpenNode;

typedef struct {
    LIST(OpenNode) open_nodes;
    Grid grid;
} Layer;

typedef struct {
    struct {
        Vec3 at;
        LatticeIndex index;
        NodeKind kind;
    } ends[LATTICE_DEGREE];
    int count;
} BeamEnds;

typedef struct {
    Lattice *lattice;
    const Obstacle *obstacle;
    const Control *control;
    LatticeFrame frame;
    bool has_stems;
    int32_t usual_scale;
    Layer *layers;
    const OpenNode *open_nodes; /* the nodes being grown from */
    BeamEnds *beams;            /* the beams found for each of them */
} Growth;

static double spread_left_mm(SpreadLimit limit, Vec3 at) {
    return limit.spread_mm - plan_distance(limit.tip, at);
}

static void add_beam(BeamEnds *beams, Vec3 at, LatticeIndex index, NodeKind kind) {
    beams->ends[beams->count].at = at;
    beams->ends[beams->count].index = index;
    beams->ends[beams->count++].kind = kind;
}

static LatticeIndex index_near(const Growth *growth, Vec3 at, double rounding) {
    Vec3 units = lattice_units(&growth->frame, at);
    return (LatticeIndex){(int32_t)(units.x + rounding), (int32_t)(units.y + rounding),
                          (int32_t)(units.z + rounding)};
}

/* A stop ends the growth only if the tips have pillars to fall back on. */
static bool should_end(const Growth *growth) {
    return growth->has_stems ? control_cancelled(growth->control) : control_stopped(growth->control);
}

static LatticeIndex index_scaled(LatticeIndex index, int32_t scale) {
    return (LatticeIndex){index.u * scale, index.v * scale, index.layer * scale};
}

/* Joins a point to the nearest nodes in its cone, among those of the cells that are `scale` times the finest.
 * From a steep face few of them can be reached, so all are tried. */
static void join_nearest(const Growth *growth, Vec3 top, NodeKind kind, int32_t scale, bool tries_all,
                         BeamEnds *beams) {
    enum {
        SPAN = JOIN_LAYERS + 2,
        MOST = JOIN_LAYERS * (SPAN + 1) * (SPAN + 1)
    };
    LatticeIndex indices[MOST];
    Heap nearest = {0};
    uint32_t count = 0;
    LatticeIndex near = index_near(growth, top, 0);
    near = (LatticeIndex){near.u / scale, near.v / scale, near.layer / scale};
    for (int32_t layer = near.layer; layer > MAX(near.layer - JOIN_LAYERS, 0); layer--) {
        for (int32_t u = near.u - SPAN + ((near.u - SPAN + layer) & 1); u <= near.u + SPAN; u += 2) {
            for (int32_t v = near.v - SPAN + ((near.v - SPAN + layer) & 1); v <= near.v + SPAN; v += 2) {
                indices[count] = index_scaled((LatticeIndex){u, v, layer}, scale);
                Vec3 at = lattice_position(&growth->frame, indices[count]);
                if (at.z < top.z - ROUNDING_MM && obstacle_beam_is_steep(&growth->obstacle->rules, top, at))
                    heap_push(&nearest, vec_distance(top, at), count++);
            }
        }
    }
    uint32_t tries = tries_all ? count : MIN(count, JOIN_TRIES);
    for (uint32_t i = 0; i < tries && beams->count < JOIN_BEAMS; i++) {
        LatticeIndex index = indices[heap_pop(&nearest).index];
        Vec3 at = lattice_position(&growth->frame, index);
        if ((scale == 1 || boxes_overlap(growth->frame.field, (Box){at, at})) &&
            obstacle_admits_beam(growth->obstacle, top, kind, at, NODE_JOINT))
            add_beam(beams, at, index, NODE_JOINT);
    }
    g_free(nearest.items);
}

int32_t lattice_scale_at(const Solid *solid, double cell_mm, int32_t usual_scale, Vec3 at) {
    int32_t scale = usual_scale;
    while (scale < COARSEST_SCALE &&
           !solid_near_segment(solid, (Segment){at, at}, FINE_CELLS * scale * cell_mm))
        scale *= 2;
    return scale;
}

static bool is_node_of_scale(LatticeIndex index, int32_t scale) {
    int32_t rest = index.layer & (2 * scale - 1);
    return rest % scale == 0 && (index.u & (2 * scale - 1)) == rest && (index.v & (2 * scale - 1)) == rest;
}

/* Adds the beams of a node's own cell. */
static void find_cell_beams(const Growth *growth, const OpenNode *open, Vec3 top, int32_t scale,
                            BeamEnds *beams) {
    const Obstacle *obstacle = growth->obstacle;
    double reach = scale * greater(growth->frame.layer_mm, M_SQRT2 * growth->frame.half_cell_mm) +
                   obstacle->rules.clear_mm + OPEN_MARGIN_MM;
    double wider_mm = SPREAD_CELLS * (scale - 1) * 2 * growth->frame.half_cell_mm;
    Vec3 middle = vec_step(top, VEC_DOWN, scale * growth->frame.layer_mm);
    bool in_the_open = !solid_near_segment(obstacle->solid, (Segment){middle, middle}, reach);
    for (int k = 0; k < LATTICE_DEGREE; k++) {
        LatticeIndex step = index_scaled(lattice_below((LatticeIndex){0, 0, 0}, k), scale);
        LatticeIndex index = {open->index.u + step.u, open->index.v + step.v, open->index.layer + step.layer};
        Vec3 at = lattice_position(&growth->frame, index), direction = vec_unit(vec_sub(at, top));
        Foot foot;
        if (k > 0 && (spread_left_mm(open->limit, at) + wider_mm < 0 ||
                      !boxes_overlap(growth->frame.field, (Box){at, at})))
            continue;
        if (in_the_open ? obstacle_admits_joint(obstacle, at)
                        : obstacle_admits_beam(obstacle, top, NODE_JOINT, at, NODE_JOINT))
            add_beam(beams, at, index, NODE_JOINT);
        else if (obstacle_find_foot(obstacle, top, direction,
                                    vec_distance(top, at) + obstacle->rules.arrival_mm, &foot) &&
                 obstacle_admits_beam(obstacle, top, NODE_JOINT, foot.at, foot.kind))
            add_beam(beams, foot.at, index, foot.kind);
    }
}

/* A node that has come into coarser cells, and is no corner or centre of one, is joined to those that are.
 * Where that leads nowhere, as just over the plate, it goes on in finer cells. */
static void find_node_beams(const Growth *growth, const OpenNode *open, Vec3 top, BeamEnds *beams) {
    int32_t wanted = growth->has_stems
                         ? 1
                         : lattice_scale_at(growth->obstacle->solid, 2 * growth->frame.half_cell_mm,
                                            growth->usual_scale, top);
    for (int32_t scale = wanted; scale > 0 && beams->count == 0; scale /= 2) {
        if (is_node_of_scale(open->index, scale))
            find_cell_beams(growth, open, top, scale, beams);
        else if (open->index.layer > JOIN_LAYERS * scale)
            join_nearest(growth, top, NODE_JOINT, scale, false, beams);
    }
}

static void find_beams(size_t from, size_t to, void *data) {
    const Growth *growth = data;
    for (size_t i = from; i < to && !should_end(growth); i++) {
        const LatticeNode *node = &growth->lattice->nodes.items[growth->open_nodes[i].node];
        const TreeNode *stems = growth->lattice->pillars->nodes;
        if (node->kind == NODE_TIP && growth->has_stems) {
            const TreeNode *end = &stems[stems[node->pillar].below];
            add_beam(&growth->beams[i], end->at, index_near(growth, end->at, 0.5), end->kind);
        } else if (node->kind == NODE_TIP) {
            for (int32_t scale = growth->usual_scale; scale > 0 && growth->beams[i].count == 0; scale /= 2)
                join_nearest(growth, node->at, NODE_TIP, scale, stems[node->pillar].normal.z > STEEP_NZ,
                             &growth->beams[i]);
        } else {
            find_node_beams(growth, &growth->open_nodes[i], node->at, &growth->beams[i]);
        }
    }
}

static uint32_t add_node(Lattice *lattice, Vec3 at, NodeKind kind) {
    LIST_ADD(&lattice->nodes, (LatticeNode){.at = at, .kind = (uint8_t)kind});
    return (uint32_t)lattice->nodes.count - 1;
}

/* Returns the node at `index`, adding it if it is new. */
static uint32_t node_at(const Growth *growth, LatticeIndex index, SpreadLimit limit, size_t expected) {
    Layer *layer = &growth->layers[index.layer];
    Vec3 at = lattice_position(&growth->frame, index);
    if (!layer->grid.head)
        layer->grid = grid_make(2 * growth->frame.half_cell_mm, MIN(expected, 4096));
    for (GridScan scan = grid_scan(&layer->grid, at, 0); grid_next(&scan);) {
        OpenNode *open = &layer->open_nodes.items[scan.point];
        if (open->index.u != index.u || open->index.v != index.v)
            continue;
        if (spread_left_mm(limit, at) > spread_left_mm(open->limit, at))
            open->limit = limit;
        return open->node;
    }
    uint32_t node = add_node(growth->lattice, at, NODE_JOINT);
    grid_add(&layer->grid, (uint32_t)layer->open_nodes.count, at);
    LIST_ADD(&layer->open_nodes, (OpenNode){node, index, limit});
    return node;
}

static void grow_from(Growth *growth, const OpenNode *open_nodes, size_t count) {
    g_autofree BeamEnds *beams = growth->beams = g_new0(BeamEnds, count + 1);
    growth->open_nodes = open_nodes;
    parallel_ranges(growth->control, count, 64, find_beams, growth);
    for (size_t i = 0; i < count; i++) {
        for (int k = 0; k < beams[i].count; k++) {
            uint32_t below = beams[i].ends[k].kind == NODE_JOINT
                                 ? node_at(growth, beams[i].ends[k].index, open_nodes[i].limit, count)
                                 : add_node(growth->lattice, beams[i].ends[k].at, beams[i].ends[k].kind);
            LatticeNode *node = &growth->lattice->nodes.items[open_nodes[i].node];
            node->below[node->degree++] = below;
        }
    }
}

/* How much farther than usual the lattice spreads from a tip that has no vertical pillar to the plate. That
 * is the cost of a foot on the part, or the whole cone under the tip if it cannot have such a foot. */
static double detour_mm(const Growth *growth, const Forest *pillars, const TreeNode *tip) {
    const Obstacle *obstacle = growth->obstacle;
    const TreeNode *end = tip->below == NO_NODE ? NULL : &pillars->nodes[tip->below];
    if (end && end->kind == NODE_PLATE_FOOT && plan_distance(end->at, tip->at) == 0)
        return 0;
    return !end || obstacle->plate_only ? tip->at.z / obstacle->rules.slope : obstacle->foot_cost_mm;
}

static void grow_tips(Growth *growth, const Forest *pillars) {
    LIST(OpenNode) tips = {0};
    for (size_t i = 0; i < pillars->count; i++) {
        const TreeNode *tip = &pillars->nodes[i];
        if (tip->kind != NODE_TIP)
            continue;
        double spread = SPREAD_CELLS * 2 * growth->frame.half_cell_mm + detour_mm(growth, pillars, tip);
        uint32_t node = add_node(growth->lattice, tip->at, NODE_TIP);
        growth->lattice->nodes.items[node].pillar = (uint32_t)i;
        LIST_ADD(&tips, (OpenNode){.node = node, .limit = {tip->at, spread}});
    }
    grow_from(growth, tips.items, tips.count);
    g_free(tips.items);
}

/* What each node so far will yet take: the list may double, and it is sorted and trimmed afterwards. */
#define GROWING_BYTES_PER_NODE 220.0

/* Checks the memory whenever the lattice has grown by a quarter since `checked_nodes`. */
static bool has_room_to_grow(const Lattice *lattice, size_t *checked_nodes, GError **error) {
    size_t nodes = lattice->nodes.count;
    if (4 * nodes < 5 * *checked_nodes)
        return true;
    *checked_nodes = nodes;
    return headroom_check((MemoryNeed){GROWING_BYTES_PER_NODE * (double)nodes,
                                       .activity = stage_activity(STAGE_LATTICE),
                                       .remedy = "raise cell_size, or switch off use_lattice"},
                          error);
}

/* Adds the pillars' tips, in order, then grows the lattice down from them. Dead ends are left in. */
static bool lattice_grow(Lattice *lattice, const Obstacle *obstacle, const Forest *pillars,
                         const Settings *settings, const Control *control, GError **error) {
    Growth growth = {.lattice = lattice,
                     .obstacle = obstacle,
                     .control = control,
                     .frame = lattice_frame(obstacle, settings->cell_size_mm),
                     .has_stems = settings->method == METHOD_PUBLISHED,
                     .usual_scale = lattice_usual_scale(settings, (double)forest_count(pillars, NODE_TIP))};
    size_t layer_count = (size_t)(growth.frame.field.high.z / growth.frame.layer_mm) + 1;
    g_autofree Layer *layers = growth.layers = g_new0(Layer, layer_count);
    grow_tips(&growth, pillars);
    size_t checked_nodes = 0;
    bool has_room = true;
    for (size_t k = layer_count; k-- > 0;) {
        if (has_room && layers[k].open_nodes.count && lattice->nodes.count <= MAX_LATTICE_NODES &&
            !should_end(&growth)) {
            grow_from(&growth, layers[k].open_nodes.items, layers[k].open_nodes.count);
            has_room = has_room_to_grow(lattice, &checked_nodes, error);
            control_report(
                control, (Progress){.stage = STAGE_LATTICE, .fraction = 1 - (double)k / (double)layer_count});
        }
        g_free(layers[k].open_nodes.items);
        grid_clear(&layers[k].grid);
    }
    if (!has_room)
        return false;
    if (lattice->nodes.count <= MAX_LATTICE_NODES)
        return control_proceed(control, error);
    g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_LIMIT,
                "The lattice would have over %d nodes. Raise cell_size, or switch off use_lattice.",
                MAX_LATTICE_NODES);
    return false;
}

/* Adding the pillars, and trimming what leads nowhere. */

/* A pillar whose first beam is longer than this many cells is dropped if its tip has other beams. It would
 * seldom beat the lattice, and would clutter it. */
#define SHORT_PILLAR 2.5

static void lattice_clear(Lattice *lattice) {
    g_free(lattice->nodes.items);
    forest_unref(lattice->pillars);
}

DEFINE_SHARED(Lattice, lattice, lattice_clear)

static Ranked *highest_first(const Lattice *lattice) {
    Ranked *order = g_new0(Ranked, lattice->nodes.count + 1);
    for (uint32_t i = 0; i < lattice->nodes.count; i++)
        order[i] = (Ranked){-lattice->nodes.items[i].at.z, i};
    ranked_sort(order, lattice->nodes.count);
    return order;
}

static bool leads_down(const LatticeNode *node) {
    return node->degree > 0 || node->kind == NODE_PLATE_FOOT || node->kind == NODE_PART_FOOT;
}

static void drop_dead_ends(Lattice *lattice, const Ranked *order) {
    for (size_t i = lattice->nodes.count; i-- > 0;) {
        LatticeNode *node = &lattice->nodes.items[order[i].index];
        uint8_t kept = 0;
        for (int k = 0; k < node->degree; k++)
            if (leads_down(&lattice->nodes.items[node->below[k]]))
                node->below[kept++] = node->below[k];
        node->degree = kept;
    }
}

/* Adds each pillar as the last beam of its tip. The tips are the lattice's first nodes, in the order of the
 * pillars, and each has room for one more beam. */
static void add_pillars(Lattice *lattice, const Forest *pillars) {
    uint32_t tips = 0, above = 0;
    for (size_t i = 0; i < pillars->count; i++) {
        const TreeNode *node = &pillars->nodes[i];
        if (node->kind == NODE_TIP) {
            above = tips++;
            continue;
        }
        LatticeNode *top = &lattice->nodes.items[above];
        above = top->below[top->degree++] = (uint32_t)lattice->nodes.count;
        LIST_ADD(&lattice->nodes, (LatticeNode){.at = node->at, .kind = (uint8_t)node->kind});
    }
}

static void drop_long_pillars(Lattice *lattice, size_t first_of_pillars, double cell_mm) {
    for (size_t i = 0; i < first_of_pillars && lattice->nodes.items[i].kind == NODE_TIP; i++) {
        LatticeNode *tip = &lattice->nodes.items[i];
        uint32_t last = tip->degree > 1 ? tip->below[tip->degree - 1] : 0;
        if (last >= first_of_pillars &&
            vec_distance(tip->at, lattice->nodes.items[last].at) > SHORT_PILLAR * cell_mm)
            tip->degree--;
    }
}

/* Keeps only the nodes that a tip leads to, and renumbers them in the given order. */
static void keep_reached(Lattice *lattice, const Ranked *order) {
    size_t count = lattice->nodes.count, kept = 0;
    g_autofree LatticeNode *old = lattice->nodes.items;
    g_autofree uint32_t *renamed = g_new0(uint32_t, count + 1);
    g_autofree bool *reached = g_new0(bool, count + 1);
    lattice->nodes.items = g_new0(LatticeNode, count + 1);
    for (size_t i = 0; i < count; i++) {
        uint32_t index = order[i].index;
        const LatticeNode *node = &old[index];
        if (!reached[index] && !(node->kind == NODE_TIP && node->degree > 0))
            continue;
        for (int k = 0; k < node->degree; k++)
            reached[node->below[k]] = true;
        renamed[index] = (uint32_t)kept;
        lattice->nodes.items[kept++] = *node;
    }
    lattice->nodes.count = lattice->nodes.capacity = kept;
    for (size_t i = 0; i < kept; i++)
        for (int k = 0; k < lattice->nodes.items[i].degree; k++)
            lattice->nodes.items[i].below[k] = renamed[lattice->nodes.items[i].below[k]];
}

Lattice *lattice_build(const Obstacle *obstacle, Forest *pillars, const Settings *settings,
                       const Control *control, GError **error) {
    g_assert(settings->cell_size_mm > 0);
    g_autoptr(Lattice) lattice = g_atomic_rc_box_new0(Lattice);
    lattice->pillars = forest_ref(pillars);
    lattice->foot_cost_mm = obstacle->foot_cost_mm;
    if (!lattice_grow(lattice, obstacle, pillars, settings, control, error))
        return NULL;
    size_t grown = lattice->nodes.count;
    if (settings->method == METHOD_TREE)
        add_pillars(lattice, pillars);
    g_autofree Ranked *order = highest_first(lattice);
    drop_dead_ends(lattice, order);
    drop_long_pillars(lattice, grown,
                      settings->cell_size_mm *
                          lattice_usual_scale(settings, (double)forest_count(pillars, NODE_TIP)));
    keep_reached(lattice, order);
    return g_steal_pointer(&lattice);
}

GBytes *lattice_beams(const Lattice *lattice) {
    LIST(float) ends = {0};
    for (size_t i = 0; i < lattice->nodes.count; i++) {
        const LatticeNode *node = &lattice->nodes.items[i];
        for (int k = 0; k < 2 * node->degree; k++) {
            Vec3 at = k % 2 ? lattice->nodes.items[node->below[k / 2]].at : node->at;
            LIST_ADD(&ends, (float)at.x);
            LIST_ADD(&ends, (float)at.y);
            LIST_ADD(&ends, (float)at.z);
        }
    }
    return g_bytes_new_take(ends.items, ends.count * sizeof *ends.items);
}

double lattice_cost(const Lattice *lattice, uint32_t node, int beam) {
    const LatticeNode *top = &lattice->nodes.items[node], *bottom = &lattice->nodes.items[top->below[beam]];
    return vec_distance(top->at, bottom->at) + (bottom->kind == NODE_PART_FOOT ? lattice->foot_cost_mm : 0);
}
