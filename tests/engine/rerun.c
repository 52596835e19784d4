/* Tests that a job which builds on an earlier one gives what a fresh run gives, whatever setting changed. A
 * setting whose first stage is marked too late would leave a stale output. That shows only if the change has
 * an effect, so each setting is tried in a scenario where it has one. */
#include "io/export/report.h"
#include "support/files.h"
#include "support/jobs.h"
#include "support/solids.h"

#include <string.h>

/* A rounded cap that floats over a bar, so that there are feet both on the part and on the plate. */
static void add_cap_over_bar(GArray *triangles) {
    add_ellipsoid(triangles, (Vec3){0, 0, 5}, (Vec3){3, 3, 1.5}, 8);
    add_box(triangles, (Vec3){0, -1, 0}, (Vec3){3, 1, 1});
}

static void add_slab(GArray *triangles) {
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){5, 4, 1});
}

/* Its automatic voxels are few, since it is so slender. */
static void add_lath(GArray *triangles) {
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){20, 1, 0.7});
}

static void add_hollow_box(GArray *triangles) {
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){4, 4, 4});
    size_t inner = triangles_count(triangles);
    add_box(triangles, (Vec3){0.5, 0.5, 0.5}, (Vec3){3.5, 3.5, 3.5});
    turn_triangles(triangles, inner);
}

static void add_roof_over_floor(GArray *triangles) {
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){5, 3, 1});
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){1, 3, 5});
    add_box(triangles, (Vec3){0, 0, 4}, (Vec3){5, 3, 5});
}

/* A bracket with a steep underside, on which one point hangs by 0.06 mm: more than a thin layer, but less
 * than a thick one. The outline is not convex, but its first corner sees all the others, which is enough for
 * add_prism. */
static void add_dipping_bracket(GArray *triangles) {
    const Vec3 outline[] = {{0, 0, 9}, {5, 0, 9}, {3.04, 0, 4.94}, {3, 0, 5},
                            {1, 0, 2}, {1, 0, 0}, {0, 0, 0}};
    add_prism(triangles, outline, G_N_ELEMENTS(outline), (Vec3){0, 2, 3});
}

/* A C whose supports must lean out past its lower arm to reach the plate, and so feel the plate's edge. */
static void add_c_shape(GArray *triangles) {
    add_box(triangles, (Vec3){0.3, 0.3, 0}, (Vec3){3.3, 3.3, 1});
    add_box(triangles, (Vec3){0.3, 0.3, 0}, (Vec3){3.3, 1.3, 7});
    add_box(triangles, (Vec3){0.3, 0.3, 6}, (Vec3){3.3, 3.3, 7});
}

typedef struct {
    const char *name;
    void (*add_part)(GArray *triangles);
    const char *settings;
    const char *changes; /* each is made alone, and must have an effect */
} Scenario;

/* These keep the runs short. Where a scenario names a setting twice, the later value counts. */
#define SMALL_GA "population=4 span=4 stall_limit=2 "
#define SMALL_COLUMNS "resolution=0.4 reach=1 pillar_width=1 "

