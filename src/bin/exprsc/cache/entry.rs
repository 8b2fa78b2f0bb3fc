//! The contents of a cache file: a checksum, and then fields that each start with their length.
//!
//! The format needs no version, as only the compiler that wrote an entry has its key.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use super::observation::Found;
use crate::launch::Form;

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Entry<'a> {
    pub(super) key: &'a [u8],
    pub(super) source: &'a [u8],
    pub(super) messages: &'a str,
    pub(super) form: Form,
    pub(super) program: &'a [u8],
    pub(super) files: Vec<(&'a Path, Found<&'a [u8]>)>,
}

impl<'a> Entry<'a> {
    pub(super) fn encode(&self) -> Vec<u8> {
        let form: &[u8] = match self.form {
            Form::Native => b"native",
            Form::Bytecode => b"bytecode",
        };
        let mut fields = vec![self.key, self.source, self.messages.as_bytes(), form, self.program];
        for &(path, found) in &self.files {
            fields.push(path.as_os_str().as_bytes());
            match found {
                Found::Nothing => fields.push(b"nothing"),
                Found::Other => fields.push(b"other"),
                Found::File(contents) => fields.extend([b"file", contents]),
                Found::Stamped(text) => fields.extend([b"stamp", text]),
            }
        }
        let mut body = Vec::new();
        for field in fields {
            body.extend(field.len().to_le_bytes());
            body.extend(field);
        }
        [&crc32fast::hash(&body).to_le_bytes(), &body[..]].concat()
    }

    /// There is none if the bytes are damaged.
    pub(super) fn decode(bytes: &'a [u8]) -> Option<Entry<'a>> {
        let (checksum, mut rest) = bytes.split_first_chunk()?;
        if u32::from_le_bytes(*checksum) != crc32fast::hash(rest) {
            return None;
        }
        let mut field = || {
            let (length, after) = rest.split_first_chunk()?;
            let field;
            (field, rest) = after.split_at_checked(usize::from_le_bytes(*length))?;
            Some(field)
        };
        let (key, source, messages) = (field()?, field()?, str::from_utf8(field()?).ok()?);
        let form = if field()? == b"native" { Form::Native } else { Form::Bytecode };
        let (program, mut files) = (field()?, Vec::new());
        while let Some(path) = field() {
            let found = match field()? {
                b"nothing" => Found::Nothing,
                b"other" => Found::Other,
                b"stamp" => Found::Stamped(field()?),
                _ => Found::File(field()?),
            };
            files.push((Path::new(OsStr::from_bytes(path)), found));
        }
        Some(Entry { key, source, messages, form, program, files })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_entry_is_read_back_whole_or_not_at_all() {
        let found = [Found::Nothing, Found::File(&b""[..]), Found::Other, Found::Stamped(b"text")];
        let entry = Entry {
            key: b"key",
            source: b"",
            messages: "é",
            form: Form::Bytecode,
            program: b"code",
            files: found.map(|found| (Path::new("a/b"), found)).into(),
        };
        let bytes = entry.encode();
        assert_eq!(Entry::decode(&bytes), Some(entry));
        for index in 0..bytes.len() {
            let mut damaged = bytes.clone();
            damaged[index] ^= 1;
            assert_eq!((Entry::decode(&damaged), Entry::decode(&bytes[..index])), (None, None));
        }
    }
}
