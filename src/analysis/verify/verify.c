#include "analysis/verify/verify.h"

#include "analysis/verify/checks.h"
#include "geometry/doubt.h"

static void claim(FaceRange faces, size_t face_count, uint8_t *owners) {
    g_assert((size_t)faces.first + faces.count <= face_count);
    for (uint32_t i = 0; i < faces.count; i++)
        owners[faces.first + i] = MIN(owners[faces.first + i] + 1, 2);
}

/* The other checks go by beams and solids, so a face that belongs to none would escape them. */
static void check_owners(const Supports *supports, Findings *findings) {
    const Mesh *mesh = supports->mesh;
    g_autofree uint8_t *owners = g_new0(uint8_t, mesh->face_count + 1);
    for (size_t i = 0; i < supports->beams.count; i++)
        claim(supports->beams.items[i].faces, mesh->face_count, owners);
    for (size_t i = 0; i < supports->solids.count; i++)
        claim(supports->solids.items[i].faces, mesh->face_count, owners);
    for (size_t face = 0; face < mesh->face_count; face++)
        if (owners[face] != 1)
            findings_add(findings, FAULT_OPEN_SHELL, mesh_vertex(mesh, mesh->faces[face][0]));
}

Verdict *verify_supports(const Supports *supports, const Solid *part, const Solid *obstacle,
                         const Settings *resolved, const Control *control, GError **error) {
    Rules rules = rules_of(resolved);
    ColumnRules column_rules = column_rules_of(resolved, part->bounds);
    Subject subject = {supports,
                       part,
                       obstacle,
                       rules.has_tips ? &rules : &column_rules.rules,
                       &column_rules,
                       control,
                       !resolved->cavity_supports};
    Findings findings = {0};
    Holds holds = {0};
    Vec3 opening;
    if (doubt_find(part, control, &opening))
        findings_add(&findings, FAULT_OPEN_PART, opening);
    check_owners(supports, &findings);
    check_beams(&subject, &holds, &findings);
    bool checked = check_columns(&subject, &holds, &findings, error);
    if (checked)
        check_coverage(&subject, &holds, &findings);
    holds_clear(&holds);
    g_autoptr(Verdict) verdict = findings_verdict(findings);
    return checked ? g_steal_pointer(&verdict) : NULL;
}
