// Holds the engines to a plain Taylor series, for parameters that are looked up by name.

#include <complex.h>

#include "support.h"

#define PER_KM (1 / 1.97327e-10)
#define POTENTIAL (7.63247e-14 / 2)
#define EACH(i) for (int i = 0; i < n; i++)

typedef struct {
    double complex at[9][9];
} matrix;

static const char *const FLAVORS[] = {"E", "MU", "TAU", "S1", "S2", "S3", "S4", "S5", "S6"};

static int n, planes[36][2], phases[36];
static glb_params parameters;
static host_experiment *const experiment = host_experiments;

// Zero if the engine has no such parameter.
static double value(const char *name) {
    int index = glbFindParamByName(name);
    return index < 0 ? 0 : glbGetOscParams(parameters, index);
}

static char name[64];
#define VALUE(...) (snprintf(name, sizeof name, __VA_ARGS__), value(name))

static double complex epsilon(char place, int first, int second) {
    double modulus = VALUE("ABS_EPS_%c_%s%s", place, FLAVORS[first], FLAVORS[second]);
    return modulus * cexp(I * VALUE("ARG_EPS_%c_%s%s", place, FLAVORS[first], FLAVORS[second]));
}

static matrix identity(void) {
    matrix result = {{{0}}};
    EACH(i) result.at[i][i] = 1;
    return result;
}

static matrix times(matrix left, matrix right) {
    matrix result = {{{0}}};
    EACH(i) EACH(k) EACH(j) result.at[i][j] += left.at[i][k] * right.at[k][j];
    return result;
}

// exp(-i H length)
static matrix evolve(matrix hamiltonian, double length) {
    double size = 0;
    int squarings = 0;
    EACH(i) EACH(j) size += cabs(hamiltonian.at[i][j] * length);
    for (; size > 1; size /= 2, length /= 2) squarings++;
    matrix sum = identity(), term = identity();
    for (int order = 1; order < 19; order++) {
        term = times(term, hamiltonian);
        EACH(i) EACH(j) sum.at[i][j] += term.at[i][j] *= -I * length / order;
    }
    while (squarings-- > 0) sum = times(sum, sum);
    return sum;
}

static matrix mass, matter, source, detector;

static void build_matrices(void) {
    matrix mixing = identity();
    for (int k = 0; k < n * (n - 1) / 2; k++) {
        int i = planes[k][0] - 1, j = planes[k][1] - 1;
        double angle = VALUE("TH%d%d", i + 1, j + 1), phase = VALUE("DELTA_%d", phases[k]);
        matrix rotation = identity();
        rotation.at[i][i] = rotation.at[j][j] = cos(angle);
        rotation.at[i][j] = sin(angle) * cexp(-I * phase);
        rotation.at[j][i] = -conj(rotation.at[i][j]);
        mixing = times(mixing, rotation);
    }
    EACH(i) EACH(j) {
        mass.at[i][j] = 0;
        EACH(k) mass.at[i][j] += mixing.at[i][k] * VALUE("DM%d1", k + 1) * conj(mixing.at[j][k]);
        matter.at[i][j] = i < j ? epsilon('M', i, j) : conj(epsilon('M', j, i));
        source.at[i][j] = (i == j) + epsilon('S', j, i);
        detector.at[i][j] = (i == j) + epsilon('D', j, i);
    }
    EACH(i) {
        double standard = (i == 0) - (i < 3) / 2.0;
        matter.at[i][i] = standard + VALUE("EPS_M_%s%s", FLAVORS[i], FLAVORS[i]);
    }
}

// A term that couples the muon flavor to the last, and depends on all that a callback is given.
static double complex own_term(double size, double phase, int cp_sign, double energy,
                               double density) {
    return 1e-13 * size * (sqrt(energy) + density) * cexp(I * cp_sign * phase);
}

