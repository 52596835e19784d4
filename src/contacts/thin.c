/* The plan is cut into blocks in four colours. Blocks of one colour lie too far apart to affect
 * each other, so they are searched at the same time, each on a copy of its surroundings. */
#include "contacts/thin.h"

#include "base/parallel.h"
#include "base/random.h"
#include "base/ranking.h"
#include "contacts/relax.h"

/* In radii of hold. Two margins and the view must fit into a block. */
#define BLOCK_SIDE 16.0
#define MOVABLE_MARGIN 5.0
#define VIEW_MARGIN 6.0

/* Sites are tried in rough order of how little they alone hold. One in a snug pattern never is. */
#define MOST_LONE_SHARE 0.65
#define ORDER_NOISE 0.5

/* At normal effort. */
#define ROUNDS 4
#define SURVEYS_PER_SITE 220

enum {
    COLOURS = 4
};

typedef struct {
    Box bounds;
    Random random;
    LIST(Change) changes;
} Block;

typedef struct {
    const Demand *demand;
    const Control *control;
    Sites *sites;
    double surveys_per_site;
    LIST(Block) blocks;
} Round;

/* Roughly how much only this site holds, as a share of its disc. */
static double lone_share(const Relaxer *relaxer, uint32_t index) {
    enum {
        PROBES = 24
    };
    const Demand *demand = relaxer->demand;
    const Site *site = &relaxer->sites.list.items[index];
    double hold = demand->rules.hold_mm;
    int lone = 0;
    for (int i = 0; i < PROBES; i++) {
        double radius = hold * sqrt((i + 0.5) / PROBES), turn = i * M_PI * (3 - sqrt(5));
        Vec3 probe = vec_step(site->at, (Vec3){cos(turn), sin(turn), 0}, radius);
        bool shared = false;
        for (GridScan scan = grid_scan(&relaxer->sites.grid, probe, hold); !shared && grid_next(&scan);) {
            Vec3 other = relaxer->sites.list.items[scan.point].at;
            shared = scan.point != index && plan_distance_squared(other, probe) < squared(hold) &&
                     fabs(other.z - site->at.z) < 2 * hold * demand->rules.slope;
        }
        Site place;
        lone +=
            !shared && site_probe(demand, site->sheet, probe, radius * demand->rules.slope + STEP_MM, &place);
    }
    return (double)lone / PROBES;
}

/* If the hole will not close, the site goes back in at its deepest place: the cover is then no
 * larger, but different, and the next try may find room. */
static void try_without(Relaxer *relaxer, uint32_t index) {
    Site site = relaxer->sites.list.items[index];
    if (!relaxer_can_spare(relaxer, index))
        return;
    relaxer_begin(relaxer);
    site.removed = true;
    relaxer_put(relaxer, index, site);
    if (relaxer_settle(relaxer))
        return;
    Site deepest = relaxer->deepest;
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
    double hold = round->demand->rules.hold_mm;
    Box movable = box_grown(block->bounds, MOVABLE_MARGIN * hold),
        view = box_grown(movable, VIEW_MARGIN * hold);
    Sites copy = sites_make(round->demand, 0);
    Indices original = {0};
    Vec3 centre = {(view.low.x + view.high.x) / 2, (view.low.y + view.high.y) / 2, 0};
    for (GridScan scan = grid_scan(&round->sites->grid, centre, box_size(view).x / 2); grid_next(&scan);) {
        Site site = round->sites->list.items[scan.point];
        if (boxes_overlap(view, (Box){site.at, site.at})) {
            sites_add(&copy, site);
            LIST_ADD(&original, scan.point);
        }
    }

    Relaxer relaxer = relaxer_make(round->demand, copy, movable);
    LIST(Ranked) order = {0};
    for (uint32_t i = 0; i < original.count; i++) {
        const Site *site = &relaxer.sites.list.items[i];
        if (site->island != NO_ISLAND || !boxes_overlap(block->bounds, (Box){site->at, site->at}))
            continue;
        double share = lone_share(&relaxer, i);
        if (share < MOST_LONE_SHARE)
            LIST_ADD(&order, (Ranked){share + ORDER_NOISE * random_unit(&block->random), i});
    }
    ranked_sort(order.items, order.count);
    double budget = round->surveys_per_site * (double)order.count;
    for (size_t i = 0;
         i < order.count && (double)relaxer.surveys < budget && !control_stopped(round->control); i++)
        try_without(&relaxer, order.items[i].index);

    for (uint32_t i = 0; i < original.count; i++) {
        const Site *now = &relaxer.sites.list.items[i];
        if (now->removed ||
            plan_distance_squared(now->at, round->sites->list.items[original.items[i]].at) > 0)
            LIST_ADD(&block->changes, (Change){original.items[i], *now});
    }
    g_free(order.items);
    g_free(original.items);
    relaxer_clear(&relaxer);
}

/* Lists the blocks of one colour that hold a site. */
static void list_blocks(Round *round, Vec3 origin, int colour, Random *random) {
    enum {
        COLUMNS = 1 << 20
    };
    double side = BLOCK_SIDE * round->demand->rules.hold_mm;
    LIST(Ranked) keys = {0};
    for (uint32_t i = 0; i < round->sites->list.count; i++) {
        const Site *site = &round->sites->list.items[i];
        int column = (int)((site->at.x - origin.x) / side), row = (int)((site->at.y - origin.y) / side);
        if (!site->removed && 2 * (row % 2) + column % 2 == colour)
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

void thin_sites(const Demand *demand, Sites *sites, const Settings *settings, const Control *control) {
    double work = work_factor(settings);
    int rounds = (int)ceil(ROUNDS * sqrt(work));
    Round round = {demand, control, sites, SURVEYS_PER_SITE * work / rounds, {0}};
    Random random = random_stream((uint64_t)settings->seed, STAGE_CONTACTS);
    for (int step = 0; step < rounds && !control_stopped(control); step++) {
        Vec3 origin = demand->solid->bounds.low;
        origin.x -= (1 + random_unit(&random)) * BLOCK_SIDE * demand->rules.hold_mm;
        origin.y -= (1 + random_unit(&random)) * BLOCK_SIDE * demand->rules.hold_mm;
        for (int colour = 0; colour < COLOURS; colour++) {
            list_blocks(&round, origin, colour, &random);
            parallel_for(control, round.blocks.count, thin_block, &round);
            for (size_t i = 0; i < round.blocks.count; i++) {
                Block *block = &round.blocks.items[i];
                for (size_t k = 0; k < block->changes.count; k++)
                    sites_replace(sites, block->changes.items[k].index, block->changes.items[k].site);
                g_free(block->changes.items);
            }
        }
        control_report(control, (Progress){.stage = STAGE_CONTACTS, .fraction = (step + 1.0) / rounds});
    }
    g_free(round.blocks.items);
}
