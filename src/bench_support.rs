pub use crate::diagnostic::{Diagnostics, Source};

pub use crate::geometry::{Aabb, Mesh, Pose, Solid};

pub use crate::tool::{Tool, ToolSpec};

pub use crate::analysis::{Deviation, Target};
pub use crate::geometry::{Model, write_stl};
pub use crate::stock::{Recipe, Stock};

pub use crate::collision::StockCheck;
pub use crate::program::{Context, read as read_program};
pub use crate::stock::{Grid, Stroke, ToolPose, ToolShape};

pub use crate::analysis::{ForcePlan, ForceSettings, Material, Replay};
pub use crate::collision::Bodies;
pub use crate::job::Job;
pub use crate::job::{Prepared, Setup};
pub use crate::machine::{Load, Motion, Mounting, Placement};
pub use crate::tool::ToolKind;
pub use crate::toolpath::{Orientation, Toolpath};

pub use crate::planning::finish;
pub use crate::planning::posture::{Cover, Obstacles, PolarGrid, PostureMap};
pub use crate::twin::{Checkpoints, Twin};
#[cfg(feature = "gui")]
pub use crate::viewer::{Command, Screen, Shape, Viewer, Waker, gpu_mesh};
