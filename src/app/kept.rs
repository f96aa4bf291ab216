//! What belongs to the user's file, as the browser keeps it beside an address. It outlasts a reload, and is in no link.

use js_sys::{decode_uri_component, encode_uri_component};

use super::source::Source;
use crate::Scenario;
use crate::data::Data;
use crate::engine::job::name_of;
use crate::scenario::rules::Counters;

/// Named texts. A name that is not known is passed over, so that a tab survives a reload into another release.
#[derive(Clone, Default)]
pub struct Kept(Vec<(String, String)>);

/// Of a large log each reading may take another sample, so then only its totals are known.
fn fingerprint(data: &Data) -> [(&'static str, Option<u64>); 2] {
    let totals = data.trace.as_ref().map(|trace| (trace.requests, trace.bytes as u64));
    let is_whole = data.trace.as_ref().is_none_or(|trace| trace.sampling == 1.0);
    [("totals", Some(name_of(&totals))), ("counts", is_whole.then(|| name_of(&data.table)))]
}

impl Kept {
    pub fn new(place: usize, scenario: &Scenario, source: Option<&Source>) -> Self {
        let mut pairs = vec![("place".into(), place.to_string())];
        if let Some((data, source)) = scenario.own_data().zip(source) {
            pairs.extend([("name".into(), data.name()), ("outline".into(), source.outline())]);
            pairs.extend(
                fingerprint(data).into_iter().filter_map(|(name, hash)| Some((name.into(), hash?.to_string()))),
            );
            pairs.extend(data.options.iter().map(|(name, value)| (format!("option.{name}"), value.clone())));
            pairs.extend(scenario.file_flags().into_iter().map(|(name, value)| (format!("flag.{name}"), value)));
            pairs.extend(scenario.cache.counters.map(|counters| ("counters".into(), counters.spelled())));
        }
        Self(pairs)
    }

    pub fn spelled(&self) -> String {
        self.0.iter().map(|(name, text)| format!("{name}={}&", String::from(encode_uri_component(text)))).collect()
    }

    pub fn read(spelled: &str) -> Self {
        let pair = |pair: &str| {
            let (name, text) = pair.split_once('=')?;
            Some((name.to_string(), String::from(decode_uri_component(text).ok()?)))
        };
        Self(spelled.split('&').filter_map(pair).collect())
    }

    fn get(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|pair| pair.0 == name).map(|pair| pair.1.as_str())
    }

    fn under(&self, prefix: &'static str) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().filter_map(move |(name, text)| Some((name.strip_prefix(prefix)?, text.as_str())))
    }

    /// Which step it is.
    pub fn place(&self) -> Option<usize> {
        self.get("place")?.parse().ok()
    }

    /// `None` if it knows of no file, as with a link from someone else.
    pub fn file_name(&self) -> Option<&str> {
        self.get("name")
    }

    pub fn is_of(&self, data: &Data) -> bool {
        let agrees = |(name, hash): (&str, Option<u64>)| {
            self.get(name).zip(hash).is_none_or(|(kept, own)| kept == own.to_string())
        };
        fingerprint(data).into_iter().all(agrees)
    }

    /// If it looks like the same file, it is read as it was before.
    pub fn prepare(&self, source: &mut Source) {
        if self.get("outline") == Some(&source.outline()) {
            self.under("option.").for_each(|(name, value)| _ = source.options.set(name, value));
        }
    }

    pub fn restore(&self, scenario: &mut Scenario) {
        self.under("flag.").for_each(|(name, text)| _ = scenario.set_flag(name, text));
        scenario.cache.counters = self.get("counters").and_then(Counters::read);
        scenario.repair();
    }
}
