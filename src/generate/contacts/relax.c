/* Relaxation and thinning of a cover. Each contact is responsible for its Voronoi cell. The corners of the
 * cell, and the samples of the rim in it, pull on the contact if they are out of its reach. Contacts follow
 * these pulls in sweeps until no hole is left or progress stalls. Thinning removes one contact at a time, and
 * keeps the removal if relaxation closes the hole. */
#include "generate/contacts/relax.h"

#include "base/parallel.h"
#include "base/random.h"
#include "base/ranking.h"

/* These lengths are in cover radii. */
#define CELL_RADIUS 1.4
#define SAMPLE_RANGE 1.7
#define NEIGHBOUR_RANGE (2 * CELL_RADIUS)
#define AIM 0.985 /* pulls aim inside the radius, so that they end in finitely many steps */
#define MAX_RELAX_STEP 0.35
#define WAKE_RANGE 2.2

/* A hole closes only when a whole chain of contacts gives way. Over-relaxation and momentum get there sooner.
 */
#define OVERSHOOT 2.1
#define MOMENTUM 0.85

/* The energy must fall to this share within PATIENT_SWEEPS, or the trial is given up. */
#define LEAST_PROGRESS 0.8

/* Added to the length of a step, so that a step of zero can be divided by. */
#define TINY_STEP_MM 1e-12

enum {
    MAX_NEIGHBOURS = 32,
    MAX_CORNERS = 24,
    SECTORS = 8,
    MAX_SWEEPS = 200,
    PATIENT_SWEEPS = 2
};

typedef struct {
    uint32_t index[MAX_NEIGHBOURS];
    int count;
} Neighbours;

typedef struct {
    double x, y;
} Offset;

typedef struct {
    Offset force;
    double xx, xy, yy; /* the sum of the outer products of the pulls' directions */
    double energy, worst;
    Contact worst_place;
} Pull;

Relaxer relaxer_make(const CoverArea *cover_area, ContactSet placed, Box movable) {
    return (Relaxer){.cover_area = cover_area, .placed = placed, .movable = movable, .sweep = 1};
}

void relaxer_clear(Relaxer *relaxer) {
    contact_set_clear(&relaxer->placed);
    g_free(relaxer->motions.items);
    g_free(relaxer->queue.items);
    g_free(relaxer->next_queue.items);
    g_free(relaxer->changes.items);
}

void relaxer_begin(Relaxer *relaxer) {
    while (relaxer->motions.count < relaxer->placed.list.count)
        LIST_ADD(&relaxer->motions, (Motion){0});
    relaxer->trial++;
    relaxer->sweep++;
    relaxer->changes.count = relaxer->next_queue.count = 0;
}

void relaxer_undo(Relaxer *relaxer) {
    for (size_t i = 0; i < relaxer->changes.count; i++)
        contact_set_replace(&relaxer->placed, relaxer->changes.items[i].index,
                            relaxer->changes.items[i].contact);
    relaxer_begin(relaxer);
}

static void find_neighbours(const Relaxer *relaxer, uint32_t index, Neighbours *neighbours) {
    const Rules *rules = &relaxer->cover_area->rules;
    const Contact *all = relaxer->placed.list.items, *contact = &all[index];
    double range = NEIGHBOUR_RANGE * rules->cover_radius_mm;
    neighbours->count = 0;
    for (GridScan scan = grid_scan(&relaxer->placed.grid, contact->at, range); grid_next(&scan);) {
        const Contact *other = &all[scan.point];
        if (plan_distance_squared(other->at, contact->at) < squared(range) && scan.point != index &&
            other->downskin == contact->downskin &&
            fabs(other->at.z - contact->at.z) <= range * rules->slope + 2 * STEP_MM &&
            neighbours->count < MAX_NEIGHBOURS)
            neighbours->index[neighbours->count++] = scan.point;
    }
}

static void wake(Relaxer *relaxer, uint32_t index) {
    if (relaxer->motions.items[index].queued_in == relaxer->sweep)
        return;
    relaxer->motions.items[index].queued_in = relaxer->sweep;
    LIST_ADD(&relaxer->next_queue, index);
}

