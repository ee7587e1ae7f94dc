//! Shields the library from the host's floating-point settings, and the host from the library's
//! exception flags.
//!
//! Programs built with `-Ofast` flush subnormals to zero, and Fortran codes often trap exceptions.
//! Rust code is defined only for the default settings, and a kernel may compute, then discard, an
//! infinity in a lane.

/// Runs `work`, which must not unwind, with rounding to nearest, subnormals and no traps. The
/// host's settings then return, and its invalid, divide-by-zero and overflow flags are as before.
#[inline(always)]
pub fn with_default_environment<R>(work: impl FnOnce() -> R) -> R {
    // Out of line, so that no arithmetic moves across the changes of state.
    #[inline(never)]
    fn apart<R>(work: impl FnOnce() -> R) -> R {
        work()
    }
    let host = native::enter();
    let result = apart(work);
    native::leave(host);
    result
}

#[cfg(target_arch = "x86_64")]
mod native {
    use std::arch::asm;

    const FLAGS: u32 = 0x3f;
    /// Denormal operand, underflow and inexact, which ordinary arithmetic raises too.
    const HARMLESS_FLAGS: u32 = 0x32;
    const DEFAULT: u32 = 0x1f80;

    #[inline(always)]
    fn read() -> u32 {
        let mut state = 0u32;
        // SAFETY: this writes four bytes to `state`.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut state, options(nostack, preserves_flags)) };
        state
    }

    #[inline(always)]
    fn write(state: u32) {
        // SAFETY: the state is Rust's default, or the host's on the way back to the host.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const state, options(nostack)) };
    }

    #[inline(always)]
    pub fn enter() -> u32 {
        let host = read();
        if host & !FLAGS != DEFAULT {
            write(DEFAULT | (host & FLAGS));
        }
        host
    }

    #[inline(always)]
    pub fn leave(host: u32) {
        if (read() ^ host) & !HARMLESS_FLAGS != 0 {
            write(host);
        }
    }
}

#[cfg(target_arch = "aarch64")]
mod native {
    use std::arch::asm;

    #[inline(always)]
    pub fn enter() -> (u64, u64) {
        let (control, status): (u64, u64);
        // SAFETY: this reads two registers, and sets one to Rust's default.
        unsafe {
            asm!("mrs {}, fpcr", "mrs {}, fpsr", out(reg) control, out(reg) status, options(nostack));
            if control != 0 {
                asm!("msr fpcr, xzr", options(nostack));
            }
        }
        (control, status)
    }

    #[inline(always)]
    pub fn leave((control, status): (u64, u64)) {
        // SAFETY: this restores the host's state on the way back to the host.
        unsafe {
            asm!("msr fpsr, {}", in(reg) status, options(nostack));
            if control != 0 {
                asm!("msr fpcr, {}", in(reg) control, options(nostack));
            }
        }
    }
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod native {
    pub struct Untouched;

    pub fn enter() -> Untouched {
        Untouched
    }

    pub fn leave(_: Untouched) {}
}
