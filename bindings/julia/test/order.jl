# Read in the wrong order, H is its conjugate and P its transpose, and nothing fails.

@testset "constant" begin
    U = [exponential(H1, 0.7), exponential(H2, 1.1)]
    P = from_operator.(U)
    @test abs(P[1][1, 2] - P[1][2, 1]) > 0.05
    @test within(evolution_operators(pile([H1, H2]), [0.7, 1.1]), pile(U), 1e-14)
    @test within(probabilities(pile([H1, H2]), [0.7, 1.1]), pile(P), 1e-14)
    @test probabilities(H1, 0.7; channels=[1 => 2, (3, 1)]) ≈ [P[1][1, 2], P[1][3, 1]]
    @test probabilities(H1, 0.7; channels=2 => 1) ≈ P[1][2, 1]
end

@testset "unequal slabs and a profile" begin
    U = exponential(H2, 1.3) * exponential(H1, 0.4)
    back = exponential(H1, 1.3) * exponential(H2, 0.4)
    @test within(slab_operators(pile([H1, H2]), [0.4, 1.3]), U, 1e-14)
    paths = pile([pile([H1, H2]), pile([H2, H1])])
    @test within(slab_probabilities(paths, [0.4, 1.3]), pile(from_operator.([U, back])), 1e-14)
    @test slab_probabilities(pile([H1, H2]), [0.4, 1.3]; channels=1 => 2) ≈ abs2(U[2, 1])

    step, positions = (x -> x < 0.4 ? H1 : H2), [0, 0.4, 1.7]
    @test within(profile_operator(step, 3, positions), U, 1e-12)
    @test within(profile_operator!(step, zero(U), 3, positions), U, 1e-12)
    @test within(profile_probabilities(step, 3, positions), from_operator(U), 1e-12)
    @test within(profile_probabilities!(step, zeros(3, 3), 3, positions), from_operator(U), 1e-12)
    @test within(profile_probabilities(step, Float32, 3, positions), from_operator(U), 1e-7)

    report = Report()
    P = profile_probabilities(3, (0, 2); tolerance=1e-9, report=report) do x
        # Neither a collection nor a call back into the library may disturb the evaluation.
        x < 1e-6 && GC.gc(false)
        probabilities(H2, 1)
        x * H1
    end
    @test within(P, from_operator(exponential(H1, 2)), 1e-9)
    @test report.error <= 1e-9 && report.steps > 0
end

@testset "a model" begin
    model, energies = standard(), [0.8, 2.5]
    U = [exponential(by_hand(E, 3), 1300) for E in energies]
    @test within(matter_operators(model, energies; baseline=1300, density=3), pile(U), 1e-13)
    P = matter_probabilities(model, energies; baseline=1300, density=3)
    @test within(P, pile(from_operator.(U)), 1e-13)

    U = [exponential(by_hand(E, 9, 0.4), 2000) * exponential(by_hand(E, 2), 500) for E in energies]
    path = (widths=[500, 2000], densities=[2, 9], electron_fractions=[0.5, 0.4])
    @test within(layers_operators(model, energies; path...), pile(U), 1e-13)
    @test within(layers_probabilities(model, energies; path...), pile(from_operator.(U)), 1e-13)
    H = hamiltonians(model, energies; densities=[2, 9], electron_fractions=[0.5, 0.4],
                     unit=UNIT_PER_KM)
    @test H[:, :, 2, 1] ≈ by_hand(0.8, 9, 0.4)
    @test within(slab_operators(H, path.widths), pile(U), 1e-13)
end

@testset "the Earth" begin
    model, energies, cos_zeniths = standard(), [0.8, 2.5, 6], [-1, -0.4]
    earth = set_endpoints!(earth_from_shells([6000], [5]); production_height=400)
    function across(E, cos_zenith)
        rock = -12000 * cos_zenith
        air = sqrt(6400^2 - 6000^2 + (rock / 2)^2) - rock / 2
        return exponential(by_hand(E, 5), rock) * exponential(by_hand(E, 0), air)
    end
    U = [across(E, cos_zenith) for E in energies, cos_zenith in cos_zeniths]
    operators, P = reshape(pile(U), 3, 3, 3, 2), reshape(pile(from_operator.(U)), 3, 3, 3, 2)
    plan = Plan(model, earth, energies, cos_zeniths)
    @test within(earth_operators(model, earth, energies, cos_zeniths), operators, 1e-11)
    @test within(plan_operators(plan, model), operators, 1e-11)
    @test within(earth_probabilities(model, earth, energies, cos_zeniths), P, 1e-11)
    @test within(plan_probabilities(plan, model), P, 1e-11)

    events = ([6, 0.8], [-0.4, -1])
    @test within(earth_event_operators(model, earth, events...), pile(U[[6, 1]]), 1e-11)
    surface, expected = earth_from_shells([6000], [5]), pile(from_operator.(U[[6, 1]]))
    @test within(earth_event_probabilities(model, surface, events..., [400, 400]), expected, 1e-11)
    @test within(plan_probabilities(event_plan(model, surface, events..., 400), model), expected,
                 1e-11)
end

@testset "SU(n)" begin
    @test su_generators(2) == pile([[0 1; 1 0], [0 -im; im 0], [1 0; 0 -1]])
    λ, h, T = su_generators(3), su_coefficients(H1), H1 - tr(H1) / 3 * I
    @test sum(h[k] * λ[:, :, k] for k in 1:8) ≈ T
    @test su_latent_roots(H1) ≈ eigen(Hermitian(-T)).values
    @test su_invariants(H1) ≈ [tr(T^2), tr(T^3)] / 2
    @test su_d_tensor(3)[1, 1, 8] ≈ 1 / sqrt(3)
    @test su_star(h, h) ≈ [tr(T^2 * λ[:, :, k]) / 2 for k in 1:8]
end
