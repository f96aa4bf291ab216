//! The fields that have no role, and their names.

use super::line::Place;
use super::survey::Survey;
use crate::import::cell::column::Column;
use crate::import::cell::{content, number};

/// `Mozilla/5.0` or `curl/8`, but not `HTTP/1.1` or `DIRECT/10.0.0.1`.
fn is_agent(cell: &[u8]) -> bool {
    let Some((product, version)) = memchr::memchr(b'/', cell).map(|slash| cell.split_at(slash)) else { return false };
    let is_product = product.iter().any(u8::is_ascii_lowercase) && !product.contains(&b':');
    is_product && version.get(1).is_some_and(u8::is_ascii_digit)
}

/// How many cells are of the commonest sort. A place that a list shifts holds several sorts.
fn evenness(column: &Column) -> usize {
    let is_number = |cell: &[u8]| cell.splitn(2, |&byte| byte == b'.').all(|part| number::whole(part).is_some());
    let mut counts = [0; 4];
    for cell in &column.cells {
        let sort = match cell[0] {
            _ if is_number(cell) => 0,
            b'0'..=b'9' => 1,
            first => 2 + usize::from(first.is_ascii_alphabetic()),
        };
        counts[sort] += 1;
    }
    counts.into_iter().max().unwrap_or(0)
}

impl Survey<'_> {
    /// The usual line's fields, each with its number in the line and counted from the steadier end.
    fn fields(&self) -> Vec<(usize, Place)> {
        let (before, after) = self.usual_widths();
        let steadier = |first: Place, second: Place| {
            let evenness = |place: Place| self.column(place).map_or(0, evenness);
            if self.column(first).is_some() && evenness(second) > evenness(first) { second } else { first }
        };
        let front = (0..before).map(|at| (at + 1, steadier(Place::Front(at), Place::BeforeRequest(before - 1 - at))));
        let back = |at: usize| (before + 2 + at, steadier(Place::AfterRequest(at), Place::Back(after - 1 - at)));
        front.chain((0..after).map(back)).collect()
    }

    /// In the combined layout it follows the size and the referrer, whatever it looks like.
    fn usual_agent(&self) -> Option<Place> {
        let (referrer, agent) = (Place::AfterRequest(2), Place::AfterRequest(3));
        let has_referrer = self.column(referrer).is_none_or(|column| column.mostly(content::is_url));
        let is_text = self.column(agent).is_some_and(|column| !column.is_numeric() && !column.describes_request());
        (has_referrer && is_text && self.is_quoted(referrer) && self.is_quoted(agent)).then_some(agent)
    }

    /// Every field that has a value in the first lines and is none of `taken`, with a name that is none of `names`.
    pub fn spare(&self, taken: &[Place], names: &[&str]) -> Vec<(String, Place)> {
        let is_free = |place: Place| self.column(place).is_some() && taken.iter().all(|&own| !self.is_same(own, place));
        let mut fields = self.fields();
        fields.retain(|&(_, place)| is_free(place) && !self.holds_pairs(place));
        let first = |is_before: bool, test: fn(&[u8]) -> bool| {
            let is_on_side = |place: &Place| is_before == matches!(place, Place::Front(_) | Place::BeforeRequest(_));
            let passes = |place: &Place| self.column(*place).is_some_and(|column| column.mostly(test));
            fields.iter().map(|field| field.1).filter(is_on_side).find(passes)
        };
        let known = [
            ("client", first(true, content::is_address)),
            ("referrer", first(false, content::is_url)),
            ("agent", self.usual_agent().or_else(|| first(false, is_agent))),
        ];
        let unlabelled = fields.iter().map(|&(number, place)| {
            let known = known.iter().find(|known| known.1.is_some_and(|own| self.is_same(own, place)));
            (known.map_or(format!("field {number}"), |known| known.0.into()), place)
        });
        let labelled = self.labels.iter().enumerate().map(|(label, name)| (name.clone(), Place::Labelled(label)));
        let mut spare: Vec<(String, Place)> = Vec::new();
        for (mut name, place) in unlabelled.chain(labelled.filter(|field| is_free(field.1))) {
            let others = || names.iter().copied().chain(spare.iter().map(|field| field.0.as_str()));
            while others().any(|other| other.eq_ignore_ascii_case(&name)) {
                name.insert_str(0, "other ");
            }
            spare.push((name, place));
        }
        spare
    }
}
