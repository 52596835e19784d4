/* The paper's supporting surface matrix: one unbroken stretch of overhang, as heights at the points
 * of a grid, angles between the points, and a priority for each block. */
#pragma once

#include "generate/columns/blocks.h"

enum {
    PRIORITY_ORPHAN = 1000
};

typedef enum {
    CELL_DONE,    /* the paper's grey: supported, or in no need of it */
    CELL_BARE,    /* white */
    CELL_GROWING, /* pink: in the column that is being built */
} CellState;

typedef struct {
    int width, depth; /* in blocks; there is one point more each way */
    double block_mm;
    Vec3 origin;
    double *heights;      /* the surface lies nowhere below the grid that these span */
    const Block **blocks; /* with their floors they are the paper's second matrix; NULL for none */
    uint8_t *states;
} Matrix;

/* With no block, and every height infinite. */
Matrix matrix_make(int width, int depth, double block_mm);
void matrix_clear(Matrix *matrix);

static inline size_t matrix_cell(const Matrix *matrix, int x, int y) {
    return (size_t)y * (size_t)matrix->width + (size_t)x;
}

static inline size_t matrix_point(const Matrix *matrix, int x, int y) {
    return (size_t)y * (size_t)(matrix->width + 1) + (size_t)x;
}

static inline double matrix_height(const Matrix *matrix, int x, int y) {
    return matrix->heights[matrix_point(matrix, x, y)];
}

/* Beyond its border all is done. */
static inline CellState matrix_state(const Matrix *matrix, int x, int y) {
    bool within = x >= 0 && y >= 0 && x < matrix->width && y < matrix->depth;
    return within ? matrix->states[matrix_cell(matrix, x, y)] : CELL_DONE;
}

/* The mean of a block's corners. */
double matrix_block_height(const Matrix *matrix, int x, int y);

/* From a point to the next along x or y; negative if the surface falls. */
double matrix_angle_deg(const Matrix *matrix, int x, int y, bool along_y);

/* 0 unless it is bare; else 1, times ten for each neighbour that is not, up to PRIORITY_ORPHAN. */
int matrix_priority(const Matrix *matrix, int x, int y);

/* Step 3: a block on the border needs no support if it rises more steeply than the angle. */
void matrix_skip_steep(Matrix *matrix, double angle_deg);

/* Sorts the blocks into matrices. Overhangs above one another, or a step apart, get one each. */

typedef struct {
    const Blocks *blocks;
    const ColumnRules *terms;
    Matrix plan; /* over all the stacks; empty between calls */
    bool *taken; /* for each block */
    size_t next;
} MatrixFinder;

MatrixFinder matrix_finder_make(const Blocks *blocks, const ColumnRules *terms);
void matrix_finder_clear(MatrixFinder *finder);

/* False when no block is left. The caller clears the matrix. */
bool matrix_finder_next(MatrixFinder *finder, Matrix *matrix);
