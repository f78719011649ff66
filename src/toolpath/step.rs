/// A workingstep, or the run of a program from one tool change to the next. It may have no moves.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Step {
    pub name: String,
    pub tool: u32,
    pub line: u32,
    /// The workplans that hold it, outermost first.
    pub workplans: Vec<String>,
    pub facts: Vec<StepFact>,
    /// Why it could not be machined.
    pub skipped: Option<String>,
}

/// What a step does. Its words are fixed English phrases, so that the window can translate them and convert units.
#[derive(Clone, Debug, PartialEq)]
pub enum StepFact {
    /// Such as `closed pocket`, with the name that the program gives it.
    Feature { kind: &'static str, name: String },
    /// Such as `depth` or `side allowance`.
    Size { what: &'static str, mm: f64 },
    /// Such as `rough milling of bottom and sides`.
    Operation(&'static str),
    /// Such as `contour parallel`, `climb` or `helical entry`.
    Strategy(&'static str),
}
