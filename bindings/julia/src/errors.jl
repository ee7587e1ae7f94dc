"""
    NuExactError

A failure in the library, with its `message` and a `status` such as `NuExact.ERROR_ARGUMENT`,
`NuExact.ERROR_TOLERANCE` or `NuExact.ERROR_FILE`.
"""
struct NuExactError <: Exception
    status::Int
    message::String
end

function Base.showerror(io::IO, failure::NuExactError)
    print(io, "NuExactError: ", failure.message)
    if occursin(r"\w\[\d+\]|^(derivative \d|zone is)", failure.message)
        print(io, " (this message counts from 0, as C does)")
    end
end

# The message belongs to the thread, so nothing that can yield may come between the call and this.
check(status::Int32) = status == OK ? nothing : fail(status)
@noinline fail(status) = throw(NuExactError(status, unsafe_string(C.nuexact_last_error())))

function at_least(least, name, value::Integer)
    value >= least || throw(ArgumentError("$name is $value, but must be at least $least"))
    return value
end

from_zero(name, index) = at_least(1, name, index) - 1
