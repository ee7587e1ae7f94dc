// Remembered requests: never stale, solved in batches, and bounded.

#define _POSIX_C_SOURCE 200809L
#include <sys/resource.h>

#include "support.h"

enum { ENERGIES = 40 };

static double energy_of(int grid, int k) { return 0.5 + k * (0.1 + 0.05 * grid); }

// What an engine answers that has never been asked anything.
static void ask_fresh_engine(glb_params parameters, const host_experiment *experiment, int cp_sign,
                             double energy, double out[3][3]) {
    nuexact_globes_engine *engine;
    double values[6];
    for (int index = 0; index < 6; index++) values[index] = glbGetOscParams(parameters, index);
    CHECK(nuexact_globes_engine_new(3, &engine) == 0);
    CHECK(nuexact_globes_engine_set_parameters(engine, values, 6, 0) == 0);
    CHECK(nuexact_globes_engine_probabilities(engine, cp_sign, energy, experiment->n_layers,
                                              experiment->lengths, experiment->scaled_densities,
                                              experiment->filter_sigma, &out[0][0], 3) == 0);
    nuexact_globes_engine_free(engine);
}

static void change_one_thing(glb_params parameters, host_experiment *experiment) {
    int index = below(6), layer = below(experiment->n_layers);
    switch (below(7)) {
    case 0:
        glbSetOscParams(parameters, glbGetOscParams(parameters, index) * uniform(0.9, 1.1), index);
        CHECK(glbSetOscillationParameters(parameters) == 0);
        break;
    case 1: CHECK(glbSetOscillationParameters(parameters) == 0); break;
    case 2: host_scale_densities(experiment, uniform(-0.2, 1.5)); break;
    case 3: experiment->scaled_densities[layer] += 1e-6; break;
    case 4: experiment->lengths[layer] = 400 + 100 * below(3); break;
    case 5: experiment->filter_sigma = experiment->n_layers > 1 ? -1 : 0.05 * below(3); break;
    default: set_profile(experiment, 1 + below(3), 1200, -1);
    }
}

static void answers_are_never_stale(void) {
    CHECK(nuexact_globes_register() == 0);
    glb_params parameters = usual_parameters();
    CHECK(glbSetOscillationParameters(parameters) == 0);
    for (int k = 0; k < 4; k++) set_profile(&host_experiments[k], 1 + k / 2, 1200, -1);
    for (int round = 0; round < 1000; round++) {
        host_experiment *experiment = &host_experiments[below(4)];
        int grid = below(3), shuffled = below(4) == 0;
        for (int k = 0; k < 2 * ENERGIES; k++) {
            if (below(60) == 0) change_one_thing(parameters, experiment);
            int request = shuffled ? below(2 * ENERGIES) : k, cp_sign = request % 2 ? -1 : 1;
            double energy = energy_of(grid, request / 2), found[3][3], expected[3][3];
            CHECK(host_ask(experiment, cp_sign, energy, found) == 0);
            ask_fresh_engine(parameters, experiment, cp_sign, energy, expected);
            check_matrix(found, expected, 1e-14);
        }
    }
    glbFreeParams(parameters);
}

// The callback shows when, and how much, the engine solves.
static long solved;
static double refused_energy, shift;

static int count(const double *parameters, int cp_sign, double energy, double density,
                 nuexact_complex *hamiltonian, void *user_data) {
    (void)parameters, (void)cp_sign, (void)density, (void)user_data;
    solved++;
    hamiltonian[0].re += shift;
    return energy == refused_energy;
}

static glb_params register_counter(void) {
    CHECK(nuexact_globes_register_hamiltonian(3, NULL, 0, count, NULL) == 0);
    glb_params parameters = usual_parameters();
    CHECK(glbSetOscillationParameters(parameters) == 0);
    return parameters;
}

static double ask(const host_experiment *experiment, int cp_sign, double energy) {
    double out[3][3];
    CHECK(host_ask(experiment, cp_sign, energy, out) == 0);
    return out[1][0];
}

// Asks as GLoBES does for rates, and returns how many of the requests made the engine work.
static int ask_sequence(const host_experiment *experiment, double offset) {
    int batches = 0;
    for (int k = 0; k < 2 * ENERGIES; k++) {
        long before = solved;
        ask(experiment, k % 2 ? -1 : 1, offset + energy_of(0, k / 2));
        batches += solved > before;
    }
    return batches;
}

