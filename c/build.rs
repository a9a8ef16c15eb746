//! Generates `aqm_model.h` from the library's source, beside the library.

use std::path::PathBuf;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=src");
    println!("cargo::rerun-if-changed=cbindgen.toml");
    // OUT_DIR is PROFILE/build/PACKAGE/out, and the library goes to PROFILE.
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    let profile = out.ancestors().nth(3).ok_or("OUT_DIR is not Cargo's")?;
    cbindgen::Builder::new()
        .with_config(cbindgen::Config::from_file("cbindgen.toml")?)
        .with_src("src/lib.rs")
        .generate()?
        .write_to_file(profile.join("aqm_model.h"));
    Ok(())
}
