// The host's floating-point settings change no result, and the library changes none of them.

#include "calls.h"
#include <fenv.h>

#define SERIOUS (FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW)

// The settings without the flags, and the bits that programs built with -Ofast turn on.
#if defined(__x86_64__)
#define FLUSH_TO_ZERO 0x8040
static unsigned control(void) { return __builtin_ia32_stmxcsr() & ~0x3fu; }
static void set_control(unsigned bits) { __builtin_ia32_ldmxcsr(bits); }
#elif defined(__aarch64__)
#define FLUSH_TO_ZERO (1u << 24)
static unsigned control(void) { return __builtin_aarch64_get_fpcr(); }
static void set_control(unsigned bits) { __builtin_aarch64_set_fpcr(bits); }
#else
#error "This test does not know the processor's control register."
#endif

static bool flushes(void) {
    volatile double tiny = DBL_MIN;
    return tiny / 4 == 0;
}

static void turn_hostile(void) {
    set_control(control() | FLUSH_TO_ZERO);
    fesetround(FE_UPWARD);
    feclearexcept(FE_ALL_EXCEPT);
    feenableexcept(SERIOUS);
    CHECK(flushes());
}

// H L is 0.5 sigma_x, so the flavor changes with probability sin^2(0.5), or 0 if H were flushed.
// The pool is spawned while the host flushes, and the batch is long enough for it to take part.
static void subnormals_count_on_every_thread(void) {
    const size_t count = 1000000;
    const double entry = ldexp(1, -1024), baseline = ldexp(1, 1023), expected = pow(sin(0.5), 2);
    const nuexact_complex h[4] = {{0, 0}, {entry, 0}, {entry, 0}, {0, 0}};
    double *baselines = zeros(count, sizeof(double)), *out = zeros(4 * count, sizeof(double));
    for (size_t k = 0; k < count; k++) baselines[k] = baseline;
    turn_hostile();
    OK(nuexact_set_threads(4));
    OK(nuexact_probabilities(2, h, 1, baselines, count, out, 4 * count));
    fesetenv(FE_DFL_ENV);
    CHECK(live_threads() == 4);
    for (size_t k = 0; k < count; k++) CHECK(fabs(out[4 * k + 1] - expected) <= 8e-15);
    free(baselines), free(out);
}

static void try_call(const Call *call, const Arguments *a) {
    feclearexcept(FE_ALL_EXCEPT);
    OK(call->run(a));
    CHECK(!fetestexcept(SERIOUS));
    turn_hostile();
    unsigned before = control();
    CHECK(repeats(call, a));
    CHECK(control() == before && !fetestexcept(SERIOUS));
    fesetenv(FE_DFL_ENV);
}

static void try_feature(const Call *call, char feature, size_t n, size_t count) {
    // Making the objects must not trap either.
    feenableexcept(SERIOUS);
    Arguments a = new_arguments(call, feature, n, count);
    fesetenv(FE_DFL_ENV);
    try_call(call, &a);
    if (count % 2 && !has_derivatives(feature)) {
        // No masses and no matter, where every gap is zero.
        const nuexact_complex none[81] = {{0, 0}};
        OK(nuexact_model_set_mass_matrix(a.model, none, n * n));
        a.density = 0;
        try_call(call, &a);
    }
    free_arguments(&a);
}

static void a_refusal_leaves_the_state_too(void) {
    const nuexact_complex h[4] = {{0, 0}, {1e300, 0}, {1e300, 0}, {0, 0}};
    double baselines[] = {1e300, NAN}, out[8];
    turn_hostile();
    unsigned before = control();
    REFUSED(nuexact_probabilities(2, h, 1, baselines, 2, out, 8), "phase");
    CHECK(control() == before && !fetestexcept(SERIOUS));
    fesetenv(FE_DFL_ENV);

    // A flag that the host raised stays raised.
    volatile double zero = 0, infinity = 1 / zero;
    REFUSED(nuexact_probabilities(2, h, 1, baselines, 2, out, 8), "phase");
    CHECK(isinf(infinity) && fetestexcept(SERIOUS) == FE_DIVBYZERO);
}

int main(void) {
    subnormals_count_on_every_thread();
    const size_t flavors[] = {2, 3, 4, 5};
    FOR_EACH_CALL(call) {
        for (const char *feature = call->features; *feature; feature++) {
            for (size_t k = 0; k < LENGTH(flavors); k++) {
                // Every remainder of the widest block.
                size_t most = is_slow(call) ? 1 : flavors[k] > 4 ? 9 : 17;
                for (size_t count = 1; count <= most; count++) {
                    try_feature(call, *feature, flavors[k], count);
                }
            }
        }
    }
    a_refusal_leaves_the_state_too();
    return 0;
}
