//! The further figures that follow from the answer: the size for a target, the origin's load and a server's memory.

use super::answer::Headline;
use crate::engine::observed::Band;
use crate::engine::sizing::{Size, size_for};
use crate::engine::subject::USUAL_RATE;
use crate::engine::{Focus, Kind, Plan, Work, fits_a_frame, measure_fetches, refusal, stay};
use crate::report::{Facts, Report, Tile};
use crate::series::{Policy, Series};
use crate::spelling::format;
use crate::view::{amount, series_label, staleness};

#[inline(never)]
pub fn add(headline: &Headline, shown: &[Series], report: &mut Report, work: &mut Work) {
    if let Some(target) = headline.plan.plot.target {
        add_sizes(headline, shown, target, report, work);
    }
    report
        .tiles
        .extend([origin_load(headline, work), stay(headline), memory(headline), cliff(headline)].into_iter().flatten());
    report.tiles.extend(sieve_round(headline, shown).into_iter().chain(assumed_rate(headline, shown)));
}

fn add_sizes(headline: &Headline, shown: &[Series], target: f64, report: &mut Report, work: &mut Work) {
    let Headline { plan, here, focus, .. } = *headline;
    let goal = format::share(target) + if focus == Focus::Bytes { " of bytes" } else { "" };
    let mut rows = Vec::new();
    let band = Band::of(plan).filter(|_| focus == Focus::Requests);
    for &series in shown {
        // Searching by simulation is slow, so of those only the headline is sized.
        let is_quick = fits_a_frame(series, std::slice::from_ref(here)) && !series.entry().ignores_capacity;
        if series != headline.series && !is_quick {
            continue;
        }
        let band = band.as_ref().filter(|_| series.policy() == Policy::Lru);
        let corrected = |size: Size| band.map_or(size, |band| band.corrected(plan, size, target));
        let (value, note) = match size_for(series, &here.subject, focus, target, work).map(|size| size.map(corrected)) {
            None => ("…".into(), String::new()),
            Some(Ok(Size::Reached(size))) => {
                (amount(plan, size as f64), band.map(|band| range(plan, band, target, size)).unwrap_or_default())
            }
            Some(Ok(Size::AtMost(size))) => {
                let reason = if plan.kind != Kind::Law {
                    "the sample cannot judge smaller caches"
                } else {
                    "the simulation has not settled"
                };
                (format!("at most {}", amount(plan, size as f64)), reason.into())
            }
            Some(Ok(Size::MoreThan(size))) => {
                (format!("more than {}", amount(plan, size as f64)), "that size was seen to fall short".into())
            }
            Some(Ok(Size::Unreachable { cap })) => {
                let by_fit = if band.is_some() { "by the fitted law, " } else { "" };
                ("unreachable".into(), format!("{by_fit}no size hits more than {}", format::percent(cap, 3)))
            }
            Some(Err(reason)) => ("not found".into(), reason),
        };
        let cell = if note.is_empty() { value.clone() } else { format!("{value}: {note}") };
        rows.push(vec![series_label(plan, series), cell]);
        if series == headline.series {
            report.tiles.push(Tile::new(format!("Size needed to hit {goal}"), value, note));
        }
    }
    if rows.len() > 1 {
        report.facts.push(Facts::new(format!("Smallest cache that hits {goal}"), &["Series", "Size"], rows));
    }
}

fn range(plan: &Plan, band: &Band, target: f64, estimate: u64) -> String {
    let ([least, most], estimate) =
        (band.sizes_for(plan, target).map(|end| end.map(|end| format::round(end as f64, 2))), estimate as f64);
    // Rounding must not leave the estimate outside.
    match [least.map(|least| least.min(estimate)), most.map(|most| most.max(estimate))]
        .map(|end| end.map(|end| amount(plan, end)))
    {
        [Some(least), Some(most)] => format!("expect {least} to {most}"),
        [Some(least), None] => format!("expect {least} or more, perhaps far more"),
        [None, _] => "this is far from what you observed".into(),
    }
}

