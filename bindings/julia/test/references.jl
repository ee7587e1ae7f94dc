# Values from outside the library.

const PAPER = reference("paper")

@testset "the paper's first listing" begin
    listed = filter(case -> case["flavors"] == 3, PAPER["scenarios"])
    @test [case["name"] for case in listed] == ["vacuum", "matter", "nsi", "liv"]
    for case in listed
        model = set_nufit40!(Model(3, CONSTANTS_PAPER), ORDERING_NORMAL)
        case["name"] == "nsi" && set_nsi!(model, [0.06 -0.06 0; -0.06 1.2 0; 0 0 0])
        case["name"] == "liv" && add_lorentz_violation!(
            model; angles=(0, 0, 0), phases=0, eigenvalues=(1e-21, 1e-21, 2e-21),
            angle_form=ANGLE_SIN)
        density = case["name"] in ("matter", "nsi") ? 3 : 0
        P = matter_probabilities(model, 1; baseline=1300, density=density)
        @test within(P, matrix(case["probabilities"]), 1e-12)
        H = hamiltonians(model, 1; densities=density, unit=UNIT_EV)
        @test within(H, matrix(case["hamiltonian_ev"]), 1e-26)
    end
end

@testset "the paper's SU(n) coefficients" begin
    for case in PAPER["scenarios"]
        H, L = matrix(case["hamiltonian_ev"]), 1300 * PAPER["constants"]["inverse_ev_per_km"]
        @test su_coefficients(H) ≈ vector(case["h"])
        @test within(su_operator_coefficients(H, L), vector(case["u"]), 1e-8)
    end
end

@testset "constant Hamiltonians" begin
    for case in reference("constant")
        H, L, limit = matrix(case["hamiltonian"]), case["baseline"], 4e-15 * (1 + case["phase"])
        @test within(probabilities(H, L), matrix(case["probabilities"]), limit)
        if startswith(case["name"], "random")
            @test within(evolution_operators(H, L), matrix(case["operator"]), 10 * limit)
        end
    end
end

@testset "slabs" begin
    for case in reference("slabs")
        P = slab_probabilities(pile(matrix.(case["hamiltonians"])), case["widths"])
        @test within(P, matrix(case["probabilities"]), 4e-15 * (1 + case["phase"]))
    end
end

@testset "matter" begin
    cases = reference("matter")
    @test any(case -> case["antineutrino"] && !isreal(matrix(case["nsi"])), cases)
    for case in cases
        P = matter_probabilities(model_of(case), case["energies"]; baseline=case["baseline"],
                                 density=case["density"], particle=particle_of(case),
                                 electron_fraction=case["electron_fraction"])
        @test within(P, pile(matrix.(case["probabilities"])), 4e-15 * (1 + maximum(case["phases"])))
    end
end

@testset "the Earth" begin
    for case in reference("earth")
        core, mantle, crust, ocean = case["electron_fractions"]
        earth = set_electron_fractions!(prem(); core=core, mantle=mantle, crust=crust, ocean=ocean)
        set_endpoints!(earth; production_height=case["production_height"],
                       detector_depth=case["detector_depth"])
        P = earth_probabilities(model_of(case), earth, case["energies"], case["cos_zenith"];
                                particle=particle_of(case), tolerance=1e-8)
        @test within(P, pile(matrix.(case["probabilities"])), 1e-8)
    end
end

@testset "the paper's midpoint slabs and sites" begin
    model = set_nufit40!(Model(3, CONSTANTS_PAPER), ORDERING_NORMAL)
    for case in filter(case -> case["flavors"] == 3, PAPER["earth"])
        P = earth_probabilities(model, prem(), case["energies"], case["cos_zenith"];
                                midpoint_slabs=Int(case["slabs_per_segment"]))
        @test within(P, pile(matrix.(case["probabilities"])), 1e-10)
    end
    @test issubset(keys(PAPER["sites"]), site_names())
    for (name, place) in PAPER["sites"]
        @test within(collect(site_coordinates(name)), place, 1e-6)
    end
    for (source, detector, distance) in PAPER["chords_km"]
        @test beam(prem(), source, detector).length ≈ distance atol = 1e-3
    end
end
