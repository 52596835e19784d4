#include "generate/columns/columns.h"

#include "base/parallel.h"
#include "generate/columns/head.h"
#include "generate/columns/hull.h"
#include "generate/columns/matrix.h"
#include "generate/columns/post.h"
#include "generate/contacts/enforcers.h"
#include "generate/contacts/holes.h"
#include "model/column_rules.h"

/* What the heads leave unheld: lowest points, knife edges, narrow strips. Each gets a post. */

typedef struct {
    Posts posts;
    size_t unreachable; /* places that needed one, and where none could stand */
} Remnants;

/* A touch holds a lowest point if it lies no higher, or within the first layer if that is less. */
#define ISLAND_RISE_MM 0.05

enum {
    TURNS = 8,
    CIRCLES = 4
};

typedef struct {
    Ground ground;
    const CoverArea *cover_area;
    Sites sites;
    Remnants *remnants;
    const Control *control;
} Propping;

static Site site_at(const Solid *solid, Vec3 at, uint32_t face) {
    return (Site){at, face, solid->downskin[face], NO_FACET, NO_ISLAND, false};
}

static PostResult prop(Propping *propping, Site site, bool is_lowest) {
    PostResult result = post_add(&propping->ground, site.at, is_lowest);
    if (result == POST_FOUND)
        sites_add(&propping->sites, site);
    return result;
}

/* A head that lies close under a sharp point does not yet meet it where it has girth. */
static void prop_islands(Propping *propping, const ColumnContacts *touches) {
    const Overhangs *overhangs = propping->cover_area->overhangs;
    const Solid *solid = propping->ground.solid;
    const ColumnRules *terms = propping->ground.terms;
    g_autofree bool *held = g_new0(bool, overhangs->islands.count + 1);
    for (size_t i = 0; i < touches->count; i++) {
        const ColumnContact *touch = &touches->items[i];
        uint32_t index = overhangs->island_of_face[touch->face];
        if (index == NO_ISLAND)
            continue;
        const Island *island = &overhangs->islands.items[index];
        Triangle face = mesh_triangle(solid->mesh, touch->face);
        held[index] |= touch->at.z <= lesser(island->top_z, island->at.z + ISLAND_RISE_MM) &&
                       touch->distance_mm + column_rules_girth_mm(terms, triangle_normal(&face)) <=
                           terms->rules.gap_mm + SNUG_MM / 2;
    }
    for (size_t i = 0; i < overhangs->islands.count && !control_cancelled(propping->control); i++) {
        const Island *island = &overhangs->islands.items[i];
        if (!held[i] && prop(propping, site_at(solid, island->at, island->face), true) == POST_STRANDED)
            propping->remnants->unreachable++;
    }
}

/* Tries the place that would hold the most, then the hole itself, then places round it. */
static PostResult prop_hole(Propping *propping, const Sample *hole) {
    const CoverArea *cover_area = propping->cover_area;
    Sites *sites = &propping->sites;
    patch_sample(cover_area, sites, hole);
    Site site = sites->list.items[--sites->list.count],
         here = site_on_facet(cover_area, hole->facet, hole->at);
    grid_remove(&sites->grid, (uint32_t)sites->list.count, site.at);

    PostResult result = prop(propping, site, false);
    if (result != POST_FOUND && !vec_equal(site.at, here.at))
        result = prop(propping, here, false);
    for (int i = 0; i < CIRCLES * TURNS && result == POST_CRAMPED && !control_cancelled(propping->control);
         i++) {
        int circle = i / TURNS;
        double turn = 2 * M_PI * (i + 0.3 * circle) / TURNS,
               radius = ldexp(0.9, circle + 1 - CIRCLES) * cover_area->rules.cover_radius_mm;
        if (!site_snap(cover_area, &here, vec_step(hole->at, (Vec3){cos(turn), sin(turn), 0}, radius), &site))
            continue;
        Reach hold = reach_of_contact(&cover_area->rules, site.at, hole->slope_down);
        if (reach_covers_point(&hold, hole->at) && prop(propping, site, false) == POST_FOUND)
            result = POST_FOUND;
    }
    return result;
}

static void prop_holes(Propping *propping) {
    const CoverArea *cover_area = propping->cover_area;
    Reaches holds = {0};
    for (size_t tile = 0; tile < cover_area->tiles.count; tile++) {
        Vec3 at;
        while (!control_cancelled(propping->control) &&
               hole_in_tile(cover_area, &propping->sites, tile, &holds, &at)) {
            Sample hole = cover_area_sample(cover_area, cover_area->tiles.items[tile].facet, at);
            PostResult result = prop_hole(propping, &hole);
            if (result == POST_FOUND)
                continue;
            /* The search moves on, and the verifier names the place. */
            sites_add(&propping->sites, site_on_facet(cover_area, hole.facet, at));
            propping->remnants->unreachable += result == POST_STRANDED;
        }
    }
    g_free(holds.items);
}

