//! A range of addresses that is mapped only as far as it is used.
//!
//! The heap tells its spaces apart by address, so each needs a long range of its own. Reserving
//! those would count against `ulimit -v`. They are instead laid out far from where the kernel puts
//! mappings, and each is mapped from its start as it grows, never over another mapping.

use core::ops::Range;

use rustix::mm::{self, Advice, MapFlags, MprotectFlags, ProtFlags};

/// A multiple of the page size on every target.
pub(crate) const PAGE: usize = 64 << 10;
/// The size of a transparent huge page where pages are 4 KB.
pub(crate) const HUGE_PAGE: usize = 2 << 20;

const HUGE_PAGES: Option<Advice> = cfg_select! {
    target_os = "linux" => Some(Advice::LinuxHugepage),
    _ => None,
};
const NOT_NEEDED: Advice = cfg_select! {
    target_os = "linux" => Advice::LinuxDontNeed,
    _ => Advice::DontNeed,
};

/// The system would not map memory.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Refused;

/// Maps zeroed memory, at `hint` if that is free.
pub(crate) fn map(hint: usize, bytes: usize) -> Result<usize, Refused> {
    map_for(ProtFlags::READ | ProtFlags::WRITE, hint, bytes)
}

/// Maps addresses that cannot be used, and are not charged for, until they are [`commit`]ted.
pub(crate) fn reserve(bytes: usize) -> Result<usize, Refused> {
    map_for(ProtFlags::empty(), 0, bytes)
}

/// Makes reserved pages usable.
///
/// # Safety
///
/// The pages are the caller's own.
pub(crate) unsafe fn commit(pages: Range<usize>) -> Result<(), Refused> {
    let access = MprotectFlags::READ | MprotectFlags::WRITE;
    // SAFETY: as the caller promises.
    unsafe { mm::mprotect(pages.start as *mut _, pages.len(), access) }.map_err(|_| Refused)
}

fn map_for(access: ProtFlags, hint: usize, bytes: usize) -> Result<usize, Refused> {
    let flags = MapFlags::PRIVATE | MapFlags::NORESERVE;
    // SAFETY: a mapping that is not `FIXED` replaces nothing.
    let start = unsafe { mm::mmap_anonymous(hint as *mut _, bytes, access, flags) };
    start.map(|start| start as usize).map_err(|_| Refused)
}

/// Undoes [`map`] or [`reserve`].
///
/// # Safety
///
/// The pages are the caller's own, and are not used again.
pub(crate) unsafe fn unmap(pages: Range<usize>) {
    // SAFETY: as the caller promises. A failure only leaves the pages mapped.
    let _ = unsafe { mm::munmap(pages.start as *mut _, pages.len()) };
}

/// Asks for huge pages, which take fewer faults, but more memory if they are used thinly.
pub(crate) fn prefer_huge_pages(pages: Range<usize>) {
    if let Some(advice) = HUGE_PAGES.filter(|_| !pages.is_empty()) {
        // SAFETY: this advice changes no contents, and nothing depends on its being taken.
        let _ = unsafe { mm::madvise(pages.start as *mut _, pages.len(), advice) };
    }
}

/// Gives the memory of the whole huge pages in `range` back to the system, leaving them mapped.
///
/// # Safety
///
/// The range is the caller's own, and its contents are not needed.
pub(super) unsafe fn discard(range: Range<usize>) {
    let pages = range.start.next_multiple_of(HUGE_PAGE)..range.end / HUGE_PAGE * HUGE_PAGE;
    if !pages.is_empty() {
        // SAFETY: as the caller promises. A failure only leaves the memory in use.
        let _ = unsafe { mm::madvise(pages.start as *mut _, pages.len(), NOT_NEEDED) };
    }
}

/// Moves the memory of a huge page to the addresses of another, and says whether it did. If so, the
/// first is no longer mapped.
///
/// # Safety
///
/// Both pages are the caller's own, and their contents are not needed.
#[cfg(target_os = "linux")]
unsafe fn move_huge_page(from: usize, to: usize) -> bool {
    let flags = mm::MremapFlags::MAYMOVE;
    // SAFETY: as the caller promises. A failure may have unmapped `to`, which is then mapped again.
    unsafe {
        let moved = mm::mremap_fixed(from as *mut _, HUGE_PAGE, HUGE_PAGE, flags, to as *mut _);
        if moved.is_err()
            && let Ok(placed) = map(to, HUGE_PAGE)
            && placed != to
        {
            unmap(placed..placed + HUGE_PAGE);
        }
        moved.is_ok()
    }
}

#[cfg(not(target_os = "linux"))]
unsafe fn move_huge_page(_from: usize, _to: usize) -> bool {
    false
}

/// Memory that grows and shrinks at its end. Its first [`HUGE_PAGE`] bytes are in small pages, so
/// that a small program stays small.
pub(super) struct Region {
    start: usize,
    mapped: usize,
}

impl Region {
    pub(super) fn at(start: usize) -> Self {
        Region { start, mapped: 0 }
    }

    pub(super) fn start(&self) -> usize {
        self.start
    }

    pub(super) fn mapped(&self) -> usize {
        self.mapped
    }

    /// Maps at least the first `bytes`. What is newly mapped is zero.
    #[inline(never)]
    pub(super) fn grow_to(&mut self, bytes: usize) -> Result<(), Refused> {
        if bytes <= self.mapped {
            return Ok(());
        }
        let added = self.start + self.mapped..self.start + whole_pages(bytes);
        let placed = map(added.start, added.len())?;
        if placed != added.start {
            // SAFETY: this mapping was made just now.
            unsafe { unmap(placed..placed + added.len()) };
            return Err(Refused);
        }
        prefer_huge_pages(added.start.max(self.start + HUGE_PAGE)..added.end);
        self.mapped += added.len();
        Ok(())
    }

    /// Unmaps the pages after those that hold the first `bytes`.
    #[inline(never)]
    pub(super) fn shrink_to(&mut self, bytes: usize) {
        let kept = whole_pages(bytes);
        if kept < self.mapped {
            // SAFETY: the region mapped these pages, and hands out only raw addresses of them.
            unsafe { unmap(self.start + kept..self.start + self.mapped) };
            self.mapped = kept;
        }
    }

    /// Shrinks to `bytes`, but first moves as many of the pages that go as lie within `used` bytes
    /// to the bytes `wanted` of `heir`, which are mapped. The system has to clear a fresh page, and
    /// need not clear these.
    pub(super) fn bequeath(
        &mut self,
        bytes: usize,
        used: usize,
        heir: &Self,
        wanted: Range<usize>,
    ) {
        let pages = |start: usize, bytes: Range<usize>| {
            let first = bytes.start.next_multiple_of(HUGE_PAGE).max(HUGE_PAGE) / HUGE_PAGE;
            (first..bytes.end / HUGE_PAGE).map(move |page| start + page * HUGE_PAGE)
        };
        let (spare, needed) =
            (bytes..used.min(self.mapped), wanted.start..wanted.end.min(heir.mapped));
        let mut moves = pages(self.start, spare).zip(pages(heir.start, needed));
        // SAFETY: the regions mapped these pages, and the caller has no use for what they hold.
        moves.all(|(from, to)| unsafe { move_huge_page(from, to) });
        self.shrink_to(bytes);
    }
}

impl Drop for Region {
    fn drop(&mut self) {
        self.shrink_to(0);
    }
}

fn whole_pages(bytes: usize) -> usize {
    bytes.next_multiple_of(if bytes > HUGE_PAGE { HUGE_PAGE } else { PAGE })
}
