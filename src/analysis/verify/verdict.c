#include "analysis/verify/verdict.h"

#include "base/number.h"
#include "base/parallel.h"

/* Two faults of one kind are the same fault if they are this close. */
#define SAME_FAULT_MM 3.0

/* A bare point is not listed if it is this close to the one before. */
#define BARE_PITCH_MM 0.1

enum {
    BATCH = 64,
    RECENT_FAULTS = 256 /* a new fault is compared with this many */
};

static const struct {
    const char *key, *sentence;
} kinds[FAULT_KIND_COUNT] = {
    [FAULT_UNSUPPORTED] = {"unsupported", "An overhang is out of reach of every contact and wall"},
    [FAULT_ISLAND] = {"island", "A lowest point would start in mid-air"},
    [FAULT_FLAT_BEAM] = {"flat_beam", "A support is flatter than the angle"},
    [FAULT_LOOSE_BEAM] = {"loose_beam", "A support leads neither to the plate nor to the part"},
    [FAULT_LOOSE_TIP] = {"loose_tip", "A tip does not reach the part"},
    [FAULT_CLEARANCE] = {"clearance", "A support comes too near the part"},
    [FAULT_PIERCED_WALL] = {"pierced_wall", "A support passes through a wall or cuts into the part"},
    [FAULT_OPEN_SHELL] = {"open_shell", "A support's shell is not closed"},
    [FAULT_INVERTED_SHELL] = {"inverted_shell", "A support's shell faces inward"},
    [FAULT_BELOW_PLATE] = {"below_plate", "A support reaches below the plate"},
    [FAULT_BARRED_FOOT] = {"barred_foot", "A foot stands where the paint or a setting bars it"},
    [FAULT_OFF_PLATE] = {"off_plate", "A support reaches past the edge of the plate"},
    [FAULT_FLOATING_SUPPORT] = {"floating_support", "A piece of a support would start in mid-air"},
    [FAULT_OPEN_PART] = {"open_part", "What is solid cannot be told, since the part's mesh is open"},
    [FAULT_PARTS_COLLIDE] = {"parts_collide", "The part touches or overlaps another"},
    [FAULT_SUPPORTS_COLLIDE] = {"supports_collide", "A support touches another part or its supports"},
    [FAULT_PART_OFF_PLATE] = {"part_off_plate", "The part reaches past the edge of the plate"},
    [FAULT_TOO_TALL] = {"too_tall", "The part is taller than the machine can build"},
};

static void verdict_clear(Verdict *verdict) {
    g_free(verdict->faults);
    g_free(verdict->bare.items);
    g_free(verdict->waived);
}

DEFINE_SHARED(Verdict, verdict, verdict_clear)

const char *fault_key(FaultKind kind) {
    return kinds[kind].key;
}

char *fault_describe(const Fault *fault) {
    g_autofree char *place = number_point_text(fault->at);
    return g_strdup_printf("%s at %s", kinds[fault->kind].sentence, place);
}

Verdict *verdict_with_faults(const Verdict *verdict, const Faults *more) {
    Verdict *copy = g_atomic_rc_box_new0(Verdict);
    *copy = *verdict;
    copy->count += more->count;
    copy->faults = g_new(Fault, copy->count);
    for (size_t i = 0; i < copy->count; i++)
        copy->faults[i] = i < more->count ? more->items[i] : verdict->faults[i - more->count];
    copy->bare = (Points){0};
    copy->waived = g_memdup2(verdict->waived, verdict->waived_count * sizeof *verdict->waived);
    return copy;
}

static void add_unless_known(Faults *faults, Fault fault) {
    for (size_t back = 1; back <= MIN(faults->count, RECENT_FAULTS); back++) {
        const Fault *known = &faults->items[faults->count - back];
        if (known->kind == fault.kind && vec_distance_squared(known->at, fault.at) < squared(SAME_FAULT_MM))
            return;
    }
    LIST_ADD(faults, fault);
}

static void add_all_and_free(Faults *faults, Faults more) {
    for (size_t i = 0; i < more.count; i++)
        add_unless_known(faults, more.items[i]);
    g_free(more.items);
}

void findings_add(Findings *findings, FaultKind kind, Vec3 at) {
    add_unless_known(&findings->faults, (Fault){kind, at});
}

void findings_add_unheld(Findings *findings, Fault fault, double plan_area_mm2, Waiver waiver) {
    double *const areas_mm2[] = {[WAIVER_NONE] = &findings->unsupported_mm2,
                                 [WAIVER_BLOCKED] = &findings->blocked_mm2,
                                 [WAIVER_LEFT_OUT] = &findings->left_out_mm2};
    add_unless_known(waiver == WAIVER_NONE ? &findings->faults : &findings->waived, fault);
    *areas_mm2[waiver] += plan_area_mm2;
    Points *bare = &findings->bare;
    if (waiver == WAIVER_NONE &&
        (bare->count == 0 || vec_distance(bare->items[bare->count - 1], fault.at) > BARE_PITCH_MM))
        LIST_ADD(bare, fault.at);
}

Verdict *findings_verdict(Findings findings) {
    Verdict *verdict = g_atomic_rc_box_new0(Verdict);
    *verdict = (Verdict){findings.faults.items, findings.faults.count, findings.unsupported_mm2,
                         findings.bare,         findings.waived.items, findings.waived.count,
                         findings.blocked_mm2,  findings.left_out_mm2};
    return verdict;
}

typedef struct {
    const Control *control;
    Check check;
    const void *context;
    Findings *found; /* for each batch */
} Batches;

static void check_batch(size_t from, size_t to, void *data) {
    const Batches *batches = data;
    for (size_t index = from; index < to && !control_cancelled(batches->control); index++)
        batches->check(batches->context, index, &batches->found[from / BATCH]);
}

void findings_check_each(Findings *findings, size_t count, Check check, const void *context,
                         const Control *control) {
    g_autofree Findings *found = g_new0(Findings, count / BATCH + 1);
    parallel_ranges(control, count, BATCH, check_batch, &(Batches){control, check, context, found});
    for (size_t batch = 0; batch <= count / BATCH; batch++) {
        add_all_and_free(&findings->faults, found[batch].faults);
        add_all_and_free(&findings->waived, found[batch].waived);
        for (size_t i = 0; i < found[batch].bare.count; i++)
            LIST_ADD(&findings->bare, found[batch].bare.items[i]);
        g_free(found[batch].bare.items);
        findings->unsupported_mm2 += found[batch].unsupported_mm2;
        findings->blocked_mm2 += found[batch].blocked_mm2;
        findings->left_out_mm2 += found[batch].left_out_mm2;
    }
}
