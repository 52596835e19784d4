/* Builds columns. An octree of the part yields the blocks to support (blocks.c), which are sorted into
 * matrices (matrix.c). Each matrix is covered with heads on pillars (head.c), and each of those is meshed
 * (hull.c). Whatever is still unheld then gets a post (post.c).
 *
 * After Boyard, Christmann, Rivette, Kerbrat and Richir, "Support optimization for additive manufacturing:
 * application to FDM", 2018. The paper has no posts; docs/columns.md lists the other departures. */
#include "generate/columns/columns.h"

#include "base/parallel.h"
#include "generate/columns/head.h"
#include "generate/columns/hull.h"
#include "generate/columns/matrix.h"
#include "generate/columns/post.h"
#include "generate/contacts/enforcers.h"
#include "generate/contacts/holes.h"
#include "model/column_rules.h"

#define MAX_BLOCKS 2e6

typedef struct {
    SupportSolid column;
    Mesh *mesh;
} Shell;

typedef LIST(Shell) ShellList;

static bool check_size(const Solid *part, const Overhangs *overhangs, const ColumnRules *terms,
                       GError **error) {
    double blocks = overhangs_plan_area_mm2(overhangs) / squared(terms->block_mm);
    return (blocks <= MAX_BLOCKS ||
            column_rules_refuse(blocks, "blocks under the overhangs", MAX_BLOCKS, error)) &&
           octree_check_size(part, terms->block_mm, error);
}

static void report(const Control *control, double fraction) {
    control_report(control, (Progress){.stage = STAGE_CONTACTS, .fraction = fraction});
}

/* Heads. */

static Heads grow_heads(const Blocks *blocks, const ColumnRules *terms, double angle_deg,
                        const Control *control) {
    Heads heads = {0};
    MatrixFinder finder = matrix_finder_make(blocks, terms);
    for (Matrix matrix; !control_cancelled(control) && matrix_finder_next(&finder, &matrix);
         matrix_clear(&matrix)) {
        matrix_skip_steep(&matrix, angle_deg);
        heads_cover(&matrix, terms, &heads, control);
    }
    matrix_finder_clear(&finder);
    return heads;
}

typedef struct {
    const Heads *heads;
    const ColumnRules *terms;
    const Control *control;
    Shell *shells;
} HeadMesher;

static void mesh_head(size_t index, void *data) {
    const HeadMesher *mesher = data;
    Head *head = &mesher->heads->items[index];
    if (mesher->terms->hollow)
        head_hollow(head, mesher->terms);
    mesher->shells[index] =
        (Shell){head->column,
                control_cancelled(mesher->control) ? mesh_new(0, 0) : hull_of_head(head, mesher->terms)};
    matrix_clear(&head->matrix);
}

static ShellList build_heads(const Octree *octree, const Solid *part, const Solid *obstacle,
                             const ColumnRules *terms, double angle_deg, const Control *control) {
    Blocks blocks = blocks_find(octree, part, obstacle, terms, control);
    report(control, 0.5);
    Heads heads = grow_heads(&blocks, terms, angle_deg, control);
    ShellList shells = {g_new0(Shell, heads.count + 1), heads.count, heads.count + 1};
    parallel_for(control, heads.count, mesh_head, &(HeadMesher){&heads, terms, control, shells.items});
    g_free(heads.items);
    blocks_clear(&blocks);
    return shells;
}

/* Posts, for what the heads leave unheld: lowest points, knife edges and narrow strips. */

/* A contact holds a lowest point if it lies at most this far above it, and within its first layer. */
#define ISLAND_RISE_MM 0.05

enum {
    TURNS = 8,
    CIRCLES = 4
};

typedef struct {
    Surroundings around;
    const CoverArea *cover_area;
    ContactSet placed;
    size_t unreachable; /* places that needed a post, and where none could stand */
    const Control *control;
} PostPlacer;

