//! Applies a formula to a case, and reads each focus from its solution.

use std::borrow::Cow;

use super::{Case, Focus};
use crate::model::{Hint, Model, Problem, Rate, Solution, Wanted};
use crate::workload::Group;

impl Case {
    /// A formula's value for each focus; none for an object that the workload lacks.
    pub fn evaluate(
        &self,
        model: Model,
        groups: &[Group],
        foci: &[Focus],
        hint: &mut Hint,
    ) -> Result<Vec<Option<Rate>>, String> {
        let probes: Vec<u64> = foci.iter().filter_map(|&focus| self.probe_for(focus)).collect();
        let wanted = self.wanted(foci);
        if wanted == Wanted::Probes && probes.is_empty() {
            return Err("that rank is beyond the catalogue, or is requested less than once in 10¹⁰⁰".into());
        }
        let mut groups = Cow::Borrowed(groups);
        for &key in &probes {
            groups.to_mut().push(self.subject.workload.probe(key));
        }

        let mut solution = model(&Problem { probes: &probes, wanted, ..self.problem(&groups) }, hint)?;
        if let Some(replayed) = self.subject.replayed {
            solution.start_cold(replayed.requests as f64, replayed.warm_up);
        }

        let mut probed = solution.probes(probes.len()).iter();
        let read = |&focus: &Focus| match focus {
            Focus::Requests => Some(solution.overall()),
            Focus::Bytes => Some(solution.mean(|group| group.size)),
            Focus::Class(class) => Some(solution.mean(|group| f64::from(u8::from(group.class == class)))),
            Focus::Part(class) => Some(part(&solution, class)),
            Focus::Object { .. } => self.probe_for(focus).and_then(|_| probed.next().copied()),
        };
        Ok(foci.iter().map(read).collect())
    }

    /// The key of the single object that a focus asks about, if the workload has it.
    fn probe_for(&self, focus: Focus) -> Option<u64> {
        let Focus::Object { key, .. } = focus else { return None };
        let workload = &self.subject.workload;
        (key < workload.ranks() && workload.probe(key).p > 1e-100).then_some(key)
    }

    /// The least that the formula must work out.
    fn wanted(&self, foci: &[Focus]) -> Wanted {
        let is_overall = |focus: &Focus| match focus {
            Focus::Requests => true,
            Focus::Bytes => !self.subject.workload.sizes_differ(),
            _ => false,
        };
        // A trace's cold start is allowed for group by group.
        if foci.iter().all(is_overall) && self.subject.replayed.is_none() {
            Wanted::Overall
        } else if foci.iter().all(|focus| matches!(focus, Focus::Object { .. })) {
            Wanted::Probes
        } else {
            Wanted::EachGroup
        }
    }
}

/// A class's share of the space that fresh copies take.
fn part(solution: &Solution, class: usize) -> Rate {
    let mut spaces = [0.0; 2];
    for (group, rate) in solution.groups.iter().zip(&solution.rates) {
        spaces[usize::from(group.class != class)] += group.weight * group.space * rate.hit;
    }
    Rate::from_odds(spaces[0], spaces[1])
}
