//! Opens and saves programs, and exports graphs and results.

use std::cell::RefCell;
use std::rc::Rc;

use gloo::utils::document;
use pslice_core::picture::GraphFormat;
use pslice_core::{Reply, Task};
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::spawn_local;
use web_sys::{HtmlElement, HtmlInputElement};
use yew::prelude::*;

use crate::browser::files::{self, download, download_png};
use crate::engine::{Job, ask};
use crate::model::Model;
use crate::state::Notice;
use crate::widgets::{Menu, item};

const PICKER_ID: &str = "file-picker";

#[derive(Clone, Copy, PartialEq)]
enum Export {
    Slice,
    Svg,
    Png,
    Dot,
    Tikz,
    Csv,
    Json,
}

impl Export {
    fn task(self) -> Task {
        match self {
            Export::Slice => Task::Slice,
            Export::Svg | Export::Png => Task::Graph(GraphFormat::Svg),
            Export::Dot => Task::Graph(GraphFormat::Dot),
            Export::Tikz => Task::Graph(GraphFormat::Tikz),
            Export::Csv | Export::Json => Task::Run,
        }
    }

    async fn save(self, reply: Reply) -> Result<(), JsValue> {
        match (self, reply) {
            (_, Reply::Slice(slice)) => download("slice.pslice", "text/plain", &slice.program),
            (Export::Png, Reply::Graph(svg)) => download_png("graph.png", &svg).await,
            (Export::Svg, Reply::Graph(svg)) => download("graph.svg", "image/svg+xml", &svg),
            (Export::Dot, Reply::Graph(dot)) => download("graph.dot", "text/vnd.graphviz", &dot),
            (_, Reply::Graph(tikz)) => download("graph.tex", "application/x-tex", &tikz),
            (Export::Csv, Reply::Run(run)) => download("result.csv", "text/csv", &run.to_csv()),
            (_, Reply::Run(run)) => download(
                "result.json",
                "application/json",
                &serde_json::to_string(&run).unwrap_or_default(),
            ),
            (_, Reply::Errors(faults)) => {
                Err(faults.first().map_or("", |fault| &fault.message).into())
            }
            _ => Err(JsValue::NULL),
        }
    }
}

fn report(model: &Model, outcome: Result<(), JsValue>) {
    if let Err(error) = outcome {
        let why = error.as_string().unwrap_or("the browser refused".into());
        model.change(move |state| {
            state.notice = Some(Notice::Problem(format!("Nothing was exported: {why}.")))
        });
    }
}

pub fn menu(model: &Model, job: &Rc<RefCell<Option<Job>>>) -> Html {
    let export = |label, export: Export| {
        let (model, job) = (model.clone(), job.clone());
        let onclick = move |_| {
            let (request, model) = (model.question(export.task()).request(), model.clone());
            job.replace(Some(ask(&request, move |reply| {
                let model = model.clone();
                spawn_local(async move { report(&model, export.save(reply).await) });
            })));
        };
        item(label, onclick.into())
    };
    let pick = |_| {
        document()
            .get_element_by_id(PICKER_ID)
            .iter()
            .for_each(|picker| picker.unchecked_ref::<HtmlElement>().click())
    };
    let (opening, saving) = (model.clone(), model.clone());
    let onchange = move |event: Event| {
        let picker: HtmlInputElement = event.target_unchecked_into();
        files::open(&opening, picker.files());
        picker.set_value("");
    };
    let save =
        move |_| report(&saving, download("program.pslice", "text/plain", &saving.state.source));
    html! {
        <>
            <Menu label="Export" class="export">
                <h2>{ "Graph" }</h2>
                { export("SVG", Export::Svg) }{ export("PNG", Export::Png) }{ export("DOT", Export::Dot) }{ export("TikZ", Export::Tikz) }
                <h2>{ "Distribution" }</h2>
                { export("CSV", Export::Csv) }{ export("JSON", Export::Json) }
                <h2>{ "Program" }</h2>
                { item("Save the program", save.into()) }{ export("Save the slice", Export::Slice) }{ item("Open a file…", pick.into()) }
            </Menu>
            <input id={PICKER_ID} type="file" hidden=true {onchange} />
        </>
    }
}
