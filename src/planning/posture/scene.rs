//! All that a tool must keep clear of.

use super::obstacles::Obstacles;
use crate::geometry::{Aabb, Mesh, Pose, Solid};
use crate::job::Prepared;
use crate::machine::Support;

const FACET_TOLERANCE_MM: f64 = 0.002;

pub struct Scene {
    pub obstacles: Obstacles,
    /// Around the work and what holds it: a link that passes above this is safe.
    pub setup: Aabb,
}

impl Scene {
    pub fn new<'a>(mut part: Mesh, fixtures: impl IntoIterator<Item = &'a Solid>) -> Self {
        add_fixtures(&mut part, fixtures);
        Self { setup: part.bounds(), obstacles: Obstacles::new(part) }
    }

    /// The part is the job's target, or else the stock as the program leaves it. The machine's table counts too.
    pub fn of(prepared: &Prepared) -> Self {
        let mut mesh = prepared.target.as_deref().cloned().unwrap_or_else(|| {
            let mut stock = prepared.stock.clone();
            prepared.cut(&mut stock, 0..prepared.motion.spans());
            stock.mesh()
        });
        add_fixtures(&mut mesh, prepared.fixtures.iter().map(|fixture| &fixture.solid));
        let mounting = &prepared.motion.mounting;
        if mounting.support == Support::Vice {
            mounting.supports.iter().for_each(|support| mesh.append(&support.mesh));
        }
        let setup = mesh.bounds().union(prepared.stock.bounds());
        let parts = prepared.machine().into_iter().flat_map(|machine| &machine.parts);
        for table in parts.filter(|part| part.unit == Some(0)) {
            mesh.append(&Mesh::clone(&table.mesh).moved(Pose::from_translation(-mounting.origin)));
        }
        Self { obstacles: Obstacles::new(mesh), setup }
    }
}

fn add_fixtures<'a>(mesh: &mut Mesh, fixtures: impl IntoIterator<Item = &'a Solid>) {
    for fixture in fixtures {
        // Facets lie inside a cylinder, and must not make it look smaller.
        let grown = match *fixture {
            Solid::Cylinder { base, height, radius } => {
                &Solid::Cylinder { base, height, radius: radius + FACET_TOLERANCE_MM }
            }
            _ => fixture,
        };
        mesh.append(&grown.mesh(FACET_TOLERANCE_MM));
    }
}
