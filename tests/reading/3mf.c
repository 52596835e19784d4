#include "io/read/3mf_model.h"
#include "reading/outcome.h"

#include <string.h>

#define GROUP(id, components) "<object id='" #id "'><components>" components "</components></object>"
#define COMPONENT(id, attributes) "<component objectid='" #id "' " attributes "/>"
#define LATTICE "<b:beamlattice radius='1'><b:beams><b:beam v1='0' v2='7'/></b:beams></b:beamlattice>"
#define ONE_CUBE MODEL("", CUBE(1), ITEM(1))

static Part *read_package(const char *text) {
    return read_well(package_of(text, NULL));
}

static void test_units_scale_the_translations_too(void) {
    static const struct {
        const char *name;
        double mm;
    } units[] = {{"micron", 0.001}, {"millimeter", 1}, {"centimeter", 10},
                 {"inch", 25.4},    {"foot", 304.8},   {"meter", 1000}};
    for (size_t i = 0; i < G_N_ELEMENTS(units); i++) {
        g_autofree char *text = g_strdup_printf(
            MODEL("unit='%s'", CUBE(1), ITEM(1) "<item objectid='1'" MOVED(2, 0, 0) "/>"), units[i].name);
        g_autoptr(Part) part = read_package(text);
        assert_solid(part, vec_scale((Vec3){3, 1, 1}, units[i].mm), 2 * pow(units[i].mm, 3));
        Unit likely;
        g_assert_cmpint(part_doubts_unit(part, &likely), ==, units[i].mm == 1);
    }
}

static void test_transforms_apply_from_the_inside_out(void) {
    g_autoptr(Part) part =
        read_package(MODEL("", CUBE(1) GROUP(2, COMPONENT(1, "transform='2 0 0 0 3 0 0 0 4 10 0 0'")),
                           "<item objectid='2' transform=' 0 1 0  -1 0 0  0 0 1  0 0 5 '/>"));
    assert_solid(part, (Vec3){3, 2, 4}, 24);
    g_assert_true(vec_equal(mesh_bounds(part->mesh).low, (Vec3){-3, 10, 5}));
}

/* If the buried cube were left facing inward, it would be taken for a cavity. */
static void test_mirrors_need_no_repair(void) {
    g_autoptr(Part) part =
        read_package(MODEL("", CUBE(1) GROUP(2, COMPONENT(1, "transform='1 0 0 0 -1 0 0 0 1 0 0 0'")),
                           "<item objectid='1' transform='9 0 0 0 9 0 0 0 9 0 0 0'/><item objectid='2'" MOVED(
                               2, 4, 2) "/>"
                                        "<item objectid='2' transform='-1 0 0 0 1 0 0 0 1 7 7 7'/>"));
    assert_solid(part, (Vec3){9, 9, 9}, 731);
    g_assert_null(part->notes[0]);
}

static void test_several_model_files(void) {
    g_autoptr(Part) part = read_package(ENTRY(
        "_rels/.rels") "<Relationships><Relationship Target='/a.png' Type='http://x/thumbnail'/>"
                       "<Relationship Target='/Main.model' Type='http://x/3dmodel'/></Relationships>" ENTRY(
                           "main.model") MODEL("", GROUP(1, COMPONENT(1, "p:path='/3D/方块 1.model'")),
                                               ITEM(1) "<item objectid='1' "
                                                       "p:path='/3D/Ger%C3%A4t.model'" MOVED(5, 0, 0) "/>")
                                            ENTRY("3D/方块 1.model") ONE_CUBE ENTRY("3D/Gerät.model")
                                                MODEL("unit='centimeter'", CUBE(1), ""));
    assert_solid(part, (Vec3){15, 10, 10}, 1001);
}

static void test_ways_of_packing(void) {
    static const char *const options[] = {"zip64", "compression=store"};
    for (size_t i = 0; i < G_N_ELEMENTS(options); i++) {
        g_autoptr(Part) part = read_well(package_of("\xef\xbb\xbf" ONE_CUBE, options[i]));
        assert_solid(part, (Vec3){1, 1, 1}, 1);
    }
}

