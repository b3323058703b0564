/* Bounds that estimate nothing, and misbehave on the way. A run's current folder is its results folder. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "stg2_plugin.h"

static const stg2_parameter parameters[] = {{"size", STG2_TYPE_INTEGER, 1, 1, 1000, "How much", NULL}};

#define BOUND(NAME, BODY)                                                                                     \
    static void NAME##_estimate(void *state, const stg2_context *context, uint32_t target, uint32_t *costs) { \
        memset(costs, 0, context->node_count * sizeof *costs);                                                \
        BODY;                                                                                                 \
    }                                                                                                         \
    static const stg2_strategy NAME = {STG2_STRATEGY(BOUND, #NAME, "1", ""), STG2_PARAMETERS(parameters),     \
                                       .estimate = NAME##_estimate};

/* Holds 20 MB, and reserves 500 MB that it never touches. */
static void *eat(void *unused) {
    static char *volatile meal;
    char *plate = malloc(520 << 20);
    if (plate) meal = memset(plate, 1, 20 << 20);
    return unused;
}

static void eat_on_threads(int count) {
    static int eaten;
    for (pthread_t thread; eaten < count; eaten++)
        if (pthread_create(&thread, NULL, eat, NULL) == 0) pthread_join(thread, NULL);
}

/* Starts a process of its own, says who both are, and waits until the test lets it go. */
static void linger(void) {
    if (access("../go", F_OK) == 0) return;
    pid_t helper = fork();
    if (helper == 0) sleep(300), _exit(0);
    FILE *note = fopen("../lingering", "w");
    fprintf(note, "%d %d\n", getpid(), helper);
    fclose(note);
    for (int waited = 0; waited < 30000 && access("../go", F_OK) != 0; waited++) usleep(10000);
}

static void chatter(void) {
    for (int line = 0; line < 20000; line++) printf("\"Verifying\"\n");
    puts("last words");
    fflush(stdout);
}

BOUND(harmless, )
BOUND(crashing, abort())
BOUND(quitting, exit(0))
BOUND(lingering, linger())
BOUND(greedy, eat_on_threads(context->parameters[0]))
BOUND(chatty, chatter())

STG2_EXPORT(&harmless, &crashing, &quitting, &lingering, &greedy, &chatty)
