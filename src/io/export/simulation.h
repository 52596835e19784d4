/* Writes the beams and the simulation's fields for other programs. docs/simulation.md describes the files. */
#pragma once

#include "pipeline/build_run.h"

/* A row for each member of the beams of all parts. It needs no simulation. */
bool beams_write_csv(const BuildResult *result, const char *path, GError **error);

/* For these two, the simulation of every part must have figures. */
bool simulation_write_displacements(const BuildResult *result, const char *path, const Control *control,
                                    GError **error);
bool simulation_write_vtu(const BuildResult *result, const char *path, const Control *control,
                          GError **error);
