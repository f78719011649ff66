//! Makes a program faster or safer, and proves that it still makes the same part.
//!
//! Each [`Part`] looks at a simulated [`Draft`] and proposes changes to its lines. The changed text is read and
//! simulated anew, and is the next part's draft only if `verify` finds nothing against it. Start at [`optimize`].

mod air;
mod detour;
mod feeds;
mod figures;
mod holders;
mod links;
mod options;
mod passes;
mod smoothing;
mod space;
mod survey;
#[cfg(test)]
mod tests;
mod verify;

pub use figures::{Figures, Peak};
pub use holders::Assignment;
pub use options::{Measure, Options, Part, Stickouts};
pub use verify::Objection;

use crate::analysis::Coefficients;
use crate::diagnostic::{Diagnostic, Result, Severity, Source};
use crate::job::Prepared;
use crate::machine::Axis;
use crate::program::Language;
use crate::program::gcode::edit::{Changes, Freedom, Listing};
use crate::program::gcode::{self, RotaryPair};
use crate::stock::Stock;
use crate::twin::Record;
use glam::DVec3;
use std::path::Path;
use std::sync::Arc;
use survey::Survey;

/// A program that has been simulated to its end.
#[derive(Clone)]
pub struct Run {
    pub prepared: Arc<Prepared>,
    pub record: Record,
    pub stock: Stock,
}

/// What optimising needs from its caller.
pub struct Workshop<'a> {
    /// With every check that the input had.
    pub simulate: &'a dyn Fn(Prepared) -> Result<Run>,
    /// Told of each part as it begins, and of the share of each long pass over the program. False gives up.
    pub goes_on: &'a dyn Fn(Option<Part>, f64) -> bool,
    /// Of the stock's material, if forces are wanted.
    pub coefficients: Option<Coefficients>,
}

impl Workshop<'_> {
    pub fn tell(&self, part: Option<Part>, share: f64) -> Result<()> {
        (self.goes_on)(part, share).then_some(()).ok_or_else(Diagnostic::cancelled)
    }
}

/// What one part did.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub struct Gain {
    pub part: Part,
    /// Lines with new feeds, added passes, air cuts, links or tool changes.
    pub changes: usize,
    /// Off the cycle time. Passes and tool changes make it negative.
    pub saved_s: f64,
}

pub struct Improved {
    /// The new program's file.
    pub bytes: Vec<u8>,
    pub run: Run,
    pub figures: Figures,
}

pub struct Optimized {
    pub before: Figures,
    /// In the order in which the parts ran.
    pub gains: Vec<Gain>,
    pub assignments: Vec<Assignment>,
    /// The share of the cutting length that kept its feed because it finishes a surface.
    pub finishing_share: f64,
    /// The part that was objected to is None if the trouble came before any.
    pub result: std::result::Result<Improved, (Option<Part>, Objection)>,
}

/// A G-code program on its way.
struct Draft {
    run: Run,
    bytes: Vec<u8>,
    listing: Listing,
}

type Verified = std::result::Result<Draft, Objection>;

impl Draft {
    fn new(run: Run, bytes: Vec<u8>) -> Result<Self> {
        let listing = Listing::of(run.prepared.toolpath.sources[0].clone(), &run.prepared.context)?;
        Ok(Self { run, bytes, listing })
    }

    /// The input's own G-code, or G-code that is written for it.
    fn first(input: &Run, workshop: &Workshop) -> Result<Verified> {
        let (prepared, mut bytes) = (&input.prepared, Vec::new());
        if let Some(error) = prepared.diagnostics.iter().find(|remark| remark.severity == Severity::Error) {
            return Ok(Err(Objection::NotSimulated(error.clone())));
        }
        let source = &prepared.toolpath.sources[0];
        if Language::of(source) == Language::GCode {
            let (path, bytes) = prepared.job.program_bytes()?;
            if Source::decode(&path, bytes.clone())?.text != source.text {
                let message = "the program has changed since it was simulated; open it again";
                return Err(Diagnostic::error("changed-file", message).in_file(&source.name));
            }
            return Self::new(input.clone(), bytes).map(Ok);
        }
        let tilts_in_b = prepared.machine().is_some_and(|machine| machine.unit_of(Axis::B).is_some());
        gcode::write(&prepared.toolpath, if tilts_in_b { RotaryPair::Bc } else { RotaryPair::Ac }, &mut bytes)
            .map_err(|error| Diagnostic::error("unwritable-file", error.to_string()))?;
        Self::verified(input, bytes, None, &input.stock, workshop)
    }

    fn changed(&self, changes: &Changes, part: &Stock, workshop: &Workshop) -> Result<Verified> {
        let edited = self.listing.apply(&self.bytes, changes);
        Self::verified(&self.run, edited.bytes, Some(&edited.origins), part, workshop)
    }

    fn verified(old: &Run, bytes: Vec<u8>, origins: Option<&[u32]>, part: &Stock, shop: &Workshop) -> Result<Verified> {
        let like = &old.prepared.toolpath.sources[0];
        let prepared = Source::decode(Path::new(&like.name), bytes.clone())
            .and_then(|source| old.prepared.with_program(Source { folder: like.folder.clone(), ..source }));
        let run = match prepared {
            Ok(prepared) => (shop.simulate)(prepared)?,
            Err(error) => return Ok(Err(Objection::new_remark(&error, origins))),
        };
        match verify::objection(old, &run, origins, part) {
            Some(objection) => Ok(Err(objection)),
            None => Self::new(run, bytes).map(Ok),
        }
    }

    fn freedom(&self, waypoint: usize) -> Freedom {
        self.listing.freedom(&self.run.prepared.toolpath.waypoints[waypoint])
    }

