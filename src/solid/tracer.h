/* Finds a mesh's faces along rays and near points. Safe to query from many threads. */
#pragma once

#include "mesh/mesh.h"

typedef struct Tracer Tracer;

/* The mesh must outlive it. */
Tracer *tracer_new(const Mesh *mesh, GError **error);
void tracer_free(Tracer *tracer);

/* The first face along a unit direction, within `length`. */
bool tracer_first_face(const Tracer *tracer, Vec3 from, Vec3 direction, double length, uint32_t *face);

/* Returns true to end the search. */
typedef bool (*FaceVisitor)(uint32_t face, void *data);

/* Visits every face that may lie within the radius, and some more. True if the visitor ended it. */
bool tracer_visit_near(const Tracer *tracer, Vec3 centre, double radius, FaceVisitor visit, void *data);

/* Visits every face that the ray passes through, in no order. False if it passed so near an edge
 * that a face may have been visited twice or not at all. */
bool tracer_visit_along(const Tracer *tracer, Vec3 from, Vec3 direction, FaceVisitor visit, void *data);
