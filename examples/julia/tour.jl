# A beam experiment, an oscillogram, and a Hamiltonian of your own.
#
#     julia --project=bindings/julia examples/julia/tour.jl

using NuExact
using Printf

model = set_nufit40!(Model(3, CONSTANTS_STANDARD), ORDERING_NORMAL)
earth = set_endpoints!(prem(); production_height=15)

baseline = beam(earth, "Fermilab", "Homestake").length
energies = 1:0.5:4
rock = (baseline=baseline, density=2.848, channels=NU_MU => NU_E)
neutrinos = matter_probabilities(model, energies; rock...)
antineutrinos = matter_probabilities(model, energies; rock..., particle=ANTINEUTRINO)
slopes = matter_probabilities(model, energies; rock...,
                              derivatives=[Derivative(PARAMETER_PHASE, 1, 3)])[2, :]

@printf("mu -> e over %.0f km\n  GeV  neutrino  antineutrino  dP/d(delta)\n", baseline)
for k in eachindex(energies)
    @printf("%5.1f %9.5f %13.5f %12.5f\n", energies[k], neutrinos[k], antineutrinos[k], slopes[k])
end

energies, cos_zeniths = 10 .^ range(0, 2; length=100), range(-1, 0; length=50)
P = earth_probabilities(model, earth, energies, cos_zeniths; tolerance=1e-5)
peak, place = findmax(P[NU_MU, NU_E, :, :])
@printf("\nThrough the Earth, mu -> e reaches %.3f at %.2f GeV and cos(zenith) = %.2f\n", peak,
        energies[place[1]], cos_zeniths[place[2]])

# Two levels that cross, for which Landau and Zener give exp(-pi g^2).
g = 0.5
crossing = profile_probabilities(2, [-100, 0, 100]; tolerance=1e-3) do x
    [x g; g -x]
end
@printf("\nA level crossing keeps %.2f, and Landau-Zener gives %.2f\n", crossing[1, 1],
        exp(-pi * g^2))
