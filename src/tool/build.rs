//! From a description to profiles: checks, defaults, and the outline of each kind of cutter.

use super::spec::bad;
use super::{HolderStage, Profile, Tool, ToolKind, ToolSpec};
use crate::diagnostic::{Diagnostic, Diagnostics, Result};
use glam::DVec2;
use std::f64::consts::{FRAC_PI_2, PI};

const SIZES_MM: std::ops::RangeInclusive<f64> = 0.001..=5000.0;

fn require(holds: bool, message: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(bad(message)) }
}

impl ToolSpec {
    /// Checks the description and reports each size that had to be assumed.
    pub fn build(&self, diagnostics: &mut Diagnostics) -> Result<Tool> {
        let mut assumed = Vec::new();
        let tool =
            self.assemble(&mut assumed).map_err(|error| bad(format!("tool {}: {}", self.number, error.message)))?;
        if !assumed.is_empty() {
            let message = format!("tool {} ({}): assumed {}", self.number, tool.describe(), assumed.join(", "));
            diagnostics.push(Diagnostic::note("assumed-tool-size", message));
        }
        for key in self.idle_keys() {
            let message = format!("tool {}: a {} has no `{key}`; is its `kind` right?", self.number, self.kind.noun());
            diagnostics.push(Diagnostic::warning("unused-tool-size", message));
        }
        Ok(tool)
    }

