//! STL, OBJ, PLY and gzip, and what all formats share.

use super::*;
use crate::geometry::{Aabb, Mesh, Model};
use flate2::{Compression, write::GzEncoder};
use glam::DVec3;
use std::io::Write;

pub fn read(name: &str, bytes: impl AsRef<[u8]>) -> Result<Model> {
    Model::from_bytes(Path::new(name), bytes.as_ref(), &mut Diagnostics::default())
}

pub fn names(model: &Model) -> Vec<&str> {
    model.parts.iter().map(|part| part.name.as_str()).collect()
}

pub fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

fn brick() -> Mesh {
    Mesh::cuboid(Aabb::new(DVec3::new(-1.0, 0.5, 0.0), DVec3::new(1.0, 3.5, 4.0)))
}

fn binary_stl() -> Vec<u8> {
    let mut bytes = Vec::new();
    write_stl(&brick(), &mut bytes).unwrap();
    bytes
}

fn text_stl(name: &str) -> String {
    let vertex = |v: DVec3| format!("vertex {:e} {} {}\n", v.x, v.y, v.z);
    let facet =
        |face: [DVec3; 3]| format!("facet normal 0 0 0\nouter loop\n{}endloop\nendfacet\n", face.map(vertex).concat());
    format!("solid {name}\n{}endsolid {name}\n", brick().faces().map(facet).collect::<String>())
}

#[test]
fn every_form_of_stl_reads_the_same_whatever_its_name() {
    let text = text_stl("a solid part");
    let mut called_solid = binary_stl();
    called_solid[..11].copy_from_slice(b"solid facet");
    let forms = [
        binary_stl(),
        called_solid,
        [binary_stl(), b"\r\n".to_vec()].concat(),
        gzipped(&binary_stl()),
        gzipped(text.as_bytes()),
        text.to_uppercase().replace('\n', "\r\n").into_bytes(),
        text_stl("").replace('\n', " ").into_bytes(),
        text.replace('.', ",").into_bytes(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.into_bytes(),
    ];
    for (index, form) in forms.iter().enumerate() {
        assert!(matches!(MeshFormat::of(form), Some(MeshFormat::TextStl | MeshFormat::BinaryStl)), "form {index}");
        let model = read("vice.nc", form).unwrap();
        assert_eq!(names(&model), ["vice"]);
        assert_eq!(model.mesh().faces().collect::<Vec<_>>(), brick().faces().collect::<Vec<_>>());
        assert_eq!(model.mesh().vertices.len(), 8);
    }
}

#[test]
fn the_solids_of_one_stl_are_parts() {
    let model = read("a.stl", ["jaw", "", "jaw"].map(text_stl).concat()).unwrap();
    assert_eq!(names(&model), ["jaw", "1", "jaw#2"]);
}

#[test]
fn programs_are_not_taken_for_meshes() {
    let program = "o100 sub\nG1 X1 F100\n".repeat(20);
    let utf16 = |order: fn(u16) -> [u8; 2]| program.encode_utf16().flat_map(order).collect::<Vec<_>>();
    let with_leader = |length| [vec![0; length], program.clone().into_bytes()].concat();
    let forms = [program.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), b"#1=5\n".to_vec()];
    for form in forms.into_iter().chain((0..200).map(with_leader)) {
        assert_eq!(MeshFormat::of(&form), None, "{:?}", form.iter().position(|&byte| byte != 0));
    }
}

#[test]
fn damaged_stl_is_refused_with_its_cause() {
    let mut lying = binary_stl();
    lying[80..84].copy_from_slice(&4_000_000_000_u32.to_le_bytes());
    assert!(read("a.stl", lying).unwrap_err().message.contains("promises 4000000000 triangles, but the file holds 12"));
    assert!(read("a.stl", &binary_stl()[..400]).unwrap_err().message.contains("holds 6"));
    let mut not_a_number = binary_stl();
    not_a_number[196..200].copy_from_slice(&f32::NAN.to_le_bytes());
    assert!(read("a.stl", not_a_number).unwrap_err().message.contains("not a number"));

    let text = text_stl("a");
    let error = read("a.stl", text.replacen("0.5", "O.5", 1)).unwrap_err();
    assert_eq!(error.to_string(), "a.stl:4: expected a number, but found `O.5`");
    assert!(read("a.stl", text.replace("endsolid a", "")).unwrap_err().message.contains("the end of the file"));
}

#[test]
fn gzip_bombs_and_damage_are_refused() {
    let mebibyte = gzipped(&vec![b' '; 1 << 20]);
    let bomb = [gzipped(b"#VRML V2.0 utf8\n"), mebibyte.repeat(40)].concat();
    assert_eq!(read("a.wrz", bomb).unwrap_err().code, "mesh-too-large");
    let whole = gzipped(text_stl("a").as_bytes());
    assert!(read("a.gz", &whole[..whole.len() - 9]).unwrap_err().message.contains("gzip"));
}

