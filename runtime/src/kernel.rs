//! Calls to Linux that `rustix` leaves to libc.

use core::arch::asm;

#[cfg(target_arch = "x86_64")]
pub(crate) mod number {
    pub(crate) const RT_SIGACTION: usize = 13;
    pub(crate) const RT_SIGPROCMASK: usize = 14;
    pub(crate) const CLONE: usize = 56;
    pub(crate) const EXECVE: usize = 59;
    #[cfg(exprsc_archive)]
    pub(crate) const SIGALTSTACK: usize = 131;
    #[cfg(exprsc_archive)]
    pub(crate) const PRCTL: usize = 157;
    pub(crate) const EXIT_GROUP: usize = 231;
    pub(crate) const CLOSE_RANGE: usize = 436;
}

#[cfg(target_arch = "aarch64")]
pub(crate) mod number {
    pub(crate) const EXIT_GROUP: usize = 94;
    #[cfg(exprsc_archive)]
    pub(crate) const SIGALTSTACK: usize = 132;
    pub(crate) const RT_SIGACTION: usize = 134;
    pub(crate) const RT_SIGPROCMASK: usize = 135;
    #[cfg(exprsc_archive)]
    pub(crate) const PRCTL: usize = 167;
    pub(crate) const CLONE: usize = 220;
    pub(crate) const EXECVE: usize = 221;
    pub(crate) const CLOSE_RANGE: usize = 436;
}

/// Yields the result, or the number of the error negated.
pub(crate) unsafe fn system_call(number: usize, arguments: [usize; 4]) -> isize {
    let [a, b, c, d] = arguments;
    let outcome;
    // SAFETY: the caller vouches for the call, and these are the registers that the kernel uses.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        asm!("syscall", inout("rax") number => outcome, in("rdi") a, in("rsi") b, in("rdx") c,
            in("r10") d, out("rcx") _, out("r11") _, options(nostack));
        #[cfg(target_arch = "aarch64")]
        asm!("svc 0", in("x8") number, inout("x0") a => outcome, in("x1") b, in("x2") c,
            in("x3") d, options(nostack));
    }
    outcome
}

pub(crate) fn exit(status: u8) -> ! {
    loop {
        // SAFETY: ending the process breaks no invariant.
        unsafe { system_call(number::EXIT_GROUP, [status.into(), 0, 0, 0]) };
    }
}
