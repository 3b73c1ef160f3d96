//! The arrays in a file of any format, and the choice among them.

use crate::case::memory;
use ndarray::{ArrayD, Axis};

/// Of a file, and of an array once it is unpacked.
pub const LIMIT_MIB: u64 = 2048;
/// The most arrays that a message lists.
const MOST_LISTED: usize = 12;

pub struct Item {
    /// Empty in a format that holds a single array.
    pub name: String,
    /// Or why it cannot be a field.
    pub shape: Result<Vec<usize>, String>,
}

/// Reads the values of the item with this index.
type Load = Box<dyn FnMut(usize) -> Result<ArrayD<f64>, String>>;

/// A file whose headers have been read.
pub struct Contents {
    pub items: Vec<Item>,
    pub is_picture: bool,
    load: Load,
}

pub fn unreadable(error: std::io::Error) -> String {
    format!("cannot be read: {error}")
}

/// Such as "(3, 32, 32)".
pub fn shape_text(shape: &[usize]) -> String {
    format!("({})", shape.iter().map(usize::to_string).collect::<Vec<_>>().join(", "))
}

/// Refuses an array that unpacks to more than the limit.
pub fn within_limit(bytes: u64) -> Result<(), String> {
    if bytes > LIMIT_MIB << 20 {
        Err(format!("is larger than the limit of {LIMIT_MIB} MiB for a field"))
    } else {
        Ok(())
    }
}

pub fn require_memory(bytes: f64) -> Result<(), String> {
    memory::require("reading it", bytes).map_err(|error| error.message)
}

impl Contents {
    pub fn new(items: Vec<Item>, load: impl FnMut(usize) -> Result<ArrayD<f64>, String> + 'static) -> Self {
        Self { items, is_picture: false, load: Box::new(load) }
    }

    /// For a format with a single array, whose shape shows only once it has been read through.
    pub fn of_array(array: ArrayD<f64>) -> Self {
        let item = Item { name: String::new(), shape: Ok(array.shape().into()) };
        Self::new(vec![item], move |_| Ok(array.clone()))
    }

    /// The indices of the items with these `names`, or with none that of the only item.
    fn choose(&self, names: &[String]) -> Result<Vec<usize>, String> {
        let find = |name: &String| {
            let exact = self.items.iter().position(|item| item.name == *name);
            let alike = || self.items.iter().position(|item| item.name.eq_ignore_ascii_case(name));
            exact.or_else(alike).ok_or_else(|| format!("has no array \"{name}\"; it holds {}", self.listing()))
        };
        match (&self.items[..], names) {
            ([], _) => Err("holds no array".into()),
            ([_], []) => Ok(vec![0]),
            ([only], _) if only.name.is_empty() => Err("holds one array with no name; leave out \"name\"".into()),
            (_, []) => {
                let size = |item: &&Item| item.shape.as_ref().map_or(0.0, |shape| count(shape)) as u64;
                let largest = self.items.iter().max_by_key(size).map_or("", |item| &item.name);
                Err(format!(
                    "holds {}; say which, as in name = \"{largest}\", or one for each component, as in name = [\"u\", \"v\"]",
                    self.listing()
                ))
            }
            _ => names.iter().map(find).collect(),
        }
    }

    fn listing(&self) -> String {
        let describe = |item: &Item| match &item.shape {
            Ok(shape) => format!("\"{}\" {}", item.name, shape_text(shape)),
            Err(_) => format!("\"{}\"", item.name),
        };
        let listed: Vec<String> = self.items.iter().take(MOST_LISTED).map(describe).collect();
        match self.items.len() - listed.len() {
            0 => listed.join(", "),
            more => format!("{} and {more} more", listed.join(", ")),
        }
    }

    /// The shape that the arrays with these `names` share.
    pub fn shape(&self, names: &[String]) -> Result<Vec<usize>, String> {
        let shape_of = |index: usize| match &self.items[index] {
            Item { name, shape: Err(cause) } => Err(format!("\"{name}\" {cause}")),
            Item { shape, .. } => shape.clone(),
        };
        let mut shapes = self.choose(names)?.into_iter().map(shape_of).collect::<Result<Vec<_>, _>>()?;
        shapes.dedup();
        match &shapes[..] {
            [first, second, ..] => {
                Err(format!("has components of unequal shapes, {} and {}", shape_text(first), shape_text(second)))
            }
            _ => Ok(shapes.swap_remove(0)),
        }
    }

    /// The values of one array, or those of several along a new first axis.
    pub fn values(mut self, names: &[String]) -> Result<ArrayD<f64>, String> {
        // Once as they come, and once in order.
        require_memory(16.0 * names.len().max(1) as f64 * count(&self.shape(names)?))?;
        let mut arrays = self.choose(names)?.into_iter().map(&mut self.load).collect::<Result<Vec<_>, _>>()?;
        if arrays.len() == 1 {
            return Ok(arrays.swap_remove(0));
        }
        ndarray::stack(Axis(0), &arrays.iter().map(|array| array.view()).collect::<Vec<_>>())
            .map_err(|error| error.to_string())
    }
}

fn count(shape: &[usize]) -> f64 {
    shape.iter().map(|&length| length as f64).product()
}
