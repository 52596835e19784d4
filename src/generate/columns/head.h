/* One column as a matrix of its own (section 2.6), and how it grows from its pillar (steps 6 and 7). */
#pragma once

#include "generate/columns/matrix.h"
#include "model/columns.h"

/* A square of blocks, by its corner with the least x and y. */
typedef struct {
    int x, y, width;
} Pillar;

/* How many blocks a point of the grid lies outside the pillar, along the farther axis. */
static inline double pillar_distance(Pillar pillar, double x, double y) {
    double half = pillar.width / 2.0;
    return greater(greater(fabs(x - pillar.x - half), fabs(y - pillar.y - half)) - half, 0);
}

static inline bool pillar_covers(Pillar pillar, int x, int y) {
    return x >= pillar.x && y >= pillar.y && x < pillar.x + pillar.width && y < pillar.y + pillar.width;
}

/* The height of a pillar's foot at a point: the highest that the floors of its blocks ask for. */
double pillar_foot_z(const Matrix *matrix, Pillar pillar, int x, int y);

typedef struct {
    Matrix matrix; /* its own blocks are CELL_GROWING, and the heights are those of its top */
    Pillar pillar;
    double neck_z; /* where the head leaves the pillar */
    Column column; /* but for its faces and its volume */
} Head;

static inline double head_underside_z(const Head *head, const ColumnRules *terms, double x, double y) {
    return head->neck_z + pillar_distance(head->pillar, x, y) * terms->block_mm * terms->head_slope;
}

/* Figure 16: sinks pockets into the top, between ribs that are close enough to hold the overhang. */
void head_hollow(Head *head, const ColumnRules *terms);

/* Steps 4 and 5: where the pillars stand, lowest first, until the matrix is covered. */

typedef LIST(Head) Heads;

/* Adds a head for each pillar. Blocks stay bare only where no pillar or head can get. */
void heads_cover(Matrix *matrix, const ColumnRules *terms, Heads *heads, const Control *control);
