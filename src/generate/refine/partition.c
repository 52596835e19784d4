#include "generate/refine/partition.h"

#include "base/ranking.h"

/* A tip's tangent plane stands for the part this many arrival lengths round it. */
#define ROOF_RANGE 2.5

/* A new joint leans toward its trunk by this share of the way to its nearer child. */
#define LEAN 0.35

/* The highest point in both children's cones, in plan, and the direction from one to the other. */
typedef struct {
    Vec3 apex, along;
} Frame;

static Frame frame_of(const Grove *grove, const Twig *joint) {
    Vec3 a = grove->twigs.items[joint->child[0]].at;
    Vec3 b = joint->child[1] == NO_NODE ? a : grove->twigs.items[joint->child[1]].at;
    double span = plan_distance(a, b);
    if (span < SAME_PLACE_MM)
        return (Frame){a, {1, 0, 0}};
    Vec3 along = {(b.x - a.x) * (1 / span), (b.y - a.y) * (1 / span), 0};
    return (Frame){
        vec_step(a, along, clamped((span + (a.z - b.z) * grove->obstacle->run_per_rise) / 2, 0, span)),
        along};
}

/* The highest z at that place which keeps clear of a tip's tangent plane, and lets the tip's own
 * beam, if it ends there, leave the plane steeply enough. */
static double under_roof(const Rules *rules, const Twig *tip, Vec3 at, bool is_own_beam) {
    double x = at.x - tip->at.x, y = at.y - tip->at.y, clear = 1.002 * rules->clear_mm;
    double outward = x * tip->normal.x + y * tip->normal.y, down = -tip->normal.z;
    double depth = greater((clear - outward) / down, tip->at.z - at.z);
    double sine = clear / rules->arrival_mm, run_squared = x * x + y * y;
    if (is_own_beam && squared(outward + depth * down) < sine * sine * (run_squared + depth * depth)) {
        double a = down * down - sine * sine, b = outward * down;
        depth = (sqrt(greater(b * b - a * (outward * outward - sine * sine * run_squared), 0)) - b) /
                greater(a, 0.01);
    }
    return tip->at.z - depth;
}

/* The highest z in the children's cones, and the lower one that their roofs ask for. */
static double find_heights(const Grove *grove, Twig *joint, Vec3 at, double *roofed_z) {
    const Rules *rules = &grove->obstacle->rules;
    const Twig *twigs = grove->twigs.items;
    int children = 1 + (joint->child[1] != NO_NODE);
    at.z = INFINITY;
    for (int k = 0; k < children; k++)
        at.z = lesser(at.z, twigs[joint->child[k]].at.z -
                                rules->slope * plan_distance(twigs[joint->child[k]].at, at));
    *roofed_z = at.z;
    joint->roof = NO_NODE;
    double nearest = squared(ROOF_RANGE * rules->arrival_mm);
    for (int k = 0; k < children; k++) {
        int32_t roof = twigs[joint->child[k]].roof;
        if (roof == NO_NODE || twigs[roof].normal.z > STEEP_NZ) /* no depth gets clear of a wall */
            continue;
        double distance = vec_distance_squared(twigs[roof].at, at);
        if (roof == joint->child[k] || distance < squared(ROOF_RANGE * rules->arrival_mm))
            *roofed_z = lesser(*roofed_z, under_roof(rules, &twigs[roof], at, roof == joint->child[k]));
        if (distance < nearest) {
            nearest = distance;
            joint->roof = roof;
        }
    }
    return at.z;
}

static double cost_of(const Grove *grove, const Twig *joint) {
    double length = vec_distance(grove->twigs.items[joint->child[0]].at, joint->at);
    return joint->child[1] == NO_NODE
               ? length
               : length + vec_distance(grove->twigs.items[joint->child[1]].at, joint->at);
}

