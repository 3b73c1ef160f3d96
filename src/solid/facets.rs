//! A surface as points, segments or triangles, and the distance to the nearest of them.

use nalgebra::Vector3;

pub type Point = Vector3<f64>;

/// A branch of the tree with no more facets than this is searched through.
const LEAF: usize = 4;

/// A piece of the surface of a shape that varies along one, two or three axes.
#[derive(Clone, Copy, Debug)]
pub enum Facet {
    Point(Point),
    Segment([Point; 2]),
    Triangle([Point; 3]),
}

fn squared_distance_to_segment(point: Point, from: Point, to: Point) -> f64 {
    let along = to - from;
    let share = (point - from).dot(&along) / along.norm_squared().max(f64::MIN_POSITIVE);
    (point - from - along * share.clamp(0.0, 1.0)).norm_squared()
}

impl Facet {
    pub fn corners(&self) -> &[Point] {
        match self {
            Self::Point(point) => std::slice::from_ref(point),
            Self::Segment(ends) => ends,
            Self::Triangle(corners) => corners,
        }
    }

    /// Across it, and as long as it is large. The shape varies along the axes on which `varying` is 1.
    pub fn normal(&self, varying: Point) -> Point {
        match self {
            Self::Point(_) => varying,
            Self::Segment([from, to]) => (to - from).cross(&(Point::repeat(1.0) - varying)),
            Self::Triangle([a, b, c]) => (b - a).cross(&(c - a)) / 2.0,
        }
    }

    fn squared_distance(&self, point: Point) -> f64 {
        match *self {
            Self::Point(own) => (point - own).norm_squared(),
            Self::Segment([from, to]) => squared_distance_to_segment(point, from, to),
            Self::Triangle([a, b, c]) => {
                let normal = (b - a).cross(&(c - a));
                let edges = [(a, b), (b, c), (c, a)];
                if edges.iter().all(|(from, to)| (to - from).cross(&(point - from)).dot(&normal) > 0.0) {
                    return (point - a).dot(&normal).powi(2) / normal.norm_squared();
                }
                edges
                    .iter()
                    .map(|&(from, to)| squared_distance_to_segment(point, from, to))
                    .fold(f64::INFINITY, f64::min)
            }
        }
    }
}

/// The box around some facets.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub min: Point,
    pub max: Point,
}

impl Bounds {
    pub fn of<'a>(points: impl IntoIterator<Item = &'a Point>) -> Self {
        let empty = Self { min: Point::repeat(f64::INFINITY), max: Point::repeat(f64::NEG_INFINITY) };
        points.into_iter().fold(empty, |bounds, point| Self { min: bounds.min.inf(point), max: bounds.max.sup(point) })
    }

    /// How far the coordinate `x` lies outside it.
    pub fn gap(&self, axis: usize, x: f64) -> f64 {
        (self.min[axis] - x).max(x - self.max[axis]).max(0.0)
    }

    pub fn squared_distance(&self, point: Point) -> f64 {
        (0..3).map(|axis| self.gap(axis, point[axis]).powi(2)).sum()
    }
}

/// Facets in a tree of boxes. Each branch is a run of facets, whose halves are its two children.
pub struct Facets {
    facets: Vec<Facet>,
    /// The children of branch i are 2i + 1 and 2i + 2.
    branches: Vec<Bounds>,
}

impl Facets {
    pub fn new(mut facets: Vec<Facet>) -> Self {
        let mut branches = vec![Bounds::of([]); 2 * facets.len().div_ceil(LEAF).next_power_of_two()];
        sort_into_branches(&mut facets, 0, &mut branches);
        Self { facets, branches }
    }

    pub fn all(&self) -> &[Facet] {
        &self.facets
    }

    pub fn bounds(&self) -> &Bounds {
        &self.branches[0]
    }

    /// The distance from `point` to the nearest facet, or `reach` if none is nearer than that.
    pub fn distance(&self, point: Point, reach: f64) -> f64 {
        let mut nearest = reach * reach;
        self.search(&self.facets, 0, point, &mut nearest);
        if nearest < reach * reach { nearest.sqrt() } else { reach }
    }

    fn search(&self, facets: &[Facet], branch: usize, point: Point, nearest: &mut f64) {
        if facets.len() <= LEAF {
            *nearest = facets.iter().map(|facet| facet.squared_distance(point)).fold(*nearest, f64::min);
            return;
        }
        let halves: [&[Facet]; 2] = facets.split_at(facets.len() / 2).into();
        let gaps = [1, 2].map(|child| self.branches[2 * branch + child].squared_distance(point));
        for half in if gaps[0] <= gaps[1] { [0, 1] } else { [1, 0] } {
            if gaps[half] < *nearest {
                self.search(halves[half], 2 * branch + 1 + half, point, nearest);
            }
        }
    }
}

fn sort_into_branches(facets: &mut [Facet], branch: usize, branches: &mut [Bounds]) {
    let bounds = Bounds::of(facets.iter().flat_map(Facet::corners));
    branches[branch] = bounds;
    if facets.len() > LEAF {
        let longest = (bounds.max - bounds.min).imax();
        let middle = facets.len() / 2;
        facets.select_nth_unstable_by(middle, |a, b| a.corners()[0][longest].total_cmp(&b.corners()[0][longest]));
        let (lower, upper) = facets.split_at_mut(middle);
        sort_into_branches(lower, 2 * branch + 1, branches);
        sort_into_branches(upper, 2 * branch + 2, branches);
    }
}