    /// The sizes that were given, and that would shape another kind of cutter but not this one.
    fn idle_keys(&self) -> impl Iterator<Item = &'static str> {
        use ToolKind::{Ball, Bull, Dovetail, Drill, Flat, Lollipop, Tapered, Tslot, Vee};
        let is_own_radius = self.r.zip(self.d).is_some_and(|(r, d)| (r - d / 2.0).abs() < 0.01);
        let takes_r = matches!(self.kind, Flat | Bull | Tapered | Tslot);
        let sizes = [
            ("r", self.r, takes_r || (matches!(self.kind, Ball | Lollipop) && is_own_radius)),
            ("angle", self.angle, matches!(self.kind, Tapered | Vee | Drill | Dovetail)),
            ("tip", self.tip, matches!(self.kind, Vee | Drill)),
        ];
        sizes.into_iter().filter(|&(_, size, is_used)| size > Some(0.0) && !is_used).map(|(key, ..)| key)
    }

    fn assemble(&self, assumed: &mut Vec<String>) -> Result<Tool> {
        self.check_ranges()?;
        let cutter = if self.kind == ToolKind::Profile { self.form_cutter()? } else { self.cutter(assumed)? };
        let (flute, width) = (cutter.top(), 2.0 * cutter.widest_radius());
        let stickout = self.stickout.unwrap_or_else(|| {
            let stickout = (flute + width.clamp(5.0, 20.0)).max(self.shoulder.or(self.reach).unwrap_or(0.0));
            assumed.push(format!("a stick-out of {stickout:.1} mm"));
            stickout
        });
        require(stickout >= flute - 1e-6, "`stickout` is shorter than the cutting part")?;
        let shank = self.shank_profile(&cutter, stickout)?;
        let holder = self.holder_profile(2.0 * shank.end().x, stickout, assumed);
        Ok(Tool {
            spec: self.clone(),
            diameter: self.d.unwrap_or(width),
            flute,
            stickout,
            teeth: self.teeth.unwrap_or(if self.pitches.is_empty() { 2 } else { self.pitches.len() as u32 }),
            helix_degrees: self.helix.unwrap_or(30.0),
            cutter,
            shank,
            holder,
        })
    }

    fn check_ranges(&self) -> Result<()> {
        for (key, value) in self.clone().numbers() {
            let range = match key {
                "r" | "tip" => 0.0..=*SIZES_MM.end(),
                "angle" => 0.01..=180.0,
                "helix" => -80.0..=80.0,
                "max_mrr" | "max_force" => 0.001..=1e12,
                "runout" => 0.0..=1.0,
                "runout_angle" => -360.0..=360.0,
                "modulus" => 1.0..=2000.0,
                _ => SIZES_MM,
            };
            if let Some(value) = value.filter(|value| !range.contains(value)) {
                return Err(bad(format!("`{key}` is {value}, and must be from {} to {}", range.start(), range.end())));
            }
        }
        let sizes = |stage: &HolderStage| [stage.d, stage.top_d.unwrap_or(stage.d), stage.length];
        let sound = self.holder.iter().flat_map(sizes).all(|size| SIZES_MM.contains(&size));
        require(sound, "a holder's diameters and lengths must be from 0.001 to 5000")?;
        require(self.teeth.is_none_or(|teeth| (1..=500).contains(&teeth)), "`teeth` must be from 1 to 500")?;
        if !self.pitches.is_empty() {
            let one_each = self.teeth.is_none_or(|teeth| teeth as usize == self.pitches.len());
            let closes =
                (self.pitches.iter().sum::<f64>() - 360.0).abs() < 0.1 && self.pitches.iter().all(|&p| p >= 1.0);
            require(
                one_each && closes,
                "`pitches` must be one angle for each tooth, of 1° or more, that add up to 360",
            )?;
        }
        require(self.profile.is_empty() || self.kind == ToolKind::Profile, "`profile` needs the kind `profile`")?;
        for attachment in &self.attachments {
            let in_range = attachment
                .outline
                .iter()
                .flatten()
                .chain([&attachment.bottom])
                .all(|value| value.abs() <= *SIZES_MM.end());
            let has_area = attachment.outline.len() <= 64 && attachment.convex_outline().len() >= 3;
            require(has_area, "an attachment's outline needs 3 to 64 points around an area")?;
            require(in_range, "an attachment must lie within 5000 mm of the holder's face")?;
            require(
                SIZES_MM.contains(&(attachment.top - attachment.bottom)),
                "an attachment's top is not above its bottom",
            )?;
        }
        Ok(())
    }

    fn cutter(&self, assumed: &mut Vec<String>) -> Result<Profile> {
        let needed =
            |value: Option<f64>, key| value.ok_or_else(|| bad(format!("a {} needs `{key}`", self.kind.noun())));
        let radius = needed(self.d, "d")? / 2.0;
        let mut angle_or = |usual: f64| {
            assumed.extend(self.angle.is_none().then(|| format!("an angle of {usual}°")));
            self.angle.unwrap_or(usual).to_radians()
        };
        let corner = match self.kind {
            ToolKind::Ball | ToolKind::Lollipop => radius,
            ToolKind::Bull => needed(self.r, "r")?,
            _ => self.r.unwrap_or(0.0),
        };
        require(corner <= radius + 1e-9, "`r` is more than half of `d`")?;
        let corner = corner.min(radius);
        // How far the flank leans out for each mm of height.
        let mut lean = 0.0;
        let mut profile = Profile::starting_at(0.0, 0.0);
        match self.kind {
            ToolKind::Vee | ToolKind::Drill => {
                let angle = angle_or(if self.kind == ToolKind::Vee { 90.0 } else { 118.0 });
                let flat = self.tip.unwrap_or(0.0) / 2.0;
                require(flat < radius, "`tip` is not less than `d`")?;
                let point = (radius - flat) / (angle / 2.0).tan();
                // A long, slender point may stop cutting before it reaches the full diameter.
                let share = self.flute.map_or(1.0, |flute| (flute / point).min(1.0));
                profile.line_to(flat, 0.0);
                profile.line_to(flat + (radius - flat) * share, point * share);
            }
            ToolKind::Dovetail => {
                let angle = angle_or(60.0);
                require(angle < FRAC_PI_2, "a dovetail's `angle` must be under 90")?;
                lean = -1.0 / angle.tan();
                profile.line_to(radius, 0.0);
            }
            ToolKind::Lollipop => {
                require(self.neck_radius(radius) < radius, "a lollipop's `neck` must be less than `d`")?;
                profile.arc_about(DVec2::Y * radius, PI - (self.neck_radius(radius) / radius).asin());
                return Ok(profile);
            }
            _ => {
                let half =
                    if self.kind == ToolKind::Tapered { needed(self.angle, "angle")?.to_radians() / 2.0 } else { 0.0 };
                require(half < 1.5, "`angle` is too wide for a taper")?;
                lean = half.tan();
                profile.line_to(radius - corner, 0.0);
                profile.arc_about(DVec2::new(radius - corner, corner), FRAC_PI_2 - half);
            }
        }
        let end = profile.end();
        let flute = self.flute.unwrap_or_else(|| {
            let usual = match self.kind {
                ToolKind::Tslot => (0.8 * radius).max(corner),
                ToolKind::Dovetail => (radius - self.neck_radius(radius)).max(0.2 * radius) / -lean,
                ToolKind::Drill => end.y + 16.0 * radius,
                _ => end.y + 8.0 * radius,
            };
            // With only a stick-out given, the holder is the one limit that the user stated.
            let undercuts = matches!(self.kind, ToolKind::Tslot | ToolKind::Dovetail);
            let flute =
                self.reach.or(self.stickout).map_or(usual, |free| if undercuts { usual.min(free) } else { free });
            assumed.push(format!("a cutting length of {flute:.1} mm"));
            flute
        });
        require(flute >= end.y - 1e-6, "`flute` is shorter than the rounded end")?;
        require(end.x + lean * (flute - end.y) > 0.0, "the flanks meet below the end of `flute`")?;
        profile.line_to(end.x + lean * (flute - end.y), flute.max(end.y));
        Ok(profile)
    }

    fn neck_radius(&self, cutter_radius: f64) -> f64 {
        self.neck.map_or(cutter_radius / 2.0, |neck| neck / 2.0)
    }

    fn form_cutter(&self) -> Result<Profile> {
        let mut profile = Profile::starting_at(0.0, 0.0);
        require(self.profile.len() <= 1000, "`profile` has more than 1000 points")?;
        for numbers in &self.profile {
            let sound = matches!(numbers.len(), 2 | 3) && numbers.iter().all(|n| n.abs() <= *SIZES_MM.end());
            require(sound, "each point of `profile` is [radius, height] or [radius, height, arc radius]")?;
            let (from, to) = (profile.end(), DVec2::new(numbers[0], numbers[1]));
            let Some(&arc) = numbers.get(2).filter(|&&arc| arc != 0.0 && from != to) else {
                profile.line_to(to.x, to.y);
                continue;
            };
            let sine = from.distance(to) / 2.0 / arc;
            require(sine.abs() <= 1.0 + 1e-6, "an arc of `profile` is too small to join its points")?;
            let half_turn = sine.clamp(-1.0, 1.0).asin();
            let centre = from.midpoint(to) + (to - from).perp().normalize() * arc * half_turn.cos();
            profile.arc_about(centre, 2.0 * half_turn);
        }
        let outline = profile.outline(1e-4);
        let rises = outline.windows(2).all(|pair| pair[1].y >= pair[0].y - 1e-4 && pair[1].x > -1e-6);
        require(rises, "`profile` must run from the tip upwards, at radii of zero or more")?;
        require(profile.top() > 0.0 && profile.end().x > 0.0, "`profile` must end above the tip and off the axis")?;
        Ok(profile)
    }

    fn shank_profile(&self, cutter: &Profile, stickout: f64) -> Result<Profile> {
        let end = cutter.end();
        let shank = self.shank.map(|shank| shank / 2.0);
        let neck = match self.neck {
            None if self.kind == ToolKind::Tslot => shank.unwrap_or(end.x / 2.0),
            None if self.reach.or(self.shoulder).is_none() => shank.unwrap_or(end.x),
            None => end.x,
            Some(neck) => neck / 2.0,
        };
        let mut profile = Profile::starting_at(neck, end.y);
        let both = self.shank.is_some() && self.neck.is_some();
        require(!both || self.reach.or(self.shoulder).is_some(), "with `neck` and `shank`, give `reach` too")?;
        if self.reach.or(self.shoulder).is_some() {
            let (reach, shank) = (self.reach.unwrap_or(end.y), shank.unwrap_or(cutter.widest_radius()));
            let shoulder = self.shoulder.unwrap_or(reach);
            let ordered = end.y <= reach + 1e-6 && reach <= shoulder && shoulder <= stickout;
            require(ordered, "`flute`, `reach`, `shoulder` and `stickout` must rise in that order")?;
            profile.line_to(neck, reach);
            profile.line_to(shank, shoulder);
        }
        profile.line_to(profile.end().x, stickout);
        Ok(profile)
    }

    fn holder_profile(&self, shank_diameter: f64, stickout: f64, assumed: &mut Vec<String>) -> Profile {
        let usual = [HolderStage { d: (shank_diameter + 20.0).round(), top_d: None, length: 50.0 }];
        assumed.extend(self.holder.is_empty().then(|| format!("a {} x {} mm holder", usual[0].d, usual[0].length)));
        let stages = if self.holder.is_empty() { &usual[..] } else { &self.holder };
        let mut profile = Profile::starting_at(stages[0].d / 2.0, stickout);
        for stage in stages {
            profile.line_to(stage.d / 2.0, profile.top());
            profile.line_to(stage.top_d.unwrap_or(stage.d) / 2.0, profile.top() + stage.length);
        }
        profile
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Mesh;

    #[test]
    fn cutters_have_their_closed_form_volumes() {
        let cone = |a: f64, b: f64, height: f64| PI * height * (a * a + a * b + b * b) / 3.0;
        let cap = 5.0 - 4.0;
        let cases = [
            ("flat,d=10,flute=20", PI * 500.0),
            ("ball,d=10,flute=20", PI * (375.0 + 250.0 / 3.0)),
            ("bull,d=10,r=2,flute=20", PI * (450.0 + 18.0 + 3.0 * 2.0 * PI + 16.0 / 3.0)),
            ("vee,d=10,angle=90,flute=20", cone(0.0, 5.0, 5.0) + PI * 375.0),
            ("tapered,d=4,angle=90,flute=3", cone(2.0, 5.0, 3.0)),
            ("dovetail,d=10,angle=45,flute=3", cone(5.0, 2.0, 3.0)),
            ("lollipop,d=10,neck=6", PI * (500.0 - cap * cap * (15.0 - cap)) / 3.0),
        ];
        for (text, volume) in cases {
            let measured = Mesh::revolved(&Tool::parse(text).cutter.outline(1e-4), 720).volume();
            assert!((measured / volume - 1.0).abs() < 1e-4, "{text}: {measured} against {volume}");
        }
    }

    #[test]
    fn necks_and_holders_stack() {
        let tool =
            Tool::parse("ball,d=2,flute=3,neck=1.8,reach=10,shoulder=20,shank=6,stickout=30,holder=20-30x10+50x20");
        let radii = [tool.shank.radius_at(5.0), tool.shank.radius_at(25.0), tool.holder.radius_at(35.0)];
        assert_eq!(radii, [0.9, 3.0, 12.5]);
        assert_eq!((tool.holder.radius_at(50.0), tool.length()), (25.0, 60.0));
    }

    #[test]
    fn a_size_that_the_kind_does_not_take_is_warned_of() {
        let cases = [
            ("flat,angle=90", true),
            ("ball,r=2", true),
            ("bull,r=1,tip=1", true),
            ("ball,r=5", false),
            ("vee,tip=1", false),
        ];
        for (text, warns) in cases {
            let mut diagnostics = Diagnostics::default();
            format!("1:{text},d=10").parse::<ToolSpec>().unwrap().build(&mut diagnostics).unwrap();
            assert_eq!(diagnostics.has("unused-tool-size"), warns, "{text}");
        }
    }

    #[test]
    fn impossible_tools_name_their_fault() {
        let cases = [
            ("1:flat,d=0", "`d` is 0"),
            ("1:bull,d=4,r=3", "`r` is more"),
            ("1:flat,d=4,flute=20,stickout=10", "`stickout` is shorter"),
            ("1:flat,d=4,stikout=10", "did you mean `stickout`"),
            ("1:bal,d=4", "did you mean `ball`"),
            ("1:flat,d=nan", "must be a number"),
        ];
        for (text, fault) in cases {
            let error = text.parse::<ToolSpec>().and_then(|spec| spec.build(&mut Diagnostics::default())).unwrap_err();
            assert!(error.message.contains(fault), "{error}");
        }
    }
}
