//! "How this is computed": each formula with the present numbers in it, in words, and its source.

use crate::engine::measure::measure_at;
use crate::engine::subject::{Case, Focus, Subject};
use crate::engine::work::{Results, Work};
use crate::model::che::Clock;
use crate::model::{Distinct, Hint, random};
use crate::report::mathml;
use crate::scenario::{Popularity, Scenario, View};
use crate::series::Series;
use crate::spelling::format;

pub const FRICKER: &str =
    "Fricker, Robert and Roberts, “A Versatile and Accurate Approximation for LRU Cache Performance”";
pub const HASSLINGER: &str = "Hasslinger, Ntougias, Hasslinger and Hohlfeld, “Analysis of the LRU Cache StartUp Phase and Convergence Time and Error Bounds on Approximations by Fagin and Che”";
pub const COUPON: &str =
    "Poojary et al., “A coupon collector based approximation for LRU cache hits for Zipf requests”";
pub const FRESHNESS: &str = "Poojary, Moharir and Jagannathan, “Caching under Content Freshness Constraints”";
pub const VANICHPUN: &str = "Vanichpun and Makowski, “The output of a cache under the independent reference model”";
const MARTINA: &str =
    "Martina, Garetto and Leonardi, “A unified approach to the performance analysis of caching systems”";
const FLAJOLET: &str = "Flajolet, Gardy and Thimonier, “Birthday paradox, coupon collectors, caching algorithms and self-organizing search”";

#[derive(Clone, Debug, PartialEq)]
pub struct Method {
    pub title: String,
    /// MathML, one line each.
    pub formulas: Vec<String>,
    pub words: &'static str,
    pub source: &'static str,
}

/// Formulas in the notation of `mathml`, separated by `;`. `$x` is a present number.
struct Note {
    name: &'static str,
    formulas: &'static str,
    words: &'static str,
    source: &'static str,
}

const fn note(name: &'static str, formulas: &'static str, words: &'static str, source: &'static str) -> Note {
    Note { name, formulas, words, source }
}

