// Replays output of the real GLoBES and snu, as replay.py writes it, through the registered hooks.

#include "support.h"

static double number(void) {
    double value;
    CHECK(scanf("%lf", &value) == 1);
    return value;
}

static int whole(void) { return (int)number(); }

// Returns the number of flavors.
static int register_engine(void) {
    int flavors = whole(), rotations = whole(), planes[36][2], phases[36];
    for (int k = 0; k < rotations; k++) {
        planes[k][0] = whole();
        planes[k][1] = whole();
        phases[k] = whole();
    }
    if (rotations == 0) CHECK(nuexact_globes_register() == 0);
    if (rotations > 0) CHECK(nuexact_globes_register_snu((size_t)flavors, planes, phases) == 0);
    return flavors;
}

static void set_parameters(void) {
    int count = whole();
    CHECK(count == glbGetNumOfOscParams());
    glb_params given = glbAllocParams(), returned = glbAllocParams();
    for (int index = 0; index < count; index++) {
        char name[64];
        CHECK(scanf("%63s", name) == 1 && glbFindParamByName(name) == index);
        glbSetOscParams(given, number(), index);
    }
    CHECK(glbSetOscillationParameters(given) == 0 && glbGetOscillationParameters(returned) == 0);
    for (int index = 0; index < count; index++) {
        CLOSE(glbGetOscParams(returned, index), glbGetOscParams(given, index), 0);
    }
    glbFreeParams(given);
    glbFreeParams(returned);
}

static void replay_call(double tolerance) {
    host_experiment *experiment = host_experiments;
    int cp_sign = whole();
    double energy = number(), expected[3][3], found[3][3];
    experiment->filter_sigma = number();
    experiment->n_layers = whole();
    for (int layer = 0; layer < experiment->n_layers; layer++) {
        experiment->lengths[layer] = number();
        experiment->scaled_densities[layer] = number();
    }
    for (int k = 0; k < 9; k++) expected[k / 3][k % 3] = number();
    // A request is new, then known, then answered from memory.
    for (int repeat = 0; repeat < 4; repeat++) {
        CHECK(host_ask(experiment, cp_sign, energy, found) == 0);
        check_matrix(found, expected, tolerance);
    }
}

int main(void) {
    int replayed = 0;
    for (int cases = whole(); cases > 0; cases--) {
        double tolerance = register_engine() == 3 ? 1e-12 : 1e-11;
        set_parameters();
        for (int calls = whole(); calls > 0; calls--, replayed++) replay_call(tolerance);
    }
    CHECK(replayed > 0);
    return 0;
}
