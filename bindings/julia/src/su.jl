# The SU(n) expansion. T = hₖλₖ is the traceless part of a Hamiltonian.

# The array that a C function writes to its last two arguments.
function written(writer, ::Type{T}, shape::Dims, arguments...) where {T}
    out = Array{T}(undef, shape)
    check(writer(arguments..., out, length(out)))
    return out
end

function n_generators(n::Integer)
    2 <= n <= MAX_FLAVORS ||
        throw(ArgumentError("n_flavors is $n, but must be from 2 to $MAX_FLAVORS"))
    return Int(n)^2 - 1
end

"""
    su_generators(n_flavors) -> λ[row, column, k]

The n² - 1 generators of SU(n): Pauli's at two flavors and Gell-Mann's at three. From four on, each
pair of flavors has a symmetric and an antisymmetric one, and the diagonal ones come last.
"""
function su_generators(n::Integer)
    shape = (Int(n), Int(n), n_generators(n))
    return transpose_each!(written(C.nuexact_su_generators, ComplexF64, shape, n))
end

"""
    su_d_tensor(n_flavors) -> d[a, b, c]

The symmetric tensor tr({λa, λb} λc) / 4.
"""
function su_d_tensor(n::Integer)
    count = n_generators(n)
    return written(C.nuexact_su_d_tensor, Float64, (count, count, count), n)
end

"""
    su_star(x, y)

The star product `d[a, b, c] x[b] y[c]` of two vectors with n² - 1 components.
"""
function su_star(x, y)
    n = isqrt(length(x) + 1)
    n^2 - 1 == length(x) ||
        throw(DimensionMismatch("x has $(length(x)) components, but must have n² - 1"))
    shape = (n_generators(n),)
    return written(C.nuexact_su_star, Float64, shape, n, doubles("x", x, shape),
                   doubles("y", y, shape))
end

function expansion(writer, T, count, hamiltonian::AbstractMatrix, arguments...)
    matrix = row_major("hamiltonian", hamiltonian)
    n = size(matrix, 1)
    return written(writer, T, (max(count(n), 0),), n, matrix, arguments...)
end

"""
    su_coefficients(hamiltonian)

The n² - 1 coefficients hₖ of the traceless part T = hₖλₖ.
"""
su_coefficients(hamiltonian) =
    expansion(C.nuexact_su_coefficients, Float64, n -> n^2 - 1, hamiltonian)

"""
    su_invariants(hamiltonian)

The n - 1 invariants from I₂ on. Iₖ = tr(Tᵏ) / 2, except that I₄ = (tr(T⁴) - I₂²) / 2.
"""
su_invariants(hamiltonian) = expansion(C.nuexact_su_invariants, Float64, n -> n - 1, hamiltonian)

"""
    su_latent_roots(hamiltonian)

The eigenvalues of -T, in ascending order.
"""
su_latent_roots(hamiltonian) = expansion(C.nuexact_su_latent_roots, Float64, n -> n, hamiltonian)

"""
    su_operator_coefficients(hamiltonian, baseline)

u₀ and then the uₖ, where exp(-iTL) = u₀ + i uₖλₖ.
"""
su_operator_coefficients(hamiltonian, baseline::Real) =
    expansion(C.nuexact_su_operator_coefficients, ComplexF64, n -> n^2, hamiltonian, baseline)
