// Makes long-baseline spectra for neutrinos and antineutrinos at known parameters, and then fits
// theta23, delta and dm31 to them from a displaced start, with analytic derivatives.

#include <math.h>
#include <nuexact.h>
#include <stdio.h>
#include <stdlib.h>

enum { THETA23, DELTA, DM31, N_PARAMETERS };
enum { N_BEAMS = 2, N_BINS = 40, N_CHANNELS = 2, N_COUNTS = N_BEAMS * N_BINS * N_CHANNELS };

#define DEGREE (3.14159265358979323846 / 180.0)

static const double BASELINE = 1300.0; // km
static const double DENSITY = 2.85;    // g/cm^3

typedef struct {
    nuexact_model *model;
    nuexact_options *options;
    double energies[N_BINS];
} experiment;

// Events as [beam][bin][channel], and their derivatives.
typedef struct {
    double counts[N_COUNTS];
    double slopes[N_COUNTS][N_PARAMETERS];
} spectrum;

// The chi-square at one point, with half of its gradient and of its Gauss-Newton curvature.
typedef struct {
    double parameters[N_PARAMETERS];
    double chi_square;
    double gradient[N_PARAMETERS];
    double curvature[N_PARAMETERS][N_PARAMETERS];
} trial;

static void check(nuexact_status status) {
    if (status != NUEXACT_OK) {
        fprintf(stderr, "fit: %s\n", nuexact_last_error());
        exit(EXIT_FAILURE);
    }
}

static experiment new_experiment(void) {
    experiment setup;
    check(nuexact_model_new(3, NUEXACT_CONSTANTS_STANDARD, &setup.model));
    check(nuexact_options_new(&setup.options));
    check(nuexact_options_add_channel(setup.options, 1, 0));
    check(nuexact_options_add_channel(setup.options, 1, 1));
    check(nuexact_options_add_derivative(setup.options, NUEXACT_PARAMETER_ANGLE, 1, 2));
    check(nuexact_options_add_derivative(setup.options, NUEXACT_PARAMETER_PHASE, 0, 2));
    check(nuexact_options_add_derivative(setup.options, NUEXACT_PARAMETER_SPLITTING, 2, 0));
    for (int bin = 0; bin < N_BINS; bin++) {
        setup.energies[bin] = 1.05 + 0.1 * bin;
    }
    return setup;
}

// The events in a bin without oscillations, for a toy beam that peaks at 2.5 GeV.
static double unoscillated(int32_t particle, double energy) {
    const double peak = particle == NUEXACT_NEUTRINO ? 1000.0 : 400.0;
    return peak * exp(-0.5 * pow(energy - 2.5, 2));
}

static spectrum predict(experiment *setup, const double parameters[N_PARAMETERS]) {
    const double angles[3] = {33.82 * DEGREE, 8.61 * DEGREE, parameters[THETA23]};
    const double splittings[2] = {7.39e-5, parameters[DM31]};
    check(nuexact_model_set_mixing(setup->model, angles, 3, &parameters[DELTA], 1, splittings, 2,
                                   NUEXACT_ANGLE_RADIANS));
    spectrum events;
    int count = 0;
    for (int beam = 0; beam < N_BEAMS; beam++) {
        const int32_t particle = beam == 0 ? NUEXACT_NEUTRINO : NUEXACT_ANTINEUTRINO;
        // Each bin has its probabilities, and then their derivatives in the order asked for.
        double p[N_BINS][1 + N_PARAMETERS][N_CHANNELS];
        check(nuexact_matter_evaluate(setup->model, particle, setup->energies, N_BINS, &BASELINE, 1,
                                      DENSITY, 0.5, setup->options, NUEXACT_OUTPUT_DOUBLE, p,
                                      N_BINS * (1 + N_PARAMETERS) * N_CHANNELS));
        for (int bin = 0; bin < N_BINS; bin++) {
            const double flux = unoscillated(particle, setup->energies[bin]);
            for (int channel = 0; channel < N_CHANNELS; channel++, count++) {
                events.counts[count] = flux * p[bin][0][channel];
                for (int i = 0; i < N_PARAMETERS; i++) {
                    events.slopes[count][i] = flux * p[bin][1 + i][channel];
                }
            }
        }
    }
    return events;
}

