/* Builds round and random shapes for tests, generates their supports, and inspects the result. */
#pragma once

#include "base/random.h"
#include "pipeline/pipeline.h"
#include "support/prisms.h"

/* Adds a pyramid on a horizontal regular polygon. The apex may be above or below the base. */
void add_cone(GArray *triangles, Vec3 base_centre, double radius, int sides, Vec3 apex);
void add_ellipsoid(GArray *triangles, Vec3 centre, Vec3 radii, int sides);
void add_ring(GArray *triangles, Vec3 centre, double radius, double thickness, int sides);

/* Rotates the triangles from index `first` on about an axis through the origin, then shifts them. */
void move_triangles(GArray *triangles, size_t first, Vec3 axis, double angle_rad, Vec3 shift);

/* Returns a few random shells, which may overlap, in a random pose. */
GArray *random_solid(Random *random);

/* Returns random settings within the ranges that printers use, as text for settings_from. Free it with
 * g_free. */
char *random_settings(Random *random);

/* Applies changes of the form "key=value key=value", and asserts that each is allowed. */
void settings_change(Settings *settings, const char *changes);

/* The defaults at quick effort, with such changes. */
Settings settings_from(const char *changes);

Part *part_of(const GArray *triangles);

/* Asserts that a face of the part lies at the point. */
uint32_t part_face_at(const Part *part, Vec3 point);

/* Opens a mesh by dropping the faces whose centres lie at that height. */
void drop_faces_at_height(Mesh *mesh, double z_mm);

/* Returns a finished job, which need not be verified. */
Job *support_triangles(const GArray *triangles, const char *changes);

/* Asserts that the job has no faults, and logs the first few if it has. */
void assert_verified(const Job *job);

void assert_near(double value, double expected, double share);

size_t count_faults(const Verdict *verdict, FaultKind kind);

/* How many nodes of a kind lie in a box. */
size_t count_nodes(const Supports *supports, NodeKind kind, Vec3 low, Vec3 high);
