//! The gallery: the papers' figures and tables, and some practical questions, as links.

mod papers;
mod practice;

pub use practice::LECTURE;

use crate::engine::{Plan, Results, Work};
use crate::report::Figure;
use crate::scenario::{Scenario, View, link};
use crate::series::{Method, Series};

pub struct Example {
    pub id: &'static str,
    /// The paper's figure or table.
    pub place: &'static str,
    pub title: &'static str,
    link: &'static str,
    /// What to notice, and what to drag.
    pub notes: &'static str,
    /// Whether the parameters are ours, because the paper's could not be read or it gives none.
    pub chosen: bool,
}

pub struct Shelf {
    pub title: &'static str,
    pub source: &'static str,
    /// How an example's notes cite the source.
    pub authors: Option<&'static str>,
    pub examples: &'static [Example],
}

impl Example {
    pub fn scenario(&self) -> Scenario {
        link::read(self.link).0.with(|scenario| scenario.page.example = Some(self.id.into()))
    }

    /// Its first chart, with as much as the quick formulas give.
    pub fn sketch(&self) -> Option<Figure> {
        let scenario = self.scenario().with(|small| {
            (small.plot.points, small.plot.target, small.walk.step) =
                (25, None, crate::scenario::sequence::names(&small.walk.sequence).len() as u64);
            // A slow series has no values yet, so its policy's formula stands in.
            let formula = |series: Series| {
                if matches!(series.entry().method, Method::Quick(_)) {
                    Some(series)
                } else {
                    series.policy().usual_formula()
                }
            };
            if small.view == View::Curve {
                small.plot.series = Some(Plan::of(small).shown_series().into_iter().filter_map(formula).collect());
            }
        });
        super::report(&scenario, &mut Work::new(&Results::new())).figures.into_iter().next()
    }

    #[cfg(test)]
    pub fn link(&self) -> &str {
        self.link
    }
}

pub fn all() -> impl Iterator<Item = &'static Example> {
    SHELVES.iter().flat_map(|shelf| shelf.examples)
}

pub fn find(id: &str) -> Option<&'static Example> {
    all().find(|example| example.id == id)
}

const fn given(
    id: &'static str,
    place: &'static str,
    title: &'static str,
    link: &'static str,
    notes: &'static str,
) -> Example {
    Example { id, place, title, link, notes, chosen: false }
}

const fn chosen(
    id: &'static str,
    place: &'static str,
    title: &'static str,
    link: &'static str,
    notes: &'static str,
) -> Example {
    Example { chosen: true, ..given(id, place, title, link, notes) }
}

pub static SHELVES: &[Shelf] = &[
    LECTURE,
    practice::IN_PRACTICE,
    papers::FRICKER_ET_AL,
    papers::HASSLINGER_ET_AL,
    papers::COUPON_COLLECTOR,
    papers::CONTENT_FRESHNESS,
    papers::CACHE_OUTPUT,
];
