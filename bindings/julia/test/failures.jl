@testset "from the library" begin
    failure = thrown(() -> rock(standard(), [1.0, -2.0]))
    @test failure isa NuExactError && failure.status == NuExact.ERROR_ARGUMENT
    @test occursin(r"energies\[1\] is -2.*counts from 0", sprint(showerror, failure))
    @test occursin("Hermitian", thrown(() -> probabilities([0 1; 2 0], 1)).message)
    @test thrown(() -> earth_from_file(tempname())).status == NuExact.ERROR_FILE
    failure = thrown(() -> earth_probabilities(standard(), prem(), 1, -1; ceiling=1))
    @test failure.status == NuExact.ERROR_TOLERANCE
    @test_throws NuExactError Model(10, CONSTANTS_STANDARD)
    @test_throws NuExactError probabilities(ones(1, 1), 1)
    @test_throws NuExactError profile_probabilities(identity, 10^9, [0, 1])
    @test_throws NuExactError site_coordinates("Atlantis")
    @test_throws NuExactError evolution_operators(H1, 1; channels=1 => 2)
    @test_throws NuExactError set_nsi!(standard(), zeros(2, 2))
end

@testset "sizes that C cannot see" begin
    model, earth = standard(), prem()
    for call in (() -> rock!(zeros(3, 3, 5), model, 1:4),
                 () -> rock!(zeros(4, 3, 3), model, 1:4),
                 () -> probabilities(ones(2, 3), 1),
                 () -> probabilities(pile([H1, H2]), [1, 2, 3]),
                 () -> slab_probabilities(pile([H1, H2]), [1]),
                 () -> set_nsi!(model, zeros(1, 9)),
                 () -> set_rotations!(model; planes=[(1, 2), (1, 3)], angles=[1], splittings=[1, 2],
                                      angle_form=ANGLE_RADIANS),
                 () -> layers_probabilities(model, ENERGIES; widths=[1, 2], densities=[1]),
                 () -> hamiltonians(model, 1; densities=1:2, electron_fractions=[1], unit=UNIT_EV),
                 () -> earth_event_probabilities(model, earth, [1, 2], [-1]),
                 () -> event_plan(model, earth, [1, 2], [-1, -1], [1]),
                 () -> earth_from_shells([1, 2], [1]),
                 () -> earth_from_samples([0, 2], [1]),
                 () -> Options(heights=(edges=[1, 2], weights=[1, 1])),
                 () -> su_star(ones(8), ones(3)),
                 () -> su_star(ones(4), ones(4)))
        @test_throws DimensionMismatch call()
    end
end

@testset "indices and keywords" begin
    for call in (() -> Options(channels=[0 => 1]),
                 () -> Options(channels=[]),
                 () -> Options(channels=[2, 1]),
                 () -> in_rock(standard(); channels=1 => 4),
                 () -> Derivative(PARAMETER_ANGLE, 0, 1),
                 () -> Derivative(PARAMETER_ANGLE, 1),
                 () -> set_zone_scale!(prem(), 0),
                 () -> Model(-1, CONSTANTS_STANDARD),
                 () -> Options(tolerence=1e-3),
                 () -> Options(heights=[10, 20]),
                 () -> Options(solar_source=(density=100, ye=0.67)),
                 () -> Options(filter=1, decohered=true),
                 () -> in_rock(standard(); options=Options(), tolerance=1e-3),
                 () -> slab_probabilities(zeros(3, 3, 0), Float64[]),
                 () -> profile_probabilities(identity, 3, Float64[]))
        @test_throws ArgumentError call()
    end
    @test_throws BoundsError shell(prem(), 0)
    @test_throws MethodError Model(3)
end

@testset "from a profile" begin
    for own in (DomainError(2, "too far"), InterruptException(), "text")
        failing = x -> x < 0.5 ? H1 : throw(own)
        @test thrown(() -> profile_probabilities(failing, 3, [0, 1])) === own
    end
    @test_throws DimensionMismatch profile_probabilities(x -> ones(4, 4), 3, [0, 1])
    @test_throws ArgumentError profile_probabilities(identity, 3, [0, 1])
    @test_throws NuExactError profile_probabilities(x -> NaN * H1, 3, [0, 1])
end
