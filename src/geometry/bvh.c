/* Builds and queries the BVH with Embree, version 3 or 4. No other file calls Embree. */
#include "geometry/bvh.h"

#include "base/error.h"
#include "base/headroom.h"

#if EMBREE_MAJOR == 4
#include <embree4/rtcore.h>
typedef struct RTCRayQueryContext RayContext;
#else
#include <embree3/rtcore.h>
typedef struct RTCIntersectContext RayContext;
#endif

enum {
    FACES_FOR_MORTON = 15000
};

/* A hit with a barycentric coordinate below this is too near an edge to be trusted. */
#define NEAR_EDGE_SHARE 1e-5

/* Bounds the relative error of converting a query to floats. */
#define FLOAT_ERROR_RATIO 2e-7

struct Bvh {
    RTCDevice device;
    RTCScene scene;
};

typedef struct {
    RayContext context; /* must come first, since Embree hands back a pointer to it */
    FaceVisitor visit;
    void *data;
    bool ended, doubtful;
} Visit;

static void visit_crossing(const struct RTCFilterFunctionNArguments *arguments) {
    Visit *visit = (Visit *)arguments->context;
    const struct RTCHit *hit = (const struct RTCHit *)arguments->hit; /* a single ray has a single hit */
    visit->doubtful |= lesser(lesser(hit->u, hit->v), 1 - hit->u - hit->v) < NEAR_EDGE_SHARE;
    visit->visit(hit->primID, visit->data);
    arguments->valid[0] = 0; /* rejects the hit, so that the ray goes on */
}

static bool visit_neighbour(struct RTCPointQueryFunctionArguments *arguments) {
    Visit *visit = arguments->userPtr;
    if (visit->ended || !visit->visit(arguments->primID, visit->data))
        return false;
    visit->ended = true;
    arguments->query->radius = 0;
    return true;
}

static void build_scene(Bvh *bvh, const Mesh *mesh) {
    bvh->scene = rtcNewScene(bvh->device);
    rtcSetSceneFlags(bvh->scene, RTC_SCENE_FLAG_ROBUST);
    /* Embree's low quality sorts by Morton code and builds several times faster. A mesh of few, large faces
     * needs the better tree. */
    enum RTCBuildQuality quality =
        mesh->face_count > FACES_FOR_MORTON ? RTC_BUILD_QUALITY_LOW : RTC_BUILD_QUALITY_MEDIUM;
    rtcSetSceneBuildQuality(bvh->scene, quality);
    RTCGeometry geometry = rtcNewGeometry(bvh->device, RTC_GEOMETRY_TYPE_TRIANGLE);
    rtcSetGeometryBuildQuality(geometry, quality);
    rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, mesh->vertices, 0,
                               sizeof *mesh->vertices, mesh->vertex_count);
    rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, mesh->faces, 0,
                               sizeof *mesh->faces, mesh->face_count);
    rtcSetGeometryOccludedFilterFunction(geometry, visit_crossing);
    rtcCommitGeometry(geometry);
    rtcAttachGeometry(bvh->scene, geometry);
    rtcReleaseGeometry(geometry);
    rtcCommitScene(bvh->scene);
}

/* Measured. The first device also loads TBB's allocator. */
#define INDEX_BYTES_PER_FACE 160.0
#define BUILDER_MAPPED_BYTES 8e6

Bvh *bvh_new(const Mesh *mesh, GError **error) {
    if (!headroom_check((MemoryNeed){INDEX_BYTES_PER_FACE * (double)mesh->face_count, BUILDER_MAPPED_BYTES,
                                     "Indexing the mesh", "use fewer triangles"},
                        error))
        return NULL;
    Bvh *bvh = g_new0(Bvh, 1);
    /* A single thread builds the same tree every time, so a ray through an edge always finds the same
     * face. The cache is for curved surfaces only, and would map 128 MiB. */
    bvh->device = rtcNewDevice("threads=1,tessellation_cache_size=0");
    if (bvh->device)
        build_scene(bvh, mesh);
    enum RTCError failure = rtcGetDeviceError(bvh->device);
    if (bvh->device && failure == RTC_ERROR_NONE)
        return bvh;
    g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_LIMIT, "Embree could not index the part (%s, code %d).",
                failure == RTC_ERROR_OUT_OF_MEMORY ? "out of memory" : "an internal failure", (int)failure);
    bvh_free(bvh);
    return NULL;
}

void bvh_free(Bvh *bvh) {
    if (!bvh)
        return;
    if (bvh->scene)
        rtcReleaseScene(bvh->scene);
    if (bvh->device)
        rtcReleaseDevice(bvh->device);
    g_free(bvh);
}

static struct RTCRay ray_of(Vec3 from, Vec3 direction, double length) {
    return (struct RTCRay){.org_x = (float)from.x,
                           .org_y = (float)from.y,
                           .org_z = (float)from.z,
                           .dir_x = (float)direction.x,
                           .dir_y = (float)direction.y,
                           .dir_z = (float)direction.z,
                           .tfar = (float)length,
                           .mask = UINT32_MAX};
}

bool bvh_first_face(const Bvh *bvh, Vec3 from, Vec3 direction, double length, uint32_t *face) {
    struct RTCRayHit query = {.ray = ray_of(from, direction, length), .hit.geomID = RTC_INVALID_GEOMETRY_ID};
#if EMBREE_MAJOR == 4
    rtcIntersect1(bvh->scene, &query, NULL);
#else
    RayContext context;
    rtcInitIntersectContext(&context);
    rtcIntersect1(bvh->scene, &context, &query);
#endif
    *face = query.hit.primID;
    return query.hit.geomID != RTC_INVALID_GEOMETRY_ID;
}

bool bvh_visit_along(const Bvh *bvh, Vec3 from, Vec3 direction, FaceVisitor visit, void *data) {
    struct RTCRay ray = ray_of(from, direction, INFINITY);
    Visit state = {.visit = visit, .data = data};
#if EMBREE_MAJOR == 4
    struct RTCOccludedArguments arguments;
    rtcInitRayQueryContext(&state.context);
    rtcInitOccludedArguments(&arguments);
    arguments.context = &state.context;
    rtcOccluded1(bvh->scene, &ray, &arguments);
#else
    rtcInitIntersectContext(&state.context);
    rtcOccluded1(bvh->scene, &state.context, &ray);
#endif
    return !state.doubtful;
}

bool bvh_visit_near(const Bvh *bvh, Vec3 centre, double radius, FaceVisitor visit, void *data) {
    double rounding = FLOAT_ERROR_RATIO * (fabs(centre.x) + fabs(centre.y) + fabs(centre.z) + radius);
    struct RTCPointQuery query = {(float)centre.x, (float)centre.y, (float)centre.z, 0,
                                  (float)(radius + rounding)};
    struct RTCPointQueryContext context;
    rtcInitPointQueryContext(&context);
    Visit state = {.visit = visit, .data = data};
    rtcPointQuery(bvh->scene, &query, &context, visit_neighbour, &state);
    return state.ended;
}
