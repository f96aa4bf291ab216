//! Roles for columns that have names. A name counts only if the values bear it out, and the values can speak for a
//! column whose name says nothing.

mod key;
mod possible_part;

use super::known::SECTOR;
use super::{Layout, Offset};
use crate::import::Role;
use crate::import::cell::column::Column;
use crate::import::cell::vocabulary::{has_word, is_named, is_short_operation, role_of};
use crate::import::cell::{content, time, units, verdict};

/// A column with one of these words tells of another party than the object asked for.
const ELSEWHERE: &str = "referer referrer ref redirect location upstream backend origin service forwarded peer remote \
    route pattern template caller logger source initiator agent kubernetes container";
const PLACES: &str = "offset lba lbn sector block address addr";

struct Columns<'a> {
    names: &'a [String],
    values: Vec<Column<'a>>,
    roles: Vec<Role>,
}

impl Columns<'_> {
    /// The columns with values and no role yet.
    fn free(&self) -> impl Iterator<Item = usize> {
        (0..self.names.len()).filter(|&index| self.roles[index] == Role::Ignore && !self.values[index].is_empty())
    }

    fn find(&self, role: Role) -> Option<usize> {
        self.roles.iter().position(|&own| own == role)
    }

    fn rank(&self, index: usize, role: Role) -> Option<usize> {
        role_of(&self.names[index]).filter(|found| found.0 == role).map(|found| found.1)
    }

    /// Gives the role to the column with the best name for it, or else to the first that seems to have it.
    fn give(&mut self, role: Role, suits: impl Fn(&Column) -> bool, seems: impl Fn(&str, &Column) -> bool) {
        let named = self.free().filter(|&index| suits(&self.values[index]));
        let best = named.filter_map(|index| Some((self.rank(index, role)?, index))).min().map(|best| best.1);
        let seeming = self.free().filter(|&index| seems(&self.names[index], &self.values[index]));
        if let Some(index) = best.or(seeming.min_by_key(|&index| has_word(&self.names[index], ELSEWHERE))) {
            self.roles[index] = role;
        }
    }

    fn give_all(&mut self, role: Role, test: impl Fn(&str, &Column) -> bool) {
        for index in 0..self.names.len() {
            if self.roles[index] == Role::Ignore && test(&self.names[index], &self.values[index]) {
                self.roles[index] = role;
            }
        }
    }

    fn give_time(&mut self) {
        let is_day = |&index: &usize| {
            let column = &self.values[index];
            column.mostly(time::is_day) && (!column.is_numeric() || has_word(&self.names[index], "date day"))
        };
        let day = self.free().find(is_day);
        let clock = self.free().find(|&index| self.values[index].mostly(content::is_clock));
        if let (Some(day), Some(clock)) = (day, clock) {
            (self.roles[day], self.roles[clock]) = (Role::Time, Role::Time);
            return;
        }
        let seems = |name: &str, column: &Column| {
            let has_unit = has_word(name, "time") && units::of_time(name).is_some() && column.varies();
            let says_time =
                (has_word(name, "timestamp unix epoch ts") || has_unit) && (column.rises() || column.falls());
            let names_another = has_word(name, "modified expires expiry id key") || role_of(name).is_some();
            !names_another && (says_time || column.is_surely_time())
        };
        // A column called time may be how long the request took.
        let suits = |column: &Column| {
            column.is_time() && (column.rises() || column.falls() || !column.is_numeric() || column.values()[0] > 1e4)
        };
        self.give(Role::Time, suits, seems);
    }

    fn give_all_but_key(&mut self) {
        self.give_time();
        let is_size = |name: &str, column: &Column| {
            let is_number = if units::of_size(name).is_some() { column.is_numeric() } else { column.is_whole() };
            units::is_size(name) && !has_word(name, ELSEWHERE) && is_number
        };
        self.give(Role::Size, |_| true, is_size);
        if self.find(Role::Size).is_some_and(|size| is_named(&self.names[size], "valuesize")) {
            self.give_all(Role::Size, |name, _| is_named(name, "keysize"));
        }
        let is_unnamed = |name: &str| role_of(name).is_none();
        let is_op = |name: &str, column: &Column| {
            is_unnamed(name) && (column.is_operation() || (has_word(name, "type") && column.mostly(is_short_operation)))
        };
        self.give(Role::Op, |_| true, is_op);
        let is_status = |column: &Column| column.mostly(content::is_status);
        self.give(Role::Status, is_status, |name, column| has_word(name, "status code") && is_status(column));
        let is_cache = |name: &str, column: &Column| {
            let is_flag = has_word(name, "hit cached") && column.mostly(|cell| verdict::flag(cell).is_some());
            is_flag || (column.mostly(content::is_cache_status) && !is_named(name, "key level"))
        };
        self.give(Role::Cache, |column| column.mostly(content::is_cache_status), is_cache);
        // Google leaves out a flag that is false, so the first rows may have none.
        let named = |wanted: &str| self.names.iter().position(|name| is_named(name, wanted));
        if let (None, Some(_), Some(hit)) = (self.find(Role::Cache), named("cachelookup"), named("cachehit")) {
            self.roles[hit] = Role::Cache;
        }
        self.give(Role::Repeat, |_| true, |_, _| false);
        self.give(Role::Count, |_| true, |_, _| false);
    }

    /// Tells a popularity table from a trace. Returns what is unclear, if anything is.
    fn settle_count(&mut self, keys_repeat: bool) -> Option<String> {
        let is_log = [Role::Op, Role::Repeat, Role::Status, Role::Cache].iter().any(|&role| self.find(role).is_some());
        let has_time = self.find(Role::Time).is_some();
        let Some(count) = self.find(Role::Count) else {
            let unknown = self.free().filter(|&index| self.values[index].is_numeric()).last();
            let unknown = unknown.filter(|_| !is_log && !has_time && !keys_repeat)?;
            self.roles[unknown] = Role::Count;
            let is_share = self.values[unknown].mostly(|cell| cell.ends_with(b"%"));
            let name = &self.names[unknown];
            return (!is_share).then(|| format!("no key repeats, so “{name}” may be a popularity table's count"));
        };
        let is_repeat = self.find(Role::Repeat).is_none() && is_named(&self.names[count], "count requests");
        if is_log || (has_time && keys_repeat && is_repeat) {
            self.roles[count] = if is_repeat { Role::Repeat } else { Role::Ignore };
            return None;
        }
        for role in self.roles.iter_mut().filter(|role| **role == Role::Time) {
            *role = Role::Ignore;
        }
        keys_repeat
            .then(|| format!("keys repeat, so “{}” may be a table's count or a trace's repeat", self.names[count]))
    }
}

pub fn assign(layout: &mut Layout) {
    let values = (0..layout.names.len()).map(|index| layout.column(index)).collect();
    let mut columns = Columns { names: &layout.names, values, roles: layout.roles.clone() };
    columns.give_all_but_key();
    let doubt = columns.give_key().or_else(|| columns.settle_count(super::keys_repeat(&layout.sample, &columns.roles)));
    let is_offset = |&index: &usize| columns.roles[index] == Role::Key && has_word(&layout.names[index], PLACES);
    let offset = (0..layout.names.len()).find(is_offset).map(|column| Offset {
        column,
        unit: if has_word(&layout.names[column], "lba lbn sector") { SECTOR } else { 1 },
        is_hexadecimal: !columns.values[column].is_whole(),
    });
    (layout.roles, layout.doubt, layout.offset) = (columns.roles, doubt, offset);
}
