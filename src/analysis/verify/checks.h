/* What the verifier's files share. */
#pragma once

#include "analysis/verify/verify.h"
#include "model/seams.h"

/* The resolution of the checks on coverage. */
#define TOLERANCE_MM 0.01

typedef LIST(Fault) Faults;

typedef struct {
    Faults faults, waived;
    double unsupported_mm2, blocked_mm2;
} Findings;

/* A place where a face is borne: by a tip, or by a wall. */
typedef struct {
    Vec3 at;
    double cover_radius_mm; /* in plan */
    uint32_t face;
    enum {
        BY_WALL,
        BY_TIP,
        BY_LOBE
    } by;
} Bearing;

typedef LIST(Bearing) Bearings;

typedef struct {
    const Solid *solid;
    const Forest *forest;
    const Shells *shells;
    const Rules *rules;
    const Control *control;
} Subject;

/* A fault near the last one of its kind is the same fault, and is not listed again. */
void findings_add(Findings *findings, FaultKind kind, Vec3 at);

/* An overhang or a lowest point that nothing holds: a fault, unless the user has blocked it. */
void findings_add_unheld(Findings *findings, Fault fault, double plan_area_mm2, bool is_blocked);

/* Takes over the lists. */
Verdict *findings_verdict(Findings findings);

typedef void (*Check)(const void *context, size_t index, Findings *findings);

/* Runs a check on every index, in parallel, and gathers its findings in order. */
void check_each(const Subject *subject, size_t count, Check check, const void *context, Findings *findings);

/* Points 3 to 5 of the promise. check_beams also lists the tips that do bear the part. */
void check_beams(const Subject *subject, Bearings *bearings, Findings *findings);
void check_shells(const Subject *subject, Findings *findings);

/* Points 1 and 2. check_overhangs first adds the walls to the bearings. */
void check_overhangs(const Subject *subject, Bearings *bearings, Findings *findings);
void check_islands(const Subject *subject, const Bearings *bearings, Findings *findings);
