//! The command line: a thin face of the library for scripts and very large files.

mod arguments;
mod before;
mod explain;
mod files;
mod fleet;
mod inspect;
mod meter;
mod size;
#[cfg(test)]
mod tests;

use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::Arc;

use clap::ArgMatches;
use clap::error::ErrorKind;

use crate::Error;
use crate::engine::observed;
use crate::engine::statistics::describe_logged_cache;
use crate::engine::{Env, Kind, Plan};
use crate::import::Imported;
use crate::library::command::SWEEP;
use crate::library::open_link;
use crate::library::tables::Context;
use crate::report::csv::Table;
use crate::scenario::{
    Against, Capacity, LACKS, Lost, Now, Popularity, Scenario, View, keys, link, quantities, skew, typed,
};
use crate::spelling::parse;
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
            let lack = LACKS.iter().find(|lack| lack.0 == error.message());
            let remedy = lack.map(|lack| format!("; give one with --{}", lack.1)).unwrap_or_default();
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
        if scenario.cache.now.is_none() && scenario.shows_its_cache() {
            scenario.set_now(Some(Now::Auto));
        }
    }
    let mut meter = meter::Meter::new("Computing");
    let mut context = Context::new(env, move |progress| meter.show(progress));
    let output = match command {
        "link" => {
            let (scenario, faults) = open_link(scenario.clone(), value(matches, "url").unwrap_or_default());
            let fault = faults.first().map(|fault| Error::new(format!("the link is damaged: {fault}")));
            fault.map_or_else(|| figures(&mut context, &scenario, value(matches, "figure"), &mut notes), Err)
        }
        _ => apply_flags(&mut scenario, matches, &mut notes).and_then(|sizes| match command {
            "size" if sizes.len() > 1 => Err(Error::at("c", "a TTL is found for one size")),
            "size" => context.plan(&scenario).and_then(|plan| size::run(&mut context, &plan, matches, &mut notes)),
            "view" | "explain" | "fleet" if sizes.len() > 1 => Err(Error::at("c", "a view takes one size")),
            "fleet" => fleet::run(&mut context, &scenario, &mut notes),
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
    let is_practical = command == "fleet" || scenario.asks_about_origin();
    if is_practical
        && !["size", "link"].contains(&command)
        && has_no_skew(&scenario, matches)
        && !scenario.guesses_skew()
    {
        notes.push("Warning: No skew was given, and alpha = 1 is only a guess. Give --alpha or --seen.".into());
    }
    // This clears the meter's line.
    drop(context);
    output.inspect(|_| notes.iter().for_each(|text| note(text)))
}

/// Whether α is only the default.
fn has_no_skew(scenario: &Scenario, matches: &ArgMatches) -> bool {
    scenario.traffic.popularity == Popularity::Zipf
        && scenario.traffic.seen.is_empty()
        && value(matches, "alpha").is_none()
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
    // A skew in shares depends on N.
    let (skews, others): (Vec<_>, Vec<_>) = given.into_iter().partition(|flag| flag.0 == "alpha");
    for (name, text) in others.into_iter().chain(skews).filter(|flag| flag.0 != "c") {
        // `--target 80` can only be a percentage.
        let is_percentage =
            (typed::SHARES.contains(&name) || name == "target") && parse::real(text).is_ok_and(|number| number > 1.0);
        let text = if is_percentage { format!("{text}%") } else { text.into() };
        notes.extend(is_percentage.then(|| format!("--{name} is read as {text}.")));
        scenario.set(name, &text)?;
        let is_in_shares = name == "alpha" && skew::is_in_shares(&text);
        notes.extend(is_in_shares.then(|| format!("--alpha is read as {}.", scenario.traffic.alpha)));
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
    let is_overloaded = table.notes.iter().any(|note| note.ends_with(view::measures::NO_STEADY_LATENCY));
    if table.rows.iter().all(|row| row[1..].iter().all(Option::is_none)) && !is_overloaded {
        return Err(Error::new(table.notes.join("; ")));
    }
    Ok(csv(table, notes))
}

fn csv(mut table: Table, notes: &mut Vec<String>) -> String {
    notes.append(&mut table.notes);
    table.to_csv()
}

/// The chart that programs get from a view whose first chart is a newer one, unless they ask in that one's terms.
fn usual_figure(scenario: &Scenario) -> Option<&'static str> {
    let is_in_old_terms = !scenario.asks_about_origin() && scenario.lost == Lost::default();
    match scenario.view {
        View::Levels if is_in_old_terms => Some("second"),
        View::WarmUp if is_in_old_terms => Some("warmup"),
        _ => None,
    }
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
    let usual = usual_figure(scenario).filter(|id| ids.contains(id));
    let figure = report.figures.iter().find(|figure| wanted.or(usual).is_none_or(|id| id == figure.id));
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
        ids.retain(|&id| id != figure.id);
        notes.push(format!("Other charts, by --figure: {}.", ids.join(", ")));
    }
    Ok(csv(Table::of_figure(figure), notes))
}
