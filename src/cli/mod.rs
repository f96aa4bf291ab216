//! The command line: a thin face of the library for scripts and very large files.

mod arguments;
mod explain;
mod files;
mod inspect;
mod meter;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::Arc;

use clap::ArgMatches;
use clap::error::ErrorKind;

use crate::Error;
use crate::engine::observed::{self, Band};
use crate::engine::sizing::Size;
use crate::engine::statistics::describe_logged_cache;
use crate::engine::{Env, Kind, Plan};
use crate::import::Imported;
use crate::library::command::SWEEP;
use crate::library::open_link;
use crate::library::tables::{self, Context};
use crate::report::csv::Table;
use crate::scenario::{Against, Capacity, NEEDS_RATE, NEEDS_SIZE, Now, Scenario, View, keys, link, quantities, typed};
use crate::series::Policy;
use crate::spelling::{format, parse};
use crate::view;
use arguments::{value, values};

const BAD_INPUT: u8 = 2;

/// Runs the command that the process was started with.
pub fn run() -> ExitCode {
    let result = match arguments::command().try_get_matches() {
        Ok(matches) => execute(&matches),
        // The help and the version are errors to clap.
        Err(error) if !error.use_stderr() => error.exit(),
        Err(error) if error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => error.exit(),
        Err(error) => Err(Error::new(arguments::one_line(&error))),
    };
    match result.and_then(|output| print(&output)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            let dashes = if error.key().is_some() { "--" } else { "" };
            let remedy = match error.message() {
                NEEDS_SIZE => "; give one with --size",
                NEEDS_RATE => "; give one with --rate",
                _ => "",
            };
            note(&format!("hitcurve: {dashes}{error}{remedy}"));
            ExitCode::from(BAD_INPUT)
        }
    }
}

