/* A bound: the fewest links to the target, counted up to `radius`. Every link costs 1 or more, so it never overestimates. */
#include "stg2_plugin.h"

enum { RADIUS };
static const stg2_parameter parameters[] = {[RADIUS] = {"radius", STG2_TYPE_INTEGER, 8, 0, 1000, "In links", NULL}};

static void estimate(void *state, const stg2_context *context, uint32_t target, uint32_t *costs) {
    const uint32_t farthest = (uint32_t)context->parameters[RADIUS] * STG2_COST_UNIT;
    for (uint32_t node = 0; node < context->node_count; node++) costs[node] = node == target ? 0 : farthest;
    for (uint32_t ring = 0; ring < farthest; ring += STG2_COST_UNIT)
        for (uint32_t node = 0; node < context->node_count; node++) {
            if (costs[node] != ring) continue;
            for (uint32_t arc = context->neighbour_starts[node]; arc < context->neighbour_starts[node + 1]; arc++) {
                uint32_t *next = &costs[context->neighbours[arc].node];
                if (*next > ring) *next = ring + STG2_COST_UNIT;
            }
        }
}

static const stg2_strategy strategy = {
    STG2_STRATEGY(BOUND, "@NAME@", "0.1.0", "The fewest links to the target, up to a radius"),
    STG2_PARAMETERS(parameters),
    .estimate = estimate,
};

STG2_EXPORT(&strategy)
