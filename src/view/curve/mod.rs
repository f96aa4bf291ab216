//! The Curve view: hit rates against one parameter, with the answer at the sliders.

mod answer;
mod cheapest;
mod data;
mod drawn;
mod errors;
mod facts;
mod family;
mod others;
mod overloads;
mod parameters;
pub mod pins;
mod race;
mod seen;
mod skew;
mod sweep;
mod target;
mod tiles;
mod trace_panels;

pub use cheapest::cheapest_size;
pub use data::{fit_on_sliders, warnings};
pub use others::resolved_plan;
pub use parameters::parameters;
pub use seen::doubts as doubts_of_observed;
pub use sweep::Sweep;
pub use target::{smallest_size, ttl_at_least};

use super::{Reading, line, measures, point, rate_axis, readings};
use crate::engine::{Case, Demand, Focus, Kind, Measurement, Plan, Work, caveat, measure_at, measure_in, refusal};
use crate::report::{Figure, Line, Report, Role};
use crate::scenario::{Against, Measure};
use crate::series::{Holds, Series, Sizes, Trust};
use crate::spelling::format;
use answer::Headline;

/// Up to this many objects, exact values with sizes are quick enough to judge a whole curve by.
const MOST_SIZED_EXACTLY: u64 = 200;

/// A scenario's cases along the axis.
struct Course<'a> {
    plan: &'a Plan,
    sweep: Sweep<'a>,
    readings: Vec<Reading>,
    foci: Vec<Focus>,
    dense: Places,
    sparse: Places,
}

/// Values along the x axis, and the case at each.
struct Places {
    xs: Vec<f64>,
    cases: Vec<Case>,
}

/// A series along the axis, and at the sliders. They are separate jobs, so that moving the slider
/// along the axis keeps the first.
struct Measured {
    series: Series,
    along: Measurement,
    here: Measurement,
}

impl Measured {
    /// Whether it has no value anywhere, and will have none.
    fn is_blank(&self) -> bool {
        self.here.is_blank() && self.along.is_blank()
    }
}

impl<'a> Course<'a> {
    fn new(plan: &'a Plan, sweep: Sweep<'a>) -> Self {
        let readings = readings(plan);
        let (dense, sparse) = (sweep.dense(), sweep.sparse());
        let cases = sweep.cases(&dense);
        let sparse_cases = sparse.iter().map(|x| cases[dense.partition_point(|place| place < x)].clone()).collect();
        Self {
            plan,
            foci: readings.iter().map(|reading| reading.focus).collect(),
            readings,
            sweep,
            dense: Places { xs: dense, cases },
            sparse: Places { xs: sparse, cases: sparse_cases },
        }
    }

    fn places(&self, series: Series) -> &Places {
        if self.plan.is_sparse(series) { &self.sparse } else { &self.dense }
    }

    fn measure(&self, series: Series, work: &mut Work) -> Measured {
        let here = self.measure_at(series, &self.sweep.here, work);
        Measured {
            series,
            along: measure_in(self.plan.plot.y, series, &self.places(series).cases, &self.foci, work),
            here,
        }
    }

    fn measure_at(&self, series: Series, case: &Case, work: &mut Work) -> Measurement {
        measure_in(self.plan.plot.y, series, std::slice::from_ref(case), &self.foci, work)
    }

    /// Named as `shown` would have them.
    fn lines(&self, shown: &Plan, measured: &Measured) -> impl Iterator<Item = Line> {
        self.readings.iter().enumerate().map(move |(focus, reading)| {
            let line = line(shown, measured.series, reading, &self.places(measured.series).xs, &measured.along, focus);
            // Points with no formula beside them are joined, so that the eye can follow a policy.
            let policy = measured.series.policy();
            let has_formula =
                shown.shown_series().iter().any(|other| !other.is_simulated() && other.policy() == policy);
            Line {
                style: if measured.series.entry().is_learned {
                    line.style.colour.trail(policy.row().marker)
                } else if has_formula {
                    line.style
                } else {
                    policy.trail()
                },
                at_cursor: measured
                    .here
                    .get(0, focus)
                    .map(|value| point(shown, self.sweep.here_x, value))
                    .filter(|point| point.y.is_finite()),
                note: measured.here.note.clone().or(line.note),
                pending: line.pending || measured.here.pending,
                ..line
            }
        })
    }

