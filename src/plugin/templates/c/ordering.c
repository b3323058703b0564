/* An ordering: the most unplanned groups first, as in the paper, but with ties broken by the first event. */
#include <stdlib.h>

#include "stg2_plugin.h"

/* No two scenarios compare as equal, so the order is the same under every C library's qsort. */
static int precedence(const void *one, const void *other) {
    const stg2_pending *a = one, *b = other;
    if (a->unplanned != b->unplanned) return a->unplanned > b->unplanned ? -1 : 1;
    if (a->first != b->first) return a->first < b->first ? -1 : 1;
    return (a->last > b->last) - (a->last < b->last);
}

static void arrange(void *state, const stg2_context *context, stg2_pending *scenarios, size_t count) {
    qsort(scenarios, count, sizeof *scenarios, precedence);
}

static const stg2_strategy strategy = {
    STG2_STRATEGY(ORDERING, "@NAME@", "0.1.0", "Most unplanned groups first, then by the first event"),
    .knows_events = 1,
    .arrange = arrange,
};

STG2_EXPORT(&strategy)
