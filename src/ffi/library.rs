//! Statuses, messages, and what belongs to the library as a whole.

use super::arguments::entry;
use crate::{Error, ErrorKind};
use std::any::Any;
use std::cell::{Cell, RefCell};
use std::ffi::{CString, c_char};

/// A complex number, laid out as in C99, C++, Fortran and Julia.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nuexact_complex {
    pub re: f64,
    pub im: f64,
}

/// NUEXACT_OK, or one of the NUEXACT_ERROR_ constants. Later releases may add more of those.
pub type nuexact_status = i32;

/// Success.
pub const NUEXACT_OK: nuexact_status = 0;
/// An argument is outside its domain or past a stated limit.
pub const NUEXACT_ERROR_ARGUMENT: nuexact_status = 1;
/// The tolerance cannot be met. The message names the error that was reached.
pub const NUEXACT_ERROR_TOLERANCE: nuexact_status = 2;
/// A file cannot be read, or is not an Earth table.
pub const NUEXACT_ERROR_FILE: nuexact_status = 3;
/// Memory ran out.
pub const NUEXACT_ERROR_MEMORY: nuexact_status = 4;
/// The caller's callback reported a failure.
pub const NUEXACT_ERROR_CALLBACK: nuexact_status = 5;
/// A fault in the library. Please report it.
pub const NUEXACT_ERROR_INTERNAL: nuexact_status = 6;

thread_local! {
    static LAST_ERROR: RefCell<Option<CString>> = const { RefCell::new(None) };
    /// Stands in for the message, since keeping one takes memory.
    static OUT_OF_MEMORY: Cell<bool> = const { Cell::new(false) };
}

/// Keeps the message of an error or of a panic, and gives its status.
#[cold]
pub fn fail(failure: Result<Error, Box<dyn Any + Send>>) -> nuexact_status {
    let (status, message) = match failure {
        Ok(error) => {
            let status = match error.kind() {
                ErrorKind::Argument => NUEXACT_ERROR_ARGUMENT,
                ErrorKind::Tolerance => NUEXACT_ERROR_TOLERANCE,
                ErrorKind::File => NUEXACT_ERROR_FILE,
                ErrorKind::Memory => {
                    OUT_OF_MEMORY.set(true);
                    return NUEXACT_ERROR_MEMORY;
                }
                ErrorKind::Callback => NUEXACT_ERROR_CALLBACK,
            };
            (status, error.to_string())
        }
        Err(panic) => {
            let text = panic
                .downcast_ref::<String>()
                .map(String::as_str)
                .or(panic.downcast_ref::<&str>().copied());
            (NUEXACT_ERROR_INTERNAL, format!("internal error: {}", text.unwrap_or("no message")))
        }
    };
    OUT_OF_MEMORY.set(false);
    // A thread that is ending may have lost its slot already.
    let _ =
        LAST_ERROR.try_with(|last| last.replace(CString::new(message.replace('\0', "\\0")).ok()));
    status
}

/// The message of this thread's latest failure, in UTF-8. It is never NULL, is empty before any
/// failure, and stays valid until the thread's next failure.
#[unsafe(no_mangle)]
pub extern "C" fn nuexact_last_error() -> *const c_char {
    if OUT_OF_MEMORY.get() {
        return c"out of memory".as_ptr();
    }
    let message =
        LAST_ERROR.try_with(|last| last.borrow().as_ref().map(|message| message.as_ptr()));
    message.ok().flatten().unwrap_or(c"".as_ptr())
}

/// The release of the library in use, such as "1.0.0".
#[unsafe(no_mangle)]
pub extern "C" fn nuexact_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The instruction set in use: "avx512", "avx2", "neon" or "scalar". It is the widest that the
/// processor has, and no wider than the environment variable NUEXACT_SIMD names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nuexact_instruction_set(out: *mut *const c_char) -> nuexact_status {
    entry!(|args| {
        *args.one_mut("out", out)? = crate::simd::instruction_set_name()?.as_ptr();
        Ok(())
    })
}

/// Sets how many threads a large batch uses, the caller's included, up to 1024. Zero means
/// NUEXACT_NUM_THREADS, else OMP_NUM_THREADS, else the processors available.
#[unsafe(no_mangle)]
pub extern "C" fn nuexact_set_threads(n: usize) -> nuexact_status {
    entry!(|_| crate::set_threads(n))
}

/// How many threads a large batch uses.
#[unsafe(no_mangle)]
pub extern "C" fn nuexact_threads() -> usize {
    crate::threads()
}
