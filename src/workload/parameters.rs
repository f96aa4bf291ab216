//! The part of a URL's query that tells objects apart.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

/// Which of a query's parameters are part of the key.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Parameters {
    #[default]
    All,
    None,
    Only(Vec<String>),
    AllBut(Vec<String>),
}

/// Parameters that are only ever there to count visitors.
const TRACKING: &str = "utm_* gclid gclsrc gbraid wbraid dclid gad_source gad_campaignid srsltid fbclid igshid msclkid \
    twclid ttclid yclid li_fat_id mc_cid mc_eid _ga _gl _hsenc _hsmi mkt_tok pk_campaign pk_kwd mtm_campaign mtm_kwd";

impl Parameters {
    /// All but those that are known to be for tracking.
    pub fn untracked() -> Self {
        Self::AllBut(TRACKING.split(' ').map(String::from).collect())
    }

    pub fn parse(text: &str) -> Result<Self, String> {
        let names = |list: &str| {
            list.split(',').map(|name| name.trim().to_string()).filter(|name| !name.is_empty()).collect::<Vec<_>>()
        };
        match text.split_once(':').map(|(verb, list)| (verb, names(list))) {
            None if text == "keep" => Ok(Self::All),
            None if text == "drop" => Ok(Self::None),
            Some(("keep", names)) if !names.is_empty() => Ok(Self::Only(names)),
            Some(("drop", names)) if !names.is_empty() => Ok(Self::AllBut(names)),
            _ => Err(format!("“{text}” is not keep, drop, or one with a list, such as drop:utm_source,fbclid")),
        }
    }

    /// A URL without the other parameters, or a query alone if it `is_bare`.
    #[inline(always)]
    pub fn filter<'a>(&self, text: &'a [u8], is_bare: bool) -> Cow<'a, [u8]> {
        if matches!(self, Self::All) { text.into() } else { self.filter_query(text, is_bare) }
    }

    fn filter_query<'a>(&self, text: &'a [u8], is_bare: bool) -> Cow<'a, [u8]> {
        let mark = memchr::memchr(b'?', text);
        let (path, query) = match mark {
            Some(mark) => (&text[..mark], &text[mark + 1..]),
            None if is_bare && !matches!(text, b"" | b"-") => (&b""[..], text),
            None => return if is_bare { Cow::default() } else { text.into() },
        };
        let (names, is_kept) = match self {
            Self::Only(names) => (names, true),
            Self::AllBut(names) => (names, false),
            Self::All | Self::None => return path.into(),
        };
        let is_listed = |pair: &[u8]| {
            let name = pair.split(|&byte| byte == b'=').next().unwrap_or_default();
            names.iter().any(|listed| {
                listed.strip_suffix('*').map_or(listed.as_bytes() == name, |start| name.starts_with(start.as_bytes()))
            })
        };
        let kept: Vec<&[u8]> = query.split(|&byte| byte == b'&').filter(|pair| is_listed(pair) == is_kept).collect();
        if kept.is_empty() { path.into() } else { [path, b"?", &kept.join(&b'&')].concat().into() }
    }
}
