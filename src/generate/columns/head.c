/* Places pillars and grows their heads. The lowest place with room for a pillar is taken first. Its head
 * grows ring by ring while the column stays within `ratio` of a solid block, and then takes in the orphans:
 * blocks that could not get a pillar of their own. When no place is left, narrower pillars are tried.
 *
 * These are steps 4 to 7 of Boyard et al., "Support optimization for additive manufacturing: application to
 * FDM", 2018. */
#include "generate/columns/head.h"

#include "base/ranking.h"

/* A head stops growing once its share of a solid block exceeds both the ratio and its best share so far by
 * this factor. */
#define PAST_THE_BEST 1.25

double pillar_foot_z(const Matrix *matrix, Pillar pillar, int x, int y) {
    double z = 0;
    for (int k = 0; k < 4; k++) {
        int block_x = x - corner_x(k), block_y = y - corner_y(k);
        if (pillar_covers(pillar, block_x, block_y))
            z = greater(z, ramp_corner(&matrix->blocks[matrix_cell(matrix, block_x, block_y)]->floor, k).z);
    }
    return z;
}

/* Running totals for a growing column. Volumes are in units of one block's area, so they are sums of heights.
 * The neck must lie between least_neck_z and neck_z, and `count` leaves out the pillar's blocks. */
typedef struct {
    size_t count;
    double least_neck_z, neck_z;
    double above_plate_mm; /* the column's volume if its neck were at z = 0 */
    /* The volume of a solid fill under the same blocks. */
    double block_mm;
} HeadSums;

static bool has_room(const HeadSums *sums) {
    return sums->neck_z >= sums->least_neck_z;
}

/* The totals for a pillar without a head. They have no room if the foot would not rest on its floor. */
static HeadSums sum_pillar(const Matrix *matrix, const ColumnRules *terms, Pillar pillar) {
    HeadSums sums = {.neck_z = INFINITY};
    for (int i = 0; i < pillar.width * pillar.width; i++) {
        int x = pillar.x + i % pillar.width, y = pillar.y + i / pillar.width;
        const Block *block = matrix->blocks[matrix_cell(matrix, x, y)];
        for (int k = 0; k < 4; k++) {
            double foot_z = pillar_foot_z(matrix, pillar, x + corner_x(k), y + corner_y(k));
            double top_z = matrix_height(matrix, x + corner_x(k), y + corner_y(k)) - terms->rules.gap_mm;
            bool rests = foot_z - ramp_corner(&block->floor, k).z <= terms->seat_mm / 2;
            sums.least_neck_z = rests ? greater(sums.least_neck_z, foot_z + THINNEST_MM) : INFINITY;
            sums.neck_z = lesser(sums.neck_z, top_z - THINNEST_MM);
            sums.above_plate_mm += (top_z - foot_z) / 4;
            sums.block_mm += (top_z - foot_z) / 4;
        }
    }
    return sums;
}

/* Whether all the pillar's blocks are bare, are high enough, and give it one even footing. */
static bool pillar_fits(const Matrix *matrix, const ColumnRules *terms, Pillar pillar) {
    for (int i = 0; i < pillar.width * pillar.width; i++) {
        int x = pillar.x + i % pillar.width, y = pillar.y + i / pillar.width;
        if (matrix_state(matrix, x, y) != CELL_BARE || !matrix->blocks[matrix_cell(matrix, x, y)]->footing)
            return false;
    }
    HeadSums sums = sum_pillar(matrix, terms, pillar);
    return has_room(&sums);
}

typedef struct {
    Matrix *matrix;
    const ColumnRules *terms;
    Pillar pillar;
    HeadSums sums;
    Indices cells; /* the first `sums.count` are the head's cells outside the pillar */
    bool orphans_only;
} Growth;

/* The column's volume as a share of a solid fill. */
static double share_of_block(const HeadSums *sums) {
    return (sums->above_plate_mm - (double)sums->count * sums->neck_z) / sums->block_mm;
}

static bool is_growing(const Growth *growth, int x, int y) {
    return matrix_state(growth->matrix, x, y) == CELL_GROWING;
}

static bool is_narrow(const Growth *growth, int x, int y, int step_x, int step_y) {
    int run = 1, wanted = growth->terms->pillar_blocks;
    for (int way = -1; way <= 1; way += 2)
        for (int i = way;
             run < wanted && matrix_state(growth->matrix, x + i * step_x, y + i * step_y) == CELL_BARE;
             i += way)
            run++;
    return run < wanted;
}

/* Whether a block is hemmed in on three sides, or lies in a strip that is narrower than a pillar. */
static bool is_orphan(const Growth *growth, int x, int y) {
    return matrix_priority(growth->matrix, x, y) == PRIORITY_ORPHAN || is_narrow(growth, x, y, 1, 0) ||
           is_narrow(growth, x, y, 0, 1);
}

