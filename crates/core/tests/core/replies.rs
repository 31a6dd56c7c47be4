//! The messages between the page and the engine.

use pslice_core::check::Painting;
use pslice_core::gallery::{GROUPS, TOUR};
use pslice_core::sample::EstimateOptions;
use pslice_core::trace::TraceOptions;
use pslice_core::{Engine, LoopPolicy, Method, Reply, Request, Settings, Task};

use crate::support::example;

fn tasks() -> Vec<Task> {
    vec![
        Task::Slice,
        Task::Run,
        Task::Picture { open: None, folded: Vec::new() },
        Task::Contexts(Vec::new()),
        Task::Result { painting: None },
        Task::Check(Painting { q: vec![1], q0: Vec::new() }),
        Task::Trace(TraceOptions { scenes: true, with_slice: true, ..TraceOptions::default() }),
        Task::Algorithm,
        Task::Import,
        Task::Stages,
        Task::Rewrites,
        Task::Compare,
        Task::Properties,
        Task::Factors(Default::default()),
        Task::Estimate(EstimateOptions { round: 0, seed: 1, in_depth: true }),
    ]
}

#[test]
fn every_reply_can_be_read_back_and_owes_nothing_to_earlier_requests() {
    let mut engine = Engine::default();
    for example in GROUPS.iter().flat_map(|group| group.examples.iter().take(2)).chain(TOUR) {
        for task in tasks() {
            let settings = Settings { budget: Some(200_000), ..example.screen().settings() };
            let request = Request { source: example.source().into(), settings, task };
            let reply = engine.answer(&request);
            assert_eq!(reply, Engine::default().answer(&request), "{request:?}");
            let read = serde_json::from_str::<Reply>(&serde_json::to_string(&reply).unwrap());
            assert!(read.is_ok(), "{}: {read:?}", example.name);
        }
    }
}

#[test]
fn an_engine_follows_each_change_of_the_settings() {
    let source =
        "input n = 2;\nx ~ UniformInt(0, n);\ny = 0;\nwhile (y < 2) y = y + flip(1/2);\nreturn x;";
    let plain = Settings::default;
    let changes = [
        Settings { loops: LoopPolicy::Keep, ..plain() },
        Settings { method: Method::Strong, ..plain() },
        Settings { method: Method::Strong, loops: LoopPolicy::Keep, ..plain() },
        Settings { inputs: [("n".into(), "3".into())].into(), ..plain() },
        Settings { at: Some(4), ..plain() },
        Settings { at: Some(4), vars: vec!["x".into()], ..plain() },
        Settings { vars: vec!["y".into()], ..plain() },
        Settings { query: vec!["x".into()], ..plain() },
    ];
    let mut engine = Engine::default();
    for settings in [plain()].into_iter().chain(changes) {
        for task in &tasks()[..5] {
            let request =
                Request { source: source.into(), settings: settings.clone(), task: task.clone() };
            assert_eq!(engine.answer(&request), Engine::default().answer(&request), "{request:?}");
        }
    }
}

#[test]
fn another_budget_does_not_repeat_a_finished_evaluation() {
    let within = |steps| Request {
        source: example("ab-p4-count").into(),
        settings: Settings { budget: Some(steps), ..Settings::default() },
        task: Task::Result { painting: None },
    };
    let is_exact = |reply| matches!(reply, Reply::Result(result) if result.is_settled());
    let mut engine = Engine::default();
    assert!(!is_exact(engine.answer(&within(1))));
    assert!(is_exact(engine.answer(&within(1_000_000))));
    // One step is enough now, since nothing is left to evaluate.
    assert!(is_exact(engine.answer(&within(1))));
}
