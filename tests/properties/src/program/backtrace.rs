//! The backtrace of a program that has failed, which optimising should not change.

/// The pending calls, from the innermost, each as `procedure at file:line:column`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Backtrace(pub Vec<String>);

impl Backtrace {
    /// Reads standard error, and unfolds the cycles. There is none if it was cut short.
    pub(super) fn parse(errors: &str) -> Option<Backtrace> {
        let mut calls: Vec<String> = Vec::new();
        for row in errors.lines().filter_map(|line| line.strip_prefix("  ")) {
            let (period, rounds) = match row.split(' ').collect::<Vec<_>>()[..] {
                ["...", "that", "call", rounds, ..] => ("1", rounds),
                ["...", "those", period, "calls", rounds, ..] => (period, rounds),
                ["...", ..] => return None,
                _ => {
                    calls.extend(row.strip_prefix("in ").map(String::from));
                    continue;
                }
            };
            let cycle = calls.len().checked_sub(period.parse().ok()?)?..calls.len();
            (0..rounds.parse().ok()?).for_each(|_: usize| calls.extend_from_within(cycle.clone()));
        }
        Some(Backtrace(calls))
    }

    /// Whether `optimized` lists only calls that this does, in the same order. A few passes remove
    /// the need to return to a call, and so drop it.
    pub(super) fn allows(&self, optimized: &Backtrace) -> bool {
        let mut calls = self.0.iter();
        optimized.0.iter().all(|wanted| calls.any(|call| call == wanted))
    }
}