static void a_fit_takes_one_batch_for_each_experiment_and_sign(void) {
    glb_params parameters = register_counter();
    // Two share a baseline but no energies, one has layers, and one has the filter on.
    const double offsets[4] = {0, 0.03, 0, 0};
    for (int k = 0; k < 4; k++) {
        set_profile(&host_experiments[k], k == 2 ? 7 : 1, 810, k == 3 ? 0.1 : -1);
    }
    for (int round = 0; round < 6; round++) {
        glbSetOscParams(parameters, round, 3);
        if (round != 4) CHECK(glbSetOscillationParameters(parameters) == 0);
        for (int k = 0; k < 4; k++) {
            host_experiment *experiment = &host_experiments[k];
            host_scale_densities(experiment, round == 0 ? 1 : uniform(0.9, 1.1));
            solved = 0;
            int batches = ask_sequence(experiment, offsets[k]);
            CHECK(round == 0 || (batches == 2 && solved == 2 * ENERGIES * experiment->n_layers));
            CHECK(round == 0 || ask_sequence(experiment, offsets[k]) == 0);
        }
    }
    solved = 0;
    for (int k = 0; k < 100; k++) ask(&host_experiments[below(2) + 2], 1, energy_of(0, below(40)));
    CHECK(solved == 0);
    glbFreeParams(parameters);
}

static void lone_requests_do_not_each_pay_for_a_batch(void) {
    glb_params parameters = register_counter();
    set_profile(host_experiments, 1, 810, -1);
    ask_sequence(host_experiments, 0);
    solved = 0;
    for (int k = 0; k < 1000; k++) {
        host_scale_densities(host_experiments, 1 + k % 2);
        ask(host_experiments, 1, energy_of(0, k / 2 % ENERGIES));
    }
    CHECK(solved <= 1000 + 2 * ENERGIES);
    glbFreeParams(parameters);
}

static void one_bad_energy_fails_only_its_own_request(void) {
    glb_params parameters = register_counter();
    double out[3][3], expected = ask(host_experiments, 1, energy_of(0, 3));
    ask_sequence(host_experiments, 0);
    refused_energy = energy_of(0, 20);
    CHECK(glbSetOscillationParameters(parameters) == 0);
    CLOSE(ask(host_experiments, 1, energy_of(0, 3)), expected, 0);
    REFUSED(host_ask(host_experiments, 1, refused_energy, out), "returned 1 at energy 2.5");
    refused_energy = 0;
    glbFreeParams(parameters);
}

static void setting_the_same_values_asks_the_callback_again(void) {
    glb_params parameters = register_counter();
    for (int k = 0; k < 2; k++) ask_sequence(host_experiments, 0);
    double before = ask(host_experiments, 1, energy_of(0, 9));
    shift = 1e-13;
    CHECK(glbSetOscillationParameters(parameters) == 0);
    CHECK(fabs(ask(host_experiments, 1, energy_of(0, 9)) - before) > 1e-4);
    glbFreeParams(parameters);
}

static long peak_megabytes(void) {
    struct rusage usage;
    CHECK(getrusage(RUSAGE_SELF, &usage) == 0);
    return usage.ru_maxrss / 1024;
}

static void memory_is_bounded(void) {
    CHECK(nuexact_globes_register() == 0);
    glb_params parameters = usual_parameters();
    CHECK(glbSetOscillationParameters(parameters) == 0);
    long before = peak_megabytes();
    // Without a bound, each of the three streams would leave more than 60 MB.
    for (int k = 0; k < 4 * 400000; k++) ask(host_experiments, k % 2 ? -1 : 1, 1 + 1e-6 * (k / 4));
    for (int k = 0; k < 3 * 200000; k++) {
        host_experiments->lengths[0] = 100 + 1e-3 * (k / 3);
        ask(host_experiments, 1, 2);
    }
    for (int k = 0; k < 20000; k++) {
        set_profile(host_experiments, HOST_MAX_LAYERS, 100 + 1e-3 * k, -1);
        for (int repeat = 0; repeat < 2; repeat++) ask(host_experiments, 1, 2);
    }
    CHECK(peak_megabytes() - before < 30);
    glbFreeParams(parameters);
}

int main(void) {
    answers_are_never_stale();
    a_fit_takes_one_batch_for_each_experiment_and_sign();
    lone_requests_do_not_each_pay_for_a_batch();
    one_bad_energy_fails_only_its_own_request();
    setting_the_same_values_asks_the_callback_again();
    memory_is_bounded();
    return 0;
}