static int add_own_term(const double *values, int cp_sign, double energy, double density,
                        nuexact_complex *hamiltonian, void *user_data) {
    int flavors = *(const int *)user_data, own = glbGetNumOfOscParams() - 2;
    double complex term = own_term(values[own], values[own + 1], cp_sign, energy, density);
    nuexact_complex *upper = &hamiltonian[flavors + flavors - 1];
    nuexact_complex *lower = &hamiltonian[(flavors - 1) * flavors + 1];
    upper->re += creal(term), upper->im += cimag(term);
    lower->re += creal(term), lower->im -= cimag(term);
    return 0;
}

static matrix conjugated(matrix given, int cp_sign) {
    if (cp_sign < 0) EACH(i) EACH(j) given.at[i][j] = conj(given.at[i][j]);
    return given;
}

static void add_probabilities(int cp_sign, double energy, double stretch, double weight,
                              double sum[9][9]) {
    matrix amplitude = conjugated(source, cp_sign);
    for (int layer = 0; layer < experiment->n_layers; layer++) {
        double density = experiment->scaled_densities[layer];
        if (fabs(density) < 0.001) density = 0;
        matrix hamiltonian = mass;
        EACH(i) EACH(j) {
            hamiltonian.at[i][j] /= 2e9 * energy;
            hamiltonian.at[i][j] += cp_sign * POTENTIAL * density * matter.at[i][j];
        }
        hamiltonian = conjugated(hamiltonian, cp_sign);
        double complex term = own_term(value("SIZE"), value("PHASE"), cp_sign, energy, density);
        hamiltonian.at[1][n - 1] += term;
        hamiltonian.at[n - 1][1] += conj(term);
        double length = experiment->lengths[layer] * stretch * PER_KM;
        amplitude = times(evolve(hamiltonian, length), amplitude);
    }
    amplitude = times(conjugated(detector, cp_sign), amplitude);
    EACH(from) EACH(to) sum[from][to] += weight * pow(cabs(amplitude.at[to][from]), 2);
}

// The filter is a mean over baselines that are normally distributed, with a width of L sigma / E.
static void expect(int cp_sign, double energy, double out[9][9]) {
    const double step = 0.4, root_two_pi = 2.5066282746310002;
    if (experiment->filter_sigma <= 0) {
        add_probabilities(cp_sign, energy, 1, 1, out);
        return;
    }
    for (double x = -8; x <= 8; x += step) {
        double weight = step * exp(-x * x / 2) / root_two_pi;
        add_probabilities(cp_sign, energy, 1 + x * experiment->filter_sigma / energy, weight, out);
    }
}

// Angles lie in any quadrant, and splittings have either sign.
static void wander(int with_ends) {
    for (int index = 0; index < glbGetNumOfOscParams(); index++) {
        glbSetOscParams(parameters, uniform(-7, 7), index);
    }
    int index;
#define SET(number, ...) \
    (snprintf(name, sizeof name, __VA_ARGS__), index = glbFindParamByName(name), \
     index < 0 ? NULL : glbSetOscParams(parameters, number, index))
    EACH(i) {
        SET(uniform(-4e-3, 4e-3), "DM%d1", i + 1);
        SET(uniform(-1, 1), "EPS_M_%s%s", FLAVORS[i], FLAVORS[i]);
        EACH(j) {
            SET(uniform(-0.5, 0.5), "ABS_EPS_M_%s%s", FLAVORS[i], FLAVORS[j]);
            SET(with_ends * uniform(-0.5, 0.5), "ABS_EPS_S_%s%s", FLAVORS[i], FLAVORS[j]);
            SET(with_ends * uniform(-0.5, 0.5), "ABS_EPS_D_%s%s", FLAVORS[i], FLAVORS[j]);
        }
    }
    SET(uniform(-0.3, 0.3), "SIZE");
    CHECK(glbSetOscillationParameters(parameters) == 0);
}

static double largest_probability;

