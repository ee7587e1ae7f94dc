// Every evaluation refuses every bad argument that it takes, names it, and leaves no half result.

#include "calls.h"

#define UNWRITTEN 0x5a

static const Call *call;
static Arguments good;

static bool takes(const char *name, const char *mark) {
    char word[64];
    snprintf(word, sizeof word, " %s%s ", name, mark);
    return strstr(call->takes, word);
}

static bool is_untouched(void) {
    const char *bytes = good.out;
    size_t k = 0, len = out_bytes(&good);
    while (k < len && bytes[k] == UNWRITTEN) k++;
    return k == len;
}

static bool is_all_nan(void) {
    bool single = good.output == NUEXACT_OUTPUT_FLOAT;
    for (size_t k = 0; k < out_bytes(&good) / (single ? sizeof(float) : sizeof(double)); k++) {
        if (!isnan(single ? ((float *)good.out)[k] : ((double *)good.out)[k])) return false;
    }
    return true;
}

static void expect(const Arguments *bad, const char *text) {
    static char described[256];
    snprintf(described, sizeof described, "%s, expecting \"%s\"", call->name, text);
    subject = described;
    memset(good.out, UNWRITTEN, out_bytes(&good));
    REFUSED(call->run(bad), text);
    CHECK(is_untouched() || is_all_nan());
}

#define EXPECT_WITH(field, value, text)                                                            \
    do {                                                                                           \
        Arguments bad = good;                                                                      \
        bad.field = value;                                                                         \
        expect(&bad, text);                                                                        \
    } while (0)

// A value as a message prints it. Each list ends with its NaN.
typedef struct {
    double value;
    const char *text;
} Bad;

#define NOT_FINITE {INFINITY, "inf"}, {-INFINITY, "-inf"}, {NAN, "NaN"}
static const Bad not_finite[] = {NOT_FINITE};
static const Bad negative[] = {{-2.5, "-2.5"}, {-5e-324, "-5e-324"}, NOT_FINITE};
static const Bad not_positive[] = {{0, "0.0"}, {-2.5, "-2.5"}, NOT_FINITE};
static const Bad no_fraction[] = {{-0.25, "-0.25"}, {1.25, "1.25"}, NOT_FINITE};
static const Bad no_cosine[] = {
    {-1 - DBL_EPSILON, "-1.0000000000000002"}, {1.5, "1.5"}, NOT_FINITE};

static void try_values(const char *name, double *place, const Bad *bad) {
    double kept = *place;
    char text[192];
    do {
        snprintf(text, sizeof text, "%s is %s,", name, bad->text);
        *place = bad->value;
        expect(&good, text);
    } while (!isnan(bad++->value));
    *place = kept;
}

static void try_number(const char *name, double *place, const Bad *bad) {
    if (takes(name, "")) try_values(name, place, bad);
}

static void try_pointer(const char *name, void *array) {
    char text[128];
    snprintf(text, sizeof text, "out overlaps %s", name);
    EXPECT_WITH(out, array, text);
}

// The call reads the list from `offset` on.
static void try_list(const char *name, double **list, size_t offset, const Bad *bad) {
    bool grows = takes(name, "*");
    if (!grows && !takes(name, "")) return;
    char text[128];
    size_t last = grows ? good.count - 1 : offset ? 0 : FEW - 1, indices[] = {0, last / 2, last};
    for (size_t k = 0; k < LENGTH(indices); k++) {
        snprintf(text, sizeof text, "%s[%zu]", name, indices[k]);
        try_values(text, *list + offset + indices[k], bad);
    }
    // A list inside `out`, so that no other input can be the one that it overlaps.
    double *kept = *list;
    *list = (double *)good.out + 1;
    if (out_bytes(&good) > (offset + 1) * sizeof(double)) try_pointer(name, good.out);
    *list = NULL;
    snprintf(text, sizeof text, "%s is NULL", name);
    if (!offset && strcmp(name, "heights")) expect(&good, text);
    *list = kept;
}

static void try_hamiltonians(void) {
    size_t n = good.n, last = good.count - 1, slabs = takes("widths", "") ? FEW : 1;
    nuexact_complex *h = good.hamiltonians + (last * slabs + slabs - 1) * n * n;
    char name[64], text[256];
    snprintf(name, sizeof name, slabs > 1 ? "hamiltonians[%zu][2]" : "hamiltonians[%zu]", last);
    for (size_t part = 0; part < 2 * n * n; part++) {
        double *place = part % 2 ? &h[part / 2].im : &h[part / 2].re, kept = *place;
        *place = part % 3 ? NAN : INFINITY;
        snprintf(text, sizeof text, "%s[%zu][%zu] is (", name, part / 2 / n, part / 2 % n);
        expect(&good, text);
        // Entries reach 1e-3, so these are about 1e-9 and 1e-11 of the largest.
        *place = kept + 1e-12;
        snprintf(text, sizeof text, "%s is not Hermitian", name);
        if (part % (2 * n + 2)) expect(&good, text);
        *place = kept + 1e-14;
        OK(call->run(&good));
        *place = kept;
    }
    EXPECT_WITH(hamiltonians, NULL, "hamiltonians is NULL");
    EXPECT_WITH(hamiltonians, good.out, "out overlaps hamiltonians");
    EXPECT_WITH(count, SIZE_MAX / (n * n) + 1, "overflows");
}

