/* Parts and builds for the tests of the plate. */
#pragma once

#include "support/files.h"
#include "support/jobs.h"
#include "support/one-part.h"
#include "support/solids.h"

/* Few contacts, and parts that stand on the plate. */
#define PLATE_SETTINGS "lift=0 reach=2 clearance=0.2"

/* A wall at x = 0 to 2 with a roof at z = 10 that reaches to x = 12. It spans y = 0 to 6. */
Part *porch_new(void);

/* It needs no supports. */
Part *block_new(Vec3 low, Vec3 high);

/* Adds a part to the request's build, moved by so much. */
void add_at(BuildRequest *request, Part *part, double x_mm, double y_mm);

/* Asserts that the run gives no error. `searched` gets a bit for each part whose contacts were placed; it may
 * be NULL. */
BuildResult *run_build(const BuildRequest *request, unsigned *searched);

/* Whether two meshes of a result come this near to each other on the plate, by brute force. */
bool come_near(const BuildResult *result, size_t one, const Mesh *mesh, size_t other, const Mesh *other_mesh,
               double distance_mm);

void add_layout_tests(void);
void add_part_tests(void);
void add_saving_tests(void);
void add_command_tests(void);
