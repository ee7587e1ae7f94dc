# The time of Julia's in-place calls over that of the C call, on one thread.

using NuExact
using Printf

const POINTS = 4096
const PASSES = 2000

function elapsed(call)
    start = time_ns()
    call()
    return time_ns() - start
end

# Interleaved, so that both meet the same state of the machine.
function compare(name, wrapped, raw)
    best_wrapped = best_raw = typemax(UInt64)
    for _ in 1:PASSES
        best_raw = min(best_raw, elapsed(() -> NuExact.check(raw())))
        best_wrapped = min(best_wrapped, elapsed(wrapped))
    end
    @printf("Julia %-22s %6.2f ns a point, C %6.2f ns, ratio %.2f\n", name, best_wrapped / POINTS,
            best_raw / POINTS, best_wrapped / best_raw)
end

function main()
    NuExact.set_threads(1)
    model = set_nufit40!(Model(3, CONSTANTS_STANDARD), ORDERING_NORMAL)
    energies, P = collect(range(0.5, 5; length=POINTS)), zeros(3, 3, POINTS)
    compare("matter_probabilities!",
            () -> matter_probabilities!(P, model, energies; baseline=1300, density=3),
            () -> NuExact.C.nuexact_matter_probabilities(model, NEUTRINO, energies, POINTS, 1300, 3,
                                                         0.5, P, length(P)))
    H, L = hamiltonians(model, energies; densities=3, unit=UNIT_PER_KM), [1300.0]
    compare("probabilities!",
            () -> probabilities!(P, H, L),
            () -> NuExact.C.nuexact_probabilities(3, H, POINTS, L, 1, P, length(P)))
end

main()
