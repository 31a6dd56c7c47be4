//! The picture of a program in our own language, by the pair or the textbook slice.
//!
//! The page's first picture comes from a small engine that can do only this, so that it need not
//! wait for the download of the evaluator, the importers and the other methods. Nothing here may
//! call those, or the linker will put them in.

use pslice_slice::Proofs;
use pslice_syntax::mentions_proc;
use serde::{Deserialize, Serialize};

use crate::picture::Picture;
use crate::slice::Answer;
use crate::{Analysis, Fault, Method, Request, Settings, Task, import};

/// The two variants of [`Reply`](crate::Reply) that can come of it.
#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Sketch {
    Picture(Box<Picture>),
    Errors([Fault; 1]),
}

/// As much of a [`Request`] as it needs to read.
#[derive(Deserialize)]
struct Asked {
    source: String,
    #[serde(default)]
    settings: Settings,
    task: Drawing,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Drawing {
    Picture { open: Option<u32> },
}

impl Request {
    /// Whether [`sketch_json`] gives the same reply as [`answer_json`](crate::answer_json).
    pub fn is_sketch(&self) -> bool {
        let Request { source, settings, task } = self;
        let is_asked_of_network = !(settings.query.is_empty() && settings.evidence.is_empty());
        matches!(task, Task::Picture { .. })
            && !(settings.has_own_program() || settings.extension.is_some() || is_asked_of_network)
            && !(mentions_proc(source) || import::is_foreign(source))
    }
}

/// For a request that [is a sketch](Request::is_sketch).
pub fn sketch_json(request: &str) -> String {
    let Ok(Asked { source, settings, task: Drawing::Picture { open } }) =
        serde_json::from_str(request)
    else {
        return String::new();
    };
    let analysis = import::own_program(&source).and_then(|program| {
        let analysis = Analysis::of(program, &source, &settings)?;
        if settings.method == Method::Pair {
            analysis.refuse_arbitrary()?;
        }
        Ok(analysis)
    });
    let sketch = match analysis {
        Ok(analysis) => {
            let answer = Answer::Nodes(Box::new(analysis.sliced(settings.method, Proofs::All)));
            Sketch::Picture(Box::new(analysis.picture_of(answer, open)))
        }
        Err(fault) => Sketch::Errors([fault]),
    };
    serde_json::to_string(&sketch).unwrap_or_default()
}
