//! Strings for the system's names, which are bytes and need not be UTF-8.
//!
//! A byte that is part of no character becomes one of 128 characters for private use, and that
//! byte again in a file's name. So do the bytes of those characters themselves, and thus any name
//! makes the round trip, also with more text joined to it.

use alloc::string::String;
use alloc::vec::Vec;

/// A byte from 128 up is the character with this code plus its own.
const ESCAPES: u32 = 0x10_fe00;

fn escape(&byte: &u8) -> char {
    char::from_u32(ESCAPES + u32::from(byte)).unwrap_or_default()
}

fn escaped_byte(character: char) -> Option<u8> {
    u8::try_from(u32::from(character).checked_sub(ESCAPES)?).ok().filter(|byte| !byte.is_ascii())
}

pub(crate) fn to_text(name: &[u8]) -> String {
    let mut text = String::new();
    for chunk in name.utf8_chunks() {
        for character in chunk.valid().chars() {
            match escaped_byte(character) {
                Some(_) => {
                    text.extend(character.encode_utf8(&mut [0; 4]).as_bytes().iter().map(escape))
                }
                None => text.push(character),
            }
        }
        text.extend(chunk.invalid().iter().map(escape));
    }
    text
}

#[inline(never)]
pub(crate) fn to_bytes(text: &[char]) -> Vec<u8> {
    // With room for a null byte.
    let mut name = Vec::with_capacity(text.len() + 1);
    if text.iter().fold(0, |bits, &character| bits | u32::from(character)) < 128 {
        name.extend(text.iter().map(|&character| character as u8));
        return name;
    }
    for &character in text {
        match escaped_byte(character) {
            Some(byte) => name.push(byte),
            None => name.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }
    name
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_makes_the_round_trip() {
        assert_eq!(to_text("café\u{10ffff}".as_bytes()), "café\u{10ffff}");
        for name in [&b"caf\xe9"[..], b"\xe2\x82", b"\xff\xc3\xa9\x80", "\u{10fee9}".as_bytes()] {
            assert_eq!(to_bytes(&to_text(name).chars().collect::<Vec<_>>()), name);
        }
    }
}
