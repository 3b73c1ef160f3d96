//! Taking pictures of one run, and what is kept from each to the next.

use super::curves::Cut;
use super::fading::Fading;
use super::particles::Particles;
use super::picture::{Picture, Request};
use super::probe;
use super::quantity::{Part, Quantity};
use super::sampled::{ROUND_OFF, Sampled, Scale};
use super::scenery::Scenery;
use super::slice::Plane;
use super::strongest::strongest;
use super::surface::Volume;
use super::traces::{Line, PlaneVelocity, Tracer, evenly_spaced};
use super::yardstick::Yardstick;
use crate::case::Case;
use crate::case::scales::Scales;
use crate::dg::{Dual, Field};
use crate::flow::{FieldRef, Simulation};
use crate::linear::SolveError;
use crate::linear::spectrum::Spectrum;
use crate::physics::{Equation, FieldId, MAGNETIC, STREAM, Shape, VELOCITY};
use rayon::prelude::*;

const VOLUME_TRACES: usize = 20;

pub struct Sampler {
    scales: Scales,
    /// Those of the stream-traces, and of the field lines.
    seeds: [Vec<[f32; 2]>; 2],
    particles: Option<Particles>,
    fading: Fading,
    scenery: Option<Scenery>,
    /// It is taken from the first picture.
    yardstick: Option<Yardstick>,
    /// The strongest plane, and what it was sought for. It stays while the flow runs.
    found: Option<((Quantity, Option<usize>), Plane)>,
}

/// The velocity or the magnetic field, if it `is_wanted` and the flow has it.
fn polar(simulation: &mut Simulation, field: FieldId, is_wanted: bool) -> Result<Option<&Field<Dual>>, SolveError> {
    Ok(match if is_wanted { simulation.field(field)? } else { None } {
        Some(FieldRef::Dual(values)) => Some(values),
        _ => None,
    })
}

/// The axis that points up, if the flow has a field that lifts.
fn up(case: &Case, simulation: &Simulation) -> Option<usize> {
    let lifts = simulation.held_fields().into_iter().filter_map(Equation::of).any(Equation::lifts);
    lifts.then(|| case.up())
}

impl Sampler {
    pub fn new(case: &Case) -> Self {
        Self {
            scales: case.scales(),
            seeds: Default::default(),
            particles: None,
            fading: Fading::default(),
            scenery: None,
            yardstick: None,
            found: None,
        }
    }

    /// Keeps the particles, if there are any, up with the flow. Call it after every step.
    pub fn follow_step(&mut self, simulation: &mut Simulation) -> Result<(), SolveError> {
        if let Some(particles) = &mut self.particles {
            let time = simulation.time();
            let observation = simulation.observe_only(&[VELOCITY])?;
            particles.advance(&observation.operators.mesh, &observation.fields.velocity, time);
        }
        Ok(())
    }

    /// For a jump in time, which particles cannot follow.
    pub fn forget_particles(&mut self) {
        self.particles = None;
    }

