//! Turns the bytes of a file, as any editor saves them, into text.
//!
//! A byte-order mark decides the encoding, and without one it is UTF-8. Decoding never fails: what
//! is not valid becomes [`UNDECODABLE`], which the reader refuses everywhere but in a comment. So a
//! legacy code page does no harm where it does not matter, and is never guessed where it does.

use crate::prelude::*;
/// Stands for bytes that are not valid in the file's encoding.
pub const UNDECODABLE: char = char::REPLACEMENT_CHARACTER;

/// The text of a file, with no byte-order mark and with each line ended by a line feed alone.
pub fn decode(bytes: Vec<u8>) -> String {
    let text = match bytes.as_slice() {
        [0xff, 0xfe, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => utf32(rest, u32::from_be_bytes),
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] => String::from_utf8_lossy(rest).into_owned(),
        _ => String::from_utf8(bytes)
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned()),
    };
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let (units, rest) = bytes.as_chunks();
    let characters = char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok);
    collect(characters, rest)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let (units, rest) = bytes.as_chunks();
    collect(units.iter().copied().map(unit).map(char::from_u32), rest)
}

/// Marks each character that is missing, and the bytes left over from a last, cut one.
fn collect(characters: impl Iterator<Item = Option<char>>, rest: &[u8]) -> String {
    let cut = rest.first().map(|_| None);
    characters.chain(cut).map(|character| character.unwrap_or(UNDECODABLE)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mark_decides_the_encoding() {
        assert_eq!(decode(b"\xef\xbb\xbf(\xce\xbb".to_vec()), "(λ");
        assert_eq!(decode(b"\xff\xfe(\0\xbb\x03".to_vec()), "(λ");
        assert_eq!(decode(b"\xfe\xff\0(\x03\xbb".to_vec()), "(λ");
        assert_eq!(decode(b"\xff\xfe\0\0(\0\0\0".to_vec()), "(");
        assert_eq!(decode(b"\0\0\xfe\xff\0\0\0(".to_vec()), "(");
    }

    #[test]
    fn lines_end_in_line_feeds() {
        assert_eq!(decode(b"a\r\nb\rc\n".to_vec()), "a\nb\nc\n");
    }

    #[test]
    fn invalid_bytes_are_marked() {
        assert_eq!(decode(b"caf\xe9".to_vec()), "caf\u{fffd}");
        assert_eq!(decode(b"\xff\xfea\0b".to_vec()), "a\u{fffd}");
    }
}
