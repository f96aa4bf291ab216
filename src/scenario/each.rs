//! A family of curves: the first series once for each of several values of one key.

use serde::{Deserialize, Serialize};

use super::{Against, Scenario, against_applies, keys};
use crate::Error;
use crate::spelling::parse::{self, Parsed};

/// Each has a pattern of dashes of its own.
const MOST_MEMBERS: usize = 8;

/// The keys that have a single value, and change the workload, the cache or what a miss costs.
const KEYS: &str = "alpha rho hot share n size c f rate q server key-size reserved idle ttl-scale grace min-uses life \
    burst gap loop loop-share warm-up origin-limit hit-time miss-time memory-price miss-price requests seed";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Each {
    pub key: String,
    /// As they were typed, which is how their columns are named.
    pub values: Vec<String>,
}

/// The scenario at one value.
pub struct Member {
    /// It follows the series' name in a column's: `_alpha_0.6`.
    pub suffix: String,
    pub scenario: Scenario,
}

impl Each {
    pub fn parse(text: &str) -> Parsed<Self> {
        let (key, values) = text.split_once(':').ok_or("it takes a key and its values, such as alpha:0.6,0.8,1")?;
        let key = parse::choice(key, &KEYS.split(' ').map(|key| (key, key)).collect::<Vec<_>>())?;
        let checked = |value: &str| match Scenario::default().set_key(key, value) {
            Ok(()) => Ok(value.to_string()),
            Err(fault) => Err(format!("{key} cannot be “{value}”: {}", fault.message())),
        };
        let values = keys::distinct(parse::list(values, checked)?, MOST_MEMBERS)?;
        if values.is_empty() {
            return Err(format!("it takes values after “{key}:”"));
        }
        Ok(Self { key: key.into(), values })
    }

    pub fn spell(&self) -> String {
        format!("{}:{}", self.key, self.values.join(","))
    }
}

impl Scenario {
    /// None without `each`.
    pub(crate) fn members(&self) -> Vec<Member> {
        let Some(Each { key, values }) = &self.plot.each else { return Vec::new() };
        let member = |value: &String| {
            let mut scenario = self.alone();
            if key == "f" {
                scenario.traffic.seen = self.seen_at_their_ttls();
            }
            scenario.traffic.assumed.alpha &= key != "alpha";
            // The value was tried when it was read.
            _ = scenario.set_key(key, value);
            Member { suffix: format!("_{key}_{}", value.replace(' ', "")), scenario }
        };
        values.iter().map(member).collect()
    }

    pub(super) fn check_each(&self) -> Result<(), Error> {
        let Some(Each { key, .. }) = &self.plot.each else { return Ok(()) };
        let fault = |message: String| Err(Error::at("each", message));
        let lacks_n = key == "n" && !against_applies(self, Against::N);
        if key == self.key_along_axis() {
            return fault(format!("{key} is along the x axis, so it cannot also tell curves apart"));
        }
        if keys::law_of(key).is_some_and(|law| law != self.traffic.popularity) || lacks_n {
            return fault(format!("this workload has no {key}"));
        }
        if key == "alpha" && !self.traffic.seen.is_empty() {
            return fault("what you observed decides alpha".into());
        }
        if key == "size" && self.has_own_sizes() {
            return fault("these objects have sizes of their own".into());
        }
        for Member { scenario, .. } in self.members() {
            scenario.check().or_else(|found| fault(found.message().into()))?;
            if scenario.has_rules() != self.has_rules() {
                return fault(format!("give {key} a value of its own first"));
            }
        }
        Ok(())
    }
}