    pub fn picture(
        &mut self,
        case: &Case,
        simulation: &mut Simulation,
        request: &Request,
    ) -> Result<Picture, SolveError> {
        let mesh = &simulation.mesh().clone();
        let plane = self.plane(case, simulation, request)?;
        let quantity = request.quantity.across((mesh.planar || !request.volume).then_some(plane.normal));
        let mut sampled = quantity.sample(case, self.scales, simulation)?;
        self.scenery = simulation.geometry().map(|geometry| Scenery::of(geometry, self.scenery.take()));
        // A divergence counts wherever it is.
        let is_divergence = matches!(quantity, Quantity::Divergence(_) | Quantity::PlainDivergence(_));
        if let Some((sampled, scenery)) = sampled.as_mut().ok().zip(self.scenery.as_mut()).filter(|_| !is_divergence) {
            sampled.counted = Some(scenery.fluid_nodes(sampled));
            sampled.has_thin_layers = match quantity {
                Quantity::Of(field, _) => field.shape == Shape::Axial && field != STREAM,
                _ => quantity == Quantity::QCriterion,
            };
        }
        let mut picture = Picture {
            time: Some(simulation.time()),
            volume: request.volume,
            wakes: simulation.wakes(),
            up: up(case, simulation),
            probes: probe::read(simulation, &request.probes)?,
            quantities: Quantity::offered(case, simulation),
            ..Picture::of(quantity.label(), mesh, plane, sampled.as_ref().map_err(|reason| *reason))
        };
        self.scenery.iter_mut().for_each(|scenery| scenery.add_to(&mut picture, request.window));
        // Isosurfaces are placed by the range, and a faded field would have none. Thin layers begin far too strong.
        let has_thin_layers = sampled.as_ref().is_ok_and(|sampled| sampled.has_thin_layers);
        if !request.volume && !picture.is_blank && !quantity.is_defect() && !has_thin_layers {
            picture.range = self.fading.range(quantity, simulation.time(), picture.range);
        }
        if let Some(sampled) = sampled.ok().filter(|_| request.volume) {
            add_surfaces(&mut picture, quantity, &sampled, request);
        }
        self.add_motion(&mut picture, case, simulation, request)?;
        self.add_field_lines(&mut picture, simulation, request)?;
        Ok(picture)
    }

    fn plane(&mut self, case: &Case, simulation: &mut Simulation, request: &Request) -> Result<Plane, SolveError> {
        let mesh = simulation.mesh().clone();
        let choice = request.plane;
        let quantity = if request.quantity.is_defect() { Quantity::DEFAULT } else { request.quantity };
        if mesh.planar {
            return Ok(Plane { normal: mesh.flat_axis, position: 0.0 });
        } else if choice.position.is_some() || request.volume {
            return Ok(choice.or_usual());
        }
        if self.found.is_none_or(|(sought, _)| sought != (quantity, choice.normal)) {
            let mut candidates = Vec::new();
            for normal in (0..3).rev().filter(|normal| choice.normal.is_none_or(|chosen| chosen == *normal)) {
                let sampled = quantity.across(Some(normal)).sample(case, self.scales, simulation)?.ok();
                candidates.extend(sampled.filter(|sampled| sampled.range().is_some()).map(|sampled| (normal, sampled)));
            }
            self.found = strongest(&mesh, &candidates).map(|plane| ((quantity, choice.normal), plane));
        }
        Ok(self.found.map_or(choice.or_usual(), |(_, plane)| plane))
    }

    /// Below this, a velocity or a magnetic field has no direction.
    fn least_speed(&self) -> f64 {
        ROUND_OFF * Quantity::Of(VELOCITY, Part::Magnitude).typical(self.scales)
    }

    /// All that is drawn from the velocity.
    fn add_motion(
        &mut self,
        picture: &mut Picture,
        case: &Case,
        simulation: &mut Simulation,
        request: &Request,
    ) -> Result<(), SolveError> {
        let mesh = &simulation.mesh().clone();
        let plane = picture.plane;
        let time = simulation.time();
        let exact = request.cut.and_then(|_| simulation.exact(case, VELOCITY, mesh));
        let velocity = &simulation.observe_only(&[VELOCITY])?.fields.velocity;
        let top_speed = || Sampled::new(mesh, velocity.components.clone(), Scale::Magnitude).largest();
        let of_box = self.yardstick.get_or_insert_with(|| Yardstick::new(case, self.scales, top_speed()));
        picture.yardstick = Some(picture.wakes.first().map_or_else(|| of_box.clone(), Yardstick::of_wake));
        picture.cut = request.cut.map(|ends| Cut::new(mesh, velocity, exact.as_deref(), &plane, ends));
        if request.spectrum && !mesh.has_sides() {
            picture.spectrum = Spectrum::of(mesh, FieldRef::Dual(velocity).components()).curve();
        }
        self.particles =
            request.particles.then(|| self.particles.take().unwrap_or_else(|| Particles::new(mesh, velocity, time)));
        let solids = self.scenery.as_ref().map(|scenery| &scenery.geometry);
        picture.particles = match (&mut self.particles, solids) {
            (Some(particles), Some(solids)) => particles.outside(solids, velocity),
            (Some(particles), None) => particles.particles.clone(),
            (None, _) => Vec::new(),
        };

        let tracer = Tracer::new(mesh, velocity, self.least_speed()).around(solids);
        picture.seeded_traces = seeded_lines(&tracer, plane, request);
        if !request.volume {
            let in_plane = picture.velocity.insert(PlaneVelocity::new(&tracer, &plane, request.window));
            if request.traces {
                picture.traces = evenly_spaced(in_plane, 1.0 / request.trace_density, &mut self.seeds[0]);
            }
        } else if request.traces {
            picture.volume_traces = scattered_lines(&tracer);
        }
        Ok(())
    }