    /// What an approximation is judged by at these cases: the exact value if all have one, else a simulation.
    fn reference(&self, series: Series, cases: &[Case]) -> Option<Series> {
        let (policy, workload) = (series.policy(), &self.sweep.here.subject.workload);
        let holds_along_axis = |exact: &Series| {
            let holds = exact.entry().holds;
            let adds_what_it_lacks = match self.plan.plot.against {
                Against::F => !holds.freshness,
                Against::Grace => !holds.grace,
                Against::Life | Against::Burst => true,
                _ => false,
            };
            if adds_what_it_lacks || (Holds { sizes: Sizes::Any, ..holds }).refusal(workload).is_some() {
                return false;
            }
            if self.plan.kind != Kind::Law {
                return exact.follows_trace() && self.plan.learned().is_none();
            }
            let takes_sizes = holds.sizes == Sizes::SmallCatalogue && workload.objects() <= MOST_SIZED_EXACTLY;
            workload.common_space().is_some() || takes_sizes
        };
        let reaches = |exact: &Series| cases.iter().all(|case| refusal(*exact, case).is_none());
        let exact = policy.exact().filter(holds_along_axis).filter(reaches);
        exact.or(policy.simulation()).filter(|_| series.entry().trust == Trust::Approximate)
    }
}

fn main_figure(course: &Course, all: &[Measured], headline: &Headline) -> Figure {
    let (plan, sweep) = (course.plan, &course.sweep);
    let lines: Vec<Line> = all.iter().flat_map(|measured| course.lines(plan, measured)).collect();
    let is_scaled = lines.iter().flat_map(Line::all_points).any(|point| point.scale.is_some());
    let here = headline.value().map_or(0.0, |value| headline.y(value, plan.capacity()));
    let y = if plan.plot.y.is_share() { rate_axis(plan) } else { measures::axis(plan, here) };
    let title = format!("{} against {}", y.label, sweep.symbol);
    let mut main = Figure::new("curve", title, sweep.axis.clone(), y, lines)
        .in_role(Role::Main)
        .with_cursor(sweep.here_x, sweep.symbol);
    main.zoomable = true;
    if is_scaled {
        main.caption = "A large cache is simulated in miniature, and its margin of error allows for that.".into();
    }
    if plan.plot.zoom.is_some() && plan.plot.y != Measure::Latency {
        main.y.max = main.y.min;
    }
    if plan.plot.y == Measure::Latency && plan.costs.origin_limit.is_some() {
        main.placeholder = "The origin is overloaded all along this axis".into();
    }
    main = measures::with_limit(plan, main);
    if let Some((level, label)) = target::level(plan) {
        main = main.with_rule(false, level, label);
    }
    // A hit rate is one level of the other measures only without a grace, and never of the cost.
    if plan.plot.y.is_share() || (plan.plot.y != Measure::Cost && !plan.hides_fetches()) {
        let as_shown = |hit: f64| plan.y_of(Demand::of_misses(1.0 - hit), 0);
        let is_beside_others = plan.pinned().any(|(_, pin)| pin.own_data().is_none() || pin.is_of_earlier_file());
        let whose = plan.own_data().filter(|_| is_beside_others).map(|data| data.name() + ": ").unwrap_or_default();
        if let Some(cap) = data::cap(plan) {
            main = main.with_rule(false, as_shown(cap), format!("{whose}only first requests miss"));
        }
        if let Some(real) = data::real_hit_rate(plan).map(as_shown) {
            main = main.with_rule(
                false,
                real,
                format!("{whose}your cache, by the log: {}", measures::text(plan.plot.y, real)),
            );
        }
    }
    main
}

