//! Loads and forces as text, JSON and CSV. `docs/forces.md` lists the keys and the columns.

use super::text::write_finding;
use super::{Locale, Outcome, Verdict, assumptions, fixed, short, step_title, tool_title};
use crate::analysis::{ForceStats, ForceSummary, Material, MoveLoad, Sample};
use crate::job::Prepared;
use crate::program::Decimal;
use crate::toolpath::Waypoint;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::fmt::Write as _;
use std::io::{self, Write};
use std::ops::Range;

const LISTED_FINDINGS: usize = 10;

const LOAD_COLUMNS: &str = "removed_mm3,peak_mrr_mm3_min,width_mm,depth_mm,mean_force_n,mean_torque_nm,mean_power_w";
const FORCE_COLUMNS: &str =
    "peak_force_n,peak_torque_nm,peak_power_w,peak_chip_mm,peak_deflection_mm,wall_min_mm,wall_max_mm";

/// What following the edges gave.
pub struct Followed {
    pub summary: ForceSummary,
    pub rotation_steps: u64,
    /// By tool.
    pub resolutions: BTreeMap<u32, f64>,
    pub deflection: bool,
}

pub struct ForceReport {
    pub outcome: Outcome,
    pub material: Material,
    /// With the index of each move that cuts.
    pub moves: Vec<(usize, MoveLoad)>,
    /// None for an estimate.
    pub followed: Option<Followed>,
}

impl ForceReport {
    pub fn json(&self) -> Value {
        let (prepared, run) = (&self.outcome.prepared, super::json(&self.outcome));
        let step = |index: usize| {
            let (name, tool) = (step_title(prepared, index, Locale::default()), prepared.toolpath.steps[index].tool);
            let resolution = self.followed.as_ref().and_then(|followed| followed.resolutions.get(&tool));
            let head = json!({ "step": index, "name": name, "tool": tool, "resolution_mm": resolution });
            self.with_figures(head, prepared.step_moves(index))
        };
        json!({
            "verdict": run["verdict"],
            "findings": run["findings"],
            "material": self.material,
            "rotation_steps": self.followed.as_ref().map_or(0, |followed| followed.rotation_steps),
            "total": self.with_figures(json!({}), 0..prepared.toolpath.waypoints.len()),
            "steps": self.cutting_steps().map(step).collect::<Value>(),
        })
    }

    pub fn text(&self) -> String {
        let (Outcome { prepared, record, .. }, locale) = (&self.outcome, Locale::default());
        let method = match &self.followed {
            Some(Followed { rotation_steps, deflection: true, .. }) => {
                format!("{rotation_steps} rotation steps, with deflection")
            }
            Some(Followed { rotation_steps, .. }) => format!("{rotation_steps} rotation steps of a rigid tool"),
            None => "means estimated from the engagement".into(),
        };
        let mut text = format!("{} in {}; {method}\n", prepared.job.title(), self.material.name);
        // Writing to a string cannot fail.
        self.cutting_steps().for_each(|step| _ = self.write_step(&mut text, step));
        for finding in record.findings.iter().take(LISTED_FINDINGS) {
            _ = write_finding(&mut text, &self.outcome, finding, locale);
        }
        if record.findings.len() > LISTED_FINDINGS {
            _ = writeln!(
                text,
                "\n... and {} more findings, which --json lists",
                record.findings.len() - LISTED_FINDINGS
            );
        }
        let ending = [Verdict::of(&record.findings).headline(locale)].into_iter().chain(assumptions(prepared, locale));
        ending.fold(text, |text, line| format!("{text}\n{line}"))
    }

    pub fn write_moves(&self, out: &mut dyn Write) -> io::Result<()> {
        let prepared = &self.outcome.prepared;
        writeln!(out, "line,step,time_s,tool,{LOAD_COLUMNS},{FORCE_COLUMNS}")?;
        for &(index, load) in &self.moves {
            let Waypoint { line, step, .. } = prepared.toolpath.waypoints[index];
            let (time, tool) =
                (short(prepared.move_times(index).start, 4), prepared.toolpath.steps[step as usize].tool);
            write!(out, "{line},{step},{time},{tool}")?;
            let sizes = [load.removed_mm3, load.peak_mrr_mm3_min, load.width_mm, load.depth_mm];
            let means = [load.mean_force_n, load.mean_torque_nm, load.mean_power_w];
            let forces = self.stats(index..index + 1).map_or([None; 7], |stats| self.force_cells(stats));
            let cells = sizes.into_iter().chain(means).map(Some).chain(forces.map(|cell| cell.map(f64::from)));
            for cell in cells {
                write!(out, ",{}", cell.map(|figure| short(figure, 4)).unwrap_or_default())?;
            }
            writeln!(out)?;
        }
        Ok(())
    }

    fn force_cells(&self, stats: ForceStats) -> [Option<f32>; 7] {
        let [force, torque, power, chip] =
            [stats.peak_force_n, stats.peak_torque_nm, stats.peak_power_w, stats.peak_chip_mm].map(Some);
        let [least, most] = [0, 1].map(|end| stats.wall_error_mm.map(|errors| errors[end]));
        [force, torque, power, chip, self.deflects().then_some(stats.peak_deflection_mm), least, most]
    }

    fn cutting_steps(&self) -> impl Iterator<Item = usize> {
        let prepared = &self.outcome.prepared;
        (0..prepared.toolpath.steps.len()).filter(|&step| self.load(prepared.step_moves(step)).is_some())
    }

