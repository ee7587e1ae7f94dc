// What the tests on the stand-in host share.

#ifndef SUPPORT_H
#define SUPPORT_H

#include <nuexact_globes.h>

#include "check.h"

// Seeded, and the same on every machine.
static inline double uniform(double low, double high) {
    static uint64_t state = 1;
    state = state * 6364136223846793005u + 1442695040888963407u;
    return low + (high - low) * (double)(state >> 11) / 9007199254740992.0;
}

static inline int below(int count) { return (int)uniform(0, count); }

// The first six are near their measured values, and any others are zero.
static inline glb_params usual_parameters(void) {
    const double values[6] = {0.59, 0.15, 0.87, 3.8, 7.4e-5, 2.5e-3};
    glb_params parameters = glbAllocParams();
    for (int index = 0; index < 6; index++) glbSetOscParams(parameters, values[index], index);
    return parameters;
}

static inline void set_profile(host_experiment *experiment, int n_layers, double baseline,
                               double filter_sigma) {
    experiment->n_layers = n_layers;
    experiment->filter_sigma = filter_sigma;
    for (int layer = 0; layer < n_layers; layer++) {
        experiment->lengths[layer] = baseline / n_layers;
        experiment->densities[layer] = 2.8 + layer % 5;
    }
    host_scale_densities(experiment, 1.0);
}

static inline void check_matrix(double found[3][3], double expected[3][3], double tolerance) {
    for (int from = 0; from < 3; from++) {
        for (int to = 0; to < 3; to++) CLOSE(found[from][to], expected[from][to], tolerance);
    }
}

#endif
