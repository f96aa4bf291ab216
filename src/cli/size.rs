//! Prints the smallest size or the shortest TTL that reaches the target. Without a target it proposes both.

use std::borrow::Cow;

use clap::ArgMatches;

use super::arguments::value;
use crate::Error;
use crate::engine::observed::{self, Band};
use crate::engine::proposal::{UTILISATION, propose};
use crate::engine::shortest_ttl::{Memory, Ttl};
use crate::engine::sizing::Size;
use crate::engine::{Kind, Plan};
use crate::library::tables::{self, Context};
use crate::scenario::{Limit, Measure, Target, Unknown, costs, quantities};
use crate::series::{Policy, Series};
use crate::spelling::format;
use crate::view;

struct Solver<'a, 'b> {
    context: &'a mut Context<'b>,
    target: Target,
    notes: &'a mut Vec<String>,
}

/// In seconds, or in requests where there is no rate.
fn number(ttl: Limit) -> String {
    if let Limit::Seconds(seconds) = ttl { format::exact(seconds) } else { quantities::spell_limit(ttl) }
}

impl Solver<'_, '_> {
    fn cell(&mut self, plan: &Plan, series: Series) -> Result<String, Error> {
        let (name, target) = (series.name(), costs::spell_target(self.target));
        if plan.plot.unknown == Unknown::Ttl {
            return Ok(match self.context.ttl(plan, series, self.target, Memory::AsGiven)? {
                Ttl::Reached { ttl, is_rough: false } => number(ttl),
                Ttl::Reached { ttl, is_rough: true } => {
                    self.notes.push(format!("{name}: the simulation has not settled, so a shorter TTL may do"));
                    format!("at most {}", number(ttl))
                }
                Ttl::Unreachable(best) => {
                    let cap = format::exact(best.hit);
                    self.notes.push(format!("{name}: {target} is unreachable at this size; the cap is {cap}"));
                    "unreachable".into()
                }
            });
        }
        Ok(match self.context.size(plan, series, self.target)? {
            Size::Reached(size) => {
                let fitted = observed::resolved(plan).unwrap_or(Cow::Borrowed(plan));
                let doubts = view::doubts_of_observed(&fitted, &[size]);
                self.notes.extend(doubts.iter().map(|doubt| format!("Warning: {doubt}")));
                size.to_string()
            }
            Size::AtMost(size) => {
                let reason = if plan.kind != Kind::Law {
                    "the sample says too little about smaller caches; give more --memory"
                } else {
                    "the simulation has not settled, so a smaller cache may do"
                };
                self.notes.push(format!("{name}: {reason}"));
                format!("at most {size}")
            }
            Size::MoreThan(size) => {
                self.notes.push(format!(
                    "{name}: that size was seen to fall short, and the fitted law cannot tell how much more it takes"
                ));
                format!("more than {size}")
            }
            Size::Unreachable { cap } => {
                self.notes.push(format!("{name}: {target} is unreachable; the cap is {}", format::exact(cap)));
                if let Ok(Ttl::Reached { ttl, .. }) = self.context.ttl(plan, series, self.target, Memory::Unlimited) {
                    self.notes.push(format!("{name}: it takes a TTL of {} at least", view::ttl_at_least(plan, ttl)));
                }
                "unreachable".into()
            }
        })
    }

    /// The least and the most that other skews call for. Their notes would only repeat.
    fn by_skew(&mut self, [flat, steep]: &[Plan; 2], series: Series) -> Result<[String; 2], Error> {
        let known = self.notes.len();
        let mut ends = [self.cell(steep, series)?, self.cell(flat, series)?];
        self.notes.truncate(known);
        // A single rare rank hits less the steeper the law is.
        if ends[0].parse().unwrap_or(f64::INFINITY) > ends[1].parse().unwrap_or(f64::INFINITY) {
            ends.reverse();
        }
        Ok(ends)
    }
}

