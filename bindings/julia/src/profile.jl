# A Hamiltonian that is a Julia function of the position.

mutable struct ProfileCall
    hamiltonian::Any
    n::Int
    failure::Union{Nothing,Some{Any}}
end

# No exception may unwind through the library, so it waits in `call` until that has returned.
function profile_callback(position::Float64, out::Ptr{ComplexF64}, user_data::Ptr{Cvoid})::Int32
    call = unsafe_pointer_to_objref(user_data)::ProfileCall
    try
        store_row_major(out, call.hamiltonian(position), call.n)
        return 0
    catch failure
        call.failure = Some{Any}(failure)
        return 1
    end
end

function store_row_major(out, matrix, n)
    matrix isa AbstractMatrix ||
        throw(ArgumentError("the profile returned a $(typeof(matrix)), but must return a matrix"))
    size(matrix) == (n, n) || mismatch("the profile's matrix", size(matrix), (n, n))
    for (index, entry) in enumerate(matrix[i, j] for i in axes(matrix, 1) for j in axes(matrix, 2))
        unsafe_store!(out, entry, index)
    end
end

# The library's frames belong to one thread, even if the profile yields.
function on_this_thread(work)
    task = current_task()
    sticky, task.sticky = task.sticky, true
    try
        return work()
    finally
        task.sticky = sticky
    end
end

function profile_evaluate(target, hamiltonian, n::Integer, positions; report=nothing, keywords...)
    places, call = doubles(positions), ProfileCall(hamiltonian, n, nothing)
    at_least(2, "the number of positions", length(places))
    callback = @cfunction(profile_callback, Int32, (Float64, Ptr{ComplexF64}, Ptr{Cvoid}))
    return on_this_thread() do
        evaluate(target, call_options(; keywords...), n, ()) do outputs...
            status = GC.@preserve call reporting(report) do reached...
                C.nuexact_profile_evaluate(n, callback, pointer_from_objref(call), places,
                                           length(places), outputs..., reached...)
            end
            call.failure === nothing ? status : throw(something(call.failure))
        end
    end
end

"""
    profile_probabilities(hamiltonian, [T,] n_flavors, positions; report, options...) -> P[from, to]

Evolve from the first of `positions` to the last, where `hamiltonian(x)` returns the Hermitian
matrix at `x`. The positions between them are break points: list every place where the matrix or its
slope jumps, and one near each narrow feature. What `hamiltonian` throws, this call throws. Of the
[`Options`](@ref), it offers midpoint slabs.
"""
function profile_probabilities(hamiltonian, n::Integer, positions; keywords...)
    return profile_evaluate(New{Float64}(), hamiltonian, n, positions; keywords...)
end

function profile_probabilities(hamiltonian, ::Type{T}, n::Integer, positions;
                               keywords...) where {T<:Precision}
    return profile_evaluate(New{T}(), hamiltonian, n, positions; keywords...)
end

"""
    profile_probabilities!(hamiltonian, out, n_flavors, positions; ...)

As [`profile_probabilities`](@ref), into an array of `Float64` or `Float32`.
"""
function profile_probabilities!(hamiltonian, out::AbstractArray{<:Precision}, n::Integer, positions;
                                keywords...)
    return profile_evaluate(out, hamiltonian, n, positions; keywords...)
end

"""
    profile_operator(hamiltonian, n_flavors, positions; ...) -> U[row, column]

As [`profile_probabilities`](@ref), but the evolution operator.
"""
function profile_operator(hamiltonian, n::Integer, positions; keywords...)
    return profile_evaluate(New{ComplexF64}(), hamiltonian, n, positions; keywords...)
end

"""
    profile_operator!(hamiltonian, out, n_flavors, positions; ...)

As [`profile_operator`](@ref), into a matrix of `ComplexF64`.
"""
function profile_operator!(hamiltonian, out::AbstractMatrix{ComplexF64}, n::Integer, positions;
                           keywords...)
    return profile_evaluate(out, hamiltonian, n, positions; keywords...)
end