static trial compare(experiment *setup, const spectrum *data, const double at[N_PARAMETERS]) {
    const spectrum expected = predict(setup, at);
    trial result = {.parameters = {at[THETA23], at[DELTA], at[DM31]}};
    for (int count = 0; count < N_COUNTS; count++) {
        // One event of background keeps a nearly empty bin from deciding the fit.
        const double variance = data->counts[count] + 1.0;
        const double residual = expected.counts[count] - data->counts[count];
        const double *slopes = expected.slopes[count];
        result.chi_square += residual * residual / variance;
        for (int i = 0; i < N_PARAMETERS; i++) {
            result.gradient[i] += residual * slopes[i] / variance;
            for (int j = 0; j < N_PARAMETERS; j++) {
                result.curvature[i][j] += slopes[i] * slopes[j] / variance;
            }
        }
    }
    return result;
}

// Where a Levenberg-Marquardt step leads. The matrix is positive definite, so needs no pivoting.
static void step(trial from, double damping, double to[N_PARAMETERS]) {
    for (int i = 0; i < N_PARAMETERS; i++) {
        from.curvature[i][i] *= 1.0 + damping;
    }
    for (int i = 0; i < N_PARAMETERS; i++) {
        for (int row = 0; row < N_PARAMETERS; row++) {
            const double factor = row == i ? 0.0 : from.curvature[row][i] / from.curvature[i][i];
            from.gradient[row] -= factor * from.gradient[i];
            for (int j = 0; j < N_PARAMETERS; j++) {
                from.curvature[row][j] -= factor * from.curvature[i][j];
            }
        }
    }
    for (int i = 0; i < N_PARAMETERS; i++) {
        to[i] = from.parameters[i] - from.gradient[i] / from.curvature[i][i];
    }
}

static trial fit(experiment *setup, const spectrum *data, const double start[N_PARAMETERS]) {
    trial best = compare(setup, data, start);
    double damping = 1e-2;
    printf("Step  chi-square\n%4d  %.3e\n", 0, best.chi_square);
    for (int attempt = 1; attempt <= 50; attempt++) {
        double parameters[N_PARAMETERS];
        step(best, damping, parameters);
        const trial next = compare(setup, data, parameters);
        const double gain = best.chi_square - next.chi_square;
        if (gain > 0.0) {
            best = next;
            damping /= 10.0;
            printf("%4d  %.3e\n", attempt, best.chi_square);
        } else {
            damping *= 10.0;
        }
        if (fabs(gain) < 1e-10) {
            break;
        }
    }
    return best;
}

static void print_parameters(const char *name, const double parameters[N_PARAMETERS]) {
    printf("%-7s theta23 = %.5f deg, delta = %.5f deg, dm31 = %.6e eV^2\n", name,
           parameters[THETA23] / DEGREE, parameters[DELTA] / DEGREE, parameters[DM31]);
}

int main(void) {
    const double truth[N_PARAMETERS] = {49.7 * DEGREE, 217.0 * DEGREE, 2.525e-3};
    // The other octant of theta23 has a local minimum, so a real analysis starts once in each.
    const double start[N_PARAMETERS] = {53.0 * DEGREE, 170.0 * DEGREE, 2.35e-3};

    experiment setup = new_experiment();
    const spectrum data = predict(&setup, truth);
    const trial best = fit(&setup, &data, start);
    nuexact_options_free(setup.options);
    nuexact_model_free(setup.model);

    printf("\n");
    print_parameters("Start", start);
    print_parameters("Fitted", best.parameters);
    print_parameters("True", truth);
    for (int i = 0; i < N_PARAMETERS; i++) {
        if (!(fabs(best.parameters[i] / truth[i] - 1.0) <= 1e-7)) {
            fprintf(stderr, "fit: the fitted values differ from the true ones\n");
            return EXIT_FAILURE;
        }
    }
    return EXIT_SUCCESS;
}