fn print(output: &str) -> Result<(), Error> {
    match io::stdout().write_all(output.as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(format!("cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}

/// One line, whatever the user's text in it has.
fn note(text: &str) {
    _ = writeln!(io::stderr(), "{}", text.replace(char::is_control, " "));
}

fn execute(matches: &ArgMatches) -> Result<String, Error> {
    let Some((command, matches)) = matches.subcommand() else { return Ok(String::new()) };
    let files::Files { imported, statistics } = files::read(matches, command)?;
    let warnings = imported.iter().flat_map(|imported| files::warnings(&imported.reading));
    let warnings: Vec<String> = warnings.map(|warning| format!("Warning: {warning}")).collect();
    if command == "inspect" {
        warnings.iter().for_each(|warning| note(warning));
        let not_requests =
            || Error::new("the file holds a server's statistics, not requests: give it to curve with --stats");
        return imported.map(inspect::json).ok_or_else(not_requests);
    }
    if command == "explain" && imported.as_ref().is_some_and(|imported| imported.data.is_doubted) {
        // It has no chart to show beside the doubt, so the doubt is its error.
        return Err(Error::new(warnings[0].trim_start_matches("Warning: ")));
    }
    let (mut scenario, mut env, mut notes): (Scenario, Env, Vec<String>) = Default::default();
    if let Some(imported) = imported {
        let asks_to_learn = command == "explain" || value(matches, "now").is_some() || statistics.is_some();
        notes = [warnings, files::notes(&imported, asks_to_learn && imported.data.cache.is_some())].concat();
        let Imported { data, trace, .. } = imported;
        scenario.use_data(data);
        env = trace.map(Arc::new);
    }
    match &statistics {
        Some(statistics) if scenario.traffic.data.is_some() => {
            notes.push(describe_logged_cache(statistics, &mut scenario).map_err(|reason| Error::at("stats", reason))?);
        }
        Some(statistics) => scenario = files::described(statistics, &mut notes)?,
        None => {}
    }
    if command == "explain" {
        scenario.view = View::Misses;
        if scenario.cache.now.is_none() && scenario.own_data().is_some_and(|data| data.cache.is_some()) {
            scenario.set_now(Some(Now::Auto));
        }
    }
    let mut meter = meter::Meter::new("Computing");
    let mut context = Context::new(env, move |progress| meter.show(progress));
    let output = match command {
        "link" => {
            let (scenario, faults) = open_link(scenario, value(matches, "url").unwrap_or_default());
            let fault = faults.first().map(|fault| Error::new(format!("the link is damaged: {fault}")));
            fault.map_or_else(|| figures(&mut context, &scenario, value(matches, "figure"), &mut notes), Err)
        }
        _ => apply_flags(&mut scenario, matches, &mut notes).and_then(|sizes| match command {
            "size" => context.plan(&scenario).and_then(|plan| size(&mut context, &plan, &mut notes)),
            "view" | "explain" if sizes.len() > 1 => Err(Error::at("c", "a view takes one size")),
            "explain" => explain::run(&mut context, &scenario, matches, &mut notes),
            "view" => figures(&mut context, &scenario, value(matches, "figure"), &mut notes),
            _ => context.plan(&scenario).and_then(|plan| {
                // A learned cache has a size of its own, so it is swept only on request.
                let is_swept = SWEEP.iter().any(|&name| name != "y" && value(matches, name).is_some());
                let sizes =
                    if matches!(plan.kind, Kind::Learned(_)) && !is_swept { vec![plan.capacity()] } else { sizes };
                curve(&mut context, &plan, &sizes, &mut notes)
            }),
        }),
    };
    // This clears the meter's line.
    drop(context);
    output.inspect(|_| notes.iter().for_each(|text| note(text)))
}

/// Refuses flags that describe two workloads at once.
fn check_one_workload(names: &[&str], has_file: bool) -> Result<(), Error> {
    let clash = |name: &str, other: &str| Err(Error::new(format!("--{name} cannot go with --{other}")));
    let laws: Vec<&str> = names.iter().copied().filter(|name| keys::law_of(name).is_some()).collect();
    if let Some(other) = laws.iter().find(|name| keys::law_of(name) != keys::law_of(laws[0])) {
        return clash(other, laws[0]);
    }
    if names.contains(&"seen") && names.contains(&"alpha") {
        return Err(Error::new("--alpha cannot go with --seen, which decides it"));
    }
    let has_n = names.contains(&"n");
    match laws.first() {
        _ if has_file && has_n => clash("n", "file"),
        Some(law) if has_file => clash(law, "file"),
        Some(&"classes") if has_n => clash("n", "classes"),
        _ => Ok(()),
    }
}

/// Returns the sizes that `--c` lists.
fn apply_flags(scenario: &mut Scenario, matches: &ArgMatches, notes: &mut Vec<String>) -> Result<Vec<u64>, Error> {
    let given: Vec<(&str, &str)> =
        link::all_keys().filter_map(|key| Some((key.name, value(matches, key.name)?))).collect();
    let names: Vec<&str> = given.iter().map(|&(name, _)| name).collect();
    check_one_workload(&names, scenario.traffic.data.is_some())?;
    if names.contains(&"seen") {
        // Statistics may have been read first, and what the user has seen is no estimate.
        scenario.traffic.assumed.ttl = false;
    }
    for &(name, text) in given.iter().filter(|flag| flag.0 != "c") {
        // `--target 80` can only be a percentage.
        let is_percentage = typed::SHARES.contains(&name) && parse::real(text).is_ok_and(|number| number > 1.0);
        let text = if is_percentage { format!("{text}%") } else { text.into() };
        notes.extend(is_percentage.then(|| format!("--{name} is read as {text}.")));
        scenario.set(name, &text)?;
    }
    for name in ["correct", "rule"] {
        values(matches, name).into_iter().try_for_each(|text| scenario.set_flag(name, text))?;
    }
    if value(matches, "n").is_none() && !scenario.traffic.seen.is_empty() {
        scenario.traffic.assumed.n = true;
        scenario.traffic.n = observed::roomier_catalogue(&Plan::of(scenario)).unwrap_or(scenario.traffic.n);
    }
    let sizes = parse::list(value(matches, "c").unwrap_or_default(), quantities::capacity)
        .map_err(|fault| Error::at("c", fault))?;
    if sizes.is_empty() && value(matches, "c").is_some() {
        return Err(Error::at("c", "it needs a size"));
    }
    let typed =
        ["c", "c2", "seen"].into_iter().filter_map(|name| value(matches, name)).flat_map(|text| text.split(','));
    let typed = typed.filter_map(|text| text.split(':').next());
    notes.extend(typed.filter_map(|text| quantities::other_reading(text, scenario.has_sizes())));
    if scenario.traffic.size.is_some() && scenario.has_own_sizes() {
        notes.push("--size has no effect, because these objects have sizes of their own.".into());
    }
    let in_bytes = |size: &Capacity| matches!(size, Capacity::Bytes(_));
    // Without sizes of its own, a question about an observed cache is in that cache's unit.
    let observed = scenario.traffic.seen.first().map(|seen| seen.size).filter(|_| sizes.is_empty());
    let is_memory = sizes.is_empty() && Plan::of(scenario).contents().is_some();
    if scenario.cache.now.is_some() && sizes.is_empty() {
        scenario.cache.c = Capacity::Now;
        return Ok(Vec::new());
    }
    let is_none =
        scenario.cache.now.is_some() && scenario.has_sizes() && sizes.iter().all(|&size| size == Capacity::Objects(0));
    let by_bytes = is_none || matches.get_flag("bytes") || is_memory || sizes.iter().chain(&observed).any(in_bytes);
    if by_bytes && sizes.iter().any(|size| !in_bytes(size) && *size != Capacity::Objects(0)) {
        return Err(Error::at("c", "give every size in bytes with a unit, or none"));
    }
    scenario.cache.c = sizes.first().copied().or(observed).unwrap_or(scenario.cache.c);
    if by_bytes && !scenario.by_bytes() {
        scenario.cache.c = Capacity::Bytes(sizes.first().map_or(0, |&size| scenario.amount(size)));
    }
    Ok(sizes.into_iter().map(|size| scenario.amount(size)).collect())
}

fn curve(context: &mut Context, plan: &Plan, sizes: &[u64], notes: &mut Vec<String>) -> Result<String, Error> {
    let against_c = plan.plot.against == Against::C;
    if !against_c && sizes.len() > 1 {
        return Err(Error::at("c", "a sweep along another axis takes one size"));
    }
    // The default size would otherwise stretch the sweep of a small catalogue.
    let swept = plan.with(|swept| {
        if against_c {
            swept.cache.c = plan.in_unit(0);
        }
    });
    let table = context.curve(&swept, Some(sizes).filter(|sizes| against_c && !sizes.is_empty()))?;
    if table.rows.iter().all(|row| row[1..].iter().all(Option::is_none)) {
        return Err(Error::new(table.notes.join("; ")));
    }
    Ok(csv(table, notes))
}

fn csv(mut table: Table, notes: &mut Vec<String>) -> String {
    notes.append(&mut table.notes);
    table.to_csv()
}

fn size(context: &mut Context, plan: &Plan, notes: &mut Vec<String>) -> Result<String, Error> {
    let target = plan.plot.target.ok_or_else(|| Error::at("target", "give the hit rate to reach, such as 0.9"))?;
    let all = tables::series_to_size(plan);
    notes.extend(tables::remarks(plan));
    let fitted = observed::resolved(plan).unwrap_or(Cow::Borrowed(plan));
    let range = Band::of(&fitted).map(|band| band.sizes_for(&fitted, target));
    let mut output = String::from(if range.is_some() { "series,c,c_low,c_high\n" } else { "series,c\n" });
    for series in all {
        let name = series.name();
        let cell = match context.size(plan, series, target)? {
            Size::Reached(size) => {
                notes
                    .extend(view::doubts_of_observed(&fitted, &[size]).iter().map(|doubt| format!("Warning: {doubt}")));
                size.to_string()
            }
            Size::AtMost(size) => {
                let reason = if plan.kind != Kind::Law {
                    "the sample says too little about smaller caches; give more --memory"
                } else {
                    "the simulation has not settled, so a smaller cache may do"
                };
                notes.push(format!("{name}: {reason}"));
                format!("at most {size}")
            }
            Size::MoreThan(size) => {
                notes.push(format!(
                    "{name}: that size was seen to fall short, and the fitted law cannot tell how much more it takes"
                ));
                format!("more than {size}")
            }
            Size::Unreachable { cap } => {
                notes.push(format!("{name}: {target} is unreachable; the cap is {}", format::exact(cap)));
                "unreachable".into()
            }
        };
        let end = |size: Option<u64>| size.filter(|_| series.policy() == Policy::Lru).map(|size| size.to_string());
        let ends = range.iter().flatten().map(|&size| format!(",{}", end(size).unwrap_or_default()));
        output += &format!("{name},{cell}{}\n", ends.collect::<String>());
    }
    Ok(output)
}

/// The table behind one of a view's charts.
fn figures(
    context: &mut Context,
    scenario: &Scenario,
    wanted: Option<&str>,
    notes: &mut Vec<String>,
) -> Result<String, Error> {
    if scenario.view == View::Step && wanted == Some("frames") {
        return Ok(view::step::table(&Plan::of(scenario)).to_csv());
    }
    let without_errors = scenario.view == View::Curve && wanted != Some("errors");
    let report = context.report(&scenario.with(|shown| shown.plot.show_errors = !without_errors))?;
    let mut ids: Vec<&str> = report.figures.iter().map(|figure| figure.id).collect();
    ids.extend((scenario.view == View::Step).then_some("frames"));
    let figure = report.figures.iter().find(|figure| wanted.is_none_or(|id| id == figure.id));
    let missing = || {
        if ids.is_empty() {
            Error::new(report.answer.text())
        } else {
            Error::at("figure", format!("this view has {}", ids.join(", ")))
        }
    };
    let figure = figure.ok_or_else(missing)?;
    notes.extend(report.sentences());
    if !figure.caption.is_empty() {
        notes.push(figure.caption.clone());
    }
    if ids.len() > 1 && wanted.is_none() {
        notes.push(format!("Other charts, by --figure: {}.", ids[1..].join(", ")));
    }
    Ok(csv(Table::of_figure(figure), notes))
}