/* Adds the block to the head if one pyramid can pass under the top and over the floor of this block and of
 * all the others. */
static void try_block(Growth *growth, int x, int y) {
    Matrix *matrix = growth->matrix;
    if (matrix_state(matrix, x, y) != CELL_BARE || (growth->orphans_only && !is_orphan(growth, x, y)))
        return;
    const Block *block = matrix->blocks[matrix_cell(matrix, x, y)];
    HeadSums sums = growth->sums;
    for (int k = 0; k < 4; k++) {
        double top_z = matrix_height(matrix, x + corner_x(k), y + corner_y(k)) - growth->terms->rules.gap_mm;
        double rise = pillar_distance(growth->pillar, x + corner_x(k), y + corner_y(k)) * matrix->block_mm *
                      growth->terms->head_slope;
        sums.least_neck_z = greater(sums.least_neck_z, block->clear_z - rise);
        sums.neck_z = lesser(sums.neck_z, top_z - THINNEST_MM - rise);
        sums.above_plate_mm += (top_z - rise) / 4;
        sums.block_mm += (top_z - block->floor.centre.z) / 4;
    }
    if (!has_room(&sums))
        return;
    sums.count++;
    growth->sums = sums;
    matrix->states[matrix_cell(matrix, x, y)] = CELL_GROWING;
    LIST_ADD(&growth->cells, (uint32_t)matrix_cell(matrix, x, y));
}

/* Grows one side of a ring, without its corners. A block must rest on the block inward of it, or else hang on
 * a neighbour that does. Hanging lets a head follow a border that runs aslant. */
static void grow_side(Growth *growth, int x, int y, int length, int in_x, int in_y) {
    int along_x = in_x == 0, along_y = in_y == 0;
    for (int hanging = 0; hanging < 2; hanging++) {
        for (int i = 0; i < length; i++) {
            bool is_borne = false;
            for (int j = MAX(i - hanging, 0); j <= MIN(i + hanging, length - 1); j++)
                is_borne |= is_growing(growth, x + j * along_x + in_x, y + j * along_y + in_y) &&
                            (j == i || is_growing(growth, x + j * along_x, y + j * along_y));
            if (is_borne)
                try_block(growth, x + i * along_x, y + i * along_y);
        }
    }
}

/* Returns whether the ring added any block. */
static bool grow_ring(Growth *growth, int ring) {
    size_t before = growth->sums.count;
    int length = growth->pillar.width + 2 * (ring - 1);
    int low_x = growth->pillar.x - ring, low_y = growth->pillar.y - ring;
    grow_side(growth, low_x + 1, low_y, length, 0, 1);
    grow_side(growth, low_x + 1, low_y + length + 1, length, 0, -1);
    grow_side(growth, low_x, low_y + 1, length, 1, 0);
    grow_side(growth, low_x + length + 1, low_y + 1, length, -1, 0);
    for (int k = 0; k < 4; k++) {
        int x = low_x + corner_x(k) * (length + 1), y = low_y + corner_y(k) * (length + 1);
        int in_x = 1 - 2 * corner_x(k), in_y = 1 - 2 * corner_y(k);
        if (is_growing(growth, x + in_x, y + in_y) &&
            (is_growing(growth, x + in_x, y) || is_growing(growth, x, y + in_y)))
            try_block(growth, x, y);
    }
    return growth->sums.count > before;
}

/* Step 6: grows the widest head that is within the ratio, or else the one that comes nearest to it. Returns
 * the number of rings. */
static int grow_within_ratio(Growth *growth, int fair_rings) {
    HeadSums best = growth->sums;
    int best_ring = 0;
    for (int ring = 1; grow_ring(growth, ring); ring++) {
        double share = share_of_block(&growth->sums);
        double bar = greater(ring <= fair_rings ? growth->terms->ratio : 0, share_of_block(&best));
        if (share > PAST_THE_BEST * bar)
            break;
        if (share <= bar) {
            best = growth->sums;
            best_ring = ring;
        }
    }
    while (growth->cells.count > best.count)
        growth->matrix->states[growth->cells.items[--growth->cells.count]] = CELL_BARE;
    growth->sums = best;
    return best_ring;
}

/* How many rings of blocks a head would get under a wide, level ceiling of this height. `within_ratio`
 * tells whether it would then meet the ratio. */
