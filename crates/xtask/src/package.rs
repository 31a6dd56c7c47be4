//! Packing the built site as an archive and as an npm package.

use std::fs::File;
use std::path::{self, Path};

use anyhow::Result;
use flate2::{Compression, write::GzEncoder};

use crate::process::{announce, command, node_tool, run};
use crate::site::DIST;
use crate::{bundle, files, wasm};

const PACKAGES: &str = "target/packages";
const STAGED_PACKAGE: &str = "target/site/npm";
const VERSION: &str = env!("CARGO_PKG_VERSION");

pub fn pack() -> Result<()> {
    let packages = Path::new(PACKAGES);
    files::reset_folder(packages)?;
    write_archive(packages)?;
    write_npm_package(packages)?;
    for name in files::list(packages)? {
        announce(&format!("packed {PACKAGES}/{name}"));
    }
    Ok(())
}

fn write_archive(packages: &Path) -> Result<()> {
    let name = format!("pslice-site-{VERSION}");
    let file = File::create(packages.join(format!("{name}.tar.gz")))?;
    let mut archive = tar::Builder::new(GzEncoder::new(file, Compression::default()));
    archive.append_dir_all(name, DIST)?;
    archive.into_inner()?.finish()?;
    Ok(())
}

fn write_npm_package(packages: &Path) -> Result<()> {
    let staged = Path::new(STAGED_PACKAGE);
    files::reset_folder(staged)?;
    files::copy_folder(Path::new(DIST), &staged.join("site"))?;
    files::copy("LICENSE", staged.join("LICENSE"))?;
    files::copy("www/package/README.md", staged.join("README.md"))?;

    // Filled in as text, because the order of the keys under `exports` has a meaning.
    let manifest = files::read_text("www/package/manifest.json")?;
    files::write(staged.join("package.json"), manifest.replace("{{version}}", VERSION))?;

    write_api(&staged.join("api"))?;
    run(command("npm", &["pack", "--loglevel=error", "--pack-destination"])
        .arg(path::absolute(packages)?)
        .current_dir(staged))
}

fn write_api(folder: &Path) -> Result<()> {
    files::copy(wasm::module("worker"), folder.join("engine.wasm"))?;

    // wasm-bindgen's glue holds one instance for ever, and a trap ruins that instance. Wrapped in
    // a function, the glue can be made afresh.
    bundle::script(
        "pslice-wasm/worker.js",
        &Path::new(wasm::OUTPUT).join("worker-factory.js"),
        &[
            "--global-name=glue",
            "--banner:js=export default function(){",
            "--footer:js=return glue}",
        ],
    )?;
    for platform in ["browser", "node"] {
        bundle::bundle(
            &format!("www/package/{platform}.ts"),
            &folder.join(format!("{platform}.js")),
            &["--format=esm", &format!("--platform={platform}")],
        )?;
    }

    // Both entry points have the same types, so one set of declarations serves.
    let declarations = Path::new("target/site/declarations");
    run(node_tool("tsc", &["--project", "www/package", "--noEmit", "false"])
        .args(["--declaration", "--emitDeclarationOnly", "--outDir"])
        .arg(declarations))?;
    ["browser.d.ts", "types.d.ts", "sampling.d.ts", "program-error.d.ts"]
        .iter()
        .try_for_each(|name| files::copy(declarations.join(name), folder.join(name)))
}
