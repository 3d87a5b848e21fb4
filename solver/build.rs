//! Links the release binary so that it starts fast, where the toolchain allows it.
//!
//! Loading the C and C++ libraries takes longer than most problems do. Cargo cannot ask for
//! `crt-static` for one binary alone, so the linker is shown scripts, under the names of the
//! shared libraries, that name the archives. `layout.ld` then puts the usual code together.

use std::path::{Path, PathBuf};
use std::process::Command;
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
    println!("cargo::rerun-if-changed=layout.ld");
    println!("cargo::rerun-if-env-changed=SEPCERT_DYNAMIC");
    let native_glibc = setting("TARGET") == setting("HOST") && setting("TARGET").ends_with("-linux-gnu");
    if !(native_glibc && setting("PROFILE") == "release" && setting("SEPCERT_DYNAMIC").is_empty()) {
        return Ok(());
    }
    let folder = PathBuf::from(setting("OUT_DIR"));
    let layout = format!("-T{}", Path::new(&setting("CARGO_MANIFEST_DIR")).join("layout.ld").display());
    let mut accepted = Vec::new();
    for wanted in [static_linking(&folder)?, Some(vec![layout])].into_iter().flatten() {
        if links_with(&[&accepted[..], &wanted].concat(), &folder)? {
            accepted.extend(wanted);
        }
    }
    accepted.iter().for_each(|argument| println!("cargo::rustc-link-arg-bins={argument}"));
    Ok(())
}

/// The linker's arguments, whose scripts go to `folder`. There are none if an archive is missing.
fn static_linking(folder: &Path) -> io::Result<Option<Vec<String>>> {
    // Before glibc 2.34 these were libraries of their own, which would stay shared.
    if ["libpthread.so", "libdl.so"].into_iter().any(|library| locate(library).is_some()) {
        return Ok(None);
    }
    for (library, archives) in REPLACEMENTS {
        let Some(paths) = archives.iter().map(|name| locate(name)).collect::<Option<Vec<_>>>() else { return Ok(None) };
        fs::write(folder.join(library), format!("GROUP(\"{}\")\n", paths.join("\" \"")))?;
    }
    Ok(Some(vec![format!("-L{}", folder.display()), "-static".to_owned(), "-no-pie".to_owned()]))
}

/// Where the linker would find the file.
fn locate(name: &str) -> Option<String> {
    let linker = env::var("RUSTC_LINKER").unwrap_or_else(|_| "cc".to_owned());
    let output = Command::new(linker).arg(format!("-print-file-name={name}")).output().ok()?;
    Some(String::from_utf8(output.stdout).ok()?.trim().to_owned()).filter(|path| path.starts_with('/'))
}

/// Whether an empty program links with `arguments`, and then runs.
fn links_with(arguments: &[String], folder: &Path) -> io::Result<bool> {
    let (source, program) = (folder.join("probe.rs"), folder.join("probe"));
    fs::write(&source, "fn main() {}")?;
    let mut rustc = Command::new(setting("RUSTC"));
    rustc.arg(source).arg("-o").arg(&program);
    rustc.args(setting("CARGO_ENCODED_RUSTFLAGS").split('\x1f').filter(|flag| !flag.is_empty()));
    rustc.args(env::var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")));
    rustc.args(arguments.iter().map(|argument| format!("-Clink-arg={argument}")));
    Ok([rustc, Command::new(program)].iter_mut().all(|step| step.output().is_ok_and(|output| output.status.success())))
}

fn setting(name: &str) -> String {
    env::var(name).unwrap_or_default()
}
