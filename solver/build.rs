//! Links the release binary statically where the toolchain allows it.
//!
//! Loading the C and C++ libraries takes longer than most problems do. Cargo cannot ask for
//! `crt-static` for one binary alone, so the linker is shown scripts, under the names of the
//! shared libraries, that name the archives. If an archive is missing, linking stays dynamic.

use std::path::PathBuf;
use std::{env, fs, io};

/// Each shared library that rustc names, and the archives that replace it.
const REPLACEMENTS: &[(&str, &[&str])] = &[
    ("libc.so", &["libc.a", "libgcc_eh.a", "libgcc.a"]),
    ("libm.so", &["libm.a"]),
    ("libgcc_s.so", &["libgcc_eh.a"]),
    ("libstdc++.so", &["libstdc++.a"]),
];

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=SEPCERT_DYNAMIC");
    let setting = |name| env::var(name).unwrap_or_default();
    let native_glibc = setting("TARGET") == setting("HOST") && setting("TARGET").ends_with("-linux-gnu");
    let wanted = setting("PROFILE") == "release" && setting("SEPCERT_DYNAMIC").is_empty();
    // Before glibc 2.34 these were libraries of their own, which would stay shared.
    let is_merged = ["libpthread.so", "libdl.so"].into_iter().all(|library| locate(library).is_none());
    if !(native_glibc && wanted && is_merged) {
        return Ok(());
    }
    let scripts = PathBuf::from(setting("OUT_DIR"));
    for (library, archives) in REPLACEMENTS {
        let Some(paths) = archives.iter().map(|name| locate(name)).collect::<Option<Vec<_>>>() else { return Ok(()) };
        fs::write(scripts.join(library), format!("GROUP(\"{}\")\n", paths.join("\" \"")))?;
    }
    for argument in [&format!("-L{}", scripts.display()), "-static", "-no-pie"] {
        println!("cargo::rustc-link-arg-bins={argument}");
    }
    Ok(())
}

/// Where the linker would find the file.
fn locate(name: &str) -> Option<String> {
    let linker = env::var("RUSTC_LINKER").unwrap_or_else(|_| "cc".to_owned());
    let output = std::process::Command::new(linker).arg(format!("-print-file-name={name}")).output().ok()?;
    Some(String::from_utf8(output.stdout).ok()?.trim().to_owned()).filter(|path| path.starts_with('/'))
}