void joint_derive(const Grove *grove, Twig *joint) {
    Frame frame = frame_of(grove, joint);
    Vec3 at = vec_step(vec_step(frame.apex, frame.along, joint->offset.x), vec_cross(VEC_UP, frame.along),
                       joint->offset.y);
    double roofed_z = 0, cone_z = find_heights(grove, joint, at, &roofed_z);
    joint->at = (Vec3){at.x, at.y, lesser(cone_z, roofed_z - joint->offset.z)};
    joint->cost_mm = cost_of(grove, joint);
}

/* Sets its offset, roof and cost from its children and its place. */
static void joint_fit(const Grove *grove, Twig *joint) {
    Frame frame = frame_of(grove, joint);
    Vec3 offset = vec_sub(joint->at, frame.apex);
    double roofed_z = 0;
    find_heights(grove, joint, joint->at, &roofed_z);
    joint->offset = (Vec3){vec_dot(offset, frame.along), vec_dot(offset, vec_cross(VEC_UP, frame.along)),
                           roofed_z - joint->at.z};
    joint->cost_mm = cost_of(grove, joint);
}

Vec3 joint_lean(const Grove *grove, const Twig *joint, Vec3 below) {
    Frame frame = frame_of(grove, joint);
    double nearer = lesser(plan_distance(frame.apex, grove->twigs.items[joint->child[0]].at),
                           plan_distance(frame.apex, grove->twigs.items[joint->child[1]].at));
    double aside = vec_dot(vec_sub(below, frame.apex), vec_cross(VEC_UP, frame.along));
    return (Vec3){0, LEAN * clamped(aside, -nearer, nearer), 0};
}

void foot_derive(const Grove *grove, Twig *foot) {
    Vec3 top = grove->twigs.items[foot->child[0]].at;
    double length =
        vec_dot(vec_sub(top, foot->at), foot->normal) / greater(-vec_dot(foot->offset, foot->normal), 0.1);
    foot->at = vec_step(top, foot->offset, length);
    foot->cost_mm =
        length <= 0 ? INFINITY : length + (foot->kind == NODE_PART_FOOT ? grove->obstacle->foot_cost_mm : 0);
}

static Grove grove_make(const Obstacle *obstacle) {
    return (Grove){.obstacle = obstacle, .trial = 1};
}

static void grove_clear(Grove *grove) {
    g_free(grove->twigs.items);
    g_free(grove->spares.items);
    g_free(grove->saved.items);
}

static int32_t add_twig(Grove *grove, Vec3 at, NodeKind kind) {
    LIST_ADD(&grove->twigs,
             (Twig){.at = at, .parent = NO_NODE, .child = {NO_NODE, NO_NODE}, .roof = NO_NODE, .kind = kind});
    return (int32_t)grove->twigs.count - 1;
}

static void adopt(Grove *grove, int32_t parent, int32_t child) {
    Twig *twig = &grove->twigs.items[parent];
    twig->child[twig->child[0] != NO_NODE] = child;
    grove->twigs.items[child].parent = parent;
}

/* A fork of many beams becomes several of two, at one place; each trunk gets a foot of its own. */
static void attach(Grove *grove, int32_t child, int32_t parent) {
    Twig below = grove->twigs.items[parent];
    if (twig_is_foot(&below) && below.child[0] != NO_NODE) {
        parent = add_twig(grove, below.at, below.kind);
    } else if (below.child[1] != NO_NODE) {
        int32_t fork = add_twig(grove, below.at, NODE_JOINT);
        adopt(grove, fork, below.child[0]);
        adopt(grove, fork, below.child[1]);
        grove->twigs.items[parent].child[0] = grove->twigs.items[parent].child[1] = NO_NODE;
        adopt(grove, parent, fork);
    }
    adopt(grove, parent, child);
}

