//! Weighs what a column's name says against what its values show, for every role but the key's.

use hashbrown::HashSet;

use super::{Layout, rivals};
use crate::import::cell::column::Column;
use crate::import::cell::{content, time, units, verdict, vocabulary};
use crate::import::{Doubt, Options, Role};

/// A size is about the same as at its key's last request in this share of the repeats at least.
const STEADY: f64 = 0.5;

impl Layout {
    pub(super) fn key(&self) -> Vec<Column<'_>> {
        self.columns_of(Role::Key).into_iter().map(|column| self.column(column)).collect()
    }

    pub(super) fn has_locator_in_key(&self) -> bool {
        self.key().iter().any(|part| part.mostly(content::is_locator))
    }

    pub(super) fn steadiness(&self, column: usize, beside: Option<usize>) -> Option<f64> {
        let key: Vec<Column> = self.key().into_iter().chain(beside.map(|other| self.column(other))).collect();
        self.column(column).steadiness(&key.iter().collect::<Vec<_>>())
    }

    pub(super) fn only_column(&self, role: Role) -> Option<usize> {
        if let [column] = self.columns_of(role)[..] { Some(column) } else { None }
    }

    /// Whether the size is that of a request or of one write, which need not stay with the key.
    fn has_passing_sizes(&self) -> bool {
        let has_parts = |&status: &usize| self.column(status).cells.iter().any(|cell| matches!(*cell, b"206" | b"304"));
        self.offset.is_some() || self.ttl().is_some() || self.columns_of(Role::Status).iter().any(has_parts)
    }

    /// The unit of numeric times, as an index of `time::UNITS`, and why it is doubtful if it is.
    pub fn time_unit(&self, column: usize, options: &Options) -> (usize, Option<&'static str>) {
        let named = |name: &str| time::unit_named(name).unwrap_or(0);
        let times = self.column(column);
        let numbers = || times.cells.iter().filter_map(|cell| time::numeric(cell)).collect();
        let values: Vec<f64> = if times.is_numeric() { numbers() } else { times.values() };
        let first = values.first().copied().unwrap_or(0.0);
        if let Some(name) = options.get("time-unit").or(self.known.time_unit) {
            return (named(name), None);
        }
        let by_value = time::likely_unit(first);
        let is_date = time::OUR_ERA.contains(&(first / time::UNITS[by_value].2));
        if let Some(name) = units::of_time(&self.names[column]) {
            // A count of nanoseconds since the start may pass for a date in seconds, but not for one in a finer unit.
            return if is_date && by_value > named(name) {
                (by_value, Some("its name says another unit"))
            } else {
                (named(name), None)
            };
        }
        let step = (values.last().unwrap_or(&first) - first).abs() / values.len().max(1) as f64;
        match values.len() {
            _ if is_date || !times.is_numeric() || !self.known.name.is_empty() => (by_value, None),
            10.. if time::EXCEL_DAYS.contains(&first) && step < 0.01 && !times.is_whole() => {
                (named("d"), Some("it may be seconds, although it looks like a spreadsheet's day numbers"))
            }
            10.. if step / time::UNITS[by_value].2 > 300.0 => {
                (by_value, Some("the requests would then be minutes or days apart"))
            }
            _ => (by_value, None),
        }
    }
}

/// Why a column's values are unlike sizes.
pub(super) fn against_size(layout: &Layout, column: usize) -> Option<&'static str> {
    let (values, is_named) = (layout.column(column), layout.header.is_some() || layout.names[column] == "size");
    if values.cells.len() < 20 {
        return None;
    }
    if values.mostly(content::is_status) && values.distinct() <= 8 && values.cells.contains(&&b"200"[..]) {
        return Some("its values look like statuses");
    }
    if !(values.varies() || (is_named && units::is_size(&layout.names[column]))) {
        return Some("it is the same in every row");
    }
    if values.is_surely_time()
        || (values.rises() && 2 * values.distinct() > values.cells.len() && layout.steadiness(column, None).is_some())
    {
        return Some("it rises from row to row");
    }
    let is_unsteady =
        !layout.has_passing_sizes() && layout.steadiness(column, None).is_some_and(|steady| steady < STEADY);
    is_unsteady.then_some("it changes from one request for a key to the next")
}

/// Mends what names or places suggested, where the values point clearly elsewhere.
pub fn weigh(layout: &mut Layout) {
    if layout.has(Role::Count) || !layout.has(Role::Key) {
        return;
    }
    add_site(layout);
    rivals::settle(layout);
    if !layout.known.name.is_empty() || layout.columns_of(Role::Size).len() > 1 {
        return;
    }
    let present = layout.only_column(Role::Size);
    let has_names = layout.header.is_some() || ["jsonl", "pairs", "w3c"].contains(&layout.format);
    let is_web = layout.has_locator_in_key();
    let is_better = |&column: &usize| {
        let values = layout.column(column);
        let may_be =
            if has_names { units::is_size(&layout.names[column]) } else { is_web && column < layout.core_width() };
        let is_steady = || layout.steadiness(column, None).is_some_and(|steady| steady > 0.9);
        let looks_so =
            may_be && values.is_whole() && values.varies() && is_steady() && against_size(layout, column).is_none();
        looks_so || values.mostly(|cell| units::labelled_size(cell).is_some())
    };
    let better: Vec<usize> = layout.columns_of(Role::Ignore).into_iter().filter(is_better).collect();
    let is_weak = |&column: &usize| against_size(layout, column).is_some() || !layout.column(column).varies();
    if let [better] = better[..]
        && present.as_ref().is_none_or(is_weak)
    {
        present.into_iter().for_each(|column| layout.roles[column] = Role::Ignore);
        layout.roles[better] = Role::Size;
    }
}