    /// All that is drawn from the magnetic field. Seeds follow it when its lines are the only ones shown.
    fn add_field_lines(
        &mut self,
        picture: &mut Picture,
        simulation: &mut Simulation,
        request: &Request,
    ) -> Result<(), SolveError> {
        let Some(magnetic) = polar(simulation, MAGNETIC, request.field_lines || request.spectrum)? else {
            return Ok(());
        };
        if request.spectrum {
            picture.magnetic_spectrum = Spectrum::of(&picture.mesh, FieldRef::Dual(magnetic).components()).curve();
        }
        let tracer = Tracer::new(&picture.mesh, magnetic, self.least_speed());
        if request.field_lines && !request.traces {
            picture.seeded_traces = seeded_lines(&tracer, picture.plane, request);
        }
        if request.field_lines && request.volume {
            picture.volume_field_lines = scattered_lines(&tracer);
        } else if request.field_lines {
            let in_plane = PlaneVelocity::new(&tracer, &picture.plane, request.window);
            picture.field_lines = evenly_spaced(&in_plane, 1.0 / request.trace_density, &mut self.seeds[1]);
        }
        Ok(())
    }
}

fn seeded_lines(tracer: &Tracer, plane: Plane, request: &Request) -> Vec<Line<3>> {
    let within = (!request.volume).then_some(&plane);
    let placed = |seed: &[f64; 3]| within.map_or(*seed, |plane| plane.point(plane.axes().map(|axis| seed[axis])));
    request.seeds.par_iter().flat_map_iter(|seed| tracer.follow(within, placed(seed), 8.0, 1600)).collect()
}

/// From points of a sequence that fills the unit cube evenly (Roberts' R₃).
fn scattered_lines(tracer: &Tracer) -> Vec<Line<3>> {
    const STEPS: [f64; 3] = [0.819_172_513_396, 0.671_043_606_704, 0.549_700_477_902];
    let seeds =
        (0..VOLUME_TRACES).into_par_iter().map(|index| STEPS.map(|step| (0.5 + step * (index + 1) as f64).fract()));
    seeds.flat_map_iter(|seed| tracer.follow(None, seed, 1.4, 100)).collect()
}

fn add_surfaces(picture: &mut Picture, quantity: Quantity, sampled: &Sampled, request: &Request) {
    let volume = Volume::new(sampled, &picture.mesh, sampled.scale.unit(picture.range), request.is_hurried);
    let [bottom, top] = picture.range;
    let levels = match sampled.scale {
        _ if !request.levels.is_empty() => request.levels.clone(),
        _ if quantity == Quantity::QCriterion => vec![0.15 * top],
        Scale::Signed => vec![-0.5 * top, 0.5 * top],
        Scale::Plain => vec![bottom.midpoint(top)],
        // Surfaces around the strongest part of the box, but not in the faint tails of an isolated vortex.
        Scale::Magnitude => vec![volume.exceeded_by(0.14).max(0.2 * top), volume.exceeded_by(0.05).max(0.4 * top)],
        Scale::Logarithm => vec![(0.3 * sampled.components[0].max_abs()).log10()],
    };
    picture.surfaces = levels.par_iter().map(|&level| volume.surface(level)).collect();
    if sampled.scale == Scale::Magnitude {
        // On a scale up to an isolated maximum, every surface would have the same dark colour.
        let highest = levels.iter().copied().fold(0.0, f64::max);
        picture.range[1] = top.min(1.2 * highest).max(0.1 * top);
    }
}
