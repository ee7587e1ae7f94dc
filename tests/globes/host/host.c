// A stand-in for GLoBES: it holds an engine's hooks, and calls them as GLoBES 3.2.18 does.

#include <globes/globes.h>

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_PARAMETERS 1024

struct host_parameters {
    int count;
    double values[MAX_PARAMETERS];
};

int glb_num_of_exps;
host_experiment host_experiments[4];

static struct {
    int count;
    host_matrix_hook matrix;
    host_parameter_hook set, get;
    void *user_data;
    char names[MAX_PARAMETERS][256];
} engine;

int glbRegisterProbabilityEngine(int count, host_matrix_hook matrix, host_parameter_hook set,
                                 host_parameter_hook get, void *user_data) {
    assert(count >= 6 && count <= MAX_PARAMETERS);
    memset(engine.names, 0, sizeof engine.names);
    engine.count = count;
    engine.matrix = matrix;
    engine.set = set;
    engine.get = get;
    engine.user_data = user_data;
    return 0;
}

int glbGetNumOfOscParams(void) { return engine.count; }

int glbSetParamName(const char *name, int index) {
    assert(index >= 0 && index < engine.count);
    snprintf(engine.names[index], sizeof engine.names[index], "%s", name);
    return 0;
}

int glbFindParamByName(const char *name) {
    for (int index = 0; index < engine.count; index++) {
        if (strcmp(engine.names[index], name) == 0) return index;
    }
    return -1;
}

glb_params glbAllocParams(void) {
    glb_params parameters = calloc(1, sizeof *parameters);
    assert(parameters);
    parameters->count = engine.count;
    return parameters;
}

void glbFreeParams(glb_params parameters) { free(parameters); }

glb_params glbSetOscParams(glb_params parameters, double value, int index) {
    assert(index >= 0 && index < parameters->count);
    parameters->values[index] = value;
    return parameters;
}

double glbGetOscParams(glb_params parameters, int index) {
    assert(index >= 0 && index < parameters->count);
    return parameters->values[index];
}

int glbSetOscillationParameters(glb_params parameters) {
    return engine.set(parameters, engine.user_data);
}

int glbGetOscillationParameters(glb_params parameters) {
    return engine.get(parameters, engine.user_data);
}

void host_scale_densities(host_experiment *experiment, double scale) {
    for (int layer = 0; layer < experiment->n_layers; layer++) {
        experiment->scaled_densities[layer] = scale * experiment->densities[layer];
    }
}

int host_ask(const host_experiment *experiment, int cp_sign, double energy, double out[3][3]) {
    return engine.matrix(out, cp_sign, energy, experiment->n_layers, experiment->lengths,
                         experiment->scaled_densities, experiment->filter_sigma,
                         experiment->user_data);
}

double glbProfileProbability(int index, int from, int to, int cp_sign, double energy) {
    assert(index >= 0 && index < glb_num_of_exps);
    host_experiment *experiment = &host_experiments[index];
    double out[3][3];
    host_scale_densities(experiment, 1.0);
    int status = engine.matrix(out, cp_sign, energy, experiment->n_layers, experiment->lengths,
                               experiment->scaled_densities, -1.0, engine.user_data);
    return status == 0 ? out[from - 1][to - 1] : -1.0;
}
