/* A bounding volume hierarchy (BVH) that finds a mesh's faces along rays and near points. Many threads may
 * query it at once. */
#pragma once

#include "geometry/mesh.h"

typedef struct Bvh Bvh;

/* The mesh must outlive the BVH. */
Bvh *bvh_new(const Mesh *mesh, GError **error);
void bvh_free(Bvh *bvh);

/* Finds the first face along a unit direction, within `length`. Returns false if there is none. */
bool bvh_first_face(const Bvh *bvh, Vec3 from, Vec3 direction, double length, uint32_t *face);

/* Returns true to end the search. */
typedef bool (*FaceVisitor)(uint32_t face, void *data);

/* Visits every face within the radius, and possibly some beyond it. Returns whether the visitor ended the
 * search. */
bool bvh_visit_near(const Bvh *bvh, Vec3 centre, double radius, FaceVisitor visit, void *data);

/* Visits every face that the ray passes through, in no particular order. Returns false if the ray passed so
 * near an edge that a face may have been visited twice or missed. */
bool bvh_visit_along(const Bvh *bvh, Vec3 from, Vec3 direction, FaceVisitor visit, void *data);
