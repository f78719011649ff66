pub use crate::diagnostic::{Diagnostics, Source};

pub use crate::geometry::{Aabb, Mesh, Solid};

pub use crate::tool::{Tool, ToolSpec};