static void test_orca_volumes(void) {
    g_autoptr(Part) part = read_package(
        MODEL("",
              CUBE(1) CUBE(2)
                  GROUP(3, COMPONENT(1, MOVED(9, 0, 0)) COMPONENT(1, "") COMPONENT(2, MOVED(0, 9, 0))),
              ITEM(3) "<item objectid='2' printable='0'" MOVED(0, 0, 9) "/>")
            ENTRY("Metadata/model_settings.config") "<config><object id='3'><part id='1' "
                                                    "subtype='support_blocker'/>"
                                                    "<part id='1' subtype='normal_part'/><part id='2' "
                                                    "subtype='negative_part'/></object></config>");
    assert_solid(part, (Vec3){1, 1, 1}, 1);
    g_assert_cmpfloat(mesh_bounds(part->mesh).low.x, ==, 0);
    assert_says(part->notes, "enforcers left out: 1.");
    assert_says(part->notes, "not printable: 1.");
    assert_says(part->warnings, "Negative volumes left out: 1.");
}

static void test_prusa_volumes(void) {
    g_autoptr(Part) part = read_package(MODEL("", CUBE(1), ITEM(1)) ENTRY(
        "Metadata/Slic3r_PE_model.config") "<config><object id='1'>"
                                           "<volume firstid='0' lastid='5'><metadata key='volume_type' "
                                           "value='ModelPart'/></volume>"
                                           "<volume firstid='6' lastid='8'><metadata key='modifier' "
                                           "value='1'/>"
                                           "<metadata key='volume_type' value='ParameterModifier'/></volume>"
                                           "<volume firstid='9' lastid='11'><metadata key='volume_type' "
                                           "value='NegativeVolume'/></volume>"
                                           "</object></config>");
    g_assert_cmpuint(part->triangles_read, ==, 6);
    assert_says(part->notes, "enforcers left out: 1.");
    assert_says(part->warnings, "Negative volumes left out: 1.");
}

#define SETTING(name, value) "<metadata name='" name "'>" value "</metadata>"
#define SET_GROUP(id, settings, components)                                                                  \
    "<object id='" #id "'><components>" components "</components><metadatagroup>" settings                   \
    "</metadatagroup></object>"

/* Reads a cube with another beside it, whose object has these attributes and children. */
static Part *read_pair(const char *attributes, const char *children) {
    g_autoptr(GString) second = g_string_new(NULL);
    g_string_printf(second, CUBE_WITH("id='2' %s", ""), attributes);
    g_string_insert(second, strstr(second->str, "<mesh>") - second->str, children);
    g_autofree char *text = g_strdup_printf(
        MODEL("", CUBE(1) "%s" GROUP(3, COMPONENT(1, "") COMPONENT(2, MOVED(2, 0, 0))), ITEM(3)),
        second->str);
    return read_package(text);
}

static void test_objects_that_are_not_the_part(void) {
    static const char *const cases[][3] = {
        {"type='support'", "", "they are supports: 1."},
        {"type='solidsupport'", "", "they are supports: 1."},
        {"type='other'", "", "enforcers left out: 1."},
        {"", "<metadatagroup>" SETTING("cura:support_mesh", "True") "</metadatagroup>",
         "they are supports: 1."},
        {"", "<metadatagroup>" SETTING("cura:anti_overhang_mesh", "True") "</metadatagroup>",
         "enforcers left out: 1."},
        {"", "<metadatagroup>" SETTING("cura:infill_mesh", "\n true ") "</metadatagroup>",
         "enforcers left out: 1."},
        {"", "<settings><setting key='cutting_mesh'>True</setting></settings>", "enforcers left out: 1."},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Part) part = read_pair(cases[i][0], cases[i][1]);
        assert_solid(part, (Vec3){1, 1, 1}, 1);
        assert_says(part->notes, cases[i][2]);
    }
    g_autoptr(Part) both = read_pair("", "<metadatagroup>" SETTING("cura:infill_mesh", "False")
                                             SETTING("cura:support_enable", "True") "</metadatagroup>");
    assert_solid(both, (Vec3){3, 1, 1}, 2);

    /* The settings of a mesh with others attached are not theirs. */
    g_autoptr(Part) attached = read_package(MODEL(
        "",
        CUBE(1) CUBE(2) SET_GROUP(3, SETTING("cura:infill_mesh", "True") SETTING("mesh_node_objectid", "2"),
                                  COMPONENT(1, "") COMPONENT(2, MOVED(2, 0, 0))),
        ITEM(3)));
    assert_solid(attached, (Vec3){1, 1, 1}, 1);
}