    /// Whether other moves may take this one's place, with Z as the way out of the cut. A step that cuts nothing
    /// shows that the setup is not what its author had, so it stays. So does a crash, for its author to mend.
    fn may_reroute(&self, waypoint: usize) -> bool {
        let toolpath = &self.run.prepared.toolpath;
        let orientations = [toolpath.before(waypoint).1, toolpath.waypoints[waypoint].orientation];
        let loads = || &self.run.record.loads[self.run.prepared.spans_of(waypoint..waypoint + 1)];
        let crashes = toolpath.waypoints[waypoint].is_rapid() && loads().iter().any(|load| load.removed_mm3 > 0.0);
        self.freedom(waypoint) == Freedom::Shape
            && !crashes
            && self.run.record.steps[toolpath.waypoints[waypoint].step as usize].peak_mrr > 0.0
            && orientations.iter().all(|o| o.angles().map_or(o.nominal_axis() == DVec3::Z, |all| all == DVec3::ZERO))
    }

    /// Whether this move and the one before it may be replaced together.
    fn is_joined(&self, waypoint: usize) -> bool {
        let waypoints = &self.run.prepared.toolpath.waypoints;
        let follows = waypoint > 0 && waypoints[waypoint - 1].step == waypoints[waypoint].step;
        follows && self.listing.is_joined(&waypoints[waypoint])
    }

    /// The start and the end of a move.
    fn ends(&self, waypoint: usize) -> [DVec3; 2] {
        let toolpath = &self.run.prepared.toolpath;
        [toolpath.before(waypoint).0, toolpath.waypoints[waypoint].tip]
    }
}

/// Changes to a draft, and how many things they do.
#[derive(Default)]
struct Proposal {
    changes: Changes,
    count: usize,
}

/// An error means that the options or the job cannot be used. A result that fails its checks is no error.
pub fn optimize(input: &Run, options: &Options, workshop: &Workshop) -> Result<Optimized> {
    options.check(&input.prepared)?;
    let before = Figures::of(input, workshop)?;
    let mut optimizer =
        Optimizer { input, options, workshop, gains: Vec::new(), assignments: Vec::new(), finishing_share: 0.0 };
    let result = optimizer.all_parts()?;
    let Optimizer { gains, assignments, finishing_share, .. } = optimizer;
    Ok(Optimized { before, gains, assignments, finishing_share, result })
}

struct Optimizer<'a> {
    input: &'a Run,
    options: &'a Options,
    workshop: &'a Workshop<'a>,
    gains: Vec<Gain>,
    assignments: Vec<Assignment>,
    finishing_share: f64,
}

impl Optimizer<'_> {
    fn all_parts(&mut self) -> Result<std::result::Result<Improved, (Option<Part>, Objection)>> {
        let mut draft = match Draft::first(self.input, self.workshop)? {
            Ok(draft) => draft,
            Err(objection) => return Ok(Err((None, objection))),
        };
        for part in Part::ALL.into_iter().filter(|&part| self.options.includes(part)) {
            self.workshop.tell(Some(part), 0.0)?;
            let seconds = draft.run.prepared.duration();
            let (changes, next) = self.one_part(part, &draft)?;
            draft = match next.transpose() {
                Ok(next) => next.unwrap_or(draft),
                Err(objection) => return Ok(Err((Some(part), objection))),
            };
            self.gains.push(Gain { part, changes, saved_s: seconds - draft.run.prepared.duration() });
        }
        let figures = Figures::of(&draft.run, self.workshop)?;
        Ok(Ok(Improved { bytes: draft.bytes, run: draft.run, figures }))
    }

    /// The number of changes, and the next draft if there are any.
    fn one_part(&mut self, part: Part, draft: &Draft) -> Result<(usize, Option<Verified>)> {
        let (options, workshop) = (self.options, self.workshop);
        let proposal = match part {
            Part::Holders => holders::propose(draft, &self.input.prepared, options, workshop, &mut self.assignments)?,
            Part::Passes => passes::propose(draft, &self.survey(draft)?, options, workshop)?,
            Part::Air => air::propose(draft, &self.survey(draft)?, options, workshop)?,
            Part::Links => links::propose(draft, options, workshop)?,
            Part::Feeds => return self.feeds(draft),
        };
        Ok((proposal.count, self.try_out(draft, &proposal)?))
    }

    fn survey(&self, draft: &Draft) -> Result<Survey> {
        Survey::of(draft, &self.input.prepared.toolpath, self.workshop)
    }

    fn try_out(&self, draft: &Draft, proposal: &Proposal) -> Result<Option<Verified>> {
        (proposal.count > 0).then(|| draft.changed(&proposal.changes, &self.input.stock, self.workshop)).transpose()
    }

    /// A split move is measured in other places than before, so its load may come out higher. Then aim lower.
    fn feeds(&mut self, draft: &Draft) -> Result<(usize, Option<Verified>)> {
        let survey = self.survey(draft)?;
        self.finishing_share = if self.options.speed_up_finishing { 0.0 } else { survey.finishing_share() };
        let (schedule, mut last) = (feeds::Schedule::new(draft, &survey, self.options, self.workshop)?, (0, None));
        for aim in feeds::AIMS {
            let proposal = schedule.propose(aim);
            let next = match self.try_out(draft, &proposal)? {
                Some(Ok(next)) => {
                    Some(schedule.objection(&Figures::of(&next.run, self.workshop)?).map_or(Ok(next), Err))
                }
                other => other,
            };
            last = (proposal.count, next);
            if !matches!(&last.1, Some(Err(objection)) if objection.is_of_load()) {
                break;
            }
        }
        Ok(last)
    }
}
