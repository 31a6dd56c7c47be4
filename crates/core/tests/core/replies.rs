//! The page can read every kind of reply that the engine writes.

use pslice_core::check::Painting;
use pslice_core::gallery::{GROUPS, TOUR};
use pslice_core::sample::EstimateOptions;
use pslice_core::trace::TraceOptions;
use pslice_core::{Reply, Request, Settings, Task, answer};

#[test]
fn every_kind_of_reply_can_be_read_back() {
    let tasks = [
        Task::Slice,
        Task::Run,
        Task::Picture { open: None, folded: Vec::new() },
        Task::Contexts(Vec::new()),
        Task::Compare { painting: None },
        Task::Check(Painting { q: vec![1], q0: Vec::new() }),
        Task::Trace(TraceOptions { scenes: true, with_slice: true, ..TraceOptions::default() }),
        Task::Algorithm,
        Task::Import,
        Task::Sli,
        Task::Rewrites,
        Task::Methods,
        Task::Agreements,
        Task::Network(Default::default()),
        Task::Estimate(EstimateOptions { round: 0, seed: 1, in_depth: true }),
    ];
    for example in GROUPS.iter().flat_map(|group| group.examples.iter().take(2)).chain(TOUR) {
        for task in tasks.clone() {
            let settings = Settings { budget: Some(200_000), ..example.screen().settings() };
            let request = Request { source: example.source().into(), settings, task };
            let json = serde_json::to_string(&answer(&request)).unwrap();
            let read = serde_json::from_str::<Reply>(&json);
            assert!(read.is_ok(), "{}: {read:?}", example.name);
        }
    }
}
