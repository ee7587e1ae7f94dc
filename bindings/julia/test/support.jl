# Reference files, independent results, and a comparison in which NaN fails.

const CHECKOUT = normpath(@__DIR__, "..", "..", "..")

# Enough of JSON for the reference files, whose strings have no escapes.
function reference(name)
    text = read(joinpath(CHECKOUT, "tests", "reference", "$name.json"), String)
    tokens = [found.match for found in eachmatch(r"\"[^\"]*\"|[][{}]|[^][{}\s,:\"]+", text)]
    return parse_json(reverse!(tokens))
end

function parse_json(tokens)
    token = pop!(tokens)
    if token == "[" || token == "{"
        items = []
        while !(last(tokens) in ("]", "}"))
            push!(items, parse_json(tokens))
        end
        pop!(tokens) == "]" && return items
        return Dict{String,Any}(items[k] => items[k + 1] for k in 1:2:length(items))
    end
    startswith(token, '"') && return String(strip(token, '"'))
    return token in ("true", "false") ? token == "true" : parse(Float64, token)
end

entry(value) = value isa Vector ? complex(value[1], value[2]) : value
vector(list) = [entry(value) for value in list]
matrix(rows) = [entry(rows[i][j]) for i in eachindex(rows), j in eachindex(rows)]

# Equal arrays along a new last axis.
pile(arrays) = reshape([x for array in arrays for x in array], size(arrays[1])..., :)

function within(found, expected, limit)
    size(found) == size(expected) || return false
    return all(k -> abs(found[k] - expected[k]) <= limit, 1:length(found))
end

function exponential(H, L)
    values, vectors = eigen(Hermitian(Matrix{ComplexF64}(H)))
    return (vectors .* transpose(cis.(-L .* values))) * vectors'
end

from_operator(U) = [abs2(U[to, from]) for from in axes(U, 2), to in axes(U, 1)]

function rotation(n, i, j, angle, phase)
    R = Matrix{ComplexF64}(I, n, n)
    R[i, i] = R[j, j] = cos(angle)
    R[i, j], R[j, i] = sin(angle) * cis(-phase), -sin(angle) * cis(phase)
    return R
end

# θ₁₂, θ₁₃, θ₂₃, δ, Δm²₂₁ and Δm²₃₁.
const STANDARD = [0.59, 0.15, 0.86, -1.9, 7.4e-5, 2.5e-3]
const EPSILON = [0.1 0.2-0.3im 0.1im; 0.2+0.3im 0 0.05+0.1im; -0.1im 0.05-0.1im -0.2]
const H1 = [1 2-1im 0.5im; 2+1im -1 1+1im; -0.5im 1-1im 0.3]
const H2 = [0.2 1im 1-2im; -1im 0.7 0.4; 1+2im 0.4 -1]

pmns(x=STANDARD) = rotation(3, 2, 3, x[3], 0) * rotation(3, 1, 3, x[2], x[4]) *
                   rotation(3, 1, 2, x[1], 0)

function standard(x=STANDARD)
    return set_mixing!(Model(3, CONSTANTS_STANDARD); angles=x[1:3], phases=x[4], splittings=x[5:6],
                       angle_form=ANGLE_RADIANS)
end

const PER_KM = 1e3 / 197.3269804e-9
const V_CC = sqrt(2) * 1.1663787e-23 * 6.02214076e23 * 197.3269804e-7^3

# The Hamiltonian of `standard()` in 1/km.
function by_hand(energy, density, electron_fraction=0.5)
    vacuum = pmns() * diagm(0 => [0, STANDARD[5], STANDARD[6]]) * pmns()' / (2e9 * energy)
    return PER_KM * (vacuum + diagm(0 => [V_CC * density * electron_fraction, 0, 0]))
end

function model_of(case)
    model = Model(Int(case["flavors"]), CONSTANTS_STANDARD)
    return set_nsi!(set_mass_matrix!(model, matrix(case["mass_matrix"])), matrix(case["nsi"]))
end

particle_of(case) = case["antineutrino"] ? ANTINEUTRINO : NEUTRINO

# Nodes and weights of Simpson's rule for a mean.
function simpson(low, high, intervals)
    weights = [k in (0, intervals) ? 1 : isodd(k) ? 4 : 2 for k in 0:intervals] / (3 * intervals)
    return collect(range(low, high; length=intervals + 1)), weights
end

weighted(P, weights) = reshape(reshape(P, 9, :) * vec(weights), 3, 3)

function thrown(call)
    try
        call()
    catch failure
        return failure
    end
    return nothing
end
