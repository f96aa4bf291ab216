//! What a change leaves no room for is set aside, and comes back once it fits again.

use super::{Cache, Capacity, Popularity, Scenario};

/// The values that `check` blames under one key.
struct Part {
    key: &'static str,
    name: &'static str,
    is_same: fn(&Scenario, &Scenario) -> bool,
    copy: fn(&Scenario, &mut Scenario),
}

macro_rules! parts {
    ($($key:literal $name:literal $group:ident.$field:ident;)*) => {
        &[$(Part {
            key: $key,
            name: $name,
            is_same: |one, other| one.$group.$field == other.$group.$field,
            copy: |from, to| to.$group.$field.clone_from(&from.$group.$field),
        }),*]
    };
}

#[rustfmt::skip]
static PARTS: &[Part] = parts! {
    "c"          "the cache's size"         cache.c;
    "c2"         "the second level's size"  levels.c2;
    "f"          "the TTL"                  cache.f;
    "idle"       "the idle timeout"         cache.idle;
    "grace"      "the grace"                cache.grace;
    "server"     "the server"               cache.server;
    "reserved"   "the reserved memory"      cache.reserved;
    "now"        "the logged cache"         cache.now;
    "now-policy" "its policy"               cache.own_policy;
    "correct"    "the corrected TTLs"       cache.corrections;
    "rule"       "the rules"                cache.rules;
    "query"      "the change of key"        cache.query;
    "mend"       "what is mended"           cache.mends;
    "min-uses"   "storing on a later request" cache.min_uses;
    "classes"    "the classes' TTLs"        traffic.classes;
    "seen"       "what you observed"        traffic.seen;
    "rate"       "the request rate"         traffic.rate;
    "life"       "how long objects are popular" traffic.life;
    "burst"      "the repeats"              traffic.burst;
    "gap"        "the delay of a repeat"    traffic.gap;
    "loop"       "the loop"                 traffic.circuit;
    "warm-up"    "the part that is left out" simulation.warm_up;
    "rank"       "the ranks"                plot.ranks;
    "x"          "the x axis"               plot.against;
    "each"       "the family of curves"     plot.each;
    "y"          "the y axis"               plot.y;
    "target"     "the target"               plot.target;
    "origin-limit" "the origin's limit"     costs.origin_limit;
    "lost"       "the share that is emptied" lost.share;
    "x2"         "the map's second axis"    plot.second_axis;
};

#[derive(Clone, Default)]
pub struct Aside {
    /// The scenario as the user has set it, while some of that does not fit.
    wished: Option<Box<Scenario>>,
    /// The latest size with the sliders, with a mix and with a file.
    sizes: [Option<Capacity>; 3],
    /// The learned cache, while an ideal one is looked at.
    learned: Option<Box<Cache>>,
}

fn family(popularity: Popularity) -> usize {
    match popularity {
        Popularity::Mix => 1,
        Popularity::Data => 2,
        _ => 0,
    }
}

impl Aside {
    /// The size that a workload had when it was left. One's size says little of another's.
    pub fn size_for(&self, popularity: Popularity) -> Option<Capacity> {
        self.sizes[family(popularity)]
    }

    /// Makes `edited`, which was `before`, fit together. `converted` gives `before` with its sizes in objects and its
    /// times in requests, which is the nearest that a size or a time can come without an object's size or a rate.
    /// Returns the scenario, and what to tell the user.
    pub fn fit(
        &mut self,
        before: &Scenario,
        mut edited: Scenario,
        converted: impl FnOnce() -> Scenario,
    ) -> (Scenario, Vec<String>) {
        self.sizes[family(before.traffic.popularity)] = Some(before.cache.c);
        match (before.cache.now, edited.cache.now) {
            (Some(_), None) => self.learned = Some(Box::new(before.cache.clone())),
            (None, Some(_)) => edited.cache = self.learned.take().map_or(edited.cache, |cache| *cache),
            _ => {}
        }
        let mut next = edited.clone();
        if let Some(wished) = self.wished.take() {
            let untouched = PARTS.iter().filter(|part| (part.is_same)(before, &edited));
            untouched.for_each(|part| (part.copy)(&wished, &mut next));
        }
        if next.check().is_ok() {
            return (next, Vec::new());
        }
        self.wished = Some(Box::new(next.clone()));

        let is_other_workload = before.traffic.popularity != edited.traffic.popularity;
        let mut converted = converted();
        if is_other_workload {
            // A size in bytes cannot be converted for other objects.
            converted.cache.c = Scenario::default().cache.c;
        }
        // Each part that is blamed tries the stand-in that it has already, then a converted one, and then its default.
        let mut blamed: Vec<(&Part, String)> = Vec::new();
        while let Err(fault) = next.check() {
            let Some(part) = PARTS.iter().find(|part| Some(part.key) == fault.key()) else { break };
            match blamed.iter().filter(|(other, _)| other.key == part.key).count() {
                0 => (part.copy)(&edited, &mut next),
                1 if (part.is_same)(before, &edited) => (part.copy)(&converted, &mut next),
                _ => next.reset_blamed(part.key),
            }
            blamed.push((part, fault.message().into()));
        }
        next.repair();

        let (mut names, mut reason, mut is_all_converted) = (Vec::new(), "", true);
        for (part, why) in blamed.iter().filter(|(part, _)| !(part.is_same)(&edited, &next)) {
            names.extend((!names.contains(&part.name)).then_some(part.name));
            reason = why;
            is_all_converted &= (part.is_same)(&converted, &next);
        }
        let names = names.join(", ");
        let notice = match (is_other_workload, is_all_converted) {
            (true, _) => format!("Set aside until you return to that workload: {names}."),
            (false, true) => format!("Converted for now, because {reason}: {names}. Give one, and all is as it was."),
            (false, false) => format!("Set aside for now, because {reason}: {names}."),
        };
        (next, (!names.is_empty()).then_some(notice).into_iter().collect())
    }

    pub fn is_empty(&self) -> bool {
        self.wished.is_none()
    }
}
