# What every evaluation shares: its output, its report, and its public forms.

"""
    Report()

Given to a call as `report=`, it receives the largest `error` reached and the most `steps` in one
segment.
"""
mutable struct Report
    error::Float64
    steps::Int
end

Report() = Report(NaN, 0)

# `call` is a C function, given the places for the error and the steps.
reporting(call, ::Nothing) = call(C_NULL, C_NULL)
function reporting(call, report::Report)
    reached, steps = Ref(NaN), Ref(Csize_t(0))
    status = call(reached, steps)
    if status == OK
        report.error, report.steps = reached[], steps[]
    end
    return status
end

const Precision = Union{Float32,Float64}

output(::Target{Float64}) = OUTPUT_DOUBLE
output(::Target{Float32}) = OUTPUT_FLOAT
output(::Target{ComplexF64}) = OUTPUT_OPERATORS

# `call` is a C function, given the arguments options, output, out and out_len. With `transposed`,
# C evolves the transpose of the Hamiltonian, which transposes the operator.
function evaluate(call, target::Target, options::Options, n, points::Dims, transposed::Bool=false)
    operators = output(target) == OUTPUT_OPERATORS
    # C lists no channels for operators, and refuses those that the caller chose.
    chosen = handle(options, n, transposed || operators)
    return fill_target(target, (point_shape(options, Int(n))..., points...)) do out
        check(call(chosen, output(target), out, length(out)))
        operators && !transposed && transpose_each!(out)
    end
end

# Defines the forms of `core(target, ...)` that return probabilities and that write them in place,
# and the same for operators if they are named.
macro forms(core, probabilities, operators=nothing)
    rest, keywords = :(arguments::Vararg{Any,N}), :(keywords...)
    forward(target) = :($core($target, arguments...; keywords...))
    in_place(name, element, text) = quote
        @doc $("    $(name)!(out, ...)\n\nAs [`$name`](@ref), into an array of $text that has " *
               "the result's size.")
        $(Symbol(name, :!))(out::AbstractArray{<:$element}, $rest; $keywords) where {N} =
            $(forward(:out))
    end
    definitions = quote
        $probabilities($rest; $keywords) where {N} = $(forward(:(New{Float64}())))
        $probabilities(::Type{T}, $rest; $keywords) where {T<:Precision,N} = $(forward(:(New{T}())))
        $(in_place(probabilities, :Precision, "`Float64` or `Float32`"))
    end
    operators === nothing || push!(definitions.args, quote
        @doc $("    $operators(...)\n\nAs [`$probabilities`](@ref), but the evolution operators " *
               "`U[row, column, ...]`, global phase included.")
        $operators($rest; $keywords) where {N} = $(forward(:(New{ComplexF64}())))
        $(in_place(operators, :ComplexF64, "`ComplexF64`"))
    end)
    return esc(definitions)
end
