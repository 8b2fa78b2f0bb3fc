//! The limits that a program runs under: those that its environment sets, and else ones that suit
//! the machine, so that a runaway program gets a message before the kernel ends it.

use core::fmt;

use crate::host;

const KIB: usize = 1 << 10;
const MIB: usize = 1 << 20;
const GIB: usize = 1 << 30;
const TIB: usize = 1 << 40;
const UNITS: [(u8, usize); 4] = [(b'T', TIB), (b'G', GIB), (b'M', MIB), (b'K', KIB)];

/// Ten million frames of 200 bytes.
const USUAL_STACK: usize = 2 * GIB;

/// One of the two limits on memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    /// The size of the stack.
    Stack,
    /// The size of the heap, with the room that a collection copies into.
    Heap,
}

impl Limit {
    /// The environment variable that sets it.
    pub const fn variable(self) -> &'static str {
        match self {
            Limit::Stack => "EXPRSC_STACK",
            Limit::Heap => "EXPRSC_HEAP",
        }
    }

    const fn least(self) -> usize {
        match self {
            Limit::Stack => 64 * KIB,
            Limit::Heap => MIB,
        }
    }

    /// Address space is set aside by these sizes, so they cannot be endless.
    const fn most(self) -> usize {
        TIB
    }

    fn read(self, text: Option<&[u8]>) -> Result<Option<usize>, BadSize<'_>> {
        let Some(text) = text.filter(|text| !text.is_empty()) else {
            return Ok(None);
        };
        match parse_size(text) {
            Some(size) if (self.least()..=self.most()).contains(&size) => Ok(Some(size)),
            _ => Err(BadSize { limit: self, text }),
        }
    }

    fn round(self, size: usize) -> usize {
        (size / MIB * MIB).clamp(self.least(), self.most())
    }
}

/// How a program is to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// [`Limit::Stack`] in bytes.
    pub stack: usize,
    /// [`Limit::Heap`] in bytes.
    pub heap: usize,
    /// Whether every allocation collects.
    pub stress: bool,
    /// Whether the program ends by reporting on its heap.
    pub statistics: bool,
}

impl Settings {
    /// Reads the settings from the environment, in which `variable` looks a name up.
    pub fn read<'a>(variable: impl Fn(&str) -> Option<&'a [u8]>) -> Result<Self, BadSize<'a>> {
        let runner = Runner { memory: host::memory(), address_space: host::address_space() };
        Self::for_machine(runner, variable)
    }

    fn for_machine<'a>(
        runner: Runner,
        variable: impl Fn(&str) -> Option<&'a [u8]>,
    ) -> Result<Self, BadSize<'a>> {
        let chosen = |limit: Limit| limit.read(variable(limit.variable()));
        let stack = chosen(Limit::Stack)?.unwrap_or_else(|| runner.default_stack());
        let heap = chosen(Limit::Heap)?.unwrap_or_else(|| runner.default_heap(stack));
        let [stress, statistics] = ["EXPRSC_GC_STRESS", "EXPRSC_STATS"]
            .map(|name| !matches!(variable(name), None | Some(b"" | b"0")));
        Ok(Settings { stack, heap, stress, statistics })
    }
}

/// The bytes that this process may have.
#[derive(Clone, Copy)]
struct Runner {
    memory: usize,
    address_space: usize,
}

impl Runner {
    fn default_stack(self) -> usize {
        Limit::Stack.round(USUAL_STACK.min(self.memory.min(self.address_space) / 4))
    }

    fn default_heap(self, stack: usize) -> usize {
        // The rest is for code, the collector's tables, and regions rounded up to huge pages.
        let addressable = self.address_space.saturating_sub(stack + 8 * MIB) / 4 * 3;
        Limit::Heap.round(addressable.min(self.memory / 2))
    }
}

/// Reads digits and an optional unit, which may be spelt as in `M`, `MB` or `MiB`, in any case.
pub(crate) fn parse_size(text: &[u8]) -> Option<usize> {
    let text = text.trim_ascii();
    let (digits, unit) = text.split_at(text.iter().take_while(|c| c.is_ascii_digit()).count());
    let scale = match unit.trim_ascii() {
        [] => 1,
        [letter] | [letter, b'B' | b'b'] | [letter, b'i' | b'I', b'B' | b'b'] => {
            UNITS.iter().find(|unit| unit.0 == letter.to_ascii_uppercase())?.1
        }
        _ => return None,
    };
    digits.first()?;
    let append = |n: usize, digit: &u8| n.checked_mul(10)?.checked_add(usize::from(digit - b'0'));
    digits.iter().try_fold(0, append)?.checked_mul(scale)
}