#[rustfmt::skip]
static NOTES: &[Note] = &[
    note("lru-che", "∑ _ i $s ( 1 − e ^ { − p _ i T } ) = $C ⇒ T = $T ; h = ∑ _ i p _ i ( 1 − e ^ { − p _ i T } ) $H",
        "An object is in the cache if it was requested within the last T requests. T is chosen so that, on average, \
         that many objects fill the cache.", FRICKER),
    note("lru-ct", "∑ _ i $s ( 1 − { ( 1 − p _ i ) } ^ T ) = $C ⇒ T = $CT ; h = ∑ _ i p _ i ( 1 − { ( 1 − p _ i ) } ^ T ) $H",
        "The same idea with requests counted one by one. T is then also how long an empty cache takes to fill.", HASSLINGER),
    note("lru-exact", "1 − h _ i = ∫ _ 0 ^ ∞ p _ i e ^ { − p _ i t } P ( X _ { − i } ( t ) ≥ $C ) d t ; h = ∑ _ i p _ i h _ i $H",
        "An object misses if C others were requested since it last was. Their number X is a sum of independent trials, \
         whose law a short Fourier sum gives exactly. On a trace it is counted instead, for all sizes in one pass.", FLAJOLET),
    note("lru-coupon", "t = E [ T _ { $C + 1 } ] − 1 ; h = ∑ _ i p _ i min ( 1 − { ( 1 − p _ i ) } ^ { t − 1 } , frac { L p _ i } { 1 + L p _ i } ) $H",
        "An object stays as long as a coupon collector needs to find C others. With freshness the paper takes the \
         smaller of that rate and the bound, which can be several points too high.", COUPON),
    note("lru-che-per-object", "∑ _ { j ≠ i } ( 1 − e ^ { − p _ j T _ i } ) = $C ; h = ∑ _ i p _ i ( 1 − e ^ { − p _ i T _ i } ) $H",
        "Che's formula with a time for each object, from which its own requests are left out.", FRICKER),
    note("lru-gaussian", "1 − h _ i = ∫ _ 0 ^ ∞ Φ ( frac { m ( t ) − $C } { σ ( t ) } ) p _ i e ^ { − p _ i t } d t ; h $H",
        "The exact integral, with a Gaussian in place of the number of distinct objects.", FRICKER),
    note("lru-asymptotic", "ψ ( β ) = 1 − ∫ _ 0 ^ 1 e ^ { − β / x ^ α } d x = frac $C $N ; T = β N ^ α ∑ _ i i ^ { − α } \"~~~\" h $H",
        "Che's time in the limit of a large Zipf catalogue with a fixed share of it cached.", FRICKER),
    note("oversize", "∑ _ { s _ i ≤ $C } s _ i h _ i = $C ; h $H",
        "Objects larger than the cache bypass it, so they take no room in the sum and never hit.", HASSLINGER),
    note("unused", "∑ _ { s _ i ≤ C } s _ i h _ i = $C − frac { E [ s ^ 2 ] } { 2 E [ s ] } + frac 1 2 ; h $H",
        "Whole objects seldom fill the cache to the last byte. The mean gap, from the sizes s of the objects that miss, \
         is taken off its size.", HASSLINGER),
    note("random-che", "∑ _ i $s frac { p _ i T } { 1 − p _ i + p _ i T } = $C ⇒ T = $RT ; h = ∑ _ i p _ i frac { p _ i T } { 1 − p _ i + p _ i T } $H",
        "A copy lasts about T requests for other objects however often it hits, then waits for its next request to return.", FRICKER),
    note("random-exact", "h = 1 − ( $C + 1 ) frac { E _ { C + 1 } ( p ) } { E _ C ( p ) } $H",
        "A set of objects is cached with a probability proportional to the product of their popularities, for FIFO too. \
         E is the sum of those products.", VANICHPUN),
    note("qlru-che", "h _ i = frac { $q a _ i } { 1 − a _ i + $q a _ i } \",~~\" a _ i = 1 − e ^ { − p _ i T } ; h $H",
        "An object is held if it was requested within T and was then held already, or was admitted.", MARTINA),
    note("2lru-che", "h _ i = frac { a _ 1 a _ 2 } { 1 + a _ 1 − a _ 2 } \",~~\" a _ k = 1 − e ^ { − p _ i T _ k } \",~~\" T _ 1 = $T ; h $H",
        "The filter is an LRU list of names with its own time. The cache's time is then chosen to fill the cache.", MARTINA),
    note("climb-exact", "P ( i _ 1 , … , i _ C ) ∝ ∏ _ k { p ( i _ k ) } ^ { $C − k + 1 } ; h $H",
        "The higher its place, the more an object's popularity counts. All lists are summed, one object at a time.", VANICHPUN),
    note("a0-exact", "h = ∑ _ { i < $C } p _ i + frac { ∑ _ { i ≥ C } p _ i ^ 2 } { ∑ _ { i ≥ C } p _ i } $H",
        "The most popular objects stay for good. The last slot holds whichever of the others came last.", VANICHPUN),
    note("static", "h = ∑ _ { i ≤ $C } p _ i $H",
        "No policy that ignores the future beats keeping the most popular objects while copies stay fresh. With sizes it is \
         a knapsack; with freshness each object kept reaches its bound.", FRESHNESS),
    note("fresh-bound", "h = ∑ _ i p _ i frac { L p _ i } { 1 + L p _ i } $H \",~~\" L = F − 1 = $L",
        "Even a cache that never evicts must fetch again after L requests, in which a copy serves Lp hits.", FRESHNESS),
    note("Freshness", "R = ∑ _ { j < L / T } frac { { ( − p g ) } ^ j { ( L − j T ) } ^ j } { j ! } ( 1 + frac { p ( L − j T ) } { j + 1 } ) ; h _ i = 1 − 1 / R \",~~\" L = $L \",~~\" T = $T",
        "Going stale leaves LRU's order alone, so T stays. R is the number of requests served per fetch, where g is the \
         miss rate without freshness. This takes the place of the rates above.", FRESHNESS),
    note("Simulation", "h ± t _ 0.975 frac s { √ 32 } \",~~seed~\" $seed",
        "Each point is a run that first warms up, then is measured in 32 batches, whose scatter s gives the interval. \
         Policies share the requests. A trace is replayed whole from a cold cache instead.", ""),
    note("Warm-up", "h ^ * ( r ) = ∑ _ i p _ i ( 1 − { ( 1 − p _ i ) } ^ r ) ; ∑ _ i $s ( 1 − { ( 1 − p _ i ) } ^ r ) = $C ⇒ r = $CT",
        "Until the cache is full nothing is evicted, and a request hits if its object has come before. The points are \
         means over many runs.", HASSLINGER),
    note("The miss stream", "p _ i ^ * = frac { p _ i ( 1 − h _ i ) } { ∑ _ j p _ j ( 1 − h _ j ) } ; p ^ * ≺ p ⇔ ∑ _ { i ≤ k } p _ { [ i ] } ^ * ≤ ∑ _ { i ≤ k } p _ { [ i ] } \"~~for~every~\" k ≤ $N",
        "The misses are flatter than the input if, with both sorted, no top group has a larger share. That rests on tiny \
         miss probabilities, which Che's formula gets wrong.", VANICHPUN),
    note("The second level", "w = frac { λ max ( 0 , T _ 2 / k − T _ 1 ) } { 1 − λ T _ 1 } \",~~\" u = ( 1 − λ min ( T _ 2 / k , T _ 1 ) ) e ^ { − w } ; ∑ _ i $s ( 1 − u ^ k ) = C _ 2 \",~~\" h _ 2 = 1 − e ^ { − w } u ^ { k − 1 } ; λ = p ( 1 − h _ 1 ) \",~~\" k = $k \",~~\" T _ 1 = $T",
        "Che's formula on the miss stream, allowing that a cache cannot miss an object twice within its own time. u is \
         the chance that one cache has not missed it lately. With many caches the correction fades.", FRICKER),
    note("Distinct objects", "m ( t ) = ∑ _ i ( 1 − e ^ { − p _ i t } ) \",~~\" { σ ( t ) } ^ 2 = m ( 2 t ) − m ( t ) ; T = $T \",~~\" σ ( T ) = $sigma",
        "Each object has been requested by time t or not, independently of the others, so their number is nearly Gaussian.", FRICKER),
    note("The waiting time", "E [ T _ m ] = ∫ _ 0 ^ ∞ P ( X ( t ) < m ) d t \",~~\" m = $C",
        "The requests until m distinct objects are seen. Its mean and spread are exact at any size, and its whole law \
         for small caches.", COUPON),
    note("The running hit rate", "h ( r ) = frac \"hits\" r \",~~\" r = $step",
        "Both caches run the code that the simulations use. The early misses weigh less and less, so the rate nears the \
         steady state.", HASSLINGER),
];

