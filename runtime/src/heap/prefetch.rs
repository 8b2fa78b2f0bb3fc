//! Starts to bring an object into the cache, so that the misses of several overlap.

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#[inline(always)]
pub(super) fn prefetch(reference: u64) {
    // SAFETY: a prefetch has no effect that a program could see, whatever the address.
    unsafe {
        core::arch::asm!(
            cfg_select! {
                target_arch = "x86_64" => "prefetcht0 [{0}]",
                _ => "prfm pstl1keep, [{0}]",
            },
            in(reg) reference,
            options(nomem, nostack, preserves_flags),
        );
    }
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
pub(super) fn prefetch(_reference: u64) {}
