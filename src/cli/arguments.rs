//! The commands and their flags, from the tables of keys and of import options.

use clap::{Arg, ArgAction, ArgMatches, Command};

use crate::Scenario;
use crate::import::{OPTIONS, Setting};
use crate::library::command::{SWEEP, is_workload};
use crate::scenario::keys::Key;
use crate::scenario::link::all_keys;
use crate::series::Series;

fn flag(name: &'static str, help: impl Into<String>) -> Arg {
    Arg::new(name).long(name).value_name("VALUE").help(help.into()).allow_negative_numbers(true)
}

fn scenario_flags(wanted: impl Fn(&str) -> bool) -> impl Iterator<Item = Arg> {
    let help = |key: &Key| match Scenario::default().get(key.name) {
        Some(default) => format!("{} [default: {default}]", key.help),
        None => key.help.into(),
    };
    let keys =
        all_keys().filter(move |key| !key.page_only && wanted(key.name)).map(move |key| flag(key.name, help(key)));
    let stats = flag(
        "stats",
        "A file with the statistics of Redis, Valkey, memcached, Varnish, ZFS, ccache or Unbound; - for standard input",
    );
    keys.chain([
        stats.value_name("PATH"),
        Arg::new("bytes")
            .long("bytes")
            .action(ArgAction::SetTrue)
            .help("Measure the cache in bytes, where no size says so"),
    ])
}

fn reading_flags() -> impl Iterator<Item = Arg> {
    let option = |option: &Setting| {
        let values = if option.values.is_empty() { String::new() } else { format!(": {}", option.values.join(", ")) };
        let action = if option.name == "where" { ArgAction::Append } else { ArgAction::Set };
        flag(option.name, format!("{}{values} [default: {}]", option.help, option.default))
            .action(action)
            .allow_hyphen_values(option.name == "log-format")
    };
    let memory = flag("memory", "Past this much memory a trace is sampled by key [default: 4GiB]");
    OPTIONS.iter().map(option).chain([memory]).map(|arg| arg.help_heading("Reading a file"))
}

fn with_file(command: Command) -> Command {
    let file = flag(
        "file",
        "A trace, log or popularity table as the workload; - for standard input. It may be given several times",
    );
    let rule = flag("rule", "A TTL for the keys that match, or never: /product/*=1min. It may be given several times");
    let correction = flag(
        "correct",
        "The real TTL of a group that explain names, in place of the learned one. It may be given several times",
    );
    let for_keys = |arg: Arg| {
        let arg = arg.value_name("PATTERN=TTL").action(ArgAction::Append).allow_hyphen_values(true);
        arg.requires("file").help_heading("Reading a file")
    };
    command
        .arg(file.value_name("PATH").action(ArgAction::Append).help_heading("Reading a file"))
        .args([rule, correction].map(for_keys))
        .args(reading_flags().map(|arg| arg.requires("file")))
        // So that a lever's flags can be added to any command.
        .args_override_self(true)
}

pub fn command() -> Command {
    let names: Vec<&str> = Series::all().map(|series| series.name()).collect();
    let series = format!("Series: {}", names.join(", "));
    let figure = || flag("figure", "Which of the view's charts to print [default: its usual one]");
    let curve = Command::new("curve")
        .about("Print hit rates as CSV, at the sizes that --c lists or along a sweep")
        .args(scenario_flags(|name| is_workload(name) || SWEEP.contains(&name) || name == "each"))
        .after_help(format!(
            "Example: hitcurve curve --alpha 0.8 --n 1e6 --c 10,100,1000 --series lru-che,lru-exact\n\n{series}"
        ));
    let size = Command::new("size")
        .about("Print the smallest cache or the shortest TTL that reaches a target, as CSV")
        .args(scenario_flags(|name| is_workload(name) || ["target", "solve", "c"].contains(&name)))
        .after_help(format!(
            "Example: hitcurve size --alpha 0.8 --n 1e6 --target 0.9 --series lru-che\n\nWith --origin-limit and no \
             --target it proposes a size and a TTL.\n\n{series}"
        ));
    let explain = Command::new("explain")
        .about("Say why a cache misses, and what would help most")
        .args(scenario_flags(|name| is_workload(name) || SWEEP.contains(&name)))
        .arg(Arg::new("json").long("json").action(ArgAction::SetTrue).help("Print JSON, for programs"))
        .arg(
            Arg::new("lines")
                .long("lines")
                .action(ArgAction::SetTrue)
                .help("Quote the log's lines that show each cause, with their clients' addresses"),
        )
        .arg(
            flag("before", "An earlier log of the same cache, to compare with. It may be given several times")
                .value_name("PATH")
                .action(ArgAction::Append)
                .requires("file"),
        )
        .arg(flag("before-now", "The size that the cache had then [default: auto]").requires("before"))
        .after_help("Example: hitcurve explain --file access.log");
    let fleet = Command::new("fleet")
        .about("Print what reaches the origin from several caches: separate, shared by hash, or with a second level")
        .args(scenario_flags(|name| {
            is_workload(name) || SWEEP.contains(&name) || ["edges", "c2", "hop"].contains(&name)
        }))
        .after_help("Example: hitcurve fleet --alpha 0.8 --n 1e6 --c 1e4 --edges 30 --c2 3e5 --rate 5000 --f 5min");
    let view = Command::new("view")
        .about("Print the table behind any view of the page, as CSV")
        .args(scenario_flags(|_| true))
        .arg(figure())
        .after_help("Example: hitcurve view --view levels --alpha 0.8 --n 1000 --c 50 --figure sorted");
    let link = Command::new("link")
        .about("Print the table behind a shared link, as CSV")
        .arg(Arg::new("url").value_name("URL").required(true).help("The link, in quotes"))
        .arg(figure());
    let inspect = Command::new("inspect")
        .about("Describe a trace, log or popularity table, as JSON")
        .arg(
            Arg::new("file")
                .value_name("FILE")
                .num_args(1..)
                .default_value("-")
                .help("The file, or several; - for standard input"),
        )
        .args(reading_flags());
    Command::new("hitcurve")
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands([curve, explain, size, fleet, view, link].map(with_file))
        .subcommand(inspect)
}

/// clap's message and its tip, without the usage.
pub fn one_line(error: &clap::Error) -> String {
    let text = error.to_string();
    let lines =
        text.lines().map(str::trim).take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more"));
    lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" ").trim_start_matches("error: ").into()
}

pub fn value<'a>(matches: &'a ArgMatches, name: &str) -> Option<&'a str> {
    matches.try_get_one::<String>(name).ok().flatten().map(String::as_str)
}

/// Every value of a flag that may be given several times.
pub fn values<'a>(matches: &'a ArgMatches, name: &str) -> Vec<&'a str> {
    matches.try_get_many::<String>(name).ok().flatten().into_iter().flatten().map(String::as_str).collect()
}

/// Each flag with a value that the user has given.
pub fn given(matches: &ArgMatches) -> Vec<(String, String)> {
    let pairs = matches
        .ids()
        .flat_map(|id| values(matches, id.as_str()).into_iter().map(move |text| (id.to_string(), text.into())));
    pairs.collect()
}
