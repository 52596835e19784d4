#include "interrupt.h"

#include <signal.h>
#include <time.h>

/* A second signal kills the program, unless it comes within this time of the first: `timeout` sends two at
 * once. */
enum {
    PATIENCE_S = 2
};

static Control control;
static atomic_int received;
static atomic_llong received_at_s;

static void cancel(int number) {
    long long first_s = 0, now_s = time(NULL);
    atomic_store(&received, number);
    if (!atomic_compare_exchange_strong(&received_at_s, &first_s, now_s) && now_s - first_s >= PATIENCE_S)
        interrupt_pass_on();
    control_request(&control, REQUEST_CANCEL);
}

Control *interrupt_control(void) {
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < G_N_ELEMENTS(signals); i++) {
        /* A signal that is ignored, as under nohup, stays ignored. SA_RESTART is left out so that a signal
         * also ends a wait for a pipe. */
        struct sigaction before;
        if (sigaction(signals[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(signals[i], &(struct sigaction){.sa_handler = cancel}, NULL);
    }
    return &control;
}

void interrupt_pass_on(void) {
    int number = atomic_load(&received);
    if (number) {
        signal(number, SIG_DFL);
        raise(number);
    }
}