static void change(Relaxer *relaxer, uint32_t index, Contact contact) {
    if (relaxer->motions.items[index].changed_in != relaxer->trial) {
        relaxer->motions.items[index].changed_in = relaxer->trial;
        LIST_ADD(&relaxer->changes, (ContactChange){index, relaxer->placed.list.items[index]});
    }
    contact_set_replace(&relaxer->placed, index, contact);
}

/* Moves, removes or restores a contact, and queues its neighbours. */
static void relaxer_put(Relaxer *relaxer, uint32_t index, Contact contact) {
    Neighbours neighbours;
    find_neighbours(relaxer, index, &neighbours);
    for (int i = 0; i < neighbours.count; i++)
        wake(relaxer, neighbours.index[i]);
    change(relaxer, index, contact);
    relaxer->motions.items[index].velocity = (Vec3){0, 0, 0};
    if (!contact.removed)
        wake(relaxer, index);
}

bool relaxer_wake_near(Relaxer *relaxer, const RimSample *sample) {
    double range = SAMPLE_RANGE * relaxer->cover_area->rules.cover_radius_mm;
    for (GridScan scan = grid_scan(&relaxer->placed.grid, sample->at, range); grid_next(&scan);)
        if (cover_area_distance(relaxer->cover_area, &relaxer->placed.list.items[scan.point], sample) < range)
            wake(relaxer, scan.point);
    return relaxer->next_queue.count > 0;
}

static bool any_is_nearer(const Relaxer *relaxer, Neighbours *neighbours, const RimSample *sample,
                          double distance) {
    for (int i = 0; i < neighbours->count; i++) {
        uint32_t index = neighbours->index[i];
        const Contact *other = &relaxer->placed.list.items[index];
        if (plan_distance_squared(other->at, sample->at) >= squared(distance) ||
            cover_area_distance(relaxer->cover_area, other, sample) >= distance)
            continue;
        /* Move this neighbour to the front, since it is probably the nearest to the next sample too. */
        neighbours->index[i] = neighbours->index[0];
        neighbours->index[0] = index;
        return true;
    }
    return false;
}

/* Whether every sample that this contact holds is near enough to another contact to pull on it. */
static bool relaxer_can_spare(const Relaxer *relaxer, uint32_t index) {
    const CoverArea *cover_area = relaxer->cover_area;
    const Contact *contact = &relaxer->placed.list.items[index];
    double cover_radius = cover_area->rules.cover_radius_mm;
    Neighbours neighbours;
    find_neighbours(relaxer, index, &neighbours);
    for (GridScan scan = grid_scan(&cover_area->sample_grid, contact->at, cover_radius); grid_next(&scan);) {
        const RimSample *sample = &cover_area->samples.items[scan.point];
        if (cover_area_distance(cover_area, contact, sample) <= cover_radius &&
            !any_is_nearer(relaxer, &neighbours, sample, SAMPLE_RANGE * cover_radius))
            return false;
    }
    return neighbours.count > 0;
}

static void add_pull(Pull *pull, const Contact *contact, const Contact *place, double distance, double aim) {
    Offset toward = {place->at.x - contact->at.x, place->at.y - contact->at.y};
    double scale = 1 / (sqrt(squared(toward.x) + squared(toward.y)) + EPSILON_MM), excess = distance - aim;
    toward = (Offset){toward.x * scale, toward.y * scale};
    pull->force.x += excess * toward.x;
    pull->force.y += excess * toward.y;
    pull->xx += toward.x * toward.x;
    pull->xy += toward.x * toward.y;
    pull->yy += toward.y * toward.y;
    pull->energy += squared(excess);
    if (distance > pull->worst) {
        pull->worst = distance;
        pull->worst_place = *place;
    }
}

/* Keeps the part of the cell that is nearer to the origin than to `other`. */
static int clip_cell(const Offset *corners, int count, Offset other, Offset *kept) {
    double limit = (squared(other.x) + squared(other.y)) / 2;
    int kept_count = 0;
    Offset from = corners[count - 1];
    double from_side = from.x * other.x + from.y * other.y - limit;
    for (int k = 0; k < count && kept_count + 2 <= MAX_CORNERS; k++) {
        Offset to = corners[k];
        double to_side = to.x * other.x + to.y * other.y - limit;
        if ((from_side > 0) != (to_side > 0)) {
            double share = from_side / (from_side - to_side);
            kept[kept_count++] = (Offset){from.x + share * (to.x - from.x), from.y + share * (to.y - from.y)};
        }
        if (to_side <= 0)
            kept[kept_count++] = to;
        from = to;
        from_side = to_side;
    }
    return kept_count;
}