pub fn methods(scenario: &Scenario, results: &Results) -> Vec<Method> {
    let here = Subject::new(scenario).at(scenario.capacity());
    let shown = scenario.shown_series();
    let mut notes: Vec<(&str, Option<Series>)> = match scenario.view {
        View::Curve | View::Objects => shown
            .iter()
            .filter(|series| !series.is_simulated())
            .map(|&series| (series.row().name, Some(series)))
            .collect(),
        View::WarmUp => vec![("Warm-up", None), ("The waiting time", None)],
        View::Levels => vec![("The second level", None), ("The miss stream", None)],
        View::Why => vec![("Distinct objects", None), ("The waiting time", None)],
        View::Step => vec![("The running hit rate", None)],
    };
    if matches!(scenario.view, View::Curve | View::Objects) {
        notes.extend(here.subject.workload.goes_stale().then_some(("Freshness", None)));
        notes.extend(shown.iter().any(|series| series.is_simulated()).then_some(("Simulation", None)));
    }
    let method = |(name, series): (&str, Option<Series>)| {
        let note = NOTES
            .iter()
            .find(|note| name == note.name || name.strip_suffix(note.name).is_some_and(|start| start.ends_with('-')))?;
        let hit =
            || measure_at(series?, &here, &[Focus::Requests], &mut Work::new(results)).first().map(|value| value.hit);
        let fill_in =
            |token: &str| token.strip_prefix('$').map_or(token.to_string(), |name| number(name, scenario, &here, hit));
        let formulas = note
            .formulas
            .split(';')
            .map(|formula| mathml::render(&formula.split_whitespace().map(fill_in).collect::<Vec<_>>().join(" ")));
        Some(Method {
            title: series.map_or(name, |series| series.row().label).into(),
            formulas: formulas.collect(),
            words: note.words,
            source: note.source,
        })
    };
    law(scenario, &here).into_iter().chain(notes.into_iter().filter_map(method)).collect()
}

fn number(name: &str, scenario: &Scenario, here: &Case, hit: impl Fn() -> Option<f64>) -> String {
    let (groups, capacity) = (here.subject.quick(), here.capacity as f64);
    let value = match name {
        // With freshness, or on a trace, the line's value is not this formula's alone.
        "H" => {
            return hit()
                .map(|hit| {
                    format!(
                        "{} {}",
                        if here.subject.workload.goes_stale() || scenario.replays() { "→" } else { "=" },
                        format::percent(hit, 4)
                    )
                })
                .unwrap_or_default();
        }
        "s" => return if scenario.by_bytes() { "s _ i" } else { "" }.into(),
        "seed" => return scenario.seed.to_string(),
        "C" => capacity,
        "N" => scenario.objects() as f64,
        "T" => here.time(),
        "CT" => Clock::Fagin.time(groups, capacity),
        "RT" => random::fill(groups, capacity, &mut Hint::default()).time,
        "L" if groups.iter().any(|group| group.life != groups[0].life) => return "L _ i".into(),
        "L" => groups[0].life,
        "sigma" => Distinct::new(groups).at(here.time().min(1e300)).variance().sqrt(),
        "q" => scenario.admission,
        "k" => scenario.edges as f64,
        _ => scenario.step as f64,
    };
    format::number(value, 5)
}

fn law(scenario: &Scenario, here: &Case) -> Option<Method> {
    let (top, n) = (format::number(here.subject.workload.segments()[0].top, 4), format::count(scenario.n as f64));
    let shape = match scenario.popularity {
        _ if scenario.view == View::Step => return None,
        Popularity::Zipf => format!("i ^ {{ − {} }}", scenario.alpha),
        Popularity::Geometric => format!("{} ^ {{ i − 1 }}", format::number(scenario.rho, 12)),
        _ => return None,
    };
    Some(Method {
        title: "The requests".into(),
        formulas: vec![mathml::render(&format!("p _ i = {top} · {shape} \",~~\" i ≤ {n}"))],
        words: "Each request is for the object of rank i with this probability, whatever came before. Sums over ranks are taken in a few hundred groups, so N costs nothing.",
        source: "",
    })
}
