//! Running other programs.

use std::ffi::OsStr;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

/// Tells the user what happens next.
pub fn announce(step: &str) {
    eprintln!("xtask: {step}");
}

pub fn command(program: impl AsRef<OsStr>, arguments: &[&str]) -> Command {
    // On Windows npm and its tools are `.cmd` files, which `Command` does not look for.
    let mut command = match which::which(&program) {
        Ok(path) => Command::new(path),
        Err(_) => Command::new(program),
    };
    command.args(arguments);
    command
}

/// A program from one of the project's npm packages.
pub fn node_tool(name: &str, arguments: &[&str]) -> Command {
    command(format!("node_modules/.bin/{name}"), arguments)
}

/// Runs a command in the user's terminal, and fails if it does.
pub fn run(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("cannot start `{}`", show(command)))?;
    ensure!(status.success(), "`{}` failed ({status})", show(command));
    Ok(())
}

/// What a command prints, or `None` if it is missing or fails.
pub fn output(command: &mut Command) -> Option<String> {
    let output = command.stdin(Stdio::null()).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

fn show(command: &Command) -> String {
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    words.map(OsStr::to_string_lossy).collect::<Vec<_>>().join(" ")
}
