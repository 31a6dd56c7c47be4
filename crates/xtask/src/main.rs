//! The project's chores. Each one first installs whatever it needs and the machine lacks.

mod bench;
mod bundle;
mod checks;
mod compiler;
mod files;
mod package;
mod process;
mod serve;
mod site;
mod system;
mod tools;
mod wasm;

use std::env;
use std::path::Path;
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

use crate::wasm::Profile;

/// Builds, serves and tests pslice, installing any tool that is missing.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Build the playground quickly, without optimising, and serve it on this machine
    Serve {
        /// The port on 127.0.0.1; 0 picks a free one
        #[arg(long, default_value_t = 8080)]
        port: u16,
        /// Serve the optimised build that `dist` ships, which takes longer to make
        #[arg(long)]
        release: bool,
        /// The default
        #[arg(long, hide = true, conflicts_with = "release")]
        dev: bool,
    },
    /// Run every linter and test, browser tests included
    Test,
    /// Write the site to dist/, and an archive and an npm package to target/packages/
    Dist {
        /// Build quickly, without optimising or packing
        #[arg(long)]
        dev: bool,
        /// Pack a --dev build too
        #[arg(long, requires = "dev")]
        pack: bool,
    },
    /// Time pslice beside Storm, WebPPL and pyAgrum, and print the tables of
    /// docs/internals/performance.md
    Bench {
        /// Measure only the rows whose `table/row` holds this text, as `networks/alarm` does
        filter: Option<String>,
    },
}

fn main() -> ExitCode {
    let Err(error) = perform(Task::parse()) else { return ExitCode::SUCCESS };
    // No backtrace: it would push the failing tool's own message off the screen.
    eprintln!("xtask: error: {error:#}");
    ExitCode::FAILURE
}

fn perform(task: Task) -> Result<()> {
    // Every relative path in this crate starts at the top of the checkout. Cargo's variable is
    // read at run time, since two checkouts can share one target folder.
    let manifest_folder =
        env::var_os("CARGO_MANIFEST_DIR").unwrap_or_else(|| env!("CARGO_MANIFEST_DIR").into());
    env::set_current_dir(Path::new(&manifest_folder).join("../.."))?;

    let profile = |dev| if dev { Profile::Dev } else { Profile::Shipped };
    match task {
        Task::Serve { port, release, dev: _ } => {
            // A port that is taken should not cost a whole build to discover.
            let server = serve::listen(port)?;
            site::build(profile(!release))?;
            serve::run(&server, Path::new(site::DIST));
            Ok(())
        }
        Task::Bench { filter } => bench::run_matching(&filter.unwrap_or_default()),
        Task::Test => checks::run_all(),
        Task::Dist { dev, pack } => {
            site::build(profile(dev))?;
            if pack || !dev { package::pack() } else { Ok(()) }
        }
    }
}