static int head_ideal_rings(const ColumnRules *terms, double height_mm, bool *within_ratio) {
    double width = terms->pillar_blocks * terms->block_mm, least = 1;
    int best = 0;
    for (int ring = 1; ring * terms->block_mm * terms->head_slope < height_mm; ring++) {
        double out = ring * terms->block_mm, depth = out * terms->head_slope, wide = width + 2 * out;
        double head = depth * (squared(width) + width * wide + squared(wide)) / 3;
        double share = (squared(width) * (height_mm - depth) + head) / (squared(wide) * height_mm);
        best = share <= greater(terms->ratio, least) ? ring : best;
        least = lesser(least, share);
    }
    *within_ratio = least <= terms->ratio;
    return best;
}

static SupportSolid describe(const Growth *growth) {
    const Matrix *matrix = growth->matrix;
    Pillar pillar = growth->pillar;
    const Block *middle =
        matrix->blocks[matrix_cell(matrix, pillar.x + pillar.width / 2, pillar.y + pillar.width / 2)];
    SupportSolid column = {.kind = SOLID_COLUMN,
                           .foot = middle->floor.centre,
                           .block_mm3 = growth->sums.block_mm * squared(matrix->block_mm),
                           .area_mm2 = (double)growth->cells.count * squared(matrix->block_mm),
                           .on_part = middle->on_part};
    bool could_meet_ratio = false;
    head_ideal_rings(growth->terms, column.block_mm3 / column.area_mm2, &could_meet_ratio);
    column.too_low = !could_meet_ratio && share_of_block(&growth->sums) > growth->terms->ratio;
    return column;
}

/* Moves the grown blocks into a matrix of their own. */
static Head take_head(const Growth *growth) {
    Matrix *matrix = growth->matrix;
    int low_x = matrix->width, low_y = matrix->depth, high_x = 0, high_y = 0;
    for (size_t i = 0; i < growth->cells.count; i++) {
        int x = (int)growth->cells.items[i] % matrix->width, y = (int)growth->cells.items[i] / matrix->width;
        low_x = MIN(low_x, x);
        high_x = MAX(high_x, x);
        low_y = MIN(low_y, y);
        high_y = MAX(high_y, y);
    }
    Head head = {matrix_make(high_x - low_x + 1, high_y - low_y + 1, matrix->block_mm),
                 {growth->pillar.x - low_x, growth->pillar.y - low_y, growth->pillar.width},
                 growth->sums.neck_z,
                 describe(growth)};
    Matrix *own = &head.matrix;
    own->origin = vec_step(matrix->origin, (Vec3){low_x, low_y, 0}, matrix->block_mm);
    for (size_t i = 0; i < growth->cells.count; i++) {
        uint32_t cell = growth->cells.items[i];
        int x = (int)cell % matrix->width - low_x, y = (int)cell / matrix->width - low_y;
        matrix->states[cell] = CELL_DONE;
        own->states[matrix_cell(own, x, y)] = CELL_GROWING;
        own->blocks[matrix_cell(own, x, y)] = matrix->blocks[cell];
        for (int k = 0; k < 4; k++)
            own->heights[matrix_point(own, x + corner_x(k), y + corner_y(k))] =
                matrix_height(matrix, low_x + x + corner_x(k), low_y + y + corner_y(k)) -
                growth->terms->rules.gap_mm;
    }
    return head;
}

/* Grows a head on a pillar that fits, and marks its blocks as done. Beyond `fair_rings` the head grows only
 * if that lowers its share of a solid block. */
static Head head_grow(Matrix *matrix, const ColumnRules *terms, Pillar pillar, int fair_rings) {
    Growth growth = {matrix, terms, pillar, sum_pillar(matrix, terms, pillar), {0}, false};
    int blocks = pillar.width * pillar.width;
    for (int i = 0; i < blocks; i++)
        matrix->states[matrix_cell(matrix, pillar.x + i % pillar.width, pillar.y + i / pillar.width)] =
            CELL_GROWING;
    int rings = grow_within_ratio(&growth, fair_rings);
    growth.orphans_only = true;
    for (int more = 1; more < MAX(terms->pillar_blocks, 2); more++)
        grow_ring(&growth, rings + more);
    for (int i = 0; i < blocks; i++)
        LIST_ADD(&growth.cells,
                 (uint32_t)matrix_cell(matrix, pillar.x + i % pillar.width, pillar.y + i / pillar.width));
    Head head = take_head(&growth);
    g_free(growth.cells.items);
    return head;
}

/* Hollow heads. */

/* The width of a pocket as a multiple of the reach. The rib on each side holds the overhang up to the
 * pocket's middle. */
#define POCKET_REACHES 1.4

enum {
    POCKET_LENGTH_IN_WIDTHS = 4
};

