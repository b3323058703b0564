/* A group order: by volume times the links of the working route, which says how much room a group will need. */
#include <math.h>

#include "stg2_plugin.h"

enum { POWER };
static const stg2_parameter parameters[] = {
    [POWER] = {"power", STG2_TYPE_REAL, 1, -4, 4, "The exponent of the links; with 0 it is the paper's order", NULL}};

static uint32_t is_fixed(void *state, const stg2_context *context) {
    return context->parameters[POWER] == 0;
}

static void rank(void *state, const stg2_context *context, const stg2_unrouted *groups, size_t count,
                 double *priorities) {
    for (size_t position = 0; position < count; position++) {
        /* In the working scenario no group has a route yet, and the volume decides. */
        double links = fmax(groups[position].working_links, 1);
        priorities[position] = groups[position].request.demand.volume * pow(links, context->parameters[POWER]);
    }
}

static const stg2_strategy strategy = {
    STG2_STRATEGY(GROUP_ORDER, "old-group-order", "0.1.0", "By volume times the links of the working route"),
    STG2_PARAMETERS(parameters),
    .knows_events = 1,
    .is_fixed = is_fixed,
    .rank = rank,
};

STG2_EXPORT(&strategy)
