// A user's program. It fails unless it gets the paper's P(mu -> e) in matter.

#include <math.h>
#include <nuexact.h>
#include <stdio.h>

int main(void) {
    // Enough to start the library's threads, which a static program must also be able to do.
    enum { COUNT = 100000 };
    static double energies[COUNT], p[COUNT][3][3];
    nuexact_model *model = NULL;
    for (int k = 0; k < COUNT; ++k) energies[k] = 1;
    if (nuexact_set_threads(2) || nuexact_model_new(3, NUEXACT_CONSTANTS_PAPER, &model) ||
        nuexact_model_set_nufit40(model, NUEXACT_ORDERING_NORMAL) ||
        nuexact_matter_probabilities(model, NUEXACT_NEUTRINO, energies, COUNT, 1300, 3, 0.5,
                                     (double *)p, 9 * COUNT)) {
        fprintf(stderr, "%s\n", nuexact_last_error());
        return 1;
    }
    nuexact_model_free(model);
    return !(fabs(p[COUNT - 1][1][0] - 0.02590) < 5e-6);
}
