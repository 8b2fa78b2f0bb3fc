//! The command line and the environment, where the kernel left them.

use core::ffi::{CStr, c_char};
use core::slice;

#[derive(Clone, Copy)]
pub(super) struct Invocation {
    pub(super) arguments: Strings,
    /// Entries of the form `NAME=value`.
    pub(super) environment: Strings,
}

/// The addresses of C strings that nothing changes.
#[derive(Clone, Copy)]
pub(super) struct Strings(&'static [*const c_char]);

impl Invocation {
    /// # Safety
    ///
    /// `start` is the stack pointer that the process started with.
    pub(super) unsafe fn at(start: *const usize) -> Self {
        // SAFETY: there lie a count and the arguments, then the environment; a null ends each list.
        unsafe {
            let arguments = slice::from_raw_parts(start.add(1).cast(), *start);
            let entries = start.add(*start + 2).cast::<*const c_char>();
            let count = (0..).take_while(|&index| !(*entries.add(index)).is_null()).count();
            // The auxiliary vector follows. The kernel's own copy, which rustix would ask for, is
            // wrong under a loader such as valgrind's.
            rustix::param::init(entries.cast_mut().cast());
            let environment = slice::from_raw_parts(entries, count);
            Invocation { arguments: Strings(arguments), environment: Strings(environment) }
        }
    }

    #[inline(never)]
    pub(super) fn variable(self, name: &str) -> Option<&'static [u8]> {
        (0..)
            .map_while(|index| self.environment.get(index))
            .find_map(|entry| entry.strip_prefix(name.as_bytes())?.strip_prefix(b"="))
    }
}

impl Strings {
    pub(super) fn get(self, index: usize) -> Option<&'static [u8]> {
        // SAFETY: as the type says.
        self.0.get(index).map(|&string| unsafe { CStr::from_ptr(string) }.to_bytes())
    }
}
