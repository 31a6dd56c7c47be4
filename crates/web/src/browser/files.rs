//! Opens and downloads files, and copies to the clipboard.

use gloo::events::{EventListener, EventListenerOptions};
use gloo::file::futures::read_as_bytes;
use gloo::file::{Blob, ObjectUrl};
use gloo::timers::callback::Timeout;
use gloo::utils::{document, window};
use pslice_core::link::Screen;
use pslice_core::{ENOUGH_BYTES, decode};
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::{
    CanvasRenderingContext2d, DragEvent, FileList, HtmlCanvasElement, HtmlElement, HtmlImageElement,
};
use yew::prelude::*;

use crate::model::Model;
use crate::state::Notice;

/// A PNG is drawn this many times its size, for print, unless the canvas would pass a limit.
const PNG_SCALE: f64 = 3.0;
const MAX_CANVAS_SIDE: f64 = 16_000.0;
/// The most pixels that a canvas may have on iOS.
const MAX_CANVAS_AREA: f64 = 4096.0 * 4096.0;

const NO_PNG: &str = "the browser could not make so large an image; SVG has no such limit";

/// How long a download has to start reading its blob.
const DOWNLOAD_START_MS: u32 = 60_000;

/// Opens the first of `files` as the program.
pub fn open(model: &Model, files: Option<FileList>) {
    let Some(file) = files.and_then(|files| files.get(0)) else { return };
    let (model, file) = (model.clone(), gloo::file::File::from(file));
    spawn_local(async move {
        let bytes = read_as_bytes(&Blob::slice(&file, 0, ENOUGH_BYTES)).await;
        let text = bytes
            .map_err(|error| error.to_string())
            .and_then(|bytes| decode(&bytes).map_err(|fault| fault.message));
        model.change(move |state| match text {
            Ok(text) => {
                let name = file.name().to_lowercase();
                let extension = ["prob", "pgcl"]
                    .into_iter()
                    .find(|extension| name.ends_with(&format!(".{extension}")));
                // The editor has only one kind of line break.
                let text = text.replace("\r\n", "\n").replace('\r', "\n");
                state.open(Screen { extension: extension.map(String::from), ..Screen::of(text) });
            }
            Err(why) => {
                state.notice =
                    Some(Notice::Problem(format!("“{}” was not opened: {why}.", file.name())))
            }
        });
    });
}

#[hook]
pub fn use_dropped_files(model: &Model) {
    let model = model.clone();
    use_effect_with(model.state.presentation.readonly, move |&is_readonly| {
        let listeners = ["dragover", "drop"].map(|name| {
            let model = model.clone();
            EventListener::new_with_options(
                &window(),
                name,
                EventListenerOptions::enable_prevent_default(),
                move |event| {
                    let transfer = event.unchecked_ref::<DragEvent>().data_transfer();
                    let Some(transfer) =
                        transfer.filter(|transfer| transfer.types().includes(&"Files".into(), 0))
                    else {
                        return;
                    };
                    event.prevent_default();
                    if name == "drop" && !is_readonly {
                        open(&model, transfer.files());
                    }
                },
            )
        });
        move || drop(listeners)
    });
}

pub fn download(name: &str, mime: &str, text: &str) -> Result<(), JsValue> {
    let address = ObjectUrl::from(Blob::new_with_options(text, Some(mime)));
    follow_link(name, &address)?;
    Timeout::new(DOWNLOAD_START_MS, move || drop(address)).forget();
    Ok(())
}

pub async fn download_png(name: &str, svg: &str) -> Result<(), JsValue> {
    let address = ObjectUrl::from(Blob::new_with_options(svg, Some("image/svg+xml")));
    let image = HtmlImageElement::new()?;
    image.set_src(&address);
    JsFuture::from(image.decode()).await?;
    let [width, height] = [image.natural_width(), image.natural_height()].map(f64::from);
    let scale = PNG_SCALE
        .min(MAX_CANVAS_SIDE / width.max(height))
        .min((MAX_CANVAS_AREA / (width * height)).sqrt());
    let [width, height] = [width, height].map(|side| (side * scale).floor());
    let canvas: HtmlCanvasElement = document().create_element("canvas")?.unchecked_into();
    canvas.set_width(width as u32);
    canvas.set_height(height as u32);
    let context: CanvasRenderingContext2d =
        canvas.get_context("2d")?.ok_or(NO_PNG)?.unchecked_into();
    context.draw_image_with_html_image_element_and_dw_and_dh(&image, 0.0, 0.0, width, height)?;
    // A canvas that the browser could not allocate throws no error, and gives an empty `data:,`.
    let png = canvas.to_data_url()?;
    if png.starts_with("data:image/png") { follow_link(name, &png) } else { Err(NO_PNG.into()) }
}

fn follow_link(name: &str, address: &str) -> Result<(), JsValue> {
    let link: HtmlElement = document().create_element("a")?.unchecked_into();
    link.set_attribute("href", address)?;
    link.set_attribute("download", name)?;
    link.click();
    Ok(())
}

/// Copies text to the clipboard, and returns whether that worked. A page served over plain HTTP has
/// no clipboard.
pub async fn copy(text: &str) -> bool {
    let clipboard = window().navigator().clipboard();
    !clipboard.is_undefined() && JsFuture::from(clipboard.write_text(text)).await.is_ok()
}
