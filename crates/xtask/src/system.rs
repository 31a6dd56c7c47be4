//! What only the system's package manager can install.

use std::env;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

use crate::files;
use crate::process::{announce, command, output, run};

/// Where a browser that Playwright can drive may be, best first.
const CHROMIUM_NAMES: &[&str] = &[
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
];

/// The browser for the tests: the one `PSLICE_CHROMIUM` names, or else the system's.
pub fn ensure_chromium() -> Result<PathBuf> {
    if let Some(chosen) = env::var_os("PSLICE_CHROMIUM") {
        return which::which(&chosen)
            .with_context(|| format!("PSLICE_CHROMIUM is {chosen:?}, which is not a program"));
    }
    const ADVICE: &str = "the tests need Chromium or Chrome, on PATH or named by PSLICE_CHROMIUM";
    let find = || CHROMIUM_NAMES.iter().find_map(|name| which::which(name).ok());
    if find().is_none() {
        install_debian_packages(&["chromium"]).context(ADVICE)?;
    }
    find().context(ADVICE)
}

/// A browser besides Chromium, in which the tests make a short run.
struct OtherBrowser {
    name: &'static str,
    /// The variable that gives the tests its program.
    variable: &'static str,
    /// Where that program may be, best first.
    programs: &'static [&'static str],
    /// Other programs that the run needs.
    helpers: &'static [&'static str],
    debian_packages: &'static [&'static str],
}

const OTHER_BROWSERS: &[OtherBrowser] = &[
    OtherBrowser {
        name: "Firefox",
        variable: "PSLICE_FIREFOX",
        programs: &["firefox-esr", "firefox", "/Applications/Firefox.app/Contents/MacOS/firefox"],
        helpers: &[],
        debian_packages: &["firefox-esr"],
    },
    OtherBrowser {
        name: "WebKit",
        variable: "PSLICE_WEBKIT_DRIVER",
        programs: &["WebKitWebDriver"],
        helpers: &["Xvfb"],
        debian_packages: &["webkit2gtk-driver", "xvfb", "dbus-x11"],
    },
];

/// The variables that name Firefox and WebKit to the tests. Debian has both, so there they must
/// run. Elsewhere a missing one is skipped.
pub fn ensure_other_browsers() -> Result<Vec<(&'static str, PathBuf)>> {
    let is_debian = files::read_text("/etc/os-release")
        .is_ok_and(|release| release.lines().any(|line| line == "ID=debian"));
    let mut variables = Vec::new();
    for OtherBrowser { name, variable, programs, helpers, debian_packages } in OTHER_BROWSERS {
        let find = || {
            let has_helpers = helpers.iter().all(|helper| which::which(helper).is_ok());
            programs.iter().find_map(|program| which::which(program).ok()).filter(|_| has_helpers)
        };
        if is_debian && find().is_none() {
            install_debian_packages(debian_packages)
                .with_context(|| format!("the tests need {name}"))?;
        }
        match find() {
            Some(program) => variables.push((*variable, program)),
            None if is_debian => bail!("the tests need {name}, which is not on PATH"),
            None => announce(&format!("{name} is not installed, so its tests will be skipped")),
        }
    }
    Ok(variables)
}

/// Installs as root, or through a sudo that asks for no password. Otherwise the error gives the
/// command to run.
pub fn install_debian_packages(packages: &[&str]) -> Result<()> {
    let names = packages.join(" ");
    ensure!(which::which("apt-get").is_ok(), "this machine has no apt-get to install {names}");

    let is_root = output(&mut command("id", &["-u"])).as_deref() == Some("0");
    if !is_root && output(&mut command("sudo", &["-n", "true"])).is_none() {
        bail!(
            "installing needs root. Run this, then try again:\n\n    \
             sudo apt-get update && sudo apt-get install -y --no-install-recommends {names}"
        );
    }
    let apt_get = |arguments: &[&str]| -> Command {
        let mut apt_get =
            if is_root { command("env", &[]) } else { command("sudo", &["-n", "env"]) };
        apt_get.args(["DEBIAN_FRONTEND=noninteractive", "apt-get"]).args(arguments);
        apt_get
    };

    announce(&format!("installing {names} with apt-get"));
    // One unreachable source fails the update, though the others may have all we need.
    if let Err(error) = run(&mut apt_get(&["update"])) {
        announce(&format!("{error}; trying with the package lists at hand"));
    }
    run(apt_get(&["install", "-y", "--no-install-recommends"]).args(packages))
}