fn origin_load(headline: &Headline, work: &mut Work) -> Option<Tile> {
    let Headline { plan, series, here, focus, .. } = *headline;
    let has_grace = plan.has_grace() && (plan.learned().is_some() || here.subject.workload.goes_stale());
    if focus == Focus::Requests && has_grace {
        let share = measure_fetches(series, std::slice::from_ref(here), focus, work).first()?.miss;
        let load = plan.request_rate().map(|rate| format!("{} a second; ", format::number(rate * share, 3)));
        let note = format!("{}grace hides the wait, and saves no fetch", load.unwrap_or_default());
        return Some(Tile::new("Requests that reach the origin", format::percent(share, 3), note));
    }
    let rate = headline.plan.request_rate().filter(|_| headline.focus == Focus::Requests)?;
    let load = format!("{} a second", format::number(rate * headline.value()?.miss, 3));
    Some(Tile::new("Requests that reach the origin", load, format!("of {} a second", format::number(rate, 3))))
}

fn stay(headline: &Headline) -> Option<Tile> {
    let Headline { plan, here, .. } = *headline;
    // On a trace the formula's time would be that of its requests in random order.
    let rate = plan.request_rate().filter(|_| headline.series.policy() == Policy::Lru && plan.kind == Kind::Law)?;
    let time = here.time();
    let is_by_idleness = time.is_finite() && time == here.subject.workload.idle;
    let usual = match time {
        f64::INFINITY => "nothing is evicted",
        _ if is_by_idleness => "the idle timeout comes before eviction",
        _ => "after its last request",
    };
    let note = staleness(plan, time).unwrap_or(usual.into());
    let value = if time.is_finite() { format::duration(time / rate) } else { "for ever".into() };
    Some(Tile::new("An object stays in the cache", value, note))
}

fn cliff(headline: &Headline) -> Option<Tile> {
    let Headline { plan, here, .. } = *headline;
    let formula = Policy::Lru.usual_formula()?;
    let cliff = here.cliff().filter(|_| refusal(formula, here).is_none())?;
    let size = here.subject.size_of(cliff.capacity.ceil() as u64) as f64;
    let (about, size) = if cliff.deviation > 0.0 { ("about ", format::round(size, 3)) } else { ("", size) };
    let note = "room for everything that is requested in one round of the loop";
    Some(Tile::new("LRU's cliff is at", format!("{about}{}", amount(plan, size)), note))
}

fn sieve_round(headline: &Headline, shown: &[Series]) -> Option<Tile> {
    let (here, series) = (headline.here, Policy::Sieve.usual_formula()?);
    if !shown.contains(&series) || headline.plan.hides(series) || refusal(series, here).is_some() {
        return None;
    }
    let round = format::spoken(format::round(stay::sieve_round(here)?, 2));
    Some(Tile::new(
        "A round of SIEVE's hand",
        format!("{round} requests"),
        "its formula is the long run, many rounds away",
    ))
}

fn memory(headline: &Headline) -> Option<Tile> {
    let stored = headline.plan.contents()?;
    if headline.plan.by_bytes() {
        let (key, value) = (format::bytes(stored.contents.key as f64), format::bytes(stored.contents.value as f64));
        let note = format!("for a key of {key} and a value of {value}");
        return Some(Tile::new("Memory for each object", format::bytes(stored.footprint() as f64), note));
    }
    let memory = format::bytes(stored.memory_for(headline.here.capacity) as f64);
    Some(Tile::new("Memory needed", memory, format!("in {}", stored.server.label())))
}

fn assumed_rate(headline: &Headline, shown: &[Series]) -> Option<Tile> {
    let reads_clock = shown.iter().filter_map(|series| series.spec()).any(|spec| spec.reads_clock);
    (reads_clock && headline.plan.request_rate().is_none()).then(|| {
        Tile::new(
            "Assumed request rate",
            format!("{} a second", format::count(USUAL_RATE)),
            "Redis goes by the clock; set yours under More",
        )
    })
}