/// One path that has a size of its own on each site is an object on each.
fn add_site(layout: &mut Layout) {
    let Some(size) = layout.only_column(Role::Size) else { return };
    let Some(alone) = layout.steadiness(size, None).filter(|&steady| steady < 0.75) else { return };
    let explains = |&column: &usize| {
        let is_site = vocabulary::has_word(&layout.names[column], "host router site vhost");
        is_site && layout.steadiness(size, Some(column)).is_some_and(|steady| steady > 0.95_f64.max(alone))
    };
    if let Some(site) = layout.columns_of(Role::Ignore).into_iter().find(explains) {
        layout.roles[site] = Role::Key;
    }
}

fn against_verdicts(layout: &Layout, column: usize) -> Option<&'static str> {
    let (key, mut seen) = (layout.columns_of(Role::Key), HashSet::new());
    // Hits and requests, for a key's first request and for its later ones.
    let mut counts = [[0.0; 2]; 2];
    for row in &layout.sample {
        let is_later = !seen.insert(key.iter().map(|&part| row.cell(part)).collect::<Vec<_>>());
        counts[usize::from(is_later)][0] += f64::from(u8::from(verdict::is_served(row.cell(column))));
        counts[usize::from(is_later)][1] += 1.0;
    }
    let [first, later] = counts.map(|[hits, requests]| (requests >= 20.0).then(|| hits / requests));
    (first? > later? + 0.3).then_some("a key's first request hits more often than its later ones")
}

/// Two columns that could each have a role, unless the user has said which has.
fn rival(layout: &Layout, role: Role, options: &Options) -> Option<(usize, usize)> {
    let names_it =
        |columns: &str| columns.split(',').any(|item| item.rsplit('=').next().map(str::trim) == Some(role.name()));
    let is_told = layout.template.is_some() || options.get("columns").is_some_and(names_it);
    if is_told { None } else { rivals::open(layout, role) }
}

/// What is doubtful about each role. The user's own word for the columns leaves only the time's unit in doubt.
pub fn doubts(layout: &Layout, is_told: bool, options: &Options) -> Vec<Doubt> {
    let mut doubts = Vec::new();
    let mut doubt = |role: Role, column: usize, what: &str, why: Option<&str>| {
        let text = why.map(|why| format!("“{}” is taken for {what}, but {why}.", layout.names[column]));
        doubts.extend(text.map(|text| Doubt { role, text }));
    };
    if let Some(column) = layout.only_column(Role::Time) {
        let (unit, why) = layout.time_unit(column, options);
        let why = why.map(|why| format!("{why}; the “time-unit” option says which unit it has"));
        doubt(Role::Time, column, &format!("the time in {}", time::UNITS[unit].1), why.as_deref());
        let why = (!layout.has_sure_times()).then_some("its values are small and in no order");
        doubt(Role::Time, column, "the time", why);
    }
    for (role, what) in rivals::ROLES {
        if let Some((own, other)) = rival(layout, role, options) {
            let why = format!(
                "“{}” may be that too, and differs from it; the “columns” option chooses, as {}={}",
                layout.names[other],
                other + 1,
                role.name()
            );
            doubt(role, own, what, Some(&why));
        }
    }
    if is_told {
        return doubts;
    }
    if let Some(column) = layout.only_column(Role::Size).filter(|_| !layout.has(Role::Count)) {
        let why =
            against_size(layout, column).filter(|_| layout.known.name.is_empty() || layout.column(column).varies());
        doubt(Role::Size, column, "the size", why);
    }
    if let Some(column) =
        layout.only_column(Role::Op).filter(|_| layout.known.name.is_empty() && layout.format != "redis")
    {
        let is_known = |cell: &[u8]| {
            vocabulary::is_operation(cell)
                || vocabulary::is_read(cell)
                || vocabulary::is_short_operation(cell)
                || vocabulary::is_write(cell)
        };
        let why = (!layout.column(column).mostly(is_known)).then_some("its words are not known to read or to write");
        doubt(Role::Op, column, "the operation", why);
    }
    if let Some(column) = layout.only_column(Role::Status).filter(|_| layout.known.name.is_empty()) {
        let statuses = layout.column(column);
        let why = (statuses.distinct() > 25).then_some("it has more values than statuses do");
        doubt(Role::Status, column, "the status", why);
    }
    if let Some(column) = layout.only_column(Role::Cache).filter(|_| layout.known.name.is_empty()) {
        doubt(Role::Cache, column, "the cache's verdict", against_verdicts(layout, column));
    }
    doubts
}
