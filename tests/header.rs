//! The committed header is what cbindgen makes of `src/ffi`.

use std::path::Path;

#[test]
fn header_has_not_drifted() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap();
    let builder = cbindgen::Builder::new().with_config(config);
    let mut generated = Vec::new();
    builder.with_src(root.join("src/ffi/mod.rs")).generate().unwrap().write(&mut generated);
    let path = root.join("include/nuexact.h");
    if std::env::var_os("NUEXACT_WRITE_HEADER").is_some() {
        std::fs::write(&path, &generated).unwrap();
    }
    assert!(std::fs::read(path).unwrap() == generated, "run `make header`");
}