static void pull_by_corners(const Relaxer *relaxer, const Contact *contact, const Neighbours *neighbours,
                            Pull *pull) {
    const Rules *rules = &relaxer->cover_area->rules;
    double radius = CELL_RADIUS * rules->cover_radius_mm, half = radius / 2, high = half * sqrt(3),
           aim = AIM * rules->cover_radius_mm;
    Offset cells[2][MAX_CORNERS];
    const Offset hexagon[] = {{radius, 0},  {half, high},   {-half, high},
                              {-radius, 0}, {-half, -high}, {half, -high}};
    const Offset *cell = hexagon;
    int count = G_N_ELEMENTS(hexagon), spare = 0;
    for (int i = 0; i < neighbours->count; i++) {
        Vec3 other = vec_sub(relaxer->placed.list.items[neighbours->index[i]].at, contact->at);
        double rise = fabs(other.z) - 2 * STEP_MM;
        if (rise > 0 && squared(rise) > squared(rules->slope) * (squared(other.x) + squared(other.y)))
            continue;
        count = clip_cell(cell, count, (Offset){other.x, other.y}, cells[spare]);
        cell = cells[spare];
        spare = !spare;
    }
    for (int k = 0; k < count; k++) {
        double distance = sqrt(squared(cell[k].x) + squared(cell[k].y));
        Vec3 corner = {contact->at.x + cell[k].x, contact->at.y + cell[k].y, contact->at.z};
        Contact place;
        if (distance > aim && cover_area_probe(relaxer->cover_area, contact->downskin, corner,
                                               distance * rules->slope + STEP_MM, &place))
            add_pull(pull, contact, &place, distance, aim);
    }
}

/* Only the farthest sample in each sector pulls, so that a long rim weighs no more than a corner. */
static void pull_by_samples(const Relaxer *relaxer, const Contact *contact, Neighbours *neighbours,
                            Pull *pull) {
    const CoverArea *cover_area = relaxer->cover_area;
    double range = SAMPLE_RANGE * cover_area->rules.cover_radius_mm,
           aim = AIM * cover_area->rules.cover_radius_mm;
    const RimSample *farthest[SECTORS] = {0};
    double distances[SECTORS] = {0};
    for (GridScan scan = grid_scan(&cover_area->sample_grid, contact->at, range); grid_next(&scan);) {
        const RimSample *sample = &cover_area->samples.items[scan.point];
        Vec3 offset = vec_sub(sample->at, contact->at);
        if (squared(offset.x) + squared(offset.y) > squared(range) ||
            cover_area_is_within(cover_area, contact, sample, aim) ||
            (neighbours->count &&
             cover_area_is_within(cover_area, &relaxer->placed.list.items[neighbours->index[0]], sample,
                                  aim)))
            continue;
        double distance = cover_area_distance(cover_area, contact, sample);
        if (distance <= aim || distance > range)
            continue;
        int sector = 4 * (offset.x > 0) + 2 * (offset.y > 0) + (fabs(offset.x) > fabs(offset.y));
        if (!any_is_nearer(relaxer, neighbours, sample, distance) && distance > distances[sector]) {
            distances[sector] = distance;
            farthest[sector] = sample;
        }
    }
    for (int sector = 0; sector < SECTORS; sector++) {
        if (farthest[sector]) {
            Contact place = cover_area_contact(cover_area, farthest[sector]->facet, farthest[sector]->at);
            add_pull(pull, contact, &place, distances[sector], aim);
        }
    }
}

static bool is_movable(const Relaxer *relaxer, Vec3 at) {
    return boxes_overlap(relaxer->movable, (Box){at, at});
}