static void prop_painted(Propping *propping) {
    const Solid *solid = propping->ground.solid;
    if (!solid->paint)
        return;
    g_autoptr(Contacts) held = contacts_new(propping->sites.list.count);
    for (size_t i = 0; i < held->count; i++) {
        const Site *site = &propping->sites.list.items[i];
        Triangle face = mesh_triangle(solid->mesh, site->face);
        held->items[i] = (Contact){site->at, triangle_normal(&face), site->face, NO_FACET, NO_ISLAND};
    }
    g_autoptr(Contacts) wished =
        enforcers_add_contacts(held, solid, &propping->cover_area->rules, propping->control);
    for (size_t i = held->count; i < wished->count && !control_cancelled(propping->control); i++)
        if (prop(propping, site_at(solid, wished->items[i].at, wished->items[i].face), false) != POST_FOUND)
            propping->remnants->unreachable++;
}

static void add_wall(Overhangs *overhangs, Wall wall) {
    grid_add(&overhangs->wall_grid, (uint32_t)overhangs->walls.count, wall.at);
    LIST_ADD(&overhangs->walls, wall);
}

/* A shallow copy with a list of walls of its own, longer by the places given. */
static Overhangs with_more_walls(const Overhangs *overhangs, const Ground *ground,
                                 const ColumnContacts *places) {
    Overhangs more = *overhangs;
    more.walls.items = NULL;
    more.walls.count = more.walls.capacity = 0;
    more.wall_grid = grid_make(ground->terms->rules.reach_mm, overhangs->walls.count + places->count);
    for (size_t i = 0; i < overhangs->walls.count; i++)
        add_wall(&more, overhangs->walls.items[i]);
    for (size_t i = 0; i < places->count; i++)
        add_wall(&more, (Wall){places->items[i].at, places->items[i].face,
                               ground->solid->downskin[places->items[i].face]});
    return more;
}

static bool prop_all(Ground ground, const Overhangs *overhangs, Mesh *heads, Remnants *remnants,
                     const Control *control, GError **error) {
    ColumnContacts like_walls = {0},
                   touches = column_contacts_of_tops(ground.solid, heads, ground.terms, control);
    column_contacts_without_room(ground.solid, ground.terms, &like_walls);
    if (ground.heads)
        column_contacts_of_steps(ground.solid, ground.heads, overhangs->facets.items, overhangs->face_count,
                                 ground.terms, &like_walls, control);
    Overhangs walled = with_more_walls(overhangs, &ground, &like_walls);
    g_autoptr(CoverArea) cover_area =
        cover_area_new(ground.solid, &walled, &ground.terms->rules, control, error);
    if (cover_area) {
        Propping propping = {ground, cover_area,
                             sites_make(cover_area, touches.count + cover_area->tiles.count), remnants,
                             control};
        for (size_t i = 0; i < touches.count; i++)
            if (touches.items[i].distance_mm <= ground.terms->rules.gap_mm + TOUCH_MM - 2 * SNUG_MM)
                sites_add(&propping.sites, site_at(ground.solid, touches.items[i].at, touches.items[i].face));
        for (size_t i = 0; i < like_walls.count; i++)
            LIST_ADD(&touches, like_walls.items[i]);
        propping.ground.trunks = grid_make(4 * cover_area->rules.reach_mm, cover_area->tiles.count);
        prop_islands(&propping, &touches);
        prop_holes(&propping);
        prop_painted(&propping);
        remnants->posts = propping.ground.posts;
        grid_clear(&propping.ground.trunks);
        sites_clear(&propping.sites);
    }
    g_free(walled.walls.items);
    grid_clear(&walled.wall_grid);
    g_free(touches.items);
    g_free(like_walls.items);
    return cover_area && control_proceed(control, error);
}

/* Free the posts' items, even if it fails. */
static bool remnants_prop(const Solid *solid, const Overhangs *overhangs, Mesh *heads,
                          const ColumnRules *terms, Remnants *remnants, const Control *control,
                          GError **error) {
    Solid standing = {0};
    if (heads->face_count > 0 && !(standing = solid_for_queries(heads, error)).bvh)
        return false;
    Ground ground = {.solid = solid, .heads = standing.bvh ? &standing : NULL, .terms = terms};
    bool done = prop_all(ground, overhangs, heads, remnants, control, error);
    bvh_free(standing.bvh);
    return done;
}

#define MAX_BLOCKS 2e6

typedef struct {
    Column column;
    Mesh *mesh;
} Shell;

typedef LIST(Shell) ShellList;

static bool check_size(const Solid *solid, const Overhangs *overhangs, const ColumnRules *terms,
                       GError **error) {
    double blocks = overhangs_plan_area_mm2(overhangs) / squared(terms->block_mm);
    return (blocks <= MAX_BLOCKS ||
            column_rules_refuse(blocks, "blocks under the overhangs", MAX_BLOCKS, error)) &&
           octree_check_size(solid, terms->block_mm, error);
}

static void report(const Control *control, double fraction) {
    control_report(control, (Progress){.stage = STAGE_CONTACTS, .fraction = fraction});
}