static PostResult place_post(PostPlacer *placer, Contact contact, bool is_lowest) {
    PostResult result = post_add(&placer->around, contact.at, is_lowest);
    if (result == POST_FOUND)
        contact_set_add(&placer->placed, contact);
    return result;
}

/* Puts a post under each island that no head holds. A head under a sharp point holds it only if it is within
 * the gap of where the point has some girth. */
static void hold_islands(PostPlacer *placer, const ColumnContacts *contacts) {
    const Overhangs *overhangs = placer->cover_area->overhangs;
    const Solid *part = placer->around.part;
    const ColumnRules *terms = placer->around.terms;
    g_autofree bool *held = g_new0(bool, overhangs->islands.count + 1);
    for (size_t i = 0; i < contacts->count; i++) {
        const ColumnContact *contact = &contacts->items[i];
        uint32_t index = overhangs->island_of_face[contact->face];
        if (index == NO_ISLAND)
            continue;
        const Island *island = &overhangs->islands.items[index];
        Triangle face = mesh_triangle(part->mesh, contact->face);
        held[index] |= contact->at.z <= lesser(island->top_z, island->at.z + ISLAND_RISE_MM) &&
                       contact->distance_mm + column_rules_girth_mm(terms, triangle_normal(&face)) <=
                           terms->rules.gap_mm + SNUG_MM / 2;
    }
    for (size_t i = 0; i < overhangs->islands.count && !control_cancelled(placer->control); i++) {
        const Island *island = &overhangs->islands.items[i];
        if (!held[i] &&
            place_post(placer, contact_on_face(part, island->face, island->at), true) == POST_STRANDED)
            placer->unreachable++;
    }
}

/* Tries a post at the place that would hold the most, then at the hole itself, then at places round the hole.
 */
static PostResult hold_hole(PostPlacer *placer, const RimSample *hole) {
    const CoverArea *cover_area = placer->cover_area;
    ContactSet *placed = &placer->placed;
    holes_patch_sample(cover_area, placed, hole);
    /* Take back the contact that was just added, since it counts only if a post can stand under it. */
    Contact contact = placed->list.items[--placed->list.count],
            here = cover_area_contact(cover_area, hole->facet, hole->at);
    grid_remove(&placed->grid, (uint32_t)placed->list.count, contact.at);

    PostResult result = place_post(placer, contact, false);
    if (result != POST_FOUND && !vec_equal(contact.at, here.at))
        result = place_post(placer, here, false);
    for (int i = 0; i < CIRCLES * TURNS && result == POST_CRAMPED && !control_cancelled(placer->control);
         i++) {
        int circle = i / TURNS;
        double turn = 2 * M_PI * (i + 0.3 * circle) / TURNS,
               radius = ldexp(0.9, circle + 1 - CIRCLES) * cover_area->rules.cover_radius_mm;
        if (!cover_area_snap(cover_area, &here, vec_step(hole->at, (Vec3){cos(turn), sin(turn), 0}, radius),
                             &contact))
            continue;
        Reach reach = reach_of_contact(&cover_area->rules, contact.at, hole->slope_down);
        if (reach_covers_point(&reach, hole->at) && place_post(placer, contact, false) == POST_FOUND)
            result = POST_FOUND;
    }
    return result;
}

static void hold_holes(PostPlacer *placer) {
    const CoverArea *cover_area = placer->cover_area;
    Reaches reaches = {0};
    for (size_t tile = 0; tile < cover_area->tiles.count; tile++) {
        Vec3 at;
        while (!control_cancelled(placer->control) &&
               holes_find_in_tile(cover_area, &placer->placed, tile, &reaches, &at)) {
            RimSample hole = cover_area_sample(cover_area, cover_area->tiles.items[tile].facet, at);
            PostResult result = hold_hole(placer, &hole);
            if (result == POST_FOUND)
                continue;
            /* Mark the hole as held so that the search moves on. The verifier will report it. */
            contact_set_add(&placer->placed, cover_area_contact(cover_area, hole.facet, at));
            placer->unreachable += result == POST_STRANDED;
        }
    }
    g_free(reaches.items);
}

