//! The memory of the blocks, and the parallel loop over them.

use super::field_block::{FieldBlock, Scratch};
use super::given::GivenTerm;
use super::plan::{MAX_UNKNOWNS, Plan};
use super::stage::Stage;
use crate::dg::simd::Quad;
use crate::flow::tableau::MAX_STAGES;
use crate::linear::pool::Pool;
use crate::linear::space::{Block, Columns, Shape, Sizes, Space, Tiles};
use crate::linear::{SolveError, Solved};
use crate::platform::huge_pages;
use bytemuck::{Pod, cast_slice, cast_slice_mut};
use ndarray::Axis;
use std::ops::Range;

/// The most tasks of a loop.
const TASKS: usize = 64;
/// Each unknown and the field across its curl, and Ψ.
pub const MAX_FIELDS: usize = 2 * MAX_UNKNOWNS + 1;

pub struct Store {
    /// Block by block, and in each the unknowns in turn.
    pub values: Vec<Quad>,
    pub proposed: Vec<Quad>,
    pub tiles: Tiles,
    work: Vec<Quad>,
    has_remainder: Vec<[bool; MAX_UNKNOWNS]>,
    scratch: Pool<Buffers>,
}

/// The work space of one thread.
struct Buffers {
    buffers: [Vec<Quad>; Scratch::COUNT],
    fields: [Vec<Quad>; MAX_FIELDS],
}

/// One block and its memory.
pub struct Task<'a> {
    pub wavenumbers: Range<usize>,
    block: &'a mut dyn Block,
    tiles: Columns<'a>,
    fields: &'a mut [Vec<Quad>; MAX_FIELDS],
    context: &'a Context<'a>,
    proposed: &'a mut [Quad],
    work: &'a mut [Quad],
    has_remainder: &'a mut [bool; MAX_UNKNOWNS],
    buffers: &'a mut [Vec<Quad>; Scratch::COUNT],
}

/// The place in a block of `count` wavenumbers of what has this `place` in one.
pub fn times(place: &Range<usize>, count: usize) -> Range<usize> {
    count * place.start..count * place.end
}

impl Task<'_> {
    pub fn field(&mut self, unknown: usize) -> FieldBlock<'_> {
        self.field_and_copies(unknown).0
    }

    /// As [`Self::field`], with room for a copy of the values of every field.
    #[inline]
    pub fn field_and_copies(&mut self, unknown: usize) -> (FieldBlock<'_>, &mut [Vec<Quad>; MAX_FIELDS]) {
        let Context { plan, values, given, sizes, value_scales, .. } = self.context;
        let index = unknown;
        let unknown = &plan.unknowns[index];
        let count = self.wavenumbers.len();
        let length = count * unknown.coordinates;
        let (start, work) = self.work[times(&unknown.work, count)].split_at_mut(length);
        let (implicit_difference, work) = work.split_at_mut(length);
        let (slopes, slope_remainders) = work.split_at_mut(MAX_STAGES * length);
        let given = given.iter().find(|term| term.unknown == index).map(|term| &term.current().coordinates);
        let field = FieldBlock {
            block: self.block,
            tiles: self.tiles.view_mut(),
            sizes: sizes.times(count),
            unknown,
            value_scale: value_scales[index],
            values: &values[self.wavenumbers.start * plan.values()..][times(&unknown.values, count)],
            proposed: &mut self.proposed[times(&unknown.values, count)],
            start,
            has_remainder: &mut self.has_remainder[index],
            slopes,
            slope_remainders,
            implicit_difference,
            given: given
                .and_then(|all| all.get(self.wavenumbers.start * unknown.coordinates..)?.get(..length))
                .unwrap_or_default(),
            scratch: Scratch::new(self.buffers, length),
        };
        (field, self.fields)
    }

    /// Hints that the next block will need its values, their coordinates and the place of the first stage.
    pub fn expect_start(&self) {
        self.expect_places_up_to(0);
        self.expect_values();
    }

    /// Hints at what it will need to end this `stage` and to begin the next, or to propose the new state.
    pub fn expect_stage(&self, stage: &Stage) {
        if stage.next().is_none() {
            self.expect_values();
            self.block.expect(self.proposed, self.proposed.len());
        }
        self.expect_places_up_to(stage.next().unwrap_or(*stage).number);
    }

    fn expect_values(&self) {
        let values = &self.context.values[times(&self.wavenumbers, self.context.plan.values())];
        self.block.expect(values, values.len());
    }

    /// The places of the stages follow the start and the implicit difference.
    fn expect_places_up_to(&self, number: usize) {
        let count = self.wavenumbers.len();
        for unknown in self.context.plan.unknowns.iter().rev() {
            let work = &self.work[times(&unknown.work, count)];
            self.block.expect(&work[..(3 + number) * count * unknown.coordinates], self.work.len());
        }
    }

    /// Runs `job` on each unknown in turn, with the unknown's number.
    pub fn each_field(&mut self, mut job: impl FnMut(usize, &mut FieldBlock) -> Solved) -> Solved {
        (0..self.context.plan.unknowns.len()).try_for_each(|unknown| job(unknown, &mut self.field(unknown)))
    }
}

/// What all tasks of a loop share.
struct Context<'a> {
    space: &'a dyn Space,
    sizes: &'a Sizes,
    plan: &'a Plan,
    values: &'a [Quad],
    given: &'a [GivenTerm],
    value_scales: [f64; MAX_UNKNOWNS],
    scratch: &'a Pool<Buffers>,
    slots: usize,
    /// The blocks of a task.
    batch: usize,
}