/* Moves a contact one step along its pull. Returns false if it cannot move. */
static bool follow(Relaxer *relaxer, uint32_t index, const Pull *pull) {
    const CoverArea *cover_area = relaxer->cover_area;
    const Contact *contact = &relaxer->placed.list.items[index];
    Motion *motion = &relaxer->motions.items[index];
    if (contact->facet == NO_FACET || !is_movable(relaxer, contact->at))
        return false;
    if (motion->changed_in != relaxer->trial)
        motion->velocity = (Vec3){0, 0, 0};
    double stiffness =
        (pull->xx + pull->yy) / 2 + sqrt(squared((pull->xx - pull->yy) / 2) + squared(pull->xy));
    Vec3 step = vec_scale((Vec3){pull->force.x, pull->force.y, 0}, OVERSHOOT / greater(stiffness, 1));
    if (vec_dot(step, motion->velocity) > 0)
        step = vec_step(step, motion->velocity, MOMENTUM);
    step = vec_scale(step, lesser(1, MAX_RELAX_STEP * cover_area->rules.cover_radius_mm /
                                         (vec_length(step) + TINY_STEP_MM)));
    Contact moved;
    if (!cover_area_snap(cover_area, contact, vec_add(contact->at, step), &moved) ||
        !is_movable(relaxer, moved.at) ||
        (contact->island != NO_ISLAND && !cover_area_holds_island(cover_area, &moved, contact->island)))
        return false;
    moved.island = contact->island;
    motion->velocity = (Vec3){moved.at.x - contact->at.x, moved.at.y - contact->at.y, 0};
    change(relaxer, index, moved);
    return true;
}

/* Moves each queued contact once. Returns the energy of the holes that it met, which is the sum of the
 * squared pulls, or 0 if there were none. */
static double sweep(Relaxer *relaxer) {
    Indices queue = relaxer->next_queue;
    relaxer->next_queue = relaxer->queue;
    relaxer->queue = queue;
    relaxer->next_queue.count = 0;
    relaxer->sweep++;
    double cover_radius = relaxer->cover_area->rules.cover_radius_mm, energy = 0, worst = 0;
    for (size_t i = 0; i < queue.count; i++) {
        uint32_t index = queue.items[i];
        Contact contact = relaxer->placed.list.items[index];
        Neighbours neighbours;
        Pull pull = {.worst = 0};
        find_neighbours(relaxer, index, &neighbours);
        pull_by_corners(relaxer, &contact, &neighbours, &pull);
        pull_by_samples(relaxer, &contact, &neighbours, &pull);
        relaxer->evaluations++;
        if (pull.worst <= cover_radius) {
            relaxer->motions.items[index].velocity = (Vec3){0, 0, 0};
            continue;
        }
        energy += pull.energy;
        if (pull.worst > worst) {
            worst = pull.worst;
            relaxer->deepest = pull.worst_place;
        }
        wake(relaxer, index);
        if (!follow(relaxer, index, &pull))
            continue;
        /* The move may have left a hole to a close neighbour, so those are queued too. */
        for (int k = 0; k < neighbours.count; k++) {
            Vec3 other = relaxer->placed.list.items[neighbours.index[k]].at;
            if (plan_distance_squared(other, contact.at) < squared(WAKE_RANGE * cover_radius))
                wake(relaxer, neighbours.index[k]);
        }
    }
    return energy;
}

bool relaxer_settle(Relaxer *relaxer) {
    double record = INFINITY;
    for (int count = 0, record_at = 0; count < MAX_SWEEPS && count - record_at <= PATIENT_SWEEPS; count++) {
        double energy = sweep(relaxer);
        if (energy == 0)
            return true;
        if (energy < LEAST_PROGRESS * record) {
            record = energy;
            record_at = count;
        }
    }
    return false;
}

/* Thinning. The plan is cut into square blocks of four colours. Blocks of one colour lie too far apart to
 * affect each other, so they are thinned in parallel, each on a copy of its surroundings. */

/* In cover radii. Two movable margins and one view margin must fit into the side of a block. */
#define BLOCK_SIDE 16.0
#define MOVABLE_MARGIN 5.0
#define VIEW_MARGIN 6.0

/* Contacts are tried in rough order of how little they alone hold. One that alone holds this share of its
 * disc or more, as in a perfect pattern, is never tried. */
#define MOST_LONE_SHARE 0.65
#define ORDER_NOISE 0.5

/* A pattern counts as undisturbed if its spacing is right to within this share. */
#define PATTERN_SLACK 0.1

/* The amount of work at normal effort. */
#define THINNING_ROUNDS 4
#define EVALUATIONS_PER_CONTACT 130