    fn load(&self, moves: Range<usize>) -> Option<MoveLoad> {
        let first = |index: usize| self.moves.partition_point(|(own, _)| *own < index);
        self.moves[first(moves.start)..first(moves.end)].iter().map(|(_, load)| *load).reduce(MoveLoad::merged)
    }

    fn stats(&self, moves: Range<usize>) -> Option<ForceStats> {
        self.followed.as_ref()?.summary.of(moves)
    }

    fn deflects(&self) -> bool {
        self.followed.as_ref().is_some_and(|followed| followed.deflection)
    }

    fn with_figures(&self, mut head: Value, moves: Range<usize>) -> Value {
        let forces = |stats: ForceStats| {
            json!({
                "peak_force_n": stats.peak_force_n,
                "peak_line": self.outcome.prepared.toolpath.waypoints[stats.peak_move].line,
                "average_force_n": stats.mean_force(),
                "peak_torque_nm": stats.peak_torque_nm,
                "peak_power_w": stats.peak_power_w,
                "energy_j": stats.energy_j,
                "peak_chip_mm": stats.peak_chip_mm,
                "peak_deflection_mm": self.deflects().then_some(stats.peak_deflection_mm),
                "wall_error_mm": stats.wall_error_mm.map(|[min, max]| json!({ "min": min, "max": max })),
            })
        };
        head["load"] = json!(self.load(moves.clone()).unwrap_or_default());
        head["forces"] = json!(self.stats(moves).map(forces));
        head
    }

    fn write_step(&self, out: &mut String, step: usize) -> std::fmt::Result {
        let (prepared, locale) = (&self.outcome.prepared, Locale::default());
        let (load, units) = (self.load(prepared.step_moves(step)).unwrap_or_default(), locale.units);
        let tool = prepared.tool_of(step).map(|tool| tool_title(tool, locale)).unwrap_or_default();
        writeln!(out, "\n{}  {} · {tool}", step + 1, step_title(prepared, step, locale))?;
        let [width, depth] = [load.width_mm, load.depth_mm].map(|mm| short(mm, 2));
        let rate = units.removal_rate(load.peak_mrr_mm3_min);
        writeln!(out, "   Load        up to {rate}, {width} mm wide and {depth} mm deep")?;
        let mean = format!("up to {} N over a turn", short(load.mean_force_n, 0));
        let Some(stats) = self.stats(prepared.step_moves(step)) else {
            let (torque, power) = (short(load.mean_torque_nm, 3), short(load.mean_power_w / 1000.0, 3));
            return writeln!(
                out,
                "   Force       {mean}\n   Spindle     up to {torque} N·m and {power} kW over a turn"
            );
        };
        let (peak, line) = (short(stats.peak_force_n.into(), 0), prepared.toolpath.waypoints[stats.peak_move].line);
        writeln!(out, "   Force       peak {peak} N on line {line}; {mean}")?;
        let (torque, power) = (short(stats.peak_torque_nm.into(), 3), short(f64::from(stats.peak_power_w) / 1000.0, 3));
        writeln!(out, "   Spindle     peak {torque} N·m; up to {power} kW over a turn")?;
        let voxel =
            self.followed.as_ref().and_then(|followed| followed.resolutions.get(&prepared.toolpath.steps[step].tool));
        let (chip, voxel) = (units.length(stats.peak_chip_mm.into()), units.length(voxel.copied().unwrap_or_default()));
        writeln!(out, "   Chip        up to {chip} thick, on voxels of {voxel}")?;
        if self.deflects() {
            let wall = stats.wall_error_mm.map(|[least, most]| {
                let [overcut, leftover] = [-least, most].map(|mm| units.length(mm.max(0.0).into()));
                format!("; walls with up to {leftover} left over and {overcut} overcut")
            });
            let tip = units.length(stats.peak_deflection_mm.into());
            writeln!(out, "   Deflection  up to {tip} at the tip{}", wall.unwrap_or_default())?;
        }
        Ok(())
    }
}

pub fn write_samples_header(out: &mut dyn Write, deflection: bool) -> io::Result<()> {
    let bending = if deflection { ",dx,dy,dz,wall_min_mm,wall_max_mm" } else { "" };
    writeln!(out, "time_s,x,y,z,fx,fy,fz,torque_nm,power_w,chip_mm,angle_deg,line{bending}")
}

pub fn write_samples(out: &mut dyn Write, prepared: &Prepared, samples: &[Sample], deflection: bool) -> io::Result<()> {
    for sample @ Sample { reaction, tip, .. } in samples {
        // A rotation step can be well under a microsecond.
        write!(out, "{}", fixed(sample.time_s, 9))?;
        let felt = [
            reaction.force.x,
            reaction.force.y,
            reaction.force.z,
            reaction.torque_nm,
            sample.power_w,
            reaction.chip_mm,
        ];
        let figures = tip.to_array().into_iter().chain(felt.map(f64::from)).chain([sample.degrees()]);
        figures.map(Decimal::bare).try_for_each(|figure| write!(out, ",{figure}"))?;
        write!(out, ",{}", prepared.toolpath.waypoints[prepared.waypoint_of(sample.moment.span)].line)?;
        if deflection {
            let figures = reaction.deflection.to_array().into_iter().chain(reaction.wall_error.into_iter().flatten());
            figures.map(|mm| Decimal::bare(mm.into())).try_for_each(|figure| write!(out, ",{figure}"))?;
            write!(out, "{}", if reaction.wall_error.is_none() { ",," } else { "" })?;
        }
        writeln!(out)?;
    }
    Ok(())
}
