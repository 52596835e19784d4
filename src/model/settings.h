/* The settings of a job, and the one table that describes them to every user interface. */
#pragma once

#include "base/control.h"
#include "base/vec.h"
#include "model/material.h"

#include <glib.h>
#include <stdbool.h>

typedef enum {
    EFFORT_QUICK,
    EFFORT_NORMAL,
    EFFORT_THOROUGH,
} Effort;

typedef enum {
    METHOD_TREE,
    METHOD_PUBLISHED,
    METHOD_CONE,
    METHOD_COLUMN,
} Method;

typedef enum {
    SELECTION_ELITE,
    SELECTION_ROULETTE,
    SELECTION_UNIVERSAL,
    SELECTION_TOURNAMENT,
} Selection;

typedef enum {
    CROSSOVER_ONE_POINT,
    CROSSOVER_TWO_POINTS,
    CROSSOVER_UNIFORM,
    CROSSOVER_THREE_PARENTS,
} Crossover;

typedef enum {
    MUTATION_REVERSE,
    MUTATION_TWORS,
    MUTATION_UNIFORM,
} Mutation;

typedef enum {
    REINSERTION_ELITIST,
    REINSERTION_UNIFORM,
} Reinsertion;

typedef enum {
    PATTERN_TRIANGULAR,
    PATTERN_SQUARE,
} Pattern;

typedef enum {
    SCAN_ORDER_TOUR,
    SCAN_ORDER_NEAREST,
} ScanOrder;

typedef struct {
    double power_w, speed_mm_s;
} Exposure;

typedef struct {
    Exposure contour, extra_contour, hatch;
} Exposures;

typedef enum {
    PLATE_UNDER_PART,
    PLATE_CORNER_AT_ORIGIN,
    PLATE_CENTRE_AT_ORIGIN,
} PlateOrigin;

typedef enum {
    RECOATER_TO_LEFT,
    RECOATER_TO_RIGHT,
    RECOATER_TO_FRONT,
    RECOATER_TO_BACK,
} RecoaterDirection;

/* Whole numbers and choices are ints, so that the table can reach any member by offset and kind. */
typedef struct {
    int method, effort, seed;
    double work;

    double angle_deg, reach_mm, beam_diameter_mm, tip_diameter_mm;
    double cell_size_mm; /* 0 to derive it */
    double lift_mm, gap_mm, clearance_mm, bite_mm, layer_height_mm;
    bool plate_only;
    double foot_cost_mm;

    double tool_diameter_mm, bridge_diameter_mm, detail_size_mm;
    bool cavity_supports;

    double plate_width_mm, plate_depth_mm, build_height_mm; /* 0 for no limit */
    int plate_origin, recoater_direction;
    double part_gap_mm, step_tolerance_mm;
    double foot_diameter_mm, foot_height_mm;
    bool raft;
    double raft_thickness_mm, raft_margin_mm;

    int material;
    double density_g_cm3, price_per_kg;              /* 0 for the material's own */
    double strength_mpa, modulus_gpa, poisson_ratio; /* likewise; read them through settings_material */
    bool sturdiness;
    double tip_load_n, max_slenderness, max_heat_path_k_w, peel_stress_kpa;

    bool anchoring;
    double max_warp_mm; /* 0 for automatic */
    double anchor_diameter_mm;

    bool simulate;
    double voxel_size_mm, inherent_strain; /* 0 for automatic */
    double strain_voxel_size_mm;           /* 0 to take the strain as it is at any size */
    double joint_strength, powder_conductivity, max_rise, max_overheating;
    double cut_from_mm, cut_to_mm; /* equal to cut off everything */

    int pattern;
    bool optimize_pattern, thin_contacts, use_lattice, local_search, refine, slide_tips;

    int population, span, stall_limit; /* 0 for the method's own */
    int selection, crossover, mutation, reinsertion;
    double crossover_probability, mutation_probability;

    double ratio, resolution_mm, pillar_width_mm;
    bool hollow_heads;

    double weight_volume, weight_contacts, weight_height; /* in the search for a pose */

    double spot_compensation_mm, contour_distance_mm, hatch_distance_mm, hatch_offset_mm;
    double hatch_angle_deg, hatch_rotation_deg, curve_tolerance_mm;
    int extra_contours, scan_order;
    Exposures part_exposures, support_exposures;
    double jump_speed_mm_s, recoat_time_s;

    /* No user sets these. They say where the plate lies in the home coordinates of a part near its edge. */
    bool plate_is_shifted;
    Vec3 plate_shift_mm;
} Settings;

