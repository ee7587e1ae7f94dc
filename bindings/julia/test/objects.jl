@testset "copies" begin
    for duplicate in (copy, deepcopy)
        model, earth = standard(), prem()
        other_model, other_earth = duplicate(model), duplicate(earth)
        set_nsi!(model, EPSILON)
        foreach(finalize, (model, earth))
        @test within(rock(other_model, 1:4), EXPECTED, 1e-13)
        @test chord_length(other_earth, -1) ≈ 12742
    end
    @test within(in_rock(standard(); options=deepcopy(Options(channels=2 => 1)))[1],
                 EXPECTED[2, 1, 2], 1e-13)
    @test_throws ArgumentError deepcopy(Plan(standard(), prem(), ENERGIES, -0.9))
end

@testset "lifetimes" begin
    model = standard()
    finalize(model)
    finalize(model)
    @test_throws ArgumentError rock(model, 1:4)
    @test repr(model) == "Model(finalized)"

    plan = Plan(standard(), earth_from_shells([6500], [3]), 1:4, -0.1)
    GC.gc()
    @test within(plan_probabilities(plan, standard()), EXPECTED, 1e-12)
end

@testset "temporaries and shared options, with collections on other threads" begin
    options, agree = Options(tolerance=1e-7), fill(false, 200)
    Threads.@threads for round in eachindex(agree)
        round % 10 == 0 && GC.gc(false)
        P = matter_probabilities(standard(), 1:4; baseline=1300, density=3, options=options)
        agree[round] = within(P, EXPECTED, 1e-13)
    end
    @test all(agree)
end

@testset "show and docstrings" begin
    @test repr(standard()) == "Model(3 flavors)"
    @test repr(prem()) == "Earth(10 shells, production height 0.0 km, detector depth 0.0 km)"
    @test repr(Plan(standard(), prem(), ENERGIES, -0.9)) == "Plan(2 points)"
    @test repr(Options(channels=2 => 1)) == "Options(channels)"
    @test repr(Derivative(PARAMETER_ANGLE, 2, 3)) == "Derivative(PARAMETER_ANGLE, 2, 3)"
    documented = [binding.var for binding in keys(Docs.meta(NuExact))]
    @test isempty(filter(name -> !(getfield(NuExact, name) isa Enum || name in documented),
                         names(NuExact)))
end

@testset "the library" begin
    project = read(joinpath(@__DIR__, "..", "Project.toml"), String)
    @test occursin("version = \"$(NuExact.version())\"", project)
    @test NuExact.instruction_set() in ("avx512", "avx2", "neon", "scalar")
    NuExact.set_threads(3)
    @test NuExact.threads() == 3
    NuExact.set_threads(0)
end
