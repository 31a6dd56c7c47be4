//! Prints the tables of `docs/internals/performance.md`. `cargo xtask bench` installs the peers and
//! runs this from the top of the checkout.

mod classics;
mod inference;
mod models;
mod peers;
mod procedures;
mod sampling;
mod scaling;
mod shapes;
mod table;
mod timing;

use anyhow::{Result, anyhow};

// The allocator and the stack size are the same as in the `pslice` command.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;
const STACK_BYTES: usize = 32 << 20;

fn main() -> Result<()> {
    let work = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(measure)?;
    work.join().map_err(|_| anyhow!("a measurement panicked"))?
}

fn measure() -> Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    if let [flag, shape, size] = &arguments[..] {
        match flag.as_str() {
            scaling::SLICE_ONCE => return scaling::slice_once(shape, size.parse()?),
            scaling::CALL_ONCE => return scaling::call_once(shape, size.parse()?),
            _ => {}
        }
    }
    let filter = arguments.first().map_or("", String::as_str);
    inference::chains(filter)?;
    classics::classics(filter)?;
    inference::enumeration(filter)?;
    inference::networks(filter)?;
    sampling::slicing(filter)?;
    sampling::factorisation(filter)?;
    sampling::webppl(filter)?;
    scaling::length(filter)?;
    scaling::slicing(filter)?;
    procedures::procedures(filter)?;
    scaling::calls(filter)?;
    scaling::paper(filter)
}
