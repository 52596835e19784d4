/* Supporting surface matrices, after Boyard et al., "Support optimization for additive manufacturing:
 * application to FDM", 2018. Each is gathered by a flood fill over the blocks whose ceilings join. */
#include "generate/columns/matrix.h"

Matrix matrix_make(int width, int depth, double block_mm) {
    g_assert(width >= 0 && depth >= 0 && block_mm > 0);
    Matrix matrix = {.width = width, .depth = depth, .block_mm = block_mm};
    size_t cells = matrix_cell(&matrix, 0, depth), points = matrix_point(&matrix, 0, depth + 1);
    matrix.heights = g_new(double, points);
    for (size_t i = 0; i < points; i++)
        matrix.heights[i] = INFINITY;
    matrix.blocks = g_new0(const Block *, cells + 1);
    matrix.states = g_new0(uint8_t, cells + 1);
    return matrix;
}

void matrix_clear(Matrix *matrix) {
    g_free(matrix->heights);
    g_free((void *)matrix->blocks);
    g_free(matrix->states);
}

double matrix_block_height(const Matrix *matrix, int x, int y) {
    double sum = 0;
    for (int k = 0; k < 4; k++)
        sum += matrix_height(matrix, x + corner_x(k), y + corner_y(k));
    return sum / 4;
}

double matrix_angle_deg(const Matrix *matrix, int x, int y, bool along_y) {
    double rise = matrix_height(matrix, x + !along_y, y + along_y) - matrix_height(matrix, x, y);
    return atan2(rise, matrix->block_mm) / radians(1);
}

int matrix_priority(const Matrix *matrix, int x, int y) {
    if (matrix_state(matrix, x, y) != CELL_BARE)
        return 0;
    int priority = 1;
    for (int step = -1; step <= 1; step += 2) {
        priority *= matrix_state(matrix, x + step, y) == CELL_BARE ? 1 : 10;
        priority *= matrix_state(matrix, x, y + step) == CELL_BARE ? 1 : 10;
    }
    return MIN(priority, PRIORITY_ORPHAN);
}

static bool is_steep(const Matrix *matrix, int x, int y, bool along_y, double angle_deg) {
    return fabs(matrix_angle_deg(matrix, x, y, along_y)) > angle_deg &&
           fabs(matrix_angle_deg(matrix, x + along_y, y + !along_y, along_y)) > angle_deg;
}

void matrix_skip_steep(Matrix *matrix, double angle_deg) {
    Indices steep = {0};
    for (int y = 0; y < matrix->depth; y++)
        for (int x = 0; x < matrix->width; x++)
            if (matrix_priority(matrix, x, y) > 1 && !matrix->blocks[matrix_cell(matrix, x, y)]->painted &&
                (is_steep(matrix, x, y, false, angle_deg) || is_steep(matrix, x, y, true, angle_deg)))
                LIST_ADD(&steep, (uint32_t)matrix_cell(matrix, x, y));
    for (size_t i = 0; i < steep.count; i++)
        matrix->states[steep.items[i]] = CELL_DONE;
    g_free(steep.items);
}

/* Sorting the blocks into matrices. */

MatrixFinder matrix_finder_make(const Blocks *blocks, const ColumnRules *terms) {
    MatrixFinder finder = {blocks, terms, matrix_make(blocks->width, blocks->depth, terms->block_mm),
                           g_new0(bool, blocks->list.count + 1), 0};
    /* Leave out the blocks that are too low for either a pillar or a head. */
    for (size_t i = 0; i < blocks->list.count; i++) {
        const Block *block = &blocks->list.items[i];
        double bottom = block->footing ? block->floor.centre.z : block->clear_z;
        finder.taken[i] = block->ceiling.centre.z - terms->rules.gap_mm < bottom + THINNEST_MM;
    }
    return finder;
}

void matrix_finder_clear(MatrixFinder *finder) {
    matrix_clear(&finder->plan);
    g_free(finder->taken);
}