static void hold_enforcers(PostPlacer *placer) {
    const Solid *part = placer->around.part;
    if (!part->paint)
        return;
    g_autoptr(Contacts) held = contacts_new(placer->placed.list.count);
    for (size_t i = 0; i < held->count; i++) {
        held->items[i] = placer->placed.list.items[i];
        Triangle face = mesh_triangle(part->mesh, held->items[i].face);
        held->items[i].normal = triangle_normal(&face);
    }
    g_autoptr(Contacts) enforced =
        enforcers_add_contacts(held, part, &placer->cover_area->rules, placer->control);
    for (size_t i = held->count; i < enforced->count && !control_cancelled(placer->control); i++)
        if (place_post(placer, enforced->items[i], false) != POST_FOUND)
            placer->unreachable++;
}

/* Returns a shallow copy of the overhangs in which `places` count as walls too. The caller frees the copy's
 * walls and their grid. */
static Overhangs with_more_walls(const Overhangs *overhangs, const Surroundings *around,
                                 const ColumnContacts *places) {
    Overhangs more = *overhangs;
    more.walls.items = NULL;
    more.walls.count = more.walls.capacity = 0;
    more.wall_grid = grid_make(around->terms->rules.reach_mm, overhangs->walls.count + places->count);
    for (size_t i = 0; i < overhangs->walls.count; i++)
        overhangs_add_wall(&more, overhangs->walls.items[i]);
    for (size_t i = 0; i < places->count; i++)
        overhangs_add_wall(&more, (Wall){.at = places->items[i].at,
                                         .face = places->items[i].face,
                                         .downskin = around->part->downskin[places->items[i].face]});
    return more;
}

/* Adds posts until the overhangs are held. `heads` is the mesh of all the columns so far. */
static bool place_posts(PostPlacer *placer, const Overhangs *overhangs, const Mesh *heads, GError **error) {
    Surroundings *around = &placer->around;
    const Solid *part = around->part;
    const ColumnRules *terms = around->terms;
    const Control *control = placer->control;
    ColumnContacts like_walls = {0}, contacts = column_contacts_of_tops(part, heads, terms, control);
    column_contacts_without_room(part, terms, &like_walls);
    if (around->heads)
        column_contacts_of_steps(part, around->heads, overhangs->facets.items, overhangs->face_count, terms,
                                 &like_walls, control);
    Overhangs walled = with_more_walls(overhangs, around, &like_walls);
    g_autoptr(CoverArea) cover_area = cover_area_new(part, &walled, &terms->rules, control, error);
    if (cover_area) {
        placer->cover_area = cover_area;
        placer->placed = contact_set_make(cover_area, contacts.count + cover_area->tiles.count);
        for (size_t i = 0; i < contacts.count; i++)
            if (contacts.items[i].distance_mm <= terms->rules.gap_mm + TOUCH_MM - 2 * SNUG_MM)
                contact_set_add(&placer->placed,
                                contact_on_face(part, contacts.items[i].face, contacts.items[i].at));
        for (size_t i = 0; i < like_walls.count; i++)
            LIST_ADD(&contacts, like_walls.items[i]);
        around->trunks = grid_make(4 * terms->rules.reach_mm, cover_area->tiles.count);
        hold_islands(placer, &contacts);
        hold_holes(placer);
        hold_enforcers(placer);
        grid_clear(&around->trunks);
        contact_set_clear(&placer->placed);
    }
    g_free(walled.walls.items);
    grid_clear(&walled.wall_grid);
    g_free(contacts.items);
    g_free(like_walls.items);
    return cover_area && control_proceed(control, error);
}

