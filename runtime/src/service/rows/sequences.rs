//! The services on vectors, strings and bytevectors.

macro_rules! rows { ($($earlier:tt)*) => { rows::numbers::rows! {
    $($earlier)*

    // Vectors

    /// A new vector of zeros, whose length is a fixnum that is not negative.
    MakeVector "make-vector" vector::make_vector(length) -> VECTOR, Reads;
    /// A new vector with the elements of a static one.
    CopyVector "copy-vector" vector::copy_vector(template) -> VECTOR, Reads;
    /// A new vector with `fill` for each element.
    MakeFilledVector "make-filled-vector" vector::make_filled_vector(length, fill) -> VECTOR, Reads;
    /// The length of a vector, a string, a bytevector or a uniform vector.
    SequenceLength "sequence-length" vector::sequence_length(sequence) -> FIXNUM, Pure;

    // Strings and bytevectors

    /// A new string, full of one character.
    MakeCharacters "make-characters" sequence::make_characters(length, fill) -> STRING, Reads;
    /// A new bytevector, full of one byte.
    MakeBytes "make-bytes" sequence::make_bytes(length, fill) -> BYTEVECTOR, Reads;
    /// A copy of part of a string.
    SliceString "slice-string" sequence::slice_string(from, start, end) -> STRING, Reads;
    /// A copy of part of a bytevector.
    SliceBytes "slice-bytes" sequence::slice_bytes(from, start, end) -> BYTEVECTOR, Reads;
    /// A new string with the characters of two.
    JoinStrings "join-strings" sequence::join_strings(front, back) -> STRING, Reads;
    /// Copies all of a string into a string, or of a bytevector into a bytevector.
    Place "place!" sequence::place(to, at, from) -> VOID, Writes;
    /// -1, 0 or 1, as the first string is less than, equal to or greater than the second.
    CompareStrings "compare-strings" sequence::compare_strings(a, b) -> FIXNUM, Reads;
    /// The index of the first occurrence of a string in part of another, or `#f`.
    SearchForward "search-forward" search::search_forward(text, pattern, start, end) -> FIXNUM | BOOLEAN, Reads;
    /// That of the last.
    SearchBackward "search-backward" search::search_backward(text, pattern, start, end) -> FIXNUM | BOOLEAN, Reads;
    /// Whether two bytevectors hold the same.
    SameBytes "same-bytes?" sequence::same_bytes(a, b) -> BOOLEAN, Reads;
    /// Part of a string as UTF-8.
    EncodeUtf8 "encode-utf8" sequence::encode_utf8(from, start, end) -> BYTEVECTOR, Reads;
    /// The reverse, with U+FFFD for what is not UTF-8.
    DecodeUtf8 "decode-utf8" sequence::decode_utf8(from, start, end) -> STRING, Reads;
} } }

pub(crate) use rows;
