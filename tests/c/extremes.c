// What fuzzing found: finite arguments that gave a wrong number, or none, without an error.

#include "calls.h"

// With no masses the phase is 0, but 1 / E overflows, and infinity times 0 became a probability.
static void a_factor_that_overflows(void) {
    const nuexact_complex none[16] = {{0, 0}};
    FOR_EACH_CALL(call) {
        if (!strstr(call->takes, "energies")) continue;
        for (const char *feature = call->features; *feature; feature++) {
            if (has_derivatives(*feature)) continue;
            for (size_t n = 2; n <= 4; n++) {
                Arguments a = new_arguments(call, *feature, n, 2);
                OK(nuexact_model_set_mass_matrix(a.model, none, n * n));
                a.energies[1] = 1e-308;
                REFUSED(call->run(&a), "overflows");
                free_arguments(&a);
            }
        }
    }
    // A solar source needs the Hamiltonian even where the path has no length.
    Arguments day = new_arguments(call_named("layers_evaluate"), 's', 3, 1);
    REFUSED(nuexact_layers_evaluate(day.model, 1, &(double){1e-308}, 1, NULL, NULL, NULL, 0,
                                    day.options, day.output, day.out, day.out_len),
            "overflows");
    free_arguments(&day);
    // With no electrons this density has no effect, but its column overflows.
    Arguments dense = new_arguments(call_named("matter_bin_means"), 'p', 3, 1);
    dense.density = DBL_MAX, dense.electron_fraction = 0;
    REFUSED(call_matter_bin_means(&dense), "overflows");
    free_arguments(&dense);
    // Here only the product of the length and 1 / E does.
    Arguments a = new_arguments(call_named("matter_probabilities"), 'p', 3, 1);
    OK(nuexact_model_set_mass_matrix(a.model, none, 9));
    a.energies[0] = 1e-200, a.baseline = 1e200, a.density = 0;
    REFUSED(call_matter_probabilities(&a), "energies[0] = 1e-200");
    a.baseline = 1;
    OK(call_matter_probabilities(&a));
    for (size_t k = 0; k < 9; k++) CHECK(((double *)a.out)[k] == (k % 4 == 0));
    // Here only a power of it does, and masses that are all but zero are no different.
    const nuexact_complex slight[9] = {[1] = {1e-320, 0}, [3] = {1e-320, 0}};
    a.energies[0] = 1e-299, a.density = 3;
    for (int round = 0; round < 2; round++) {
        OK(nuexact_model_set_mass_matrix(a.model, round ? slight : none, 9));
        OK(call_matter_probabilities(&a));
        for (size_t k = 0; k < 9; k++) CHECK(fabs(((double *)a.out)[k] - (k % 4 == 0)) <= 1e-15);
    }
    // The phase is about 1, but the length times the masses overflows.
    const nuexact_complex heavy[9] = {[1] = {1e20, 0}, [3] = {1e20, 0}};
    OK(nuexact_model_set_mass_matrix(a.model, heavy, 9));
    a.energies[0] = 1e308, a.baseline = 1e288, a.density = 0;
    REFUSED(call_matter_probabilities(&a), "overflows");
    free_arguments(&a);
}

// The decohered limit looks at the trace, to tell which gaps are only rounding.
static void a_trace_that_overflows(void) {
    for (size_t n = 2; n <= 5; n++) {
        nuexact_complex trace[25] = {{0, 0}};
        for (size_t k = 0; k < n; k++) trace[k * (n + 1)].re = 1e20;
        Arguments a = new_arguments(call_named("matter_evaluate"), 'l', n, 2);
        OK(nuexact_model_set_mass_matrix(a.model, trace, n * n));
        OK(call_matter_evaluate(&a));
        a.energies[1] = 1e-295;
        REFUSED(call_matter_evaluate(&a), "overflows at energies[1]");
        free_arguments(&a);
    }
}

// A trace changes no probability, but its phase is part of an operator.
static void a_huge_trace(void) {
    const nuexact_complex trace[9] = {[0] = {1e40, 0}, [4] = {1e40, 0}, [8] = {1e40, 0}};
    FOR_EACH_CALL(call) {
        if (!strstr(call->takes, "model") || !strstr(call->features, "pco")) continue;
        Arguments a = new_arguments(call, 'o', 3, 2);
        OK(nuexact_model_add_term(a.model, trace, 9, 0, NUEXACT_CPT_EVEN));
        REFUSED(call->run(&a), "the trace of the operator");
        a.output = NUEXACT_OUTPUT_DOUBLE;
        OK(call->run(&a));
        free_arguments(&a);
    }
    // Nor may it round away the phase that is past the limit.
    Arguments a = new_arguments(call_named("matter_probabilities"), 'p', 3, 1);
    OK(nuexact_model_add_term(a.model, trace, 9, 0, NUEXACT_CPT_EVEN));
    nuexact_complex masses[9] = {[0] = {1, 0}};
    OK(nuexact_model_set_mass_matrix(a.model, masses, 9));
    a.baseline = 1e20;
    REFUSED(call_matter_probabilities(&a), "above the limit");
    free_arguments(&a);
}

