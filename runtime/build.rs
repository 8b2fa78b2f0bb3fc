//! Tells the compiler's build script where this crate is, which in a registry is no fixed place.

fn main() {
    let source = std::env::var("CARGO_MANIFEST_DIR").expect("cargo names the crate's folder");
    println!("cargo::metadata=source={source}");
    println!("cargo::rustc-check-cfg=cfg(exprsc_archive)");
    println!("cargo::rerun-if-changed=build.rs");
}
