//! Whether a column holds a URL's query.

use super::column::Column;
use super::content;
use super::vocabulary::is_named;

const NAMES: &str = "query querystring querystr csuriquery uriquery urlquery requestquery args qs search params";

/// Its name or its question mark says so. `name` is empty for a column that has none.
pub fn is_query(name: &str, column: &Column) -> bool {
    let is_parameter =
        name.rsplit('.').nth(1).is_some_and(|parent| is_named(parent, "query args querystringparameters"));
    is_named(name, NAMES) || is_parameter || column.mostly(|cell| cell.starts_with(b"?"))
}

/// It has the form of one, as a timing or a cookie may have too.
pub fn may_be_query(column: &Column) -> bool {
    column.mostly(|cell| {
        cell.contains(&b'=') && !cell.ends_with(b"=") && !cell.contains(&b' ') && !content::is_locator(cell)
    })
}