static void try_phase(char feature) {
    if (tolower(feature) == 'l' || is_slow(call) || strstr(call->name, "hamiltonians")) return;
    if (takes("plan", "")) {
        nuexact_complex heavy[81];
        fill_hermitian(heavy, good.n, 1e14, 1);
        OK(nuexact_model_add_term(good.model, heavy, good.n * good.n, 0, NUEXACT_CPT_EVEN));
    } else if (takes("model", "")) {
        good.energies[good.count - 1] = 1e-20;
    } else {
        good.lengths[takes("baselines", "*") ? good.count - 1 : FEW - 1] = 1e20;
    }
    expect(&good, "above the limit of 1e14; use the averaged calls");
}

static void try_everything(char feature, size_t n, size_t count) {
    good = new_arguments(call, feature, n, count);
    OK(call->run(&good));
    size_t offset = strstr(call->name, "earth") && is_slow(call) ? FEW - 1 : 0;
    try_list("baselines", &good.lengths, 0, negative);
    try_list("widths", &good.lengths, 0, negative);
    try_list("positions", &good.lengths, 0, not_finite);
    try_list("energies", &good.energies, 0, not_positive);
    try_list("energy_edges", &good.energies, 0, not_positive);
    try_list("cos_zeniths", &good.cos_zeniths, offset, no_cosine);
    try_list("cos_zenith_edges", &good.cos_zeniths, offset, no_cosine);
    try_list("heights", &good.heights, 0, negative);
    try_list("densities", &good.densities, 0, negative);
    try_list("electron_fractions", &good.electron_fractions, 0, no_fraction);
    try_number("baseline", &good.baseline, negative);
    try_number("density", &good.density, negative);
    try_number("electron_fraction", &good.electron_fraction, no_fraction);
    try_number("tolerance", &good.tolerance, not_positive);
    if (takes("hamiltonians", "*")) try_hamiltonians();
    if (takes("n", "")) EXPECT_WITH(n, 1, "n_flavors is 1,");
    if (takes("n", "")) EXPECT_WITH(n, 10, "n_flavors is 10,");
    if (takes("model", "")) EXPECT_WITH(model, NULL, "model is NULL");
    if (takes("earth", "")) EXPECT_WITH(earth, NULL, "earth is NULL");
    if (takes("plan", "")) EXPECT_WITH(plan, NULL, "plan is NULL");
    if (takes("particle", "")) EXPECT_WITH(particle, 0, "particle is 0,");
    if (takes("output", "")) EXPECT_WITH(output, 3, "output is 3,");
    if (strchr(call->takes, '*')) EXPECT_WITH(count, SIZE_MAX / 2, "overflows");
    EXPECT_WITH(out, NULL, "out is NULL");
    EXPECT_WITH(out_len, good.out_len - 1, "out_len is");
    EXPECT_WITH(out_len, SIZE_MAX, "overflows");
    try_phase(feature);
    free_arguments(&good);
}

static void try_no_points(char feature) {
    Arguments a = new_arguments(call, feature, 3, 0), empty = a;
    double untouched[2] = {7, 7};
    empty.hamiltonians = NULL, empty.out = NULL;
    if (!is_slow(call)) empty.energies = NULL;
    OK(call->run(&empty));
    empty.out = untouched, empty.out_len = 1;
    OK(call->run(&empty));
    CHECK(untouched[0] == 7 && untouched[1] == 7);
    free_arguments(&a);
}

static void try_features_not_offered(void) {
    for (const char *feature = "odflmsh"; takes("output", "") && *feature; feature++) {
        if (strchr(call->features, *feature)) continue;
        good = new_arguments(call, 'p', 3, 2);
        ask_for(*feature, &good);
        good.out_len *= 3, good.out = realloc(good.out, out_bytes(&good));
        expect(&good, takes("heights", "*") && *feature == 'h' ? "together" : "does not offer");
        free_arguments(&good);
    }
}

int main(void) {
    CHECK(!strcmp(nuexact_last_error(), ""));
    for (call = calls; call < calls + LENGTH(calls); call++) {
        for (const char *feature = call->features; *feature; feature++) {
            for (size_t n = 2; n <= 5; n++) try_everything(*feature, n, is_slow(call) ? 2 : 19);
            try_no_points(*feature);
        }
        try_features_not_offered();
        // Several tasks, so that good results are written before the bad argument is reached.
        for (size_t threads = 1; threads <= 3 && !is_slow(call); threads += 2) {
            OK(nuexact_set_threads(threads));
            bool through_earth = takes("earth", "") || takes("plan", "");
            try_everything(call->features[0], 4, through_earth ? 2100 : 8200);
        }
    }
    return 0;
}