enum {
    COLOURS = 4
};

typedef struct {
    Box bounds;
    Random random;
    LIST(ContactChange) changes;
} Block;

typedef struct {
    const CoverArea *cover_area;
    const Control *control;
    ContactSet *placed;
    double evaluations_per_contact;
    LIST(Block) blocks;
} Round;

/* Estimates the area that no other contact holds, as a share of this contact's disc. */
static double lone_share(const Relaxer *relaxer, uint32_t index) {
    enum {
        PROBES = 24
    };
    const CoverArea *cover_area = relaxer->cover_area;
    const Contact *contact = &relaxer->placed.list.items[index];
    double cover_radius = cover_area->rules.cover_radius_mm;
    int lone = 0;
    for (int i = 0; i < PROBES; i++) {
        double radius = cover_radius * sqrt((i + 0.5) / PROBES), turn = i * M_PI * (3 - sqrt(5));
        Vec3 probe = vec_step(contact->at, (Vec3){cos(turn), sin(turn), 0}, radius);
        bool shared = false;
        for (GridScan scan = grid_scan(&relaxer->placed.grid, probe, cover_radius);
             !shared && grid_next(&scan);) {
            Vec3 other = relaxer->placed.list.items[scan.point].at;
            shared = scan.point != index && plan_distance_squared(other, probe) < squared(cover_radius) &&
                     fabs(other.z - contact->at.z) < 2 * cover_radius * cover_area->rules.slope;
        }
        Contact place;
        lone += !shared && cover_area_probe(cover_area, contact->downskin, probe,
                                            radius * cover_area->rules.slope + STEP_MM, &place);
    }
    return (double)lone / PROBES;
}

/* Whether the contact lies in an undisturbed pattern, away from the rim. Nothing covers a plane with fewer.
 */
static bool is_in_pattern(const Relaxer *relaxer, uint32_t index) {
    const CoverArea *cover_area = relaxer->cover_area;
    const Contact *contact = &relaxer->placed.list.items[index];
    double spacing = sqrt(3) * cover_area->rules.cover_radius_mm;
    Neighbours neighbours;
    find_neighbours(relaxer, index, &neighbours);
    int regular = 0;
    for (int i = 0; i < neighbours.count; i++) {
        double distance = plan_distance(relaxer->placed.list.items[neighbours.index[i]].at, contact->at);
        if (distance < (1 - PATTERN_SLACK) * spacing)
            return false;
        regular += distance < (1 + PATTERN_SLACK) * spacing;
    }
    return regular == 6;
}

/* Tries to remove a contact. If the hole will not close, the contact goes back in at the deepest place of the
 * hole. The cover is then no larger, but it is different, and a later try may succeed. */
static void try_without(Relaxer *relaxer, uint32_t index) {
    Contact contact = relaxer->placed.list.items[index];
    if (!relaxer_can_spare(relaxer, index))
        return;
    relaxer_begin(relaxer);
    contact.removed = true;
    relaxer_put(relaxer, index, contact);
    if (relaxer_settle(relaxer))
        return;
    Contact deepest = relaxer->deepest;
    if (boxes_overlap(relaxer->movable, (Box){deepest.at, deepest.at})) {
        relaxer_put(relaxer, index, deepest);
        if (relaxer_settle(relaxer))
            return;
    }
    relaxer_undo(relaxer);
}

