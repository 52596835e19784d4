/* More closed shells for tests, and a way to support them. */
#pragma once

#include "base/random.h"
#include "pipeline/pipeline.h"
#include "support/prisms.h"

/* A pyramid that hangs from a level polygon, or stands on it if the apex is above. */
void add_cone(GArray *triangles, Vec3 base_centre, double radius, int sides, Vec3 apex);
void add_ellipsoid(GArray *triangles, Vec3 centre, Vec3 radii, int sides);
void add_ring(GArray *triangles, Vec3 centre, double radius, double thickness, int sides);

/* Turns the triangles from number `first` on about an axis through the origin, then shifts them. */
void move_triangles(GArray *triangles, size_t first, Vec3 axis, double angle_rad, Vec3 shift);

/* A few overlapping or separate shells of any kind, in any pose. */
GArray *random_solid(Random *random);

/* Within the ranges that printers use, as "key=value key=value". Free it with g_free. */
char *random_settings(Random *random);

/* The defaults at quick effort, changed by "key=value key=value". */
Settings settings_from(const char *changes);

Part *part_of(const GArray *triangles);

/* A finished job, verified or not. */
Job *support_triangles(const GArray *triangles, const char *changes);

/* Fails the test with the first faults, if there are any. */
void assert_verified(const Job *job);

size_t count_faults(const Verdict *verdict, FaultKind kind);

/* How many nodes of a kind lie in a box. */
size_t count_nodes(const Supports *supports, NodeKind kind, Vec3 low, Vec3 high);
