// Uses the glue from C++, in a second translation unit of glue.c's program.

#include <nuexact_globes.h>

extern "C" int register_from_cpp(void) {
    int planes[][2] = {{2, 3}, {1, 3}, {1, 2}};
    int phases[] = {-1, 0, -1};
    return nuexact_globes_register_snu(3, planes, phases);
}