#[test]
fn obj_has_objects_colours_and_concave_faces() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("my paint.mtl"), "newmtl red\nKd 1 0 0\nnewmtl blue\nKd 0 0 1\n").unwrap();
    let text = "mtllib my paint.mtl\no ell\nv 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nv 0 0 0\nv 2 0 0\nusemtl red\n\
                f 1 2 3 \\\n 4 5 6\no pair\nf -1 -2 -3\nusemtl blue\nf 1 2 3\nl 1 2\n";
    let model = read(folder.path().join("a.obj").to_str().unwrap(), text).unwrap();
    assert_eq!(names(&model), ["ell", "pair/1", "pair/2"]);
    assert_eq!(model.parts[0].mesh.area(), 3.0);
    let (red, blue) = (Some([1.0, 0.0, 0.0]), Some([0.0, 0.0, 1.0]));
    assert_eq!(model.parts.iter().map(|part| part.colour).collect::<Vec<_>>(), [red, red, blue]);
}

#[test]
fn obj_keeps_colours_that_it_names_twice_and_warns_of_surfaces_that_it_leaves_out() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.mtl"), "newmtl red\nKd 1 0 0\nnewmtl blue\nKd 0 0 1\n").unwrap();
    let text = "v 0 0 0\nv 1 0 0\nv 0 1 0\no a\nmtllib a.mtl\nusemtl red\nf 1 2 3\n\
                o b\nmtllib ./a.mtl\nusemtl blue\nf 3 2 1\nsurf 0 1 0 1 1 2 3 3\n";
    let mut diagnostics = Diagnostics::default();
    let model = Model::from_bytes(&folder.path().join("a.obj"), text.as_bytes(), &mut diagnostics).unwrap();
    let colours: Vec<_> = model.parts.iter().map(|part| part.colour).collect();
    assert_eq!(colours, [Some([1.0, 0.0, 0.0]), Some([0.0, 0.0, 1.0])]);
    let remarks: Vec<_> = diagnostics.as_slice().iter().map(|remark| (remark.code, remark.line)).collect();
    assert_eq!(remarks, [("mesh-node-skipped", Some(12))]);
}

#[test]
fn obj_faults_name_their_line() {
    let start = "# made by hand\nv 0 0 0\nv 1 0 0\nv 0 1 0\n";
    for fault in ["f 1 2 4", "f 1 2 -4", "f 0 1 2", "v 1 x 0", "f 1 2 three"] {
        assert_eq!(read("a.obj", format!("{start}{fault}\nf 1 2 3\n")).unwrap_err().line, Some(5), "{fault}");
    }
}

#[test]
fn ply_holds_each_face_with_its_colour() {
    let mut bytes = Vec::new();
    write_ply(&brick(), |triangle| [1.0, 0.0, triangle as f32 / 11.0], &mut bytes).unwrap();
    let body = bytes.windows(11).position(|word| word == b"end_header\n").unwrap() + 11;
    let header = String::from_utf8_lossy(&bytes[..body]);
    assert!(header.contains("element vertex 8\n") && header.contains("element face 12\n"));
    assert_eq!(bytes.len() - body, 8 * 12 + 12 * 16);
    assert_eq!(bytes[bytes.len() - 16..], [3, 1, 0, 0, 0, 7, 0, 0, 0, 5, 0, 0, 0, 255, 0, 255]);
}

#[test]
fn mutated_files_never_panic() {
    let vrml = "#VRML V2.0 utf8\nPROTO P [field SFVec3f s 1 1 1] { Transform { scale IS s children Shape { geometry \
                Extrusion { spine [0 0 0, 0 1 0, 1 2 0] } } } } DEF a P { s 2 2 2 } USE a Shape { geometry \
                IndexedFaceSet { coord Coordinate { point [0 0 0, 2 0 0, 1 1 0, 2 2 0] } coordIndex [0 1 2 3] } }";
    let obj = "v 0 0 0\nv 2 0 0\nv 1 1 0\nv 2 2 0\nvt 0 0\nvn 0 0 1\ng a\nf 1/1/1 2/1/1 3/1/1 4/1/1\n";
    let mut random = fastrand::Rng::with_seed(3);
    for original in [vrml.into(), obj.into(), text_stl("a").into_bytes(), binary_stl()] {
        let mut refused = 0;
        for _ in 0..400 {
            let mut bytes: Vec<u8> = original.clone();
            for _ in 0..random.usize(1..4) {
                let at = random.usize(..bytes.len());
                bytes[at] = *random.choice(b"09-e.{}[]\"# \n/\xff").unwrap();
            }
            match read("a", bytes) {
                Ok(model) => assert!(model.mesh().area().is_finite()),
                Err(error) => refused += usize::from(error.file.is_some()),
            }
        }
        assert!(refused > 0);
    }
}
