//! Walks the nodes and places each shape in its group.
//!
//! In VRML 1.0 a node changes the state for all that follow it, up to the end of its Separator. In VRML97 a
//! node acts on its own children only.

use super::syntax::Node;
use super::{Budget, format_of, parse::parse, shapes, too_deep};
use crate::diagnostic::{Diagnostic, Diagnostics, Result, Source, limits, read_bytes, real_path, resolve_path};
use crate::geometry::formats::tree::{Group, Piece};
use crate::geometry::formats::{MeshFormat, bad_mesh, check_triangle_count, excerpt, unzipped};
use crate::geometry::{Colour, Mesh};
use glam::{DAffine3, DMat4, DVec3};
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// Standard nodes that add no faces, so nothing is lost by passing over them.
const WITHOUT_FACES: &str = "AudioClip Background ColorInterpolator CoordinateInterpolator CylinderSensor \
    DirectionalLight Fog FontStyle IndexedLineSet Info MaterialBinding NavigationInfo Normal NormalBinding \
    NormalInterpolator OrientationInterpolator OrthographicCamera PerspectiveCamera PlaneSensor PointLight PointSet \
    PositionInterpolator ProximitySensor ScalarInterpolator Script Sound SphereSensor SpotLight Texture2 \
    Texture2Transform TextureCoordinate2 TimeSensor TouchSensor Viewpoint VisibilitySensor WorldInfo Appearance \
    Coordinate Color ImageTexture";

struct File {
    name: String,
    folder: PathBuf,
    is_version_1: bool,
    nodes: Vec<Rc<Node>>,
}

#[derive(Clone, Default)]
struct State {
    placement: DAffine3,
    /// The rest is set by VRML 1.0 alone.
    coordinates: Option<Rc<Node>>,
    material: Option<Rc<Node>>,
    clockwise: bool,
}

/// A shape's node, and the coordinates and winding that it is drawn with. Files outlive the walk, so addresses hold.
type ShapeKey = (*const Node, Option<*const Node>, bool);

pub struct Scene<'a> {
    diagnostics: &'a mut Diagnostics,
    budget: Budget,
    triangles: usize,
    depth: usize,
    meshes: FxHashMap<ShapeKey, Option<Rc<Mesh>>>,
    inlined: FxHashMap<PathBuf, Rc<File>>,
    /// The inlined files that the walk is inside.
    open: Vec<PathBuf>,
}

impl<'a> Scene<'a> {
    pub fn new(diagnostics: &'a mut Diagnostics) -> Self {
        let (budget, meshes, inlined) = Default::default();
        Self { diagnostics, budget, triangles: 0, depth: 0, meshes, inlined, open: Vec::new() }
    }

    pub fn read(mut self, source: &Source) -> Result<Group> {
        let (file, mut root) = (self.parse_file(source)?, Group::default());
        self.visit_all(&file, &file.nodes, &mut State::default(), &mut root)?;
        Ok(root)
    }

    fn parse_file(&mut self, source: &Source) -> Result<File> {
        let format = format_of(source.text.trim_start()).ok_or_else(|| bad_mesh("the file has no #VRML header"))?;
        let nodes = parse(&source.text, &mut self.budget)?;
        let folder = source.folder.clone().unwrap_or_default();
        Ok(File { name: source.name.clone(), folder, is_version_1: format == MeshFormat::Vrml1, nodes })
    }

    fn visit_all(&mut self, file: &File, nodes: &[Rc<Node>], state: &mut State, group: &mut Group) -> Result<()> {
        self.depth += 1;
        for node in nodes {
            let allowed = if self.depth > limits::NESTING { Err(too_deep()) } else { self.budget.spend(1) };
            let visited = allowed.and_then(|()| self.visit(file, node, state, group));
            visited
                .map_err(|error| if error.file.is_some() { error } else { error.at(node.line).in_file(&file.name) })?;
        }
        self.depth -= 1;
        Ok(())
    }

    fn visit(&mut self, file: &File, node: &Rc<Node>, state: &mut State, parent: &mut Group) -> Result<()> {
        let is_part = !file.is_version_1 || node.name.is_some() || matches!(&*node.kind, "Separator" | "WWWInline");
        let mut own = Group::named(node.name.clone());
        let group = if is_part { &mut own } else { &mut *parent };
        if file.is_version_1 {
            self.visit_version_1(file, node, state, group)?;
        } else {
            self.visit_version_97(file, node, state.clone(), group)?;
        }
        parent.adopt(own);
        Ok(())
    }