static Heads grow_heads(const Blocks *blocks, const ColumnRules *terms, double angle_deg,
                        const Control *control) {
    Heads heads = {0};
    Stretches stretches = stretches_make(blocks, terms);
    for (Matrix matrix; !control_cancelled(control) && stretches_next(&stretches, &matrix);
         matrix_clear(&matrix)) {
        matrix_excuse_steep(&matrix, angle_deg);
        heads_cover(&matrix, terms, &heads, control);
    }
    stretches_clear(&stretches);
    return heads;
}

typedef struct {
    const Heads *heads;
    const ColumnRules *terms;
    const Control *control;
    Shell *shells;
} Modelling;

static void model_head(size_t index, void *data) {
    const Modelling *modelling = data;
    Head *head = &modelling->heads->items[index];
    if (modelling->terms->hollow)
        head_hollow(head, modelling->terms);
    modelling->shells[index] =
        (Shell){head->column, control_cancelled(modelling->control) ? mesh_new(0, 0)
                                                                    : hull_of_head(head, modelling->terms)};
    matrix_clear(&head->matrix);
}

static ShellList model_heads(const Octree *octree, const Solid *solid, const ColumnRules *terms,
                             double angle_deg, const Control *control) {
    Blocks blocks = blocks_find(octree, solid, terms, control);
    report(control, 0.5);
    Heads heads = grow_heads(&blocks, terms, angle_deg, control);
    ShellList shells = {g_new0(Shell, heads.count + 1), heads.count, heads.count + 1};
    parallel_for(control, heads.count, model_head, &(Modelling){&heads, terms, control, shells.items});
    g_free(heads.items);
    blocks_clear(&blocks);
    return shells;
}

static Shell shell_of_post(const Post *post, const Solid *solid) {
    const Ramp *top = post->loft.rings, *foot = top + post->loft.count - 1;
    Mesh *mesh = loft_mesh(&post->loft);
    return (Shell){{.foot = foot->centre,
                    .block_mm3 = mesh_volume_mm3(mesh),
                    .area_mm2 = squared(2 * top->half_mm),
                    .is_post = true,
                    .on_part = post->on_part,
                    .sealed = solid_seals(solid, vec_mix(top[0].centre, top[1].centre, 0.5))},
                   mesh};
}

static Columns *assemble(const ShellList *shells) {
    size_t vertices = 0, faces = 0;
    for (size_t i = 0; i < shells->count; i++) {
        vertices += shells->items[i].mesh->vertex_count;
        faces += shells->items[i].mesh->face_count;
    }
    g_autoptr(Mesh) mesh = mesh_new(vertices, faces);
    Columns *columns = columns_new(mesh, shells->count);
    vertices = faces = 0;
    for (size_t i = 0; i < shells->count; i++) {
        const Mesh *own = shells->items[i].mesh;
        Column *column = &columns->items[i];
        *column = shells->items[i].column;
        column->first_face = (uint32_t)faces;
        column->face_count = (uint32_t)own->face_count;
        column->volume_mm3 = mesh_volume_mm3(own);
        for (size_t corner = 0; corner < 3 * own->face_count; corner++)
            mesh->faces[faces + corner / 3][corner % 3] =
                (uint32_t)vertices + own->faces[corner / 3][corner % 3];
        for (size_t vertex = 0; vertex < own->vertex_count; vertex++)
            mesh_set_vertex(mesh, vertices++, mesh_vertex(own, vertex));
        faces += own->face_count;
    }
    return columns;
}

/* Adds the posts to the shells. */
static Columns *finish(ShellList *shells, const Solid *solid, const Overhangs *overhangs,
                       const ColumnRules *terms, const Control *control, GError **error) {
    g_autoptr(Columns) heads = assemble(shells);
    Remnants remnants = {0};
    Columns *columns = NULL;
    if (control_proceed(control, error) &&
        remnants_prop(solid, overhangs, heads->mesh, terms, &remnants, control, error)) {
        for (size_t i = 0; i < remnants.posts.count; i++)
            LIST_ADD(shells, shell_of_post(&remnants.posts.items[i], solid));
        columns = assemble(shells);
        columns->unreachable = remnants.unreachable;
    }
    g_free(remnants.posts.items);
    return columns;
}

Columns *columns_build(const Solid *solid, const Overhangs *overhangs, const Settings *resolved,
                       const Control *control, GError **error) {
    ColumnRules terms = column_rules_of(resolved, solid->bounds);
    if (!check_size(solid, overhangs, &terms, error))
        return NULL;
    Octree octree = octree_build(solid, terms.block_mm, control);
    report(control, 0.3);
    ShellList shells = model_heads(&octree, solid, &terms, resolved->angle_deg, control);
    octree_clear(&octree);
    report(control, 0.7);
    Columns *columns = finish(&shells, solid, overhangs, &terms, control, error);
    if (columns)
        columns->level = octree.level;
    for (size_t i = 0; i < shells.count; i++)
        mesh_unref(shells.items[i].mesh);
    g_free(shells.items);
    return columns;
}
