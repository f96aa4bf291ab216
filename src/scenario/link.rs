//! A scenario as the fragment of a URL.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use super::keys::Key;
use super::pins::PIN_KEYS;
use super::{Capacity, Popularity, Scenario, keys, skew};
use crate::Error;
use crate::series::Series;
use crate::spelling::parse::{self, Parsed};

pub const VERSION: &str = "1";
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'.')
    .remove(b',')
    .remove(b'-')
    .remove(b':')
    .remove(b';')
    .remove(b'+')
    .remove(b'@')
    .remove(b'_');

/// Its value is a link itself, so it is not with the other keys.
const fn pin_key<const PLACE: usize>() -> Key {
    Key {
        name: PIN_KEYS[PLACE],
        help: "Another scenario, whose curves are kept for comparison",
        page_only: true,
        set: |scenario, text| {
            scenario.pins[PLACE] = parse::optional(text, read_pin)?;
            Ok(())
        },
        get: |scenario| scenario.pins[PLACE].as_deref().map(write).unwrap_or_default(),
    }
}

static PINS: [Key; PIN_KEYS.len()] = [pin_key::<0>(), pin_key::<1>(), pin_key::<2>(), pin_key::<3>()];

/// In the order in which a link has them.
pub fn all_keys() -> impl Iterator<Item = &'static Key> {
    keys::QUESTION.iter().chain(&PINS).chain(keys::REAL_CACHES).chain(keys::COSTS).chain(keys::DETAILS)
}

fn find(name: &str) -> Option<&'static Key> {
    all_keys().find(|key| key.name == name)
}

/// Without the `#`. The user's data is never in it, only a mark that there was some.
pub fn write(scenario: &Scenario) -> String {
    let mut link = format!("v={VERSION}");
    if scenario.traffic.popularity == Popularity::Data {
        link += "&data=file";
    }
    for (key, text) in scenario.spelled() {
        link += &format!("&{}={}", key.name, utf8_percent_encode(&text, ESCAPED));
    }
    link
}

fn fragment(link: &str) -> &str {
    let link = link.trim();
    link.split_once('#').map_or(if link.contains("://") { "" } else { link }, |(_, fragment)| fragment)
}

/// The fragment, without the keys that place it in a lesson or choose the page's mode.
pub fn without_page_keys(link: &str) -> String {
    let is_of_page = |pair: &&str| matches!(pair.split('=').next(), Some("lesson" | "example" | "mode"));
    fragment(link).split('&').filter(|pair| !is_of_page(pair)).collect::<Vec<_>>().join("&")
}

/// Takes a URL or its fragment. Keeps what is valid, and names what is not.
pub fn read(link: &str) -> (Scenario, Vec<Error>) {
    read_onto(Scenario::default(), link)
}

/// Reads a link onto a scenario, which may bring a file with it.
pub fn read_onto(mut scenario: Scenario, link: &str) -> (Scenario, Vec<Error>) {
    let fragment = fragment(link);
    let (mut faults, mut law, mut skew_in_shares) = (Vec::new(), None, None);
    for pair in fragment.split('&').filter(|pair| !pair.is_empty()) {
        let (name, text) = pair.split_once('=').unwrap_or((pair, ""));
        let text = percent_decode_str(text).decode_utf8_lossy();
        let result = match name {
            "v" if text == VERSION => Ok(()),
            "v" => Err(Error::at("v", format!("this release reads version {VERSION}, not “{text}”"))),
            "data" if scenario.traffic.data.is_some() => {
                scenario.traffic.popularity = Popularity::Data;
                Ok(())
            }
            "data" => Err(Error::at(
                "data",
                "it was made from a file, which links do not carry; open that file to restore it",
            )),
            "series" => read_series(&mut scenario, &text),
            _ if keys::law_of(name).is_some_and(|named| *law.get_or_insert(named) != named) => {
                Err(Error::new(format!("{name}: the link has named another law already")))
            }
            "alpha" if skew::is_in_shares(&text) => {
                skew_in_shares = Some(text);
                Ok(())
            }
            _ => scenario.set_key(name, &text),
        };
        faults.extend(result.err());
    }
    // It depends on N, which may have come later.
    faults.extend(skew_in_shares.and_then(|text| scenario.set_key("alpha", &text).err()));
    let has_own_units = scenario.plot.target.is_some_and(|target| !target.measure().is_share());
    let has_no_skew = law.is_none() && scenario.traffic.seen.is_empty() && scenario.own_data().is_none();
    scenario.traffic.assumed.alpha |= has_own_units && has_no_skew;
    if !scenario.traffic.seen.is_empty() && !fragment.split('&').any(|pair| pair.starts_with("n=")) {
        scenario.traffic.assumed.n = true;
    }
    if scenario.cache.now.is_some() && !fragment.split('&').any(|pair| pair.starts_with("c=")) {
        scenario.cache.c = Capacity::Now;
    }
    faults.extend(scenario.repair());
    (scenario, faults)
}

/// One unknown name does not cost the others.
fn read_series(scenario: &mut Scenario, text: &str) -> Result<(), Error> {
    scenario.set_key("series", text).inspect_err(|_| {
        let known: Vec<&str> = text.split(',').filter(|name| Series::named(name).is_some()).collect();
        _ = scenario.set_key("series", &known.join(","));
    })
}

fn read_pin(text: &str) -> Parsed<Box<Scenario>> {
    if text.split(['&', '#']).any(|pair| pair.split_once('=').is_some_and(|(key, _)| PIN_KEYS.contains(&key))) {
        return Err("a pinned scenario cannot have a pin of its own".into());
    }
    if text.split(['&', '#']).any(|pair| pair.starts_with("lesson=")) {
        return Err("a pinned scenario cannot have a lesson".into());
    }
    let (pinned, faults) = read(text);
    if faults.iter().any(|fault| fault.key() == Some("data")) {
        return Err("it was pinned from a file, and links do not carry its curve".into());
    }
    faults.first().map_or(Ok(Box::new(pinned)), |fault| Err(fault.to_string()))
}

impl Scenario {
    /// Whether an example exists is not checked here, but in `library`.
    pub(crate) fn set_key(&mut self, key: &str, text: &str) -> Result<(), Error> {
        let key = find(key).ok_or_else(|| Error::new(format!("there is no key “{key}”")))?;
        (key.set)(self, text).map_err(|message| Error::at(key.name, message))
    }

    /// One value as a link spells it. `None` if the key is unknown, unset or of another law.
    pub fn get(&self, key: &str) -> Option<String> {
        find(key).map(|key| (key.get)(self)).filter(|text| !text.is_empty())
    }

    /// The keys and values that tell it from the default, with the main ones always among them.
    pub(crate) fn spelled(&self) -> Vec<(&'static Key, String)> {
        let default = Self::default();
        let has_n = !matches!(self.traffic.popularity, Popularity::Mix | Popularity::Data);
        let mut spelled = Vec::new();
        for key in all_keys().filter(|key| key.name != "n" || has_n) {
            let text = (key.get)(self);
            let is_main = ["alpha", "n", "c"].contains(&key.name);
            if !text.is_empty() && (is_main || text != (key.get)(&default)) {
                spelled.push((key, text));
            }
        }
        spelled
    }

    /// The part of a link after its `#`.
    pub fn to_link(&self) -> String {
        write(self)
    }
}
