//! The programs that the user has edited, kept in the browser's storage. `docs/guide/links.md` has
//! the format. Editing a newly opened program starts a new draft, so no link can overwrite an old
//! one.

use std::rc::Rc;

use gloo::utils::window;
use web_sys::Storage;
use yew::prelude::*;

use super::address::MAX_LINKED_BYTES;
use crate::model::Model;
use crate::state::Notice;

const KEY: &str = "pslice.drafts.v1";
const MAX_DRAFTS: usize = 20;

fn storage() -> Option<Storage> {
    window().local_storage().ok().flatten()
}

/// The stored drafts, the latest first. There are none where storage is blocked.
pub fn all() -> Vec<String> {
    let stored = storage().and_then(|storage| storage.get_item(KEY).ok().flatten());
    stored.and_then(|json| serde_json::from_str(&json).ok()).unwrap_or_default()
}

/// Puts `source` first, in place of its `earlier` text. Returns whether it was stored.
fn save(earlier: &str, source: &str) -> bool {
    let mut drafts = all();
    drafts.retain(|draft| draft != earlier && draft != source);
    drafts.insert(0, source.to_owned());
    drafts.truncate(MAX_DRAFTS);
    let json = serde_json::to_string(&drafts).unwrap_or_default();
    storage().is_some_and(|storage| storage.set_item(KEY, &json).is_ok())
}

/// Saves the program as a draft after each edit, unless the page is embedded.
#[hook]
pub fn use_drafts(model: &Model) {
    // The text that stands for the open program among the drafts, if it is there.
    let stored = use_mut_ref(|| Rc::<str>::from(""));
    let (is_edited, is_embedded) = (model.state.is_edited, model.is_embedded);
    let model = model.clone();
    use_effect_with(model.state.source.clone(), move |source| {
        let is_stored = is_edited
            && !is_embedded
            && !source.trim().is_empty()
            && save(&stored.borrow(), source);
        if is_stored || !is_edited {
            stored.replace(source.clone());
        } else if !is_embedded && source.len() > MAX_LINKED_BYTES {
            let warning =
                "This program is too large to keep through a reload. Save it from the Export menu.";
            model.change(|state| state.notice = Some(Notice::Problem(warning.into())));
        }
    });
}
