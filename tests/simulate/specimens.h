/* Small builds for the simulation's tests. */
#pragma once

#include "analysis/simulate/simulate.h"
#include "support/files.h"
#include "support/solids.h"

/* Titanium's defaults. */
#define MODULUS_MPA 110000.0
#define POISSON_RATIO 0.33

/* Simulates a shape where it stands. `supports` may be NULL. */
Simulation *simulate_shape(const GArray *triangles, const Supports *supports, const char *changes);

/* The displacement of the corner at a point, which must be one. */
Vec3 moved_at(const Simulation *simulation, const Deformed *stage, Vec3 at);

int32_t add_node(Supports *supports, NodeKind kind, Vec3 at);

/* An upright beam from a point of the part down to the plate. */
void add_pillar(Supports *supports, Vec3 tip, double radius_mm);

void add_closed_form_tests(void);
void add_measured_tests(void);
void add_behaviour_tests(void);
void add_command_tests(void);
void add_anchoring_tests(void);
