/* Tests that work which would not fit into memory is refused. The sanitizers cannot run under a real cap, so
 * the linker puts a stand-in in place of the measurement; tests/install/try.sh tries real caps. */
#include "base/error.h"
#include "base/headroom.h"
#include "pipeline/pipeline.h"
#include "support/files.h"
#include "support/jobs.h"
#include "support/solids.h"

#include <glib/gstdio.h>

Headroom real_measure(const char *root) __asm__("__real_headroom_measure");
Headroom stand_in(const char *root) __asm__("__wrap_headroom_measure");

static Headroom room;
static unsigned measurements_until_none; /* then nothing is left */

Headroom stand_in(G_GNUC_UNUSED const char *root) {
    if (measurements_until_none == 0)
        return (Headroom){{INFINITY, INFINITY, 0, INFINITY}};
    measurements_until_none--;
    return room;
}

static Headroom measure_scratch(void) {
    return real_measure(scratch_path("root"));
}

static void leave(double address_bytes, double machine_bytes) {
    room = (Headroom){{address_bytes, INFINITY, INFINITY, machine_bytes}};
    measurements_until_none = UINT_MAX;
}

static void put(const char *name, const char *text) {
    g_autofree char *path = g_build_filename(scratch_path("root"), name, NULL);
    g_autofree char *folder = g_path_get_dirname(path);
    g_assert_cmpint(g_mkdir_with_parents(folder, 0700), ==, 0);
    g_assert_true(g_file_set_contents(path, text, -1, NULL));
}

static void test_measuring(void) {
    g_assert_true(isinf(measure_scratch().bytes[CAP_MACHINE]) && isinf(measure_scratch().bytes[CAP_CGROUP]));
    put("proc/meminfo", "MemTotal: 900 kB\nMemAvailable:   30 kB\nSwapFree: 2 kB\n");
    g_assert_cmpfloat(measure_scratch().bytes[CAP_MACHINE], ==, 32 * 1024);

    put("proc/self/cgroup", "0::/outer/inner\n");
    put("sys/fs/cgroup/outer/inner/memory.max", "max\n");
    put("sys/fs/cgroup/outer/memory.max", "1000\n");
    put("sys/fs/cgroup/outer/memory.current", "900\n");
    put("sys/fs/cgroup/outer/memory.stat", "anon 600\ninactive_file 200\nactive_file 50\n");
    g_assert_cmpfloat(measure_scratch().bytes[CAP_CGROUP], ==, 350);

    put("proc/self/cgroup", "5:cpu:/\n4:memory:/not/in/the/container\n");
    put("sys/fs/cgroup/memory/memory.limit_in_bytes", "700\n");
    put("sys/fs/cgroup/memory/memory.usage_in_bytes", "100\n");
    g_assert_cmpfloat(measure_scratch().bytes[CAP_CGROUP], ==, 600);
}

static void test_untouched_memory(void) {
    MemoryNeed need = {1e6, 200e6, "Waiting", "hurry"};
    leave(INFINITY, 100e6);
    g_assert_true(headroom_check(need, NULL));
    leave(100e6, INFINITY);
    g_autoptr(GError) error = NULL;
    g_assert_false(headroom_check(need, &error));
    assert_refusal(&error, ESPALIER_ERROR_MEMORY, "(ulimit -v) leaves 100 MB. Raise that limit, or hurry.");
}

static Job *slab_job(const char *changes) {
    leave(INFINITY, 30e6);
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){4, 3, 1});
    return support_triangles(triangles, changes);
}

static void test_refused_at_any_point(const void *changes) {
    g_autoptr(Job) whole = slab_job(changes);
    JobRequest request = {whole->build, .settings = whole->settings};
    for (unsigned measurements = 0;; measurements++) {
        measurements_until_none = measurements;
        g_autoptr(GError) error = NULL;
        g_autoptr(Job) job = pipeline_run(&request, &(Control){.threads = 1}, &error);
        if (job) {
            g_assert_cmpuint(measurements, >, 5);
            assert_same_result(job, whole);
            return;
        }
        assert_refusal(&error, ESPALIER_ERROR_MEMORY, "cgroup leaves 0 MB");
    }
}

static void test_need_follows_the_job(void) {
    g_autoptr(Job) small = slab_job("");
    Pose pose = POSE_AS_GIVEN;
    pose.scale = 20;
    g_autoptr(Edits) edits = edits_with_pose(NULL, &pose);
    JobRequest large = {BUILD_OF_ONE(.part = job_part(small), .edits = edits), .settings = small->settings};
    g_autoptr(GError) error = NULL;
    g_assert_null(pipeline_run(&large, &(Control){0}, &error));
    assert_refusal(&error, ESPALIER_ERROR_MEMORY, "Close other programs, or raise reach");
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/memory/measuring", test_measuring);
    g_test_add_func("/memory/untouched", test_untouched_memory);
    g_test_add_data_func("/memory/refused-at-any-point/tree", "", test_refused_at_any_point);
    g_test_add_data_func("/memory/refused-at-any-point/column", "method=column", test_refused_at_any_point);
    g_test_add_func("/memory/need-follows-the-job", test_need_follows_the_job);
    return g_test_run();
}
