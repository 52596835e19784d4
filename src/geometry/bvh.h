/* Finds a mesh's faces along rays and near points. Safe to query from many threads. */
#pragma once

#include "geometry/mesh.h"

typedef struct Bvh Bvh;

/* The mesh must outlive it. */
Bvh *bvh_new(const Mesh *mesh, GError **error);
void bvh_free(Bvh *bvh);

/* The first face along a unit direction, within `length`. */
bool bvh_first_face(const Bvh *bvh, Vec3 from, Vec3 direction, double length, uint32_t *face);

/* Returns true to end the search. */
typedef bool (*FaceVisitor)(uint32_t face, void *data);

/* Visits every face that may lie within the radius, and some more. True if the visitor ended it. */
bool bvh_visit_near(const Bvh *bvh, Vec3 centre, double radius, FaceVisitor visit, void *data);

/* Visits every face that the ray passes through, in no order. False if it passed so near an edge
 * that a face may have been visited twice or not at all. */
bool bvh_visit_along(const Bvh *bvh, Vec3 from, Vec3 direction, FaceVisitor visit, void *data);
