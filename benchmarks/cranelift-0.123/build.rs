//! Selects the older half of `backends/jit/src/release.rs`.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(cranelift_0_123)");
    println!("cargo::rustc-cfg=cranelift_0_123");
}
