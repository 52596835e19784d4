/* Volumes as sums over vertical lines. Only lines that meet the subject are ever made, band by band, so
 * neither time nor memory grows with the empty plan area. */
#pragma once

#include "base/control.h"
#include "measure/crossings.h"
#include "mesh/mesh.h"

typedef struct {
    const Mesh *mesh;
    const bool *marks; /* NULL for every face; otherwise only those whose mark equals `marked` */
    bool marked;
} FaceSet;

/* Lengths in mm along a line, and volumes in mm3 once they are summed. */
typedef struct {
    double wanted, reference;
} ProbeSums;

typedef struct {
    FaceSet subject, surroundings;
    Box bounds; /* of the subject */
    double pitch_mm;
    ProbeSums (*measure_line)(const Crossing *upwards, size_t count);
} Probe;

/* The same on any number of threads. Incomplete if cancelled. */
ProbeSums probe_run(const Probe *probe, const Control *control);
