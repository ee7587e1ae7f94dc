// The few calls of GLoBES that the glue and its tests use, for machines that have no GLoBES.

#ifndef STAND_IN_GLOBES_H
#define STAND_IN_GLOBES_H

#ifdef __cplusplus
extern "C" {
#endif

#define GLB_MAX_EXP 300

typedef struct host_parameters *glb_params;
typedef int (*host_matrix_hook)(double[3][3], int, double, int, const double *, const double *,
                                double, void *);
typedef int (*host_parameter_hook)(glb_params, void *);

extern int glb_num_of_exps;

int glbRegisterProbabilityEngine(int count, host_matrix_hook matrix, host_parameter_hook set,
                                 host_parameter_hook get, void *user_data);
int glbGetNumOfOscParams(void);
int glbSetParamName(const char *name, int index);
int glbFindParamByName(const char *name);
glb_params glbAllocParams(void);
void glbFreeParams(glb_params parameters);
glb_params glbSetOscParams(glb_params parameters, double value, int index);
double glbGetOscParams(glb_params parameters, int index);
int glbSetOscillationParameters(glb_params parameters);
int glbGetOscillationParameters(glb_params parameters);
double glbProfileProbability(int experiment, int from, int to, int cp_sign, double energy);

// What follows is not in GLoBES.

#define HOST_MAX_LAYERS 200

typedef struct {
    int n_layers;
    double lengths[HOST_MAX_LAYERS];
    double densities[HOST_MAX_LAYERS];
    double filter_sigma;
    // What the hook gets: the densities times a fit's scale, and the experiment's user data.
    double scaled_densities[HOST_MAX_LAYERS];
    void *user_data;
} host_experiment;

extern host_experiment host_experiments[4];

void host_scale_densities(host_experiment *experiment, double scale);
// Calls the hook as GLoBES 3.2.18 does for rates, which is without the registered user data.
int host_ask(const host_experiment *experiment, int cp_sign, double energy, double out[3][3]);

#ifdef __cplusplus
}
#endif

#endif