// What rounding leaves of them is still a Hamiltonian, so probability is conserved.
static void terms_that_cancel(void) {
    Arguments a = new_arguments(call_named("matter_probabilities"), 'p', 4, 1);
    nuexact_complex term[16];
    fill_hermitian(term, 4, 1e3, 1);
    OK(nuexact_model_add_term(a.model, term, 16, 0, NUEXACT_CPT_EVEN));
    OK(nuexact_model_add_term(a.model, term, 16, 0, NUEXACT_CPT_ODD));
    a.particle = NUEXACT_ANTINEUTRINO;
    OK(call_matter_probabilities(&a));
    const double *p = a.out;
    CHECK(fabs(p[0] + p[1] + p[2] + p[3] - 1) < 1e-13);
    free_arguments(&a);
}

static void a_derivative_that_overflows(void) {
    FOR_EACH_CALL(call) {
        for (size_t n = 2; n <= 3 && strchr(call->features, 'd'); n++) {
            Arguments a = new_arguments(call, 'p', n, 2);
            nuexact_complex direction[9];
            fill_hermitian(direction, n, 1e60, 1);
            OK(nuexact_options_add_direction(a.options, direction, n * n, 0, NUEXACT_CPT_EVEN));
            a.out_len *= 2, a.out = realloc(a.out, out_bytes(&a));
            OK(call->run(&a));
            a.output = NUEXACT_OUTPUT_FLOAT;
            REFUSED(call->run(&a), "overflows single precision");
            CHECK(isnan(*(float *)a.out));
            free_arguments(&a);
        }
    }
    Arguments a = new_arguments(call_named("matter_evaluate"), 'p', 3, 2);
    nuexact_complex direction[9];
    fill_hermitian(direction, 3, 1, 1);
    OK(nuexact_options_add_direction(a.options, direction, 9, 16, NUEXACT_CPT_EVEN));
    a.energies[1] = 1e30, a.out_len *= 2, a.out = realloc(a.out, out_bytes(&a));
    REFUSED(call_matter_evaluate(&a), "point 1 overflows double precision");
    free_arguments(&a);
}

static void other_results_that_overflow(void) {
    nuexact_model *model = new_model(3);
    double out[4];
    REFUSED(nuexact_model_potentials(model, DBL_MAX, 0.5, NUEXACT_UNIT_PER_KM, out, NULL),
            "overflow");
    nuexact_model_free(model);

    nuexact_options *options = new_options();
    OK(nuexact_options_set_decohered(options, 1));
    const nuexact_complex h[4] = {{DBL_MAX, 0}, {DBL_MAX, 0}, {DBL_MAX, 0}, {-DBL_MAX, 0}};
    REFUSED(nuexact_stack_evaluate(2, h, 1, &(double){1}, 1, options, 0, out, 4), "may overflow");
    nuexact_options_free(options);
}

static void odd_earths(void) {
    nuexact_earth *earth;
    // The allowance for a polynomial's rounding overflowed, and let any density through.
    REFUSED(nuexact_earth_new_from_shells(&(double){6371}, &(double){-DBL_MAX}, NULL, 1, 1, &earth),
            "must lie in [0, 1e16]");
    REFUSED(nuexact_earth_new_from_shells(&(double){1}, (double[]){0, 1e200, -1e200}, NULL, 1, 3,
                                          &earth),
            "too steep");
    REFUSED(nuexact_earth_new_from_shells(&(double){1e-200}, &(double){3}, NULL, 1, 1, &earth),
            "outer_radii[0] is 1e-200");
    // The square of this cosine underflows, which left a negative length.
    double length = -1;
    earth = new_prem();
    OK(nuexact_earth_chord_length(earth, 1e-300, &length));
    CHECK(length == 0);
    nuexact_earth_free(earth);
}

int main(void) {
    a_factor_that_overflows();
    a_trace_that_overflows();
    a_huge_trace();
    terms_that_cancel();
    a_derivative_that_overflows();
    other_results_that_overflow();
    odd_earths();
    return 0;
}
