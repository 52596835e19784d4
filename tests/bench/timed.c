/* timed COMMAND...: prints the command's exit status, seconds, peak memory in kB and processor seconds.
 * A child's peak memory starts at its parent's size, so the parent has to be a small program like this one.
 */
#include <glib.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>

int main(int argc, char **argv) {
    if (argc < 2) {
        fputs("Usage: timed COMMAND...\n", stderr);
        return 2;
    }
    g_autoptr(GError) error = NULL;
    int status = 0;
    gint64 start_us = g_get_monotonic_time();
    if (!g_spawn_sync(NULL, argv + 1, NULL, G_SPAWN_STDOUT_TO_DEV_NULL | G_SPAWN_LEAVE_DESCRIPTORS_OPEN, NULL,
                      NULL, NULL, NULL, &status, &error)) {
        fprintf(stderr, "%s\n", error->message);
        return 1;
    }
    double seconds = (double)(g_get_monotonic_time() - start_us) / G_USEC_PER_SEC;
    struct rusage usage;
    getrusage(RUSAGE_CHILDREN, &usage);
    double busy = (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
                  (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / G_USEC_PER_SEC;
    printf("%d %f %ld %f\n", WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), seconds,
           usage.ru_maxrss, busy);
    return 0;
}
