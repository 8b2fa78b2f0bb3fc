//! Reads the tables that the compiler has written: stack maps, calls, messages and names.

use core::ffi::CStr;

use crate::abi::{Message, Program, StackMap, first_bucket};
use crate::backtrace::Traced;
use crate::runner::Site;
use crate::stack::Code;

/// How many stack maps are kept at hand. A walk must wait for each map before it can find the next.
pub(super) const RECENT_MAPS: usize = 256;

/// The map of a call that never returns, with its bitmap.
static LEAST_FRAME: [StackMap; 2] = [
    StackMap { frame_words: cfg!(target_arch = "aarch64") as u32, registers: 0 },
    StackMap { frame_words: 0, registers: 0 },
];

unsafe extern "C" {
    /// The stub that a barrier returns to.
    fn exprsc_return_barrier();
}

pub(super) struct Tables {
    pub(super) program: &'static Program,
    /// Return addresses that have been looked up lately, by their low bits, with their maps.
    pub(super) recent: [Recent; RECENT_MAPS],
}

/// The stubs that move frames read these too.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Recent(u64, *const StackMap);

impl Tables {
    pub(super) fn new(program: &'static Program) -> Self {
        Tables { program, recent: [Recent(0, core::ptr::null()); RECENT_MAPS] }
    }

    pub(super) fn is_safepoint(&self, address: u64) -> bool {
        self.key(address).is_some() && self.search_map(address) != LEAST_FRAME.as_ptr()
    }

    #[cold]
    #[inline(never)]
    fn search_map(&self, return_address: u64) -> *const StackMap {
        let program = self.program;
        let offset = (return_address - program.code as u64) as u32;
        let mut bucket = first_bucket(offset, program.bucket_count);
        loop {
            // SAFETY: the index is less than the number of buckets.
            let safepoint = unsafe { *program.safepoints.add(bucket) };
            if safepoint.return_offset == offset {
                return program.stack_maps.wrapping_add(safepoint.map as usize).cast();
            }
            if safepoint.return_offset == 0 {
                return LEAST_FRAME.as_ptr();
            }
            bucket = (bucket + 1) & (program.bucket_count - 1);
        }
    }
}

impl Code for Tables {
    #[inline(always)]
    unsafe fn map(&mut self, return_address: u64) -> *const StackMap {
        let index = return_address as usize / 4 % RECENT_MAPS;
        if self.recent[index].0 != return_address {
            self.recent[index] = Recent(return_address, self.search_map(return_address));
        }
        self.recent[index].1
    }

    #[inline(always)]
    fn barrier(&self) -> u64 {
        exprsc_return_barrier as *const () as u64
    }

    fn globals(&self) -> *mut [u64] {
        core::ptr::slice_from_raw_parts_mut(self.program.globals, self.program.global_count)
    }

    fn statics(&self) -> *mut [u64] {
        core::ptr::slice_from_raw_parts_mut(self.program.statics, self.program.static_words)
    }
}

impl Traced for Tables {
    fn calls(&self) -> &[u8] {
        // SAFETY: the compiler has written that many bytes there.
        unsafe { core::slice::from_raw_parts(self.program.calls, self.program.call_bytes) }
    }

    fn key(&self, return_address: u64) -> Option<u32> {
        let offset = return_address.wrapping_sub(self.program.code as u64);
        (1..=self.program.code_size as u64).contains(&offset).then_some(offset as u32)
    }
}

/// The message with an index that one of the program's error values has.
pub(super) unsafe fn site(program: &Program, message: u32) -> Site<'_> {
    // SAFETY: the program's error values index its messages, and those its strings.
    let Message { file, line, column, text } = unsafe { *program.messages.add(message as usize) };
    // SAFETY: as above.
    let [file, text] = [file, text].map(|offset| unsafe { string(program, offset) });
    Site { file, line, column, text }
}

pub(super) fn procedure_name(program: &Program, code: u64) -> Option<&str> {
    // SAFETY: the search stops at the entry that ends the table.
    let names = (0..).map(|index| unsafe { *program.names.add(index) });
    let name = (names.take_while(|name| name.code_offset != 0))
        .find(|name| program.code as u64 + u64::from(name.code_offset) == code)?;
    // SAFETY: the program's names index its strings.
    Some(unsafe { string(program, name.text) })
}

unsafe fn string(program: &Program, offset: u32) -> &str {
    // SAFETY: the caller has the offset from one of the program's tables.
    let string = unsafe { CStr::from_ptr(program.strings.add(offset as usize).cast()) };
    string.to_str().unwrap_or_default()
}