    fn visit_version_1(&mut self, file: &File, node: &Rc<Node>, state: &mut State, group: &mut Group) -> Result<()> {
        let children = node.nodes("children");
        match &*node.kind {
            "Separator" | "WWWAnchor" => self.visit_all(file, children, &mut state.clone(), group)?,
            "Group" => self.visit_all(file, children, state, group)?,
            "TransformSeparator" => {
                let placement = state.placement;
                self.visit_all(file, children, state, group)?;
                state.placement = placement;
            }
            "Switch" if node.number("whichChild", -1.0)? == -3.0 => self.visit_all(file, children, state, group)?,
            "Switch" => self.visit_all(file, chosen(children, node.number("whichChild", -1.0)?), state, group)?,
            "LOD" => self.visit_all(file, chosen(children, 0.0), state, group)?,
            "WWWInline" => self.inline(file, node, node.words("name"), state.placement, group)?,
            "Transform" | "Translation" | "Rotation" | "Scale" => state.placement *= transform(node, "scaleFactor")?,
            "MatrixTransform" => state.placement *= matrix(node)?,
            "Coordinate3" => state.coordinates = Some(node.clone()),
            "Material" => state.material = Some(node.clone()),
            "ShapeHints" => state.clockwise = node.has_word("vertexOrdering", "CLOCKWISE"),
            _ => {
                let colour = colour(state.material.as_ref(), "diffuseColor", node.tuples("materialIndex")?)?;
                self.draw(file, node, state, colour, group)?;
            }
        }
        Ok(())
    }

    fn visit_version_97(&mut self, file: &File, node: &Node, mut state: State, group: &mut Group) -> Result<()> {
        // X3D renamed these fields to `children`, and converters leave that name in.
        let listed =
            |field| Some(node.nodes(field)).filter(|nodes| !nodes.is_empty()).unwrap_or(node.nodes("children"));
        let children = match &*node.kind {
            "Group" | "Anchor" | "Billboard" | "Collision" => node.nodes("children"),
            "Transform" => {
                state.placement *= transform(node, "scale")?;
                node.nodes("children")
            }
            "Switch" => chosen(listed("choice"), node.number("whichChoice", -1.0)?),
            "LOD" => chosen(listed("level"), 0.0),
            "Inline" => return self.inline(file, node, node.words("url"), state.placement, group),
            "Shape" => return self.draw_shape(file, node, state, group),
            _ => {
                self.report_skipped(file, node);
                &[]
            }
        };
        self.visit_all(file, children, &mut state, group)
    }

    fn draw_shape(&mut self, file: &File, shape: &Node, mut state: State, group: &mut Group) -> Result<()> {
        let Some(geometry) = shape.nodes("geometry").first() else { return Ok(()) };
        let material = shape.nodes("appearance").first().and_then(|appearance| appearance.nodes("material").first());
        let of_faces = colour(geometry.nodes("color").first(), "color", geometry.tuples("colorIndex")?)?;
        let colour = of_faces.or(colour(material, "diffuseColor", &[])?);
        state.coordinates = geometry.nodes("coord").first().cloned();
        group.name = group.name.take().or(geometry.name.clone());
        self.draw(file, geometry, &state, colour, group)
    }

    fn draw(
        &mut self,
        file: &File,
        node: &Node,
        state: &State,
        colour: Option<Colour>,
        group: &mut Group,
    ) -> Result<()> {
        let key = (std::ptr::from_ref(node), state.coordinates.as_ref().map(Rc::as_ptr), state.clockwise);
        if !self.meshes.contains_key(&key) {
            // Long lists that make few triangles cost time too.
            self.budget.spend(node.tuples::<1>("coordIndex")?.len() / 256)?;
            let mesh = shapes::mesh_of(node, state.coordinates.as_deref(), state.clockwise)?;
            if mesh.is_none() {
                self.report_skipped(file, node);
            }
            self.meshes.insert(key, mesh.filter(|mesh| !mesh.triangles.is_empty()).map(Rc::new));
        }
        if let Some(Some(mesh)) = self.meshes.get(&key) {
            self.triangles += mesh.triangles.len();
            check_triangle_count(self.triangles)?;
            group.pieces.push(Piece { mesh: mesh.clone(), placement: state.placement, colour });
        }
        Ok(())
    }

