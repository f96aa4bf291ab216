//! The Step through view: up to four small caches, a request at a time.

pub mod quiz;
mod rules;
#[cfg(test)]
mod tests;
mod walk;

pub use walk::{Origin, Side, Walk, shrunk, table, walk};

use self::walk::Script;
use crate::engine::{Focus, Plan, Work, measure_at, refusal};
use crate::report::{Axis, Figure, Line, Point, Report, Role, Sentence, Stroke, Unit};
use crate::scenario::{LONGEST_WALK, MOST_SLOTS};
use crate::series::Policy;
use crate::sim::Outcome;
use crate::spelling::format;

const STROKES: [Stroke; 4] = [Stroke::Solid, Stroke::Dashed, Stroke::Dotted, Stroke::DashDot];

/// Whether α makes any difference to the walk.
pub fn uses_skew(plan: &Plan) -> bool {
    let knows_popularity = plan.walk.policies.iter().any(|policy| policy.spec().knows_popularity);
    plan.walk.sequence.is_empty() || (knows_popularity && Script::of(plan).origin == Origin::Letters)
}

/// A policy's steady hit rate under the law, as a level line. Where no formula is exact, a simulation stands in.
fn long_run(script: &Script, policy: Policy, id: String, xs: [f64; 3], work: &mut Work) -> Option<Line> {
    let exact = policy.exact().filter(|series| refusal(*series, &script.case).is_none());
    let series = exact.or(policy.simulation())?;
    let measurement = measure_at(series, &script.case, &[Focus::Requests], work);
    let label = format!("{}, {}", policy.label(), if series.is_exact() { "exact" } else { "long run" });
    let level = measurement.first().into_iter().flat_map(|value| xs.map(|x| Point::at(x, value.hit)));
    Some(Line { pending: measurement.pending, ..Line::new(id, label, policy.row().colour.line(Stroke::Wide), level) })
}

fn running(script: &Script, walk: &Walk, work: &mut Work) -> Figure {
    let (made, is_drawn) = (walk.made as f64, walk.origin == Origin::Drawn);
    // The law says nothing of the user's own letters, but released commands print its columns beside them.
    let has_long_run = is_drawn || (walk.origin == Origin::Letters && !work.is_watched);
    let round_end = [20.0, 50.0, 100.0, 200.0, 500.0, 1000.0].into_iter().find(|&end| end >= made);
    let end = if has_long_run { round_end.unwrap_or(LONGEST_WALK as f64) } else { walk.requests.len() as f64 };
    let mut lines = Vec::new();
    for (index, side) in walk.sides.iter().enumerate() {
        let (policy, mut hits) = (side.policy, 0.0);
        let so_far = side.outcomes.iter().zip(1..).map(|(&outcome, made): (_, u32)| {
            hits += f64::from(u8::from(outcome == Outcome::Hit));
            Point::at(f64::from(made), hits / f64::from(made))
        });
        let style = policy.row().colour.line(STROKES[index]);
        lines.push(Line::new(format!("running{}", index + 1), format!("{} so far", policy.label()), style, so_far));
        if has_long_run {
            lines.extend(long_run(script, policy, format!("steady{}", index + 1), [0.0, made, end], work));
        }
    }
    let x = Axis::linear("requests", "Requests", Unit::Count).over(0.0, end);
    let mut figure = Figure::new("running", "The running hit rate", x, Axis::share("hit", "Hit rate"), lines);
    figure.placeholder = "No request has been made yet".into();
    if has_long_run && !is_drawn {
        figure.caption = "The steady columns are the long run under a Zipf law, and are not of your requests.".into();
    }
    figure.in_role(if is_drawn { Role::Main } else { Role::Panel }).with_cursor(made, "")
}

/// The first place at which a line rises.
fn anomaly(line: &Line) -> Option<String> {
    let rise = line.points.windows(2).find(|pair| pair[1].y > pair[0].y)?;
    let (faults, frames) = (format::counted(rise[0].y, "fault"), format::counted(rise[0].x, "frame"));
    Some(format!("{} has {faults} with {frames}, and {} with {}.", line.label, rise[1].y, rise[1].x))
}

fn faults_by_frames(script: &Script, walk: &Walk) -> Figure {
    // One frame more than there are objects shows that the lines have come to rest.
    let most = (script.objects() + 1).clamp(walk.slots.max(2), MOST_SLOTS as usize) as u64;
    let line = |(index, side): (usize, &Side)| {
        let points = (1..=most).map(|frames| Point::at(frames as f64, script.faults(side.policy, frames) as f64));
        Line::new(format!("faults{}", index + 1), side.policy.label(), side.policy.trail(), points)
    };
    let lines: Vec<Line> = walk.sides.iter().enumerate().map(line).collect();
    let anomalies: Vec<String> = lines.iter().filter_map(anomaly).collect();
    let caption = if anomalies.is_empty() {
        "Over the whole string. One more frame never costs a fault here.".into()
    } else {
        format!("Over the whole string. Belady's anomaly: {}", anomalies.join(" "))
    };
    let x = Axis::linear("frames", "Frames", Unit::Count).over(1.0, most as f64);
    let y = Axis::linear("faults", "Faults", Unit::Count).over(0.0, 1.05 * walk.requests.len() as f64);
    Figure::new("faults", "Faults against the number of frames", x, y, lines)
        .with_cursor(walk.slots as f64, "")
        .captioned(caption)
}

/// A reference string is answered in its textbooks' word.
fn answer(walk: &Walk) -> Sentence {
    let (noun, room, count): (&str, &str, fn(&Side) -> usize) = match walk.origin {
        Origin::Words => ("fault", "frame", Side::faults),
        Origin::Drawn | Origin::Letters => ("hit", "slot", Side::hits),
    };
    if walk.made == 0 {
        let (caches, room) = (["Two", "Three", "Four"][walk.sides.len() - 2], format::counted(walk.slots as f64, room));
        return Sentence::plain(format!("{caches} empty caches of {room} are about to serve the same requests."));
    }
    let part = |(index, side): (usize, &Side)| {
        let count = count(side) as f64;
        format!(
            "{} has {}",
            side.policy.label(),
            if index == 0 { format::counted(count, noun) } else { format::count(count) }
        )
    };
    let parts: Vec<String> = walk.sides.iter().enumerate().map(part).collect();
    let counts = format::listed(&parts);
    Sentence::new(format!("After {}, ", format::counted(walk.made as f64, "request")), counts, ".")
}

fn details(plan: &Plan, script: &Script) -> Vec<String> {
    if script.origin == Origin::Drawn {
        return vec![format!("The requests are drawn from {}.", rules::law(plan))];
    }
    let (requests, objects) =
        (format::counted(script.requests.len() as f64, "request"), format::counted(script.objects() as f64, "object"));
    let mut details = vec![format!(
        "The string has {requests} for {objects}. A fault is a miss, and those that fill the frames count too."
    )];
    details.extend(rules::popularity(plan, script.origin));
    details
}

#[inline(never)]
pub fn report(plan: &Plan, work: &mut Work) -> Report {
    let script = Script::of(plan);
    let walk = script.walk(plan);
    let mut figures = vec![running(&script, &walk, work)];
    // The totals would tell what is yet to be guessed.
    if walk.origin != Origin::Drawn && !(plan.page.guess && walk.coming().is_some()) {
        figures.push(faults_by_frames(&script, &walk));
    }
    let warnings = rules::beaten_optimum(plan).into_iter().collect();
    Report { answer: answer(&walk), details: details(plan, &script), warnings, figures, ..Report::default() }
}
