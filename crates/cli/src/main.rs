//! The `pslice` command.

mod arguments;
mod commands;
mod input;
mod progress;
mod sampling;
mod show;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;
use pslice_core::Fault;

use arguments::Arguments;
use input::Input;

/// Reading and slicing make many small allocations, on which the system's allocator spends a third
/// of the time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The worker thread's stack size. It fits the deepest program that the limits allow, even on a
/// system whose main thread has a small stack.
const STACK_BYTES: usize = 32 << 20;

const FAULT_IN_INPUT: u8 = 1;
const WRONG_CALL: u8 = 2;

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let work =
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || answer(&arguments));
    match work.map(std::thread::JoinHandle::join) {
        Ok(Ok(status)) => status,
        _ => ExitCode::FAILURE,
    }
}

fn answer(arguments: &Arguments) -> ExitCode {
    let mut input = Input::named(arguments.command.file());
    let outcome = input.read().and_then(|()| commands::execute(arguments, &input));
    let (output, fault) = outcome.unwrap_or_else(|fault| {
        let errors =
            arguments.json.then(|| commands::json(&serde_json::json!({ "errors": [&fault] })));
        (errors.unwrap_or_default(), Some(fault))
    });
    let fault = match io::stdout()
        .lock()
        .write_all(output.as_bytes())
        .and_then(|()| io::stdout().flush())
    {
        // A reader that has seen enough, such as `head`, is no fault.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Some(Fault::new(format!("cannot write the output: {error}")))
        }
        _ => fault,
    };
    let Some(fault) = fault else { return ExitCode::SUCCESS };
    if !arguments.json {
        // There is nowhere left to report a failure to report.
        let _ = writeln!(anstream::stderr(), "{}", show::fault(&fault, &input));
    }
    ExitCode::from(if fault.in_settings { WRONG_CALL } else { FAULT_IN_INPUT })
}
