//! Holds what the product said against the truth.

use crate::disease::KINDS;

/// How far the product's `logged` may be from the generator's hit rate.
const LOGGED_TOLERANCE: f64 = 0.015;
/// A share that is further than this from a disease's cost misleads.
const SHARE_TOLERANCE: f64 = 0.05;

#[derive(Debug)]
pub struct Named {
    pub kind: String,
    /// The two ends of its share.
    pub low: f64,
    pub high: f64,
}

pub struct Outcome {
    /// The seed, the cache and the log's file.
    pub description: String,
    pub costs: Vec<(&'static str, f64)>,
    pub hit_rate: f64,
    pub named: Vec<Named>,
    pub logged: Option<f64>,
}

impl Outcome {
    /// How far a true disease's cost is from its share or its range, if it was named.
    fn error(&self, kind: &str) -> Option<f64> {
        let cost = self.costs.iter().find(|cost| cost.0 == kind)?.1;
        let named = self.named.iter().find(|named| named.kind == kind)?;
        Some((cost - cost.clamp(named.low, named.high)).abs())
    }

    pub fn invents(&self) -> bool {
        self.named.iter().any(|named| self.costs.iter().all(|cost| cost.0 != named.kind))
    }

    pub fn misjudges(&self) -> bool {
        self.costs.iter().filter_map(|cost| self.error(cost.0)).any(|error| error > SHARE_TOLERANCE)
    }

    fn misreads(&self) -> bool {
        self.logged.is_none_or(|logged| (logged - self.hit_rate).abs() > LOGGED_TOLERANCE)
    }

    pub fn failures(&self) -> Vec<&'static str> {
        let misses = self.costs.iter().any(|cost| self.error(cost.0).is_none());
        let all = [
            (misses, "missed"),
            (self.misjudges(), "misjudged"),
            (self.invents(), "invented"),
            (self.misreads(), "misread"),
        ];
        all.into_iter().filter_map(|(failed, name)| failed.then_some(name)).collect()
    }
}

/// How many of `kinds` were found, and of how many, in the logs that have so many diseases.
fn found(outcomes: &[Outcome], diseases: usize, kinds: &[&str]) -> (usize, usize) {
    let logs = outcomes.iter().filter(|log| log.costs.len() == diseases);
    let errors = logs.flat_map(|log| log.costs.iter().filter(|cost| kinds.contains(&cost.0)).map(|it| log.error(it.0)));
    (errors.clone().flatten().count(), errors.count())
}

pub fn print(outcomes: &[Outcome]) {
    let mut text = "\n| Disease | Found alone | Found in a pair | Median error, points | Worst error |\n".to_string();
    text += "| --- | --- | --- | --- | --- |\n";
    for kind in KINDS {
        let [alone, paired] = [1, 2].map(|n| found(outcomes, n, &[kind])).map(|(n, all)| format!("{n} of {all}"));
        let mut errors: Vec<f64> = outcomes.iter().filter_map(|log| log.error(kind)).collect();
        errors.sort_by(f64::total_cmp);
        let [median, worst] = [errors.get(errors.len() / 2), errors.last()]
            .map(|error| error.map_or("-".into(), |error| format!("{:.1}", 100.0 * error)));
        text += &format!("| `{kind}` | {alone} | {paired} | {median} | {worst} |\n");
    }
    let [healthy, sick] = [true, false].map(|healthy| {
        let logs = outcomes.iter().filter(|log| log.costs.is_empty() == healthy);
        format!("{} of {}", logs.clone().filter(|log| log.invents()).count(), logs.count())
    });
    text += &format!("\nA cause was invented for {healthy} healthy logs, and for {sick} sick ones.\n\n");
    let named = || outcomes.iter().flat_map(|log| &log.named);
    let open = named().filter(|named| named.high == 1.0).count();
    let misjudged = outcomes.iter().filter(|log| log.misjudges()).count();
    let ranges = named().filter(|named| named.low < named.high).count() - open;
    text += &format!("Of {} shares, {ranges} are ranges and {open} may be more. ", named().count());
    text += &format!("In {misjudged} logs a share is over {} points off.\n\n", 100.0 * SHARE_TOLERANCE);
    for log in outcomes.iter().filter(|log| !log.failures().is_empty()) {
        let Outcome { description, hit_rate, named, logged, .. } = log;
        let failures = log.failures().join(", ");
        text += &format!("- {failures}: {description}; named {named:.3?}; hit {hit_rate:.3}, read as {logged:.3?}\n");
    }
    println!("{text}");
}

pub fn assert_good_enough(outcomes: &[Outcome]) {
    assert_eq!(outcomes.iter().filter(|log| log.misreads()).count(), 0, "logs whose hit rate was misread");
    let invented = outcomes.iter().filter(|log| log.invents()).count();
    assert!(100 * invented < 2 * outcomes.len(), "{invented} of {} logs have an invented cause", outcomes.len());
    let misjudged = outcomes.iter().filter(|log| log.misjudges()).count();
    assert!(100 * misjudged < 5 * outcomes.len(), "{misjudged} of {} logs have a share far off", outcomes.len());
    for (diseases, least_percent) in [(1, 90), (2, 75)] {
        let (named, all) = found(outcomes, diseases, &KINDS);
        assert!(100 * named >= least_percent * all, "{named} of {all} were found in logs with {diseases} of them");
    }
}
