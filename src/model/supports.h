/* The supports of one part, whichever method made them: a graph of beams, plus solids. Meshing, checking,
 * slicing, saving and drawing all take this one type. */
#pragma once

#include "geometry/mesh.h"
#include "model/struts.h"

#define NO_NODE (-1)
#define NO_BEAM (-1)

typedef enum {
    NODE_TIP, /* holds the part at a contact */
    NODE_JOINT,
    NODE_PLATE_FOOT,
    NODE_PART_FOOT,
} NodeKind;

typedef struct {
    Vec3 at;
    Vec3 normal;     /* tips only: the part's normal there */
    int32_t contact; /* tips only: an index into the job's contacts */
    NodeKind kind;
} Node;

/* The faces of the supports' mesh that make one closed shell. */
typedef struct {
    uint32_t first, count;
} FaceRange;

/* A straight round beam between two nodes. Any number of beams may meet at a joint. */
typedef struct {
    int32_t top, bottom;
    double radius_mm;
    bool is_brace;  /* steadies a joint that already has a way down */
    uint32_t twist; /* turns the beam's polygon about its axis, so that shells at a joint share no vertex */
    FaceRange faces;
} Beam;

typedef enum {
    SOLID_COLUMN,  /* a pillar under a broad head; see docs/columns.md */
    SOLID_POST,    /* a column with no head, for a detail that is finer than the heads' grid */
    SOLID_FOOTING, /* a flare round a foot, or a pad of the raft */
} SolidKind;

/* A support that is not a beam. Its shape is its piece of the mesh. */
typedef struct {
    SolidKind kind;
    FaceRange faces;
    /* Columns and posts only: */
    Vec3 foot;
    double volume_mm3;
    double block_mm3; /* the volume of a solid fill under the head */
    double area_mm2;  /* the head's area in plan */
    bool on_part;
    bool too_low; /* the overhang is too low for a head that keeps to the setting `ratio` */
} SupportSolid;

typedef struct Supports {
    LIST(Node) nodes;
    LIST(Beam) beams;
    LIST(SupportSolid) solids; /* the columns and posts, then the footings */
    size_t unreachable;        /* contacts that needed a support and had no way down */
    /* The places whose supports were left out since they could not be removed, and how many contacts or
     * columns those were. */
    Points left_out;
    size_t left_out_contacts;

    /* What is exported. Until meshing_run has added the beams and the footings, it holds only the columns
     * and posts. Afterwards every face belongs to exactly one beam or solid. */
    Mesh *mesh;
    Struts *struts; /* the exact shapes of the beams and the footings; NULL until meshing_run */
} Supports;

DECLARE_SHARED(Supports, supports)

/* No supports at all, with an empty mesh. */
Supports *supports_new(void);

/* A copy whose lists may be changed. It shares the mesh and the struts. */
Supports *supports_copy(const Supports *supports);

/* Each returns the index of what it adds. */
int32_t supports_add_node(Supports *supports, Node node);
int32_t supports_add_beam(Supports *supports, int32_t top, int32_t bottom, double radius_mm);

/* Gives a beam a joint, and returns that. The beam keeps its number above the joint, and is the last beam
 * below it. */
int32_t supports_cut_beam(Supports *supports, int32_t index, Vec3 at);

static inline const Node *supports_top(const Supports *supports, const Beam *beam) {
    return &supports->nodes.items[beam->top];
}

static inline const Node *supports_bottom(const Supports *supports, const Beam *beam) {
    return &supports->nodes.items[beam->bottom];
}

/* A copy of unmeshed supports without the beams that are marked, or that then lead up to no tip. Nodes that
 * lose all their beams go too. `is_dropped` may be NULL. */
Supports *supports_pruned(const Supports *supports, const bool *is_dropped);

/* A copy of unmeshed supports without the solids that are marked. */
Supports *supports_without_solids(const Supports *supports, const bool *is_dropped);

/* Notes a contact whose support is left out. */
static inline void supports_leave_out(Supports *supports, Vec3 at) {
    LIST_ADD(&supports->left_out, at);
    supports->left_out_contacts++;
}

size_t supports_count_nodes(const Supports *supports, NodeKind kind);

/* Posts count too. */
size_t supports_count_columns(const Supports *supports);

double supports_length_mm(const Supports *supports);

/* Finds the beams at each node, as linked lists that end in NO_BEAM:
 *
 *     for (int32_t beam = links.first_down[node]; beam != NO_BEAM; beam = links.next_down[beam])
 *
 * Each list is in the order of the beams. */
typedef struct {
    int32_t *first_down, *first_up; /* for each node */
    int32_t *next_down, *next_up;   /* for each beam */
} BeamLinks;

BeamLinks beam_links_make(const Supports *supports);
void beam_links_clear(BeamLinks *links);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BeamLinks, beam_links_clear)

/* The first beam down from a node that is not a brace, or NO_BEAM. */
int32_t supports_way_down(const Supports *supports, const BeamLinks *links, int32_t node);
