//! The declarations in `nuexact_globes.h` are what cbindgen makes of `src/ffi/globes.rs`.

use std::path::Path;

const BEGIN: &str = "// Generated from src/ffi/globes.rs by `make header`.\n";
const END: &str = "// End of the generated part.\n";

#[test]
fn declarations_have_not_drifted() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut config = cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap();
    (config.header, config.include_guard, config.autogen_warning) = (None, None, None);
    config.sys_includes.clear();
    config.cpp_compat = false;
    let builder = cbindgen::Builder::new().with_config(config);
    let mut generated = Vec::new();
    builder.with_src(root.join("src/ffi/globes.rs")).generate().unwrap().write(&mut generated);
    let generated = String::from_utf8(generated).unwrap();

    let path = root.join("bindings/globes/nuexact_globes.h");
    let committed = std::fs::read_to_string(&path).unwrap();
    let (before, after) =
        (committed.split_once(BEGIN).unwrap().0, committed.split_once(END).unwrap().1);
    let expected = format!("{before}{BEGIN}\n{}\n\n{END}{after}", generated.trim());
    if std::env::var_os("NUEXACT_WRITE_HEADER").is_some() {
        std::fs::write(&path, &expected).unwrap();
    }
    assert!(std::fs::read_to_string(path).unwrap() == expected, "run `make header`");
}
