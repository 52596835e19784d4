/* Covers a matrix with columns. Each is a square pillar under an inverted pyramid, its head. */
#pragma once

#include "generate/columns/matrix.h"
#include "model/supports.h"

/* A square of blocks. `x` and `y` are those of its first block. */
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

/* The height of a pillar's foot at a point of the grid, which is the highest floor of the pillar's blocks
 * round that point. */
double pillar_foot_z(const Matrix *matrix, Pillar pillar, int x, int y);

typedef struct {
    Matrix matrix; /* the head's blocks are CELL_GROWING, and the heights are those of its top */
    Pillar pillar;
    double neck_z;       /* where the head leaves the pillar */
    SupportSolid column; /* complete except for its faces and its volume */
} Head;

static inline double head_underside_z(const Head *head, const ColumnRules *terms, double x, double y) {
    return head->neck_z + pillar_distance(head->pillar, x, y) * terms->block_mm * terms->head_slope;
}

/* Sinks pockets into the top of a head, between ribs that are close enough to hold the overhang (the paper's
 * figure 16). */
void head_hollow(Head *head, const ColumnRules *terms);

typedef LIST(Head) Heads;

/* Adds columns to `heads`, starting at the lowest place. A block stays bare only if no pillar or head can
 * reach it. */
void heads_cover(Matrix *matrix, const ColumnRules *terms, Heads *heads, const Control *control);