static const Scenario scenarios[] = {
    {"tree", add_cap_over_bar, "work=0.3 " SMALL_GA SMALL_COLUMNS "reach=0.5",
     "method=published method=cone method=column angle=35 beam_diameter=0.7 reach=0.7 cell_size=2 seed=2 "
     "tip_diameter=0.3 lift=2 gap=0.2 clearance=0.4 bite=0.2 plate_only=true foot_cost=10 use_lattice=false "
     "refine=false slide_tips=false effort=normal work=1"},
    {"cover", add_cap_over_bar, "method=cone", "pattern=square optimize_pattern=true thin_contacts=false"},
    {"local-search", add_slab, "lift=9 cell_size=0.8 refine=false", "local_search=true"},
    {"operators", add_slab, "method=published lift=6 population=10 span=10 stall_limit=8",
     "population=7 span=1 stall_limit=2 crossover_probability=0.1 mutation_probability=1 selection=roulette "
     "crossover=one_point mutation=uniform reinsertion=uniform"},
    {"cavity", add_hollow_box, "work=0.3", "cavity_supports=false bridge_diameter=4 detail_size=4"},
    {"tool", add_roof_over_floor, "work=0.3 lift=0 tool_diameter=1", "tool_diameter=10"},
    {"left-out", add_roof_over_floor, "work=0.3 lift=0 tool_diameter=1 cavity_supports=false",
     "tool_diameter=10"},
    {"island", add_dipping_bracket, "work=0.3 lift=0", "layer_height=0.1 angle=65"},
    {"walls", add_roof_over_floor, "work=0.3 lift=0", "reach=1.5"},
    {"plate", add_c_shape, "work=0.3 lift=0 plate_only=true plate_width=8 plate_depth=8",
     "plate_width=3.6 plate_depth=3.6 plate_origin=corner"},
    {"footings", add_slab, "work=0.3 foot_diameter=1.5 raft=true",
     "foot_diameter=2 foot_height=0.5 raft=false raft_thickness=0.5 raft_margin=1"},
    {"strength", add_slab, "work=0.3 lift=10 sturdiness=true max_slenderness=15",
     "sturdiness=false tip_load=0.5 max_slenderness=10 max_heat_path=3000 material=resin density=2 price=7 "
     "strength=20 peel_stress=50"},
    {"simulation", add_slab, "work=0.3 simulate=true voxel_size=0.5 inherent_strain=0.01 max_overheating=5",
     "simulate=false voxel_size=1 inherent_strain=0.002 strain_voxel_size=1 modulus=50 poisson_ratio=0.2 "
     "joint_strength=0.3 max_rise=0.01 powder_conductivity=0.2 max_overheating=100 cut_from=2 cut_to=3 "
     "material=in625 strength=300 max_warp=0.01"},
    {"anchors", add_lath, "work=0.3 reach=1 lift=5 anchoring=true",
     "anchoring=false anchor_diameter=0.5 inherent_strain=0.003 max_warp=0.01 joint_strength=0.5 "
     "max_overheating=2"},
    {"published", add_cap_over_bar, "method=published " SMALL_GA SMALL_COLUMNS,
     "method=cone method=column angle=35 beam_diameter=0.7 reach=0.7 cell_size=2 seed=2 lift=2 clearance=0.4 "
     "bite=0.2 plate_only=true foot_cost=10 population=9 raft=true"},
    {"cone", add_cap_over_bar, "method=cone work=0.3 " SMALL_COLUMNS "reach=0.5",
     "method=column angle=35 beam_diameter=0.7 reach=0.7 tip_diameter=0.3 lift=2 gap=0.2 clearance=0.4 "
     "bite=0.2 plate_only=true foot_cost=10 foot_diameter=1.5"},
    {"column", add_cap_over_bar, "method=column " SMALL_COLUMNS,
     "resolution=0.5 pillar_width=2 angle=35 reach=0.6 lift=2 gap=0.2 clearance=0.5 raft=true material=pla"},
    {"heads", add_slab, "method=column lift=4 ratio=0.9 " SMALL_COLUMNS, "hollow_heads=true ratio=0.1"},
    {"column-feet", add_roof_over_floor, "method=column lift=0 " SMALL_COLUMNS, "plate_only=true"},
};

static const SettingInfo *setting_of(const char *change) {
    g_autofree char *key = g_strndup(change, strcspn(change, "="));
    const SettingInfo *info = settings_find(key);
    g_assert_nonnull(info);
    return info;
}

/* The first change of this setting in any scenario, as "key=value", or NULL. Free it with g_free. */
static char *find_change(const SettingInfo *info) {
    for (size_t i = 0; i < G_N_ELEMENTS(scenarios); i++) {
        g_auto(GStrv) changes = g_strsplit(scenarios[i].changes, " ", -1);
        for (char **change = changes; *change; change++)
            if (setting_of(*change) == info)
                return g_strdup(*change);
    }
    return NULL;
}

static void test_every_setting_has_a_scenario(void) {
    size_t count = 0;
    const SettingInfo *table = settings_table(&count);
    for (const SettingInfo *info = table; info < table + count; info++) {
        g_autofree char *change = find_change(info);
        if (!change && info->first_stage != STAGE_DONE)
            g_error("No scenario changes the setting %s. Add one in which it has an effect.", info->key);
    }
}

static Job *run(Part *part, Settings settings, const Job *earlier) {
    return run_job(&(JobRequest){BUILD_OF_ONE(.part = part), .settings = settings, .earlier = earlier});
}

static Job *run_scenario(const Scenario *scenario) {
    g_autoptr(GArray) triangles = triangles_new();
    scenario->add_part(triangles);
    return support_triangles(triangles, scenario->settings);
}

static char *report_without_settings(const Job *job) {
    g_autoptr(cJSON) report = report_json(job);
    g_assert_true(cJSON_HasObjectItem(report, "settings"));
    cJSON_DeleteItemFromObject(report, "settings");
    return json_text(report);
}

static GBytes *vertices_of(const Job *job) {
    const Mesh *mesh = job->supports->mesh;
    return g_bytes_new_static(mesh->vertices, mesh->vertex_count * sizeof *mesh->vertices);
}

static bool results_differ(const Job *job, const Job *other) {
    g_autofree char *report = report_without_settings(job);
    g_autofree char *other_report = report_without_settings(other);
    g_autoptr(GBytes) vertices = vertices_of(job);
    g_autoptr(GBytes) other_vertices = vertices_of(other);
    return !g_str_equal(report, other_report) || !g_bytes_equal(vertices, other_vertices);
}

