//! The service for Unicode's normal forms.

macro_rules! rows { ($($earlier:tt)*) => { services! {
    $($earlier)*

    /// A string in Unicode's normal form C, or else D.
    Normalize "normalize" normalization::normalize(string, composed) -> STRING, Reads;
} } }

pub(crate) use rows;
