/* The parts and measurements that the tests of this folder share. */
#pragma once

#include "support/jobs.h"
#include "support/solids.h"

/* A block of 2 by 2 by 1 mm, whose supports are slender if it is lifted high. */
GArray *model_chip(void);

/* A post with a roof at z = 10, and a thin shelf at z = 5 that lies under part of the roof. */
GArray *model_porch(void);

/* A finished job at quick effort, with a preset's values changed by "key=value key=value". */
Job *support_with_preset(const GArray *triangles, const char *preset, const char *changes);

/* Cuts the mesh at the height of `centre`, and returns how far the section reaches from that point. */
double section_radius_mm(const Mesh *mesh, Vec3 centre);

/* Asserts that the exact shapes, struts and pads, have the volume of the mesh to within 0.5%. */
void assert_struts_match_mesh(const Job *job);

/* The first node of this kind. Asserts that there is one. */
const Node *first_node(const Supports *supports, NodeKind kind);

void add_cone_tests(void);
void add_damage_tests(void);
void add_estimate_tests(void);
void add_footing_tests(void);
void add_holding_tests(void);
void add_sturdy_tests(void);
