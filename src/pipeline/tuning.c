/* Finds the genetic algorithm's best settings by a Taguchi design of experiments, as in section 5.1 of
 * Vaissier, Pernot, Chougrani and Véron, "Genetic-algorithm based framework for lattice support structure
 * optimization in additive manufacturing", 2019. Each of 32 combinations of settings prunes one lattice five
 * times, and each setting's levels are compared by their mean results. */
#include "pipeline/tuning.h"

#include "base/error.h"
#include "base/headroom.h"
#include "base/parallel.h"
#include "base/vec.h"
#include "generate/lattice/evolve.h"

#include <pthread.h>
#include <time.h>

/* A factor with three levels takes this one again in place of its column's fourth. */
#define DUMMY_LEVEL 1

static int parity(unsigned bits) {
    return bits ? 1 ^ parity(bits & (bits - 1)) : 0;
}

/* Multiplies by x in the field GF(8), which is the polynomials over GF(2) modulo x^3 + x + 1. */
static unsigned times_x(unsigned element) {
    return element & 4 ? (element << 1) ^ 11 : element << 1;
}

/* Computes the orthogonal array. The two bits of a level are the parities of the experiment's five bits under
 * two masks, and two columns are orthogonal if the planes that their masks span meet only in zero. Read a
 * mask as (y, z), with two bits in y and z in GF(8). The eight planes z = a y then give columns 1 to 8, and
 * the masks that are left give the first column and the last. */
int l32_level(int experiment, int column) {
    g_assert(experiment >= 0 && experiment < EXPERIMENTS && column >= 0 && column < COLUMNS);
    unsigned bits = (unsigned)experiment;
    if (column == 0)
        return parity(bits & 4);
    if (column == COLUMNS - 1)
        return experiment & 3;
    unsigned slope = (unsigned)column - 1;
    return parity(bits & (8 | slope)) + 2 * parity(bits & (16 | times_x(slope)));
}

Factor design_factor(Method method, int index) {
    g_assert(index >= 0 && index < FACTORS);
    static const struct {
        const char *key;
        int column, level_count;
        double values[MOST_LEVELS];
        /* Smaller values for the method `tree`, where each child costs a local search. */
        double for_tree[MOST_LEVELS];
    } factors[FACTORS] = {
        {"selection", 1, 4,
         .values = {SELECTION_ELITE, SELECTION_ROULETTE, SELECTION_UNIVERSAL, SELECTION_TOURNAMENT}},
        {"crossover", 2, 4,
         .values = {CROSSOVER_ONE_POINT, CROSSOVER_TWO_POINTS, CROSSOVER_UNIFORM, CROSSOVER_THREE_PARENTS}},
        {"mutation", 3, 3, .values = {MUTATION_REVERSE, MUTATION_TWORS, MUTATION_UNIFORM}},
        {"reinsertion", 0, 2, .values = {REINSERTION_ELITIST, REINSERTION_UNIFORM}},
        {"population", 4, 4, .values = {50, 100, 500, 1000}, .for_tree = {4, 8, 16, 32}},
        {"span", 5, 4, .values = {50, 100, 500, 1000}, .for_tree = {2, 8, 16, 32}},
        {"crossover_probability", 6, 4, .values = {0.25, 0.5, 0.75, 1}},
        {"mutation_probability", 7, 4, .values = {0.01, 0.1, 0.3, 0.5}},
    };
    Factor factor = {
        settings_find(factors[index].key), factors[index].column, factors[index].level_count, {0}};
    bool is_scaled = method == METHOD_TREE && factors[index].for_tree[0] > 0;
    for (int level = 0; level < factor.level_count; level++)
        factor.values[level] = (is_scaled ? factors[index].for_tree : factors[index].values)[level];
    return factor;
}

int design_level(const Factor *factor, int experiment) {
    int level = l32_level(experiment, factor->column);
    return level < factor->level_count ? level : DUMMY_LEVEL;
}

