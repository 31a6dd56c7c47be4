//! The tutorial's commands print what it shows, and draw its pictures.

use std::fs;
use std::path::Path;
use std::process::Command;

const TUTORIAL: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/guide/tutorial.md");

/// Runs `pslice` with these arguments, in a folder where `lawn.pslice` holds the program.
fn printed(arguments: &str, program: &str) -> String {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    fs::write(folder.join("lawn.pslice"), program).unwrap();
    let mut call = Command::new(env!("CARGO_BIN_EXE_pslice"));
    call.args(arguments.split(' ')).current_dir(folder).env("NO_COLOR", "1");
    let output = call.output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// Each command of a `console` block runs on the last program above it. Output that ends in `…` is
/// the start of what is printed, and output that goes to a file is that file beside the tutorial.
#[test]
fn the_tutorial_shows_what_the_command_prints() {
    let tutorial = fs::read_to_string(TUTORIAL).unwrap();
    let (mut program, mut pictures) = ("", 0);
    for block in tutorial.split("```").skip(1).step_by(2) {
        if let Some(source) = block.strip_prefix("pslice\n") {
            program = source;
            continue;
        }
        let commands = block.strip_prefix("console\n$ pslice ").expect("a program or commands");
        for command in commands.split("$ pslice ") {
            let (call, shown) = command.split_once('\n').unwrap();
            if let Some((call, file)) = call.split_once(" > ") {
                let saved = fs::read_to_string(Path::new(TUTORIAL).with_file_name(file)).unwrap();
                assert!(printed(call, program) == saved, "draw {file} again as the tutorial does");
                pictures += 1;
            } else if let Some(start) = shown.strip_suffix("…\n") {
                let printed = printed(call, program);
                assert!(printed.starts_with(start), "`pslice {call}` prints\n{printed}");
            } else {
                assert_eq!(printed(call, program), shown, "pslice {call}");
            }
        }
    }
    assert_eq!(pictures, tutorial.matches(".svg)").count(), "a picture has no command");
}