static void fit_tree(Grove *grove, int32_t index) {
    Twig *twig = &grove->twigs.items[index];
    for (int k = 0; k < 2 && twig->child[k] != NO_NODE; k++)
        fit_tree(grove, twig->child[k]);
    if (twig->kind == NODE_JOINT) {
        joint_fit(grove, twig);
    } else if (twig_is_foot(twig)) {
        Vec3 top = grove->twigs.items[twig->child[0]].at;
        Foot foot;
        twig->offset = vec_unit(vec_sub(twig->at, top));
        bool found = obstacle_find_foot(grove->obstacle, top, twig->offset, INFINITY, &foot);
        twig->normal = found && foot.kind == twig->kind ? foot.normal : vec_scale(twig->offset, -1);
        twig->cost_mm =
            vec_distance(top, twig->at) + (twig->kind == NODE_PART_FOOT ? grove->obstacle->foot_cost_mm : 0);
    }
}

/* Takes in the trees exactly as they stand. */
static void grove_plant(Grove *grove, const Forest *forest) {
    for (size_t i = 0; i < forest->count; i++) {
        const TreeNode *node = &forest->nodes[i];
        int32_t index = add_twig(grove, node->at, node->kind);
        if (node->kind == NODE_TIP) {
            Twig *tip = &grove->twigs.items[index];
            tip->contact = node->contact;
            tip->normal = node->normal;
            tip->roof = index;
        }
    }
    for (int32_t i = 0; i < (int32_t)forest->count; i++)
        if (forest->nodes[i].below != NO_NODE)
            attach(grove, i, forest->nodes[i].below);
    for (int32_t i = 0; i < (int32_t)grove->twigs.count; i++)
        if (twig_is_foot(&grove->twigs.items[i]))
            fit_tree(grove, i);
}

static int32_t copy_twig(Grove *grove, const Grove *from, int32_t original, int32_t parent) {
    int32_t index = (int32_t)grove->twigs.count;
    const Twig *source = &from->twigs.items[original];
    Twig twig = *source;
    LIST_ADD(&grove->twigs, twig);
    twig.parent = parent;
    twig.saved_in = 0;
    twig.roof = twig.kind == NODE_TIP ? index : NO_NODE;
    for (int k = 0; k < 2 && source->child[k] != NO_NODE; k++) {
        twig.child[k] = copy_twig(grove, from, source->child[k], index);
        if (source->roof == from->twigs.items[source->child[k]].roof)
            twig.roof = grove->twigs.items[twig.child[k]].roof;
    }
    grove->twigs.items[index] = twig;
    return index;
}

/* Copies the tree that stands on a foot of another grove. */
static void grove_transplant(Grove *grove, const Grove *from, int32_t foot) {
    copy_twig(grove, from, foot, NO_NODE);
}

static void add_nodes(Forest *forest, const Grove *grove, int32_t index, int32_t below) {
    const Twig *twig = &grove->twigs.items[index];
    bool is_merged =
        twig->kind == NODE_JOINT && vec_distance(twig->at, forest->nodes[below].at) < SAME_PLACE_MM;
    if (!is_merged)
        below = forest_add(forest, (TreeNode){.at = twig->at,
                                              .normal = twig->normal,
                                              .below = below,
                                              .contact = twig->contact,
                                              .kind = twig->kind});
    for (int k = 0; k < 2 && twig->child[k] != NO_NODE; k++)
        add_nodes(forest, grove, twig->child[k], below);
}

static Forest *grove_forest(const Grove *grove) {
    Forest *forest = forest_new();
    for (int32_t i = 0; i < (int32_t)grove->twigs.count; i++)
        if (!grove->twigs.items[i].is_spare && twig_is_foot(&grove->twigs.items[i]))
            add_nodes(forest, grove, i, NO_NODE);
    return forest;
}

static double grove_cost_mm(const Grove *grove) {
    double cost = 0;
    for (size_t i = 0; i < grove->twigs.count; i++)
        cost += grove->twigs.items[i].cost_mm;
    return cost;
}

enum {
    TIPS_PER_GROVE = 256,
    LEAST_TIPS_TO_SHARE = 64
};

typedef struct {
    Vec3 centre; /* of its tips */
    size_t tips;
    const Grove *grove;
    int32_t foot;
} Tree;