// Each answer is checked twice: solved alone, and from a batch.
static void check_sequence(int cp_sign) {
    enum { COUNT = 19, CHECKED = 17 };
    double expected[9][9] = {{0}}, all[9][9], active[3][3];
    expect(cp_sign, 1 + 0.25 * CHECKED, expected);
    for (int k = 0; k < 2 * COUNT; k++) {
        double energy = 1 + 0.25 * (k % COUNT);
        CHECK(host_ask(experiment, cp_sign, energy, active) == 0);
        if (k % COUNT != CHECKED) continue;
        CHECK(nuexact_globes_probability_matrix_all(
                  all, cp_sign, energy, experiment->n_layers, experiment->lengths,
                  experiment->scaled_densities, experiment->filter_sigma, NULL) == 0);
        for (int from = 0; from < 9; from++) {
            for (int to = 0; to < 9; to++) {
                CLOSE(all[from][to], expected[from][to], 1e-11);
                if (from < 3 && to < 3) CLOSE(active[from][to], expected[from][to], 1e-11);
                largest_probability = fmax(largest_probability, all[from][to]);
            }
        }
    }
}

static void check_registered_engine(void) {
    // The third and fourth put the first layer on either side of the vacuum threshold.
    const double scales[] = {1.1, -0.7, 0.00099 / 2.8, -0.00101 / 2.8, 0};
    parameters = glbAllocParams();
    for (int with_ends = 0; with_ends < 2; with_ends++) {
        wander(with_ends);
        build_matrices();
        for (int k = 0; k < 15; k++) {
            set_profile(experiment, k % 3 == 1 ? 4 : 1, uniform(300, 3000), k % 3 == 2 ? 0.8 : -1);
            host_scale_densities(experiment, scales[k / 3]);
            check_sequence((k + with_ends) % 2 ? 1 : -1);
        }
    }
    glbFreeParams(parameters);
}

static void use_default_order(int flavors) {
    int k = flavors * (flavors - 1) / 2, phase = 0;
    n = flavors;
    for (int j = 2; j <= n; j++) {
        for (int i = 1; i < j; i++) {
            k--;
            planes[k][0] = i, planes[k][1] = j;
            phases[k] = j - i > 1 ? phase++ : -1;
        }
    }
}

static void shuffle_order(void) {
    for (int k = n * (n - 1) / 2 - 1; k > 0; k--) {
        int other = below(k + 1), kept[2];
        memcpy(kept, planes[k], sizeof kept);
        memmove(planes[k], planes[other], sizeof kept);
        memcpy(planes[other], kept, sizeof kept);
    }
}

int main(void) {
    const char *const names[] = {"SIZE", "PHASE"};
    use_default_order(3);
    CHECK(nuexact_globes_register() == 0);
    check_registered_engine();
    CHECK(largest_probability <= 1);

    for (int flavors = 3; flavors <= 9; flavors++) {
        use_default_order(flavors);
        CHECK(nuexact_globes_register_snu((size_t)n, NULL, NULL) == 0);
        CHECK(glbGetNumOfOscParams() == 6 * n * n - n);
        check_registered_engine();
    }
    CHECK(largest_probability > 1);

    for (int flavors = 3; flavors <= 5; flavors++) {
        use_default_order(flavors);
        CHECK(nuexact_globes_register_hamiltonian((size_t)n, names, 2, add_own_term, &n) == 0);
        CHECK(glbFindParamByName("SIZE") == 6 && glbGetNumOfOscParams() == 8);
        check_registered_engine();

        shuffle_order();
        nuexact_globes_engine *engine;
        CHECK(nuexact_globes_engine_new_snu((size_t)n, &planes[0][0], phases, &engine) == 0);
        for (int k = 0; k < 2; k++) CHECK(!nuexact_globes_engine_add_parameter(engine, names[k]));
        CHECK(nuexact_globes_engine_set_hamiltonian(engine, add_own_term, &n) == 0);
        CHECK(nuexact_globes_register_engine(engine) == 0);
        nuexact_globes_engine_free(engine);
        check_registered_engine();
    }
    return 0;
}
