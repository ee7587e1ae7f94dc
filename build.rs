//! Gives the shared library its versioned name.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        // The number rises only if a program built against an earlier release could no longer run.
        println!("cargo::rustc-link-arg-cdylib=-Wl,-soname,libnuexact.so.1");
    }
}
