//! What must be done however a program ends, even if that is for want of memory.

use core::sync::atomic::AtomicPtr;
use core::sync::atomic::Ordering::Relaxed;

/// A `fn()`, or null. It is set at run time, so that only a program with a use for it links it.
static LAST_DUTY: AtomicPtr<()> = AtomicPtr::new(core::ptr::null_mut());

/// Sets the function that saves the program's buffered output. It must not use the heap.
pub(crate) fn before_exit(duty: fn()) {
    LAST_DUTY.store(duty as *mut (), Relaxed);
}

/// Runs that function, once. Whoever stops a program that has run out of memory calls this first.
pub(crate) fn prepare() {
    let duty = LAST_DUTY.swap(core::ptr::null_mut(), Relaxed);
    if !duty.is_null() {
        // SAFETY: only `before_exit` stores a pointer, and it stores a `fn()`.
        unsafe { core::mem::transmute::<*mut (), fn()>(duty)() };
    }
}
