//! How long each pass took.

use std::fmt;
use std::time::{Duration, Instant};

/// The time of each pass, in the order they ran. It displays as a table.
#[derive(Debug, Default)]
pub struct Timings {
    passes: Vec<Pass>,
}

#[derive(Debug)]
struct Pass {
    name: &'static str,
    time: Duration,
    /// The passes within it. Their times are summed over threads, so they may exceed its own.
    parts: Vec<(&'static str, Duration)>,
}

impl Timings {
    /// Runs a pass, and notes how long it took.
    pub(crate) fn time<T>(&mut self, name: &'static str, pass: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = pass();
        self.passes.push(Pass { name, time: start.elapsed(), parts: Vec::new() });
        result
    }

    /// Divides up the latest pass. Parts that share a name are added together.
    pub(crate) fn divide(&mut self, times: &[(&'static str, Duration)]) {
        let Some(Pass { parts, .. }) = self.passes.last_mut() else { return };
        for &(name, time) in times {
            match parts.iter_mut().find(|(known, _)| *known == name) {
                Some((_, total)) => *total += time,
                None => parts.push((name, time)),
            }
        }
    }
}

impl fmt::Display for Timings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let milliseconds = |time: Duration| time.as_secs_f64() * 1e3;
        let total = milliseconds(self.passes.iter().map(|pass| pass.time).sum());
        writeln!(f, "{:<26}{:>10}{:>7}", "pass", "ms", "share")?;
        for Pass { name, time, parts } in &self.passes {
            let time = milliseconds(*time);
            writeln!(f, "{name:<26}{time:>10.2}{:>6.0}%", 100.0 * time / total)?;
            for &(name, time) in parts {
                writeln!(f, "  {name:<24}{:>10.2}", milliseconds(time))?;
            }
        }
        writeln!(f, "{:<26}{total:>10.2}", "total")
    }
}
