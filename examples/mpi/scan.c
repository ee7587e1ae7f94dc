// Spreads a scan of theta23 and dm31 over MPI ranks. At each point of the grid it compares the
// survival of atmospheric muon neutrinos with that at known parameters. The output is the same for
// any number of ranks.
//
//   mpicc scan.c -o scan $(pkg-config --cflags --libs nuexact) -lm
//   mpirun -n 4 ./scan

#include <math.h>
#include <mpi.h>
#include <nuexact.h>
#include <stdio.h>

enum { N_ENERGIES = 20, N_ZENITHS = 10, N_BINS = N_ENERGIES * N_ZENITHS };
enum { SIDE = 11, N_POINTS = SIDE * SIDE, TRUE_POINT = 7 * SIDE + 4, MUON = 1 };

static const double EVENTS_PER_BIN = 100;

static void check(nuexact_status status) {
    if (status == NUEXACT_OK) return;
    fprintf(stderr, "%s\n", nuexact_last_error());
    MPI_Abort(MPI_COMM_WORLD, 1);
}

static double sin2_theta23(int point) { return 0.40 + 0.02 * (point / SIDE); }

static double dm31(int point) { return 2.3e-3 + 0.05e-3 * (point % SIDE); }

static void move_to(nuexact_model *model, int point) {
    const double angles[] = {0.310, 0.0224, sin2_theta23(point)}, delta = 3.79;
    const double splittings[] = {7.39e-5, dm31(point)};
    check(nuexact_model_set_mixing(model, angles, 3, &delta, 1, splittings, 2,
                                   NUEXACT_ANGLE_SIN_SQUARED));
}

// Every rank makes its plan for the same model, so that all cut the paths into the same steps.
static nuexact_plan *make_plan(const nuexact_model *model) {
    double energies[N_ENERGIES], cos_zeniths[N_ZENITHS];
    for (int k = 0; k < N_ENERGIES; ++k) energies[k] = 3 * pow(1.15, k);
    for (int k = 0; k < N_ZENITHS; ++k) cos_zeniths[k] = -(k + 0.5) / N_ZENITHS;
    nuexact_earth *earth = NULL;
    nuexact_plan *plan = NULL;
    check(nuexact_earth_new_prem(&earth));
    check(nuexact_plan_new(model, earth, NUEXACT_NEUTRINO, energies, N_ENERGIES, cos_zeniths,
                           N_ZENITHS, NULL, &plan));
    nuexact_earth_free(earth);
    return plan;
}

static double chi_squared(const double *observed, const double *predicted) {
    double sum = 0;
    for (int bin = 0; bin < N_BINS; ++bin) {
        const double excess = EVENTS_PER_BIN * (observed[bin] - predicted[bin]);
        sum += excess * excess / (1 + EVENTS_PER_BIN * observed[bin]);
    }
    return sum;
}

// Returns whether the best point is the true one.
static int print_scan(const double *scan) {
    int best = 0;
    puts("sin^2(theta23)  dm31 [eV^2]  chi^2");
    for (int point = 0; point < N_POINTS; ++point) {
        printf("%14.2f  %11.2e  %.17g\n", sin2_theta23(point), dm31(point), scan[point]);
        if (scan[point] < scan[best]) best = point;
    }
    printf("best: sin^2(theta23) = %.2f, dm31 = %.2e eV^2\n", sin2_theta23(best), dm31(best));
    return best == TRUE_POINT;
}

int main(int argc, char **argv) {
    int rank, n_ranks;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &n_ranks);
    // The ranks already fill the cores.
    check(nuexact_set_threads(1));

    nuexact_model *model = NULL;
    nuexact_options *survival = NULL;
    check(nuexact_model_new(3, NUEXACT_CONSTANTS_STANDARD, &model));
    check(nuexact_options_new(&survival));
    check(nuexact_options_add_channel(survival, MUON, MUON));
    move_to(model, TRUE_POINT);
    nuexact_plan *plan = make_plan(model);
    double observed[N_BINS], predicted[N_BINS];
    check(nuexact_plan_evaluate(plan, model, survival, NUEXACT_OUTPUT_DOUBLE, observed, N_BINS));

    // Each point is zero on all ranks but one, so the sum over ranks is exact.
    double own[N_POINTS] = {0}, scan[N_POINTS];
    for (int point = rank; point < N_POINTS; point += n_ranks) {
        move_to(model, point);
        check(
            nuexact_plan_evaluate(plan, model, survival, NUEXACT_OUTPUT_DOUBLE, predicted, N_BINS));
        own[point] = chi_squared(observed, predicted);
    }
    MPI_Reduce(own, scan, N_POINTS, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
    if (rank == 0) fprintf(stderr, "%d points, ranks: %d\n", N_POINTS, n_ranks);
    const int missed = rank == 0 && !print_scan(scan);

    nuexact_plan_free(plan);
    nuexact_options_free(survival);
    nuexact_model_free(model);
    MPI_Finalize();
    return missed;
}
