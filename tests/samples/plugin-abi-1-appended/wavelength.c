/* A choice of wavelength: short lightpaths take the lowest that is free, and long ones the highest, so that the short
 * ones do not break up the wavelengths that run far. */
#include "stg2_plugin.h"

enum { LONG_FROM };
static const stg2_parameter parameters[] = {
    [LONG_FROM] = {"long_from", STG2_TYPE_INTEGER, 4, 1, 1000, "The fewest links of a long lightpath", NULL}};

static uint32_t assign(void *state, const stg2_context *context, const stg2_lightpath *lightpath) {
    int is_long = lightpath->link_count >= context->parameters[LONG_FROM];
    return lightpath->candidates[is_long ? lightpath->candidate_count - 1 : 0];
}

static const stg2_strategy strategy = {
    STG2_STRATEGY(WAVELENGTH, "old-wavelength", "0.1.0", "The lowest for short lightpaths, and the highest for long ones"),
    STG2_PARAMETERS(parameters),
    .knows_events = 1,
    .assign = assign,
};

STG2_EXPORT(&strategy)
