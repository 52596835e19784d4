/* An index for meshes with many long, thin faces, such as the fans that CAD programs make of a disc. The
 * boxes of such faces all overlap, so a BVH proposes nearly all of them for any query. This tree bounds each
 * of the three corners on its own, which stays tight however the faces are turned. */
#pragma once

#include "geometry/mesh.h"

#define MIXED_LABELS UINT32_MAX

/* Some faces, all of which lie within the convex hull of three boxes. */
typedef struct {
    Box corners[3];
    double highest_nz; /* the greatest z of their unit normals */
    uint32_t label;    /* the label that they all have, or MIXED_LABELS */
} FaceGroup;

typedef struct SliverTree SliverTree;

/* Returns NULL if the mesh has too few slivers to need the tree. `labels` has a number for each face. */
SliverTree *sliver_tree_new(const Mesh *mesh, const uint32_t *labels);
void sliver_tree_free(SliverTree *tree); /* accepts NULL */

typedef struct {
    bool (*enters)(const FaceGroup *group, void *data);
    void (*visit)(uint32_t face, void *data);
    void *data;
} SliverSearch;

/* Visits each face once, unless `enters` turns down a group that holds it. */
void sliver_tree_search(const SliverTree *tree, const SliverSearch *search);

Box face_group_bounds(const FaceGroup *group);

/* A lower bound on how far the group lies in front of a plane, in lengths of the normal. */
double face_group_beyond(const FaceGroup *group, Vec3 on_plane, Vec3 normal);

/* A lower bound on how far the group lies outside one side of a triangle in plan. It is negative if they may
 * overlap. */
double face_group_beside(const FaceGroup *group, const Triangle *triangle);
