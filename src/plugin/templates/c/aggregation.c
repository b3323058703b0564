/* An aggregation: next fit. Demands join the newest group, in the instance's order, until it is as full as allowed. */
#include "stg2_plugin.h"

enum { FILL };
static const stg2_parameter parameters[] = {
    [FILL] = {"fill", STG2_TYPE_REAL, 1, 0, 1, "The share of a wavelength that a group may take", NULL},
};

static void pack(void *state, const stg2_context *context, const uint64_t *volumes, size_t count, uint64_t capacity,
                 uint32_t *groups) {
    uint64_t load = 0;
    uint32_t group = 0;
    for (size_t demand = 0; demand < count; demand++) {
        if (load > 0 && load + volumes[demand] > context->parameters[FILL] * capacity) group++, load = 0;
        groups[demand] = group;
        load += volumes[demand];
    }
}

static const stg2_strategy strategy = {
    STG2_STRATEGY(AGGREGATION, "@NAME@", "0.1.0", "Each demand into the newest group, or else a new one"),
    STG2_PARAMETERS(parameters),
    .pack = pack,
};

STG2_EXPORT(&strategy)