/* Whether the four blocks round a point are separated from the head's border by at least one more block. */
static bool is_within_rim(const Matrix *matrix, int x, int y) {
    for (int i = 0; i < 16; i++)
        if (matrix_state(matrix, x - 2 + i % 4, y - 2 + i / 4) != CELL_GROWING)
            return false;
    return true;
}

void head_hollow(Head *head, const ColumnRules *terms) {
    Matrix *matrix = &head->matrix;
    int period = 1 + MAX((int)(POCKET_REACHES * terms->rules.reach_mm / terms->block_mm), 2);
    double wall_mm = 2 * terms->block_mm * greater(terms->head_slope, 1);
    for (int y = 0; y < matrix->depth; y++) {
        for (int x = 0; x < matrix->width; x++) {
            double *top = &matrix->heights[matrix_point(matrix, x, y)];
            if (y % period > 1 && x % (POCKET_LENGTH_IN_WIDTHS * period) > 1 && is_within_rim(matrix, x, y))
                *top = lesser(*top, head_underside_z(head, terms, x, y) + wall_mm);
        }
    }
}

/* Choosing where the pillars stand. */

/* A pillar that has been narrowed to fit is at most this many times as high as it is wide. */
#define MOST_SLENDER 20

static Pillar pillar_round(int x, int y, int width) {
    return (Pillar){x - width / 2, y - width / 2, width};
}

static double room_mm(const Matrix *matrix, int x, int y) {
    return matrix_block_height(matrix, x, y) - matrix->blocks[matrix_cell(matrix, x, y)]->floor.centre.z;
}

static bool can_stand_at(const Matrix *matrix, const ColumnRules *terms, int x, int y, int width) {
    return matrix_state(matrix, x, y) == CELL_BARE &&
           (width == terms->pillar_blocks ||
            room_mm(matrix, x, y) <= MOST_SLENDER * width * matrix->block_mm) &&
           pillar_fits(matrix, terms, pillar_round(x, y, width));
}

/* How many bare blocks at the same height follow this one in the given direction. */
static int level_run(const Matrix *matrix, int x, int y, int step_x, int step_y) {
    double z = matrix_block_height(matrix, x, y);
    int run = 1;
    while (matrix_state(matrix, x + run * step_x, y + run * step_y) == CELL_BARE &&
           fabs(matrix_block_height(matrix, x + run * step_x, y + run * step_y) - z) < LEVEL_MM)
        run++;
    return run - 1;
}

/* Grows a column near (x, y). The paper does not say which of several equally low places to take. On a level
 * stretch, the pillar is moved off the border so that the stretch divides into equal heads, each centred on
 * its pillar. */
static Head grow_centred(Matrix *matrix, const ColumnRules *terms, int x, int y, int width) {
    bool within_ratio = false;
    int widest =
        width + 2 * head_ideal_rings(terms, room_mm(matrix, x, y) - terms->rules.gap_mm, &within_ratio);
    int shares[2] = {0};
    for (int pass = 0; pass < 3; pass++) {
        int step_x = pass % 2, step_y = 1 - step_x, behind = level_run(matrix, x, y, -step_x, -step_y);
        int run = behind + 1 + level_run(matrix, x, y, step_x, step_y), heads = (run - 1) / widest + 1;

        shares[step_y] = (run - 1) / heads + 1;
        for (int left = shares[step_y] / 2 - behind;
             left > 0 && can_stand_at(matrix, terms, x + step_x, y + step_y, width); left--) {
            x += step_x;
            y += step_y;
        }
    }
    int fair = MIN(shares[0], shares[1]);
    return head_grow(matrix, terms, pillar_round(x, y, width), fair > width ? fair / 2 - width / 2 : INT_MAX);
}

void heads_cover(Matrix *matrix, const ColumnRules *terms, Heads *heads, const Control *control) {
    g_assert(terms->pillar_blocks % 2 == 1);
    LIST(Ranked) order = {0};
    for (int y = 0; y < matrix->depth; y++)
        for (int x = 0; x < matrix->width; x++)
            if (matrix_state(matrix, x, y) == CELL_BARE)
                LIST_ADD(&order, (Ranked){round(matrix_block_height(matrix, x, y) / LEVEL_MM + 0.25),
                                          (uint32_t)matrix_cell(matrix, x, y)});
    ranked_sort(order.items, order.count);

    for (int width = terms->pillar_blocks; width > 0; width -= 2) {
        for (size_t i = 0; i < order.count && !control_cancelled(control); i++) {
            int x = (int)order.items[i].index % matrix->width, y = (int)order.items[i].index / matrix->width;
            while (can_stand_at(matrix, terms, x, y, width)) {
                Head head = grow_centred(matrix, terms, x, y, width);
                LIST_ADD(heads, head);
            }
        }
    }
    g_free(order.items);
}