/// The memory of some neighbouring blocks.
struct Share<'a> {
    wavenumbers: Range<usize>,
    proposed: &'a mut [Quad],
    work: &'a mut [Quad],
    has_remainder: &'a mut [[bool; MAX_UNKNOWNS]],
    tiles: Columns<'a>,
}

/// Works on one block, and adds to sums that are made of f64.
type Job<'a> = &'a (dyn Fn(&mut Task, &mut [f64]) -> Solved + Sync);

/// The most sums that a loop can return.
const MAX_SUMS: usize = 128;

impl<'a> Share<'a> {
    fn split_at(self, blocks: usize, context: &Context) -> (Self, Self) {
        let Range { start, end } = self.wavenumbers;
        let plan = context.plan;
        let count = (blocks * context.sizes.per_block()).min(end - start);
        let proposed = self.proposed.split_at_mut(count * plan.values());
        let work = self.work.split_at_mut(count * plan.work());
        let flags = self.has_remainder.split_at_mut(blocks);
        let tiles = self.tiles.split_at(Axis(1), count * context.slots);
        (
            Self {
                wavenumbers: start..start + count,
                proposed: proposed.0,
                work: work.0,
                has_remainder: flags.0,
                tiles: tiles.0,
            },
            Self {
                wavenumbers: start + count..end,
                proposed: proposed.1,
                work: work.1,
                has_remainder: flags.1,
                tiles: tiles.1,
            },
        )
    }
}

impl Context<'_> {
    /// The halves do not depend on the threads, and so neither do the sums.
    fn run(&self, share: Share, job: Job, sums: &mut [f64]) -> Solved {
        let count = share.has_remainder.len();
        if count <= self.batch {
            return self.run_batch(share, job, sums);
        }
        let (low, high) = share.split_at(count / 2, self);
        let others = &mut [0.0; MAX_SUMS][..sums.len()];
        let (low, high) = rayon::join(|| self.run(low, job, sums), || self.run(high, job, others));
        sums.iter_mut().zip(others).for_each(|(sum, other)| *sum += *other);
        low.and(high)
    }

    fn run_batch(&self, mut rest: Share, job: Job, sums: &mut [f64]) -> Solved {
        let Buffers { buffers, fields } = &mut *self.scratch.take();
        while !rest.wavenumbers.is_empty() {
            let (mut own, others) = rest.split_at(1, self);
            rest = others;
            self.space.visit(own.wavenumbers.clone(), &mut |block| {
                let Share { wavenumbers, proposed, work, has_remainder, tiles } = &mut own;
                let wavenumbers = wavenumbers.clone();
                let tiles = tiles.view_mut();
                let has_remainder = &mut has_remainder[0];
                job(
                    &mut Task {
                        wavenumbers,
                        block,
                        tiles,
                        fields,
                        context: self,
                        proposed,
                        work,
                        has_remainder,
                        buffers,
                    },
                    sums,
                )
            })?;
        }
        Ok(())
    }
}

impl Store {
    /// Holds zeros.
    pub fn new(sizes: &Sizes, plan: &Plan) -> Self {
        let values = || huge_pages::filled(Quad::ZERO, sizes.wavenumbers * plan.values());
        let widest = || vec![Quad::ZERO; sizes.per_block() * sizes.values(Shape::Polar)];
        let scratch =
            || Buffers { buffers: std::array::from_fn(|_| widest()), fields: std::array::from_fn(|_| widest()) };
        let mut store = Self {
            values: values(),
            proposed: values(),
            tiles: Tiles::default(),
            work: Vec::new(),
            has_remainder: vec![Default::default(); sizes.wavenumbers.div_ceil(sizes.per_block())],
            scratch: Pool::new(rayon::current_num_threads().min(sizes.wavenumbers), scratch),
        };
        store.refit(sizes, plan);
        store
    }

    /// Makes room for another plan with the same unknowns.
    pub fn refit(&mut self, sizes: &Sizes, plan: &Plan) {
        // The old memory is given back before the new is taken.
        if self.work.len() != sizes.wavenumbers * plan.work() {
            self.work = Vec::new();
            self.work = huge_pages::filled(Quad::ZERO, sizes.wavenumbers * plan.work());
        }
        if self.tiles.slots != plan.slots() {
            self.tiles = Tiles::default();
            self.tiles = Tiles::new(sizes, plan.slots());
        }
    }

    /// Runs `job` on every block, in parallel, and returns the sum of what it adds to a `T`.
    pub fn for_each_block<T: Pod>(
        &mut self,
        space: &dyn Space,
        plan: &Plan,
        given: &[GivenTerm],
        value_squares: [f64; MAX_UNKNOWNS],
        job: impl Fn(&mut Task, &mut T) -> Solved + Sync,
    ) -> Result<T, SolveError> {
        let sizes = space.sizes();
        let context = Context {
            space,
            sizes,
            plan,
            values: &self.values,
            given,
            value_scales: value_squares.map(|square| square / sizes.wavenumbers as f64),
            scratch: &self.scratch,
            slots: self.tiles.slots,
            batch: self.has_remainder.len().div_ceil(TASKS).max(2),
        };
        let proposed = &mut self.proposed[..];
        let work = &mut self.work[..];
        let has_remainder = &mut self.has_remainder[..];
        let share = Share {
            wavenumbers: 0..sizes.wavenumbers,
            proposed,
            work,
            has_remainder,
            tiles: self.tiles.table.view_mut(),
        };
        let sums = &mut [0.0; MAX_SUMS][..size_of::<T>() / size_of::<f64>()];
        context.run(share, &|task, sums| job(task, &mut cast_slice_mut(sums)[0]), sums)?;
        Ok(cast_slice(sums)[0])
    }
}
