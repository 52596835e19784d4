/* No face shows that overlapping shells enclose a void. So an eye roams through the space round a point, and
 * looks all round for a way out. */
#include "analysis/access/voids.h"

#include "analysis/access/tool.h"

enum {
    MOST_MOVES = 64,
    RECENT_POINTS = 32
};

/* A single shell that faces outward encloses nothing, however winding the way out is. */
static bool is_walled_in(const Solid *part, const MeshShells *shells, Vec3 eye) {
    const Vec3 *directions = directions_all_round();
    uint32_t first_shell = UINT32_MAX;
    bool sees_several_shells = false;
    Points visited = {0};
    for (int move = 0; move < MOST_MOVES; move++) {
        LIST_ADD(&visited, eye);
        Vec3 from = eye;
        double most_apart_mm = -1;
        for (int i = 0; i < ALL_ROUND_COUNT; i++) {
            Hit hit;
            if (!solid_cast(part, from, directions[i], INFINITY, &hit)) {
                g_free(visited.items);
                return false;
            }
            first_shell = first_shell == UINT32_MAX ? shells->of_face[hit.face] : first_shell;
            sees_several_shells |= shells->of_face[hit.face] != first_shell;
            /* The eye moves to the place in sight that is farthest from all where it has been. */
            Vec3 place = vec_mix(from, hit.at, 0.8);
            double apart_mm = INFINITY;
            for (size_t k = visited.count; k-- > 0 && apart_mm > most_apart_mm;)
                apart_mm = lesser(apart_mm, vec_distance(place, visited.items[k]));
            eye = apart_mm > most_apart_mm ? place : eye;
            most_apart_mm = greater(most_apart_mm, apart_mm);
        }
    }
    g_free(visited.items);
    return sees_several_shells;
}

/* The index of a recent point that is in sight of this one, or else its own. */
static size_t earlier_in_sight(const Solid *part, const Points *points, size_t index) {
    Vec3 at = points->items[index];
    for (size_t back = 1; back <= MIN(index, RECENT_POINTS); back++) {
        Vec3 way = vec_sub(points->items[index - back], at);
        Hit hit;
        if (!solid_cast(part, at, vec_unit(way), vec_length(way), &hit))
            return index - back;
    }
    return index;
}

size_t voids_count_enclosed(const Solid *part, const Points *points, const Control *control) {
    if (points->count == 0)
        return 0;
    g_auto(MeshShells) shells = mesh_shells(part->mesh, part->opposite, false);
    g_autofree bool *is_enclosed = g_new0(bool, points->count);
    size_t count = 0;
    for (size_t i = 0; i < points->count && shells.count > 1 && !control_cancelled(control); i++) {
        size_t known = earlier_in_sight(part, points, i);
        is_enclosed[i] =
            known < i ? is_enclosed[known]
                      : solid_seals(part, points->items[i]) || is_walled_in(part, &shells, points->items[i]);
        count += is_enclosed[i];
    }
    return count;
}
