// NUEXACT_SIMD narrows the instruction set, and a value that names none is an error.

#include "calls.h"

static const char *wanted, *expected;

static void is_chosen(void) {
    const char *name;
    setenv("NUEXACT_SIMD", wanted, 1);
    OK(nuexact_instruction_set(&name));
    CHECK(!strcmp(name, expected));
}

static void expect(const char *value, const char *name) {
    subject = wanted = value, expected = name;
    in_child(is_chosen);
}

static void a_bad_value_stops_every_evaluation(void) {
    const char *name = NULL, *message = "NUEXACT_SIMD is \"sse%s\"";
    setenv("NUEXACT_SIMD", "sse%s", 1);
    REFUSED(nuexact_instruction_set(&name), message);
    CHECK(name == NULL);
    FOR_EACH_CALL(call) {
        for (const char *feature = call->features; *feature; feature++) {
            Arguments a = new_arguments(call, *feature, 3, 3);
            if (call->run != call_model_hamiltonians) REFUSED(call->run(&a), message);
            free_arguments(&a);
        }
    }
}

int main(void) {
#if defined(__x86_64__)
    bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    bool avx512 = __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
    const char *middle = avx2 ? "avx2" : "scalar", *widest = avx512 ? "avx512" : middle;
#elif defined(__aarch64__)
    const char *middle = "neon", *widest = "neon";
#else
    const char *middle = "scalar", *widest = "scalar";
#endif
    expect("", widest);
    expect("avx512", widest);
    expect(" AVX2 ", middle);
    expect("scalar", "scalar");
    a_bad_value_stops_every_evaluation();
    return 0;
}
