/* Run it with `make test`. */
#include <assert.h>

#include "plugin.c"

int main(void) {
    stg2_pending scenarios[] = {{2, 0, 1}, {1, 3, 1}, {4, 3, 5}};
    arrange(NULL, NULL, scenarios, 3);
    assert(scenarios[0].first == 4 && scenarios[1].first == 1 && scenarios[2].first == 2);
}
