//! The walls and solids of a flow as its pictures show them. They seldom change, so each part is kept until it does.

use super::picture::Picture;
use super::sampled::Sampled;
use super::section::Section;
use super::slice::{Plane, Window};
use super::surface::{Surface, Volume};
use crate::case::boundary::{Boundaries, Solid};
use crate::dg::{Dual, Mesh, Primal};
use crate::solid::Geometry;
use std::sync::Arc;

/// Nodes within this many depths of the grip have no say in the colours: they are still the surface's.
const MARGIN: f64 = 1.0;

/// A section, and all that it depends on.
struct KeptSection {
    solid: Solid,
    plane: Plane,
    window: Window,
    section: Arc<Section>,
}

pub struct Scenery {
    pub geometry: Geometry,
    sections: Vec<KeptSection>,
    bodies: Option<Arc<Surface>>,
    /// The mesh of the field that was last shown, and which of its nodes lie in the fluid.
    fluid: Option<(Mesh, Arc<[bool]>)>,
}

impl Scenery {
    /// What still holds of the `earlier` one is taken over.
    pub fn of(geometry: &Geometry, earlier: Option<Self>) -> Self {
        let has_the_same_solids = |earlier: &Self| {
            earlier.geometry.bodies.iter().map(Arc::as_ptr).eq(geometry.bodies.iter().map(Arc::as_ptr))
        };
        match earlier.filter(|earlier| earlier.geometry.mesh == geometry.mesh) {
            Some(earlier) if has_the_same_solids(&earlier) => earlier,
            earlier => Self {
                geometry: geometry.clone(),
                sections: earlier.map(|earlier| earlier.sections).unwrap_or_default(),
                bodies: None,
                fluid: None,
            },
        }
    }

    /// Gives `picture` its walls, its sections in this `window` and, in the 3D view, its bodies.
    pub fn add_to(&mut self, picture: &mut Picture, window: Window) {
        let Geometry { mesh, bodies, .. } = &self.geometry;
        let plane = picture.plane;
        let mut earlier = std::mem::take(&mut self.sections);
        earlier.retain(|kept| kept.plane == plane && kept.window == window);
        for body in bodies {
            let kept = earlier.iter().find(|kept| kept.solid == body.solid).map(|kept| kept.section.clone());
            let distances = |points: &[Vec<f64>; 3], reach: f64| body.surface.distances(points, reach);
            let section = kept.unwrap_or_else(|| Section::new(mesh, &plane, window, body.centroid, distances).into());
            picture.sections.push(section.clone());
            self.sections.push(KeptSection { solid: body.solid.clone(), plane, window, section });
        }
        picture.walls = [0, 1, 2].map(|axis| self.geometry.sides.has_walls(axis));
        if picture.volume && !bodies.is_empty() {
            let distances = |points: &[Vec<f64>; 3], reach: f64| self.geometry.distances(points, reach);
            let surface = || Volume::of_distances(mesh, distances).surface(0.0).into();
            picture.bodies = Some(self.bodies.get_or_insert_with(surface).clone());
        }
    }

    /// Which nodes of `sampled` lie in the fluid that the user sees.
    pub fn fluid_nodes(&mut self, sampled: &Sampled) -> Arc<[bool]> {
        self.fluid.take_if(|(mesh, _)| *mesh != sampled.mesh);
        let own = &self.geometry;
        let find = || {
            // An error is sampled at a higher degree than the flow has.
            let solids = own.bodies.iter().map(|body| body.solid.clone()).collect();
            let boundaries = Boundaries { sides: own.sides.clone(), solids };
            let geometry = Geometry::new(&boundaries, &own.mesh.with_degree(sampled.mesh.degree), Some(own));
            let is_primal = sampled.mesh.min == own.mesh.min;
            let nodes =
                if is_primal { geometry.fluid_nodes::<Primal>(MARGIN) } else { geometry.fluid_nodes::<Dual>(MARGIN) };
            (sampled.mesh.clone(), nodes.into())
        };
        self.fluid.get_or_insert_with(find).1.clone()
    }
}
