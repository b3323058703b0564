/* A reuse strategy: of the oldest few routes that fit, the one with the fewest links. */
#include "stg2_plugin.h"

enum { AMONG };
static const stg2_parameter parameters[] = {[AMONG] = {"among", STG2_TYPE_INTEGER, 8, 1, 1e6, "Routes to look at", NULL}};

static uint32_t shortlist(void *state, const stg2_context *context) {
    return (uint32_t)context->parameters[AMONG];
}

static int64_t choose(void *state, const stg2_context *context, const stg2_request *request,
                      const stg2_candidate *candidates, size_t count) {
    size_t shortest = 0;
    for (size_t position = 1; position < count; position++)
        if (candidates[position].links < candidates[shortest].links) shortest = position;
    return (int64_t)shortest;
}

static const stg2_strategy strategy = {
    STG2_STRATEGY(REUSE, "@NAME@", "0.1.0", "The route with the fewest links"),
    STG2_PARAMETERS(parameters),
    .knows_events = 1,
    .shortlist = shortlist,
    .choose = choose,
};

STG2_EXPORT(&strategy)
