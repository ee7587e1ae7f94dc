// The four scenarios of the first listing in M. Bustamante's paper on NuOscProbExact, and then a
// timed scan of a million energies.

#define _POSIX_C_SOURCE 199309L // clock_gettime

#include <nuexact.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static const double BASELINE = 1300.0; // km
static const double DENSITY = 3.0;     // g/cm^3
static const double ELECTRON_FRACTION = 0.5;

static void check(nuexact_status status) {
    if (status != NUEXACT_OK) {
        fprintf(stderr, "demo: %s\n", nuexact_last_error());
        exit(EXIT_FAILURE);
    }
}

static nuexact_model *new_standard_model(void) {
    nuexact_model *model;
    check(nuexact_model_new(3, NUEXACT_CONSTANTS_PAPER, &model));
    check(nuexact_model_set_nufit40(model, NUEXACT_ORDERING_NORMAL));
    return model;
}

static void print_scenario(const char *name, const nuexact_model *model, double density) {
    const double energy = 1.0; // GeV
    double p[9];               // p[3 * from + to]
    check(nuexact_matter_probabilities(model, NUEXACT_NEUTRINO, &energy, 1, BASELINE, density,
                                       ELECTRON_FRACTION, p, 9));
    printf("%s\n", name);
    printf("  Pee = %.5f, Pem = %.5f, Pet = %.5f\n", p[0], p[1], p[2]);
    printf("  Pme = %.5f, Pmm = %.5f, Pmt = %.5f\n", p[3], p[4], p[5]);
    printf("  Pte = %.5f, Ptm = %.5f, Ptt = %.5f\n\n", p[6], p[7], p[8]);
}

static double seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void time_scan(const nuexact_model *model) {
    const size_t count = 1000000;
    double *energies = malloc(count * sizeof *energies);
    double *out = malloc(9 * count * sizeof *out);
    if (!energies || !out) {
        fprintf(stderr, "demo: out of memory\n");
        exit(EXIT_FAILURE);
    }
    for (size_t k = 0; k < count; k++) {
        energies[k] = 0.5 + 29.5 * (double)k / (double)(count - 1);
    }

    // The second pass counts. The first touches the buffer, whose page faults would otherwise take
    // longer than the physics, and starts the threads.
    double elapsed = 0.0;
    for (int pass = 0; pass < 2; pass++) {
        const double start = seconds();
        check(nuexact_matter_probabilities(model, NUEXACT_NEUTRINO, energies, count, BASELINE,
                                           DENSITY, ELECTRON_FRACTION, out, 9 * count));
        elapsed = seconds() - start;
    }

    const char *instruction_set;
    check(nuexact_instruction_set(&instruction_set));
    printf("Scan of %zu energies from 0.5 to 30 GeV in matter, all nine channels\n", count);
    printf("  Instruction set: %s\n", instruction_set);
    printf("  Threads: %zu\n", nuexact_threads());
    printf("  Time per point: %.1f ns\n\n", 1e9 * elapsed / (double)count);
    free(energies);
    free(out);
}

int main(void) {
    printf("nuexact %s: NuFit 4.0, normal ordering, E = 1 GeV, L = %g km\n\n", nuexact_version(),
           BASELINE);

    nuexact_model *standard = new_standard_model();
    print_scenario("Vacuum", standard, 0.0);
    print_scenario("Matter of 3 g/cm^3", standard, DENSITY);

    const nuexact_complex epsilon[9] = {
        {0.06, 0.0},  {-0.06, 0.0}, {0.0, 0.0},
        {-0.06, 0.0}, {1.2, 0.0},   {0.0, 0.0},
        {0.0, 0.0},   {0.0, 0.0},   {0.0, 0.0},
    };
    nuexact_model *nsi = new_standard_model();
    check(nuexact_model_set_nsi(nsi, epsilon, 9));
    print_scenario("Non-standard interactions in that matter", nsi, DENSITY);

    const double angles[3] = {0.0, 0.0, 0.0}, phase = 0.0, eigenvalues[3] = {1e-21, 1e-21, 2e-21};
    nuexact_model *lorentz = new_standard_model();
    check(nuexact_model_add_lorentz_violation(lorentz, angles, 3, &phase, 1, eigenvalues, 3,
                                              NUEXACT_ANGLE_RADIANS));
    print_scenario("Lorentz violation in vacuum", lorentz, 0.0);

    time_scan(standard);

    nuexact_model_free(lorentz);
    nuexact_model_free(nsi);
    nuexact_model_free(standard);
    return EXIT_SUCCESS;
}