#define HOLLOWING(value)                                                                                     \
    ENTRY("Metadata/Slic3r_PE_model.config")                                                                 \
    "<config><object id='1'><metadata key='hollowing_enable' value='" value "'/></object></config>"
#define ALL_HOLLOWED ENTRY("Metadata/Slic3r_PE.config") "; hollowing_enable = 1\n"

static void test_hollowing_gets_a_warning(void) {
    static const char *const cases[][2] = {
        {ONE_CUBE HOLLOWING("1"), "hollowing is left out"},
        {ONE_CUBE ALL_HOLLOWED, "hollowing is left out"},
        {ONE_CUBE ENTRY("Metadata/Slic3r_PE_sla_drain_holes.txt") "object_id=1|0 0 0 0 0 1 2 6",
         "drain holes are left out"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Part) part = read_package(cases[i][0]);
        assert_says(part->warnings, cases[i][1]);
    }
    g_autoptr(Part) solid = read_package(ONE_CUBE ALL_HOLLOWED HOLLOWING("0"));
    g_assert_null(solid->warnings[0]);
}

#define EXTENSION(path) "xmlns:e='http://schemas.microsoft.com/3dmanufacturing/" path "' "

static void test_required_extensions(void) {
    g_autoptr(Part) known =
        read_package(MODEL(EXTENSION("material/2015/02") "requiredextensions=' e '", CUBE(1), ITEM(1)));
    g_autoptr(Part) optional =
        read_package(MODEL(EXTENSION("slice/2015/07") "recommendedextensions='e'", CUBE(1), ITEM(1)));
    g_assert_cmpuint(known->triangles_read, ==, 12);
    g_assert_cmpuint(optional->triangles_read, ==, 12);
    static const char *const cases[][2] = {
        {MODEL(EXTENSION("production/2015/06") "xmlns:q='urn:odd' requiredextensions='e q'", CUBE(1),
               ITEM(1)),
         "extension urn:odd"},
        {MODEL(EXTENSION("slice/2015/07") "requiredextensions='e'", CUBE(1), ITEM(1)), "slice/2015/07"},
        {MODEL("", "", "<item objectid='1' p:path='/b.model'/>") ENTRY("b.model")
             MODEL("requiredextensions='q'", CUBE(1), ""),
         "extension q,"},
        {MODEL("", CUBE_WITH("id='1' p:meshresolution='lowres'", ""), ITEM(1)), "low-resolution"},
        {MODEL(EXTENSION("securecontent/2019/04") "requiredextensions='e'", CUBE(1), ITEM(1)), "encrypted"},
        {"%3McF" ENTRY("_rels/.rels") "<R><R Type='http://x/keystore' Target='/k.xml'/></R>", "encrypted"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        assert_unreadable(package_of(cases[i][0], NULL), ESPALIER_ERROR_INPUT, cases[i][1]);
    assert_unreadable(package_of(ONE_CUBE, "encryption=zipcrypt"), ESPALIER_ERROR_INPUT,
                      "encrypted with a password");
}

static void test_nothing_is_dropped_in_silence(void) {
    g_autoptr(Part) part = read_package(MODEL(
        "",
        CUBE_WITH("id='1'", LATTICE) CUBE_WITH("id='2'", LATTICE) "<object id='3'><p:booleanshape/></object>",
        ITEM(1) "<item objectid='1'" MOVED(2, 0, 0) "/>" ITEM(3)));
    assert_says(part->warnings, "beam lattice (2 beams) is left out");
    assert_says(part->warnings, "not triangle meshes: 1.");
}

static void test_bad_packages(void) {
    static const char *const cases[][2] = {
        {ENTRY("part.stl") "solid", "a ZIP archive but not a 3MF file"},
        {"<model><resources>", "line 1 of 3D/3dmodel.model is not valid XML"},
        {"<html/>", "is not a 3MF model"},
        {"<!DOCTYPE model [<!ENTITY a 'b'>]>" ONE_CUBE, "DOCTYPE"},
        {MODEL("unit='yard'", CUBE(1), ITEM(1)), "unit=\"yard\""},
        {MODEL("", CUBE(1), ""), "no triangles to build"},
        {MODEL("", CUBE_WITH("id='1' type='solidsupport'", ""), ITEM(1)), "only supports"},
        {MODEL("", CUBE(1), ITEM(2)), "object 2 is used, but is not in the file"},
        {MODEL("", CUBE(1) CUBE(1), ITEM(1)), "is not unique"},
        {MODEL("", CUBE(1), "<item/>"), "lacks the attribute objectid"},
        {MODEL("", CUBE(1), "<item objectid='1' p:path='/gone.model'/>"), "lacks the file /gone.model"},
        {MODEL("", CUBE(1), "<item objectid='1' transform='1 0 0'/>"), "is not a matrix"},
        {MODEL("", CUBE(1), "<item objectid='1' transform='1e30 0 0 1e30 0 0 0 0 1 0 0 0'/>"), "too large"},
        {MODEL("", GROUP(1, COMPONENT(2, "")) GROUP(2, COMPONENT(1, "")), ITEM(1)), "a component of itself"},
        {MODEL("", CUBE_WITH("id='1'", "<vertices>" VERTEX(0, NaN, 0) "</vertices>"), ITEM(1)), "y=\"NaN\""},
        {MODEL("", CUBE_WITH("id='1'", "<triangles>" QUAD(0, 1, 2, 8) "</triangles>"), ITEM(1)), "v3=\"8\""},
        {MODEL("", "<object id='1'><mesh>" LATTICE "</mesh></object>", ITEM(1)), "only a beam lattice"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        assert_unreadable(package_of(cases[i][0], NULL), ESPALIER_ERROR_INPUT, cases[i][1]);
}

static void test_damaged_archives(void) {
    g_autoptr(GBytes) whole = package_of(ONE_CUBE, "compression=store");
    gsize size;
    const char *data = g_bytes_get_data(whole, &size);
    for (size_t cut = 4; cut < size; cut += 37)
        assert_unreadable(g_bytes_new(data, cut), ESPALIER_ERROR_INPUT, "cut off or damaged");
    /* The changed text is still a valid model, so only the checksum can reveal the damage. */
    char *changed = g_memdup2(data, size), *digit = changed;
    while (memcmp(digit++, "x='1'", 5) != 0)
        continue;
    digit[2] = '2';
    assert_unreadable(g_bytes_new_take(changed, size), ESPALIER_ERROR_INPUT, "cut off or damaged");
}

static void test_mesh_by_name_is_exact(void) {
    g_autoptr(GBytes) bytes =
        package_of(MODEL("",
                         CUBE(1) CUBE_WITH("id='2' name='A &amp; B'",
                                           "<vertices>" VERTEX(-0, 0.100000001, 1) "</vertices>"),
                         ""),
                   NULL);
    g_autoptr(Zip) zip = zip_open("named", bytes, NULL);
    g_autoptr(ThreeMfModel) model = threemf_model_read_root(zip, NULL, &(Control){0}, NULL);
    g_assert_null(threemf_model_mesh_named(model, "A", 0));
    g_autoptr(Mesh) mesh = threemf_model_mesh_named(model, "A & B", 0);
    static const float last[3] = {-0.0F, 0.1F, 1};
    g_assert_cmpuint(mesh->vertex_count, ==, 9);
    g_assert_cmpmem(mesh->vertices[8], sizeof last, last, sizeof last);
    g_assert_cmpuint(mesh->faces[0][1], ==, 2);
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/3mf/units-scale-the-translations-too", test_units_scale_the_translations_too);
    g_test_add_func("/3mf/transforms-apply-from-the-inside-out", test_transforms_apply_from_the_inside_out);
    g_test_add_func("/3mf/mirrors-need-no-repair", test_mirrors_need_no_repair);
    g_test_add_func("/3mf/several-model-files", test_several_model_files);
    g_test_add_func("/3mf/ways-of-packing", test_ways_of_packing);
    g_test_add_func("/3mf/orca-volumes", test_orca_volumes);
    g_test_add_func("/3mf/prusa-volumes", test_prusa_volumes);
    g_test_add_func("/3mf/objects-that-are-not-the-part", test_objects_that_are_not_the_part);
    g_test_add_func("/3mf/hollowing-gets-a-warning", test_hollowing_gets_a_warning);
    g_test_add_func("/3mf/required-extensions", test_required_extensions);
    g_test_add_func("/3mf/nothing-is-dropped-in-silence", test_nothing_is_dropped_in_silence);
    g_test_add_func("/3mf/bad-packages", test_bad_packages);
    g_test_add_func("/3mf/damaged-archives", test_damaged_archives);
    g_test_add_func("/3mf/mesh-by-name-is-exact", test_mesh_by_name_is_exact);
    return g_test_run();
}
