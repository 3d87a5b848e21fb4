//! The command `sepcert-check`: what it reads, what it prints and how it ends.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::forge::{DIAGONAL, PARITY};

/// A new, empty folder.
pub fn folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    if folder.exists() {
        fs::remove_dir_all(&folder).unwrap();
    }
    fs::create_dir_all(&folder).unwrap();
    folder
}

pub fn checker() -> Command {
    Command::new(env!("CARGO_BIN_EXE_sepcert-check"))
}

/// The exit status and all output.
pub fn ended(command: &mut Command) -> (i32, String) {
    let output = command.output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

/// The command, in a new folder with the result `parity.ron`.
fn beside_a_result(name: &str) -> (Command, PathBuf) {
    let (mut command, folder) = (checker(), folder(name));
    fs::write(folder.join("parity.ron"), PARITY).unwrap();
    command.current_dir(&folder);
    (command, folder)
}

#[test]
fn standard_input_and_the_statement() {
    let (mut command, folder) = beside_a_result("piped");
    let (status, output) =
        ended(command.args(["-", "--statement"]).stdin(File::open(folder.join("parity.ron")).unwrap()));
    assert!(status == 0 && output.starts_with("accepted: separable\nshared, in Z: x\n"), "{output}");
    assert!(output.ends_with("claim: some monadic formula is true on all of the first set and none of the second\n"));
}

#[test]
fn several_files_are_named_and_a_missing_one_is_bad_usage() {
    let (status, output) = ended(beside_a_result("several").0.args(["missing.ron", "parity.ron", "parity.ron"]));
    let accepted = "accepted: separable [parity.ron]\n".repeat(2);
    assert!(status == 2 && output.starts_with(&(accepted + "error: missing.ron: ")), "{output}");
    let (_, output) = ended(beside_a_result("several").0.args(["parity.ron", "parity.ron"]));
    assert_eq!(output, "accepted: separable [parity.ron]\n".repeat(2));
}

#[test]
#[cfg(unix)]
fn folders_are_searched_in_depth_but_not_through_links() {
    let (mut command, folder) = beside_a_result("deep");
    fs::create_dir(folder.join("below")).unwrap();
    fs::write(folder.join("below/diagonal.RON"), DIAGONAL).unwrap();
    std::os::unix::fs::symlink(&folder, folder.join("below/loop")).unwrap();
    let lines = "accepted: inseparable [./below/diagonal.RON]\naccepted: separable [./parity.ron]\n";
    assert_eq!(ended(command.arg(".")), (0, lines.to_owned()));
}

#[test]
fn a_folder_is_checked_past_a_truncated_and_a_newer_file() {
    let (mut command, folder) = beside_a_result("mixed");
    fs::write(folder.join("a.ron"), &PARITY[..PARITY.len() / 2]).unwrap();
    fs::write(folder.join("b.ron"), PARITY.replace("version: 1,", "version: 4, novelty: <>,")).unwrap();
    fs::write(folder.join("notes.txt"), "not a result").unwrap();
    let (status, output) = ended(command.arg("."));
    let [cut, newer, good] = Vec::from_iter(output.lines())[..] else { panic!("{output}") };
    assert_eq!((status, good), (1, "accepted: separable [./parity.ron]"));
    assert!(cut.starts_with("rejected: ") && cut.contains("truncated") && cut.ends_with("a.ron]"), "{cut}");
    assert!(newer.contains("has format version 4") && newer.contains("written by a newer sepcert"), "{newer}");
}

#[test]
fn a_folder_without_results_fails() {
    let (status, output) = ended(checker().arg(folder("empty")));
    assert!(status == 2 && output.contains("the folder has no `.ron` file"), "{output}");
}

#[test]
fn a_closed_pipe_leaves_the_status_alone() {
    let (_, writer) = std::io::pipe().unwrap();
    assert_eq!(ended(beside_a_result("closed").0.arg("parity.ron").stdout(Stdio::from(writer))), (0, String::new()));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let full = File::options().write(true).open("/dev/full").unwrap();
    let (status, output) = ended(beside_a_result("full").0.arg("parity.ron").stdout(full));
    assert!(status == 2 && output.starts_with("error: standard output: "), "{output}");
}