Response trimmed_mean(const Response repeats[REPEATS]) {
    Response sum = {0}, low = repeats[0], high = repeats[0];
    for (const Response *run = repeats; run < repeats + REPEATS; run++) {
        sum = (Response){sum.length_mm + run->length_mm, sum.time_s + run->time_s};
        low = (Response){lesser(low.length_mm, run->length_mm), lesser(low.time_s, run->time_s)};
        high = (Response){greater(high.length_mm, run->length_mm), greater(high.time_s, run->time_s)};
    }
    return (Response){(sum.length_mm - low.length_mm - high.length_mm) / (REPEATS - 2),
                      (sum.time_s - low.time_s - high.time_s) / (REPEATS - 2)};
}

/* The mean response of the experiments at one level, or of all experiments if the level is negative. */
static Response mean_at(const Factor *factor, int level, const Response responses[EXPERIMENTS]) {
    Response sum = {0};
    double count = 0;
    for (int i = 0; i < EXPERIMENTS; i++) {
        if (level < 0 || design_level(factor, i) == level) {
            sum.length_mm += responses[i].length_mm;
            sum.time_s += responses[i].time_s;
            count++;
        }
    }
    return (Response){sum.length_mm / count, sum.time_s / count};
}

/* A coarse clock can time every run at zero. */
static double ratio(double part, double whole) {
    return whole > 0 ? part / whole : 1;
}

Effects main_effects(const Factor *factor, const Response responses[EXPERIMENTS]) {
    Effects effects = {0};
    Response overall = mean_at(factor, -1, responses);
    for (int level = 0; level < factor->level_count; level++) {
        Response mean = mean_at(factor, level, responses);
        effects.length[level] = ratio(mean.length_mm, overall.length_mm);
        effects.time[level] = ratio(mean.time_s, overall.time_s);
        if (effects.length[level] < effects.length[effects.best_level])
            effects.best_level = level;
    }
    double tied = effects.length[effects.best_level] + NEAR_TIE;
    double time_to_beat = CLEARLY_QUICKER * effects.time[effects.best_level];
    for (int level = 0; level < factor->level_count; level++) {
        if (effects.length[level] <= tied && effects.time[level] < time_to_beat) {
            effects.best_level = level;
            time_to_beat = effects.time[level];
        }
    }
    return effects;
}

/* A trial is one combination of settings. After the experiments come two that check the outcome. */
enum {
    TRIAL_BEFORE = EXPERIMENTS,
    TRIAL_AFTER,
    TRIALS,
    RUNS = TRIALS * REPEATS,
};

typedef struct {
    const Lattice *lattice;
    const Control *control;
    pthread_t caller;
    Settings settings[TRIALS];
    Response responses[TRIALS][REPEATS];
    GError *errors[RUNS];
    size_t first_run; /* the first run of the batch that is under way */
    atomic_uint ended;
    atomic_bool failed;
    double lower_bound_mm;
} Trials;

static double thread_time_s(void) {
    struct timespec now = {0};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / (1000.0 * G_USEC_PER_SEC);
}

static void run_once(size_t index, void *data) {
    Trials *trials = data;
    size_t run = trials->first_run + index, trial = run / REPEATS, repeat = run % REPEATS;
    if (trials->failed || control_stopped(trials->control))
        return;
    Relay relay;
    relay_init(&relay, trials->control, trials->ended / (double)RUNS);
    relay.control.threads = 1;
    relay.reports = pthread_equal(pthread_self(), trials->caller);
    Settings settings = trials->settings[trial];
    settings.seed += (int)repeat;

    double start_s = thread_time_s();
    g_autoptr(Evolution) evolution = evolve(trials->lattice, &settings, &relay.control, &trials->errors[run]);
    if (!evolution) {
        trials->failed = true;
        return;
    }
    trials->responses[trial][repeat] = (Response){evolution->cost_mm, thread_time_s() - start_s};
    if (run == 0)
        trials->lower_bound_mm = evolution->lower_bound_mm;
    trials->ended++;
}

/* As many threads as keep the populations of all simultaneous runs within the GA's limit on memory. */
static unsigned affordable_threads(const Trials *trials, size_t from, size_t to) {
    double members = 1;
    for (size_t trial = from; trial < to; trial++)
        members = greater(members, 2.0 * trials->settings[trial].population + trials->settings[trial].span);
    double wanted = trials->control->threads ? trials->control->threads : g_get_num_processors();
    double nodes = (double)trials->lattice->nodes.count;
    return headroom_tasks(evolve_bytes(trials->lattice, members),
                          (unsigned)lesser(wanted, MAX_GENE_BYTES / (members * nodes)));
}

