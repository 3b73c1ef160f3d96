//! The paper's tables as an independent NumPy model of the method gives them. `scripts/references.py` writes them.

const VALUES: &str = include_str!("../../assets/model.csv");

/// There is none for the finest meshes, on which the model is too slow.
pub fn value(table: &str, degree: usize, cells: usize, quantity: &str) -> Option<f64> {
    let key = format!("{table},{degree},{cells},{quantity},");
    VALUES.lines().find_map(|line| line.strip_prefix(&key)?.trim().parse().ok())
}