static Shell shell_of_post(const Post *post) {
    const Ramp *top = post->loft.rings, *foot = top + post->loft.count - 1;
    Mesh *mesh = loft_mesh(&post->loft);
    return (Shell){{.kind = SOLID_POST,
                    .foot = foot->centre,
                    .block_mm3 = mesh_volume_mm3(mesh),
                    .area_mm2 = squared(2 * top->half_mm),
                    .on_part = post->on_part},
                   mesh};
}

/* Assembling the result. */

/* Copies `more` to the end of a mesh that has room for it. */
static void append_mesh(Mesh *mesh, const Mesh *more) {
    for (size_t face = 0; face < more->face_count; face++, mesh->face_count++)
        for (int k = 0; k < 3; k++)
            mesh->faces[mesh->face_count][k] = (uint32_t)mesh->vertex_count + more->faces[face][k];
    for (size_t vertex = 0; vertex < more->vertex_count; vertex++)
        mesh_set_vertex(mesh, mesh->vertex_count++, mesh_vertex(more, vertex));
}

/* Measures the shells and adds them to the supports. Frees the list and its meshes. */
static void add_shells(Supports *supports, ShellList shells) {
    g_autoptr(Mesh) before = supports->mesh;
    size_t vertices = before->vertex_count, faces = before->face_count;
    for (size_t i = 0; i < shells.count; i++) {
        vertices += shells.items[i].mesh->vertex_count;
        faces += shells.items[i].mesh->face_count;
    }
    Mesh *mesh = supports->mesh = mesh_new(vertices, faces);
    mesh->vertex_count = mesh->face_count = 0;
    append_mesh(mesh, before);
    for (size_t i = 0; i < shells.count; i++) {
        g_autoptr(Mesh) own = shells.items[i].mesh;
        SupportSolid column = shells.items[i].column;
        column.faces = (FaceRange){(uint32_t)mesh->face_count, (uint32_t)own->face_count};
        column.volume_mm3 = mesh_volume_mm3(own);
        LIST_ADD(&supports->solids, column);
        append_mesh(mesh, own);
    }
    g_free(shells.items);
}

/* Adds posts to supports that have their heads. */
static bool add_posts(Supports *supports, Surroundings around, const Overhangs *overhangs,
                      const Control *control, GError **error) {
    Solid heads = {0};
    if (supports->mesh->face_count > 0 && !(heads = column_contacts_solid_of(supports->mesh, error)).bvh)
        return false;
    around.heads = heads.bvh ? &heads : NULL;
    PostPlacer placer = {.around = around, .control = control};
    bool done = place_posts(&placer, overhangs, supports->mesh, error);
    bvh_free(heads.bvh);

    Posts posts = placer.around.posts;
    ShellList shells = {0};
    for (size_t i = 0; done && i < posts.count; i++)
        LIST_ADD(&shells, shell_of_post(&posts.items[i]));
    g_free(posts.items);
    add_shells(supports, shells);
    supports->unreachable = placer.unreachable;
    return done;
}

Supports *columns_build(const Solid *part, const Solid *obstacle, const Overhangs *overhangs,
                        const Settings *resolved, int *octree_level, const Control *control, GError **error) {
    g_assert(obstacle->mesh->face_count >= part->mesh->face_count);
    ColumnRules terms = column_rules_of(resolved, part->bounds);
    if (!check_size(part, overhangs, &terms, error))
        return NULL;
    Octree octree = octree_build(obstacle, part->bounds, terms.block_mm, control);
    report(control, 0.3);

    *octree_level = octree.level;
    g_autoptr(Supports) supports = supports_new();
    add_shells(supports, build_heads(&octree, part, obstacle, &terms, resolved->angle_deg, control));
    octree_clear(&octree);
    report(control, 0.7);

    Surroundings around = {.part = part, .obstacle = obstacle, .terms = &terms};
    bool done = control_proceed(control, error) && add_posts(supports, around, overhangs, control, error);
    return done ? g_steal_pointer(&supports) : NULL;
}