static void add_tips(Tree *tree, int32_t index) {
    const Twig *twig = &tree->grove->twigs.items[index];
    if (twig->kind == NODE_TIP)
        tree->centre = vec_mix(tree->centre, twig->at, 1.0 / (double)++tree->tips);
    for (int k = 0; k < 2 && twig->child[k] != NO_NODE; k++)
        add_tips(tree, twig->child[k]);
}

/* Sorts them along a random direction that favours the way in which they spread. */
static void line_up(Tree *trees, size_t count, Random *random) {
    Box bounds = BOX_EMPTY;
    for (size_t i = 0; i < count; i++)
        bounds = box_with(bounds, trees[i].centre);
    Vec3 direction = box_size(bounds);
    direction.x *= random_signed(random);
    direction.y *= random_signed(random);
    direction.z *= random_signed(random) / 4;
    g_autofree Tree *before = g_memdup2(trees, count * sizeof *trees);
    g_autofree Ranked *order = g_new0(Ranked, count);
    for (uint32_t i = 0; i < count; i++)
        order[i] = (Ranked){vec_dot(trees[i].centre, direction), i};
    ranked_sort(order, count);
    for (size_t i = 0; i < count; i++)
        trees[i] = before[order[i].index];
}

static void deal(Tree *trees, size_t count, size_t tips, size_t shares, Random *random, Groves *groves) {
    if (count == 1 || shares == 1) {
        Grove grove = grove_make(trees[0].grove->obstacle);
        for (size_t i = 0; i < count; i++)
            grove_transplant(&grove, trees[i].grove, trees[i].foot);
        LIST_ADD(groves, grove);
        return;
    }
    line_up(trees, count, random);
    size_t first_count = 1, first_tips = trees[0].tips, wanted = tips * (shares / 2) / shares;
    while (first_count + 1 < count && first_tips + trees[first_count].tips / 2 < wanted)
        first_tips += trees[first_count++].tips;
    deal(trees, first_count, first_tips, shares / 2, random, groves);
    deal(trees + first_count, count - first_count, tips - first_tips, shares - shares / 2, random, groves);
}

Groves groves_plant(const Obstacle *obstacle, const Forest *forest) {
    Groves groves = {0};
    LIST_ADD(&groves, grove_make(obstacle));
    grove_plant(&groves.items[0], forest);
    return groves;
}

void groves_clear(Groves *groves) {
    for (size_t i = 0; i < groves->count; i++)
        grove_clear(&groves->items[i]);
    g_free(groves->items);
}

void groves_deal(Groves *groves, Random *random) {
    LIST(Tree) trees = {0};
    size_t tips = 0;
    for (size_t i = 0; i < groves->count; i++) {
        const Grove *grove = &groves->items[i];
        for (int32_t index = 0; index < (int32_t)grove->twigs.count; index++) {
            if (grove->twigs.items[index].is_spare || !twig_is_foot(&grove->twigs.items[index]))
                continue;
            Tree tree = {.grove = grove, .foot = index};
            add_tips(&tree, index);
            tips += tree.tips;
            LIST_ADD(&trees, tree);
        }
    }
    Groves dealt = {0};
    size_t shares = tips < LEAST_TIPS_TO_SHARE ? 1 : 2 * (tips / (2 * (size_t)TIPS_PER_GROVE) + 1);
    if (trees.count)
        deal(trees.items, trees.count, tips, shares, random, &dealt);
    groves_clear(groves);
    *groves = dealt;
    g_free(trees.items);
}

double groves_cost_mm(const Groves *groves) {
    double cost = 0;
    for (size_t i = 0; i < groves->count; i++)
        cost += grove_cost_mm(&groves->items[i]);
    return cost;
}

Forest *groves_forest(const Groves *groves) {
    Forest *forest = forest_new();
    for (size_t i = 0; i < groves->count; i++) {
        g_autoptr(Forest) more = grove_forest(&groves->items[i]);
        forest_append(forest, more);
    }
    return forest;
}
