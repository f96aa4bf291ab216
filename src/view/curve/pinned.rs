//! A second scenario that is kept for comparison: its pale curves, and the change since.

use super::answer::Headline;
use super::{Course, Measured, Sweep, parameters, series_to_draw};
use crate::engine::{Kind, Plan, Work, measure, measure_at, observed};
use crate::report::{Figure, Point, Report, Tile};
use crate::spelling::format;
use crate::view::readings;

#[inline(never)]
pub fn add(course: &Course, headline: &Headline, main: &mut Figure, report: &mut Report, work: &mut Work) {
    let Some(pin) = course.plan.pin.as_deref().map(Plan::of) else { return };
    let Ok(pin) = observed::resolved(&pin) else { return };
    add_curves(course, &pin, main, report, work);
    report.tiles.extend(change(headline, &pin, work).into_iter().flatten());
}

/// From the pinned scenario's own answer to this one's.
fn change(headline: &Headline, pin: &Plan, work: &mut Work) -> Option<[Tile; 2]> {
    let (here, focus) = (Sweep::new(pin).here, readings(pin)[0].focus);
    let series = series_to_draw(pin, &here).1;
    let is_trace_gone = pin.kind != Kind::Law && pin.own_data() != headline.plan.own_data();
    // A pin's log is not learned, so under rules it has no figure.
    if focus != headline.focus || pin.learned().is_some() || (is_trace_gone && series.follows_trace()) {
        return None;
    }
    let (before, now) = (measure_at(series, &here, &[focus], work).first()?, headline.value()?);
    let rates = pin.request_rate().zip(headline.plan.request_rate());
    let factor = now.miss / before.miss * rates.map_or(1.0, |(before, now)| now / before);
    let load = match factor {
        _ if before.miss == now.miss && !factor.is_finite() => "the same".into(),
        _ if !factor.is_finite() => "up from nothing".into(),
        _ if (factor - 1.0).abs() < 5e-4 => "the same".into(),
        ..1.0 => format!("{} less", format::percent(1.0 - factor, 2)),
        ..2.0 => format!("{}% more", format::number(100.0 * (factor - 1.0), 2)),
        _ => format!("{} times as much", format::number(factor, 2)),
    };
    let doubt = if before.settled && now.settled { "" } else { "; a simulation has not settled" };
    Some([
        Tile::new(
            "Hit rate, against the pin",
            format::signed_points(now.hit - before.hit),
            format!("it was {}{doubt}", format::percent(before.hit, 3)),
        ),
        Tile::new("Load on the origin", load, "than when it was pinned"),
    ])
}

fn add_curves(course: &Course, pin: &Plan, main: &mut Figure, report: &mut Report, work: &mut Work) {
    let Some(sweep) = course.sweep.of_other(pin) else {
        return report.warnings.push("The pinned curves cannot be drawn against this axis.".into());
    };
    let pinned = Course::new(pin, sweep);
    let shown = pin.with(|shown| shown.plot.show_miss = course.plan.plot.show_miss);
    let here = pinned.sweep.cases(&[course.sweep.here_x.min(1e18)]).remove(0);
    for series in pin.shown_series().into_iter().filter(|series| !pin.hides(*series)) {
        // A pinned simulation would be run again beside the live one, and a pinned trace may be gone.
        if series.is_simulated() || (pin.kind != Kind::Law && series.follows_trace()) {
            continue;
        }
        let at_cursor = if course.sweep.here_x.is_finite() { &here } else { &pinned.sweep.here };
        let measured = Measured {
            series,
            along: measure(series, &pinned.dense.cases, &pinned.foci, work),
            here: measure_at(series, at_cursor, &pinned.foci, work),
        };
        for mut line in pinned.lines(&shown, &measured) {
            (line.id, line.label, line.tag) = (format!("pinned-{}", line.id), format!("Pinned {}", line.label), None);
            line.series_label = line.series_label.map(|label| format!("Pinned {label}"));
            line.style.faded = true;
            line.at_cursor = line.at_cursor.map(|point| Point { x: course.sweep.here_x, ..point });
            main.lines.push(line);
        }
    }
    main.caption = format!("The pale curves are pinned: {}. {}", parameters(pin), main.caption).trim_end().into();
}