static bool run_trials(Trials *trials, size_t from, size_t to, GError **error) {
    trials->first_run = from * REPEATS;
    parallel_for(&(Control){.threads = affordable_threads(trials, from, to)}, (to - from) * REPEATS, run_once,
                 trials);
    GError *first = NULL;
    for (size_t run = 0; run < RUNS; run++) {
        if (!first)
            first = g_steal_pointer(&trials->errors[run]);
        g_clear_error(&trials->errors[run]);
    }
    if (!first && control_stopped(trials->control))
        first = g_error_new_literal(ESPALIER_ERROR, ESPALIER_ERROR_CANCELLED, "The tuning was cancelled.");
    if (first)
        g_propagate_error(error, first);
    return !first;
}

static bool experiment(Tuning *tuning, Trials *trials, const Settings *resolved, GError **error) {
    for (int i = 0; i < EXPERIMENTS; i++) {
        trials->settings[i] = *resolved;
        for (const Factor *factor = tuning->factors; factor < tuning->factors + FACTORS; factor++)
            settings_set(&trials->settings[i], factor->info, factor->values[design_level(factor, i)], NULL);
    }
    if (!run_trials(trials, 0, EXPERIMENTS, error))
        return false;
    for (int i = 0; i < EXPERIMENTS; i++)
        tuning->responses[i] = trimmed_mean(trials->responses[i]);
    for (int k = 0; k < FACTORS; k++)
        tuning->effects[k] = main_effects(&tuning->factors[k], tuning->responses);
    return true;
}

/* Main effects ignore how factors interact, so the best levels may do badly together. */
static bool confirm(Tuning *tuning, Trials *trials, const Settings *resolved, GError **error) {
    trials->settings[TRIAL_BEFORE] = *resolved;
    trials->settings[TRIAL_AFTER] = tuning_apply(tuning, resolved);
    if (!run_trials(trials, TRIAL_BEFORE, TRIALS, error))
        return false;
    tuning->before = trimmed_mean(trials->responses[TRIAL_BEFORE]);
    tuning->after = trimmed_mean(trials->responses[TRIAL_AFTER]);
    return true;
}

/* Runs a job as far as its lattice. */
static Job *build_lattice(const JobRequest *request, const Control *control, GError **error) {
    Relay relay;
    relay_init(&relay, control, 0);
    JobRequest shortened = *request;
    shortened.until = STAGE_EVOLVE;
    return pipeline_run(&shortened, &relay.control, error);
}

Tuning *tuning_run(const JobRequest *request, const Control *control, GError **error) {
    if (!settings_resolved(&request->settings).use_lattice) {
        g_set_error_literal(
            error, ESPALIER_ERROR, ESPALIER_ERROR_SETTING,
            "There is nothing to tune while use_lattice is false: no genetic algorithm runs.");
        return NULL;
    }
    g_autoptr(Job) job = build_lattice(request, control, error);
    if (!job)
        return NULL;
    if (!job->lattice || job->lattice->nodes.count == 0) {
        g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_INPUT,
                    "There is nothing to tune: %s gets no supports with these settings.",
                    job_request_target(request).part->name);
        return NULL;
    }
    g_autofree Tuning *tuning = g_new0(Tuning, 1);
    tuning->settings = request->settings;
    for (int k = 0; k < FACTORS; k++)
        tuning->factors[k] = design_factor(job->settings.method, k);
    Trials trials = {.lattice = job->lattice, .control = control, .caller = pthread_self()};
    if (!experiment(tuning, &trials, &job->settings, error) ||
        !confirm(tuning, &trials, &job->settings, error))
        return NULL;
    tuning->lower_bound_mm = trials.lower_bound_mm;
    for (size_t run = 0; run < RUNS; run++)
        tuning->cpu_time_s += trials.responses[run / REPEATS][run % REPEATS].time_s;
    return g_steal_pointer(&tuning);
}

Settings tuning_apply(const Tuning *tuning, const Settings *settings) {
    Settings tuned = *settings;
    for (int k = 0; k < FACTORS; k++)
        settings_set(&tuned, tuning->factors[k].info,
                     tuning->factors[k].values[tuning->effects[k].best_level], NULL);
    return tuned;
}
