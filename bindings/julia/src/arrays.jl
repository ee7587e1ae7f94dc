# Between Julia's arrays and C's buffers.

# A view with linear indexing whose first index has unit steps leaves no gaps.
const ContiguousView{T,N} = SubArray{T,N,<:Array{T},<:Tuple{AbstractUnitRange,Vararg{Any}},true}

is_dense(::Type{T}, array) where {T} = array isa Union{Array{T},ContiguousView{T}}

# The array itself if C can read it, and otherwise a copy.
function dense(::Type{T}, array::AbstractArray) where {T}
    return is_dense(T, array) ? array : copyto!(Array{T}(undef, size(array)), array)
end

doubles(values::AbstractArray) = dense(Float64, values)
doubles(values::Tuple) = Float64[values...]
doubles(value::Real) = Ref(Float64(value))

# C takes one count for several arrays, and would read past the end of a shorter one.
function doubles(name, values, shape::Dims)
    found = doubles(values)
    size(found) == shape || mismatch(name, size(found), shape)
    return found
end
doubles(name, value::Real, shape::Dims) = fill(Float64(value), shape)

optional_doubles(name, values, shape) = values === nothing ? C_NULL : doubles(name, values, shape)

@noinline function mismatch(name, found, expected)
    throw(DimensionMismatch("$name has size $found, but must have size $expected"))
end

# The points of two inputs that go together one by one, unless one has a single element.
paired(names, ::Tuple{}, ::Tuple{}) = ()
paired(names, ::Tuple{}, second::Dims) = second
paired(names, first::Dims, ::Tuple{}) = first
function paired(names, first::Dims, second::Dims)
    (first == second || prod(second) == 1) && return first
    prod(first) == 1 && return second
    throw(DimensionMismatch("$names have $first and $second points, but must have the same, " *
                            "or one of them a single point"))
end

bins(edges) = (max(length(edges) - 1, 0),)

# The n of matrices[1:n, 1:n, ...].
function order(name, matrices::AbstractArray)
    ndims(matrices) >= 2 && size(matrices, 1) == size(matrices, 2) && return size(matrices, 1)
    throw(DimensionMismatch("$name has size $(size(matrices)), but must be n by n"))
end

# Turns row-major matrices into column-major ones, and back.
function transpose_each!(matrices::AbstractArray)
    n = size(matrices, 1)
    for start in 0:max(n * n, 1):length(matrices)-1, j in 2:n, i in 1:j-1
        upper, lower = start + i + n * (j - 1), start + j + n * (i - 1)
        matrices[upper], matrices[lower] = matrices[lower], matrices[upper]
    end
    return matrices
end

function row_major(name, matrices::AbstractArray)
    order(name, matrices)
    return transpose_each!(copyto!(Array{ComplexF64}(undef, size(matrices)), matrices))
end

# Stands for an output that is yet to be allocated.
struct New{T} end

const Target{T} = Union{New{T},AbstractArray{T}}

# Has `write` fill a dense array of this shape, and returns the target with its contents.
function fill_target(write, ::New{T}, shape::Dims) where {T}
    out = Array{T}(undef, shape)
    write(out)
    return shape === () ? out[] : out
end

function fill_target(write, target::AbstractArray{T}, shape::Dims) where {T}
    size(target) == shape || mismatch("the output", size(target), shape)
    if is_dense(T, target)
        write(target)
    else
        out = Array{T}(undef, shape)
        write(out)
        copyto!(target, out)
    end
    return target
end
