//! Reads the program.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use pslice_core::{ENOUGH_BYTES, Fault, decode};

pub struct Input {
    /// The file to read, or `None` for standard input.
    path: Option<PathBuf>,
    pub text: String,
}

impl Input {
    pub fn named(path: &Path) -> Self {
        Self { path: (path != Path::new("-")).then(|| path.to_owned()), text: String::new() }
    }

    pub fn name(&self) -> String {
        self.path.as_ref().map_or("standard input".into(), |path| path.display().to_string())
    }

    pub fn read(&mut self) -> Result<(), Fault> {
        let bytes = self
            .bytes()
            .map_err(|error| Fault::new(format!("cannot read {}: {error}", self.name())))?;
        self.text = decode(&bytes)?;
        Ok(())
    }

    fn bytes(&self) -> io::Result<Vec<u8>> {
        let reader: Box<dyn Read> = match &self.path {
            Some(path) => Box::new(File::open(path)?),
            None => Box::new(io::stdin()),
        };
        let mut bytes = Vec::new();
        reader.take(ENOUGH_BYTES).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}
