//! The readers and writers of the open files, by descriptor. Each is made when it is first used.

use alloc::vec::Vec;

use rustix::io::{Errno, Result};

use super::reader::Reader;
use super::writer::Writer;
use super::{OUTPUT, descriptor};
use crate::exit;

/// They are apart so that a program that only writes carries no code for reading.
static mut READERS: Vec<Option<Reader>> = Vec::new();
static mut WRITERS: Vec<Option<Writer>> = Vec::new();

/// The first failure to save the output of a dropped port, which is told when all are flushed.
static mut LOSS: Option<(usize, Errno)> = None;

fn entries<T>(table: *mut Vec<Option<T>>) -> &'static mut Vec<Option<T>> {
    // SAFETY: a process runs one program, on one thread, and no service keeps the reference.
    unsafe { &mut *table }
}

fn entry<T>(table: *mut Vec<Option<T>>, number: usize) -> &'static mut Option<T> {
    let entries = entries(table);
    entries.resize_with(entries.len().max(number + 1), || None);
    &mut entries[number]
}

pub(super) fn reader(number: usize) -> &'static mut Reader {
    entry(&raw mut READERS, number).get_or_insert_with(|| Reader::new(descriptor::borrow(number)))
}

#[inline]
pub(super) fn writer(number: usize) -> &'static mut Writer {
    used_writer(number).unwrap_or_else(|| add_writer(number))
}

#[inline]
pub(super) fn used_writer(number: usize) -> Option<&'static mut Writer> {
    entries(&raw mut WRITERS).get_mut(number)?.as_mut()
}

#[cold]
fn add_writer(number: usize) -> &'static mut Writer {
    exit::before_exit(|| _ = flush_all());
    entry(&raw mut WRITERS, number).insert(Writer::new(descriptor::borrow(number)))
}

/// Flushes every writer, and yields the first failure.
pub(super) fn flush_all() -> Option<(usize, Errno)> {
    let failures = entries(&raw mut WRITERS)
        .iter_mut()
        .enumerate()
        .filter_map(|(number, writer)| Some((number, writer.as_mut()?.flush().err()?)));
    let first = failures.filter(|&it| it != (OUTPUT, Errno::PIPE)).reduce(|first, _| first);
    // SAFETY: the program has one thread.
    unsafe { (&raw mut LOSS).replace(None) }.or(first)
}

/// Flushes what a file has buffered, and forgets the file.
pub(super) fn remove(number: usize) -> Result<()> {
    entries(&raw mut READERS).get_mut(number).map(Option::take);
    let writer = entries(&raw mut WRITERS).get_mut(number).and_then(Option::take);
    writer.map_or(Ok(()), |mut writer| writer.flush())
}

/// Flushes and closes the file of a port that has died. It runs within a collection.
pub(crate) fn release(number: usize) {
    let was_written = used_writer(number).is_some();
    // SAFETY: nothing is left that could use the number, and the program has one thread.
    unsafe {
        if let Err(failure) = remove(number).and(descriptor::close(number))
            && was_written
        {
            LOSS = LOSS.or(Some((number, failure)));
        }
    }
}
