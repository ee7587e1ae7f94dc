# Whatever Julia takes for an array or a number.

rock(model, energies) = matter_probabilities(model, energies; baseline=1300, density=3)
rock!(out, model, energies) = matter_probabilities!(out, model, energies; baseline=1300, density=3)

const EXPECTED = pile([from_operator(exponential(by_hand(E, 3), 1300)) for E in 1:4])

@testset "inputs" begin
    model = standard()
    for energies in (1:4, 1.0:4.0, (1, 2.0, 3, 4), Float32[1, 2, 3, 4], view([0.0:9;], 2:5),
                     view([1:0.5:4;], 1:2:7), view([4.0, 3, 2, 1], 4:-1:1),
                     view([1.0 2 3 4; 0 0 0 0], 1, :))
        @test within(rock(model, energies), EXPECTED, 1e-13)
    end
    @test within(rock(model, [1.0 2; 3 4]'), reshape(EXPECTED, 3, 3, 2, 2), 1e-13)
    @test size(rock(model, Float64[])) == (3, 3, 0)
    @test within(layers_probabilities(model, 1; widths=(), densities=()), Matrix(I, 3, 3), 1e-15)

    P = from_operator(exponential(H1, 2))
    padded = [H1 zeros(3); zeros(1, 4)]
    for H in (Hermitian(triu(H1)), H1', transpose(conj(H1)), view(padded, 1:3, 1:3))
        @test within(probabilities(H, 2), P, 1e-13)
        @test within(slab_probabilities(H, [2]), P, 1e-13)
    end
    @test probabilities([0 1; 1 0], 0:2)[1, 2, :] ≈ sin.(0:2) .^ 2
    P = matter_probabilities(model, 2; baseline=[0, 1300], density=3)
    @test within(P, pile([Matrix(1.0I, 3, 3), EXPECTED[:, :, 2]]), 1e-13)
end

@testset "outputs" begin
    model, storage = standard(), zeros(3, 3, 8)
    for (written, spared) in ((3:6, [1, 2, 7, 8]), (1:2:7, 2:2:8))
        out = view(fill!(storage, -1), :, :, written)
        @test rock!(out, model, 1:4) === out
        @test within(out, EXPECTED, 1e-13) && all(==(-1), storage[:, :, spared])
    end
    @test within(rock!(view(zeros(4, 3, 4), 1:3, :, :), model, 1:4), EXPECTED, 1e-13)
    @test within(rock!(zeros(Float32, 3, 3, 4), model, 1:4), EXPECTED, 1e-7)
    U = transpose(zeros(ComplexF64, 3, 3))
    @test within(slab_operators!(U, H1, [2]), exponential(H1, 2), 1e-13)
end

@testset "nothing is copied or left to run time" begin
    model, energies, out = standard(), [1.0:4096;], zeros(3, 3, 4096)
    allocated(call, arguments::Vararg{Any,N}) where {N} =
        (call(arguments...); @allocated call(arguments...))
    @test allocated(rock!, out, model, energies) <= 64
    @test allocated(rock!, view(out, :, :, 1:2000), model, view(energies, 1:2000)) <= 256
    @test allocated(probabilities!, out, repeat(H1, 1, 1, 4096), energies) <= 64
    @test @inferred(rock(model, energies)) isa Array{Float64,3}
    @test @inferred(earth_probabilities(model, prem(), 1:2, -1; channels=2 => 1)) isa Vector
end
