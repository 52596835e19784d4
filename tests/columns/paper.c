/* Tests the columns against the figures and formulas of Boyard et al., "Support optimization for additive
 * manufacturing: application to FDM", 2018. */
#include "scenes.h"

#include "generate/columns/head.h"

enum {
    WIDTH = 10,
    DEPTH = 15
};

/* The heights in figure 9, which rounds them to 0.1 mm. */
static const double heights[DEPTH + 1][WIDTH + 1] = {
    {27, 20, 18.6, 18.9, 20.1, 21.2, 22.4, 23.5, 24.7, 25.9, 27},
    {27, 21.6, 19.2, 19, 20, 21.1, 22.3, 23.5, 24.7, 25.8, 27},
    {27, 22.8, 19.9, 19.3, 19.8, 21, 22.2, 23.4, 24.6, 25.8, 27},
    {27, 23.7, 20.7, 19.7, 19.7, 20.8, 22, 23.3, 24.5, 25.8, 27},
    {27, 24.2, 21.6, 20.1, 19.8, 20.5, 21.8, 23, 24.4, 25.7, 27},
    {27, 24.7, 22.4, 20.5, 20, 20.3, 21.5, 22.9, 24.3, 25.6, 27},
    {27, 25, 23, 21.1, 20.2, 20.2, 21.1, 22.6, 24.1, 25.5, 27},
    {27, 25.2, 23.5, 21.7, 20.4, 20.1, 20.7, 22.2, 23.8, 25.4, 27},
    {27, 25.4, 23.8, 22.2, 20.7, 20.1, 20.4, 21.7, 23.5, 25.2, 27},
    {27, 25.5, 24.1, 22.6, 21.1, 20.2, 20.2, 21.1, 23, 25, 27},
    {27, 25.6, 24.3, 22.9, 21.5, 20.3, 20, 20.5, 22.4, 24.7, 27},
    {27, 25.7, 24.4, 23.1, 21.8, 20.5, 19.8, 20.1, 21.6, 24.2, 27},
    {27, 25.8, 24.5, 23.3, 22, 20.8, 19.7, 19.9, 20.7, 23.7, 27},
    {27, 25.8, 24.6, 23.4, 22.2, 21, 19.8, 19.2, 19.9, 22.8, 27},
    {27, 25.8, 24.7, 23.5, 22.3, 21.1, 20, 19, 19.2, 21.6, 27},
    {27, 25.9, 24.7, 23.5, 22.4, 21.2, 20.1, 18.9, 18.6, 20, 27},
};

typedef struct {
    Matrix matrix;
    Block blocks[DEPTH][WIDTH];
} Figure;

static void set_up(Figure *figure, G_GNUC_UNUSED gconstpointer data) {
    Matrix *matrix = &figure->matrix;
    *matrix = matrix_make(WIDTH, DEPTH, 2);
    for (int y = 0; y <= DEPTH; y++)
        for (int x = 0; x <= WIDTH; x++)
            matrix->heights[matrix_point(matrix, x, y)] = heights[y][x];
    for (int y = 0; y < DEPTH; y++) {
        for (int x = 0; x < WIDTH; x++) {
            figure->blocks[y][x] = (Block){.floor = {{2 * x + 1, 2 * y + 1, 0}, 1, 0, 0}, .footing = true};
            matrix->blocks[matrix_cell(matrix, x, y)] = &figure->blocks[y][x];
            matrix->states[matrix_cell(matrix, x, y)] = CELL_BARE;
        }
    }
}

static void tear_down(Figure *figure, G_GNUC_UNUSED gconstpointer data) {
    matrix_clear(&figure->matrix);
}

/* Figure 11 computes its angles from the unrounded heights. An error of 0.1 mm over one block is up to 2.9
 * degrees. */
static void test_angles(Figure *figure, G_GNUC_UNUSED gconstpointer data) {
    static const double along[][WIDTH] = {
        {-74.1, -34.8, 8.81, 29.9, 30.11, 29.9, 30.11, 29.9, 30.11, 29.9},
        {-69.6, -49.8, -6.28, 24.94, 30.54, 30.33, 30.54, 30.33, 30.54, 30.33}};
    static const double across[WIDTH + 1] = {0,     38.83, 17.48, 2.86,  -3.43, -2.86,
                                             -2.29, -1.72, -1.15, -0.57, 0};
    const Matrix *matrix = &figure->matrix;
    g_assert_cmpfloat_with_epsilon(matrix_angle_deg(matrix, 0, 0, false), -74.05, 0.005);
    g_assert_cmpfloat_with_epsilon(matrix_angle_deg(matrix, WIDTH - 1, DEPTH, false), 74.05, 0.005);
    for (int y = 0; y < 2; y++)
        for (int x = 0; x < WIDTH; x++)
            g_assert_cmpfloat_with_epsilon(matrix_angle_deg(matrix, x, y, false), along[y][x], 2.9);
    for (int x = 0; x <= WIDTH; x++)
        g_assert_cmpfloat_with_epsilon(matrix_angle_deg(matrix, x, 0, true), across[x], 2.9);
}

