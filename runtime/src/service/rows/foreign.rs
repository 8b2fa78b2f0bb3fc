//! The services that calls to C use.

macro_rules! rows { ($($earlier:tt)*) => { rows::sequences::rows! {
    $($earlier)*

    /// The bytes of a string and then a zero, or `#f` if it has a null character.
    StringToForeign "string->foreign" foreign::string_to_foreign(string) -> BYTEVECTOR | BOOLEAN, Reads;
    /// A copy of the C string at an address, or `#f` for null. It counts as a write, so that it stays
    /// by the call that gave the address.
    ForeignString "foreign-string" foreign::foreign_string(address) -> STRING | BOOLEAN, Writes;
    /// The same as a bytevector.
    ForeignBytes "foreign-bytes" foreign::foreign_bytes(address) -> BYTEVECTOR | BOOLEAN, Writes;
    /// The high or the low 32 bits of an integer of 64, signed or not, or `#f` for any other value.
    ForeignHalf "foreign-half" foreign::foreign_half(number, is_high) -> FIXNUM | BOOLEAN, Pure;
    /// The first times 2^32, plus the second.
    JoinHalves "join-halves" foreign::join_halves(high, low) -> FIXNUM | BIGNUM, Pure;
    /// Sets a variable of libc's environment, or removes it given `#f`. Yields `#f` if there is no libc.
    ChangeEnvironment "change-environment!" foreign::change_environment(name, content) -> BOOLEAN, Writes;
} } }

pub(crate) use rows;