typedef enum {
    SETTING_REAL,
    SETTING_WHOLE,
    SETTING_SWITCH,
    SETTING_CHOICE,
} SettingKind;

typedef enum {
    GROUP_LATTICE,
    GROUP_GA,
    GROUP_PROCESS,
    GROUP_REMOVAL,
    GROUP_COLUMNS,
    GROUP_PLATE,
    GROUP_STRENGTH,
    GROUP_SIMULATION,
    GROUP_SEARCH,
    GROUP_ORIENTATION,
    GROUP_LASER,
    GROUP_COUNT,
} SettingGroup;

/* Whether a change of the setting asks for other supports, or only says how supports are judged. Saved
 * supports outlast a change of the second kind if they still verify. */
typedef enum {
    ROLE_SHAPES,
    ROLE_JUDGES,
    ROLE_SIZES,      /* it only judges, unless the supports are sized against it */
    ROLE_ANCHORS,    /* the same, for what only anchoring is sized against */
    ROLE_LEAVES_OUT, /* it only judges, unless trapped supports are left out */
} SettingRole;

typedef struct {
    const char *key, *label;
    const char *unit; /* "" for none */
    const char *help;
    SettingKind kind;
    SettingGroup group;
    double minimum, maximum, step, default_value;
    bool zero_is_automatic;     /* 0 is allowed too, though below the minimum */
    const char *const *choices; /* ended by NULL */
    bool is_basic;              /* the window shows it without unfolding its group */
    Stage first_stage;          /* the first stage whose output the setting affects */
    SettingRole role;
    size_t offset;
} SettingInfo;

const SettingInfo *settings_table(size_t *count);
const SettingInfo *settings_find(const char *key); /* NULL if there is none */
const char *setting_group_label(SettingGroup group);

Settings settings_defaults(void);

/* A switch is 0 or 1 and a choice its index. A refused value leaves the settings as they were. */
double settings_get(const Settings *settings, const SettingInfo *info);
bool settings_set(Settings *settings, const SettingInfo *info, double value, GError **error);
bool settings_set_text(Settings *settings, const char *key, const char *text, GError **error);

/* Takes changes as "key=value key=value". On an error, `settings` is unchanged. */
bool settings_apply_changes(const char *changes, Settings *settings, GError **error);

/* Whether one part may differ from the others of its build in this. */
bool setting_is_of_part(const SettingInfo *info);

/* What a part would have to change of the shared settings to get its own, in the form above. Free it with
 * g_free. */
char *settings_overrides(const Settings *shared, const Settings *own);

/* Copies the settings that no stage of a job reads. */
void settings_take_unread(Settings *settings, const Settings *from);

/* False where the method, or a switch that is off, leaves the setting without effect. */
bool setting_is_used(const Settings *settings, const SettingInfo *info);

/* True where refinement undoes so much of what the setting does that it moves the volume no more than another
 * seed would. docs/performance.md has the measurements. */
bool setting_is_outweighed(const Settings *settings, const SettingInfo *info);

/* The values that a job uses. Automatic values are filled in, the tip is no wider than the beam, and the
 * searches that the method lacks are switched off. */
Settings settings_resolved(const Settings *settings);

/* The material, with what the settings change of it. */
Material settings_material(const Settings *settings);

/* Compares the settings as they were given, so an automatic value differs from the same value set by hand. */
bool settings_equal(const Settings *a, const Settings *b);

/* The first stage whose output differs between the two, or STAGE_DONE. */
Stage settings_first_change(const Settings *before, const Settings *after);

/* Settings as the user reads and types them. Free each returned string with g_free. */

/* "0.5", "true" or "normal": what settings_set_text takes. */
char *setting_value_text(const SettingInfo *info, double value);

/* "20 to 70", "true or false", or "quick, normal or thorough". */
char *setting_range_text(const SettingInfo *info);

/* False unless the text is a value that the setting allows. */
bool setting_parse(const SettingInfo *info, const char *text, double *value);