static void test_priorities(Figure *figure, G_GNUC_UNUSED gconstpointer data) {
    Matrix *matrix = &figure->matrix;
    for (int y = 0; y < DEPTH; y++)
        for (int x = 0; x < WIDTH; x++)
            g_assert_cmpint(matrix_priority(matrix, x, y), ==,
                            (x % (WIDTH - 1) ? 1L : 10L) * (y % (DEPTH - 1) ? 1 : 10));
    matrix->states[matrix_cell(matrix, 1, 0)] = CELL_DONE;
    g_assert_cmpint(matrix_priority(matrix, 1, 0), ==, 0);
    g_assert_cmpint(matrix_priority(matrix, 0, 0), ==, 1000);
    g_assert_cmpint(matrix_priority(matrix, 1, 1), ==, 10);
}

static void test_steep_border(Figure *figure, G_GNUC_UNUSED gconstpointer data) {
    matrix_skip_steep(&figure->matrix, 45);
    g_assert_cmpint(matrix_state(&figure->matrix, 0, 0), ==, CELL_DONE);
    g_assert_cmpint(matrix_state(&figure->matrix, 0, DEPTH - 1), ==, CELL_BARE);
    g_assert_cmpint(matrix_state(&figure->matrix, 1, 3), ==, CELL_BARE);
}

static void test_columns(Figure *figure, G_GNUC_UNUSED gconstpointer data) {
    Settings settings = settings_from("method=column resolution=2 reach=4 pillar_width=2");
    ColumnRules rules = column_rules_of(&settings, BOX_EMPTY);
    Heads heads = {0};
    heads_cover(&figure->matrix, &rules, &heads, &(Control){0});

    g_assert_cmpuint(heads.count, >=, 2);
    double area = 0, last_z = 0;
    for (Head *head = heads.items; head < heads.items + heads.count; head++) {
        double z = matrix_block_height(&head->matrix, head->pillar.x, head->pillar.y);
        g_assert_cmpfloat(z, >=, last_z - LEVEL_MM);
        g_assert_true(head > heads.items || z < 19);
        last_z = z;
        area += head->column.area_mm2;
        matrix_clear(&head->matrix);
    }
    g_assert_cmpfloat(area, ==, 4 * WIDTH * DEPTH);
    g_free(heads.items);
}

static void test_formulas(void) {
    g_assert_cmpint(octree_level(30, 0.25), ==, 7); /* the paper says 6, which leaves 0.47 mm */
    g_assert_cmpint(octree_level(32, 0.25), ==, 7);
    g_assert_cmpint(octree_level(32.1, 0.25), ==, 8);
    g_assert_cmpint(column_rules_pillar_blocks(2, 2), ==, 1);
    g_assert_cmpint(column_rules_pillar_blocks(2, 0.4), ==, 5);
    g_assert_cmpint(column_rules_pillar_blocks(2, 0.25), ==, 9);
}

static void add_volumes(const Octree *octree, uint32_t index, int levels_left, double volumes[3]) {
    const Octant *octant = &octree->octants.items[index];
    for (uint32_t k = 0; k < 8 && octant->children; k++)
        add_volumes(octree, octant->children + k, levels_left - 1, volumes);
    if (!octant->children)
        volumes[octant->kind] += pow(ldexp(octree->leaf_mm, levels_left), 3);
    g_assert_true(octant->kind != OCTANT_BOUNDARY || octant->children || levels_left == 0);
}

static void test_octree(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 1.5}, (Vec3){6.5, 6.5, 4.5});
    add_box(triangles, (Vec3){0, 0, 6.25}, (Vec3){2.5, 2.5, 6.5});
    g_autoptr(Part) part = part_of(triangles);
    g_autoptr(Solid) solid = solid_new(part->mesh, NULL, &(Control){0}, NULL);
    Octree octree = octree_build(solid, solid->bounds, 1, &(Control){0});
    double volumes[3] = {0};
    add_volumes(&octree, 0, octree.level, volumes);
    g_assert_cmpfloat(volumes[OCTANT_INSIDE], ==, 6 * 6 * 2);
    g_assert_cmpfloat(volumes[OCTANT_BOUNDARY], ==, 7 * 7 * 4 - 6 * 6 * 2 + 3 * 3);
    g_assert_cmpfloat(volumes[OCTANT_OUTSIDE], ==, 8 * 8 * 8 - 7 * 7 * 4 - 3 * 3);

    Rooms rooms = {0};
    octree_rooms(&octree, solid, 1, 1, &rooms);
    g_assert_cmpuint(rooms.count, ==, 2);
    g_assert_true(rooms.items[0].floor_z == 0 && rooms.items[0].ceiling_z == 1.5 && !rooms.items[0].on_part);
    g_assert_true(rooms.items[1].floor_z == 4.5 && rooms.items[1].ceiling_z == 6.25 &&
                  rooms.items[1].on_part);
    octree_rooms(&octree, solid, 4, 1, &rooms);
    g_assert_cmpuint(rooms.count, ==, 1);
    g_free(rooms.items);
    octree_clear(&octree);
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add("/paper/angles", Figure, NULL, set_up, test_angles, tear_down);
    g_test_add("/paper/priorities", Figure, NULL, set_up, test_priorities, tear_down);
    g_test_add("/paper/steep-border", Figure, NULL, set_up, test_steep_border, tear_down);
    g_test_add("/paper/lowest-first-and-no-orphans", Figure, NULL, set_up, test_columns, tear_down);
    g_test_add_func("/paper/formulas", test_formulas);
    g_test_add_func("/paper/octree", test_octree);
    return g_test_run();
}
