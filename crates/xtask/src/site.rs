//! Putting the static site together.
//!
//! Only the files that others link to keep their names. The rest go into a folder named after a
//! hash of the release, so no cache can mix the files of two releases.

use std::path::Path;

use anyhow::Result;
use serde_json::json;
use sha2::{Digest, Sha256};

use crate::process::announce;
use crate::wasm::{self, Profile};
use crate::{bundle, files, tools};

pub const DIST: &str = "dist";

const STAGED_TOP: &str = "target/site/top";
const STAGED_RELEASE: &str = "target/site/release";

/// Stands for the release folder's name in the pages' source.
const RELEASE_PLACEHOLDER: &str = "{{release}}";

/// Stands for the size of all wasm modules, which is the length of the progress bar.
const SIZE_PLACEHOLDER: &str = "{{wasm-bytes}}";

const RELEASE_COPIES: &[(&str, &str)] = &[
    ("static/favicon.svg", "favicon.svg"),
    ("LICENSE", "licences/pslice.txt"),
    ("node_modules/@codemirror/view/LICENSE", "licences/codemirror.txt"),
    ("node_modules/@fontsource-variable/inter/LICENSE", "licences/inter.txt"),
    ("node_modules/@fontsource/jetbrains-mono/LICENSE", "licences/jetbrains-mono.txt"),
];

pub fn build(profile: Profile) -> Result<()> {
    tools::ensure_npm_packages()?;
    wasm::build(profile)?;

    let (top, release) = (Path::new(STAGED_TOP), Path::new(STAGED_RELEASE));
    stage_top(top)?;
    stage_release(release)?;
    let release_name = format!("release-{}", fingerprint(&[top, release])?);

    let dist = Path::new(DIST);
    files::reset_folder(dist)?;
    files::copy_folder(release, &dist.join(&release_name))?;
    for name in files::list(top)? {
        let text = files::read_text(top.join(&name))?;
        files::write(dist.join(name), text.replace(RELEASE_PLACEHOLDER, &release_name))?;
    }
    write_service_worker(dist, &release_name)?;
    announce(&format!("wrote the site to {DIST}/ ({release_name})"));
    Ok(())
}

fn stage_top(folder: &Path) -> Result<()> {
    files::reset_folder(folder)?;
    let sizes = wasm::MODULES.iter().map(|(name, _)| Ok(wasm::module(name).metadata()?.len()));
    let wasm_bytes = sizes.sum::<Result<u64>>()?.to_string();
    let page = files::read_text("www/index.html")?.replace(SIZE_PLACEHOLDER, &wasm_bytes);
    files::write(folder.join("index.html"), page)?;
    files::copy("www/course/course.html", folder.join("course.html"))?;
    bundle::script("www/src/embed/main.ts", &folder.join("embed.js"), &[])
}

fn stage_release(folder: &Path) -> Result<()> {
    files::reset_folder(folder)?;
    for (name, _) in wasm::MODULES {
        files::copy(wasm::module(name), folder.join(format!("{name}.wasm")))?;
    }
    bundle::script("www/src/page.ts", &folder.join("page.js"), &[])?;
    bundle::script("www/src/worker/main.ts", &folder.join("worker.js"), &[])?;
    bundle::script("www/course/course.ts", &folder.join("course.js"), &[])?;
    bundle::bundle("www/page.css", &folder.join("page.css"), &[])?;
    bundle::bundle("www/course/course.css", &folder.join("course.css"), &[])?;
    RELEASE_COPIES.iter().try_for_each(|(from, to)| files::copy(from, folder.join(to)))
}

/// Comes last, as it lists every other file.
fn write_service_worker(dist: &Path, release_name: &str) -> Result<()> {
    let mut cached = files::list(dist)?;
    cached.retain(|name| !name.contains("/licences/"));
    let release = json!({ "folder": release_name, "files": cached });
    let definition = format!("--define:RELEASE={release}");
    bundle::script("www/src/worker/service.ts", &dist.join("service-worker.js"), &[&definition])
}

/// A short hash of the names and contents of all files in these folders.
fn fingerprint(folders: &[&Path]) -> Result<String> {
    let mut hash = Sha256::new();
    for folder in folders {
        for name in files::list(folder)? {
            let contents = files::read(folder.join(&name))?;
            hash.update(format!("{name}\0{}\0", contents.len()));
            hash.update(contents);
        }
    }
    Ok(hash.finalize()[..6].iter().map(|byte| format!("{byte:02x}")).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fingerprint_follows_contents_and_names() -> Result<()> {
        let folder = std::env::temp_dir().join(format!("pslice-site-{}", std::process::id()));
        let of = |name: &str, contents: &str| {
            files::reset_folder(&folder)?;
            files::write(folder.join(name), contents)?;
            fingerprint(&[&folder])
        };
        let original = of("deep/worker.wasm", "one")?;
        assert_eq!(of("deep/worker.wasm", "one")?, original);
        assert_ne!(of("deep/worker.wasm", "two")?, original);
        assert_ne!(of("deep/app.wasm", "one")?, original);
        Ok(std::fs::remove_dir_all(&folder)?)
    }
}
