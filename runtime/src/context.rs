//! The services that tell a program of its source and its process.

use alloc::string::{String, ToString};

use rustix::time::{ClockId, clock_gettime};

use crate::file::names;
use crate::heap::statistics::nanoseconds;
use crate::layout::{CODE, FALSE, fixnum};
use crate::mutator::{Made, Mutator};
use crate::runner::Runner;
use crate::value::{self, Failure};

/// `site` is an error value.
pub(crate) unsafe fn site_place(runner: &mut impl Runner, site: u64) -> Made {
    // SAFETY: the site is this program's, and a service may allocate.
    unsafe {
        let place = runner.site(Failure::of(site).message).to_string();
        runner.string_from(&place)
    }
}

/// `site` is an error value.
pub(crate) unsafe fn site_text(runner: &mut impl Runner, site: u64) -> Made {
    // SAFETY: the site is this program's, and a service may allocate.
    unsafe {
        let text = String::from(runner.site(Failure::of(site).message).text);
        runner.string_from(&text)
    }
}

/// `procedure` is one.
pub(crate) unsafe fn procedure_name(runner: &mut impl Runner, procedure: u64) -> Made {
    // SAFETY: a procedure has that word, and a service may allocate.
    unsafe {
        let name = runner.procedure_name(*value::object(procedure).add(CODE)).map(String::from);
        name.map_or(Ok(FALSE), |name| runner.string_from(&name))
    }
}

/// `index` is a fixnum.
pub(crate) unsafe fn argument(runner: &mut impl Runner, index: u64) -> Made {
    let text = runner.argument(value::index(index)).map(names::to_text);
    // SAFETY: a service may allocate.
    text.map_or(Ok(FALSE), |text| unsafe { runner.string_from(&text) })
}

/// `index` is a fixnum.
pub(crate) unsafe fn environment_entry(runner: &mut impl Runner, index: u64) -> Made {
    let text = runner.environment_entry(value::index(index)).map(names::to_text);
    // SAFETY: a service may allocate.
    text.map_or(Ok(FALSE), |text| unsafe { runner.string_from(&text) })
}

/// `status` is a fixnum.
pub(crate) unsafe fn exit(runner: &mut impl Runner, status: u64) -> Made {
    runner.exit(value::integer(status) as u8)
}

pub(crate) unsafe fn monotonic_nanoseconds(_: &mut impl Mutator) -> Made {
    Ok(fixnum(nanoseconds() as i64))
}

pub(crate) unsafe fn epoch_seconds(mutator: &mut impl Mutator) -> Made {
    let now = clock_gettime(ClockId::Realtime);
    // SAFETY: a service may allocate.
    unsafe { mutator.new_flonum(now.tv_sec as f64 + now.tv_nsec as f64 / 1e9) }
}