/* Enters a block as bare. Each point takes the lowest ceiling of the blocks round it. */
static void enter(Matrix *matrix, int x, int y, const Block *block) {
    matrix->blocks[matrix_cell(matrix, x, y)] = block;
    matrix->states[matrix_cell(matrix, x, y)] = CELL_BARE;
    for (int k = 0; k < 4; k++) {
        double *height = &matrix->heights[matrix_point(matrix, x + corner_x(k), y + corner_y(k))];
        *height = lesser(*height, ramp_corner(&block->ceiling, k).z);
    }
}

/* Whether the block's cell is free and its ceiling joins those already in the plan. */
static bool continues(const MatrixFinder *finder, const Block *block) {
    double step = finder->terms->block_mm * finder->terms->rules.slope;
    for (int k = 0; k < 4; k++) {
        double height = matrix_height(&finder->plan, block->x + corner_x(k), block->y + corner_y(k));
        if (height < INFINITY && fabs(height - ramp_corner(&block->ceiling, k).z) > step)
            return false;
    }
    return matrix_state(&finder->plan, block->x, block->y) == CELL_DONE;
}

static void join(MatrixFinder *finder, int x, int y, Indices *members) {
    const Blocks *blocks = finder->blocks;
    if (x < 0 || y < 0 || x >= blocks->width || y >= blocks->depth)
        return;
    size_t stack = blocks_stack(blocks, x, y);
    for (uint32_t i = blocks->first[stack]; i < blocks->first[stack + 1]; i++) {
        if (!finder->taken[i] && continues(finder, &blocks->list.items[i])) {
            finder->taken[i] = true;
            enter(&finder->plan, x, y, &blocks->list.items[i]);
            LIST_ADD(members, i);
        }
    }
}

/* Moves the members from the plan into a matrix of their own size. */
static Matrix cut_out(MatrixFinder *finder, const Indices *members) {
    Matrix *plan = &finder->plan;
    const Block *all = finder->blocks->list.items;
    int low_x = plan->width, low_y = plan->depth, high_x = 0, high_y = 0;
    for (size_t i = 0; i < members->count; i++) {
        const Block *block = &all[members->items[i]];
        low_x = MIN(low_x, block->x);
        low_y = MIN(low_y, block->y);
        high_x = MAX(high_x, block->x);
        high_y = MAX(high_y, block->y);
    }
    Matrix matrix = matrix_make(high_x - low_x + 1, high_y - low_y + 1, plan->block_mm);
    for (size_t i = 0; i < members->count; i++) {
        const Block *block = &all[members->items[i]];
        enter(&matrix, block->x - low_x, block->y - low_y, block);
        matrix.origin = vec_step(ramp_corner(&block->floor, 0), (Vec3){low_x - block->x, low_y - block->y, 0},
                                 plan->block_mm);
        plan->states[matrix_cell(plan, block->x, block->y)] = CELL_DONE;
        for (int k = 0; k < 4; k++)
            plan->heights[matrix_point(plan, block->x + corner_x(k), block->y + corner_y(k))] = INFINITY;
    }
    return matrix;
}

bool matrix_finder_next(MatrixFinder *finder, Matrix *matrix) {
    const Blocks *blocks = finder->blocks;
    while (finder->next < blocks->list.count && finder->taken[finder->next])
        finder->next++;
    if (finder->next == blocks->list.count)
        return false;
    Indices members = {0};
    join(finder, blocks->list.items[finder->next].x, blocks->list.items[finder->next].y, &members);
    for (size_t i = 0; i < members.count; i++) {
        const Block *block = &blocks->list.items[members.items[i]];
        for (int step = -1; step <= 1; step += 2) {
            join(finder, block->x + step, block->y, &members);
            join(finder, block->x, block->y + step, &members);
        }
    }
    *matrix = cut_out(finder, &members);
    g_free(members.items);
    return true;
}
