//! The link to what is on screen, and snippets that put it in another page.

use pslice_core::link::Screen;
use wasm_bindgen_futures::spawn_local;
use web_sys::HtmlInputElement;
use yew::prelude::*;

use crate::browser::{address, files};
use crate::model::ModelProps;

/// Opening it copies the link.
#[component]
pub fn Share(ModelProps { model }: &ModelProps) -> Html {
    let status = use_state(String::new);
    let copy = Callback::from({
        let status = status.clone();
        move |(name, text): (&'static str, String)| {
            let status = status.clone();
            spawn_local(async move {
                let is_copied = files::copy(&text).await;
                status.set(if is_copied {
                    format!("{name} copied.")
                } else {
                    "The clipboard is not available: select the text and copy it.".into()
                });
            });
        }
    });
    let site = address::site();
    let fragment = address::fragment(&model.state);
    use_effect_with((), {
        let (copy, link) =
            (copy.clone(), fragment.as_ref().map(|fragment| format!("{site}#{fragment}")));
        move |()| link.into_iter().for_each(|link| copy.emit(("Link", link)))
    });
    let Some(fragment) = fragment else {
        return html! { <p role="status">{ "This program is too long for a link. Save it from the Export menu, and share the file." }</p> };
    };
    let field = |(name, about, text): (&'static str, &str, String)| {
        let onclick = copy.reform({
            let text = text.clone();
            move |_| (name, text.clone())
        });
        let onfocus =
            |event: FocusEvent| event.target_unchecked_into::<HtmlInputElement>().select();
        let rows = text.lines().count().min(3).to_string();
        html! {
            <div class="snippet">
                <label><span>{ name }<small>{ about }</small></span><textarea readonly=true wrap="off" {rows} value={text} {onfocus} /></label>
                <button type="button" class="plain" aria-label={format!("Copy {name}")} {onclick}>{ "Copy" }</button>
            </div>
        }
    };
    html! { <><p role="status">{ status.as_str() }</p>{ for snippets(&site, &fragment, &model.state.whole_screen()).into_iter().map(field) }</> }
}

fn snippets(
    site: &str,
    fragment: &str,
    screen: &Screen,
) -> [(&'static str, &'static str, String); 4] {
    let link = format!("{site}#{fragment}");
    let folder = escaped(&site[..site.rfind('/').map_or(0, |slash| slash + 1)]);
    let source = screen.source.trim_end();
    let element = format!(
        "<script src=\"{folder}embed.js\" defer></script>\n<pslice-playground{}><pre>{}</pre></pslice-playground>",
        attributes(screen),
        escaped(source),
    );
    let frame = format!(
        "<iframe src=\"{}?embed#{fragment}\" title=\"pslice playground\" width=\"100%\" height=\"640\"></iframe>",
        escaped(site)
    );
    let longest_run = source.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(3.max(longest_run + 1));
    let markdown =
        format!("{fence}pslice\n{source}\n{fence}\n\n[Open in the playground](<{link}>)");
    [
        ("Link", "Opens exactly this view", link),
        ("Element", "For a course page", element),
        ("Frame", "Where scripts are stripped", frame),
        ("Markdown", "Live wherever embed.js is loaded", markdown),
    ]
}

/// Those of the screen's settings that an embed has attributes for.
fn attributes(screen: &Screen) -> String {
    // JavaScript parses the JSON, since `serde_json::Value` would be more code to download.
    let fields = js_sys::JSON::parse(&serde_json::to_string(screen).unwrap_or_default());
    let attribute = |name: &str| {
        let value = js_sys::Reflect::get(fields.as_ref().ok()?, &name.into()).ok()?;
        let text = value.as_string().or(value.as_f64().map(|number| number.to_string()))?;
        Some(format!(" {name}=\"{}\"", escaped(&text)))
    };
    let switch = screen.simplify.then(|| " simplify".to_owned());
    let assumed = match &screen.assume[..] {
        [_, _, ..] => format!("({})", screen.assume.join(") && (")),
        others => others.concat(),
    };
    let lists = [("property", screen.properties.join(",")), ("assume", assumed)];
    let list = |(name, text): (_, String)| {
        (!text.is_empty()).then(|| format!(" {name}=\"{}\"", escaped(&text)))
    };
    let plain = ["view", "method", "loops", "step"].into_iter().filter_map(attribute);
    plain.chain(lists.into_iter().filter_map(list)).chain(switch).collect()
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
