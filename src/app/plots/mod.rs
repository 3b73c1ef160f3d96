//! The plots: what each shows, and how one is drawn.

mod canvas;
pub mod card;
pub mod divergence;
mod histories;
pub mod loads;
mod profiles;
pub mod reference;
mod sheet;

use super::model::chart::{Chart, Switches};
use super::model::session::Session;
use crate::export::plot::colours::Ink;
use crate::export::plot::graph::{Graph, Pen, Series};
use crate::live::Frame;
use reference::Reference;
use sheet::Sheet;

pub use canvas::Identity;
pub use sheet::{Offer, horizon};

/// What the plots are made from.
#[derive(Clone, Copy)]
pub struct Data<'a> {
    session: &'a Session,
    pub frame: &'a Frame,
    reference: Option<&'a Reference>,
}

impl<'a> Data<'a> {
    pub fn of(session: &'a Session, reference: Option<&'a Reference>) -> Option<Self> {
        Some(Self { session, reference, frame: session.frame.as_ref().filter(|frame| !frame.rows.is_empty())? })
    }

    /// The plot, and all the curves that it could show.
    pub fn plot(self, chart: Chart, switches: &Switches) -> (Graph, Vec<Offer>) {
        let graph = Graph { title: chart.title().into(), tooltip: chart.tooltip(), ..Graph::default() };
        let Self { session, frame, reference } = self;
        let mut sheet = Sheet { session, frame, chart, switches, graph, offers: Vec::new() };
        match chart {
            Chart::Divergence => divergence::plot(&mut sheet),
            Chart::Energy => histories::energy(&mut sheet),
            Chart::Dissipation => histories::dissipation(&mut sheet),
            Chart::Budget => histories::budget(&mut sheet),
            Chart::Errors => histories::errors(&mut sheet),
            Chart::Loads => loads::plot(&mut sheet),
            Chart::Probes => histories::probes(&mut sheet),
            Chart::Column(name) => histories::column(&mut sheet, name),
            Chart::Spectrum => profiles::spectrum(&mut sheet),
            Chart::Cut => profiles::cut(&mut sheet),
        }
        let Sheet { mut graph, offers, .. } = sheet;
        let reference = reference.and_then(|reference| reference.curve(chart));
        graph.series.extend(reference.map(|points| Series::new("reference", points.into(), Ink::Text, Pen::Dashed)));
        graph.logarithmic[1] = switches.get(chart, Switches::LOGARITHMIC).unwrap_or(graph.logarithmic[1]);
        (graph, offers)
    }
}
