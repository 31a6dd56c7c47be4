//! A static file server for this machine alone.

use std::fs;
use std::net::Ipv4Addr;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use tiny_http::{Header, Response, Server};

use crate::process::announce;

pub fn listen(port: u16) -> Result<Server> {
    Server::http((Ipv4Addr::LOCALHOST, port))
        .map_err(|error| anyhow!("cannot listen on port {port} ({error}): choose one with --port"))
}

/// Serves `folder` until interrupted. Files are read on each request, so a rebuild shows on reload.
pub fn run(server: &Server, folder: &Path) {
    announce(&format!("the playground is at http://{}/ (Ctrl-C stops it)", server.server_addr()));
    for request in server.incoming_requests() {
        let found = file_for(request.url())
            .and_then(|file| Some((fs::read(folder.join(&file)).ok()?, content_type(&file))));
        let response = match found {
            Some((contents, content_type)) => Response::from_data(contents)
                .with_header(header("Content-Type", content_type))
                .with_header(header("Cache-Control", "no-cache")),
            None => Response::from_string("Not found").with_status_code(404),
        };
        // A browser that hangs up early is no fault of ours, and a slow one must not block others.
        std::thread::spawn(move || request.respond(response).ok());
    }
}

fn header(name: &str, value: &str) -> Header {
    Header::from_bytes(name, value).expect("our headers are ASCII")
}

/// The file that a request names, unless it could lie outside the served folder.
fn file_for(url: &str) -> Option<PathBuf> {
    let path = url.split('?').next()?.strip_prefix('/')?;
    if path.is_empty() {
        return Some("index.html".into());
    }
    let is_plain = |part: &str| !matches!(part, "" | "..") && !part.contains(['\\', ':']);
    path.split('/').all(is_plain).then(|| path.into())
}

fn content_type(file: &Path) -> &'static str {
    match file.extension().and_then(|extension| extension.to_str()) {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("js") => "text/javascript; charset=utf-8",
        Some("txt") => "text/plain; charset=utf-8",
        Some("svg") => "image/svg+xml",
        Some("wasm") => "application/wasm",
        Some("woff2") => "font/woff2",
        _ => "application/octet-stream",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn requests_name_files_inside_the_folder() {
        assert_eq!(file_for("/?embed"), Some("index.html".into()));
        assert_eq!(file_for("/release-1/app.wasm"), Some("release-1/app.wasm".into()));
        for outside in ["/../Cargo.toml", "/a/../../Cargo.toml", "//tmp/file", "/..\\x", "/C:/x"] {
            assert_eq!(file_for(outside), None, "{outside}");
        }
    }
}