/* A rerun that started afresh would pass every comparison, so it must also share the earlier outputs. */
static void assert_shares_outputs_before(Stage stage, const Job *rerun, const Job *earlier) {
    if (stage == STAGE_SIMULATE && rerun->settings.anchoring)
        stage = STAGE_MESH;
    /* The tool then decides which contacts get supports. */
    if (!rerun->settings.cavity_supports &&
        rerun->settings.tool_diameter_mm != earlier->settings.tool_diameter_mm)
        stage = MIN(stage, STAGE_CONTACTS);
    /* The published method finds its contacts on the lattice. */
    if (stage == STAGE_LATTICE && rerun->settings.method == METHOD_PUBLISHED)
        stage = STAGE_CONTACTS;
#define COMPARE_OUTPUT(Type, prefix, member, made_in) {#member, made_in, rerun->member == earlier->member},
    const struct {
        const char *name;
        Stage made_in;
        bool is_shared;
    } outputs[] = {JOB_OUTPUTS(COMPARE_OUTPUT)};
    for (size_t i = 0; i < G_N_ELEMENTS(outputs); i++)
        if (outputs[i].made_in < stage && !outputs[i].is_shared)
            g_error("The rerun made `%s` again", outputs[i].name);
}

static void assert_rerun_gives(const Job *fresh, const Job *earlier, Stage first_stage) {
    g_autoptr(Job) rerun = run(job_part(earlier), fresh->settings, earlier);
    assert_same_result(rerun, fresh);
    assert_shares_outputs_before(first_stage, rerun, earlier);
}

/* Makes each of the scenario's changes, and takes it back again. */
static void test_each_change(gconstpointer data) {
    const Scenario *scenario = data;
    g_autoptr(Job) before = run_scenario(scenario);
    g_auto(GStrv) changes = g_strsplit(scenario->changes, " ", -1);
    for (char **change = changes; *change; change++) {
        g_test_message("%s", *change);
        Settings settings = settings_from(scenario->settings);
        settings_change(&settings, *change);
        g_autoptr(Job) after = run(job_part(before), settings, NULL);
        if (!results_differ(before, after)) {
            g_test_message("%s has no effect in this scenario", *change);
            g_test_fail();
        }
        assert_rerun_gives(after, before, setting_of(*change)->first_stage);
        assert_rerun_gives(before, after, setting_of(*change)->first_stage);
    }
}

/* Changes every setting that has this first stage. One that no stage reads goes to an end of its range. */
static void change_all(Settings *settings, Stage first_stage) {
    size_t count = 0;
    const SettingInfo *table = settings_table(&count);
    for (const SettingInfo *info = table; info < table + count; info++) {
        if (info->first_stage != first_stage)
            continue;
        g_autofree char *change = find_change(info);
        double far_end = settings_get(settings, info) == info->maximum ? info->minimum : info->maximum;
        if (change)
            settings_change(settings, change);
        else
            g_assert_true(settings_set(settings, info, far_end, NULL));
    }
}

/* A method might read a setting earlier than the table says, although the setting's own scenario does not. So
 * every scenario also takes all changes of each later stage together. Those of STAGE_DONE must do nothing. */
static void test_later_stages(gconstpointer data) {
    static const Stage stages[] = {STAGE_LATTICE, STAGE_EVOLVE,   STAGE_REFINE,
                                   STAGE_MESH,    STAGE_SIMULATE, STAGE_DONE};
    const Scenario *scenario = data;
    g_autoptr(Job) before = run_scenario(scenario);
    for (size_t i = 0; i < G_N_ELEMENTS(stages); i++) {
        g_test_message("%s", stage_activity(stages[i]));
        Settings settings = settings_from(scenario->settings);
        change_all(&settings, stages[i]);
        g_autoptr(Job) after = run(job_part(before), settings, NULL);
        assert_rerun_gives(after, before, stages[i]);
        if (stages[i] == STAGE_DONE) {
            assert_same_supports(before, after);
            g_assert_false(results_differ(before, after));
        }
    }
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/rerun/every-setting-has-a-scenario", test_every_setting_has_a_scenario);
    for (size_t i = 0; i < G_N_ELEMENTS(scenarios); i++) {
        g_autofree char *each = g_strconcat("/rerun/each-change/", scenarios[i].name, NULL);
        g_autofree char *later = g_strconcat("/rerun/later-stages/", scenarios[i].name, NULL);
        g_test_add_data_func(each, &scenarios[i], test_each_change);
        g_test_add_data_func(later, &scenarios[i], test_later_stages);
    }
    return g_test_run();
}
