// One cheap material for everything: a lamp that rides with the camera, light from the sky, and a highlight.

#import bevy_pbr::{mesh_functions, mesh_view_bindings::view}

struct Paint {
    colour: vec4<f32>,
    section: vec4<f32>,
    gloss: f32,
    hide_before: f32,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> paint: Paint;

struct Vertex {
    @builtin(instance_index) instance: u32,
    @location(0) position: vec3<f32>,
    @location(1) normal: vec3<f32>,
    @location(2) colour: vec4<f32>,
}

struct Fragment {
    @builtin(position) clip: vec4<f32>,
    @location(0) colour: vec3<f32>,
#ifdef LINES
    @location(1) time: f32,
#else
    @location(1) normal: vec3<f32>,
    @location(2) to_eye: vec3<f32>,
#endif
#ifdef SECTION
    @location(3) beyond: f32,
#endif
}

@vertex
fn vertex(in: Vertex) -> Fragment {
    let world_from_local = mesh_functions::get_world_from_local(in.instance);
    let world = (world_from_local * vec4(in.position, 1.0)).xyz;
    let to_eye = view.world_position - world;
    var out: Fragment;
    out.colour = pow(in.colour.rgb, vec3(2.2)) * paint.colour.rgb;
#ifdef LINES
    // Slightly towards the eye, so that a line on a face is not lost in it.
    out.clip = view.clip_from_world * vec4(world + to_eye * 0.0012, 1.0);
    out.time = in.normal.x;
#else
    out.clip = view.clip_from_world * vec4(world, 1.0);
    out.normal = (world_from_local * vec4(in.normal, 0.0)).xyz;
    out.to_eye = to_eye;
#endif
#ifdef SECTION
    out.beyond = dot(paint.section, vec4(in.position, 1.0));
#endif
    return out;
}

@fragment
fn fragment(in: Fragment, @builtin(front_facing) front: bool) -> @location(0) vec4<f32> {
#ifdef SECTION
    if in.beyond > 0.0 {
        discard;
    }
#endif
#ifdef LINES
    if in.time < paint.hide_before {
        discard;
    }
    return vec4(in.colour, paint.colour.a);
#else
#ifdef SECTION
    // Only through the section is the inside of a closed solid seen, so hatch it as the cut face.
    if !front {
        let hatch = step(0.2, fract((in.clip.x + in.clip.y) / 10.0));
        return vec4(vec3(0.52, 0.42, 0.22) * (0.55 + 0.45 * hatch), paint.colour.a);
    }
#endif
    let normal = normalize(in.normal) * select(-1.0, 1.0, front);
    let to_eye = normalize(in.to_eye);
    let lamp = (view.world_from_view * vec4(-0.42, 0.62, 0.66, 0.0)).xyz;
    let light = 0.15 + 0.08 * normal.z + 0.66 * max(dot(normal, lamp), 0.0) + 0.24 * max(dot(normal, to_eye), 0.0);
    var shine = max(dot(normal, normalize(lamp + to_eye)), 0.0);
    shine *= shine;
    shine *= shine;
    shine *= shine;
    shine *= shine;
    return vec4(in.colour * light + (in.colour * 0.3 + 0.1) * shine * paint.gloss, paint.colour.a);
#endif
}
