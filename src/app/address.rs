//! The scenario in the address bar, with what the browser keeps beside it.

use std::cell::RefCell;
use std::sync::Arc;

use leptos::prelude::*;

use super::kept::Kept;
use super::source::Source;
use crate::Scenario;
use crate::data::Data;
use crate::library::open_link;
use crate::scenario::Mode;

const PHONE: &str = "(width < 44rem), (height < 28rem) and (pointer: coarse)";

/// A link that was opened without its file.
struct Lacking {
    link: String,
    kept: Kept,
    /// What it gave without the file.
    scenario: Scenario,
}

thread_local! {
    static LACKING: RefCell<Option<Lacking>> = const { RefCell::new(None) };
}

pub struct Opened {
    pub scenario: Scenario,
    /// What was wrong with its link.
    pub notices: Vec<String>,
    pub lacks_file: bool,
}

pub fn is_bare(link: &str) -> bool {
    link.trim_start_matches('#').is_empty()
}

fn open(link: String, kept: Kept, data: Option<Arc<Data>>) -> Opened {
    let own = data.clone().filter(|data| kept.is_of(data));
    let (mut scenario, faults) = open_link(Scenario::default().with(|start| start.traffic.data = own), &link);
    scenario.traffic.data = data;
    scenario.plot.show_errors &= !is_bare(&link);
    // A lecturer may pass on the address as it stands.
    let is_phone = window().match_media(PHONE).ok().flatten().is_some_and(|list| list.matches());
    if is_phone && scenario.page.mode == Mode::Present {
        scenario.page.mode = Mode::Normal;
    }
    if faults.iter().all(|fault| fault.key() != Some("data")) {
        kept.restore(&mut scenario);
        let notices = faults.iter().map(|fault| format!("Part of this link was left out. {fault}.")).collect();
        return Opened { scenario, notices, lacks_file: false };
    }
    // The other faults follow from that one.
    let notice = match kept.file_name() {
        Some(name) => format!(
            "This page was made from a file, {name}, and the figures below are not of it. Open it again, and its \
             settings, rules and filters come back."
        ),
        None => "This link was made from a file, which links do not carry, and the figures below are not of it. Open \
                 that file to get the link's settings. No link has rules, corrections or filters."
            .into(),
    };
    LACKING.set(Some(Lacking { link, kept, scenario: scenario.clone() }));
    Opened { scenario, notices: vec![notice], lacks_file: true }
}

pub fn kept() -> Kept {
    let state = window().history().and_then(|history| history.state()).ok();
    Kept::read(&state.and_then(|state| state.as_string()).unwrap_or_default())
}

pub fn link() -> String {
    window().location().hash().unwrap_or_default()
}

/// What is in the address bar. `data` is the file in use.
pub fn opened(data: Option<Arc<Data>>) -> Opened {
    open(link(), kept(), data)
}

/// Gives a file the options that it had before a reload.
pub fn prepare(source: &mut Source) {
    LACKING.with_borrow(|lacking| lacking.iter().for_each(|lacking| lacking.kept.prepare(source)));
}

/// The link that lacked this file, now with it. Of someone else's link the file is not known, so the next one is taken
/// for it, unless the user has moved on.
pub fn completed(present: &Scenario, data: &Data) -> Option<Opened> {
    let is_awaited = |lacking: &mut Lacking| match lacking.kept.file_name() {
        Some(_) => lacking.kept.is_of(data),
        None => lacking.scenario == *present,
    };
    let Lacking { link, kept, .. } = LACKING.with_borrow_mut(|lacking| lacking.take_if(is_awaited))?;
    let is_known = kept.file_name().is_some();
    let mut opened = open(link, kept, Some(Arc::new(data.clone())));
    opened.notices.extend((!is_known).then(|| format!("The link's settings now apply to {}.", data.name())));
    Some(opened)
}

/// Built from the state, because the address bar lags behind it.
pub fn url(scenario: &Scenario) -> String {
    url_of(&scenario.to_link())
}

pub fn is_on_disk() -> bool {
    window().location().protocol().is_ok_and(|protocol| protocol == "file:")
}

pub fn url_of(link: &str) -> String {
    let address = window().location().href().unwrap_or_default();
    format!("{}#{link}", address.split('#').next().unwrap_or_default())
}

/// Without a scenario the address stays.
pub fn replace(kept: &Kept, scenario: Option<&Scenario>) {
    let url = scenario.map(url);
    _ = window()
        .history()
        .and_then(|history| history.replace_state_with_url(&kept.spelled().into(), "", url.as_deref()));
}

/// Returns how many entries the browser has before the new one, or `None` if it has refused.
pub fn push(kept: &Kept, scenario: &Scenario) -> Option<usize> {
    let history = window().history().ok()?;
    history.push_state_with_url(&kept.spelled().into(), "", Some(&url(scenario))).ok()?;
    Some((history.length().ok()? as usize).saturating_sub(1))
}
