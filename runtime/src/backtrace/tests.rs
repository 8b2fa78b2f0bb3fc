use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::cell::RefCell;
use core::fmt::Display;

use super::list::List;

/// One procedure `p` of file `f`, with a call on each line from 1 to 100, whose key that line is.
fn table() -> Vec<u8> {
    let calls = (1..=100).flat_map(|line| [1, 3, line, 1, 0]);
    [7, 1, b'f', 1, 0, 1, b'p'].into_iter().chain(calls).collect()
}

/// The rows, with a call shown by its line alone.
fn listed(table: &[u8], keys: impl IntoIterator<Item = u32>) -> String {
    let rows = RefCell::new(Vec::new());
    let write = |row: &dyn Display| rows.borrow_mut().push(row.to_string());
    let mut list = List::new(table, None, &write);
    keys.into_iter().for_each(|key| list.add(key));
    list.finish();
    rows.take().concat().replace("  in p at f:", " ").replace(":1", "").replace("  ", " ")
}

fn rounds(cycle: &[u32], count: usize) -> impl Iterator<Item = u32> {
    cycle.repeat(count).into_iter()
}

#[test]
fn a_cycle_is_folded_from_its_third_round() {
    let list = |keys: &mut dyn Iterator<Item = u32>| listed(&table(), keys);
    assert_eq!(list(&mut rounds(&[1, 2], 2)), " 1 2 1 2");
    assert_eq!(list(&mut rounds(&[7], 3)), " 7 ... that call 2 more times");
    assert_eq!(
        list(&mut [9].into_iter().chain(rounds(&[1, 1, 2], 500)).chain([1, 1, 8])),
        " 9 1 1 2 ... those 3 calls 499 more times 1 1 8"
    );
    assert_eq!(
        list(&mut (50..56).chain(rounds(&[1, 2, 3, 4, 5, 6, 7, 8], 3))),
        " 50 51 52 53 54 55 1 2 3 4 5 6 7 8 ... those 8 calls 2 more times"
    );
}

#[test]
fn a_long_list_is_cut_in_the_middle() {
    let first = " 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16";
    assert_eq!(listed(&table(), 1..=24), [first, " 17 18 19 20 21 22 23 24"].concat());
    let cut = [first, " ... 76 calls left out 93 94 95 96 97 98 99 100"].concat();
    assert_eq!(listed(&table(), 1..=100), cut);
    let keys = (1..=20).chain(rounds(&[31, 32, 33], 10)).chain(41..=45);
    assert_eq!(listed(&table(), keys), [first, " ... 34 calls left out 41 42 43 44 45"].concat());
}

#[test]
fn a_frame_with_several_calls_goes_on_with_a_cycle_at_any_phase() {
    // Key 101 stands for lines 1 and 2, the second of which has an entry with no key.
    let table = [table(), [0, 3, 2, 1, 0, 1, 3, 1, 1, 5].into()].concat();
    let keys = rounds(&[101, 3, 1, 2, 3], 1000).chain([101, 9]);
    assert_eq!(listed(&table, keys), " 1 2 3 ... those 3 calls 1999 more times 1 2 9");
}

#[test]
fn an_endless_list_with_no_short_cycle_is_not_counted() {
    let list = listed(&table(), (0..4_000_000).map(|index| index % 20 + 1));
    assert!(list.ends_with("16 ... many calls left out 13 14 15 16 17 18 19 20"), "{list}");
}

#[test]
fn a_damaged_table_lists_something_or_nothing() {
    let whole = table();
    for (index, byte) in (0..40).flat_map(|index| [0, 1, 5, 0x7f, 0xff].map(|byte| (index, byte))) {
        let mut damaged = whole.clone();
        damaged[index] = byte;
        assert!(listed(&damaged, 0..8).len() < 2000);
        assert!(listed(&damaged[..index], 0..8).len() < 2000);
    }
}