    fn report_skipped(&mut self, file: &File, node: &Node) {
        if !WITHOUT_FACES.split(' ').chain(["Material"]).any(|kind| kind == &*node.kind) {
            let message = format!("{} nodes are not read; any shape in them is left out", excerpt(&node.kind));
            self.diagnostics.push(Diagnostic::warning("mesh-node-skipped", message).in_file(&file.name).at(node.line));
        }
    }

    /// Draws the first of `urls` that is a local file. A machine with a part missing would hide crashes, so none is an error.
    fn inline(
        &mut self,
        file: &File,
        node: &Node,
        urls: &[Rc<str>],
        placement: DAffine3,
        group: &mut Group,
    ) -> Result<()> {
        let Some(first) = urls.iter().find(|url| !url.is_empty()) else { return Ok(()) };
        // Each look at the disk costs as much as many nodes.
        self.budget.spend(20 * urls.len())?;
        let Some(path) = urls.iter().find_map(|url| local_file(&file.folder, url)) else {
            resolve_path(&file.folder, first)?;
            return Err(node.error(format!("there is no file `{first}` beside this one")));
        };
        let identity = real_path(&path);
        if self.open.contains(&identity) {
            return Err(node.error(format!("`{first}` includes itself")));
        }
        let inner = match self.inlined.get(&identity) {
            Some(inner) => inner.clone(),
            None => Rc::new(self.load(&path).map_err(|error| error.in_file(path.display()))?),
        };
        self.inlined.insert(identity.clone(), inner.clone());
        group.name = group.name.take().or(path.file_stem().map(|stem| stem.to_string_lossy().into()));
        self.open.push(identity);
        self.visit_all(&inner, &inner.nodes, &mut State { placement, ..State::default() }, group)?;
        self.open.pop();
        Ok(())
    }

    fn load(&mut self, path: &Path) -> Result<File> {
        self.parse_file(&Source::decode(path, unzipped(&read_bytes(path)?)?.into_owned())?)
    }
}

fn local_file(folder: &Path, url: &str) -> Option<PathBuf> {
    let path = url.strip_prefix("file://").filter(|path| path.starts_with('/')).unwrap_or(url);
    let path = path.strip_prefix("file:").unwrap_or(path);
    let forms = [path.to_owned(), path.replace("%20", " ")];
    forms.iter().filter_map(|form| resolve_path(folder, form).ok()).find(|path| path.is_file())
}

fn chosen(children: &[Rc<Node>], index: f64) -> &[Rc<Node>] {
    children.get(index as usize).filter(|_| index >= 0.0).map_or(&[], std::slice::from_ref)
}

/// The colour that the shape's first face has.
fn colour(palette: Option<&Rc<Node>>, field: &str, indices: &[[f64; 1]]) -> Result<Option<Colour>> {
    let Some(palette) = palette else { return Ok(None) };
    let colours = palette.tuples::<3>(field)?;
    let indexed = indices.first().and_then(|&[index]| colours.get(index as usize));
    Ok(indexed.or(colours.first()).map(|rgb| rgb.map(|share| share as f32)))
}

fn transform(node: &Node, scale_field: &str) -> Result<DAffine3> {
    let centre = node.vector("center", DVec3::ZERO)?;
    let scale_frame = node.rotation("scaleOrientation")?;
    Ok(DAffine3::from_translation(node.vector("translation", DVec3::ZERO)? + centre)
        * DAffine3::from_quat(node.rotation("rotation")? * scale_frame)
        * DAffine3::from_scale(node.vector(scale_field, DVec3::ONE)?)
        * DAffine3::from_quat(scale_frame.inverse())
        * DAffine3::from_translation(-centre))
}

/// VRML's rows act on row vectors, so they are our columns.
fn matrix(node: &Node) -> Result<DAffine3> {
    let matrix = DMat4::from_cols_array(&node.tuple("matrix", DMat4::IDENTITY.to_cols_array())?);
    let last = matrix.row(3);
    if last.truncate().abs().max_element() > 1e-6 || last.w == 0.0 {
        return Err(node.error("the matrix has perspective; its last column must be 0 0 0 1"));
    }
    Ok(DAffine3::from_mat4(matrix / last.w))
}
