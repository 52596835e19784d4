/* Groups the points of each kind of finding greedily: a point joins a place whose first point is near enough,
 * or else starts a new one. */
#include "render/finding-list.h"

/* A place's radius is this share of the part's diagonal, but at least LEAST_PLACE_MM. */
#define PLACE_SHARE_OF_PART 0.08
#define LEAST_PLACE_MM 4.0

typedef struct {
    FindingList list;
    double place_radius_mm;
} Search;

static Finding *finding_of(Search *search, FindingKind kind, int variety) {
    for (size_t i = 0; i < search->list.count; i++)
        if (search->list.items[i].kind == kind && search->list.items[i].variety == variety)
            return &search->list.items[i];
    LIST_ADD(&search->list, (Finding){.kind = kind, .variety = variety});
    return &search->list.items[search->list.count - 1];
}

static void add_alone(Search *search, FindingKind kind, int variety, Vec3 at, size_t index) {
    Finding *finding = finding_of(search, kind, variety);
    finding->count++;
    LIST_ADD(&finding->places, (FindingPlace){at, index, {at, at}});
}

static void add(Search *search, FindingKind kind, int variety, Vec3 at, size_t index) {
    Finding *finding = finding_of(search, kind, variety);
    /* Nearby points mostly follow one another, so try the newest place first. */
    for (size_t i = finding->places.count; i-- > 0;) {
        FindingPlace *place = &finding->places.items[i];
        if (vec_distance_squared(place->at, at) <= squared(search->place_radius_mm)) {
            place->bounds = box_with(place->bounds, at);
            finding->count++;
            return;
        }
    }
    add_alone(search, kind, variety, at, index);
}

static void add_contacts(Search *search, const Job *job) {
    const Supports *supports = job->supports;
    g_autofree bool *stands = g_new0(bool, job->contacts->count + 1);
    for (size_t i = 0; i < supports->nodes.count; i++)
        if (supports->nodes.items[i].kind == NODE_TIP)
            stands[supports->nodes.items[i].contact] = true;
    for (size_t i = 0; i < job->contacts->count && job->summary.unreachable_contacts; i++)
        if (!stands[i] && !contact_is_absent(&job->contacts->items[i]))
            add(search, FINDING_UNREACHABLE, 0, job->contacts->items[i].at, i);
}

static void add_trapped(Search *search, const Supports *supports, const Access *access) {
    for (size_t i = 0; i < supports->beams.count; i++) {
        const Beam *beam = &supports->beams.items[i];
        if (access->beam_is_trapped[i])
            add(search, FINDING_TRAPPED, 0,
                vec_mix(supports_top(supports, beam)->at, supports_bottom(supports, beam)->at, 0.5), i);
    }
    for (size_t i = 0; i < supports->solids.count; i++)
        if (access->solid_is_trapped[i])
            add(search, FINDING_TRAPPED, 0, supports->solids.items[i].foot, i);
}

static void add_low_columns(Search *search, const Supports *supports) {
    for (size_t i = 0; i < supports->solids.count; i++)
        if (supports->solids.items[i].too_low)
            add(search, FINDING_TOO_LOW, 0, supports->solids.items[i].foot, i);
}

static void add_overhangs(Search *search, const Overhangs *overhangs) {
    for (size_t i = 0; i < overhangs->islands.count; i++)
        add_alone(search, FINDING_ISLANDS, 0, overhangs->islands.items[i].at, i);
    for (size_t i = overhangs->face_count; i < overhangs->facets.count; i++) {
        const Vec3 *ends = overhangs->facets.items[i].shape.corner;
        add(search, FINDING_EDGES, 0, vec_mix(ends[0], ends[1], 0.5), i);
    }
}

FindingList finding_list_make(const Job *job, Box part_bounds) {
    g_assert(job->verdict && job->supports);
    const Verdict *verdict = job->verdict;
    Search search = {.place_radius_mm =
                         greater(PLACE_SHARE_OF_PART * vec_length(box_size(part_bounds)), LEAST_PLACE_MM)};
    for (size_t i = 0; i < verdict->count; i++)
        add(&search, FINDING_FAULT, verdict->faults[i].kind, verdict->faults[i].at, i);
    add_contacts(&search, job);
    if (job->access)
        add_trapped(&search, job->supports, job->access);
    add_low_columns(&search, job->supports);
    for (size_t i = 0; job->simulation && i < job->simulation->risks.count; i++) {
        const Risk *risk = &job->simulation->risks.items[i];
        add(&search, FINDING_RISK, risk->kind, risk->at, i);
    }
    for (size_t i = 0; job->holding && i < job->holding->overloads.count; i++)
        add(&search, FINDING_OVERLOADED, 0, job->holding->overloads.items[i].at, i);
    for (size_t i = 0; job->strength && i < job->strength->warning_count; i++) {
        const Warning *warning = &job->strength->warnings[i];
        add_alone(&search, FINDING_WEAK, warning->measure, warning->at, i);
    }
    for (size_t i = 0; i < verdict->waived_count; i++)
        add(&search, FINDING_BLOCKED, 0, verdict->waived[i].at, i);
    if (job->overhangs)
        add_overhangs(&search, job->overhangs);
    return search.list;
}

void finding_list_clear(FindingList *list) {
    for (size_t i = 0; i < list->count; i++)
        g_free(list->items[i].places.items);
    g_free(list->items);
}

Cure finding_cure(const Finding *finding, const Job *job) {
    switch (finding->kind) {
    case FINDING_FAULT:
        return cure_for_fault(job, (FaultKind)finding->variety);
    case FINDING_UNREACHABLE:
        return cure_for_unreachable(job);
    case FINDING_TRAPPED:
        return cure_for_trapped(job);
    case FINDING_RISK:
        return cure_for_risk(job, &job->simulation->risks.items[finding->places.items[0].first]);
    case FINDING_OVERLOADED:
        return cure_for_overloads();
    case FINDING_WEAK:
        return cure_for_weak_trees(job);
    default:
        return (Cure){.kind = CURE_NONE};
    }
}
