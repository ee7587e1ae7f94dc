# The caller's own Hamiltonians, constant or in slabs.

"""
    probabilities([T,] hamiltonians, baselines; options...) -> P[from, to, k]

Evolve each Hermitian matrix `hamiltonians[:, :, k]` over its baseline, in any units in which their
product is a phase. One matrix or one baseline serves every point. `T` is `Float64` or `Float32`.
Of the [`Options`](@ref), it offers the decohered limit.
"""
function probabilities end

function stack_evaluate(target, hamiltonians::AbstractArray, baselines; keywords...)
    n = order("hamiltonians", hamiltonians)
    matrices, lengths = dense(ComplexF64, hamiltonians), doubles(baselines)
    stack = Base.tail(Base.tail(size(matrices)))
    points = paired("hamiltonians and baselines", stack, size(lengths))
    # C reads each matrix as its transpose, and exp(-iHᵀL) is Uᵀ, so nothing needs to be copied.
    return evaluate(target, call_options(; keywords...), n, points, true) do outputs...
        C.nuexact_stack_evaluate(n, matrices, prod(stack), lengths, length(lengths), outputs...)
    end
end

@forms stack_evaluate probabilities evolution_operators

"""
    slab_probabilities([T,] hamiltonians, widths; options...) -> P[from, to, path]

Evolve across the slabs `hamiltonians[:, :, slab, path]`, of which slab 1 is crossed first. All
paths share the widths, and a single path needs no axis.
"""
function slab_probabilities end

function slab_evaluate(target, hamiltonians::AbstractArray, widths; keywords...)
    matrices = row_major("hamiltonians", hamiltonians)
    # With no slabs C writes nothing, which would leave the result undefined.
    n, n_slabs = size(matrices, 1), at_least(1, "the number of slabs", size(matrices, 3))
    paths = ntuple(axis -> size(matrices, 3 + axis), Val(max(ndims(matrices) - 3, 0)))
    lengths = doubles("widths", widths, (n_slabs,))
    return evaluate(target, call_options(; keywords...), n, paths) do outputs...
        C.nuexact_slab_evaluate(n, matrices, prod(paths), lengths, n_slabs, outputs...)
    end
end

@forms slab_evaluate slab_probabilities slab_operators