static void thin_block(size_t number, void *data) {
    const Round *round = data;
    Block *block = &round->blocks.items[number];
    double cover_radius = round->cover_area->rules.cover_radius_mm;
    Box movable = box_grown(block->bounds, MOVABLE_MARGIN * cover_radius),
        view = box_grown(movable, VIEW_MARGIN * cover_radius);
    ContactSet copy = contact_set_make(round->cover_area, 0);
    Indices original = {0};
    Vec3 centre = {(view.low.x + view.high.x) / 2, (view.low.y + view.high.y) / 2, 0};
    for (GridScan scan = grid_scan(&round->placed->grid, centre, box_size(view).x / 2); grid_next(&scan);) {
        Contact contact = round->placed->list.items[scan.point];
        if (boxes_overlap(view, (Box){contact.at, contact.at})) {
            contact_set_add(&copy, contact);
            LIST_ADD(&original, scan.point);
        }
    }

    Relaxer relaxer = relaxer_make(round->cover_area, copy, movable);
    LIST(Ranked) order = {0};
    for (uint32_t i = 0; i < original.count; i++) {
        const Contact *contact = &relaxer.placed.list.items[i];
        if (contact->island != NO_ISLAND || !boxes_overlap(block->bounds, (Box){contact->at, contact->at}) ||
            is_in_pattern(&relaxer, i))
            continue;
        double share = lone_share(&relaxer, i);
        if (share < MOST_LONE_SHARE)
            LIST_ADD(&order, (Ranked){share + ORDER_NOISE * random_unit(&block->random), i});
    }
    ranked_sort(order.items, order.count);
    double budget = round->evaluations_per_contact * (double)order.count;
    for (size_t i = 0;
         i < order.count && (double)relaxer.evaluations < budget && !control_stopped(round->control); i++)
        try_without(&relaxer, order.items[i].index);

    for (uint32_t i = 0; i < original.count; i++) {
        const Contact *now = &relaxer.placed.list.items[i];
        if (now->removed ||
            plan_distance_squared(now->at, round->placed->list.items[original.items[i]].at) > 0)
            LIST_ADD(&block->changes, (ContactChange){original.items[i], *now});
    }
    g_free(order.items);
    g_free(original.items);
    relaxer_clear(&relaxer);
}

/* Lists the blocks of one colour that contain a contact. */
static void list_blocks(Round *round, Vec3 origin, int colour, Random *random) {
    enum {
        COLUMNS = 1 << 20
    };
    double side = BLOCK_SIDE * round->cover_area->rules.cover_radius_mm;
    LIST(Ranked) keys = {0};
    for (uint32_t i = 0; i < round->placed->list.count; i++) {
        const Contact *contact = &round->placed->list.items[i];
        int column = (int)((contact->at.x - origin.x) / side), row = (int)((contact->at.y - origin.y) / side);
        if (!contact->removed && 2 * (row % 2) + column % 2 == colour)
            LIST_ADD(&keys, (Ranked){(double)row * COLUMNS + column, i});
    }
    ranked_sort(keys.items, keys.count);
    round->blocks.count = 0;
    for (size_t i = 0; i < keys.count; i++) {
        double key = keys.items[i].key;
        if (i > 0 && key == keys.items[i - 1].key)
            continue;
        Vec3 low = {origin.x + fmod(key, COLUMNS) * side, origin.y + floor(key / COLUMNS) * side, -INFINITY};
        LIST_ADD(&round->blocks,
                 (Block){{low, {low.x + side, low.y + side, INFINITY}}, {random_bits(random)}, {0}});
    }
    g_free(keys.items);
}

void relaxer_thin(const CoverArea *cover_area, ContactSet *placed, const Settings *settings,
                  const Control *control) {
    double work = rules_work_factor(settings);
    int rounds = (int)ceil(THINNING_ROUNDS * sqrt(work));
    Round round = {cover_area, control, placed, EVALUATIONS_PER_CONTACT * work / rounds, {0}};
    Random random = random_stream((uint64_t)settings->seed, STAGE_CONTACTS);
    for (int step = 0; step < rounds && !control_stopped(control); step++) {
        Vec3 origin = cover_area->part->bounds.low;
        origin.x -= (1 + random_unit(&random)) * BLOCK_SIDE * cover_area->rules.cover_radius_mm;
        origin.y -= (1 + random_unit(&random)) * BLOCK_SIDE * cover_area->rules.cover_radius_mm;
        for (int colour = 0; colour < COLOURS; colour++) {
            list_blocks(&round, origin, colour, &random);
            parallel_for(control, round.blocks.count, thin_block, &round);
            for (size_t i = 0; i < round.blocks.count; i++) {
                Block *block = &round.blocks.items[i];
                for (size_t k = 0; k < block->changes.count; k++)
                    contact_set_replace(placed, block->changes.items[k].index,
                                        block->changes.items[k].contact);
                g_free(block->changes.items);
            }
        }
        control_report(control, (Progress){.stage = STAGE_CONTACTS, .fraction = (step + 1.0) / rounds});
    }
    g_free(round.blocks.items);
}
