//! The encodings of text that a file can declare by a byte-order mark, and their decoding.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    Utf8,
    Utf16 { big_endian: bool },
    Utf32 { big_endian: bool },
}

/// Each comes before those whose mark starts its own.
const MARKS: [(&[u8], Encoding); 5] = [
    (b"\xef\xbb\xbf", Encoding::Utf8),
    (b"\xff\xfe\0\0", Encoding::Utf32 { big_endian: false }),
    (b"\0\0\xfe\xff", Encoding::Utf32 { big_endian: true }),
    (b"\xff\xfe", Encoding::Utf16 { big_endian: false }),
    (b"\xfe\xff", Encoding::Utf16 { big_endian: true }),
];

/// How far some bytes were decoded.
#[derive(Default)]
pub(super) struct Run {
    pub(super) bytes: usize,
    pub(super) characters: usize,
    /// How many bytes come next that can be no character, whatever follows them.
    pub(super) invalid: Option<usize>,
}

impl Encoding {
    /// That of a file that begins with `start`, and the length of its mark. There is none yet if
    /// the next bytes could change it; but ASCII never waits, as its sender may want an answer.
    pub(super) fn declared_by(start: &[u8], is_whole: bool) -> Option<(Encoding, usize)> {
        let may_grow = !is_whole && (start.is_empty() || !start.is_ascii());
        for (mark, encoding) in MARKS {
            if start.starts_with(mark) {
                return Some((encoding, mark.len()));
            }
            if may_grow && mark.starts_with(start) {
                return None;
            }
        }
        Some((Encoding::Utf8, 0))
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Encoding::Utf8 => "UTF-8",
            Encoding::Utf16 { .. } => "UTF-16",
            Encoding::Utf32 { .. } => "UTF-32",
        }
    }

    /// Decodes until `to` is full, or `bytes` do not go on with a whole, valid character.
    pub(super) fn decode(self, bytes: &[u8], to: &mut [char]) -> Run {
        match self {
            Encoding::Utf8 => utf8(bytes, to),
            Encoding::Utf16 { big_endian } => wide(bytes, 2, big_endian, to),
            Encoding::Utf32 { big_endian } => wide(bytes, 4, big_endian, to),
        }
    }
}

fn utf8(bytes: &[u8], to: &mut [char]) -> Run {
    let most = bytes.len().min(to.len());
    if bytes[..most].is_ascii() {
        to.iter_mut().zip(bytes).for_each(|(to, &byte)| *to = byte.into());
        return Run { bytes: most, characters: most, invalid: None };
    }
    let (valid, invalid) = match str::from_utf8(bytes) {
        Ok(valid) => (valid, None),
        Err(error) => {
            (str::from_utf8(&bytes[..error.valid_up_to()]).unwrap_or_default(), error.error_len())
        }
    };
    let mut rest = valid.chars();
    let characters = to.iter_mut().zip(&mut rest).map(|(to, c)| *to = c).count();
    let left = rest.as_str().len();
    Run { bytes: valid.len() - left, characters, invalid: invalid.filter(|_| left == 0) }
}

/// Decodes UTF-16 or UTF-32, whose units have `width` bytes.
fn wide(bytes: &[u8], width: usize, big_endian: bool, to: &mut [char]) -> Run {
    let append = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
    let unit = |at: usize| {
        let bytes = bytes.get(at..at + width)?.iter();
        Some(if big_endian { bytes.fold(0, append) } else { bytes.rfold(0, append) })
    };
    let mut run = Run::default();
    for to in to {
        let (code, length) = match (unit(run.bytes), unit(run.bytes + width), width) {
            (None, ..) | (Some(0xd800..0xdc00), None, 2) => break,
            (Some(high @ 0xd800..0xdc00), Some(low @ 0xdc00..0xe000), 2) => {
                (0x10000 + ((high - 0xd800) << 10) + (low - 0xdc00), 4)
            }
            (Some(code), ..) => (code, width),
        };
        let Some(character) = char::from_u32(code) else {
            return Run { invalid: Some(width), ..run };
        };
        *to = character;
        run.bytes += length;
        run.characters += 1;
    }
    run
}
