/* The three questions that an engineer asks of any supports, each answered apart. */
#pragma once

#include "pipeline/job.h"

typedef enum {
    QUESTION_HELD,
    QUESTION_HOLDS,
    QUESTION_COMES_OFF,
    QUESTION_COUNT,
} Question;

typedef enum {
    REPLY_YES,
    REPLY_UNKNOWN,
    REPLY_NO,
} Reply;

/* The texts here are in English, and marked for translation. */
typedef struct {
    Reply reply;
    const char *reason; /* a sentence */
} Answer;

/* The job must be finished. */
Answer answer_to(Question question, const Job *job);

/* "Is every overhang held?" */
const char *question_text(Question question);

/* "Yes" */
const char *reply_text(Reply reply);

/* "overhangs_held" and "yes", for reports. */
const char *question_key(Question question);
const char *reply_key(Reply reply);

/* The first question whose answer is no, or QUESTION_COUNT. */
Question answers_first_no(const Job *job);

/* A simulation that was asked for, and gave no figures. */
static inline bool answers_lack_simulation(const Job *job) {
    return job->settings.simulate && !simulation_has_figures(job->simulation);
}

/* Whether no answer is no, and all that was to be checked has been. */
static inline bool answers_are_clear(const Job *job) {
    return answers_first_no(job) == QUESTION_COUNT && !answers_lack_simulation(job);
}

/* All three in a word or three: "Verified" only if they are clear. */
const char *answers_headline(const Job *job);