pub fn run(context: &mut Context, plan: &Plan, matches: &ArgMatches, notes: &mut Vec<String>) -> Result<String, Error> {
    let has_no_skew = super::has_no_skew(plan, matches);
    let target = match (plan.plot.target, plan.costs.origin_limit) {
        (Some(target), _) => target,
        (None, Some(_)) if plan.kind == Kind::Law && plan.plot.unknown == Unknown::Size => {
            return proposal(context, plan, has_no_skew, notes);
        }
        (None, Some(limit)) => {
            notes.push(format!("The target is {} of the origin's limit.", format::share(UTILISATION)));
            Target::Load(UTILISATION * limit)
        }
        (None, None) => return Err(Error::at("target", "give what to reach, such as 0.9, 1500/s or 10ms")),
    };
    let seeks_ttl = plan.plot.unknown == Unknown::Ttl;
    if seeks_ttl && value(matches, "c").is_none() && plan.cache.now.is_none() && plan.traffic.seen.is_empty() {
        return Err(Error::at("c", "a TTL is found for one size, so give that"));
    }
    notes.extend(tables::remarks(plan));
    let fitted = observed::resolved(plan).unwrap_or(Cow::Borrowed(plan));
    let (skews, has_band) = (plan.skew_range(), !plan.traffic.seen.is_empty() && !seeks_ttl);
    let name = if seeks_ttl { "f" } else { "c" };
    let mut output = format!("series,{name}");
    if has_band || skews.is_some() {
        output += &format!(",{name}_low,{name}_high");
    }
    let (all, mut solver) = (tables::series_to_size(plan), Solver { context, target, notes });
    for &series in &all {
        output += &format!("\n{},{}", series.name(), solver.cell(plan, series)?);
        if let Some(skews) = &skews {
            output += &format!(",{}", solver.by_skew(skews, series)?.join(","));
        } else if has_band {
            let band = Band::for_aim(&fitted, series, tables::aim(plan, target));
            let ends = band.map_or([None; 2], |(band, hit)| band.sizes_for(&fitted, hit));
            output.extend(ends.map(|end| format!(",{}", end.map(|size| size.to_string()).unwrap_or_default())));
        }
    }
    // The columns stay as they are for programs that give no α, so the range is a note.
    let guessed = plan.with(|guessed| guessed.traffic.assumed.alpha = true).skew_range();
    if let Some(guessed) = guessed.filter(|_| has_no_skew && skews.is_none() && !all[0].is_simulated()) {
        let [least, most] = solver.by_skew(&guessed, all[0])?;
        notes.push(format!(
            "Warning: No skew was given, and alpha = 1 is only a guess. From {} to {}, {name} runs from {least} to \
             {most}. One observed hit rate (--seen) narrows it, and so does a log (--file).",
            guessed[0].traffic.alpha, guessed[1].traffic.alpha
        ));
    }
    Ok(output + "\n")
}

fn proposal(context: &mut Context, plan: &Plan, has_no_skew: bool, notes: &mut Vec<String>) -> Result<String, Error> {
    let asked = tables::checked(plan)?.with(|asked| {
        if has_no_skew {
            asked.guess_skew();
        }
        asked.plot.y = Measure::Origin;
    });
    let asked = Plan::of(&asked.measured_in_bytes(asked.has_sizes()));
    let proposal = propose(&asked).map_err(Error::new)?;
    let proposed = Plan::of(&proposal.scenario.with(|quick| {
        (quick.plot.series, quick.plot.show_errors) = (Policy::Lru.usual_formula().map(|formula| vec![formula]), false);
    }));
    notes.extend(context.report(&proposed)?.sentences());
    notes.push(proposal.reasons);
    let size = if proposal.is_reachable { proposed.capacity().to_string() } else { "unreachable".into() };
    Ok(format!("series,c,f\nlru-che,{size},{}\n", number(proposed.cache.f)))
}
