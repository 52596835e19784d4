#include "lattice/lattice.h"

#include "base/ranking.h"
#include "lattice/growth.h"

/* In cells. A longer pillar is seldom better than the lattice, and would clutter it. */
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

/* The tips are the lattice's first nodes, in the pillars' order, and have a beam to spare. */
static void add_pillars(Lattice *lattice, const Forest *pillars) {
    uint32_t tips = 0, above = 0;
    for (size_t i = 0; i < pillars->count; i++) {
        const Node *node = &pillars->nodes[i];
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
    drop_long_pillars(lattice, grown, settings->cell_size_mm);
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
