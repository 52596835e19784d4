/* The boxes are packed largest first, each at the lowest and then leftmost corner where it fits. The area to
 * pack into starts small and grows toward the whole plate, which keeps a few parts close together. */
#include "model/arrange.h"

#include "base/list.h"
#include "base/ranking.h"

#define GROWTH 1.08

/* Room is left at the plate's edge, so that rounding cannot put anything past it. */
#define EDGE_MM 0.5

typedef struct {
    Box area;
    double gap_mm;
    LIST(Box) taken;
} Packing;

static bool is_free(const Packing *packing, Vec3 low, Vec3 size) {
    Vec3 high = vec_add(low, size);
    if (low.x < packing->area.low.x - ROUNDING_MM || low.y < packing->area.low.y - ROUNDING_MM ||
        high.x > packing->area.high.x + ROUNDING_MM || high.y > packing->area.high.y + ROUNDING_MM)
        return false;
    double gap_mm = packing->gap_mm - ROUNDING_MM;
    for (size_t i = packing->taken.count; i-- > 0;) {
        const Box *other = &packing->taken.items[i];
        if (low.x < other->high.x + gap_mm && other->low.x < high.x + gap_mm &&
            low.y < other->high.y + gap_mm && other->low.y < high.y + gap_mm)
            return false;
    }
    return true;
}

/* A place for a box's low corner. */
typedef struct {
    Vec3 low;
    double cost;
} Spot;

static void try_spot(const Packing *packing, Vec3 low, Vec3 size, double cost, Spot *best) {
    if (cost < best->cost && is_free(packing, low, size))
        *best = (Spot){low, cost};
}

static Spot lowest_spot(const Packing *packing, Vec3 size) {
    Vec3 corner = packing->area.low;
    Spot best = {.cost = INFINITY};
    try_spot(packing, corner, size, 0, &best);
    for (size_t i = 0; i < packing->taken.count; i++) {
        const Box *other = &packing->taken.items[i];
        double right = other->high.x + packing->gap_mm, above = other->high.y + packing->gap_mm;
        Vec3 spots[] = {
            {right, other->low.y, 0}, {right, corner.y, 0}, {other->low.x, above, 0}, {corner.x, above, 0}};
        for (size_t k = 0; k < G_N_ELEMENTS(spots); k++)
            try_spot(packing, spots[k], size, (spots[k].y - corner.y) + 1e-6 * (spots[k].x - corner.x),
                     &best);
    }
    return best;
}

/* Sets the shift of each box that fits, and an infinite one for the others. Returns whether all fit that are
 * no larger than `most`. */
static bool pack(Packing *packing, const Box *boxes, const Ranked *order, size_t count, Vec3 most,
                 Vec3 *shifts) {
    bool all_fit = true;
    packing->taken.count = 0;
    for (size_t i = 0; i < count; i++) {
        Box box = boxes[order[i].index];
        Vec3 size = box_size(box);
        Spot spot = lowest_spot(packing, size);
        shifts[order[i].index] =
            (Vec3){spot.cost < INFINITY ? spot.low.x - box.low.x : INFINITY, spot.low.y - box.low.y, 0};
        if (spot.cost < INFINITY)
            LIST_ADD(&packing->taken, (Box){spot.low, vec_add(spot.low, size)});
        all_fit &= spot.cost < INFINITY || size.x > most.x || size.y > most.y;
    }
    return all_fit;
}

void arrange_all(const Box *boxes, size_t count, Box plate, Vec3 centre, double gap_mm, Vec3 *shifts) {
    Vec3 most = box_size(box_grown(plate, -EDGE_MM));
    g_autofree Ranked *order = g_new0(Ranked, count + 1);
    double area_mm2 = 0;
    for (uint32_t i = 0; i < count; i++) {
        Vec3 size = box_size(boxes[i]);
        order[i] = (Ranked){-size.x * size.y, i};
        area_mm2 += size.x <= most.x && size.y <= most.y ? size.x * size.y : 0;
    }
    ranked_sort(order, count);
    Packing packing = {.gap_mm = gap_mm};
    double side_mm = sqrt(area_mm2) + EDGE_MM;
    do {
        packing.area.high = (Vec3){lesser(side_mm, most.x), lesser(side_mm, most.y), 0};
        side_mm *= GROWTH;
    } while (!pack(&packing, boxes, order, count, most, shifts) &&
             (packing.area.high.x < most.x || packing.area.high.y < most.y));

    Box all = {0};
    for (size_t i = 0; i < packing.taken.count; i++)
        all = boxes_united(all, packing.taken.items[i]);
    g_free(packing.taken.items);
    Vec3 to_centre = {centre.x - all.high.x / 2, centre.y - all.high.y / 2, 0};
    bool goes_right = isfinite(plate.high.x);
    double beside_mm = goes_right ? plate.high.x : plate.high.y;
    for (size_t i = 0; i < count; i++) {
        if (isfinite(shifts[i].x)) {
            shifts[i] = vec_add(shifts[i], to_centre);
            continue;
        }
        Vec3 middle = box_centre(boxes[i]), size = box_size(boxes[i]);
        beside_mm += gap_mm + EDGE_MM;
        shifts[i] = goes_right ? (Vec3){beside_mm - boxes[i].low.x, centre.y - middle.y, 0}
                               : (Vec3){centre.x - middle.x, beside_mm - boxes[i].low.y, 0};
        beside_mm += goes_right ? size.x : size.y;
    }
}

static Spot nearest_spot(const Packing *packing, Vec3 size, Vec3 centre) {
    Vec3 wanted = vec_step(centre, size, -0.5);
    Spot best = {.cost = INFINITY};
    try_spot(packing, wanted, size, 0, &best);
    for (size_t i = 0; i < packing->taken.count; i++) {
        Box room = box_grown(packing->taken.items[i], packing->gap_mm);
        Vec3 level = vec_step(box_centre(room), size, -0.5);
        Vec3 spots[] = {{room.high.x, level.y, 0},
                        {room.low.x - size.x, level.y, 0},
                        {level.x, room.high.y, 0},
                        {level.x, room.low.y - size.y, 0}};
        for (size_t k = 0; k < G_N_ELEMENTS(spots); k++)
            try_spot(packing, spots[k], size, plan_distance(spots[k], wanted), &best);
    }
    return best;
}

Vec3 arrange_one_more(Box box, const Box *others, size_t count, Box plate, Vec3 centre, double gap_mm) {
    Packing packing = {box_grown(plate, -EDGE_MM), gap_mm, {(Box *)others, count, count}};
    Spot spot = nearest_spot(&packing, box_size(box), centre);
    packing.area = box_grown((Box){0}, INFINITY);
    if (spot.cost == INFINITY)
        spot = nearest_spot(&packing, box_size(box), centre);
    return (Vec3){spot.low.x - box.low.x, spot.low.y - box.low.y, 0};
}
