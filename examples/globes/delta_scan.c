// Scans chi^2 over delta for a GLoBES experiment, minimizing over the other parameters.
//
//     cc delta_scan.c $(globes-config --include) $(globes-config --libs) -lnuexact
//     GLB_PATH=folder/of/the/experiment ./a.out NOvA.glb

#include <stdio.h>

#include <globes/globes.h>
#include <nuexact_globes.h>

#define DEGREE 0.017453292519943295

int main(int argc, char **argv) {
    if (argc != 2) {
        fprintf(stderr, "usage: %s EXPERIMENT.glb\n", argv[0]);
        return 2;
    }
    glbInit(argv[0]);
    if (nuexact_globes_register() != 0) {
        fprintf(stderr, "%s\n", nuexact_last_error());
        return 1;
    }
    // GLoBES 3.2.18 returns -1 after some loads that succeed, so count the experiments.
    glbInitExperiment(argv[1], &glb_experiment_list[0], &glb_num_of_exps);
    if (glb_num_of_exps == 0) {
        fprintf(stderr, "cannot load %s\n", argv[1]);
        return 1;
    }

    glb_params values = glbAllocParams(), errors = glbAllocParams();
    glbDefineParams(values, 0.59, 0.15, 0.83, 270 * DEGREE, 7.5e-5, 2.5e-3);
    glbSetDensityParams(values, 1.0, GLB_ALL);
    glbDefineParams(errors, 0.02, 0.005, 0, 0, 2e-6, 0);
    glbSetDensityParams(errors, 0.05, GLB_ALL);
    glbSetOscillationParameters(values);
    glbSetRates();
    glbSetCentralValues(values);
    glbSetInputErrors(errors);

    printf("delta/deg    chi^2\n");
    for (int degrees = 0; degrees < 360; degrees += 30) {
        glbSetOscParams(values, degrees * DEGREE, GLB_DELTA_CP);
        printf("%9d %8.3f\n", degrees, glbChiDelta(values, NULL, GLB_ALL));
    }
    glbFreeParams(values);
    glbFreeParams(errors);
    return 0;
}
