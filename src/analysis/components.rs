//! The connected components that have work to do.

use crate::instance::{Instance, Vertex};

/// The components that are not yet at their goal, each ascending.
pub(crate) fn unsolved_components(instance: &Instance) -> Vec<Vec<Vertex>> {
    let mut components = instance.graph().components();
    components.retain(|component| component.iter().any(|&v| instance.is_misplaced(v)));
    components
}
