/* The supporting surface matrix of Boyard et al. It describes one unbroken stretch of overhang by heights at
 * the points of a grid, angles between the points, and a priority for each block. */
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
    double *heights;      /* at the points; the part lies nowhere below the surface that they span */
    const Block **blocks; /* NULL for none; their floors are the paper's second matrix */
    uint8_t *states;
} Matrix;

/* Returns a matrix with no blocks, and with every height infinite. */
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

/* Cells outside the matrix count as CELL_DONE. */
static inline CellState matrix_state(const Matrix *matrix, int x, int y) {
    bool within = x >= 0 && y >= 0 && x < matrix->width && y < matrix->depth;
    return within ? matrix->states[matrix_cell(matrix, x, y)] : CELL_DONE;
}

/* The mean height of a block's four corners. */
double matrix_block_height(const Matrix *matrix, int x, int y);

/* The angle of the surface from a point to the next along x or y. It is negative if the surface falls. */
double matrix_angle_deg(const Matrix *matrix, int x, int y, bool along_y);

/* The priority is 0 for a block that is not bare. Otherwise it is 1, multiplied by ten for each neighbour
 * that is not bare, and at most PRIORITY_ORPHAN. */
int matrix_priority(const Matrix *matrix, int x, int y);

/* The paper's step 3: marks as done each block on the border that is steeper than the angle, unless it is
 * under an enforcer. */
void matrix_skip_steep(Matrix *matrix, double angle_deg);

/* Sorts the blocks into matrices. Overhangs that lie above one another, or a step apart, get separate
 * matrices. */

typedef struct {
    const Blocks *blocks;
    const ColumnRules *terms;
    Matrix plan; /* scratch space that spans all the stacks; empty between calls */
    bool *taken; /* for each block */
    size_t next;
} MatrixFinder;

MatrixFinder matrix_finder_make(const Blocks *blocks, const ColumnRules *terms);
void matrix_finder_clear(MatrixFinder *finder);

/* Returns false when no block is left. Otherwise the caller must clear the matrix. */
bool matrix_finder_next(MatrixFinder *finder, Matrix *matrix);
