//! The orbit camera of the 3D view. The world is the box, centred and scaled to a longest side of 1.

use crate::dg::Mesh;
use glam::{Mat4, Vec3};
use serde::{Deserialize, Serialize};

const FIELD_OF_VIEW: f32 = 0.42;
const DISTANCE: f32 = 4.4;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Camera {
    yaw: f32,
    pitch: f32,
    zoom: f32,
}

impl Default for Camera {
    fn default() -> Self {
        Self { yaw: -1.05, pitch: 0.42, zoom: 1.0 }
    }
}

/// The sides of the box in the world.
pub fn sides(mesh: &Mesh) -> Vec3 {
    let sides = Vec3::from(mesh.size.map(|side| side as f32));
    sides / sides.max_element()
}

impl Camera {
    /// Turns the box by angles in radians.
    pub fn orbit(&mut self, right: f32, down: f32) {
        self.yaw -= right;
        self.pitch = (self.pitch + down).clamp(-1.55, 1.55);
    }

    pub fn magnify(&mut self, factor: f32) {
        self.zoom = (self.zoom * factor).clamp(0.5, 8.0);
    }

    pub fn eye(&self) -> Vec3 {
        DISTANCE * Vec3::new(self.yaw.cos() * self.pitch.cos(), self.yaw.sin() * self.pitch.cos(), self.pitch.sin())
    }

    pub fn view_from_world(&self) -> Mat4 {
        Mat4::look_at_rh(self.eye(), Vec3::ZERO, Vec3::Z)
    }

    /// For a picture `aspect` times as wide as it is high.
    pub fn clip_from_unit(&self, mesh: &Mesh, aspect: f32) -> Mat4 {
        let projection = Mat4::perspective_rh(
            FIELD_OF_VIEW / self.zoom / aspect.clamp(0.2, 1.0),
            aspect,
            DISTANCE - 1.5,
            DISTANCE + 1.5,
        );
        projection * self.view_from_world() * Mat4::from_scale(sides(mesh)) * Mat4::from_translation(Vec3::splat(-0.5))
    }
}
