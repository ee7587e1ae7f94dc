// Weights a list of atmospheric events as a fit does: one plan, evaluated again whenever a
// parameter or a density changes, with one float for each event and channel.

#include <math.h>
#include <nuexact.h>
#include <stdio.h>
#include <stdlib.h>

enum { N_EVENTS = 10000, N_CHANNELS = 2, CORE = 0 };

static void check(nuexact_status status) {
    if (status != NUEXACT_OK) {
        fprintf(stderr, "atmosphere: %s\n", nuexact_last_error());
        exit(EXIT_FAILURE);
    }
}

static void print_means(const char *name, const nuexact_plan *plan, const nuexact_model *model,
                        const nuexact_options *options) {
    static float weights[N_EVENTS][N_CHANNELS];
    check(nuexact_plan_evaluate(plan, model, options, NUEXACT_OUTPUT_FLOAT, weights,
                                N_EVENTS * N_CHANNELS));
    double appearance = 0.0, survival = 0.0, error;
    for (int event = 0; event < N_EVENTS; event++) {
        appearance += weights[event][0];
        survival += weights[event][1];
    }
    // The plan was cut for one model. This says how well it serves the present one.
    check(nuexact_plan_error(plan, model, &error, NULL));
    printf("%-18s mean Pme = %.5f, mean Pmm = %.5f, error below %.1e\n", name,
           appearance / N_EVENTS, survival / N_EVENTS, error);
}

int main(void) {
    // In place of a simulation: upgoing events from 1 to 30 GeV, made 10 to 30 km up.
    static double energies[N_EVENTS], cos_zeniths[N_EVENTS], heights[N_EVENTS];
    for (int event = 0; event < N_EVENTS; event++) {
        energies[event] = pow(30.0, (event + 0.5) / N_EVENTS);
        cos_zeniths[event] = -fmod(event * sqrt(2.0), 1.0);
        heights[event] = 10.0 + 20.0 * fmod(event * sqrt(3.0), 1.0);
    }

    nuexact_model *model;
    check(nuexact_model_new(3, NUEXACT_CONSTANTS_STANDARD, &model));
    check(nuexact_model_set_nufit40(model, NUEXACT_ORDERING_NORMAL));

    nuexact_earth *earth;
    check(nuexact_earth_new_prem(&earth));
    check(nuexact_earth_set_electron_fractions(earth, 0.4656, 0.4957, 0.4952, 0.5551));
    check(nuexact_earth_set_endpoints(earth, 0.0, 2.0)); // The events bring their own heights.

    nuexact_options *options;
    check(nuexact_options_new(&options));
    check(nuexact_options_set_tolerance(options, 1e-4, 0.0));
    check(nuexact_options_add_channel(options, 1, 0));
    check(nuexact_options_add_channel(options, 1, 1));

    nuexact_plan *plan;
    check(nuexact_plan_new_events(model, earth, NUEXACT_NEUTRINO, energies, cos_zeniths, heights,
                                  N_EVENTS, options, &plan));
    print_means("Normal ordering", plan, model, options);

    check(nuexact_plan_set_zone_scale(plan, CORE, 1.05, 1.0));
    print_means("Core 5% denser", plan, model, options);

    check(nuexact_plan_set_zone_scale(plan, CORE, 1.0, 1.0));
    check(nuexact_model_set_nufit40(model, NUEXACT_ORDERING_INVERTED));
    print_means("Inverted ordering", plan, model, options);

    nuexact_plan_free(plan);
    nuexact_options_free(options);
    nuexact_earth_free(earth);
    nuexact_model_free(model);
    return EXIT_SUCCESS;
}
