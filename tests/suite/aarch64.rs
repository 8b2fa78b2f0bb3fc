//! The AArch64 target. Its programs run under emulation.

use crate::case::Mode;
use crate::cases::check_all;
use crate::operations::check_operations;
use crate::sandbox::Sandbox;
use crate::scheme_operations::check_scheme_operations;

fn emulated(flags: &'static str) -> Mode {
    Mode { flags, emulator: Some("qemu-aarch64"), ..Mode::default() }
}

#[test]
#[ignore = "needs qemu-aarch64"]
fn optimized() {
    check_all(emulated("--target aarch64"));
}

#[test]
#[ignore = "needs qemu-aarch64"]
fn unoptimized() {
    check_all(emulated("--target aarch64 -O0"));
    check_operations(emulated("--target aarch64 -O0"));
}

#[test]
#[ignore = "needs qemu-aarch64"]
fn four_registers_under_stress() {
    check_all(Mode { stress: true, ..emulated("--target aarch64 --registers 4") });
    check_operations(Mode { stress: true, ..emulated("--target aarch64 -O0 --registers 4") });
}

#[test]
#[ignore = "needs qemu-aarch64"]
fn scheme_operations() {
    check_scheme_operations(emulated("--target aarch64 -O0"));
    check_scheme_operations(emulated("--target aarch64 -O0 --registers 4"));
}

#[test]
fn an_object_needs_no_tools() {
    let sandbox = Sandbox::with("main.exprs", "(module (cons 1 (make-vector 2)))");
    sandbox.shell("PATH= $EXPRSC build --target aarch64 -g -c -o main.o").output();
    const EM_AARCH64: u16 = 183;
    assert_eq!(sandbox.read("main.o")[18..20], EM_AARCH64.to_le_bytes());
}
