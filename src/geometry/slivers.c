/* The tree halves its faces at the median of whichever corner's coordinate is spread most widely. */
#include "geometry/slivers.h"

#include "base/list.h"
#include "base/ranking.h"

/* A face is a sliver if it is this many times as long as it is wide. */
#define SLIVER_ASPECT 50.0

enum {
    LEAST_SLIVERS = 1000,
    /* The BVH's work grows with the square of the slivers, and the tree's with all of the faces. */
    SLIVER_PAIRS_PER_FACE = 200,
    LEAF_FACES = 8,
};

/* A branch's first child follows it in the list. */
typedef struct {
    FaceGroup group;
    uint32_t first, count, second_child;
} Branch;

struct SliverTree {
    LIST(Branch) branches;
    Ranked *faces;
};

static bool has_many_slivers(const Mesh *mesh) {
    size_t count = 0;
    for (size_t face = 0; face < mesh->face_count; face++) {
        Triangle triangle = mesh_triangle(mesh, face);
        Vec3 size = box_size(triangle_bounds(&triangle));
        count += vec_dot(size, size) > 2 * SLIVER_ASPECT * vec_length(triangle_area_vector(&triangle));
    }
    return count >= LEAST_SLIVERS && count * count >= SLIVER_PAIRS_PER_FACE * mesh->face_count;
}

/* The face with its sharpest corner first, so that the faces of a fan all begin at its hub. */
static Triangle from_sharpest(const Mesh *mesh, uint32_t face) {
    Triangle triangle = mesh_triangle(mesh, face);
    const Vec3 *at = triangle.corner;
    int sharpest = 0;
    for (int k = 1; k < 3; k++)
        if (vec_distance_squared(at[(k + 1) % 3], at[(k + 2) % 3]) <
            vec_distance_squared(at[(sharpest + 1) % 3], at[(sharpest + 2) % 3]))
            sharpest = k;
    return (Triangle){{at[sharpest], at[(sharpest + 1) % 3], at[(sharpest + 2) % 3]}};
}

static FaceGroup group_of(const Mesh *mesh, const uint32_t *labels, const Ranked *faces, uint32_t count) {
    FaceGroup group = {{BOX_EMPTY, BOX_EMPTY, BOX_EMPTY}, -1, labels[faces[0].index]};
    for (uint32_t i = 0; i < count; i++) {
        Triangle triangle = from_sharpest(mesh, faces[i].index);
        for (int k = 0; k < 3; k++)
            group.corners[k] = box_with(group.corners[k], triangle.corner[k]);
        group.highest_nz = greater(group.highest_nz, triangle_normal(&triangle).z);
        if (labels[faces[i].index] != group.label)
            group.label = MIXED_LABELS;
    }
    return group;
}

static void sort_along_widest(const Mesh *mesh, const FaceGroup *group, Ranked *faces, uint32_t count) {
    static const Vec3 axes[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    int widest = 0;
    for (int i = 1; i < 9; i++)
        if (vec_dot(box_size(group->corners[i / 3]), axes[i % 3]) >
            vec_dot(box_size(group->corners[widest / 3]), axes[widest % 3]))
            widest = i;
    for (uint32_t i = 0; i < count; i++)
        faces[i].key = vec_dot(from_sharpest(mesh, faces[i].index).corner[widest / 3], axes[widest % 3]);
    ranked_sort(faces, count);
}

static void add_branch(SliverTree *tree, const Mesh *mesh, const uint32_t *labels, uint32_t first,
                       uint32_t count) {
    size_t index = tree->branches.count;
    FaceGroup group = group_of(mesh, labels, tree->faces + first, count);
    LIST_ADD(&tree->branches, (Branch){group, first, count, 0});
    if (count <= LEAF_FACES)
        return;
    sort_along_widest(mesh, &group, tree->faces + first, count);
    add_branch(tree, mesh, labels, first, count / 2);
    tree->branches.items[index].second_child = (uint32_t)tree->branches.count;
    add_branch(tree, mesh, labels, first + count / 2, count - count / 2);
}

SliverTree *sliver_tree_new(const Mesh *mesh, const uint32_t *labels) {
    if (!has_many_slivers(mesh))
        return NULL;
    SliverTree *tree = g_new0(SliverTree, 1);
    tree->faces = g_new0(Ranked, mesh->face_count);
    for (uint32_t face = 0; face < mesh->face_count; face++)
        tree->faces[face].index = face;
    add_branch(tree, mesh, labels, 0, (uint32_t)mesh->face_count);
    return tree;
}

void sliver_tree_free(SliverTree *tree) {
    if (!tree)
        return;
    g_free(tree->branches.items);
    g_free(tree->faces);
    g_free(tree);
}

static void search_branch(const SliverTree *tree, uint32_t index, const SliverSearch *search) {
    const Branch *branch = &tree->branches.items[index];
    if (!search->enters(&branch->group, search->data))
        return;
    if (branch->second_child) {
        search_branch(tree, index + 1, search);
        search_branch(tree, branch->second_child, search);
        return;
    }
    for (uint32_t i = 0; i < branch->count; i++)
        search->visit(tree->faces[branch->first + i].index, search->data);
}

void sliver_tree_search(const SliverTree *tree, const SliverSearch *search) {
    search_branch(tree, 0, search);
}

Box face_group_bounds(const FaceGroup *group) {
    Box bounds = group->corners[0];
    for (int k = 1; k < 3; k++)
        bounds = box_with(box_with(bounds, group->corners[k].low), group->corners[k].high);
    return bounds;
}

double face_group_beyond(const FaceGroup *group, Vec3 on_plane, Vec3 normal) {
    double least = INFINITY;
    for (const Box *box = group->corners; box < group->corners + 3; box++) {
        Vec3 hindmost = {normal.x > 0 ? box->low.x : box->high.x, normal.y > 0 ? box->low.y : box->high.y,
                         normal.z > 0 ? box->low.z : box->high.z};
        least = lesser(least, vec_dot(vec_sub(hindmost, on_plane), normal));
    }
    return least;
}

double face_group_beside(const FaceGroup *group, const Triangle *triangle) {
    Vec3 up = triangle_area_vector(triangle).z > 0 ? VEC_UP : VEC_DOWN;
    double most = -INFINITY;
    for (int k = 0; k < 3; k++) {
        Segment side = triangle_side(triangle, k);
        Vec3 outward = vec_unit(vec_cross(vec_sub(side.to, side.from), up));
        most = greater(most, face_group_beyond(group, side.from, outward));
    }
    return most;
}