/// `given` is the plan before its observations and its scale of TTLs are worked in.
pub fn report(given: &Plan, plan: &Plan, work: &mut Work) -> Report {
    let course = Course::new(plan, Sweep::new(plan));
    let here = &course.sweep.here;
    let (shown, preferred) = series_to_draw(plan, here);
    work.urgently(|work| course.measure_at(preferred, here, work));
    let all: Vec<Measured> = shown.iter().map(|&series| course.measure(series, work)).collect();
    let visible: Vec<&Measured> = all.iter().filter(|measured| !plan.hides(measured.series)).collect();

    // A method may still turn out to have no value, and then another of the same policy answers.
    let preferred = all.iter().find(|measured| measured.series == preferred).unwrap_or(&all[0]);
    let others = visible.iter().copied().filter(|measured| can_stand_in(plan, measured.series, preferred.series));
    let answering =
        std::iter::once(preferred).chain(others).find(|measured| !measured.here.is_blank()).unwrap_or(preferred);
    let headline =
        Headline { plan, here, focus: course.foci[0], series: answering.series, measurement: &answering.here };
    let mut main = main_figure(&course, &all, &headline);
    main.overloads = overloads::stretches(&course, answering);
    let reference = course
        .reference(headline.series, std::slice::from_ref(here))
        .filter(|_| plan.kind == Kind::Law && plan.traffic.seen.is_empty() && !plan.guesses_skew());
    let truth = reference.map(|series| measure_at(series, here, &course.foci, work));
    let details = headline.twice_and_half(work).into_iter().chain(headline.trust(truth.as_ref())).collect();
    let mut report = Report { answer: headline.sentence(), details, ..Report::default() };

    if let Some(caveat) = caveat(headline.series, here).filter(|_| headline.value().is_some()) {
        report.warnings.push(format::capitalised(caveat) + ".");
    }
    target::add(&headline, &shown, &mut report, work);
    cheapest::add(&course, &headline, &mut main, &mut report, work);
    tiles::add(&headline, &shown, &mut report, work);
    skew::add(&course, &headline, &mut main, &mut report, work);
    seen::add(&course, &headline, &mut main, &mut report, work);
    if let (Some(value), Some(trust), false) = (headline.value(), report.details.last_mut(), plan.plot.y.is_share()) {
        // How far to trust it is said of the hit rate.
        trust.insert_str(0, &format!("It hits {}. ", format::percent(value.hit, 3)));
    }
    others::add(given, &course, &headline, &mut main, &mut report, work);
    report.figures.push(main);
    if let Some((strip, ranking)) = race::race(&course, &visible, work) {
        report.figures.push(strip);
        report.facts.push(ranking);
    }
    // With observations, a guess or a server, the formula's own error is the least of the doubts.
    let is_judged =
        |one: &Measured| !one.is_blank() && course.reference(one.series, std::slice::from_ref(here)).is_some();
    report.has_errors = plan.traffic.seen.is_empty()
        && !plan.guesses_skew()
        && here.subject.server.is_none()
        && all.iter().any(is_judged);
    if report.has_errors && plan.plot.show_errors {
        report.figures.extend(errors::strip(&course, &all.iter().collect::<Vec<_>>(), work));
    }
    report.facts.extend(facts::tables(plan, here, &shown, headline.series, work));
    data::add(&headline, &all, &mut report, work);
    report
}

/// A formula for a trace's requests in random order answers another question than a count of the trace does.
fn can_stand_in(plan: &Plan, series: Series, wanted: Series) -> bool {
    series.policy() == wanted.policy() && (plan.kind == Kind::Law || series.follows_trace() || !wanted.follows_trace())
}

/// The series on the chart, and the one that gives the answer. That is the first one's policy, by the first of its
/// series that holds here. If none does, or it is known to be far off, another joins the chart.
pub fn series_to_draw(plan: &Plan, here: &Case) -> (Vec<Series>, Series) {
    let mut shown = plan.shown_series();
    let first = plan.first_series();
    let own = shown.iter().copied().filter(|&series| can_stand_in(plan, series, first) && !plan.hides(series));
    let stand_ins = [first.policy().usual_formula().filter(|_| plan.kind == Kind::Law), first.policy().simulation()];
    let holding = own.chain(stand_ins.into_iter().flatten()).find(|&series| refusal(series, here).is_none());
    let headline = here.suited(holding.unwrap_or(first));
    // A count on a trace holds only without a TTL, so it has no curve along that axis.
    let needs_replay = plan.kind == Kind::Trace && plan.plot.against == Against::F && headline.follows_trace();
    for series in [Some(headline), headline.policy().simulation().filter(|_| needs_replay)].into_iter().flatten() {
        if !shown.contains(&series) {
            shown.push(series);
        }
    }
    (shown, headline)
}
