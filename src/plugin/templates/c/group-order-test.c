/* Run it with `make test`. */
#include <assert.h>

#include "plugin.c"

int main(void) {
    const stg2_context context = {.parameters = (const double[]){[POWER] = 1}};
    const stg2_unrouted groups[] = {{.request.demand.volume = 100, .working_links = 1},
                                    {.request.demand.volume = 40, .working_links = 3}};
    double priorities[2] = {0};
    rank(NULL, &context, groups, 2, priorities);
    assert(priorities[0] == 100 && priorities[1] == 120);
}