/// A number of bytes, shown as a user would set it.
struct Size(usize);

impl fmt::Display for Size {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match UNITS.iter().find(|unit| self.0.trailing_zeros() >= unit.1.trailing_zeros()) {
            Some(&(letter, scale)) => write!(out, "{}{}", self.0 / scale, char::from(letter)),
            None => write!(out, "{}", self.0),
        }
    }
}

/// A variable that should hold a size and does not.
#[derive(Debug, PartialEq, Eq)]
pub struct BadSize<'a> {
    limit: Limit,
    text: &'a [u8],
}

impl fmt::Display for BadSize<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            out,
            "{} is `{}`, but must be a size from {} to {}, such as 512M or 4G",
            self.limit.variable(),
            core::str::from_utf8(self.text).unwrap_or("\u{fffd}"),
            Size(self.limit.least()),
            Size(self.limit.most()),
        )
    }
}

/// The news that a program has run out of stack or heap, with what to do about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shortage {
    /// What ran out.
    pub limit: Limit,
    /// The value of that limit.
    pub size: usize,
    /// Whether the system refused memory before the limit was reached.
    pub refused: bool,
}

impl fmt::Display for Shortage {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (variable, size) = (self.limit.variable(), Size(self.size));
        out.write_str(match self.limit {
            Limit::Stack => "out of stack: ",
            Limit::Heap => "out of heap memory: ",
        })?;
        if self.refused {
            write!(
                out,
                "the system gives less memory than {variable}={size} allows; see `ulimit -v`"
            )
        } else {
            let more = Size((2 * self.size).min(self.limit.most()));
            write!(out, "the limit is {size}; raise it with, for example, {variable}={more}")
        }
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::ToString;

    use super::*;

    const ROOMY: Runner = Runner { memory: 16 * GIB, address_space: usize::MAX };

    fn with(name: &'static str, value: &'static str) -> Result<Settings, BadSize<'static>> {
        Settings::for_machine(ROOMY, |asked| (asked == name).then_some(value.as_bytes()))
    }

    #[test]
    fn sizes_are_read_in_their_usual_spellings() {
        for text in ["512M", "512m", "512MB", "512MiB", " 512 M ", "524288K", "536870912"] {
            assert_eq!(with("EXPRSC_HEAP", text).unwrap().heap, 512 * MIB, "{text}");
        }
    }

    #[test]
    fn a_bad_size_is_refused_by_name() {
        for text in ["lots", "M", "-1", "0", "1.5G", "12X", "1K", "2T", "99999999999999999999G"] {
            let message = with("EXPRSC_STACK", text).unwrap_err().to_string();
            assert!(message.starts_with("EXPRSC_STACK is `") && message.contains(text));
        }
    }

    #[test]
    fn an_empty_variable_is_unset() {
        let expected = Settings { stack: 2 * GIB, heap: 8 * GIB, stress: false, statistics: false };
        assert_eq!(with("EXPRSC_HEAP", ""), Ok(expected));
        assert_eq!(with("EXPRSC_GC_STRESS", "0"), Ok(expected));
        assert!(with("EXPRSC_GC_STRESS", "1").unwrap().stress);
    }

    #[test]
    fn defaults_fit_a_small_address_space() {
        let runner = Runner { address_space: 100 * MIB, ..ROOMY };
        let settings = Settings::for_machine(runner, |_| None).unwrap();
        assert_eq!((settings.stack, settings.heap), (25 * MIB, 50 * MIB));
    }

    #[test]
    fn a_shortage_names_the_limit_and_a_way_out() {
        let shortage = Shortage { limit: Limit::Heap, size: 512 * MIB, refused: false };
        assert_eq!(
            shortage.to_string(),
            "out of heap memory: the limit is 512M; raise it with, for example, EXPRSC_HEAP=1G"
        );
    }
}
