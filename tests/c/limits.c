// Under a cap on memory and on processor time, as in a batch job, nothing aborts or runs on.

#include "calls.h"
#include <sys/mman.h>
#include <sys/resource.h>

#define MIB ((size_t)1 << 20)
// Far more than any refusal takes, and far less than the work that is refused.
#define CPU_SECONDS 60

static void cap(size_t spare_bytes) {
    rlim_t bytes = process_status("VmSize: %zu") * 1024 + spare_bytes;
    CHECK(!setrlimit(RLIMIT_AS, &(struct rlimit){bytes, bytes}));
    CHECK(!setrlimit(RLIMIT_CPU, &(struct rlimit){CPU_SECONDS, CPU_SECONDS}));
}

// Zeros that take no memory. Reading them all would take minutes.
static double *vast(size_t count) {
    void *block = mmap(NULL, count * sizeof(double), PROT_READ,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    CHECK(block != MAP_FAILED);
    return block;
}

static int new_file(char path[64]) {
    int file = memfd_create("table", 0);
    CHECK(file >= 0);
    snprintf(path, 64, "/proc/self/fd/%d", file);
    return file;
}

static void earths_past_their_limits(void) {
    const size_t huge = (size_t)1 << 35;
    double *radii = spaced(1, 6371, 100001), *none = vast(huge);
    char large[64], long_one[64];
    CHECK(!ftruncate(new_file(large), (off_t)1 << 40));
    FILE *rows = fdopen(new_file(long_one), "w");
    for (size_t k = 0; k < 100001; k++) fprintf(rows, "%.17g 3\n", radii[k]);
    CHECK(!fflush(rows));
    cap(32 * MIB);

    nuexact_earth *earth;
    OK(nuexact_earth_new_from_shells(radii, radii, NULL, 100000, 1, &earth));
    REFUSED(nuexact_earth_new_from_shells(radii, radii, NULL, 100001, 1, &earth), "to 100000");
    REFUSED(nuexact_earth_new_from_shells(none, none, NULL, huge, 1, &earth), "to 100000");
    REFUSED(nuexact_earth_new_from_shells(radii, none, NULL, 1, huge, &earth), "1 to 4");
    REFUSED(nuexact_earth_new_from_samples(radii, radii, NULL, 100001, &earth), "to 100000");
    REFUSED(nuexact_earth_new_from_samples(none, none, none, huge, &earth), "to 100000");
    REFUSED(nuexact_earth_set_zones(earth, (size_t *)none, huge), "must have 100000");
    size_t count;
    REFUSED(nuexact_earth_chord_slabs(earth, -1, 1000001, NULL, NULL, NULL, NULL, 0, &count),
            "to 1000000");
    OK(nuexact_earth_chord_slabs(earth, -1, 1000000, NULL, NULL, NULL, NULL, 0, &count));
    CHECK(count == (size_t)199999 * 1000000);
    nuexact_earth_free(earth);
    FAILS(nuexact_earth_new_from_file(large, 0, &earth), NUEXACT_ERROR_FILE, "limit of 16 MiB");
    FAILS(nuexact_earth_new_from_file(long_one, 0, &earth), NUEXACT_ERROR_FILE, "line 100001");
}

static void models_and_options_past_their_limits(void) {
    const size_t huge = (size_t)1 << 35;
    double *none = vast(2 * huge), *edges = spaced(0, 1000, 1002);
    const nuexact_complex *zero = (nuexact_complex *)none;
    nuexact_model *model = new_model(9);
    nuexact_options *options = new_options();
    cap(8 * MIB);

    REFUSED(nuexact_model_set_mass_matrix(model, zero, huge), "must have 81");
    REFUSED(nuexact_model_set_rotations(model, (size_t *)none, none, none, 129, none, 8, 0), "128");
    for (size_t k = 0; k < 32; k++) OK(nuexact_model_add_term(model, zero, 81, 1, 1));
    REFUSED(nuexact_model_add_term(model, zero, 81, 1, 1), "32 added terms");
    for (size_t k = 0; k < 81; k++) OK(nuexact_options_add_channel(options, 0, 0));
    REFUSED(nuexact_options_add_channel(options, 0, 0), "81 channels");
    for (size_t k = 0; k < 1024; k++) OK(nuexact_options_add_direction(options, zero, 81, 1, 1));
    REFUSED(nuexact_options_add_derivative(options, 0, 0, 1), "1024 derivatives");
    OK(nuexact_options_set_heights(options, edges, edges, 1000));
    REFUSED(nuexact_options_set_heights(options, edges, edges, 1001), "more than 1000");
    REFUSED(nuexact_options_set_heights(options, none, none, huge), "more than 1000");
    REFUSED(nuexact_options_set_ceiling(options, 1000001), "to 1000000");
    REFUSED(nuexact_options_set_midpoint_slabs(options, 1000001), "exceed 1000000");
    REFUSED(nuexact_set_threads(1025), "1024");
}

// Each of these points would take from minutes to days.
static void work_past_its_limit(void) {
    const char *limit = "for one point, above the limit";
    const Call *grid = call_named("earth_evaluate");
    Arguments a = new_arguments(grid, 'e', 9, 1);
    cap(32 * MIB);
    OK(nuexact_options_set_midpoint_slabs(a.options, 1000000));
    REFUSED(grid->run(&a), limit);
    a.count = FEW;
    REFUSED(call_profile_evaluate(&a), limit);

    a = new_arguments(grid, 'p', 9, 1);
    for (size_t added = 0; added < 1024; added++) {
        OK(nuexact_options_add_derivative(a.options, NUEXACT_PARAMETER_DENSITY, 0, 0));
    }
    OK(nuexact_options_set_tolerance(a.options, 1e-10, 0));
    a.out_len *= 1025, a.out = zeros(a.out_len, sizeof(double));
    FAILS(grid->run(&a), NUEXACT_ERROR_TOLERANCE, limit);

    // The plan is within the limit for the model and the options that it is made with.
    nuexact_options *plain = new_options();
    OK(nuexact_options_set_tolerance(plain, 1e-10, 0));
    OK(nuexact_plan_new(new_model(3), a.earth, 1, a.energies, 1, a.cos_zeniths, 1, plain, &a.plan));
    REFUSED(call_plan_evaluate(&a), limit);

    // Few panels in each direction, and few steps in each panel, but too many in all.
    a = new_arguments(call_named("earth_cell_means"), 'm', 9, 1);
    a.energies[0] = 1e-3, a.energies[1] = 2e-3;
    FAILS(call_earth_cell_means(&a), NUEXACT_ERROR_TOLERANCE, limit);
}

static void a_plan_that_does_not_fit(void) {
    Arguments a = new_arguments(call_named("earth_evaluate"), 'p', 3, 3000);
    nuexact_complex epsilon[9];
    fill_hermitian(epsilon, 3, 0.1, 1);
    OK(nuexact_set_threads(3) || call_earth_evaluate(&a));
    cap(16 * MIB);
    // Without NSI the first allocation is too large. With it, memory fills up piece by piece.
    for (int round = 0; round < 2; round++) {
        FAILS(nuexact_plan_new(a.model, a.earth, 1, a.energies, 3000, a.cos_zeniths, 3000,
                               a.options, &a.plan),
              NUEXACT_ERROR_MEMORY, "out of memory");
        OK(nuexact_model_set_nsi(a.model, epsilon, 9) || call_earth_evaluate(&a));
    }
}

static size_t spare_for_threads;

static void threads_that_cannot_be_spawned(void) {
    const Call *call = call_named("matter_evaluate");
    Arguments a = new_arguments(call, 'p', 4, 9000), again = a;
    again.out = zeros(out_bytes(&a), 1);
    OK(nuexact_set_threads(1) || call->run(&a));
    cap(spare_for_threads);
    OK(nuexact_set_threads(64) || call->run(&again) || call->run(&again));
    CHECK(!memcmp(a.out, again.out, out_bytes(&a)) && live_threads() < 64);
}

int main(void) {
    in_child(earths_past_their_limits);
    in_child(models_and_options_past_their_limits);
    in_child(work_past_its_limit);
    in_child(a_plan_that_does_not_fit);
    // Room for no stack, or for one or a few with hardly a page to spare.
    for (size_t mib = 8; mib <= 136; mib += 8) {
        for (size_t pages = 0; pages <= 40; pages += mib == 8 ? 1 : 4) {
            spare_for_threads = mib * MIB + 4096 * pages;
            in_child(threads_that_cannot_be_spawned);
        }
    }
    return 0;
}
