//! Columns that would split the key's objects further, where neither name nor content settles whether they should.

use super::{Columns, ELSEWHERE};
use crate::import::Role;
use crate::import::cell::hosts::{self, Named};
use crate::import::cell::vocabulary::{has_word, is_named};
use crate::import::cell::{content, query};

impl Columns<'_> {
    /// Loggers call their own machine the host too. Suggests leaving such a column out of a web log's key.
    pub(super) fn possible_machine(&mut self, key: usize) -> Option<String> {
        let is_doubtful = |&index: &usize| {
            let column = &self.values[index];
            let is_machine = is_named(&self.names[index], "host hostname")
                && hosts::named_by(&self.names[index], column) != Named::Site;
            self.roles[index] == Role::Key && is_machine && column.adds_to(&self.values[key])
        };
        let host = (0..self.names.len()).find(is_doubtful).filter(|_| self.values[key].mostly(content::is_locator))?;
        self.roles[host] = Role::Ignore;
        Some(format!("“{}” seems to name the machine that served, but may be the site", self.names[host]))
    }

    /// Suggests every such column as part of the key, and returns the question about the first.
    pub(super) fn possible_part(&mut self, key: usize) -> Option<String> {
        let tells_apart = |&index: &usize| self.values[index].adds_to(&self.values[key]);
        let possible = self.free().filter_map(|index| Some((index, self.what_it_may_be(index, key)?)));
        let parts: Vec<(usize, &str)> = possible.filter(|(index, _)| tells_apart(index)).collect();
        for &(index, _) in &parts {
            self.roles[index] = Role::Key;
        }
        let &(first, what) = parts.first()?;
        Some(format!("“{}” may be {what}, which would be part of the key", self.names[first]))
    }

    fn what_it_may_be(&self, index: usize, key: usize) -> Option<&'static str> {
        let (name, column, keys) = (&self.names[index], &self.values[index], &self.values[key]);
        let key_has = |test: fn(&[u8]) -> bool| {
            (0..self.names.len())
                .any(|part| self.roles[part] == Role::Key && self.values[part].cells.iter().any(|cell| test(cell)))
        };
        let is_locator = keys.mostly(content::is_locator);
        let is_web = self.find(Role::Status).is_some() || keys.mostly(content::is_url);
        let is_file = !is_web && (is_locator || has_word(&self.names[key], "file filename"));
        let is_site = || hosts::may_be_site(name, column);
        let is_query = || !column.is_full() && query::may_be_query(column) && !has_word(name, "cookie range headers");
        if has_word(name, ELSEWHERE) {
            None
        } else if is_locator && !key_has(content::is_url) && !key_has(content::is_host) && is_site() {
            Some("the site's name")
        } else if is_locator && !key_has(|cell| cell.contains(&b'=')) && is_query() {
            Some("the query")
        } else if is_file
            && has_word(name, "offset block chunk")
            && !has_word(name, "size count log")
            && column.is_whole()
        {
            Some("a place in the object")
        } else if !is_locator && has_word(name, "tenant") {
            Some("the owner of the key")
        } else if has_word(&self.names[key], "vaddr virtual") && has_word(name, "pid process asid") {
            Some("the address space")
        } else {
            None
        }
    }
}
